"""From a layer's expected loss to its premium."""

import math
from typing import NamedTuple

from ratexl.boundary import ROUNDING, exceeds, reaches
from ratexl.case.case import Case, Loadings
from ratexl.case.layer import Layer
from ratexl.errors import CaseError
from ratexl.portfolio.model import LossModel
from ratexl.rating.methods import Method
from ratexl.rating.payments import Payments
from ratexl.steps.pipeline import Pipeline
from ratexl.steps.price import has_no_exposure
from ratexl.treaty.account import Slip
from ratexl.treaty.aggregate import AnnualLoss, TooManyClaimsError
from ratexl.treaty.claims import ClaimProcess, claim_process, with_doubt
from ratexl.treaty.premium import NoPremiumError, Premiums
from ratexl.treaty.terms import Terms
from ratexl.treaty.timing import Timing, time_payments


class Quote(NamedTuple):
    """Money is a year's, for the placed share; premiums are those payable in advance."""

    layer: str
    loss_before_terms: float = 0.0
    expected_loss: float = 0.0
    sd: float = 0.0
    p_attach: float = 0.0
    p_exhaust: float | None = None
    var: float = 0.0
    tvar: float = 0.0
    reinstatements: float = 0.0
    """Expected reinstatement premiums, as a multiple of the premium."""
    pure_premium: float = 0.0
    risk_load: float = 0.0
    premium: float = 0.0
    rate: float = 0.0
    """The premium over the subject premium."""
    rol: float | None = None
    """The rate on line: the premium over the cover."""
    distribution: AnnualLoss | None = None
    timing: Timing | None = None
    """If the case has `payments`."""
    profit_commission: float = 0.0
    no_claims_bonus: float = 0.0
    """With `profit_commission`, what is expected to be given back at this premium."""

    @property
    def reinstatement_premium(self) -> float:
        """The expected reinstatement premiums, in money."""
        return self.reinstatements * self.premium

    @property
    def discount(self) -> float:
        """What the expected loss is worth at inception, less that loss: 0 or a credit."""
        if self.timing is None:
            return 0.0
        return float(self.timing.recoveries @ (self.timing.payments.discount_factors - 1))

    @property
    def discount_factor(self) -> float:
        """What each unit of the expected loss is worth at inception."""
        return 1 + self.discount / self.expected_loss if self.expected_loss else 1.0

    @property
    def reinstatements_at_inception(self) -> float:
        """What the reinstatement premiums are worth then, as a multiple of the premium."""
        if self.timing is None or not self.timing.reinstatements.any():
            return self.reinstatements
        by_time = self.timing.reinstatements / self.timing.reinstatements.sum()
        return self.reinstatements * float(by_time @ self.timing.payments.discount_factors)

    @property
    def outgo(self) -> float:
        """What the pure premium has to pay for, with the reinstatement premiums that it earns."""
        return self.expected_loss + self.discount + self.profit_commission + self.no_claims_bonus

    @property
    def kept_by_terms(self) -> float:
        """The share of the expected loss that the annual terms leave to the layer."""
        return self.expected_loss / self.loss_before_terms if self.loss_before_terms else 1.0

    @property
    def risk_load_ratio(self) -> float:
        """The risk load over the part of the pure premium that pays for the loss."""
        for_the_loss = (self.expected_loss + self.discount) / (1 + self.reinstatements_at_inception)
        return self.risk_load / for_the_loss if for_the_loss else 0.0

    def walk(self, loadings: Loadings) -> dict[str, float]:
        """The money of each line from the loss before terms to the premium, in order."""
        return {
            "loss_before_terms": self.loss_before_terms,
            "annual_terms": self.expected_loss - self.loss_before_terms,
            "expected_loss": self.expected_loss,
            "discount": self.discount,
            "profit_commission": self.profit_commission,
            "no_claims_bonus": self.no_claims_bonus,
            "reinstatement_credit": self.pure_premium - self.outgo,
            "pure_premium": self.pure_premium,
            "risk_load": self.risk_load,
            "fixed_expense": loadings.fixed_expense / (1 + self.reinstatements_at_inception),
            **{name: self.premium * share for name, share in loadings.shares.items()},
            "premium": self.premium,
        }


class Programme(NamedTuple):
    """Every layer's quote, and what they rest on."""

    quotes: list[Quote]
    process: ClaimProcess
    on_past_claims: list[str]
    """The layers that the model does not cover, whose claims have the sizes of past ones."""


def quote_layer(
    model: LossModel,
    terms: Terms,
    *,
    expected_loss: float,
    subject_premium: float,
    loadings: Loadings,
    contagion: float = 0.0,
    payments: Payments | None = None,
) -> Quote:
    """The quote on the model's claims, in such numbers that they cost the layer `expected_loss`.

    That is money a year, for the whole layer, before terms and without ALAE in addition. The
    premium, with the reinstatement premiums that it earns, pays for the loss and the loadings.
    With `payments`, the loss and those premiums count at their value at inception.
    """
    layer = terms.layer
    scale = expected_loss / float(model.layer_cost(layer.priority, layer.top))
    annual = AnnualLoss(model, terms, scale, contagion, loadings.confidence)

    recovery = terms.placed * annual.expected_recovery
    sd = terms.placed * math.sqrt(annual.variance_after_terms())
    bad_year = annual.quantile(loadings.confidence)
    var = terms.placed * float(terms.recovery(bad_year))
    beyond_var = terms.placed * terms.expected_recovery(annual.limited, above=bad_year)
    tvar = var + beyond_var / (1 - loadings.confidence)

    load = loadings.cost_of_capital * (tvar - recovery)
    if loadings.sd:
        load += loadings.sd * sd
    losses = Quote(
        layer=layer.name,
        loss_before_terms=terms.placed * annual.mean,
        expected_loss=recovery,
        sd=sd,
        p_attach=annual.chance(terms.attaches_at, reached=False),
        p_exhaust=annual.chance(terms.exhausted_at, reached=True),
        var=var,
        tvar=tvar,
        reinstatements=annual.reinstatements(),
        distribution=annual,
        timing=time_payments(annual, payments) if payments else None,
    )
    return _with_premium(losses, Slip(layer, subject_premium, loadings), load)


def _with_premium(quote: Quote, slip: Slip, load: float) -> Quote:
    """The quote with the premium that pays for its losses, that risk load and the loadings."""
    layer, subject_premium, loadings = slip
    not_loaded = 1 - sum(loadings.shares.values())
    premiums = None
    if layer.swing and layer.has_paid_reinstatements:
        premiums = Premiums(slip, quote.distribution)
        quote = quote._replace(reinstatements=premiums.reinstatements())
    premiums_earned = 1 + quote.reinstatements_at_inception
    if layer.returns_premium and load < math.inf:
        outgo = (quote.outgo + load + loadings.fixed_expense) / layer.share
        premiums = premiums or Premiums(slip, quote.distribution)
        commission, bonus = premiums.returns_when_enough(outgo, premiums_earned * not_loaded)
        quote = quote._replace(
            profit_commission=layer.share * commission, no_claims_bonus=layer.share * bonus
        )
    pure_premium = quote.outgo / premiums_earned
    risk_load = load / premiums_earned
    premium = (pure_premium + risk_load + loadings.fixed_expense / premiums_earned) / not_loaded
    return quote._replace(
        pure_premium=pure_premium,
        risk_load=risk_load,
        premium=premium,
        rate=premium / subject_premium,
        rol=_rate_on_line(layer, premium),
    )


def _rate_on_line(layer: Layer, premium: float) -> float | None:
    cover = layer.as_written.cover
    return premium / (cover * layer.share) if cover < math.inf else None


def _unquotable(case: Case, index: int, why: str) -> CaseError:
    return case.refusal(f"layers.{index}", f"{case.layers[index].label} cannot be quoted: {why}")


def _claim_sizes(run: Pipeline, model: LossModel, layer: Layer) -> LossModel | None:
    """The model if it covers the layer, or else the past claims if they reach it."""
    if run.case.event_curve and exceeds(layer.top, model.largest):
        return None
    costs = run.methods.costs
    past_claims = [costs[method] for method in (Method.HPE, Method.TRM) if method in costs]
    for sizes in (model, *past_claims):
        if not reaches(layer.priority, sizes.lowest):
            continue
        if 0 < sizes.layer_cost(layer.priority, layer.top) < math.inf:
            return sizes
    return None


def _quote(run: Pipeline, process: ClaimProcess, index: int, doubt: float) -> Quote:
    case = run.case
    layer = case.layers[index]
    loadings = case.loadings or Loadings()
    cost = run.prices[index].expected_loss
    if cost is None:
        why = "it has no expected loss.\nRaise its priority, or add `pareto` or `profiles`."
        raise _unquotable(case, index, why)
    is_rounding = has_no_exposure(run.selection, layer) and cost < ROUNDING * case.premium
    if cost == 0 or is_rounding:
        no_losses = Quote(layer.name, p_exhaust=0.0)
        return _with_premium(no_losses, Slip(layer, case.premium, loadings), load=0.0)
    sizes = _claim_sizes(run, process.model, layer)
    if sizes is None:
        why = (
            "no model says how large its claims are.\n"
            "Add or extend `pareto`, `profiles` or `event_curve`."
        )
        if case.pareto and case.pareto.truncation and not case.profiles:
            why += " No claim is above `pareto.truncation`."
        raise _unquotable(case, index, why)
    try:
        quote = quote_layer(
            sizes,
            Terms(layer, case.alae),
            expected_loss=case.alae.without(cost),
            subject_premium=case.premium,
            loadings=loadings,
            contagion=with_doubt(process.contagion, doubt),
            payments=case.payments,
        )
    except TooManyClaimsError:
        why = (
            "its annual loss spreads too far for the grid.\nCheck the frequency and `claim_count`."
        )
        raise _unquotable(case, index, why) from None
    if math.isinf(quote.sd) and loadings.sd:
        why = "its standard deviation is infinite.\nLimit it, or load by `cost_of_capital`."
        raise _unquotable(case, index, why)
    return quote


def quote_programme(run: Pipeline, doubts: list[float]) -> Programme:
    """Each layer's quote, on its selected expected loss. `doubts` are the relative variances of
    those losses, where they are to be carried."""
    count = len(run.prices)
    process = claim_process(run, "a quote")
    if process.has_false_steps:
        process = process.interpolated()
    quotes = []
    for index in range(count):
        try:
            quotes.append(_quote(run, process, index, doubts[index]))
        except NoPremiumError:
            why = (
                "the loadings and what is given back take all of any further premium, so none is "
                "enough.\nLower `profit_commission`, `no_claims_bonus` or the loadings."
            )
            raise _unquotable(run.case, index, why) from None
    on_past_claims = [
        quote.layer
        for quote in quotes
        if quote.distribution and quote.distribution.model is not process.model
    ]
    return Programme(quotes, process, on_past_claims)
