"""Claims by range of size. A range runs from above its edge up to the next; the last is open."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.boundary import just_above
from ratexl.portfolio.model import LossModel
from ratexl.portfolio.pareto import Pareto
from ratexl.portfolio.reweighted import SHARED

RANGES_TO_A_DOUBLING = 2
MOST_RANGES = 40
"""They reach a million times the threshold."""
PHASE_IN = 0.0025
"""A claim counts in full once it is above the threshold by this share."""
RAREST = 1e-3


def phased_in(amounts: Array, threshold: float) -> Array:
    """The share for which each claim counts: 0 at the threshold, and 1 from PHASE_IN above it."""
    return floats(np.clip((amounts / threshold - 1) / PHASE_IN, 0.0, 1.0))


def in_ranges(above: Array) -> Array:
    """From what lies above each edge to what lies in its range, along the last axis."""
    return floats(np.maximum(-np.diff(above, append=0.0), 0.0))


def sum_by_range(amounts: Array, edges: Array, figures: Array | None = None) -> Array:
    """The number of the amounts in each range, or the sum of their `figures`."""
    ranges = np.searchsorted(just_above(edges), amounts)
    return floats(np.bincount(ranges, figures, minlength=len(edges) + 1)[1:])


class Ladder(NamedTuple):
    """Size ranges above a threshold, in which claims are counted so that no count jumps.

    A claim within 5% of an edge is shared by the two ranges, equally if it is at the edge. At the
    threshold a claim counts for nothing, and a quarter of a percent above it in full. Expected
    claims are counted in just the same way, so that the two can be compared.
    """

    threshold: float
    ranges: int

    @property
    def edges(self) -> Array:
        """The amount at which each range starts."""
        return floats(self.threshold * 2.0 ** (np.arange(self.ranges) / RANGES_TO_A_DOUBLING))

    @property
    def middles(self) -> Array:
        """Each range's middle on a log scale; the last is taken to be as wide as the others."""
        return floats(self.edges * 2.0 ** (0.5 / RANGES_TO_A_DOUBLING))

    @property
    def windows(self) -> tuple[Array, Array]:
        """For each range, the two amounts between which a claim comes to count for it."""
        lower = np.append(self.threshold, self.edges[1:] * (1 - SHARED))
        upper = np.append(self.threshold * (1 + PHASE_IN), self.edges[1:] * (1 + SHARED))
        return lower, upper

    def above(self, model: LossModel) -> Array:
        """The model's claims that count for each range or a higher one."""
        return model.mean_frequency(*self.windows)

    def shares(self, model: LossModel) -> Array:
        """The model's claims that count for each range."""
        return in_ranges(self.above(model))


def pareto_shares(ladder: Ladder, alpha: float, largest: float) -> Array:
    """The share of a Pareto's claims that counts for each range, if none is above `largest`."""
    lower, upper = ladder.windows
    claims = Pareto(ladder.threshold, alpha, frequency=1.0)
    cost = claims.layer_cost(np.minimum(lower, largest), np.minimum(upper, largest))
    return in_ranges(cost / (upper - lower))


def ladder_for(model: LossModel, threshold: float, largest_claim: float) -> tuple[Ladder, float]:
    """Ranges up to the largest risk, and the amount above which all of them have one error.

    That is the largest claim, or else where the model has one in a thousand of its claims left. If
    there is no largest risk, the ranges end there too.
    """
    longest = Ladder(threshold, MOST_RANGES)
    above = longest.above(model)
    rare = np.interp(-RAREST * above[0], -np.minimum.accumulate(above), longest.middles)
    end = max(float(rare), largest_claim)
    last = max(end, model.largest) if np.isfinite(model.largest) else end
    count = min(int(np.searchsorted(longest.middles, last)) + 1, MOST_RANGES)
    return Ladder(threshold, count), end
