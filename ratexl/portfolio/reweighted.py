"""A loss model with the claims of each size range scaled by a factor."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ratexl.arrays import Array, floats
from ratexl.boundary import NEAR
from ratexl.portfolio.inverse import amount_at
from ratexl.portfolio.model import LossModel, in_layer

SHARED = 0.05
"""Claims within this share of an edge belong in part to either range."""
AT_A_CUT = 1e-8
"""A jump this close to a cut, relatively, is the one that the solver found."""


class SizeRanges(NamedTuple):
    """A model's claims, parted by size. The first range has all below it; the last is open.

    A range holds so many of the year's claims, counted from the largest down. If a policy limit
    puts many claims right at an edge, half go to either side, and a small move of the edge moves
    only a few of them.
    """

    model: LossModel
    above: Array
    """The claims a year above each edge between two ranges."""
    cuts: Array
    """The amounts at which those are reached: the edges, but for a pile of claims near one."""

    def claims(self, amount: ArrayLike) -> Array:
        """For each range (the first axis), its claims a year above each amount."""
        frequency = self.model.frequency(amount)
        most = self._by_range(np.append(np.inf, self.above), frequency)
        higher = self._by_range(np.append(self.above, 0.0), frequency)
        return floats(np.clip(frequency, higher, most) - higher)

    def costs(self, priority: ArrayLike, top: ArrayLike) -> Array:
        """For each range (the first axis), what its claims cost each layer, in money a year."""
        priority, top = np.broadcast_arrays(floats(priority), floats(top))
        lower = self._by_range(np.append(self.model.lowest, self.cuts), priority)
        upper = self._by_range(np.append(self.cuts, np.inf), priority)
        start = np.clip(lower, priority, top)
        end = np.clip(upper, priority, top)
        # Within its own range a claim is one of all the model's, less those of higher ranges.
        within = floats(self.model.layer_cost(start, end))
        within[:-1] -= self._by_range(self.above, priority) * (end - start)[:-1]
        # Below its range, every claim takes all of the layer.
        lowest = self.model.lowest * (1 - NEAR)  # Claims may pile up right at it.
        every_claim = self.model.frequency(lowest) if lowest else 0.0
        counts = np.maximum(-np.diff(self.above, prepend=every_claim, append=0.0), 0.0)
        below = self._by_range(counts, priority) * in_layer(lower, priority, top)
        return floats(np.maximum(within, 0.0) + below)

    @staticmethod
    def _by_range(figures: Array, like: Array) -> Array:
        return figures.reshape(-1, *(1 for _ in like.shape))


def part_by_size(model: LossModel, edges: Array) -> SizeRanges:
    """The model's claims in the ranges between the rising `edges`, in today's money."""
    lower = edges * (1 - SHARED)
    upper = edges * (1 + SHARED)
    above = np.minimum.accumulate(model.mean_frequency(lower, upper))
    cuts = edges.copy()
    has_claims = above > 0
    if has_claims.any():
        cuts[has_claims] = amount_at(model, above[has_claims], float(lower[0]))
    return SizeRanges(model, above, np.clip(cuts, lower, upper))


class Reweighted(LossModel):
    """The model with `factors` times as many claims in each range, of the same sizes within it."""

    def __init__(self, ranges: SizeRanges, factors: Array) -> None:
        self.ranges = ranges
        self.factors = factors
        self.largest = ranges.model.largest
        self.lowest = ranges.model.lowest
        self.row_count = ranges.model.row_count

    def _weighted(self, by_range: Array) -> Array:
        # A range with a factor of 0 adds nothing, even if its claims are endless.
        counted = self.factors > 0
        return floats(np.tensordot(self.factors[counted], by_range[counted], axes=1))

    def frequency(self, amount: ArrayLike) -> Array:
        """The sum over the ranges of the factor times the range's claims above the amount."""
        return self._weighted(self.ranges.claims(amount))

    def layer_cost(self, priority: ArrayLike, top: ArrayLike) -> Array:
        """The sum over the ranges of the factor times what the range's claims cost the layer."""
        return self._weighted(self.ranges.costs(priority, top))

    def jumps(self, floor: float) -> tuple[Array, Array]:
        """The model's own, each scaled by the ranges among which its claims are shared."""
        model = self.ranges.model
        amounts, mass = model.jumps(floor)
        scaled = mass * self.factors[np.searchsorted(self.ranges.cuts, amounts)]
        for cut in self.ranges.cuts:
            at_cut = np.isclose(amounts, cut, rtol=AT_A_CUT, atol=0)
            if at_cut.any():
                sides = cut * floats([1 - 2 * AT_A_CUT, 1 + 2 * AT_A_CUT])
                factor = np.diff(self.frequency(sides)) / np.diff(model.frequency(sides))
                scaled[at_cut] = mass[at_cut] * factor
        return amounts, scaled

    def interpolated(self) -> LossModel:
        """The same factors on the ranges of the interpolated model."""
        model = self.ranges.model.interpolated()
        return Reweighted(part_by_size(model, self.ranges.cuts), self.factors)
