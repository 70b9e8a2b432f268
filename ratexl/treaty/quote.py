"""From a layer's expected loss to its premium."""

import math
from typing import NamedTuple

from ratexl.boundary import ROUNDING, exceeds, reaches
from ratexl.case.case import Case, Layer, Loadings
from ratexl.errors import CaseError
from ratexl.portfolio.model import LossModel
from ratexl.rating.methods import Method
from ratexl.steps.pipeline import Pipeline
from ratexl.steps.price import has_no_exposure
from ratexl.treaty.aggregate import AnnualLoss, TooManyClaimsError
from ratexl.treaty.claims import ClaimProcess, claim_process
from ratexl.treaty.terms import Terms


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

    @property
    def reinstatement_premium(self) -> float:
        """The expected reinstatement premiums, in money."""
        return self.reinstatements * self.premium

    @property
    def kept_by_terms(self) -> float:
        """The share of the expected loss that the annual terms leave to the layer."""
        return self.expected_loss / self.loss_before_terms if self.loss_before_terms else 1.0

    @property
    def risk_load_ratio(self) -> float:
        """The risk load over the pure premium."""
        return self.risk_load / self.pure_premium if self.pure_premium else 0.0

    def walk(self, loadings: Loadings) -> dict[str, float]:
        """The money of each line from the loss before terms to the premium, in order."""
        return {
            "loss_before_terms": self.loss_before_terms,
            "annual_terms": self.expected_loss - self.loss_before_terms,
            "expected_loss": self.expected_loss,
            "reinstatement_credit": self.pure_premium - self.expected_loss,
            "pure_premium": self.pure_premium,
            "risk_load": self.risk_load,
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
) -> Quote:
    """The quote on the model's claims, in such numbers that they cost the layer `expected_loss`.

    That is money a year, for the whole layer, before terms and without ALAE in addition. The
    premium, with the reinstatement premiums that it earns, pays for the loss and the loadings.
    """
    layer = terms.layer
    scale = expected_loss / float(model.layer_cost(layer.priority, layer.top))
    annual = AnnualLoss(model, terms, scale, contagion, loadings.confidence)

    recovery = terms.placed * terms.expected_recovery(annual.limited)
    sd = terms.placed * math.sqrt(annual.variance_after_terms())
    bad_year = annual.quantile(loadings.confidence)
    var = terms.placed * float(terms.recovery(bad_year))
    beyond_var = terms.placed * terms.expected_recovery(annual.limited, above=bad_year)
    tvar = var + beyond_var / (1 - loadings.confidence)

    load = loadings.cost_of_capital * (tvar - recovery)
    if loadings.sd:
        load += loadings.sd * sd
    reinstatements = float(terms.reinstatement_premiums(annual.limited))
    pure_premium = recovery / (1 + reinstatements)
    risk_load = load / (1 + reinstatements)
    premium = (pure_premium + risk_load) / (1 - sum(loadings.shares.values()))
    return Quote(
        layer=layer.name,
        loss_before_terms=terms.placed * annual.mean,
        expected_loss=recovery,
        sd=sd,
        p_attach=annual.chance(terms.attaches_at, reached=False),
        p_exhaust=annual.chance(terms.exhausted_at, reached=True),
        var=var,
        tvar=tvar,
        reinstatements=reinstatements,
        pure_premium=pure_premium,
        risk_load=risk_load,
        premium=premium,
        rate=premium / subject_premium,
        rol=_rate_on_line(layer, premium),
        distribution=annual,
    )


def _rate_on_line(layer: Layer, premium: float) -> float | None:
    return premium / (layer.cover * layer.share) if layer.cover < math.inf else None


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


def _quote(run: Pipeline, process: ClaimProcess, index: int) -> Quote:
    case = run.case
    layer = case.layers[index]
    loadings = case.loadings or Loadings()
    cost = run.prices[index].expected_loss
    if cost is None:
        why = "it has no expected loss.\nRaise its priority, or add `pareto` or `profiles`."
        raise _unquotable(case, index, why)
    is_rounding = has_no_exposure(run.selection, layer) and cost < ROUNDING * case.premium
    if cost == 0 or is_rounding:
        return Quote(layer.name, p_exhaust=0.0, rol=_rate_on_line(layer, 0.0))
    sizes = _claim_sizes(run, process.model, layer)
    if sizes is None:
        why = (
            "no model says how large its claims are.\n"
            "Add or extend `pareto`, `profiles` or `event_curve`."
        )
        raise _unquotable(case, index, why)
    try:
        quote = quote_layer(
            sizes,
            Terms(layer, case.alae),
            expected_loss=case.alae.without(cost),
            subject_premium=case.premium,
            loadings=loadings,
            contagion=process.contagion,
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


def quote_programme(run: Pipeline) -> Programme:
    """Each layer's quote, on its selected expected loss."""
    count = len(run.prices)
    process = claim_process(run, "a quote")
    if process.has_false_steps:
        process = process.interpolated()
    quotes = [_quote(run, process, index) for index in range(count)]
    on_past_claims = [
        quote.layer
        for quote in quotes
        if quote.distribution and quote.distribution.model is not process.model
    ]
    return Programme(quotes, process, on_past_claims)
