"""What a layer's annual terms make of a year's losses."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, Values, floats
from ratexl.boundary import reaches
from ratexl.case.layer import Layer
from ratexl.portfolio.model import in_layer
from ratexl.rating.adjustments import Alae

NO_ALAE = Alae()
Limited = Callable[[Array], Array]
"""The year's loss capped at each amount, or the expectation of that."""


class Slice(NamedTuple):
    """The reinsurers pay `share` of the part of a year's loss between `start` and `end`."""

    start: float
    end: float
    share: float = 1.0


def _slices(layer: Layer) -> list[Slice]:
    """The AAD comes off first, then the corridor; the AAL limits what is left."""
    if layer.corridor is None or not layer.corridor.share:
        return [Slice(layer.aad, layer.aad + layer.aal)]
    kept_from, kept_to = layer.aad + layer.corridor.start, layer.aad + layer.corridor.end
    without_limit = [
        Slice(layer.aad, kept_from),
        Slice(kept_from, kept_to, 1 - layer.corridor.share),
        Slice(kept_to, math.inf),
    ]
    slices: list[Slice] = []
    left = layer.aal
    for start, end, share in without_limit:
        if not share or end <= start:
            continue
        if reaches(share * (end - start), left):
            return [*slices, Slice(start, start + left / share, share)]
        slices.append(Slice(start, end, share))
        left -= share * (end - start)
    return slices


class Terms:
    """A layer's terms, as functions of its annual loss: the sum of the year's claims in it.

    Amounts are for the whole layer and without ALAE in addition, unless they are called placed.
    """

    def __init__(self, layer: Layer, alae: Alae = NO_ALAE) -> None:
        self.layer = layer
        self.alae = alae
        self.slices = _slices(layer)
        """What is paid of the annual loss, rising."""
        self.placed = layer.share * alae.in_addition
        """The factor from a recovery to the money of the placed share, with its ALAE."""

    @property
    def attaches_at(self) -> float:
        """The annual loss above which something is paid."""
        return self.slices[0].start

    @property
    def exhausted_at(self) -> float:
        """The annual loss above which nothing more is paid; it may be infinite."""
        return self.slices[-1].end

    @property
    def is_unlimited(self) -> bool:
        """Whether a year's recovery has no limit."""
        return math.isinf(self.exhausted_at)

    @property
    def pays_in_full(self) -> bool:
        """Whether every claim's loss to the layer is recovered, whatever came before it."""
        return self.slices == [Slice(0.0, math.inf)]

    def recovery(self, annual_loss: Values) -> Array:
        """What the layer pays of each annual loss."""
        first, *others = (
            share * in_layer(annual_loss, start, end) for start, end, share in self.slices
        )
        return floats(sum(others, first))

    def loss_for(self, recovery: Values) -> Array:
        """The lowest annual loss at which the layer pays that much, or else all that it can."""
        loss = np.full(np.shape(recovery), self.attaches_at)
        paid_below = 0.0
        for start, end, share in self.slices:
            within = np.minimum(start + (recovery - paid_below) / share, end)
            loss = np.where(recovery > paid_below, within, loss)
            if end < math.inf:
                paid_below += share * (end - start)
        return loss

    def expected_recovery(self, limited: Limited, above: float = 0.0) -> float:
        """The mean of what the layer pays a year for the part of the annual loss above `above`."""
        expected = 0.0
        for start, end, share in self.slices:
            up_to_start, up_to_end = limited(floats([max(start, above), max(end, above)]))
            expected += share * max(float(up_to_end - up_to_start), 0.0)
        return expected

    def recovery_by_claim(self, losses: Array, year: Array) -> Array:
        """What the layer pays of each claim's loss to it. Claims are in order, year by year."""
        if self.pays_in_full:
            return losses
        losses = np.minimum(losses, self.exhausted_at)
        earlier = earlier_in_year(losses, year)
        return self.recovery(earlier + losses) - self.recovery(earlier)

    def reinstatement_premiums(self, recovery: Values) -> Array:
        """What a year with that recovery pays for them, as a multiple of the premium.

        They are pro rata to amount (Sundt, 1991), and take no account of time.
        """
        layer = self.layer
        covers = floats(recovery) / layer.cover
        if layer.endless_rate or not layer.reinstatements:
            return floats(layer.endless_rate * covers)
        after_each = np.cumsum([0.0, *layer.reinstatements])
        return floats(np.interp(covers, np.arange(len(after_each)), after_each))

    def reinstatements_by_claim(self, losses: Array, year: Array, time_left: Array) -> Array:
        """The same for each claim, times the share of the year that is left after it.

        `losses` are the claims' losses to the layer, by year and then by date.
        """
        recoveries = self.recovery_by_claim(losses, year)
        earlier = earlier_in_year(recoveries, year)
        after = self.reinstatement_premiums(earlier + recoveries)
        return floats((after - self.reinstatement_premiums(earlier)) * time_left)

    def expected_reinstatements(self, limited: Limited) -> float:
        """The mean of `reinstatement_premiums`."""
        layer = self.layer
        if not layer.has_paid_reinstatements:
            return 0.0
        if layer.endless_rate:
            return layer.endless_rate * self.expected_recovery(limited) / layer.cover
        marks = self.loss_for(layer.cover * np.arange(len(layer.reinstatements) + 1))
        used = sum(
            share * limited(np.minimum(np.maximum(marks, start), end))
            for start, end, share in self.slices
        )
        return float(np.diff(used) @ floats(layer.reinstatements)) / layer.cover


def earlier_in_year(amounts: Array, year: Array) -> Array:
    """For each claim, the sum of the amounts before it in its year. Claims are in order."""
    before = np.cumsum(amounts, dtype=np.longdouble) - amounts
    first_of_year = np.searchsorted(year, year)
    return floats(before - before[first_of_year])
