"""How claims are paid over time, and what an index clause makes of that."""

from typing import Literal, NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.boundary import reaches

ClauseKind = Literal["full", "franchise", "severe"]


class Payments(NamedTuple):
    """Every claim is paid in the same shares, at the same times."""

    years: tuple[float, ...]
    """After the treaty's inception, rising."""
    shares: tuple[float, ...]
    """They add up to 1."""
    inflation: float | None = None
    """Of the index clause's index, a year."""
    discount: float | None = None
    """The interest rate, a year."""

    @property
    def mean_time(self) -> float:
        """The years from inception to a payment, weighted by the shares."""
        return float(np.dot(self.years, self.shares))

    @property
    def paid_so_far(self) -> Array:
        """The share of a claim that is paid by each of the times."""
        return floats(np.cumsum(self.shares))

    @property
    def discount_factors(self) -> Array:
        """What one unit, paid at each of the times, is worth at inception."""
        return floats((1 + (self.discount or 0.0)) ** -floats(self.years))


class IndexClause(NamedTuple):
    """A stability clause, by which cedent and reinsurer share the inflation until payment."""

    kind: ClauseKind
    margin: float = 0.0

    def deflators(self, index: Array) -> Array:
        """What each payment is divided by, from the index at that time over its base.

        A full clause takes the whole rise. A franchise takes the whole rise once that reaches the
        margin, and a severe inflation clause only what lies beyond the margin.
        """
        if self.kind == "franchise":
            return np.where(reaches(index, 1 + self.margin), index, 1.0)
        if self.kind == "severe":
            return np.maximum(index / (1 + self.margin), 1.0)
        return index

    def factors(self, payments: Payments) -> Array:
        """The factor on a layer's bounds at each time: the payments so far, over the same deflated.

        The last is the factor once the claim is settled.
        """
        index = (1 + (payments.inflation or 0.0)) ** floats(payments.years)
        deflated = floats(payments.shares) / self.deflators(index)
        return floats(payments.paid_so_far / np.cumsum(deflated))
