"""From a layer's expected loss to its premium."""

import math
from typing import NamedTuple

from ratexl.amounts import percent, short
from ratexl.boundary import exceeds, reaches
from ratexl.case.case import Case, Layer, Loadings
from ratexl.portfolio.model import LossModel, scaled
from ratexl.steps.band_curves import require_consistent
from ratexl.steps.pipeline import Pipeline
from ratexl.treaty.aggregate import AnnualLoss, TooManyClaimsError
from ratexl.treaty.terms import reinstatement_premiums


class Quote(NamedTuple):
    """Money is for the placed share, and premiums are those payable in advance."""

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
    rol: float | None = None
    distribution: AnnualLoss | None = None

    @property
    def reinstatement_premium(self) -> float:
        return self.reinstatements * self.premium


def quote_layer(
    model: LossModel,
    layer: Layer,
    loss: float,
    subject_premium: float,
    loadings: Loadings,
    contagion: float = 0.0,
    alae: float = 1.0,
) -> Quote:
    """`loss` is the expected loss before terms, with the `alae` factor paid in addition."""
    scale = loss / alae / float(model.layer_cost(layer.priority, layer.top))
    annual = AnnualLoss(model, layer, scale, contagion, loadings.confidence)
    money, end = layer.share * alae, layer.aad + layer.aal
    expected = money * annual.between(layer.aad, end)
    sd = money * math.sqrt(annual.variance_after_terms())
    at_risk = min(max(annual.quantile(loadings.confidence), layer.aad), end)
    var = money * (at_risk - layer.aad)
    tvar = var + money * annual.between(at_risk, end) / (1 - loadings.confidence)
    reinstatements = float(reinstatement_premiums(layer, annual.limited))
    load = (loadings.sd * sd if loadings.sd else 0.0) + loadings.cost_of_capital * (tvar - expected)
    pure, load = expected / (1 + reinstatements), load / (1 + reinstatements)
    premium = (pure + load) / (1 - sum(loadings.shares.values()))
    return Quote(
        layer.name,
        loss * layer.share,
        expected,
        sd,
        annual.chance(layer.aad, reached=False),
        annual.chance(end, reached=True) if end < math.inf else 0.0,
        var,
        tvar,
        reinstatements,
        pure,
        load,
        premium,
        premium / subject_premium,
        premium / (layer.cover * layer.share) if layer.cover < math.inf else None,
        annual,
    )


def severity_model(run: Pipeline, what: str) -> LossModel:
    """The claims whose shape the annual loss takes, without ALAE that is paid in addition."""
    require_consistent(run.case, run.exposure, what)
    model = run.calibration.model or run.methods.costs["trm"]
    name = run.calibration.model_name or "indexed claims"
    run.notes.assume(
        "severity", f"Claim sizes follow the {'exposure' if run.exposure else name} model."
    )
    return scaled(model, 1 / run.case.alae.in_addition)


def contagion(run: Pipeline, model: LossModel) -> float:
    """The variance of the factor that all of a year's claim frequencies share."""
    case = run.case
    ratio, threshold = case.claim_count
    if ratio == 1:
        run.notes.assume(
            "claim_count",
            "The number of claims is Poisson.",
            given="claim_count" in case.origin.document.data,
        )
        return 0.0
    threshold = case.lowest_priority if threshold is None else threshold
    lowest = min(run.prices, key=lambda price: price.priority)
    modelled = float(model.layer_cost(lowest.priority, lowest.top)) * case.alae.in_addition
    claims = float(model.frequency(threshold)) * (
        lowest.expected_loss / modelled if modelled and lowest.expected_loss else 1.0
    )
    if not 0 < claims < math.inf or threshold < model.lowest:
        raise case.refusal(
            "claim_count",
            f"the model gives no number of claims above {short(threshold)}.\n"
            "Give another `threshold`.",
        )
    run.notes.assume(
        "claim_count",
        f"Claims above {short(threshold)} are negative binomial, with a variance of {ratio:g} "
        "times their mean.",
        given=True,
    )
    return (ratio - 1) / claims


def _unquotable(case: Case, index: int, why: str) -> Exception:
    return case.refusal(f"layers.{index}", f"{case.layers[index].label} cannot be quoted: {why}")


def quote_programme(run: Pipeline) -> list[Quote]:
    case, prices, notes = run.case, run.prices, run.notes
    model, loadings = severity_model(run, "a quote"), case.loadings or Loadings()
    mixing = contagion(run, model)
    parts = [
        f"{name.replace('_', ' ')} {percent(part)}"
        for name, part in loadings._asdict().items()
        if part and name != "confidence"
    ]
    notes.assume(
        "loadings",
        f"{', '.join(parts).capitalize() or 'None: the premium is the pure premium'}.",
        given=bool(parts),
    )
    if any(any(layer.reinstatements) or layer.endless_rate for layer in case.layers):
        notes.assume(
            "layers.reinstatements", "Reinstatement premiums are pro rata to amount, not to time."
        )
    if any(math.isinf(layer.aal) and not layer.endless_rate for layer in case.layers):
        notes.assume(
            "layers.reinstatements", "A layer that states none has unlimited free reinstatements."
        )
    quotes = []
    for i, (layer, price) in enumerate(zip(case.layers, prices)):
        if price.expected_loss is None:
            raise _unquotable(
                case,
                i,
                "it has no expected loss.\nRaise its priority, or add `pareto` or `profiles`.",
            )
        if not price.expected_loss:
            quotes.append(
                Quote(layer.name, p_exhaust=0.0, rol=0.0 if layer.cover < math.inf else None)
            )
            continue
        shapes = (
            model,
            *(run.methods.costs[name] for name in ("hpe", "trm") if name in run.methods.costs),
        )
        usable = (each for each in shapes if reaches(layer.priority, each.lowest))
        shape = next(
            (each for each in usable if 0 < each.layer_cost(layer.priority, layer.top) < math.inf),
            None,
        )
        if shape is None or (case.event_curve and exceeds(layer.top, model.largest)):
            raise _unquotable(
                case,
                i,
                "no model says how large its claims are.\n"
                "Add or extend `pareto`, `profiles` or `event_curve`.",
            )
        if shape is not model:
            notes.warn(
                f"{layer.label}: the model does not cover it, so its claim sizes are those of the "
                "past claims."
            )
        try:
            quote = quote_layer(
                shape,
                layer,
                price.expected_loss,
                case.premium,
                loadings,
                mixing,
                case.alae.in_addition,
            )
        except TooManyClaimsError:
            raise _unquotable(
                case,
                i,
                "its annual loss spreads too far for the grid.\n"
                "Check the frequency and `claim_count`.",
            ) from None
        if math.isinf(quote.sd):
            if loadings.sd:
                raise _unquotable(
                    case,
                    i,
                    "its standard deviation is infinite.\nLimit it, or load by `cost_of_capital`.",
                )
            notes.warn(f"{layer.label} has an infinite standard deviation.")
        if quote.distribution and quote.distribution.blur > 0.01:
            notes.warn(
                f"{layer.label} has so many small claims that the grid overstates its variance by "
                f"up to {quote.distribution.blur:.0%}."
            )
        quotes.append(quote)
    return quotes
