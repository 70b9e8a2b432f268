"""A year's account: what the reinsurers receive and pay under a layer's slip."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, Values, floats
from ratexl.case.case import Loadings
from ratexl.case.layer import Layer


class Years(NamedTuple):
    """Some years, as far as their accounts depend on them."""

    loss: Array
    """What the layer pays, in money for 100% and with any ALAE in addition."""
    reinstatements: Array
    """Their premiums, as a multiple of the premium."""
    is_clean: Array
    """Whether the layer pays nothing."""


class Account(NamedTuple):
    """For each year, in money for 100% of the layer."""

    premium: Array
    """After any swing."""
    reinstatement_premium: Array
    no_claims_bonus: Array
    profit_commission: Array
    loss: Array
    costs: Array
    """Brokerage, commission and expenses. A loading for profit or for risk is no cost."""

    @property
    def income(self) -> Array:
        """All the premium."""
        return floats(self.premium + self.reinstatement_premium)

    @property
    def returned(self) -> Array:
        """What goes back to the cedent for a good year."""
        return floats(self.no_claims_bonus + self.profit_commission)

    @property
    def result(self) -> Array:
        """The reinsurers' profit; a loss is negative."""
        return floats(self.income - self.returned - self.loss - self.costs)


class Slip(NamedTuple):
    """A layer's terms of payment, with the figures of the case that they refer to."""

    layer: Layer
    subject_premium: float
    loadings: Loadings

    @property
    def offered_premium(self) -> float | None:
        """In money for 100%. Beside a swing it is only provisional."""
        offered = self.layer.offered
        if offered is None:
            return None
        return offered.premium(self.subject_premium, self.layer.as_written.cover)

    @property
    def loss_at_the_limit(self) -> float:
        """In money for 100%: a loss that is above the named premium, and no longer moves it."""
        swing = self.layer.swing
        if swing:
            return swing.maximum * self.subject_premium / min(swing.load, 1.0)
        return self.offered_premium or 0.0

    def named_premiums(self, loss: Array, volume: Values = 1.0) -> Array:
        """What the swing or the offer charges a year with each loss.

        `volume` is the year's subject premium over the pricing year's.
        """
        swing = self.layer.swing
        if swing is None:
            assert self.offered_premium is not None
            return floats(self.offered_premium * volume * np.ones(len(loss)))
        subject = self.subject_premium * volume
        return floats(np.clip(swing.load * loss, swing.minimum * subject, swing.maximum * subject))

    def settle(self, premium: Array, years: Years) -> Account:
        """The accounts of those years, if each has that premium.

        Reinstatement premiums and the bonus are shares of it. The profit commission comes last,
        on all the premium that is left, and each year stands alone.
        """
        reinstatement_premium = premium * years.reinstatements
        income = premium + reinstatement_premium
        bonus = self.layer.no_claims_bonus * premium * years.is_clean
        share, allowance = self.layer.profit_commission or (0.0, 0.0)
        profit = (1 - allowance) * (income - bonus) - years.loss
        fixed = self.loadings.fixed_expense / self.layer.share
        return Account(
            premium=premium,
            reinstatement_premium=reinstatement_premium,
            no_claims_bonus=bonus,
            profit_commission=share * np.maximum(profit, 0.0),
            loss=years.loss,
            costs=self.loadings.cost_share * income + fixed,
        )


class Outturn(NamedTuple):
    """The mean of some years' accounts, in money."""

    expected_premium: float
    """With reinstatement premiums and any swing."""
    expected_loss: float
    profit_commission: float
    """With the no-claims bonus."""
    no_claims_bonus: float
    costs: float

    @classmethod
    def of(cls, account: Account, weights: Array) -> "Outturn":
        """The years' sum with those weights."""
        lines = account.income, account.loss, account.returned, account.no_claims_bonus
        return cls(*(float(weights @ line) for line in (*lines, account.costs)))

    @property
    def loss_ratio(self) -> float | None:
        """The loss over the premium."""
        return self.expected_loss / self.expected_premium if self.expected_premium else None

    @property
    def combined_ratio(self) -> float | None:
        """The loss, what is given back and the costs, over the premium."""
        outgo = self.expected_loss + self.profit_commission + self.costs
        return outgo / self.expected_premium if self.expected_premium else None
