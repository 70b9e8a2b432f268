"""All the cells of a sheet, by row or by column. Rows count from 0 among those that it keeps."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array
from ratexl.intake.books.worksheet import Worksheet
from ratexl.intake.cells import Cell, Cells
from ratexl.intake.texts import Texts, find_stems


class Found(NamedTuple):
    """Some cells of a grid: the row, the column and the text of each."""

    rows: Array
    places: Array
    texts: Texts


class Grid(ABC):
    """A text file or a worksheet."""

    lines: Array
    """The number that a user's editor shows for each row."""

    @abstractmethod
    def row(self, row: int) -> list[Cell]:
        """A row's cells, up to its last."""

    @abstractmethod
    def column(self, place: int) -> Cells:
        """A column, with a cell for every row."""

    @abstractmethod
    def empty(self) -> Array:
        """True for each row whose cells are all empty."""

    @abstractmethod
    def containing(self, stems: Sequence[bytes]) -> Iterator[Found]:
        """The cells that have one of these runs of three letters in them, and perhaps others."""

    def wider_than(self, width: int) -> Array:
        """True for each row that may have been split into too many cells."""
        return np.zeros(len(self.lines), dtype=bool)

    def hidden(self) -> Array:
        """True for each row that the spreadsheet does not show."""
        return np.zeros(len(self.lines), dtype=bool)

    def merged_from(self, place: int) -> Array | None:
        """For each row, the one whose cell it shows in this column; None if none is merged."""
        return None

    def omitted(self, first: int, last: int) -> int:
        """How many empty rows between these two the grid does not keep."""
        return 0


class StoredGrid(Grid):
    """A worksheet's first `head` rows, and those below that hold something."""

    def __init__(self, sheet: Worksheet, head: int) -> None:
        self.sheet = sheet
        ends = (int(each.rows[-1]) + 1 for each in sheet.columns.values() if len(each.rows))
        kept = np.zeros(max(ends, default=0), dtype=bool)
        kept[:head] = True
        for column in sheet.columns.values():
            kept[column.rows] = True
        self._numbers = np.flatnonzero(kept)
        self.lines = self._numbers + 1
        self._cells: dict[int, Cells] = {}
        self.head = self._first_rows(min(head, len(self.lines)))

    def _first_rows(self, count: int) -> list[list[Cell]]:
        rows: list[list[Cell]] = [[] for _ in range(count)]
        for place, column in sorted(self.sheet.columns.items()):
            for row, value in zip(column.rows[: column.rows.searchsorted(count)], column.values):
                _put(rows[row], place, value)
        return rows

    def row(self, row: int) -> list[Cell]:
        if row < len(self.head):
            return self.head[row]
        number = self._numbers[row]
        cells: list[Cell] = []
        for place, column in sorted(self.sheet.columns.items()):
            at = column.rows.searchsorted(number)
            if at < len(column.rows) and column.rows[at] == number:
                _put(cells, place, column.values[at])
        return cells

    def _own_cells(self, place: int) -> tuple[Array, Cells]:
        """The rows in which a column has cells, and those cells."""
        column = self.sheet.columns.get(place)
        if column is None:
            return np.empty(0, np.intp), Cells.of([])
        if place not in self._cells:
            self._cells[place] = Cells.of(column.values, column.looks, self.sheet.looks)
        has_every_row = len(self._numbers) and self._numbers[-1] == len(self._numbers) - 1
        rows = column.rows if has_every_row else self._numbers.searchsorted(column.rows)
        return rows, self._cells[place]

    def column(self, place: int) -> Cells:
        rows, cells = self._own_cells(place)
        return cells.spread(rows, len(self.lines))

    def empty(self) -> Array:
        empty = np.ones(len(self.lines), dtype=bool)
        for rows, cells in map(self._own_cells, self.sheet.columns):
            empty[rows[cells.is_stored | (cells.texts.lengths > 0)]] = False
        return empty

    def containing(self, stems: Sequence[bytes]) -> Iterator[Found]:
        for place in sorted(self.sheet.columns):
            rows, cells = self._own_cells(place)
            filled = np.flatnonzero(cells.texts.lengths)
            offsets = find_stems(cells.texts.data, stems)
            found = filled[cells.texts.starts[filled].searchsorted(offsets, side="right") - 1]
            if len(found):
                yield Found(rows[found], np.full(len(found), place), cells.texts.take(found))

    def _rows_between(self, first: int, last: int) -> slice:
        """From the sheet's own row numbers, both included."""
        return slice(*self._numbers.searchsorted([first, last + 1]).tolist())

    def hidden(self) -> Array:
        hidden = np.zeros(len(self.lines), dtype=bool)
        for run in self.sheet.hidden_rows:
            hidden[self._rows_between(run.start, run.stop - 1)] = True
        return hidden

    def merged_from(self, place: int) -> Array | None:
        merges = [
            each for each in self.sheet.merges if each.left == place and each.top < each.bottom
        ]
        if not merges:
            return None
        shown = np.arange(len(self.lines))
        for merge in merges:
            rows = self._rows_between(merge.top, merge.bottom)
            if rows.start < rows.stop and self._numbers[rows.start] == merge.top:
                shown[rows] = rows.start
        return shown

    def omitted(self, first: int, last: int) -> int:
        return int(self._numbers[last] - self._numbers[first]) - (last - first)


def _put(row: list[Cell], place: int, value: Cell) -> None:
    """Lengthen a row to take a cell that lies to the right of its others."""
    if value != "":
        row.extend([""] * (place - len(row)))
        row.append(value)
