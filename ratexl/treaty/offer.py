"""What to expect of a layer at the price that someone else has named."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, Values, floats
from ratexl.boundary import NEAR
from ratexl.case.case import Case, Loadings
from ratexl.case.layer import Layer
from ratexl.steps.price import LayerPrice
from ratexl.treaty.account import Outturn, Slip, Years
from ratexl.treaty.aggregate import AnnualLoss, TooManyClaimsError
from ratexl.treaty.outlook import Outlook, outlook_for
from ratexl.treaty.quote import Quote

Ends = tuple[float | None, float | None]


class Offer(NamedTuple):
    """Money is a year's, for the placed share, and is not discounted."""

    layer: str
    premium: float
    """The offered one. A swing without a provisional premium has its expected one here."""
    outturn: Outturn
    p_loss: float
    """The probability that the year's outgo is more than its premium."""
    judged: float
    """The premium that is set against the quote: the offered one, or a swing's expected one."""
    quoted: float
    loss_ratios: Ends = (None, None)
    """At the ends of the expected rate's interval, if there is one."""

    @property
    def adequacy(self) -> float | None:
        """The offered premium over the quoted one."""
        return self.judged / self.quoted if self.quoted else None


def slip_of(case: Case, layer: Layer) -> Slip:
    """The layer with the case's subject premium and loadings."""
    return Slip(layer, case.premium, case.loadings or Loadings())


def charged(slip: Slip, quote: Quote | None, loss: Array, volume: Values = 1.0) -> Array:
    """The premium for 100% of a year with each loss: at the named price, or else the quoted one."""
    if slip.layer.has_offer:
        return slip.named_premiums(loss, volume)
    assert quote is not None
    return floats(quote.premium / slip.layer.share * volume * np.ones(len(loss)))


def is_a_loss(result: Array, premium: Array) -> Array:
    """A year that breaks even, but for rounding, is none."""
    return result < -NEAR * premium


def _outturn(slip: Slip, outlook: Outlook) -> Outturn:
    years = outlook.years
    account = slip.settle(slip.named_premiums(years.loss), years)
    outturn = Outturn.of(account, outlook.weights * slip.layer.share)
    annual = outlook.annual
    if annual is None:
        return outturn
    # The years stop telling losses apart at some size, and the mean loss does not.
    return outturn._replace(expected_loss=annual.terms.placed * annual.expected_recovery)


def judge(slip: Slip, quote: Quote) -> Offer:
    """The offer of a layer that has one."""
    outlook = outlook_for(quote.distribution, slip.loss_at_the_limit)

    def makes_a_loss(years: Years) -> Array:
        account = slip.settle(slip.named_premiums(years.loss), years)
        return is_a_loss(account.result, account.premium)

    share = slip.layer.share
    offered = slip.offered_premium
    judged = offered
    if judged is None or slip.layer.swing:
        judged = outlook.mean(slip.named_premiums(outlook.years.loss))
    return Offer(
        layer=quote.layer,
        premium=share * (judged if offered is None else offered),
        outturn=_outturn(slip, outlook),
        p_loss=outlook.chance(makes_a_loss),
        judged=share * judged,
        quoted=quote.premium,
    )


def _loss_ratio_at(slip: Slip, annual: AnnualLoss | None, factor: float) -> float | None:
    """With that many times the claims."""
    if not factor:
        return 0.0
    if annual is None:
        return None
    try:
        scale = annual.scale * factor
        moved = AnnualLoss(annual.model, annual.terms, scale, annual.contagion, confidence=0.5)
        return _outturn(slip, outlook_for(moved, slip.loss_at_the_limit)).loss_ratio
    except TooManyClaimsError:
        return None


def judge_offers(
    case: Case, prices: list[LayerPrice], quotes: list[Quote], intervals: list[Ends] | None
) -> list[Offer]:
    """Those of the layers that have one. `intervals` are of each layer's expected rate."""
    offers = []
    for i, (layer, price, quote) in enumerate(zip(case.layers, prices, quotes)):
        if not layer.has_offer:
            continue
        slip = slip_of(case, layer)
        offer = judge(slip, quote)
        if intervals and price.selected:
            low, high = (
                None
                if end is None
                else _loss_ratio_at(slip, quote.distribution, end / price.selected)
                for end in intervals[i]
            )
            offer = offer._replace(loss_ratios=(low, high))
        offers.append(offer)
    return offers
