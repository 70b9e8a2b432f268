"""The loss model of rows that share a curve: one formula for property and casualty.

With V the limited expected value, attachment A, limit L and share s, the part of a row's loss
above the amount z is [V(A + L) - V(min(A + L, A + z / s))] / [V(A + L) - V(A)].
"""

from collections.abc import Callable
from copy import copy
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ratexl.arrays import Array, Values, distinct, floats, for_each_row, is_by_row, pick
from ratexl.curves.base import Curve, clip_to_share
from ratexl.portfolio.model import LossModel

CELLS = 32_768
"""Rows times amounts worked at once, so that the arrays stay in the processor's cache."""
MOST_STEPS = 500_000
"""Beyond this many, the steps of a tabulated curve are each too small to tell from a slope."""
MOST_REMEMBERED = 32
"""A model remembers so many answers, each for up to so many amounts."""
MOST_UNSORTED = 4
"""For more amounts than this at once, it pays to sort the rows."""
FEW_ROWS = 1_000
"""Rows times amounts that take less time to work through than to leave out."""
JUST_BELOW = 1 - 1e-13
"""Times a row's end, gives a point where survival still counts the claims that stop at the end.

It is wider than the margin within which a tabulated curve moves an amount onto a knot, and
narrower than `boundary.ROUNDING`, so that a caller's `just_below` is below it.
"""


class Rows(NamedTuple):
    """Rows in their curve's units, where a claim of z is at `start + z / scale`."""

    curve: Curve
    start: Values
    """The attachment."""
    end: Values
    """The attachment plus the limit, or the curve's reach if that is less."""
    scale: Values
    """The cedent's money for one unit of the curve."""
    top: Array
    """The largest claim, in money."""
    spread: Values
    """Half the range of `top` within a sub-band, or None if the row has one size."""
    claims: Array
    """Claims a year from the ground up, on the scale of the curve's `survival`."""

    @property
    def reach(self) -> Array:
        """The largest claim on the largest risk of each row, in money."""
        if self.spread is None:
            return self.top
        return floats(self.top + self.spread)

    def take(self, rows: Array | slice) -> "Rows":
        """Only those rows."""
        return Rows(
            curve=self.curve.take(rows),
            start=pick(self.start, rows),
            end=pick(self.end, rows),
            scale=pick(self.scale, rows),
            top=pick(self.top, rows),
            spread=pick(self.spread, rows),
            claims=pick(self.claims, rows),
        )

    def position(self, amount: Array, margin: float = JUST_BELOW) -> Array:
        """Where a claim of `amount` is on each row's curve, up to `margin` times the row's end."""
        scale = self.scale
        if not is_by_row(scale):
            scale = np.full(len(self.top), scale)
        x = amount / scale
        if is_by_row(self.start) or self.start:
            x = x + self.start
        return floats(np.minimum(x, self.end * margin))

    def at_top(self) -> Array:
        """The share of ground-up claims that reach `top`."""
        return self.curve.survival(self.end * JUST_BELOW)

    def excess(self, amount: Array) -> Array:
        """Each row's expected loss above `amount`, in money per claim from the ground up."""
        position = self.position(amount, margin=1)
        loss = (self.curve.lev(self.end) - self.curve.lev(position)) * self.scale
        if self.spread is not None:
            # The integral of the fading that `frequency` adds; derived here.
            inside = np.maximum(self.spread - np.abs(amount - self.top), 0)
            loss += inside**2 * (self.at_top() / np.maximum(4 * self.spread, 1e-300))
        return floats(loss)

    def in_layer(self, priority: float, top: float) -> Array:
        """Each row's expected loss in a layer, in money per claim from the ground up."""
        live = np.flatnonzero(self.reach > priority)
        rows = self.take(live)
        loss = np.zeros(len(self.top))
        loss[live] = rows.excess(floats(priority))
        if top < np.inf:
            loss[live] -= rows.excess(floats(top))
        return floats(np.maximum(loss, 0))

    def survival(self, x: Array, smooth: bool) -> Array:
        """The curve's survival at x; if `smooth`, without the steps of tabulation."""
        if smooth:
            return self.curve.smooth_survival(x)
        return self.curve.survival(x)

    def frequency(self, amount: Array, smooth: bool) -> Array:
        """Each row's claims above `amount`, per claim from the ground up."""
        below_top = amount / JUST_BELOW < self.top
        above = self.survival(self.position(amount), smooth)
        if not below_top.all():
            above = above * below_top
        if self.spread is None:
            return floats(above)
        # Sizes are even across a sub-band, so its total losses fade out rather than stop.
        width = np.maximum(2 * self.spread, 1e-100)
        large_enough = clip_to_share((self.top - amount) / width + 0.5)
        at_top = self.survival(floats(self.end * JUST_BELOW), smooth)
        fading = (self.spread > 0) * at_top
        return floats(above + fading * (large_enough - below_top))


def _times(values: Values, factor: Values) -> Values:
    """The product, without copying a long array to multiply it by 1."""
    if not is_by_row(factor) and factor == 1:
        return values
    return values * factor


def largest_claim(
    curve: Curve, size: Values, attachment: Values, limit: Values, share: Values
) -> Values:
    """The most that the cedent pays on each row, in money."""
    largest_loss = curve.reach if curve.in_money else curve.reach * size
    return share * np.minimum(limit, np.maximum(largest_loss - attachment, 0.0))


def make_rows(
    curve: Curve,
    count: int,
    size: Values,
    attachment: Values = 0.0,
    limit: Values = np.inf,
    share: Values = 1.0,
    spread: Values = None,
) -> tuple[Rows, Values]:
    """Rows with one ground-up claim a year each, and the expected loss of that in money."""
    money_per_unit = 1.0 if curve.in_money else size
    scale = _times(money_per_unit, share)
    same_terms = np.ndim(attachment) == np.ndim(limit) == 0
    full_cover = same_terms and attachment == 0 and limit == np.inf
    if full_cover:
        start: Values = 0.0
        end: Values = curve.reach
        top = _times(scale, end)
    else:
        start = attachment / money_per_unit
        end = np.minimum((attachment + limit) / money_per_unit, curve.reach)
        top = largest_claim(curve, size, attachment, limit, share)
    if full_cover and not curve.in_money:
        loss = scale * curve.mean
    else:
        loss = scale * np.maximum(curve.lev(end) - curve.lev(start), 0.0)
    rows = Rows(
        curve=curve,
        start=start,
        end=end,
        scale=scale,
        top=for_each_row(top, count),
        spread=spread,
        claims=for_each_row(1.0, count),
    )
    return rows, loss


class ExposureModel(LossModel):
    """The claims of a profile's rows, added up: Desmedt et al. (2012), sections 4 and 5.1."""

    def __init__(self, rows: Rows) -> None:
        self.rows = rows
        self.smooth = False
        self.row_count = len(rows.top)
        self._reach = rows.reach
        self.largest = float(self._reach.max(initial=0.0))
        self._floor = np.inf
        self._kept = rows
        """The rows that reach `_floor`."""
        self._sorted_reach: Array | None = None
        """Their reach, once they are in its order."""
        # So it is with the sub-bands of a profile. A row that can have no loss is never kept.
        is_rising = (self._reach[1:] >= self._reach[:-1]).all()
        if self.row_count and is_rising and self._reach[0] > 0:
            self._floor = -np.inf
            self._sorted_reach = self._reach
        self._last_slice = (0, rows)
        """The latest rows that were asked for, and how many of the sorted ones lie below them."""
        self._asked: dict[tuple[str, tuple[int, ...], bytes], Array] = {}
        """The answers at a few amounts, such as the threshold, which many steps ask for."""

    def _reaching(self, amount: float, amounts: int = 1) -> Rows:
        """The rows that reach `amount`, and perhaps a few more.

        Most risks of a long list are too small to matter, so the others are kept at hand; and
        for many amounts they are sorted, so that those above each amount are a slice.
        """
        if amount < self._floor:
            self._keep_above(amount)
        if self._sorted_reach is None and amounts > MOST_UNSORTED:
            self._sort_kept()
        if self._sorted_reach is None:
            return self._kept
        first = int(self._sorted_reach.searchsorted(amount, side="right"))
        skipped, rows = self._last_slice
        if not 0 <= first - skipped <= FEW_ROWS // amounts:
            rows = self._kept.take(slice(first, None))
            self._last_slice = (first, rows)
        return rows

    def _keep_above(self, floor: float) -> None:
        live = self._reach > floor
        self._kept = self.rows if live.all() else self.rows.take(np.flatnonzero(live))
        self._floor = floor
        self._sorted_reach = None

    def _sort_kept(self) -> None:
        reach = self._reach[self._reach > self._floor]
        order = np.argsort(reach)
        self._kept = self._kept.take(order)
        self._sorted_reach = reach[order]
        self._last_slice = (0, self._kept)

    def _sum(self, amounts: Array, per_claim: Callable[[Rows, Array], Array]) -> Array:
        """At each of the rising `amounts`, the sum over the rows of claims times `per_claim`."""
        sums = np.zeros(len(amounts))
        wanted = int(amounts.searchsorted(self.largest))
        done = 0
        while done < wanted:
            rows = self._reaching(amounts[done], wanted)
            count = len(rows.top)
            at_once = max(1, CELLS // count)
            batch = slice(done, min(done + at_once, wanted))
            for first in range(0, count, CELLS):
                part = rows if count <= CELLS else rows.take(slice(first, first + CELLS))
                sums[batch] += np.einsum(
                    "ij,j->i", per_claim(part, amounts[batch, None]), part.claims
                )
            done = batch.stop
        return sums

    def _remembered(self, question: str, amounts: Array, work_out: Callable[[], Array]) -> Array:
        if amounts.size >= MOST_REMEMBERED:
            return work_out()
        key = (question, amounts.shape, amounts.tobytes())
        answer = self._asked.get(key)
        if answer is None:
            answer = work_out()
            if len(self._asked) < MOST_REMEMBERED:
                self._asked[key] = answer
        return answer.copy()

    def frequency(self, amount: ArrayLike) -> Array:
        """Claims a year above each amount: Desmedt et al. (2012), equations 13 and 14.

        The sum over the rows of their claims times P(X > amount / insured value).
        """
        asked = floats(amount)
        question = "smooth frequency" if self.smooth else "frequency"
        return self._remembered(question, asked, lambda: self._frequency(asked))

    def _frequency(self, asked: Array) -> Array:
        amounts = distinct(asked)
        sums = self._sum(amounts, lambda rows, at: rows.frequency(at, self.smooth))
        return floats(np.maximum(sums, 0.0)[amounts.searchsorted(asked)])

    def layer_cost(self, priority: ArrayLike, top: ArrayLike) -> Array:
        """The layer's loss a year, in money: Desmedt et al. (2012), equation 10.

        The sum over the rows of G(top / insured value) - G(priority / insured value), times
        the row's expected loss where the equation has its premium.
        """
        amounts = distinct(np.append(floats(priority), top))
        excess = self._remembered("excess", amounts, lambda: self._sum(amounts, Rows.excess))
        above_priority = excess[amounts.searchsorted(floats(priority))]
        above_top = excess[amounts.searchsorted(floats(top))]
        return floats(np.maximum(above_priority - above_top, 0.0))

    def jumps(self, floor: float) -> tuple[Array, Array]:
        """The rows' largest claims and a tabulated curve's knots, and the claims a year at each."""
        rows = self._reaching(floor)
        at_top = rows.claims * rows.survival(floats(rows.end * JUST_BELOW), self.smooth)
        sharp = (at_top > 0) & (rows.top > floor) & np.isfinite(rows.top)
        if rows.spread is not None:
            sharp &= rows.spread == 0
        knots, drops = rows.curve.steps()
        if self.smooth or not 0 < len(knots) * len(at_top) <= MOST_STEPS:
            return rows.top[sharp], at_top[sharp]
        knot_amounts = (knots[:, None] - rows.start) * np.broadcast_to(rows.scale, len(at_top))
        at_knots = drops[:, None] * rows.claims
        inside = (knot_amounts > floor) & (knot_amounts < rows.top * JUST_BELOW)
        amounts = np.append(rows.top[sharp], knot_amounts[inside])
        return amounts, np.append(at_top[sharp], at_knots[inside])

    def smoothed(self) -> LossModel:
        knots, _ = self.rows.curve.steps()
        if not len(knots):
            return self
        model = copy(self)
        model.smooth = True
        return model

    def interpolated(self) -> LossModel:
        knots, _ = self.rows.curve.steps()
        if not len(knots):
            return self
        return ExposureModel(self.rows._replace(curve=self.rows.curve.interpolated()))
