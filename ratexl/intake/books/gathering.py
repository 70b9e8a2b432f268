"""Gather the cells that a reader finds, in any order, into a worksheet's columns."""

import operator
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ratexl.arrays import Array
from ratexl.intake.books.number_formats import PLAIN, NumberFormat
from ratexl.intake.books.serials import dates_of, durations_of
from ratexl.intake.books.worksheet import UNCALCULATED, Look, Merge, StoredColumn, Worksheet
from ratexl.intake.sheet import MOST_CELLS, too_large

SHEET_ROWS = 2**24
SHEET_COLUMNS = 2**14
"""No spreadsheet program has more rows, or more columns."""

_CELLS_PER_BATCH = 50_000
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}


class Batch(NamedTuple):
    """Some cells that hold something."""

    rows: Array
    columns: Array
    values: Array
    formats: Array
    """Codes from `Gathering.code_of`; 0 for a cell that is no number."""
    is_formula: Array

    def take(self, cells: Array | slice) -> "Batch":
        """Those cells."""
        return Batch(*(each[cells] for each in self))


def objects(values: Sequence[Any]) -> Array:
    """As an array of the same Python objects."""
    return np.fromiter(values, object, len(values))


class Gathering:
    """One sheet while it is being read."""

    def __init__(self, file: str, title: str) -> None:
        self.title = title
        self.merges: list[Merge] = []
        self.from_1904 = False
        self.awaits_calculation = False
        """The workbook asks to be calculated when it is opened."""
        self._name = f'{file}, sheet "{title}"'
        self._hidden: list[range] = []
        self._formats = {PLAIN: 0}
        self._looks = {Look(): 0}
        self._batches: list[Batch] = []
        self._waiting: list[tuple[int, int, Any, int, bool]] = []
        self._count = 0

    def code_of(self, number_format: NumberFormat) -> int:
        """The number by which this sheet's cells refer to a format."""
        return self._formats.setdefault(number_format, len(self._formats))

    def hide(self, first: int, count: int = 1) -> None:
        """Note hidden rows."""
        stop = first + count
        if self._hidden and self._hidden[-1].stop == first:
            first = self._hidden.pop().start
        self._hidden.append(range(first, stop))

    def add(
        self, row: int, column: int, value: Any, code: int = 0, is_formula: bool = False
    ) -> None:
        """Note a cell, unless it is blank. A number must be a float."""
        if value == "":
            return
        self._waiting.append((row, column, value, code if type(value) is float else 0, is_formula))
        if len(self._waiting) == _CELLS_PER_BATCH:
            self._flush()

    def add_batch(self, batch: Batch) -> None:
        """Note many cells, none of them blank."""
        if not len(batch.rows):
            return
        self._count += len(batch.rows)
        self.check_size(self._count, batch.rows.max(), batch.columns.max())
        if min(batch.rows.min(), batch.columns.min()) < 0:
            raise ValueError("a cell lies before A1")
        rows = batch.rows.astype(np.int32)
        columns = batch.columns.astype(np.int16)
        formats = batch.formats.astype(np.int32)
        self._batches.append(Batch(rows, columns, batch.values, formats, batch.is_formula))

    def check_size(self, cells: int, last_row: int, last_column: int) -> None:
        """Refuse a sheet that is past the limits."""
        if cells > MOST_CELLS:
            raise too_large(self._name, f"it has over {MOST_CELLS:,} cells")
        if last_row >= SHEET_ROWS:
            raise too_large(self._name, f"it spans over {SHEET_ROWS:,} rows")
        if last_column >= SHEET_COLUMNS:
            raise too_large(self._name, f"it spans over {SHEET_COLUMNS:,} columns")

    def _flush(self) -> None:
        if not self._waiting:
            return
        rows, columns, values, formats, is_formula = zip(*self._waiting)
        self._waiting = []
        places = (np.array(rows), np.array(columns))
        self.add_batch(Batch(*places, objects(values), np.array(formats), np.array(is_formula)))

    def worksheet(self, form: str = "workbook") -> Worksheet:
        """All that has been noted."""
        self._flush()
        formats = list(self._formats)
        columns = {place: self._stored(cells, formats) for place, cells in self._columns().items()}
        merges = [each for each in self.merges if each[:2] != each[2:]]
        looks = tuple(self._looks)
        return Worksheet(self.title, columns, looks, merges, self._hidden, self.from_1904, form)

    def _columns(self) -> dict[int, Batch]:
        if not self._batches:
            return {}
        cells = Batch(*map(np.concatenate, zip(*self._batches)))
        self._batches = []
        order = np.argsort(cells.columns, kind="stable")
        starts = np.flatnonzero(np.diff(cells.columns[order])) + 1
        columns = map(cells.take, np.split(order, starts))
        return {int(column.columns[0]): _by_rising_row(column) for column in columns}

    def _stored(self, cells: Batch, formats: list[NumberFormat]) -> StoredColumn:
        values = cells.values
        looks = np.zeros(len(values), np.int32)
        if self.awaits_calculation:
            _mark_placeholders(cells)
        for code in np.flatnonzero(np.bincount(cells.formats)[1:]) + 1:
            shown = formats[code]
            at = np.flatnonzero(cells.formats == code)
            if shown.is_date:
                values[at] = dates_of(values[at].astype(float), self.from_1904)
            elif shown.is_duration:
                values[at] = durations_of(values[at].astype(float))
            else:
                looks[at] = self._look_code(shown.look)
            for case in reversed(shown.cases):
                meets = _COMPARISONS[case.comparison](values[at].astype(float), case.bound)
                looks[at[meets]] = self._look_code(case.look)
        rows = cells.rows.astype(np.intp)
        return StoredColumn(rows, values.tolist(), looks if looks.any() else None)

    def _look_code(self, look: Look) -> int:
        return self._looks.setdefault(look, len(self._looks))


def _by_rising_row(column: Batch) -> Batch:
    """Of two cells in one place, the later one is kept."""
    if (np.diff(column.rows) > 0).all():
        return column
    ordered = column.take(np.argsort(column.rows, kind="stable"))
    return ordered.take(np.append(np.diff(ordered.rows) > 0, True))


def _mark_placeholders(column: Batch) -> None:
    """Programs that cannot calculate store 0 for each formula, so one other result clears all."""
    formulas = np.flatnonzero(column.is_formula)
    results = column.values[formulas]
    if ((results == 0) | (results == UNCALCULATED)).all():
        column.values[formulas] = UNCALCULATED
        column.formats[formulas] = 0
