"""Parametric severity curves for casualty, in money."""

import math
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ratexl.arrays import Array, floats
from ratexl.curves.base import Curve, SeverityCurve, nonzero_divisor, require
from ratexl.curves.destruction import special


def _amounts(x: ArrayLike) -> Array:
    return floats(np.maximum(floats(x), 0.0))


class MixedExponential(SeverityCurve):
    """Exponential claims whose mean is drawn from a list: Morrill (2011), slide 25."""

    name = "mixed exponential"

    def __init__(self, means: ArrayLike, weights: ArrayLike) -> None:
        means = floats(means)
        weights = floats(weights)
        require(means.ndim == 1 and means.shape == weights.shape, "each mean needs one weight.")
        require((means > 0) & (weights >= 0), "means are above 0, and weights 0 or more.")
        require(abs(weights.sum() - 1) < 1e-3, f"the weights add up to {weights.sum():g}, not 1.")
        self.terms = list(zip(means, weights / weights.sum()))

    def lev(self, x: ArrayLike) -> Array:
        """The sum of weight * mean * (1 - exp(-x / mean)), in money."""
        x = _amounts(x)
        return floats(sum(weight * mean * -np.expm1(-x / mean) for mean, weight in self.terms))

    def survival(self, x: ArrayLike) -> Array:
        """P(X > x), the sum of weight * exp(-x / mean)."""
        x = _amounts(x)
        return floats(sum(weight * np.exp(-x / mean) for mean, weight in self.terms))


class FiveParameterPareto(SeverityCurve):
    """Morrill (2011), slide 26. It holds from t up; below t the LEV is drawn straight to 0.

    A share p of the claims is below t, with mean s. The rest are Pareto with scale b and shape q.
    Below, r stands for (b + x) / (b + t).
    """

    name = "five-parameter Pareto"

    def __init__(self, b: float, q: float, p: float, s: float, t: float) -> None:
        require(b >= 0 and q > 0 and t > 0, "b is 0 or more, and q and t are above 0.")
        require(0 <= p < 1 and 0 <= s <= t, "p lies between 0 and 1, and s between 0 and t.")
        self.b = b
        self.q = q
        self.p = p
        self.t = t
        self.covers = (t, math.inf)
        self._lev_at_t = p * s + (1 - p) * t

    def _log_ratio(self, x: Array) -> Array:
        return floats(np.log((self.b + np.maximum(x, self.t)) / (self.b + self.t)))

    def lev(self, x: ArrayLike) -> Array:
        """p s + (1 - p) (t + (b + t) (r^(1 - q) - 1) / (1 - q)) from t up, in money."""
        x = _amounts(x)
        power = nonzero_divisor(1 - self.q)
        up_to_t = self._lev_at_t * np.minimum(x / self.t, 1)
        growth = np.expm1(power * self._log_ratio(x))
        tail = (1 - self.p) * (self.b + self.t) * growth / power
        return floats(up_to_t + tail)

    def survival(self, x: ArrayLike) -> Array:
        """P(X > x) = (1 - p) r^-q from t up; below t, the slope of the straight line."""
        x = _amounts(x)
        tail = (1 - self.p) * np.exp(-self.q * self._log_ratio(x))
        return np.where(x < self.t, self._lev_at_t / self.t, tail)


class Riebesell(SeverityCurve):
    """Doubling the limit adds z to the premium: Waite et al. (2008), equation 4.1."""

    absolute = False

    def __init__(self, z: float) -> None:
        require(0 < z < 1, "z lies between 0 and 1.\nWrite 20% or 0.2.")
        self.power = math.log2(1 + z)
        self.name = f"Riebesell z={z:.4g}"

    @classmethod
    def from_pareto(cls, beta: float) -> Self:
        """The same curve as limit ** (1 - beta): their equation 4.2."""
        require(0 < beta < 1, "beta lies between 0 and 1.")
        return cls(2 ** (1 - beta) - 1)

    def lev(self, x: ArrayLike) -> Array:
        """x^log2(1 + z), a multiple of the limited expected value."""
        return floats(_amounts(x) ** self.power)

    def survival(self, x: ArrayLike) -> Array:
        """The slope of `lev`, which is infinite at 0."""
        with np.errstate(divide="ignore"):
            return floats(self.power * _amounts(x) ** (self.power - 1))


class Lognormal(SeverityCurve):
    """ln(X) is normal with mean mu and deviation sigma. The formulas are derived here.

    N is the standard normal distribution, and z stands for (ln(x) - mu) / sigma.
    """

    def __init__(self, mu: float, sigma: float) -> None:
        require(0 < sigma <= 10 and abs(mu) < 70, "sigma is above 0 and up to 10; mu is a log.")
        self.mu = mu
        self.sigma = sigma
        self.name = f"lognormal mu={mu:.4g} sigma={sigma:.4g}"

    @classmethod
    def from_mean(cls, mean: float, cv: float) -> Self:
        """The curve with that mean claim, in money, and that coefficient of variation."""
        require(mean > 0 and cv > 0, "the mean and cv are above 0.")
        variance = math.log1p(cv**2)
        return cls(math.log(mean) - variance / 2, math.sqrt(variance))

    def _score(self, x: ArrayLike) -> Array:
        with np.errstate(divide="ignore"):
            return floats((np.log(_amounts(x)) - self.mu) / self.sigma)

    def lev(self, x: ArrayLike) -> Array:
        """E[X] N(z - sigma) + x N(-z), in money."""
        mean = math.exp(self.mu + self.sigma**2 / 2)
        below = mean * special().ndtr(self._score(x) - self.sigma)
        limit = np.minimum(_amounts(x), 1e300)  # Infinity times a survival of 0 would be NaN.
        return floats(below + limit * self.survival(x))

    def survival(self, x: ArrayLike) -> Array:
        """P(X > x) = N(-z)."""
        return floats(special().ndtr(-self._score(x)))


class Trended(SeverityCurve):
    """A curve whose every claim is `factor` times as large."""

    def __init__(self, curve: Curve, factor: float) -> None:
        self.curve = curve
        self.factor = factor
        self.name = f"{curve.name} x {factor:.4g}"
        self.absolute = curve.absolute
        self.is_a_list = curve.is_a_list
        self.consistent = curve.consistent
        self.reach = curve.reach * factor
        first, last = curve.covers
        self.covers = (first * factor, last * factor)

    def lev(self, x: ArrayLike) -> Array:
        """factor * LEV(x / factor), in the later money."""
        return self.factor * self.curve.lev(floats(x) / self.factor)

    def survival(self, x: ArrayLike) -> Array:
        """The untrended curve's survival at x / factor."""
        return self.curve.survival(floats(x) / self.factor)

    def inconsistency(self) -> str:
        """That of the untrended curve, so that the limits named are those of the case."""
        return self.curve.inconsistency()

    def smooth_survival(self, x: Array) -> Array:
        return self.curve.smooth_survival(x / self.factor)

    def interpolated(self) -> Curve:
        return Trended(self.curve.interpolated(), self.factor)

    def steps(self) -> tuple[Array, Array]:
        amounts, mass = self.curve.steps()
        return amounts * self.factor, mass
