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
from ratexl.curves.base import Curve, ExposureCurve, clip_to_share
from ratexl.portfolio.model import LossModel

CELLS = 32_768
"""Rows times amounts worked at once, so that the arrays stay in the processor's cache."""
MOST_STEPS = 500_000
"""Beyond this many, the steps of a tabulated curve are each too small to tell from a slope."""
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

    def position(self, amount: Array, margin: float = JUST_BELOW) -> Array:
        x = amount / (self.scale if np.ndim(self.scale) else np.full(len(self.top), self.scale))
        return floats(
            np.minimum(
                x + self.start if np.ndim(self.start) or self.start else x, self.end * margin
            )
        )

    def at_top(self) -> Array:
        """The share of ground-up claims that reach `top`."""
        return self.curve.survival(self.end * JUST_BELOW)

    def excess(self, amount: Array) -> Array:
        """Each row's expected loss above `amount`, per claim from the ground up."""
        loss = (self.curve.lev(self.end) - self.curve.lev(self.position(amount, 1))) * self.scale
        if self.spread is not None:
            inside = np.maximum(self.spread - np.abs(amount - self.top), 0)
            loss += inside**2 * (self.at_top() / np.maximum(4 * self.spread, 1e-300))
        return floats(loss)

    def in_layer(self, priority: float, top: float) -> Array:
        """Each row's expected loss in a layer, per claim from the ground up."""
        live = np.flatnonzero(self.top + (0 if self.spread is None else self.spread) > priority)
        loss, rows = np.zeros(len(self.top)), self.take(live)
        loss[live] = rows.excess(floats(priority)) - (
            rows.excess(floats(top)) if top < np.inf else 0
        )
        return floats(np.maximum(loss, 0))

    def frequency(self, amount: Array, smooth: bool) -> Array:
        """Each row's claims above `amount`, per claim from the ground up."""
        survival = self.curve.smooth_survival if smooth else self.curve.survival
        below = amount / JUST_BELOW < self.top
        above = survival(self.position(amount))
        above = above if below.all() else above * below
        if self.spread is None:
            return floats(above)
        # Sizes are even across a sub-band, so its total losses fade out rather than stop.
        ramp = clip_to_share((self.top - amount) / np.maximum(2 * self.spread, 1e-100) + 0.5)
        fading = (self.spread > 0) * survival(floats(self.end * JUST_BELOW))
        return floats(above + fading * (ramp - below))


def _times(values: Values, factor: Values) -> Values:
    return values if np.ndim(factor) == 0 and factor == 1 else values * factor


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
    value = size if isinstance(curve, ExposureCurve) else 1.0
    plain = np.ndim(attachment) == np.ndim(limit) == 0 and attachment == 0 and limit == np.inf
    start = 0.0 if plain else attachment / value
    end = curve.reach if plain else np.minimum((attachment + limit) / value, curve.reach)
    scale = _times(value, share)
    top = _times(scale, end) if plain else largest_claim(curve, size, attachment, limit, share)
    if plain and isinstance(curve, ExposureCurve):
        loss = scale * curve.mean
    else:
        loss = scale * np.maximum(curve.lev(end) - curve.lev(start), 0.0)
    top, claims = np.broadcast_to(top, count), np.broadcast_to(1.0, count)
    return Rows(curve, start, end, scale, top, spread, claims), loss


class ExposureModel(LossModel):
    def __init__(self, rows: Rows) -> None:
        self.rows, self.smooth, self.row_count = rows, False, len(rows.top)
        self._reach = rows.top if rows.spread is None else rows.top + rows.spread
        self.largest = float(self._reach.max(initial=0.0))
        self._floor, self._kept = np.inf, rows.take(slice(0))
        self._rising: Array | None = None

    def _reaching(self, amount: float, amounts: int = 1) -> Rows:
        """The rows that reach `amount`, and perhaps a few more.

        Most risks of a long list are too small to matter, so the others are kept at hand; and
        for many amounts they are sorted, so that those above each amount are a slice.
        """
        if amount < self._floor:
            live = self._reach > amount
            self._kept = self.rows if live.all() else self.rows.take(np.flatnonzero(live))
            self._floor, self._rising = amount, None
        if self._rising is None and amounts > 4:
            reach = self._reach[self._reach > self._floor]
            order = np.argsort(reach)
            self._kept, self._rising = self._kept.take(order), reach[order]
        first = (
            0 if self._rising is None else int(np.searchsorted(self._rising, amount, side="right"))
        )
        return self._kept.take(slice(first, None)) if first else self._kept

    def _sum(self, amounts: Array, each: Callable[[Rows, Array], Array]) -> Array:
        """Sum over the rows at each of the rising `amounts`."""
        sums, done = np.zeros(len(amounts)), 0
        wanted = int(np.searchsorted(amounts, self.largest))
        while done < wanted:
            rows = self._reaching(amounts[done], wanted)
            count = len(rows.top)
            batch = slice(done, min(done + max(1, CELLS // count), wanted))
            for first in range(0, count, CELLS):
                part = rows if count <= CELLS else rows.take(slice(first, first + CELLS))
                sums[batch] += np.einsum("ij,j->i", each(part, amounts[batch, None]), part.claims)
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

    def jumps(self, floor: float) -> tuple[Array, Array]:
        rows = self._reaching(floor)
        survival = rows.curve.smooth_survival if self.smooth else rows.curve.survival
        mass = rows.claims * survival(floats(rows.end * JUST_BELOW))
        sharp = (
            (mass > 0)
            & (rows.top > floor)
            & np.isfinite(rows.top)
            & (rows.spread is None or rows.spread == 0)
        )
        knots, drops = (each[:, None] for each in rows.curve.steps())
        if self.smooth or not 0 < len(knots) * len(mass) <= MOST_STEPS:
            return rows.top[sharp], mass[sharp]
        amounts = (knots - rows.start) * np.broadcast_to(rows.scale, len(mass))
        inside = (amounts > floor) & (amounts < rows.top * JUST_BELOW)
        return np.append(rows.top[sharp], amounts[inside]), np.append(
            mass[sharp], (drops * rows.claims)[inside]
        )

    def smoothed(self) -> LossModel:
        if not len(self.rows.curve.steps()[0]):
            return self
        model = copy(self)
        model.smooth = True
        return model
