"""The alpha of a truncated Pareto, by maximum likelihood. The formulas are derived here.

Let r = ln(T / floor) and y = ln(claim / floor), where T is the truncation. A claim adds
ln(a) - a y - ln(1 - exp(-a r)) to the log-likelihood. For one that is capped at its policy limit,
ln(1 - exp(-a (r - y))) takes the place of ln(a).
"""

import math
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.boundary import ROUNDING, exceeds, reaches

LOWEST_ALPHA = 0.05
HIGHEST_ALPHA = 50.0
HALVINGS = 50
"""Of that range, on a log scale. They leave less than rounding."""


class TruncatedAlpha(NamedTuple):
    """Both figures are NaN if the claims do not determine alpha."""

    alpha: float
    standard_error: float
    claims: int
    """Those that are not capped at a policy limit."""


def _slope(alpha: float, rooms: Array) -> Array:
    """The derivative of ln(1 - exp(-alpha x room)) by alpha."""
    return floats(rooms * np.exp(-alpha * rooms) / -np.expm1(-alpha * rooms))


def _bend(alpha: float, rooms: Array) -> Array:
    """Minus its second derivative."""
    return floats(np.exp(-alpha * rooms) * (rooms / np.expm1(-alpha * rooms)) ** 2)


class _Likelihood(NamedTuple):
    """All that the log-likelihood needs of the claims."""

    uncapped: int
    log_excess: float
    """The sum of y."""
    above_floors: Array
    """Each claim's r."""
    above_caps: Array
    """Each capped claim's r - y."""

    def score(self, alpha: float) -> float:
        """The derivative by alpha."""
        of_caps = _slope(alpha, self.above_caps).sum()
        of_floors = _slope(alpha, self.above_floors).sum()
        return float(self.uncapped / alpha - self.log_excess + of_caps - of_floors)

    def information(self, alpha: float) -> float:
        """The observed information: minus the second derivative."""
        of_caps = _bend(alpha, self.above_caps).sum()
        of_floors = _bend(alpha, self.above_floors).sum()
        return float(self.uncapped / alpha**2 + of_caps - of_floors)

    def most_likely(self) -> float:
        """The alpha at which the score is 0, by bisection; NaN if it is outside the range."""
        low = LOWEST_ALPHA
        high = HIGHEST_ALPHA
        if not self.score(low) > 0 > self.score(high):
            return math.nan
        for _ in range(HALVINGS):
            middle = math.sqrt(low * high)
            if self.score(middle) > 0:
                low = middle
            else:
                high = middle
        return low


def _room(amounts: Array, truncation: float) -> Array:
    """ln(T / amount), kept above 0 so that an amount at T needs no formula of its own."""
    return floats(np.maximum(np.log(truncation / amounts), ROUNDING))


def fit_truncated_alpha(
    amounts: Array, floors: Array, capped: Array, truncation: float
) -> TruncatedAlpha:
    """Alpha, and its standard error from the observed information. All amounts are in one money.

    Each claim is known only above its own floor, and counts if it equals it. A capped claim is
    censored. A claim above the truncation is impossible under every alpha.
    """
    seen = reaches(amounts, floors)
    likelihood = _Likelihood(
        uncapped=int(np.sum(seen & ~capped)),
        log_excess=float(np.log(amounts[seen] / floors[seen]).sum()),
        above_floors=_room(floors[seen], truncation),
        above_caps=_room(amounts[seen & capped], truncation),
    )
    undetermined = TruncatedAlpha(math.nan, math.nan, likelihood.uncapped)
    if not likelihood.uncapped or np.any(exceeds(amounts[seen], truncation)):
        return undetermined
    alpha = likelihood.most_likely()
    information = likelihood.information(alpha)
    if not information > 0:
        return undetermined
    return TruncatedAlpha(alpha, information**-0.5, likelihood.uncapped)
