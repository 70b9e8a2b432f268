"""What any kind of workbook tells of one sheet. Rows and columns count from 0."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ratexl.arrays import Array

ERROR = "#ERROR"
"""Stands in a cell that holds an error, such as #REF!."""
UNCALCULATED = "#UNCALCULATED"
"""Stands in a cell whose formula has no result yet."""
VALUES_ONLY = "workbook, values only"
"""The `form` of a sheet whose formats and hidden rows were not seen, nor perhaps its errors."""


class Look(NamedTuple):
    """What a number format means: the stored figure is shown over `divisor`, then its `unit`.

    `0%` is (0.01, 0.01), `#,##0,` is (1000, None), `0.0,,"m"` is (1e6, 1e6) and `0"k"` is (1, 1e3).
    """

    divisor: float = 1.0
    unit: float | None = None
    currency: str = ""
    """As the format writes it, such as `€`, `US$` or `CHF`."""


class StoredColumn(NamedTuple):
    """The cells of one column. Any that are left out are blank, and so is an empty text."""

    rows: Array
    """Rising."""
    values: Sequence[Any]
    """For each of those rows: a number, a text, a truth value, a date or a time."""
    looks: Array | None = None
    """For each of those rows, its place in the sheet's `looks`; None if all are plain."""


class Merge(NamedTuple):
    """A rectangle of cells that shows the value of its first; all bounds are included."""

    top: int
    left: int
    bottom: int
    right: int


class Worksheet(NamedTuple):
    """One sheet, in memory that follows its cells and not their span."""

    title: str
    columns: Mapping[int, StoredColumn]
    looks: Sequence[Look] = (Look(),)
    """The first is the plain one."""
    merges: Sequence[Merge] = ()
    hidden_rows: Sequence[range] = ()
    counts_days_from_1904: bool = False
    form: str = "workbook"
    """What kind of file it came from, as `check` shows it."""
