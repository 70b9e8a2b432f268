"""One column of a sheet: its texts, the numbers that a workbook stores, and how they looked."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from ratexl.arrays import Array, distinct
from ratexl.intake.books.worksheet import Look
from ratexl.intake.texts import Coded, Texts

Cell: TypeAlias = Any
Row: TypeAlias = Sequence[Cell]


def text_of(cell: Cell) -> str:
    """A cell as trimmed text, in which 2024.0 is 2024."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).strip()


class Cells:
    """`stored` is NaN where a cell is no number; `look_codes` are places in `looks`."""

    def __init__(
        self,
        texts: Texts,
        stored: Array | None = None,
        look_codes: Array | None = None,
        looks: Sequence[Look] = (),
    ) -> None:
        self.texts = texts
        self.stored = stored
        self.look_codes = look_codes
        self.looks = looks

    @classmethod
    def of(
        cls, values: Sequence[Cell], look_codes: Array | None = None, looks: Sequence[Look] = ()
    ) -> "Cells":
        """From a value for each row. Dates and truth values become texts."""
        count = len(values)
        objects = np.fromiter(values, object, count)
        types = np.fromiter(map(type, values), object, count)
        is_number = (types == float) | (types == int)  # noqa: E721
        others = np.flatnonzero(~is_number)
        texts = Texts.of(_as_texts(objects[others].tolist())).spread(others, count)
        if len(others) == count:
            return cls(texts)
        objects[others] = np.nan
        return cls(texts, objects.astype(float), look_codes, looks)

    def __len__(self) -> int:
        return len(self.texts)

    def __getitem__(self, row: int) -> Cell:
        if self.stored is not None and not np.isnan(self.stored[row]):
            return float(self.stored[row])
        return self.texts.take([row]).tolist()[0]

    def take(self, rows: Array | slice) -> "Cells":
        """Those rows."""
        stored = None if self.stored is None else self.stored[rows]
        look_codes = None if self.look_codes is None else self.look_codes[rows]
        return Cells(self.texts.take(rows), stored, look_codes, self.looks)

    def spread(self, rows: Array, count: int) -> "Cells":
        """As those rows of `count`, the others being blank."""
        if len(rows) == count:
            return self
        stored = look_codes = None
        if self.stored is not None:
            stored = np.full(count, np.nan)
            stored[rows] = self.stored
        if self.look_codes is not None:
            look_codes = np.zeros(count, self.look_codes.dtype)
            look_codes[rows] = self.look_codes
        return Cells(self.texts.spread(rows, count), stored, look_codes, self.looks)

    @property
    def is_stored(self) -> Array:
        """True for each cell that holds a number rather than a text."""
        if self.stored is None:
            return np.zeros(len(self), dtype=bool)
        return np.asarray(~np.isnan(self.stored))

    def are_blank(self) -> Array:
        """True for each cell that is empty, or holds only spaces."""
        texts = self.texts
        first_bytes = np.frombuffer(texts.data, np.uint8).take(texts.starts)
        blank = (texts.lengths == 0) & ~self.is_stored
        may_be_space = (texts.lengths > 0) & ((first_bytes <= ord(" ")) | (first_bytes > 127))
        rows = np.flatnonzero(may_be_space)
        blank[rows] = texts.take(rows).patterns()[0].test(str.isspace)
        return np.asarray(blank)

    @cached_property
    def labels(self) -> Coded:
        """Every cell as trimmed text."""
        coded = self.texts.coded()
        if self.stored is not None:
            is_stored = self.is_stored
            numbers = distinct(self.stored[is_stored])
            coded.codes[is_stored] = len(coded.names) + numbers.searchsorted(self.stored[is_stored])
            names = [*coded.names, *map(text_of, numbers.tolist())]
            coded = Coded(coded.codes, names).take(slice(None))
        return coded.renamed(str.strip)

    def fingerprints(self) -> Array:
        """A number for each cell, the same for cells that are; 0 for an empty one."""
        prints = self.texts.fingerprints()
        if self.stored is None:
            return prints
        return np.where(self.is_stored, ~self.stored.view(np.uint64), prints)


def _as_texts(values: list[Cell]) -> list[str]:
    if set(map(type, values)) <= {str}:
        return values
    texts = {value: str(value) for value in set(values)}
    return list(map(texts.__getitem__, values))
