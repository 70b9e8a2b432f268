"""Step 8's evidence: the claims that came against those that the exposure model expects."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.rating.size_ranges import in_ranges, sum_by_range
from ratexl.steps.frequency import Frequency
from ratexl.steps.indexation import Indexation
from ratexl.steps.indexed_claims import IndexedClaims

RANGES = (1.0, 1.5, 2.0, 3.0, 5.0, 10.0)
"""The size ranges start at these multiples of the threshold."""
RANGES_FROM_THE_GROUND = (0.0, 0.01, 0.1, 0.3)
"""With a threshold of 0, they start at these shares of the largest claim."""


class Counts(NamedTuple):
    """Claims, or their amounts, by year (rows) and by range of indexed size (columns)."""

    years: list[int]
    edges: Array
    actual: Array
    expected: Array
    scale: float
    """The factor on the model that is in `expected`."""

    def by_year(self) -> tuple[Array, Array]:
        """Actual and expected, for each year."""
        return self.actual.sum(axis=1), self.expected.sum(axis=1)

    def by_size(self) -> tuple[Array, Array]:
        """Actual and expected, for each range."""
        return self.actual.sum(axis=0), self.expected.sum(axis=0)


def _edges(threshold: float, largest_claim: float, largest_risk: float) -> Array:
    if threshold:
        edges = threshold * floats(RANGES)
    else:
        edges = max(largest_claim, 1e-30) * floats(RANGES_FROM_THE_GROUND)
    return floats(edges[(edges == threshold) | (edges < max(largest_risk, largest_claim))])


def _amounts_by_year(indexed: IndexedClaims, years: list[int]) -> list[Array]:
    return [indexed.amount[indexed.claims.year == year] for year in years]


def count_claims(
    indexation: Indexation, indexed: IndexedClaims, frequency: Frequency, has_a_level: bool
) -> Counts:
    """The numbers of claims above the threshold. A model without a level is scaled to them.

    A table's steps are smoothed away, since real claims do not all fall on its points.
    """
    years = list(indexation.listed)
    largest_claim = float(indexed.amount.max(initial=0))
    edges = _edges(indexation.threshold, largest_claim, frequency.period.largest)
    actual = [sum_by_range(amounts, edges) for amounts in _amounts_by_year(indexed, years)]
    above = [
        part * frequency.models[year].interpolated().frequency(edges)
        for year, part in indexation.listed.items()
    ]
    expected = in_ranges(floats(above))
    scale = 1.0
    if not has_a_level and expected.any():
        scale = float(np.sum(actual) / expected.sum())
    return Counts(years, edges, floats(actual), scale * expected, scale)


def sum_claims(
    counts: Counts,
    indexation: Indexation,
    indexed: IndexedClaims,
    frequency: Frequency,
) -> Counts:
    """The amounts from the ground up, in today's money, of the claims in `counts`."""
    edges = counts.edges
    actual = [sum_by_range(each, edges, each) for each in _amounts_by_year(indexed, counts.years)]
    above = []
    for year, part in indexation.listed.items():
        model = frequency.models[year].interpolated()
        # The whole of each claim above an edge: what exceeds the edge, and the edge itself.
        whole = model.layer_cost(edges, np.inf) + edges * model.frequency(edges)
        above.append(part * counts.scale * whole)
    return counts._replace(actual=floats(actual), expected=in_ranges(floats(above)))
