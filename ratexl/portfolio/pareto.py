"""The Poisson-Pareto model: a collective risk model as in Desmedt et al. (2012), section 3.2."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ratexl.arrays import Array, Values, floats
from ratexl.boundary import reaches
from ratexl.curves.base import nonzero_divisor
from ratexl.portfolio.model import LossModel


def power_integral(low: Values, high: Values, alpha: Values) -> Array:
    """The integral of (x / low) ** -alpha from low to high; alpha = 1 is an ordinary input."""
    power = nonzero_divisor(1 - alpha)
    return floats(low * np.expm1(power * np.log(high / low)) / power)


class Pareto(LossModel):
    """`frequency` claims a year above the threshold, with a Pareto tail of shape alpha."""

    largest = math.inf

    def __init__(self, threshold: float, alpha: float, frequency: float) -> None:
        self.lowest = threshold
        self.alpha = alpha
        self.claims = frequency

    def frequency(self, amount: ArrayLike) -> Array:
        """Claims a year above each amount: frequency * (threshold / amount)^alpha."""
        survival = (self.lowest / np.maximum(amount, self.lowest)) ** self.alpha
        return floats(self.claims * survival)

    def layer_cost(self, priority: ArrayLike, top: ArrayLike) -> Array:
        """Its integral, in money a year. Below the threshold only the claims above it count."""
        low = np.maximum(priority, self.lowest)
        above = self.frequency(low) * power_integral(low, np.maximum(top, low), self.alpha)
        width_below = np.maximum(np.minimum(top, self.lowest) - floats(priority), 0)
        return floats(above + self.claims * width_below)


def fit_alpha(amounts: Array, floors: Array, capped: Array) -> tuple[float, int]:
    """Alpha by maximum likelihood, or NaN, and the number of uncapped claims behind it.

    Each claim is truncated at its own floor and counts if it equals it. A claim capped at its
    policy limit is censored there. Derived here: alpha is that number over the sum of
    ln(claim / floor).
    """
    seen = reaches(amounts, floors)
    count = int((seen & ~capped).sum())
    log_excess = float(np.log(amounts[seen] / floors[seen]).sum())
    if count and log_excess > 1e-9:
        return count / log_excess, count
    return math.nan, count
