"""The terms of a slip that go beyond a layer's bounds, as plain values.

Money is for 100% of the layer, and a rate is a share of the subject premium.
"""

from typing import Literal, NamedTuple


class Offered(NamedTuple):
    """The price that someone else has named, as it is written."""

    basis: Literal["rate", "rol", "premium"]
    figure: float

    def premium(self, subject_premium: float, cover: float) -> float:
        """In money."""
        return self.figure * {"rate": subject_premium, "rol": cover, "premium": 1.0}[self.basis]


class Swing(NamedTuple):
    """The premium is `load` times the year's recovery, held between two rates."""

    load: float
    minimum: float
    maximum: float


class ProfitCommission(NamedTuple):
    """The cedent gets `share` of the premium less the loss and the `expenses` on that premium."""

    share: float
    expenses: float


class Corridor(NamedTuple):
    """The cedent keeps `share` of the annual loss between two amounts, counted after the AAD."""

    start: float
    end: float
    share: float
