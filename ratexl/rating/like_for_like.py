"""Equation 4 for like risks: a change of premium rates that a change of mix does not move.

Two years are compared cell by cell, where a cell is a segment and a size of risk. A risk is shared
between the two sizes on either side of its own, so nothing jumps as it grows.
"""

import sys
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.portfolio.profile import Labels

NARROW_STEP = float(np.log(1.25))
"""The cells' sizes are 25% apart."""
STEPS_IN_A_WIDE_CELL = 6
SMALLEST, LARGEST = 1e-6, 1e18
SIZES = int(np.log(LARGEST / SMALLEST) / NARROW_STEP) + 2
LOOSER_MATCH = 1e-3
"""A looser comparison's weight against the one before, so that it tells only if that is empty."""

_NO_CELLS = np.zeros((2, SIZES))
Cells = dict[str, Array]
"""By segment, two rows: the premium, and the sum insured, of each size."""


class RateChange(NamedTuple):
    """From one year to another."""

    factor: float
    matched: float
    """The share of premium whose segment and rough size both years have; the lower of the two."""


def into_cells(premium: Array, insured: Array, size: Array, segment: Labels | None) -> Cells:
    """Rows with that premium and total sum insured, and risks of that size in today's money."""
    position = np.log(size.clip(SMALLEST, LARGEST) / SMALLEST) / NARROW_STEP
    cell = position.astype(int)
    to_the_next = position - cell
    names: tuple[str, ...] = ("",)
    if segment is not None:
        names = segment.names
        cell += segment.codes.astype(int) * SIZES
    totals = []
    for amounts in (np.where(insured > 0, premium, 0.0), insured):
        whole = np.bincount(cell, amounts, len(names) * SIZES)
        passed_on = np.bincount(cell, amounts * to_the_next, len(names) * SIZES)
        received = np.concatenate([passed_on[-1:], passed_on[:-1]])
        totals.append(whole - passed_on + received)
    by_segment = floats(totals).reshape(2, len(names), SIZES)
    return {name: by_segment[:, code] for code, name in enumerate(names)}


@cache
def _into_wide_cells() -> Array:
    """The share of each cell that goes to each wide one."""
    position = np.arange(SIZES) / STEPS_IN_A_WIDE_CELL
    distance = np.abs(position[:, None] - np.arange(position[-1] + 1))
    return floats(np.maximum(1 - distance, 0.0))


def _widened(cells: Array) -> Array:
    """The same amounts in cells whose sizes are nearly four times apart."""
    return floats(cells @ _into_wide_cells())


def _of_segments(cells: Cells, names: list[str]) -> Array:
    """Premium and sum insured, by segment and size; 0 for a segment that the year lacks."""
    return floats([cells.get(name, _NO_CELLS) for name in names]).swapaxes(0, 1)


def _ever_looser(cells: Array, wide: Array) -> Iterator[Array]:
    """By segment and size, by segment and rough size, and by rough size alone."""
    yield cells
    yield wide
    yield wide.sum(axis=1)


def _cost_of_common_basket(old: Array, new: Array) -> Array:
    """The premium of one basket of risks, at the old rates and at the new (Geary-Khamis).

    The basket has S_old x S_new / (S_old + S_new) of each cell, so none that either year lacks.
    """
    old_premium, old_insured = old
    new_premium, new_insured = new
    both = np.maximum(old_insured + new_insured, sys.float_info.min)
    at_old_rates = (old_premium * (new_insured / both)).sum()
    at_new_rates = (new_premium * (old_insured / both)).sum()
    return floats([at_old_rates, at_new_rates])


def _share_matched(wide: Array, other_wide: Array) -> float:
    premium, _ = wide
    _, other_insured = other_wide
    return float(premium[other_insured > 0].sum() / premium.sum()) if premium.any() else 0.0


def rate_change(old_cells: Cells, new_cells: Cells) -> RateChange:
    """The factor on the premium rates of like risks; 1 if the years have nothing in common."""
    names = sorted(old_cells.keys() | new_cells.keys())
    old = _of_segments(old_cells, names)
    new = _of_segments(new_cells, names)
    old_wide = _widened(old)
    new_wide = _widened(new)
    costs = np.zeros(2)
    weight = 1.0
    for pair in zip(_ever_looser(old, old_wide), _ever_looser(new, new_wide)):
        costs += weight * _cost_of_common_basket(*pair)
        weight *= LOOSER_MATCH
    # The loosest comparison of all is that rates have not changed.
    at_old_rates, at_new_rates = costs + weight * LOOSER_MATCH * min(old[0].sum(), new[0].sum())
    factor = at_new_rates / at_old_rates if at_old_rates and at_new_rates else 1.0
    matched = min(_share_matched(old_wide, new_wide), _share_matched(new_wide, old_wide))
    return RateChange(float(factor), matched)


def own_changes(old_cells: Cells, new_cells: Cells) -> dict[str, float]:
    """Each segment's factor over the whole book's, where both years have like risks of it."""
    if len(old_cells.keys() | new_cells.keys()) < 2:
        return {}
    of_the_book = rate_change(old_cells, new_cells).factor
    changes = {
        name: rate_change({name: old_cells[name]}, {name: new_cells[name]})
        for name in sorted(old_cells.keys() & new_cells.keys())
    }
    return {name: each.factor / of_the_book for name, each in changes.items() if each.matched}
