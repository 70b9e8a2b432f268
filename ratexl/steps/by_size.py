"""Step 8 by size: the claims of each size range against those that the past years should have had.

Each year is judged on its own profile, so a portfolio that has changed needs no as-if claims.
"""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ratexl.arrays import Array, Values, floats
from ratexl.boundary import reaches
from ratexl.portfolio.model import ClaimList, LossModel, WeightedSum, scaled
from ratexl.portfolio.reweighted import SizeRanges, part_by_size
from ratexl.rating import beliefs
from ratexl.rating.beliefs import Doubt
from ratexl.rating.methods import Method
from ratexl.rating.posterior import Posterior, update
from ratexl.rating.size_ranges import Ladder, in_ranges, ladder_for, phased_in, sum_by_range
from ratexl.steps.at_limits import held_at_limits
from ratexl.steps.basis import Basis
from ratexl.steps.doubts import doubt_of, find_directions

if TYPE_CHECKING:
    from ratexl.steps.pipeline import Pipeline


class SizeFit(NamedTuple):
    """How the claims correct the model. The ranges' figures are for all years of the experience."""

    edges: Array
    """The amount at which each range starts; the first is the threshold."""
    actual: Array
    expected: Array
    ranges: SizeRanges
    """Today's model, without ALAE in addition, parted into the ranges."""
    posterior: Posterior
    doubt: Doubt
    amounts: Array
    """The claims in today's money, as they were counted."""
    period: LossModel
    """The claims that the model gives the years of the experience."""
    to_the_premium: Array
    """By range, the factor on those that puts them on the footing of today's model."""
    small_claims: ClaimList | None
    """The burning cost of the claims too small for the model, with their ALAE in addition."""


def _past_years(run: "Pipeline", basis: Basis) -> dict[int, LossModel]:
    """The claims that the model gives each year of the experience, as far as they are listed."""
    indexation = run.indexation
    years: dict[int, LossModel] = {}
    for year, part in indexation.listed.items():
        if run.frequency:
            years[year] = scaled(run.frequency.models[year], part * basis.scale).interpolated()
        else:
            volume = indexation.on_level[year] / run.case.premium
            years[year] = scaled(basis.claims, part * volume)
    return years


def _to_the_premium(run: "Pipeline", basis: Basis, ladder: Ladder) -> Array:
    """By range, the factor from the source of the past frequencies to PER's, the premium."""
    if not run.frequency or run.case.experience.frequency not in ("uniform", "given"):
        return np.ones(ladder.ranges)
    by_premium = ladder.shares(basis.claims.interpolated())
    by_source = basis.scale * ladder.shares(run.frequency.models[run.case.year].interpolated())
    if not by_source.any():
        return np.ones(ladder.ranges)
    overall = np.full(ladder.ranges, by_premium.sum() / by_source.sum())
    return floats(np.divide(by_premium, by_source, out=overall, where=by_source > 0))


def _amounts(run: "Pipeline") -> Array:
    indexed = run.indexation.claims
    if indexed is None:
        return np.empty(0)
    if run.exposure:
        return held_at_limits(run.case, indexed, run.exposure)
    return indexed.amount


def _listed(amounts: Array, times: Values = 1.0) -> ClaimList:
    return ClaimList(amounts, times * np.ones(len(amounts)), lowest=0.0)


def _developed(
    run: "Pipeline", ladder: Ladder, amounts: Array, expected: Array
) -> tuple[Array, Array]:
    """Actual and expected claims by range, once a factor on the layer has made each year whole.

    Both are then divided by their dispersion, so that they are no more evidence than they were.
    """
    indexation = run.indexation
    if indexation.claims is None:
        return np.zeros(ladder.ranges), np.zeros(ladder.ranges)
    factors = floats([part / indexation.listed[year] for year, part in indexation.counted.items()])
    actual = ladder.shares(_listed(amounts, indexation.claims.times))
    return actual / indexation.dispersion, factors @ expected / indexation.dispersion


def _small_claims(run: "Pipeline", start_of_model: float) -> ClaimList | None:
    indexed = run.indexation.claims
    if indexed is None or reaches(indexed.floor, start_of_model):
        return None
    # A claim fades out here as it comes to count for the model, so that no price jumps.
    share = 1 - phased_in(indexed.amount, start_of_model)
    if run.pareto:  # It has the claims at every limit that reaches its threshold.
        share[indexed.capped & reaches(indexed.amount, start_of_model)] = 0.0
    small = share > 0
    weights = run.methods.weights[Method.TRM] * (share * indexed.weights)[small]
    return ClaimList(np.minimum(indexed.amount[small], start_of_model), weights, indexed.floor)


def _with_a_pile_at_the_start(run: "Pipeline", doubt: Doubt, ladder: Ladder) -> Doubt:
    """Claims at a limit that is a Pareto's threshold set its frequency, but count for no range.

    Where they are most of its claims, the level is known as well as their number is.
    """
    indexed = run.indexation.claims
    if indexed is None or run.case.profiles or doubt.level is not None:
        return doubt
    counted = phased_in(indexed.amount, ladder.threshold)
    is_held = indexed.capped & reaches(indexed.amount, ladder.threshold)
    piled = float(np.sum(1 - counted[is_held]))
    if piled <= counted.sum():
        return doubt
    return doubt._replace(level=piled**-0.5)


def fit_by_size(run: "Pipeline") -> SizeFit:
    """The posterior of the model's error in each size range. Without claims, it is the prior."""
    basis = run.basis
    assert basis is not None
    years = _past_years(run, basis)
    period = WeightedSum([(1.0, model) for model in years.values()])
    amounts = _amounts(run)
    # A claim above every risk of the past counts for the range of the largest.
    possible = np.minimum(amounts, period.largest)
    threshold = max(run.indexation.start, basis.claims.lowest)
    ladder, end = ladder_for(basis.claims.interpolated(), threshold, possible.max(initial=0.0))

    to_the_premium = _to_the_premium(run, basis, ladder)
    actual = np.zeros((len(years), ladder.ranges))
    expected = np.zeros_like(actual)
    for i, (year, model) in enumerate(years.items()):
        assert run.case.claims is not None
        actual[i] = ladder.shares(_listed(possible[run.case.claims.year == year]))
        expected[i] = ladder.shares(model) * to_the_premium
    luck = beliefs.luck_of_the_years(actual.sum(axis=1), expected.sum(axis=1))

    doubt = doubt_of(run.case)
    directions = find_directions(run, doubt, ladder, end, past=expected.sum(axis=0))
    priors = beliefs.priors(_with_a_pile_at_the_start(run, doubt, ladder), directions, luck)
    edges = ladder.edges
    due = in_ranges(period.frequency(edges)) if years else np.zeros(ladder.ranges)
    return SizeFit(
        edges=edges,
        actual=sum_by_range(amounts, edges),
        expected=due * to_the_premium,
        ranges=part_by_size(basis.claims, edges[1:]),
        posterior=update(priors, *_developed(run, ladder, possible, expected)),
        doubt=doubt,
        amounts=amounts,
        period=period,
        to_the_premium=to_the_premium,
        small_claims=_small_claims(run, basis.claims.lowest),
    )
