"""How a sheet or a text file was understood, as `check` shows it."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from ratexl.arrays import Array


class ColumnRead(NamedTuple):
    """Which of their columns became one of ours."""

    name: str
    header: str
    letter: str
    factor: float
    """What its figures were multiplied by."""


class LeftOut(NamedTuple):
    """Rows that are not used, and why."""

    lines: Sequence[int] | Array
    reason: str


class ClassValue(NamedTuple):
    """One value of a column of classes."""

    header: str
    value: str
    rows: int
    rows_kept: int
    """By `where`, `where_not` and `hidden`."""


class Reading(NamedTuple):
    """How one sheet or text file was understood."""

    table: str
    path: Path | None
    """None for a table in memory."""
    name: str
    form: str
    header_row: int
    columns: list[ColumnRead]
    unused: list[str]
    used: int
    left_out: list[LeftOut]
    empty_rows: int = 0
    combined: LeftOut = LeftOut((), "")
    """The rows that another of the same id stands for."""
    classes: Sequence[ClassValue] = ()

    @property
    def count_left_out(self) -> int:
        """How many rows were left out."""
        return sum(len(each.lines) for each in self.left_out)
