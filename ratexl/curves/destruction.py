"""The other destruction-rate models of Dutang et al. (2016), derived from their distributions."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ratexl.arrays import Array, Values, floats
from ratexl.curves.base import ExposureCurve, clip_to_share, nonzero_divisor, probabilities, require


def special() -> Any:
    """scipy.special, which is slow to import and so loads only for the curves that need it."""
    import scipy.special

    return scipy.special


def _label(family: str, **parameters: Values) -> str:
    """Like "beta a=2 b=3". A parameter that is an array is left out."""
    shown = [f"{key}={value:.4g}" for key, value in parameters.items() if not np.ndim(value)]
    return " ".join([family, *shown])


class _Continuous(ExposureCurve):
    """A curve without total losses."""

    total_loss_probability = 0.0

    def density(self, x: ArrayLike) -> Array:
        x = floats(x)
        with np.errstate(divide="ignore"):
            density = np.exp(self.log_density(clip_to_share(x)))
        return np.where((x >= 0) & (x < 1), density, 0.0)


class Uniform(_Continuous):
    """Every share from 0 to 1 is equally likely: Dutang et al. (2016), section 2.1.1."""

    name = "uniform"
    mean = 0.5

    def exposure(self, x: ArrayLike) -> Array:
        """G(x) = x (2 - x)."""
        x = clip_to_share(x)
        return floats(x * (2 - x))

    def survival(self, x: ArrayLike) -> Array:
        """P(X > x) = 1 - x."""
        return 1 - clip_to_share(x)

    def log_density(self, x: Array) -> Array:
        """0, since the density is 1."""
        return np.zeros_like(x)

    def quantile(self, p: ArrayLike) -> Array:
        """p itself."""
        return probabilities(p)


class GeneralisedBeta(_Continuous):
    """X to the `power` is beta with shapes a and b. The formulas are derived here.

    B is the beta function, and I the regularised incomplete one.
    """

    def __init__(self, a: Values, b: Values, power: Values) -> None:
        require((a > 0) & (b > 0) & (power > 0), "a beta curve's parameters are above 0.")
        self.a = a
        self.b = b
        self.power = power
        self.name = _label("generalised beta", a=a, b=b, power=power)
        self._log_beta = special().betaln(a, b)
        self.mean = self.moment(1)

    def moment(self, order: int) -> Values:
        """E[X^order] = B(a + order / power, b) / B(a, b)."""
        log_shifted_beta = special().betaln(self.a + order / self.power, self.b)
        return np.exp(log_shifted_beta - self._log_beta)

    def exposure(self, x: ArrayLike) -> Array:
        """G(x) = I(x^power; a + 1 / power, b) + x P(X > x) / E[X]."""
        x = clip_to_share(x)
        below = special().betainc(self.a + 1 / self.power, self.b, x**self.power)
        return floats(below + x * self.survival(x) / self.mean)

    def survival(self, x: ArrayLike) -> Array:
        """P(X > x) = 1 - I(x^power; a, b)."""
        # By symmetry where the tail is thin, since 1 - cdf would lose its digits there.
        y = clip_to_share(x) ** self.power
        thin = y > self.a / (self.a + self.b)
        first = np.where(thin, self.b, self.a)
        second = np.where(thin, self.a, self.b)
        part = special().betainc(first, second, np.where(thin, 1 - y, y))
        return floats(np.where(thin, part, 1 - part))

    def log_density(self, x: Array) -> Array:
        """The logarithm of power x^(a power - 1) (1 - x^power)^(b - 1) / B(a, b)."""
        rising = special().xlogy(self.a * self.power - 1, x)
        falling = special().xlogy(self.b - 1, -np.expm1(self.power * np.log(x)))
        return floats(np.log(self.power) + rising + falling - self._log_beta)

    def quantile(self, p: ArrayLike) -> Array:
        """The beta's quantile, to the power 1 / `power`."""
        beta_quantile = special().betaincinv(self.a, self.b, probabilities(p))
        return floats(beta_quantile ** (1 / self.power))


class Beta(GeneralisedBeta):
    """X is beta with shapes a and b: Dutang et al. (2016), section 2.1.2."""

    def __init__(self, a: Values, b: Values) -> None:
        super().__init__(a, b, 1.0)
        self.name = _label("beta", a=a, b=b)


class ShiftedTruncatedPareto(_Continuous):
    """1 + X is Pareto with shape a, truncated at 2. The formulas are derived here.

    m = 1 - 2^-a is the Pareto's mass below 2.
    """

    def __init__(self, a: Values) -> None:
        require(a > 0, "the Pareto shape a is above 0.")
        self.a = a
        self.name = _label("shifted truncated Pareto", a=a)
        self._mass = -np.expm1(-a * np.log(2))
        self.mean = self.lev(1.0)[()]

    def lev(self, x: ArrayLike) -> Array:
        """(((1 + x)^(1 - a) - 1) / (1 - a) - x 2^-a) / m, as a share of the insured value."""
        x = clip_to_share(x)
        power = nonzero_divisor(1 - self.a)
        untruncated = np.expm1(power * np.log1p(x)) / power
        return floats((untruncated - x * 2.0**-self.a) / self._mass)

    def exposure(self, x: ArrayLike) -> Array:
        return floats(self.lev(x) / self.mean)

    def survival(self, x: ArrayLike) -> Array:
        """P(X > x) = ((1 + x)^-a - 2^-a) / m."""
        shifted = 1 + clip_to_share(x)
        short_of_2 = -np.expm1(self.a * np.log(shifted / 2))
        return floats(shifted**-self.a * short_of_2 / self._mass)

    def log_density(self, x: Array) -> Array:
        """The logarithm of a (1 + x)^-(a + 1) / m."""
        return floats(np.log(self.a / self._mass) - (self.a + 1) * np.log1p(x))

    def quantile(self, p: ArrayLike) -> Array:
        """(1 - p m)^(-1 / a) - 1."""
        with np.errstate(divide="ignore"):
            log_shifted = -np.log1p(-probabilities(p) * self._mass) / self.a
        return clip_to_share(np.expm1(log_shifted))


class OneInflated(ExposureCurve):
    """A total loss with probability `total_loss`, and otherwise a loss Y from `partial`.

    Dutang et al. (2016), section 2.2.1. Below, q stands for `total_loss`.
    """

    def __init__(self, partial: ExposureCurve, total_loss: Values) -> None:
        require((total_loss >= 0) & (total_loss <= 1), "total_loss lies between 0 and 1.")
        require(partial.reach <= 1, "the partial losses may not pass the insured value.")
        self.partial = partial
        self.p = total_loss
        self.name = _label(f"one-inflated {partial.name}", total_loss=total_loss)
        self.mean = self.p + (1 - self.p) * partial.mean
        self.total_loss_probability = self.p + (1 - self.p) * partial.total_loss_probability

    def exposure(self, x: ArrayLike) -> Array:
        """G(x) = (q x + (1 - q) E[min(Y, x)]) / E[X]."""
        lev = self.p * clip_to_share(x) + (1 - self.p) * self.partial.lev(x)
        return floats(lev / self.mean)

    def survival(self, x: ArrayLike) -> Array:
        """P(X > x) = q + (1 - q) P(Y > x) below 1, and then 0."""
        return floats(self.p * (floats(x) < 1) + (1 - self.p) * self.partial.survival(x))

    def density(self, x: ArrayLike) -> Array:
        """1 - q times the density of Y."""
        return floats((1 - self.p) * self.partial.density(x))

    def log_density(self, x: Array) -> Array:
        return floats(np.log1p(-self.p) + self.partial.log_density(x))

    def quantile(self, p: ArrayLike) -> Array:
        """Y's quantile at p / (1 - q) for p below 1 - q, and then 1."""
        p = probabilities(p)
        among_partial = p / np.maximum(1 - self.p, 1e-300)
        partial = self.partial.quantile(clip_to_share(among_partial))
        return np.where(p < 1 - self.p, partial, 1.0)
