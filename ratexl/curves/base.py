"""What every curve can answer."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from ratexl.arrays import Array, Values, floats

if TYPE_CHECKING:
    from ratexl.curves.choice import Dated
    from ratexl.curves.tabulated import ILFTable

TrendFactor: TypeAlias = Callable[["Dated"], float]
"""Gives the factor that takes a dated curve's amounts to the pricing year."""
NamedCurve: TypeAlias = tuple[str, "Curve"]
WeightedCurve: TypeAlias = tuple[float, "Curve"]

NEGLIGIBLE = 1e-6
"""A severity curve is shown up to the amount that fewer than this share of claims exceed."""
USUAL_SHARES = (0.0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
USUAL_LIMITS = (1e5, 2.5e5, 5e5, 1e6, 2e6, 5e6, 1e7)


class Choice(ABC):
    """What a case may give as `curve`: a plain curve, or one of the kinds in choice.py."""

    name: str
    year: int | None = None
    """The year whose money it is in, if the case dates it."""
    is_blend: bool = False
    rounding: float = 0.0
    """The most that one of its own points was moved, to make it concave."""

    @property
    @abstractmethod
    def needs_size(self) -> bool:
        """Whether it describes shares of an insured value rather than amounts."""

    @property
    def has_c(self) -> bool:
        """Whether all of it is in the Swiss Re family, so that its c can be moved."""
        return False

    @property
    def has_losses(self) -> bool:
        """False if its parameters are so extreme that its mean is 0, or is no number."""
        return True

    @abstractmethod
    def resolve(
        self, size: Array | None, trend: TrendFactor, c_shift: float = 0.0
    ) -> list[WeightedCurve]:
        """The curves for rows of those insured values, with every c moved by `c_shift`.

        Their weights add up to 1.
        """

    @abstractmethod
    def named_curves(self) -> list[NamedCurve]:
        """The plain curves that it is made of, untrended, with a name for each."""

    def walk(self) -> Iterator["Choice"]:
        """Itself, and then everything in it."""
        yield self

    def years_to_index(self) -> set[int]:
        """The years of its dated parts that follow the claims index."""
        return set()

    def listed_curves(self) -> list[tuple[str, "ExposureCurve"]]:
        """Its rows in the table of curve properties; none for a blend or a curve in money."""
        return []

    def table_curves(self) -> list[NamedCurve]:
        """The `named_curves` of each table of c by size in it."""
        return []

    def factor_table(self) -> "ILFTable | None":
        """Itself if it is a table of factors by limit, which Waite's tests apply to."""
        return None

    def __repr__(self) -> str:
        return f"<{self.name}>"


class Curve(Choice):
    """The size of a claim, as its limited expected value and the slope of that.

    Sizes are amounts if the curve is `in_money`, and otherwise shares of the insured value.
    """

    in_money: bool
    is_a_list: bool = False
    """Whether it is a list of losses, whose steps are real rather than left by tabulation."""
    absolute: bool = True
    """False if `lev` and `survival` are known only up to a factor."""
    reach: float = math.inf
    """The largest claim."""
    covers: tuple[float, float] = (0.0, math.inf)
    """The range that the curve's source describes."""
    consistent: bool = True
    """False if the curve implies negative probabilities."""
    mean: Values
    """E[X], the mean destruction rate. Only a curve that is not `in_money` has it."""
    c: Values = None
    """The Swiss Re parameter, if the curve was made from one."""

    @abstractmethod
    def lev(self, x: ArrayLike) -> Array:
        """E[min(X, x)] in the units of x, or a fixed multiple of it."""

    @abstractmethod
    def survival(self, x: ArrayLike) -> Array:
        """P(X > x), or the same multiple of it."""

    @abstractmethod
    def usual_points(self) -> Array:
        """The rising sizes at which to show the curve when none are asked for."""

    @property
    def needs_size(self) -> bool:
        return not self.in_money

    @property
    def has_c(self) -> bool:
        return self.c is not None

    @property
    def varies_by_row(self) -> bool:
        """Whether it has parameters for each row of a profile."""
        return False

    def resolve(
        self, size: Array | None, trend: TrendFactor, c_shift: float = 0.0
    ) -> list[WeightedCurve]:
        return [(1.0, self)]

    def named_curves(self) -> list[NamedCurve]:
        return [(self.name, self)]

    def damage(self) -> tuple[Values, Values]:
        """The mean share of the value lost and the chance of a total loss; None if in money."""
        return None, None

    def inconsistency(self) -> str:
        """A sentence that says where the curve is not `consistent`; empty if it is."""
        return ""

    def take(self, rows: Array | slice) -> Self:
        """The curve of those rows, where each row has its own parameters."""
        return self

    def smooth_survival(self, x: Array) -> Array:
        """`survival` without the steps that tabulation leaves in it."""
        return self.survival(x)

    def interpolated(self) -> "Curve":
        """The curve with its claims spread between the points of a table, whose `lev` it keeps."""
        return self

    def steps(self) -> tuple[Array, Array]:
        """The sizes at which `survival` has such a step, and the probability in each."""
        return np.empty(0), np.empty(0)

    def ilf(self, x: ArrayLike, base: float) -> Array:
        """The increased limit factor LEV(x) / LEV(base), a ratio."""
        return floats(self.lev(x) / self.lev(base))


class ExposureCurve(Curve):
    """The distribution of X, a loss as a share of the insured value."""

    in_money = False
    reach = 1.0
    total_loss_probability: Values
    b: Values = None
    g: Values = None
    """The parameters of these names, where the curve has them."""

    @abstractmethod
    def exposure(self, x: ArrayLike) -> Array:
        """G(x) = E[min(X, x)] / E[X]: the share of the expected loss that lies below x."""

    @abstractmethod
    def density(self, x: ArrayLike) -> Array:
        """The density of partial losses; the mass of total losses is not in it."""

    @abstractmethod
    def quantile(self, p: ArrayLike) -> Array:
        """The least share x with P(X <= x) >= p."""

    def log_density(self, x: Array) -> Array:
        """The natural logarithm of `density`, for shares from 0 to 1."""
        return floats(np.log(self.density(x)))

    def lev(self, x: ArrayLike) -> Array:
        """E[min(X, x)] = E[X] G(x), as a share of the insured value."""
        return floats(self.mean * self.exposure(x))

    def cdf(self, x: ArrayLike) -> Array:
        """P(X <= x)."""
        return 1 - self.survival(x)

    def sample(self, size: int, seed: "int | np.random.Generator | None" = None) -> Array:
        """That many random destruction rates: the quantiles of uniform draws."""
        uniform = np.random.default_rng(seed).random(size)
        return self.quantile(uniform)

    @property
    def has_losses(self) -> bool:
        return bool(0 < self.mean < math.inf)

    @property
    def varies_by_row(self) -> bool:
        return np.ndim(self.mean) > 0

    def damage(self) -> tuple[Values, Values]:
        return self.mean, self.total_loss_probability

    def listed_curves(self) -> list[tuple[str, "ExposureCurve"]]:
        return [(self.name, self)]

    def usual_points(self) -> Array:
        """Round shares up to 1, and the largest loss if that is beyond it."""
        if self.reach > 1:
            return floats([*USUAL_SHARES, self.reach])
        return floats(USUAL_SHARES)


class SeverityCurve(Curve):
    """The distribution of a claim in money."""

    in_money = True

    def usual_points(self) -> Array:
        """Common limits; for bounded or small claims, eight round amounts up to their end."""
        claims_are_small = self.survival(USUAL_LIMITS[0]) < NEGLIGIBLE
        if self.reach == np.inf and not claims_are_small:
            return floats(USUAL_LIMITS)
        round_amounts = np.outer(10.0 ** np.arange(-9, 20), [1, 2, 5]).ravel()
        last = np.argmax(self.survival(round_amounts) < NEGLIGIBLE)
        return round_amounts[: last + 1][-8:]


def require(condition: Values, message: str) -> None:
    """Raise ValueError unless the condition holds, in every row if it is an array."""
    if not np.asarray(condition).all():
        raise ValueError(message)


def clip_to_share(x: ArrayLike) -> Array:
    """x, held between 0 and 1."""
    return floats(floats(x).clip(0.0, 1.0))


def probabilities(p: ArrayLike) -> Array:
    """p as an array. Raises ValueError unless it lies between 0 and 1."""
    p = floats(p)
    require((p >= 0) & (p <= 1), "a probability lies between 0 and 1.")
    return p


def nonzero_divisor(value: Values) -> Values:
    """`value`, with 1e-100 for an exact 0, so that expm1(k * value) / value gives its limit k."""
    if isinstance(value, float):
        return np.float64(value or 1e-100)
    if isinstance(value, np.ndarray) and value.ndim and value.all():
        return value
    return np.where(value == 0, 1e-100, value)[()]
