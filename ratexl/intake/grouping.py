"""Rows that share a key, and sums and maxima over them."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, distinct
from ratexl.intake.texts import Coded


class Groups(NamedTuple):
    """For each row its group, from 0 up to `size`."""

    codes: Array
    size: int

    @classmethod
    def by(cls, keys: Sequence[Array]) -> "Groups":
        """Rows are in one group if they agree in every key, blanks too."""
        codes = np.zeros(len(keys[0]), np.int64)
        for key in keys:
            own = Coded.of(key.tolist()).codes if key.dtype == object else _numbered(key)
            codes = _numbered(codes * (own.max(initial=0) + 1) + own)
        return cls(codes, int(codes.max(initial=-1)) + 1)

    def total(self, values: Array) -> Array:
        """For each group."""
        return np.bincount(self.codes, values, self.size)

    def largest(self, values: Array) -> Array:
        """For each group, passing over blanks."""
        largest = np.full(self.size, np.nan)
        np.fmax.at(largest, self.codes, values)
        return largest

    def first(self, marked: Array) -> Array:
        """For each group its first marked row, or its first row if none is marked."""
        rows = np.arange(len(self.codes))
        first = np.full(self.size, 2 * len(rows))
        np.minimum.at(first, self.codes, np.where(marked, rows, rows + len(rows)))
        return np.asarray(first % max(len(rows), 1))

    def spread(self, values: Array) -> Array:
        """For each row, its group's value."""
        return np.asarray(values[self.codes])


def _numbered(values: Array) -> Array:
    if values.dtype.kind == "f":
        values = np.where(np.isnan(values), -np.inf, values)
    return np.asarray(distinct(values).searchsorted(values))
