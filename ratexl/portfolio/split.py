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

MOST_SUB_BANDS = 2_000_000
FINENESS = 0.005
"""The default step, as a share of the half-band's upper bound."""


class Split(NamedTuple):
    """No steps means the limit of ever finer ones."""

    steps: tuple[tuple[float, float], ...] = ()
    """(up_to, step), rising; the last runs to infinity."""
    min_one_risk: bool = False

    @property
    def continuous(self) -> bool:
        return not self.steps and not self.min_one_risk


class TooFineError(ValueError):
    def __init__(self, count: float) -> None:
        super().__init__(
            f"the split makes about {count:,.0f} sub-bands, and the limit is {MOST_SUB_BANDS:,}."
        )


def _grid(steps: tuple[tuple[float, float], ...], low: float, high: float) -> Array:
    """The multiples of each step within its range, and the ends of the ranges."""
    starts = [0.0, *(up_to for up_to, _ in steps)]
    spans = [(max(a, low), min(b, high), step) for a, (b, step) in zip(starts, steps)]
    spans = [span for span in spans if span[0] < span[1]]
    count = sum((b - a) / step for a, b, step in spans)
    if count > MOST_SUB_BANDS:
        raise TooFineError(count)
    cuts = [
        step * np.arange(math.ceil(a / step), math.ceil(b / step), dtype=float)
        for a, b, step in spans
    ]
    return distinct(np.concatenate([*cuts, starts[1:]]))


def _numbered(pieces: Array) -> tuple[Array, Array]:
    """For each sub-band, its half and its place in that half."""
    if pieces.sum() > MOST_SUB_BANDS:
        raise TooFineError(pieces.sum())
    half = np.repeat(np.arange(len(pieces)), pieces)
    return half, np.arange(len(half)) - (np.cumsum(pieces) - pieces)[half]


def _cut(low: Array, high: Array, room: Array, split: Split) -> tuple[Array, Array, Array]:
    """The half and bounds of each sub-band, none narrower than the `room` of one risk."""
    width = high - low
    most = np.where(room > 0, np.maximum(np.floor(width / np.maximum(room, 1e-100)), 1), np.inf)
    if split.steps:
        grid = _grid(split.steps, float(low.min()), float(high.max()))
        margin = np.maximum(room, ROUNDING * high)
        first = np.searchsorted(grid, low + margin)
        pieces = np.maximum(np.searchsorted(grid, high - margin, side="right") - first, 0) + 1
        up_to, step = floats(split.steps).T
        even = room > step[np.searchsorted(up_to, low, side="right")]
        pieces = np.where(even, most, pieces)
    else:
        pieces = np.minimum(np.maximum(np.ceil(width / (FINENESS * high) - 1e-6), 8), most)
    pieces = np.where(width > 0, pieces, 1).astype(int)
    half, place = _numbered(pieces)
    lower = low[half] + (width / pieces)[half] * place
    if split.steps:
        lower = np.where(even[half] | (place == 0), lower, grid[first[half] + place - 1])
    upper = np.where(place == pieces[half] - 1, high[half], np.roll(lower, -1))
    return half, lower, upper


def split_bands(profile: Profile, split: Split | None) -> Profile:
    """The profile in sub-bands. A row with no width, or a mean outside it, stays whole."""
    lower, upper, size = profile.lower, profile.upper, profile.size
    if split is None or lower is None or upper is None or size is None:
        return profile
    lower = np.maximum(lower, profile.attachment)  # No risk is smaller than its deductible.
    inside = (lower < size) & (size < upper)
    low_share = np.divide(upper - size, upper - lower, out=np.ones_like(size), where=inside)
    risks = profile.risks if split.min_one_risk else None
    if risks is not None:
        inside &= np.minimum(low_share, 1 - low_share) * risks >= 1
    cut, whole = np.flatnonzero(inside), np.flatnonzero(~inside)
    if not len(cut):
        return profile
    band = np.repeat(cut, 2)
    low = np.column_stack([lower[cut], size[cut]]).ravel()
    high = np.column_stack([size[cut], upper[cut]]).ravel()
    share = np.column_stack([low_share[cut], 1 - low_share[cut]]).ravel()
    room = np.zeros_like(low) if risks is None else (high - low) / (share * risks[band])
    half, new_lower, new_upper = _cut(low, high, room, split)
    part = np.append((share / (high - low))[half] * (new_upper - new_lower), np.ones(len(whole)))
    origin = np.append(band[half], whole)
    new_size = np.append((new_lower + new_upper) / 2, size[whole])
    value = part * np.append(new_size[: len(half)] / size[band[half]], np.ones(len(whole)))
    result = profile.take(origin)
    result = result._replace(
        lower=np.append(new_lower, lower[whole]),
        upper=np.append(new_upper, upper[whole]),
        size=new_size,
        risks=None if result.risks is None else result.risks * part,
        premium=None if result.premium is None else result.premium * value,
        origin=origin,
    )
    return result.take(np.argsort(origin, kind="stable")) if len(whole) else result


def split_years(profiles: Mapping[Year, Profile], split: Split | None) -> dict[Year, Profile]:
    """Raises TooFineError once the years together pass the limit."""
    result, count = {}, 0
    for year, profile in profiles.items():
        result[year] = split_bands(profile, split)
        count += result[year].rows - profile.rows
        if count > MOST_SUB_BANDS:
            raise TooFineError(count / len(result) * len(profiles))
    return result
