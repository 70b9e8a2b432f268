"""Split bands into sub-bands: Desmedt et al. (2012), appendix B.

A band is first cut at its mean into two halves, each with evenly spread risks, in the numbers
that keep the mean. Each half is then cut in steps. Count, sum insured and premium are conserved.
"""

import math
from collections.abc import Mapping
from typing import NamedTuple, TypeVar

import numpy as np

from ratexl.arrays import Array, distinct, floats
from ratexl.boundary import ROUNDING
from ratexl.portfolio.profile import Profile

Year = TypeVar("Year")
Steps = tuple[tuple[float, float], ...]

MOST_SUB_BANDS = 2_000_000
FINENESS = 0.005
"""The default step, as a share of the half-band's upper bound."""
FEWEST_PIECES = 8
"""By default a half-band is cut into at least this many."""


class Split(NamedTuple):
    """How finely to split. No steps means the limit of ever finer ones."""

    steps: Steps = ()
    """(up_to, step) in money, rising; the last runs to infinity."""
    min_one_risk: bool = False

    @property
    def continuous(self) -> bool:
        """Whether sizes are spread evenly within each sub-band, rather than all at its middle."""
        return not self.steps and not self.min_one_risk


class TooFineError(ValueError):
    """The split would make more than MOST_SUB_BANDS."""

    def __init__(self, count: float) -> None:
        super().__init__(
            f"the split makes about {count:,.0f} sub-bands, and the limit is {MOST_SUB_BANDS:,}."
        )


class _Halves(NamedTuple):
    """Two rows for each band that is split: below its mean, and above it."""

    band: Array
    low: Array
    high: Array
    share: Array
    """Of the band's risks."""
    room: Array
    """The narrowest that a sub-band may be: the width that holds one risk, or 0."""

    @property
    def width(self) -> Array:
        return floats(self.high - self.low)

    @property
    def most_pieces(self) -> Array:
        fitting = np.floor(self.width / np.maximum(self.room, 1e-100))
        return np.where(self.room > 0, np.maximum(fitting, 1), np.inf)


class _SubBands(NamedTuple):
    half: Array
    place: Array
    """Within its half, from 0."""
    lower: Array


def _grid(steps: Steps, low: float, high: float) -> Array:
    """The multiples of each step within its range, and the ends of the ranges."""
    ends = [up_to for up_to, _ in steps]
    spans = []
    for start, (up_to, step) in zip([0.0, *ends], steps):
        first = max(start, low)
        last = min(up_to, high)
        if first < last:
            spans.append((first, last, step))
    count = sum((last - first) / step for first, last, step in spans)
    if count > MOST_SUB_BANDS:
        raise TooFineError(count)
    cuts = [
        step * np.arange(math.ceil(first / step), math.ceil(last / step), dtype=float)
        for first, last, step in spans
    ]
    return distinct(np.concatenate([*cuts, ends]))


def _cut_evenly(halves: _Halves, pieces: Array) -> _SubBands:
    """Each half in its number of equal pieces."""
    pieces = np.where(halves.width > 0, pieces, 1).astype(int)
    if pieces.sum() > MOST_SUB_BANDS:
        raise TooFineError(pieces.sum())
    half = np.repeat(np.arange(len(pieces)), pieces)
    first_of_half = np.cumsum(pieces) - pieces
    place = np.arange(len(half)) - first_of_half[half]
    step = halves.width / pieces
    return _SubBands(half=half, place=place, lower=halves.low[half] + step[half] * place)


def _cut_finely(halves: _Halves) -> _SubBands:
    wanted = np.ceil(halves.width / (FINENESS * halves.high) - 1e-6)
    pieces = np.minimum(np.maximum(wanted, FEWEST_PIECES), halves.most_pieces)
    return _cut_evenly(halves, pieces)


def _cut_in_steps(halves: _Halves, steps: Steps) -> _SubBands:
    """At the multiples of the step; evenly where a step would hold less than one risk."""
    grid = _grid(steps, float(halves.low.min()), float(halves.high.max()))
    margin = np.maximum(halves.room, ROUNDING * halves.high)
    first_cut = np.searchsorted(grid, halves.low + margin)
    after_last_cut = np.searchsorted(grid, halves.high - margin, side="right")
    pieces_on_grid = np.maximum(after_last_cut - first_cut, 0) + 1
    up_to, step = floats(steps).T
    sparse = halves.room > step[np.searchsorted(up_to, halves.low, side="right")]
    even = _cut_evenly(halves, np.where(sparse, halves.most_pieces, pieces_on_grid))
    on_grid = grid[first_cut[even.half] + even.place - 1]
    stays = sparse[even.half] | (even.place == 0)
    return even._replace(lower=np.where(stays, even.lower, on_grid))


def _cut(halves: _Halves, split: Split) -> tuple[Array, Array, Array]:
    """The half, lower bound and upper bound of each sub-band."""
    cut = _cut_in_steps(halves, split.steps) if split.steps else _cut_finely(halves)
    upper = halves.high[cut.half]
    next_is_in_the_half = cut.place[1:] != 0
    np.copyto(upper[:-1], cut.lower[1:], where=next_is_in_the_half)
    return cut.half, cut.lower, upper


def _interleaved(first: Array, second: Array) -> Array:
    both = np.empty(2 * len(first))
    both[::2] = first
    both[1::2] = second
    return both


def _halve(lower: Array, size: Array, upper: Array, risks: Array | None) -> _Halves:
    """The halves of the bands that can be cut at their mean; given `risks`, a risk in each."""
    can_be_cut = (lower < size) & (size < upper)
    low_share = np.divide(upper - size, upper - lower, out=np.ones_like(size), where=can_be_cut)
    if risks is not None:
        can_be_cut &= np.minimum(low_share, 1 - low_share) * risks >= 1
    cut = np.flatnonzero(can_be_cut)
    band = np.repeat(cut, 2)
    low = _interleaved(lower[cut], size[cut])
    high = _interleaved(size[cut], upper[cut])
    share = _interleaved(low_share[cut], 1 - low_share[cut])
    room = np.zeros_like(low)
    if risks is not None:
        room = (high - low) / (share * risks[band])
    return _Halves(band=band, low=low, high=high, share=share, room=room)


def split_bands(profile: Profile, split: Split | None) -> Profile:
    """The profile in sub-bands. A row with no width, or a mean outside it, stays whole."""
    if split is None or profile.lower is None or profile.upper is None or profile.size is None:
        return profile
    # No risk is smaller than its deductible.
    lower = np.maximum(profile.lower, profile.money_attachment)
    risks = profile.risks if split.min_one_risk else None
    halves = _halve(lower, profile.size, profile.upper, risks)
    if not len(halves.band):
        return profile

    half, sub_lower, sub_upper = _cut(halves, split)
    band = halves.band[half]
    sub_size = (sub_lower + sub_upper) / 2
    share_of_risks = (halves.share / halves.width)[half] * (sub_upper - sub_lower)
    share_of_value = share_of_risks * (sub_size / profile.size[band])

    is_whole = np.ones(len(lower), dtype=bool)
    is_whole[halves.band] = False
    whole = np.flatnonzero(is_whole)
    all_of_it = np.ones(len(whole))
    origin = np.concatenate([band, whole])
    order = np.argsort(origin, kind="stable") if len(whole) else slice(None)

    def in_order(of_sub_bands: Array, of_whole_rows: Array) -> Array:
        return np.concatenate([of_sub_bands, of_whole_rows])[order]

    origin = origin[order]
    result = profile.take(origin).at_size(in_order(sub_size, profile.size[whole]))
    result = result._replace(
        lower=in_order(sub_lower, lower[whole]),
        upper=in_order(sub_upper, profile.upper[whole]),
        origin=origin,
    )
    if result.risks is not None:
        result = result._replace(risks=result.risks * in_order(share_of_risks, all_of_it))
    if result.premium is not None:
        result = result._replace(premium=result.premium * in_order(share_of_value, all_of_it))
    return result


def split_years(profiles: Mapping[Year, Profile], split: Split | None) -> dict[Year, Profile]:
    """Each year's profile in sub-bands. Raises TooFineError once together they pass the limit."""
    result = {}
    added = 0
    for year, profile in profiles.items():
        result[year] = split_bands(profile, split)
        added += result[year].rows - profile.rows
        if added > MOST_SUB_BANDS:
            raise TooFineError(added / len(result) * len(profiles))
    return result
