"""A layer, once it is read and checked."""

import math
from typing import NamedTuple

from ratexl.amounts import layer_label
from ratexl.rating.payments import IndexClause, Payments


class Layer(NamedTuple):
    """A layer as it meets a settled claim: its amounts are moved by any index clause.

    `treaty.terms` says what its annual terms do.
    """

    name: str
    priority: float
    top: float
    aad: float = 0.0
    aal: float = math.inf
    """The most paid in a year, whether an AAL or the reinstatements set it."""
    reinstatements: tuple[float, ...] = ()
    endless_rate: float = 0.0
    """The rate of each reinstatement, where their number is unlimited."""
    share: float = 1.0
    selected: float | None = None
    index_clause: IndexClause | None = None
    written: "Layer | None" = None
    """The layer before its index clause moved it, if it has."""

    @property
    def cover(self) -> float:
        return self.top - self.priority

    @property
    def as_written(self) -> "Layer":
        """With the amounts of the contract."""
        return self.written._replace(selected=self.selected) if self.written else self

    def times(self, factor: float) -> "Layer":
        """With its bounds and its annual terms multiplied."""
        amounts = (self.priority, self.top, self.aad, self.aal)
        priority, top, aad, aal = (factor * amount for amount in amounts)
        return self._replace(priority=priority, top=top, aad=aad, aal=aal)

    def moved_by_its_clause(self, payments: Payments | None) -> "Layer":
        """For claims that are paid like that."""
        written = self.as_written
        if self.index_clause is None or payments is None:
            return written
        factor = float(self.index_clause.factors(payments)[-1])
        return written.times(factor)._replace(written=written)

    @property
    def label(self) -> str:
        bounds = layer_label(self.as_written.priority, self.as_written.top)
        return self.name if self.name.startswith(bounds) else f"{self.name} {bounds}"

    @property
    def has_terms(self) -> bool:
        return bool(self.aad or self.aal < math.inf or self.endless_rate or self.share < 1)
