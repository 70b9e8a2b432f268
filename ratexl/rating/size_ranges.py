"""Claims by range of size. A range runs from above its edge up to the next; the last is open."""

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.boundary import just_above


def in_ranges(above: Array) -> Array:
    """From what lies above each edge to what lies in its range, along the last axis."""
    return floats(np.maximum(-np.diff(above, append=0.0), 0.0))


def sum_by_range(amounts: Array, edges: Array, figures: Array | None = None) -> Array:
    """The number of the amounts in each range, or the sum of their `figures`."""
    ranges = np.searchsorted(just_above(edges), amounts)
    return floats(np.bincount(ranges, figures, minlength=len(edges) + 1)[1:])
