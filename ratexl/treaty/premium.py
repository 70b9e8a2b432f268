"""The premium that pays for a layer whose premium itself depends on the year's loss."""

from typing import NamedTuple

import numpy as np

from ratexl.treaty.account import Slip
from ratexl.treaty.aggregate import AnnualLoss
from ratexl.treaty.outlook import Outlook, outlook_for

MOST_STEPS = 100
SETTLED = 1e-12


class NoPremiumError(ValueError):
    """So much of each further unit of premium goes out again that none is enough."""


class Returns(NamedTuple):
    """What is expected to go back to the cedent, in money for 100% of the layer."""

    profit_commission: float = 0.0
    no_claims_bonus: float = 0.0


class Premiums:
    """A slip's premium by year, for any mean. A swing keeps its shape, and is scaled."""

    def __init__(self, slip: Slip, annual: AnnualLoss | None) -> None:
        self.slip = slip
        self._annual = annual
        self._look_as_far_as(0.0)

    def _look_as_far_as(self, money: float) -> None:
        """Beyond the swing's maximum, or a loss as large as the premium, all years are alike."""
        swing = self.slip.layer.swing
        if swing:
            money = max(money, self.slip.loss_at_the_limit)
        self.outlook: Outlook = outlook_for(self._annual, money)
        self._annual = self.outlook.annual
        loss = self.outlook.years.loss
        self._shape = np.ones(len(loss))
        if swing:
            swung = self.slip.named_premiums(loss)
            mean = self.outlook.mean(swung)
            self._shape = swung / mean if mean > 0 else self._shape

    def reinstatements(self) -> float:
        """The expected reinstatement premiums, as a multiple of the mean premium."""
        return self.outlook.mean(self._shape * self.outlook.years.reinstatements)

    def returns(self, premium: float) -> Returns:
        """At that mean premium."""
        highest = premium * float(self._shape.max())
        if self._annual and self._annual.caps_below(highest):
            self._look_as_far_as(highest)
        account = self.slip.settle(premium * self._shape, self.outlook.years)
        return Returns(
            profit_commission=self.outlook.mean(account.profit_commission),
            no_claims_bonus=self.outlook.mean(account.no_claims_bonus),
        )

    def returns_when_enough(self, outgo: float, kept: float) -> Returns:
        """At the lowest premium P for which `kept` x P = `outgo` + the returns on P.

        The returns are convex in P, so secants from below rise to that premium and never pass it.
        """
        last, last_shortfall = 0.0, outgo
        premium = outgo / kept
        for _ in range(MOST_STEPS):
            returns = self.returns(premium)
            shortfall = outgo + sum(returns) - kept * premium
            if shortfall <= SETTLED * premium:
                return returns
            if shortfall >= last_shortfall:
                break
            step = shortfall * (premium - last) / (last_shortfall - shortfall)
            last, last_shortfall = premium, shortfall
            premium += step
        raise NoPremiumError
