"""The loss model of rows that share a curve: one formula for property and casualty.

With V the limited expected value, attachment A, limit L and share s, the part of a row's loss
above the amount z is [V(A + L) - V(min(A + L, A + z / s))] / [V(A + L) - V(A)].
"""

from collections.abc import Callable
from copy import copy
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ratexl.arrays import Array, Values, distinct, floats, pick
from ratexl.curves.base import Curve, ExposureCurve
from ratexl.curves.tabulated import Tabulated
from ratexl.portfolio.model import LossModel

CELLS = 32_768
"""Rows times amounts worked at once, so that the arrays stay in the processor's cache."""
JUST_BELOW = 1 - 1e-13


class Rows(NamedTuple):
    """Rows in their curve's units, where a claim of z is at `start + z / scale`."""

    curve: Curve
    start: Values
    end: Values
    scale: Values
    top: Array
    """The largest claim."""
    spread: Values
    """Half the range of `top` within a sub-band, or None if the row has one size."""
    claims: Array
    """Claims a year from the ground up, on the scale of the curve's `survival`."""

    def take(self, rows: Array | slice) -> "Rows":
        return Rows(self.curve.take(rows), *(pick(column, rows) for column in self[1:]))

    def position(self, amount: Array) -> Array:
        return floats(np.minimum(self.start + amount / self.scale, self.end * JUST_BELOW))

    def at_top(self) -> Array:
        """Claims a year that reach `top`."""
        return floats(self.claims * self.curve.survival(self.end * JUST_BELOW))

    def excess(self, amount: Array) -> Array:
        """Each row's expected loss above `amount`."""
        reached = self.curve.lev(np.minimum(self.start + amount / self.scale, self.end))
        loss = (self.curve.lev(self.end) - reached) * (self.claims * self.scale)
        if self.spread is not None:
            inside = np.maximum(self.spread - np.abs(amount - self.top), 0)
            loss += inside**2 * (self.at_top() / np.maximum(4 * self.spread, 1e-300))
        return floats(loss)

    def frequency(self, amount: Array, smooth: bool) -> Array:
        survival = self.curve.smooth_survival if smooth else self.curve.survival
        claims = self.claims * survival(self.position(amount))
        below = amount < self.top * JUST_BELOW
        if self.spread is None:
            return np.where(below, claims, 0.0)
        # Sizes are even across a sub-band, so its total losses fade out rather than stop.
        ramp = np.clip((self.top - amount) / np.maximum(2 * self.spread, 1e-100) + 0.5, 0, 1)
        fading = (self.spread > 0) * self.claims * survival(floats(self.end * JUST_BELOW))
        return floats(np.where(below, claims, 0.0) + fading * (ramp - below))


def largest_claim(
    curve: Curve, size: Values, attachment: Values, limit: Values, share: Values
) -> Values:
    reach = curve.reach * size if isinstance(curve, ExposureCurve) else curve.reach
    return share * np.minimum(limit, np.maximum(reach - attachment, 0.0))


def make_rows(
    curve: Curve,
    count: int,
    size: Values,
    attachment: Values = 0.0,
    limit: Values = np.inf,
    share: Values = 1.0,
    spread: Values = None,
) -> tuple[Rows, Values]:
    """Rows with one ground-up claim a year each, and the expected loss of that."""
    unit = size if isinstance(curve, ExposureCurve) else 1.0
    plain = np.ndim(attachment) == np.ndim(limit) == 0 and attachment == 0 and limit == np.inf
    start = 0.0 if plain else attachment / unit
    end = curve.reach if plain else np.minimum((attachment + limit) / unit, curve.reach)
    scale = unit * share
    top = scale * end if plain else largest_claim(curve, size, attachment, limit, share)
    if plain and isinstance(curve, ExposureCurve):
        loss = scale * curve.mean
    else:
        loss = scale * np.maximum(curve.lev(end) - curve.lev(start), 0.0)
    top, claims = np.broadcast_to(top, count), np.broadcast_to(1.0, count)
    return Rows(curve, start, end, scale, top, spread, claims), loss


class ExposureModel(LossModel):
    def __init__(self, rows: Rows) -> None:
        self.rows, self.smooth, self.cost = rows, False, len(rows.top)
        self._reach = rows.top if rows.spread is None else rows.top + rows.spread
        self.largest = float(self._reach.max(initial=0.0))

    def _sum(self, amounts: Array, each: Callable[[Rows, Array], Array]) -> Array:
        """Sum over the rows at rising `amounts`, dropping rows as the amounts pass them."""
        sums, rows, reach, done = np.zeros(len(amounts)), self.rows, self._reach, 0
        wanted = int(np.searchsorted(amounts, self.largest))
        while done < wanted:
            live = reach > amounts[done]
            if np.count_nonzero(live) < 0.8 * len(reach):
                kept = np.flatnonzero(live)
                rows, reach = rows.take(kept), reach[kept]
            batch = slice(done, min(done + max(1, CELLS // len(reach)), wanted))
            for first in range(0, len(reach), CELLS):
                part = rows if len(reach) <= CELLS else rows.take(slice(first, first + CELLS))
                sums[batch] += each(part, amounts[batch, None]).sum(axis=1)
            done = batch.stop
        return sums

    def frequency(self, amount: ArrayLike) -> Array:
        amounts = distinct(floats(amount))
        sums = self._sum(amounts, lambda rows, at: rows.frequency(at, self.smooth))
        return floats(np.maximum(sums, 0.0)[np.searchsorted(amounts, floats(amount))])

    def layer_cost(self, priority: ArrayLike, top: ArrayLike) -> Array:
        amounts = distinct(np.append(floats(priority), top))
        excess = self._sum(amounts, Rows.excess)
        low, high = (excess[np.searchsorted(amounts, floats(each))] for each in (priority, top))
        return floats(np.maximum(low - high, 0.0))

    def jumps(self) -> tuple[Array, Array]:
        rows = self.rows
        survival = rows.curve.smooth_survival if self.smooth else rows.curve.survival
        mass = rows.claims * survival(floats(rows.end * JUST_BELOW))
        sharp = (mass > 0) & np.isfinite(rows.top) & (rows.spread is None or rows.spread == 0)
        return rows.top[sharp], mass[sharp]

    def smoothed(self) -> LossModel:
        if not isinstance(getattr(self.rows.curve, "curve", self.rows.curve), Tabulated):
            return self
        model = copy(self)
        model.smooth = True
        return model
