"""The Poisson-Pareto model: Desmedt et al. (2012), section 3.2."""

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
    largest = math.inf

    def __init__(self, threshold: float, alpha: float, frequency: float) -> None:
        self.lowest, self.alpha, self.claims = threshold, alpha, frequency

    def frequency(self, amount: ArrayLike) -> Array:
        return floats(self.claims * (self.lowest / np.maximum(amount, self.lowest)) ** self.alpha)

    def layer_cost(self, priority: ArrayLike, top: ArrayLike) -> Array:
        low = np.maximum(priority, self.lowest)
        above = self.frequency(low) * power_integral(low, np.maximum(top, low), self.alpha)
        below = np.maximum(np.minimum(top, self.lowest) - floats(priority), 0)
        return floats(above + self.claims * below)


def fit_alpha(amounts: Array, floors: Array, capped: Array) -> tuple[float, int]:
    """Alpha by maximum likelihood, or NaN, and the number of uncapped claims behind it.

    Each claim is truncated at its own floor and counts if it equals it. A claim capped at its
    policy limit is censored there.
    """
    seen = reaches(amounts, floors)
    count = int((seen & ~capped).sum())
    spread = float(np.log(amounts[seen] / floors[seen]).sum())
    return (count / spread if count and spread > 1e-9 else math.nan), count
