"""The Poisson-Pareto model: a collective risk model as in Desmedt et al. (2012), section 3.2."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ratexl.arrays import Array, Values, floats
from ratexl.boundary import just_above, reaches
from ratexl.curves.base import nonzero_divisor
from ratexl.portfolio.model import LossModel


def power_integral(low: Values, high: Values, alpha: Values) -> Array:
    """The integral of (x / low) ** -alpha from low to high; alpha = 1 is an ordinary input."""
    power = nonzero_divisor(1 - alpha)
    return floats(low * np.expm1(power * np.log(high / low)) / power)


def share_above(amount: Values, threshold: float, alpha: float, truncation: float) -> Array:
    """Of the claims above the threshold t, the share above each amount x, if none exceeds T.

    It is (x^-a - T^-a) / (t^-a - T^-a), as in Riegel's package Pareto; with no T, (t / x)^a.
    """
    if math.isinf(truncation):
        return floats((threshold / np.maximum(amount, threshold)) ** alpha)
    within = np.clip(amount, threshold, truncation)
    left_by_amount = -np.expm1(alpha * np.log(within / truncation))
    left_by_threshold = -math.expm1(alpha * math.log(threshold / truncation))
    return floats((threshold / within) ** alpha * left_by_amount / left_by_threshold)


class Pareto(LossModel):
    """`frequency` claims a year above the threshold, with a Pareto tail of shape alpha.

    With a `truncation`, the claims are Pareto given that they do not exceed it.
    """

    def __init__(
        self, threshold: float, alpha: float, frequency: float, truncation: float = math.inf
    ) -> None:
        self.lowest = threshold
        self.alpha = alpha
        self.claims = frequency
        self.truncation = truncation
        self.largest = truncation

    def frequency(self, amount: ArrayLike) -> Array:
        """Claims a year above each amount: `frequency` times the share above it."""
        share = share_above(floats(amount), self.lowest, self.alpha, self.truncation)
        return floats(self.claims * share)

    def layer_cost(self, priority: ArrayLike, top: ArrayLike) -> Array:
        """Its integral, in money a year. Below the threshold only the claims above it count."""
        low = np.minimum(np.maximum(priority, self.lowest), self.truncation)
        high = np.minimum(np.maximum(top, low), self.truncation)
        claims_at_low = self.claims * (self.lowest / low) ** self.alpha
        above = claims_at_low * power_integral(low, high, self.alpha)
        if math.isfinite(self.truncation):
            cut_off = (self.lowest / self.truncation) ** self.alpha
            above = np.maximum(above - self.claims * cut_off * (high - low), 0.0) / (1 - cut_off)
        width_below = np.maximum(np.minimum(top, self.lowest) - floats(priority), 0)
        return floats(above + self.claims * width_below)


class LimitedPareto(Pareto):
    """Pareto claims, each of which stops at its policy's limit.

    `limits` are those of a sample of the claims above the threshold. The model is the mean, over
    them, of the Pareto capped at each.
    """

    def __init__(
        self,
        threshold: float,
        alpha: float,
        frequency: float,
        limits: Array,
        truncation: float = math.inf,
    ) -> None:
        super().__init__(threshold, alpha, frequency, truncation)
        self._uncapped = Pareto(threshold, alpha, frequency, truncation)
        self.limits = np.sort(limits)
        self.largest = min(float(self.limits[-1]), truncation)
        self._finite = self.limits[np.isfinite(self.limits)]
        self._cost_of_capped = np.append(
            0.0, np.cumsum(self._uncapped.layer_cost(0.0, self._finite))
        )

    def _share_above(self, amount: ArrayLike) -> Array:
        """Of the policies, those whose limit is above each amount."""
        at_or_below = np.searchsorted(self._finite, just_above(floats(amount)), side="right")
        return floats(1 - at_or_below / len(self.limits))

    def frequency(self, amount: ArrayLike) -> Array:
        """The Pareto's claims a year above each amount, on the policies that reach beyond it."""
        return floats(self._uncapped.frequency(amount) * self._share_above(amount))

    def layer_cost(self, priority: ArrayLike, top: ArrayLike) -> Array:
        """Its integral, in money a year."""
        first = np.searchsorted(self._finite, floats(priority), side="right")
        last = np.maximum(np.searchsorted(self._finite, floats(top), side="right"), first)
        # Policies with a limit inside the layer pay up to it; those above it pay all the layer.
        to_limits = self._cost_of_capped[last] - self._cost_of_capped[first]
        inside = to_limits - (last - first) * self._uncapped.layer_cost(0.0, priority)
        reached = np.minimum(top, np.maximum(self.largest, priority))
        above = (len(self.limits) - last) * self._uncapped.layer_cost(priority, reached)
        return floats((np.maximum(inside, 0.0) + above) / len(self.limits))

    def jumps(self, floor: float) -> tuple[Array, Array]:
        """The limits, and the claims a year that each one stops."""
        limits = self._finite[(self._finite > floor) & (self._finite < self.truncation)]
        return limits, self._uncapped.frequency(limits) / len(self.limits)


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
