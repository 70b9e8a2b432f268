"""Curves that run straight between given points: market scales, ILF tables and lists of losses."""

import math
from copy import copy
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from ratexl.amounts import short
from ratexl.arrays import Array, floats
from ratexl.boundary import ROUNDING, exceeds, just_below
from ratexl.curves.base import Curve, ExposureCurve, SeverityCurve, probabilities, require
from ratexl.errors import listed

PRINT_ROUNDING = 0.001
"""A first-loss scale this close to concave was rounded for print."""
KNOT_MARGIN = 1e-14
"""An amount this share below a knot has missed it by rounding, and is at the knot.

It is less than the margin of portfolio/exposure.py, which must still land below a knot.
"""
TABLE_NOISE = 1e-9
"""A table's figures or slopes that differ by no more than this share are equal."""


def _onto_knot(x: ArrayLike) -> Array:
    return floats(x) * (1 + KNOT_MARGIN)


class Tabulated(Curve):
    """A limited expected value through the origin and the points (`knots`, `values`)."""

    def _set(self, knots: ArrayLike, values: ArrayLike) -> None:
        self.knots, self.values = _from_origin(knots, values)
        self.slopes = np.append(np.diff(self.values) / np.diff(self.knots), 0.0)

    def lev(self, x: ArrayLike) -> Array:
        """Straight between the points and level after the last, in the units of `values`."""
        return floats(np.interp(floats(x), self.knots, self.values))

    def survival(self, x: ArrayLike) -> Array:
        """The slope of `lev`; at a knot, that of the stretch above it."""
        after = np.searchsorted(self.knots, _onto_knot(x), side="right")
        return floats(self.slopes[np.maximum(after - 1, 0)])

    def steps(self) -> tuple[Array, Array]:
        """The knots, and the fall in slope at each."""
        knots = self.knots[1:]
        before = self.slopes[:-1]
        after = np.nan_to_num(self.survival(knots))
        return knots, before - after

    def interpolated(self) -> Self:
        """The same table, with many more points on a smooth curve through its own."""
        from ratexl.curves.interpolation import finer_points

        curve = copy(self)
        if self.consistent:
            curve._set(*finer_points(self.knots, self.values))
        return curve

    def smooth_survival(self, x: Array) -> Array:
        """Each stretch's slope at its middle, joined by exponential pieces."""
        live = self.slopes[:-1] > 0
        middles = ((self.knots[:-1] + self.knots[1:]) / 2)[live]
        logs = np.log(self.slopes[:-1][live])
        end = self.knots[1:][live][-1]
        if len(logs) < 2:
            return self.survival(x)
        trend = np.diff(logs) / np.diff(middles)
        first = logs[0] - trend[0] * middles[0]
        last = logs[-1] + trend[-1] * (end - middles[-1])
        smooth = np.exp(np.interp(x, [0, *middles, end], [first, *logs, last]))
        return np.where(x < end, smooth, self.survival(x))


def _from_origin(knots: ArrayLike, values: ArrayLike) -> tuple[Array, Array]:
    """The points checked and sorted, with (0, 0) first."""
    knots = floats(knots)
    values = floats(values)
    require(knots.ndim == 1 and knots.shape == values.shape, "each point needs two figures.")
    require(np.isfinite(knots) & np.isfinite(values), "a table's points are finite numbers.")
    require((knots >= 0) & (values >= 0), "a table's points are not negative.")
    require(values[knots == 0] == 0, "the table must start from 0 at 0.")
    order = np.argsort(knots)
    above_0 = order[knots[order] > 0]
    knots = np.append(0.0, knots[above_0])
    values = np.append(0.0, values[above_0])
    require(len(knots) > 1 and values[1] > 0, "the table needs a first point above 0.")
    require(np.diff(knots) > 0, "the table gives one point twice.")
    return knots, values


def _discrete_lev(losses: ArrayLike, weights: ArrayLike | None) -> tuple[Array, Array]:
    """The knots and limited expected values of a discrete distribution."""
    losses = floats(losses)
    weights = np.ones_like(losses) if weights is None else floats(weights)
    require(losses.ndim == 1 and losses.shape == weights.shape, "each loss needs one weight.")
    require(np.isfinite(losses) & (losses >= 0) & (weights >= 0), "losses are 0 or more.")
    require(losses @ weights > 0, "the list needs a loss above 0.")
    knots, place = np.unique(losses[weights > 0], return_inverse=True)
    mass = np.bincount(place, weights[weights > 0]) / weights.sum()
    reaching = np.cumsum(mass[::-1])[::-1]
    widths = np.diff(knots, prepend=0.0)
    return knots, np.cumsum(reaching * widths)


def _concave_hull(knots: Array, values: Array) -> Array:
    """At each knot, the lowest concave line that no point is above."""
    kept: list[int] = []
    for i in range(len(knots)):
        while len(kept) > 1:
            a, b = kept[-2:]
            # The slopes from a, each times both widths.
            slope_to_b = (values[b] - values[a]) * (knots[i] - knots[a])
            slope_to_i = (values[i] - values[a]) * (knots[b] - knots[a])
            if slope_to_b > slope_to_i:
                break
            kept.pop()
        kept.append(i)
    return floats(np.interp(knots, knots[kept], values[kept]))


class _Discrete(Tabulated, ExposureCurve):
    """A tabulated exposure curve, all of whose losses fall on its knots."""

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
        # Kept above 0, so that p = 0 gives the least loss and not the origin.
        wanted = np.maximum(probabilities(p) - ROUNDING, ROUNDING / 10)
        return floats(self.knots[np.searchsorted(cdf, wanted)])


class FirstLossScale(_Discrete):
    """A tabulated exposure curve. `x` may pass 1, where a loss can exceed the insured value.

    Its survival is G'(x) / G'(0): Desmedt et al. (2012), equation 9.
    """

    name = "first-loss scale"

    def __init__(self, x: ArrayLike, exposure: ArrayLike) -> None:
        knots, values = _from_origin(x, exposure)
        require(
            math.isclose(values[-1], 1) and values.max() <= 1 + TABLE_NOISE,
            f"the scale ends at {values[-1]:g}, not at 1.\nEnd it at 100%, like `100%: 100%`.",
        )
        require(
            knots[-1] <= 10,
            f"the scale runs to {knots[-1]:g} times the insured value.\nWrite 10% or 0.1, not 10.",
        )
        hull = _concave_hull(knots, values)
        shortfall = hull - values
        worst = int(np.argmax(shortfall))
        self.rounding = float(shortfall[worst])
        require(
            self.rounding <= PRINT_ROUNDING,
            f"the scale is not concave: at {knots[worst]:.4g} it gives {values[worst]:.4g}, which "
            f"implies a negative probability.\nIts neighbours need {hull[worst]:.4g} or more.",
        )
        # Every loss is above 0, so the limited expected value starts with a slope of 1.
        self._set(knots, hull * knots[1] / hull[1])


class Empirical(_Discrete):
    """The exposure curve of destruction rates, equally likely unless `weights` says otherwise.

    G(x) is the weighted sum of min(rate, x) over that of the rates.
    """

    name = "empirical"
    is_a_list = True

    def __init__(self, rates: ArrayLike, weights: ArrayLike | None = None) -> None:
        require(floats(rates) <= 1, "a destruction rate is 100% at most.\nWrite 25% or 0.25.")
        self._set(*_discrete_lev(rates, weights))


class EmpiricalSeverity(Tabulated, SeverityCurve):
    """The limited expected value of a list of claims: Morrill (2011), slide 28."""

    name = "empirical LEV"
    is_a_list = True

    def __init__(self, amounts: ArrayLike) -> None:
        self._set(*_discrete_lev(amounts, None))
        self.reach = float(self.knots[-1])


class ILFTable(Tabulated, SeverityCurve):
    """Increased limit factors on any base, or with `absolute`, limited expected values.

    Nothing is known above the last limit, where the answer is NaN.
    """

    def __init__(self, limits: ArrayLike, factors: ArrayLike, *, absolute: bool = False) -> None:
        self._set(limits, factors)
        require(
            not absolute or self.slopes[0] <= 1 + TABLE_NOISE,
            "a limited expected value cannot exceed its limit.",
        )
        self.name = "LEV table" if absolute else "ILF table"
        self.absolute = absolute
        self.covers = (float(self.knots[1]), float(self.knots[-1]))
        self.consistent = not self.failures()

    def failures(self) -> list[tuple[float, float]]:
        """The limits between which it falls or steepens: Waite et al. (2008), section 3."""
        slopes = self.slopes[:-1]
        knots = self.knots.tolist()
        falls = [(knots[i], knots[i + 1]) for i in np.flatnonzero(slopes < 0)]
        steeper = np.diff(slopes) > TABLE_NOISE * np.abs(slopes[:-1])
        steepens = [(knots[i], knots[i + 2]) for i in np.flatnonzero(steeper)]
        return sorted(falls + steepens)

    def differences(self) -> tuple[Array, Array]:
        """At each limit, the slope up to the next, and the change from that slope to the next.

        Both are per unit of money, and NaN where the table ends: Waite et al. (2008), section 3.
        """
        first = np.append(self.slopes[1:-1], np.nan)
        second = np.append(np.diff(first), np.nan)
        return first, second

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
        """The table's factor or amount, straight between its limits; NaN above the last."""
        _, last = self.covers
        return np.where(exceeds(floats(x), last), np.nan, super().lev(x))

    def survival(self, x: ArrayLike) -> Array:
        """The slope of `lev`; NaN from the last limit up."""
        _, last = self.covers
        unknown = _onto_knot(x) >= last
        return np.where(unknown, np.nan, super().survival(x))


class ExcessLossFactors(ILFTable):
    """The share of the loss above each limit. What lies above the last decays exponentially."""

    def __init__(self, limits: ArrayLike, factors: ArrayLike) -> None:
        factors = floats(factors)
        require((factors >= 0) & (factors <= 1), "an excess loss factor lies between 0 and 1.")
        super().__init__(limits, 1 - factors)
        self.name = "excess loss factors"
        self._last_factor = 1 - float(self.values[-1])
        require(self.slopes[-2] > 0 or not self._last_factor, "the last two factors must fall.")
        if self._last_factor:
            self._decay = self.slopes[-2] / self._last_factor  # The tail starts at the last slope.
        else:
            self._decay = 1.0
            self.covers = (float(self.knots[1]), math.inf)

    def _tail(self, x: ArrayLike) -> Array:
        """The share of the loss above both x and the last limit."""
        beyond = np.maximum(floats(x) - self.knots[-1], 0)
        return floats(self._last_factor * np.exp(-self._decay * beyond))

    def lev(self, x: ArrayLike) -> Array:
        """1 less the excess loss factor: the share of the loss below x."""
        return Tabulated.lev(self, x) + (self._last_factor - self._tail(x))

    def survival(self, x: ArrayLike) -> Array:
        """The slope of `lev`, per unit of money."""
        beyond = _onto_knot(x) >= self.knots[-1]
        return np.where(beyond, self._decay * self._tail(x), Tabulated.survival(self, x))

    def smooth_survival(self, x: Array) -> Array:
        """The table's smoothed slope, and above the last limit the tail's decay from there."""
        last = just_below(self.knots[-1])
        within = super().smooth_survival(np.minimum(x, last))
        if self._last_factor:
            return floats(within * (self._tail(x) / self._last_factor))
        return floats(within * (x < self.knots[-1]))

    def interpolated(self) -> Self:
        """The tail starts from the finer table's last slope."""
        curve = super().interpolated()
        if self._last_factor:
            curve._decay = curve.slopes[-2] / self._last_factor
        return curve
