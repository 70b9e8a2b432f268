"""Split bands into sub-bands: Desmedt et al. (2012), appendix B.

A band is first cut at its mean into two halves, each with evenly spread risks, in the numbers
that keep the mean. Each half is then cut in steps. Count, sum insured and premium are conserved.
"""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

import numpy as np

from ratexl.arrays import Array, distinct, floats, interleaved, numbered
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


class _Bands(NamedTuple):
    """The rows of every year, end to end. Cutting them all at once is several times quicker."""

    lower: Array
    size: Array
    upper: Array
    risks: Array
    """Infinite where a sub-band may hold any part of a risk."""


class _Pieces(NamedTuple):
    """The rows after the split, in the order of those that they come from."""

    origin: Array
    lower: Array
    size: Array
    upper: Array
    share_of_risks: Array
    share_of_value: Array


def _covered(halves: _Halves) -> tuple[Array, Array]:
    """The starts and ends of the stretches that some half covers, without overlap."""
    order = halves.low.argsort()
    low = halves.low[order]
    reach = np.maximum.accumulate(halves.high[order])
    gap_follows = low[1:] > reach[:-1]
    return low[np.append(True, gap_follows)], reach[np.append(gap_follows, True)]


def _grid(steps: Steps, halves: _Halves) -> Array:
    """The multiples of each step that lie in its range and in a half, and the ranges' ends."""
    low, high = _covered(halves)
    ends = [up_to for up_to, _ in steps]
    cuts = [floats(ends)]
    count = 0.0
    for start, (up_to, step) in zip([0.0, *ends], steps):
        in_range = (low < up_to) & (high > start)
        first = np.maximum(low[in_range], start)
        last = np.minimum(high[in_range], up_to)
        count += float((last - first).sum()) / step
        if count > MOST_SUB_BANDS:
            raise TooFineError(count)
        first_multiple = np.ceil(first / step)
        multiples = np.ceil(last / step) - first_multiple
        stretch, place = numbered(multiples.astype(int))
        cuts.append(step * (first_multiple[stretch] + place))
    return distinct(np.concatenate(cuts))


def _cut_evenly(halves: _Halves, pieces: Array) -> _SubBands:
    """Each half in its number of equal pieces."""
    pieces = np.where(halves.width > 0, pieces, 1).astype(int)
    bands = len(pieces) // 2
    if pieces.sum() - bands > MOST_SUB_BANDS:
        raise TooFineError(pieces.sum())
    half, place = numbered(pieces)
    step = halves.width / pieces
    return _SubBands(half=half, place=place, lower=halves.low[half] + step[half] * place)


def _cut_finely(halves: _Halves) -> _SubBands:
    wanted = np.ceil(halves.width / (FINENESS * halves.high) - 1e-6)
    pieces = np.minimum(np.maximum(wanted, FEWEST_PIECES), halves.most_pieces)
    return _cut_evenly(halves, pieces)


def _cut_in_steps(halves: _Halves, steps: Steps) -> _SubBands:
    """At the multiples of the step; evenly where a step would hold less than one risk."""
    grid = _grid(steps, halves)
    margin = np.maximum(halves.room, ROUNDING * halves.high)
    first_cut = np.searchsorted(grid, halves.low + margin)
    after_last_cut = np.searchsorted(grid, halves.high - margin, side="right")
    pieces_on_grid = np.maximum(after_last_cut - first_cut, 0) + 1
    up_to, step = floats(steps).T
    sparse = halves.room > step[np.searchsorted(up_to, halves.low, side="right")]
    even = _cut_evenly(halves, np.where(sparse, halves.most_pieces, pieces_on_grid))
    on_grid = ~sparse[even.half] & (even.place > 0)
    lower = even.lower.copy()
    lower[on_grid] = grid[first_cut[even.half[on_grid]] + even.place[on_grid] - 1]
    return even._replace(lower=lower)


def _cut(halves: _Halves, split: Split) -> tuple[Array, Array, Array]:
    """The half, lower bound and upper bound of each sub-band."""
    cut = _cut_in_steps(halves, split.steps) if split.steps else _cut_finely(halves)
    upper = halves.high[cut.half]
    next_is_in_the_half = cut.place[1:] != 0
    np.copyto(upper[:-1], cut.lower[1:], where=next_is_in_the_half)
    return cut.half, cut.lower, upper


def _halve(bands: _Bands) -> _Halves:
    """The halves of the bands that can be cut at their mean, with a risk in each."""
    lower, size, upper, risks = bands
    cut = np.flatnonzero((lower < size) & (size < upper))
    low_share = (upper[cut] - size[cut]) / (upper[cut] - lower[cut])
    smaller_share = np.minimum(low_share, 1 - low_share)
    with np.errstate(invalid="ignore"):  # A share of 0, of infinite risks.
        can_be_cut = np.isinf(risks[cut]) | (smaller_share * risks[cut] >= 1)
    cut = cut[can_be_cut]
    low_share = low_share[can_be_cut]
    band = cut.repeat(2)
    low = interleaved(lower[cut], size[cut])
    high = interleaved(size[cut], upper[cut])
    share = interleaved(low_share, 1 - low_share)
    room = np.zeros(len(band))
    counted = np.isfinite(risks[band])
    room[counted] = (high - low)[counted] / (share[counted] * risks[band[counted]])
    return _Halves(band=band, low=low, high=high, share=share, room=room)


def _bands_of(profile: Profile, split: Split) -> _Bands:
    # No risk is smaller than its deductible.
    lower = np.maximum(floats(profile.lower), profile.money_attachment)
    risks = profile.risks
    if risks is None or not split.min_one_risk:
        risks = np.full(len(lower), np.inf)
    return _Bands(lower, floats(profile.size), floats(profile.upper), risks)


def _in_pieces(bands: _Bands, halves: _Halves, split: Split) -> _Pieces:
    half, lower, upper = _cut(halves, split)
    band = halves.band[half]
    size = (lower + upper) / 2
    share_of_risks = (halves.share / halves.width)[half] * (upper - lower)
    share_of_value = share_of_risks * (size / bands.size[band])
    pieces = _Pieces(band, lower, size, upper, share_of_risks, share_of_value)

    is_whole = np.ones(len(bands.size), dtype=bool)
    is_whole[halves.band] = False
    whole = np.flatnonzero(is_whole)
    if not len(whole):
        return pieces
    all_of_it = np.ones(len(whole))
    unsplit = _Pieces(
        whole, bands.lower[whole], bands.size[whole], bands.upper[whole], all_of_it, all_of_it
    )
    order = np.concatenate([band, whole]).argsort(kind="stable")
    return _Pieces(*(np.concatenate(both)[order] for both in zip(pieces, unsplit)))


def _in_sub_bands(profile: Profile, pieces: _Pieces, first_row: int) -> Profile:
    """The profile whose rows start at `first_row` of the bands that were cut into `pieces`."""
    start, stop = pieces.origin.searchsorted([first_row, first_row + profile.rows])
    if stop - start == profile.rows:
        return profile
    own = _Pieces(*(column[start:stop] for column in pieces))
    origin = own.origin - first_row
    result = profile._replace(lower=None, upper=None).take(origin).at_size(own.size)
    return result._replace(
        lower=own.lower,
        upper=own.upper,
        origin=origin,
        risks=None if result.risks is None else result.risks * own.share_of_risks,
        premium=None if result.premium is None else result.premium * own.share_of_value,
    )


def split_years(profiles: Mapping[Year, Profile], split: Split | None) -> dict[Year, Profile]:
    """Each year's profile in sub-bands. A row with no width, or a mean outside it, stays whole.

    Raises TooFineError if together they would pass the limit.
    """
    result = dict(profiles)
    banded = {
        year: profile
        for year, profile in profiles.items()
        if profile.lower is not None and profile.upper is not None and profile.size is not None
    }
    if split is None or not banded:
        return result
    by_year = [_bands_of(profile, split) for profile in banded.values()]
    bands = _Bands(*(np.concatenate(column) for column in zip(*by_year)))
    halves = _halve(bands)
    if not len(halves.band):
        return result
    pieces = _in_pieces(bands, halves, split)
    first_row = 0
    for year, profile in banded.items():
        result[year] = _in_sub_bands(profile, pieces, first_row)
        first_row += profile.rows
    return result


def split_bands(profile: Profile, split: Split | None) -> Profile:
    """One profile in sub-bands, as `split_years` gives it."""
    return split_years({0: profile}, split)[0]
