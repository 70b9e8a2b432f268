"""What every curve can answer."""

import math
from abc import ABC, abstractmethod
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ratexl.arrays import Array, Values, floats


class Curve(ABC):
    """The size of a claim, as its limited expected value and the slope of that."""

    name: str
    reach: float = math.inf
    """The largest claim."""
    covers: tuple[float, float] = (0.0, math.inf)
    """The range that the curve's source describes."""
    consistent: bool = True
    """False if the curve implies negative probabilities."""

    @abstractmethod
    def lev(self, x: ArrayLike) -> Array:
        """E[min(X, x)], or a fixed multiple of it."""

    @abstractmethod
    def survival(self, x: ArrayLike) -> Array:
        """P(X > x), or the same multiple of it."""

    def take(self, rows: Array | slice) -> Self:
        """The curve of those rows, where each row has its own parameters."""
        return self

    def smooth_survival(self, x: Array) -> Array:
        """`survival` without the steps that tabulation leaves in it."""
        return self.survival(x)

    def steps(self) -> tuple[Array, Array]:
        """Where those steps are, and the probability in each."""
        return np.empty(0), np.empty(0)

    def __repr__(self) -> str:
        return f"<{self.name}>"


class ExposureCurve(Curve):
    """The distribution of a loss as a share of the insured value."""

    reach = 1.0
    mean: Values
    total_loss_probability: Values

    @abstractmethod
    def exposure(self, x: ArrayLike) -> Array:
        """G(x): the share of the expected loss that lies below x."""

    @abstractmethod
    def density(self, x: ArrayLike) -> Array:
        """The density of partial losses; the mass of total losses is not in it."""

    @abstractmethod
    def quantile(self, p: ArrayLike) -> Array:
        """The least x with P(X <= x) >= p."""

    def log_density(self, x: Array) -> Array:
        return floats(np.log(self.density(x)))

    def lev(self, x: ArrayLike) -> Array:
        return floats(self.mean * self.exposure(x))

    def cdf(self, x: ArrayLike) -> Array:
        return 1 - self.survival(x)

    def sample(self, size: int, seed: "int | np.random.Generator | None" = None) -> Array:
        return self.quantile(np.random.default_rng(seed).random(size))


class SeverityCurve(Curve):
    """The distribution of a claim in money."""

    absolute: bool = True
    """False if `lev` and `survival` are known only up to a factor."""

    def ilf(self, x: ArrayLike, base: float) -> Array:
        return floats(self.lev(x) / self.lev(base))


def require(condition: Values, message: str) -> None:
    if not np.all(condition):
        raise ValueError(message)


def clip_to_share(x: ArrayLike) -> Array:
    return floats(floats(x).clip(0.0, 1.0))


def probabilities(p: ArrayLike) -> Array:
    p = floats(p)
    require((p >= 0) & (p <= 1), "a probability lies between 0 and 1.")
    return p


def nonzero_divisor(value: Values) -> Values:
    """`value`, moved off an exact zero by so little that expm1(value) / value is its limit."""
    return np.where(value == 0, 1e-100, value)[()]
