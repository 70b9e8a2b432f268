"""The array type of the numerical code."""

from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array: TypeAlias = NDArray[Any]
Values: TypeAlias = Any
"""One number for all rows, or an array with one for each."""

T = TypeVar("T")


def floats(values: ArrayLike | Values) -> Array:
    """As an array of floats, in which None becomes NaN."""
    return np.asarray(values, dtype=np.float64)


def is_by_row(values: Values) -> bool:
    """Whether it has a value for each row. np.ndim is slow on a plain number."""
    return isinstance(values, np.ndarray) and values.ndim > 0


def for_each_row(values: Values, rows: int) -> Array:
    """The values as a column that is not to be written to. One value takes no more memory."""
    if is_by_row(values):
        return np.asarray(values)
    return np.broadcast_to(values, rows)


def blanks_as_zero(values: Array) -> Array:
    """With 0 for NaN. np.nan_to_num takes ten times as long on a short column."""
    return np.where(np.isnan(values), 0.0, values)


def pick(values: T, rows: Array | slice) -> T:
    """Those rows of an array; a single value, or None, stands for every row."""
    if isinstance(values, np.ndarray) and values.ndim:
        return values[rows]  # type: ignore[return-value]
    return values


def distinct(values: ArrayLike) -> Array:
    """The sorted distinct values. np.unique would import numpy.ma, which slows a short run."""
    ordered = np.asarray(values).flatten()
    if len(ordered) < 2:
        return ordered
    ordered.sort()
    is_new = np.empty(len(ordered), dtype=bool)
    is_new[0] = True
    is_new[1:] = ordered[1:] != ordered[:-1]
    return ordered[is_new]


def as_slice(rows: Array) -> Array | slice:
    """Rising rows without a gap, as a slice, which copies nothing."""
    if len(rows) and rows[-1] - rows[0] == len(rows) - 1:
        return slice(int(rows[0]), int(rows[-1]) + 1)
    return rows


def interleaved(first: Array, second: Array) -> Array:
    """One of the first, one of the second, and so on."""
    both = np.empty(2 * len(first))
    both[::2] = first
    both[1::2] = second
    return both


def numbered(counts: Array) -> tuple[Array, Array]:
    """For groups of those sizes, end to end: each member's group, and its place there from 0."""
    group = np.arange(len(counts)).repeat(counts)
    first_of_group = counts.cumsum() - counts
    return group, np.arange(len(group)) - first_of_group[group]
