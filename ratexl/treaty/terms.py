"""What a layer's annual terms make of a year's losses."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, Values, floats
from ratexl.case.layer import Layer
from ratexl.portfolio.model import in_layer
from ratexl.rating.adjustments import Alae

NO_ALAE = Alae()
Limited = Callable[[Array], Array]
"""The year's loss capped at each amount, or the expectation of that, along the last axis."""


class Slice(NamedTuple):
    """The reinsurers pay `share` of the part of a year's loss between `start` and `end`."""

    start: float
    end: float
    share: float = 1.0


class Terms:
    """A layer's terms, as functions of its annual loss: the sum of the year's claims in it.

    Amounts are for the whole layer and without ALAE in addition, unless they are called placed.
    """

    def __init__(self, layer: Layer, alae: Alae = NO_ALAE) -> None:
        self.layer = layer
        self.alae = alae
        self.slices = [Slice(layer.aad, layer.aad + layer.aal)]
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
        before = np.cumsum(losses, dtype=np.longdouble) - losses
        first_of_year = np.searchsorted(year, year)
        earlier_in_year = (before - before[first_of_year]).astype(float)
        return self.recovery(earlier_in_year + losses) - self.recovery(earlier_in_year)

    def reinstatement_premiums(self, limited: Limited) -> Values:
        """Their sum as a multiple of the premium, pro rata to amount (Sundt, 1991)."""
        layer = self.layer
        if layer.endless_rate:
            rates = floats([layer.endless_rate])
            marks = floats([self.attaches_at, np.inf])
        elif any(layer.reinstatements):
            rates = floats(layer.reinstatements)
            marks = self.attaches_at + layer.cover * np.arange(len(rates) + 1)
        else:
            return 0.0
        used = limited(marks)
        reinstated = used[..., 1:] - used[..., :-1]
        return reinstated @ rates / layer.cover
