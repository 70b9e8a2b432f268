"""Curves that run straight between given points: market scales, ILF tables and lists of losses."""

import math

import numpy as np
from numpy.typing import ArrayLike

from ratexl.amounts import short
from ratexl.arrays import Array, floats
from ratexl.boundary import ROUNDING, exceeds, just_below
from ratexl.curves.base import Curve, ExposureCurve, SeverityCurve, probabilities, require
from ratexl.errors import listed

PRINT_ROUNDING = 0.001
"""A first-loss scale this close to concave was rounded for print."""


class Tabulated(Curve):
    """A limited expected value through the origin and the points (`knots`, `values`)."""

    def _set(self, knots: ArrayLike, values: ArrayLike) -> None:
        self.knots, self.values = _from_origin(knots, values)
        self.slopes = np.append(np.diff(self.values) / np.diff(self.knots), 0.0)

    def lev(self, x: ArrayLike) -> Array:
        return floats(np.interp(floats(x), self.knots, self.values))

    def survival(self, x: ArrayLike) -> Array:
        # An amount that misses a knot only by rounding is at the knot.
        after = np.searchsorted(self.knots, floats(x) * (1 + 1e-14), side="right")
        return floats(self.slopes[np.maximum(after - 1, 0)])

    def steps(self) -> tuple[Array, Array]:
        return self.knots[1:], self.slopes[:-1] - np.nan_to_num(self.survival(self.knots[1:]))

    def smooth_survival(self, x: Array) -> Array:
        """Each stretch's slope at its middle, joined by exponential pieces."""
        live = self.slopes[:-1] > 0
        middles = ((self.knots[:-1] + self.knots[1:]) / 2)[live]
        logs, end = np.log(self.slopes[:-1][live]), self.knots[1:][live][-1]
        if len(logs) < 2:
            return self.survival(x)
        trend = np.diff(logs) / np.diff(middles)
        first, last = logs[0] - trend[0] * middles[0], logs[-1] + trend[-1] * (end - middles[-1])
        smooth = np.exp(np.interp(x, [0, *middles, end], [first, *logs, last]))
        return np.where(x < end, smooth, self.survival(x))


def _from_origin(knots: ArrayLike, values: ArrayLike) -> tuple[Array, Array]:
    knots, values = floats(knots), floats(values)
    require(knots.ndim == 1 and knots.shape == values.shape, "each point needs two figures.")
    require(np.isfinite(knots) & np.isfinite(values), "a table's points are finite numbers.")
    require((knots >= 0) & (values >= 0), "a table's points are not negative.")
    require(values[knots == 0] == 0, "the table must start from 0 at 0.")
    order = np.argsort(knots)
    knots, values = (np.append(0.0, each[order][knots[order] > 0]) for each in (knots, values))
    require(len(knots) > 1 and values[1] > 0, "the table needs a first point above 0.")
    require(np.diff(knots) > 0, "the table gives one point twice.")
    return knots, values


def _discrete(losses: ArrayLike, weights: ArrayLike | None) -> tuple[Array, Array]:
    """The knots and limited expected values of a discrete distribution."""
    losses = floats(losses)
    weights = np.ones_like(losses) if weights is None else floats(weights)
    require(losses.ndim == 1 and losses.shape == weights.shape, "each loss needs one weight.")
    require(np.isfinite(losses) & (losses >= 0) & (weights >= 0), "losses are 0 or more.")
    require(losses @ weights > 0, "the list needs a loss above 0.")
    knots, place = np.unique(losses[weights > 0], return_inverse=True)
    mass = np.bincount(place, weights[weights > 0]) / weights.sum()
    return knots, np.cumsum(np.cumsum(mass[::-1])[::-1] * np.diff(knots, prepend=0.0))


def _concave_hull(knots: Array, values: Array) -> Array:
    kept: list[int] = []
    for i in range(len(knots)):
        while len(kept) > 1:
            a, b = kept[-2:]
            rise = (values[b] - values[a]) * (knots[i] - knots[a])
            if rise > (values[i] - values[a]) * (knots[b] - knots[a]):
                break
            kept.pop()
        kept.append(i)
    return floats(np.interp(knots, knots[kept], values[kept]))


class _Discrete(Tabulated, ExposureCurve):
    def _set(self, knots: ArrayLike, values: ArrayLike) -> None:
        super()._set(knots, values)
        self.mean = float(self.values[-1])
        self.reach = max(1.0, float(self.knots[np.argmax(self.values)]))
        self.total_loss_probability = float(self.survival(just_below(1.0)))

    def exposure(self, x: ArrayLike) -> Array:
        return floats(self.lev(x) / self.mean)

    def density(self, x: ArrayLike) -> Array:
        """Zero: every loss falls on one of the knots."""
        return np.zeros_like(floats(x))

    def quantile(self, p: ArrayLike) -> Array:
        cdf = np.maximum.accumulate(1 - self.slopes)
        return floats(
            self.knots[np.searchsorted(cdf, np.maximum(probabilities(p) - ROUNDING, ROUNDING / 10))]
        )


class FirstLossScale(_Discrete):
    """A tabulated exposure curve. `x` may pass 1, where a loss can exceed the insured value."""

    name = "first-loss scale"

    def __init__(self, x: ArrayLike, exposure: ArrayLike) -> None:
        knots, values = _from_origin(x, exposure)
        require(
            math.isclose(values[-1], 1) and values.max() <= 1 + 1e-9,
            f"the scale ends at {values[-1]:g}, not at 1.\nEnd it at 100%, like `100%: 100%`.",
        )
        require(
            knots[-1] <= 10,
            f"the scale runs to {knots[-1]:g} times the insured value.\nWrite 10% or 0.1, not 10.",
        )
        hull = _concave_hull(knots, values)
        worst = int(np.argmax(hull - values))
        self.rounding = float((hull - values)[worst])
        require(
            self.rounding <= PRINT_ROUNDING,
            f"the scale is not concave: at {knots[worst]:.4g} it gives {values[worst]:.4g}, which "
            f"implies a negative probability.\nIts neighbours need {hull[worst]:.4g} or more.",
        )
        self._set(knots, hull * knots[1] / hull[1])


class Empirical(_Discrete):
    """The exposure curve of destruction rates, equally likely unless `weights` says otherwise."""

    name = "empirical"

    def __init__(self, rates: ArrayLike, weights: ArrayLike | None = None) -> None:
        require(floats(rates) <= 1, "a destruction rate is 100% at most.\nWrite 25% or 0.25.")
        self._set(*_discrete(rates, weights))


class EmpiricalSeverity(Tabulated, SeverityCurve):
    """The limited expected value of a list of claims: Morrill (2011), slide 28."""

    name = "empirical LEV"

    def __init__(self, amounts: ArrayLike) -> None:
        self._set(*_discrete(amounts, None))
        self.reach = float(self.knots[-1])


class ILFTable(Tabulated, SeverityCurve):
    """Increased limit factors on any base, or with `absolute`, limited expected values.

    Nothing is known above the last limit, where the answer is NaN.
    """

    def __init__(self, limits: ArrayLike, factors: ArrayLike, *, absolute: bool = False) -> None:
        self._set(limits, factors)
        require(
            not absolute or self.slopes[0] <= 1 + 1e-9,
            "a limited expected value cannot exceed its limit.",
        )
        self.name = "LEV table" if absolute else "ILF table"
        self.absolute = absolute
        self.covers = (float(self.knots[1]), float(self.knots[-1]))
        self.consistent = not self.failures()

    def failures(self) -> list[tuple[float, float]]:
        """The limits between which it falls or steepens: Waite et al. (2008), section 3."""
        slopes, knots = self.slopes[:-1], self.knots.tolist()
        falls = [(knots[i], knots[i + 1]) for i in np.flatnonzero(slopes < 0)]
        rises = np.flatnonzero(np.diff(slopes) > 1e-9 * np.abs(slopes[:-1]))
        return sorted(falls + [(knots[i], knots[i + 2]) for i in rises])

    def inconsistency(self) -> str:
        if self.consistent:
            return ""
        places = listed(f"{short(low)} and {short(high)}" for low, high in self.failures())
        return f"The {self.name} is not consistent between {places}."

    def factor_table(self) -> "ILFTable":
        return self

    def usual_points(self) -> Array:
        """The table's own limits."""
        return self.knots[1:]

    def lev(self, x: ArrayLike) -> Array:
        return np.where(exceeds(floats(x), self.covers[1]), np.nan, super().lev(x))

    def survival(self, x: ArrayLike) -> Array:
        unknown = floats(x) * (1 + 1e-14) >= self.covers[1]
        return np.where(unknown, np.nan, super().survival(x))


class ExcessLossFactors(ILFTable):
    """The share of the loss above each limit. What lies above the last decays exponentially."""

    def __init__(self, limits: ArrayLike, factors: ArrayLike) -> None:
        factors = floats(factors)
        require((factors >= 0) & (factors <= 1), "an excess loss factor lies between 0 and 1.")
        super().__init__(limits, 1 - factors)
        self.name = "excess loss factors"
        self._rest = 1 - float(self.values[-1])
        require(self.slopes[-2] > 0 or not self._rest, "the last two factors must fall.")
        self._decay = self.slopes[-2] / self._rest if self._rest else 1.0
        if not self._rest:
            self.covers = (self.covers[0], math.inf)

    def _left(self, x: ArrayLike) -> Array:
        return floats(self._rest * np.exp(-self._decay * np.maximum(floats(x) - self.knots[-1], 0)))

    def lev(self, x: ArrayLike) -> Array:
        return Tabulated.lev(self, x) + (self._rest - self._left(x))

    def survival(self, x: ArrayLike) -> Array:
        beyond = floats(x) * (1 + 1e-14) >= self.knots[-1]
        return np.where(beyond, self._decay * self._left(x), Tabulated.survival(self, x))

    def smooth_survival(self, x: Array) -> Array:
        last = just_below(self.knots[-1])
        tail = self._left(x) / self._rest if self._rest else x < self.knots[-1]
        return floats(super().smooth_survival(np.minimum(x, last)) * tail)
