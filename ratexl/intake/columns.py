"""The cells of a sheet's columns, within some of its rows."""

import numpy as np

from ratexl.arrays import Array, as_slice
from ratexl.intake.cells import Cells
from ratexl.intake.dates import counted_from_1900, without_time
from ratexl.intake.grid import Grid
from ratexl.intake.numbers import Numbers
from ratexl.intake.sheet import Sheet
from ratexl.intake.texts import Coded


class Columns:
    """Reads each column once. Its rows count from 0 among `rows`, which are the grid's."""

    def __init__(self, sheet: Sheet, grid: Grid, rows: Array) -> None:
        self.sheet = sheet
        self.grid = grid
        self.rows = rows
        self._cells: dict[int, Cells] = {}
        self._numbers: dict[int, Numbers] = {}

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, kept: Array) -> "Columns":
        """The rows that are marked, with what has been read of them."""
        if kept.all():
            return self
        rows = as_slice(np.flatnonzero(kept))
        taken = Columns(self.sheet, self.grid, self.rows[rows])
        taken._numbers = {place: each.take(rows) for place, each in self._numbers.items()}
        return taken

    def line(self, row: int) -> int:
        """The number that a user's editor shows for a row."""
        return int(self.grid.lines[self.rows[row]])

    def place(self, row: int, column: int | None = None) -> str:
        """A row or a cell as an error names it."""
        return self.sheet.place(self.line(row), column)

    def cells(self, place: int) -> Cells:
        """A column as it is seen: a cell that is merged down several rows belongs to each."""
        if place not in self._cells:
            shown = self.grid.merged_from(place)
            rows = as_slice(self.rows) if shown is None else shown[self.rows]
            self._cells[place] = self.grid.column(place).take(rows)
        return self._cells[place]

    def merged(self, place: int) -> Array | None:
        """True for each row that shows a cell from above; None if the column has no merges."""
        shown = self.grid.merged_from(place)
        return None if shown is None else np.asarray(shown[self.rows] != self.rows)

    def numbers(self, place: int) -> Numbers:
        """A column as it is seen, as numbers."""
        if place not in self._numbers:
            self._numbers[place] = Numbers.of(self.cells(place))
        return self._numbers[place]

    def labels(self, place: int) -> Coded:
        """A column as it is seen, as trimmed texts."""
        return self.cells(place).labels

    def first_texts(self, place: int, count: int) -> list[str]:
        """Those of a column's first rows."""
        return list(self.cells(place).take(slice(count)).labels.texts())

    def dates(self, place: int) -> Coded:
        """The same, without times of day, and with any count of days in the usual system."""
        days = self.labels(place).renamed(without_time)
        return days.renamed(counted_from_1900) if self.sheet.counts_days_from_1904 else days
