"""Estimate, from a list's own valuations, how its claims grow and how many are still to come.

A list holds a claim only once it is large, which rules out the plain chain ladder twice over:

- The claims that were small and are listed are those that grew. So growth is measured only on the
  claims that were large at the earlier valuation, however they fared later.
- A claim that grows across the threshold is already allowed for once amounts and threshold are
  developed together. So the later count is of the claims above the threshold times that growth.

What the count then gains are late claims, and claims that grew by more than most. The method is our
own, after the separation of new and known claims in Schnieper (1991).
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.boundary import reaches

HEAVIEST = 5.0
"""In the mean growth, no claim weighs more than one of so many times the threshold."""
HALF_A_CLAIM = 0.5
"""Stands in for a count of 0, so that no factor is 0 or endless."""
UNSEEN_VARIANCE = 0.1**2
"""Of the log of a factor that no claim stands behind."""
GROWTH_LEFT_IN_THE_PRICE = 0.5
"""The part of an error in growth that the count, which is taken above it, does not undo."""


class Pairs(NamedTuple):
    """Claims at two valuations a year apart, in their own money; 0 where one is not listed yet."""

    before: Array
    after: Array
    threshold: Array
    """Above this, the claim's year is listed in full."""
    limit: Array


class Step(NamedTuple):
    """From one year of development to the next."""

    claims: int = 0
    """Those at or above the threshold at the earlier valuation."""
    growth: float = 1.0
    number_before: int = 0
    number_after: int = 0
    number: float = 1.0
    """The factor on the number of large claims."""
    variance: float = UNSEEN_VARIANCE
    """Of the error that the two factors put into the log of a layer's cost."""


def _growth(large: Pairs) -> tuple[float, float]:
    """The factor that gives the later sum, within each policy's limit; and its log's variance."""
    before = np.minimum(large.before, large.limit)
    after = np.minimum(large.after, large.limit)
    weights = np.minimum(before, HEAVIEST * large.threshold) / before
    later_sum = float(weights @ after)
    if not later_sum:
        return 1.0, UNSEEN_VARIANCE
    growth = 1.0
    for _ in range(200):
        foretold = np.minimum(growth * before, large.limit)
        shortfall = later_sum / float(weights @ foretold)
        if abs(shortfall - 1) < 1e-12:
            break
        growth *= shortfall
    misses = weights * (after - foretold)
    count = len(before)
    variance = float(misses @ misses) / later_sum**2 * count / (count - 1) if count > 1 else 0.0
    return growth, variance


def estimate_step(pairs: Pairs) -> Step:
    """The growth of the large claims, and the factor on their number that is left after it."""
    is_large = reaches(pairs.before, pairs.threshold)
    growth, growth_variance = _growth(Pairs(*(column[is_large] for column in pairs)))
    # If claims shrink, it is the earlier list that is whole only from higher up.
    level = pairs.threshold * max(growth, 1.0)
    was_above = reaches(np.minimum(pairs.before * growth, pairs.limit), level)
    is_above = reaches(pairs.after, level)
    number_before, number_after = int(was_above.sum()), int(is_above.sum())
    if not number_before and not number_after:
        return Step(claims=int(is_large.sum()), growth=growth)
    before, after = max(number_before, HALF_A_CLAIM), max(number_after, HALF_A_CLAIM)
    crossings = int((was_above != is_above).sum())
    count_variance = min((crossings + HALF_A_CLAIM) / (before * after), 1.0)
    return Step(
        claims=int(is_large.sum()),
        growth=growth,
        number_before=number_before,
        number_after=number_after,
        number=after / before,
        variance=count_variance + GROWTH_LEFT_IN_THE_PRICE**2 * growth_variance,
    )


class Chosen(NamedTuple):
    """The actuary's own factors of one kind, by the year of development that each starts from."""

    by_age: Mapping[int, float] = {}
    tail: float | None = None

    def among(self, estimates: Sequence[float]) -> list[float]:
        """A factor for each step from the first."""
        return [self.by_age.get(age, each) for age, each in enumerate(estimates, start=1)]


def to_ultimate(factors: Sequence[float], tail: float | None) -> Array:
    """For each year of development from the first, the product of the factors from there on."""
    return floats(np.cumprod([tail or 1.0, *reversed(factors)])[::-1])


def growth_at(age: float, ages: Array, growths: Array) -> float:
    """Between two of the valuations' ages, claims grow at an even pace. Ages are in years."""
    return float(np.exp(np.interp(age, ages, np.log(growths))))


def reported_at(age: float, ages: Array, shares: Array) -> float:
    """The share of a whole year's large claims that is known at an age, in years.

    Before the first valuation's age it rises from 0: in a straight line if claims are reported at
    once, and as the square if they are slow, since both their number and their age then grow.
    """
    if age >= ages[0]:
        return float(np.interp(age, ages, shares))
    power = 2 - min(float(shares[0]), 1.0)
    return float(shares[0] * (age / ages[0]) ** power)
