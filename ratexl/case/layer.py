"""A layer, once it is read and checked."""

import math
from typing import NamedTuple

from ratexl.amounts import layer_label
from ratexl.case.slip import Corridor, Offered, ProfitCommission, Swing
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
    corridor: Corridor | None = None
    event_limit: float = math.inf
    pro_rata_time: bool = False
    """Whether a reinstatement is paid for only the rest of the year."""
    offered: Offered | None = None
    swing: Swing | None = None
    profit_commission: ProfitCommission | None = None
    no_claims_bonus: float = 0.0
    """A share of the premium."""

    @property
    def cover(self) -> float:
        return self.top - self.priority

    @property
    def as_written(self) -> "Layer":
        """With the amounts of the contract."""
        return self.written._replace(selected=self.selected) if self.written else self

    def times(self, factor: float) -> "Layer":
        """With its bounds and its annual terms multiplied."""
        corridor = self.corridor
        if corridor:
            corridor = corridor._replace(start=factor * corridor.start, end=factor * corridor.end)
        return self._replace(
            priority=factor * self.priority,
            top=factor * self.top,
            aad=factor * self.aad,
            aal=factor * self.aal,
            corridor=corridor,
            event_limit=factor * self.event_limit,
        )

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
    def has_paid_reinstatements(self) -> bool:
        return bool(self.endless_rate) or any(self.reinstatements)

    @property
    def returns_premium(self) -> bool:
        """Whether a good year gives some of the premium back."""
        return bool(self.profit_commission or self.no_claims_bonus)

    @property
    def has_offer(self) -> bool:
        """Whether its price is named. A swing names its own."""
        return bool(self.offered or self.swing)

    @property
    def has_account(self) -> bool:
        """Whether its years are worth showing with their premiums and results."""
        return self.has_offer or self.returns_premium

    @property
    def has_terms(self) -> bool:
        """Whether it has anything that only a quote applies."""
        has_limits = min(self.aal, self.event_limit) < math.inf
        moves_the_loss = bool(self.aad or self.corridor) or has_limits or self.share < 1
        return moves_the_loss or bool(self.endless_rate) or self.has_account
