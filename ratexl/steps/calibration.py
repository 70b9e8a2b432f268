"""Step 8: choose how the rate is selected, from what the case has to price with."""

import math
from typing import NamedTuple

import numpy as np

from ratexl.amounts import short
from ratexl.boundary import exceeds
from ratexl.case.case import Case
from ratexl.portfolio.model import scaled
from ratexl.rating.exposure import frequency_measure
from ratexl.rating.methods import Method
from ratexl.rating.selection import BurningCostAlone, ModelAlone, Selection
from ratexl.steps.actual import Counts, count_claims
from ratexl.steps.band_curves import Exposure
from ratexl.steps.by_ratio import CredibilityRule, Evidence, Rules, select_by_ratio
from ratexl.steps.frequency import Frequency
from ratexl.steps.indexation import Indexation, IndexedClaims
from ratexl.steps.working_layers import Methods

MODELS = (Method.PER, Method.PARETO, Method.EVENT)
"""The first of these that the case allows is the model behind the selected rate."""


class Tally(NamedTuple):
    """The claims above the threshold, over the years of the experience."""

    observed: int
    expected: float
    """NaN if there is no model."""


class Calibration(NamedTuple):
    """The selection, and what it rests on."""

    selection: Selection
    tally: Tally | None = None
    """None if experience plays no part."""
    rules: Rules | None = None
    """For the paper's step 8: how its level, credibility and ratio came about."""
    counts: Counts | None = None
    """For a case with both profiles and claims."""
    scale: float = 1.0
    """The factor that brought a model without a loss ratio to the observed count."""


def _observed(indexed: IndexedClaims, threshold: float) -> int:
    return int(np.sum(exceeds(indexed.amount, threshold)))


def _scale(case: Case, observed: int, expected: float, threshold: float) -> float:
    if case.has_loss_ratio:
        return 1.0
    if not observed or not expected:
        raise case.refusal(
            "loss_ratio",
            f"no claim and exposure above {short(threshold)} to calibrate on.\nAdd a `loss_ratio`.",
        )
    return observed / expected


def _on_profiles(
    case: Case,
    indexation: Indexation,
    indexed: IndexedClaims,
    exposure: Exposure,
    frequency: Frequency,
    methods: Methods,
) -> Calibration:
    """HPE against the exposure model."""
    threshold = indexation.threshold
    observed = _observed(indexed, threshold)
    measure = frequency_measure(frequency.period, threshold)
    scale = _scale(case, observed, measure, threshold)
    model = case.alae.added_to(scaled(exposure.today, scale))
    counts = count_claims(indexation, indexed, frequency, scale)
    if Method.HPE not in methods.costs:
        alone = ModelAlone(model, Method.PER.label, case.calibration.ratio or 1.0)
        return Calibration(alone, counts=counts)
    evidence = Evidence(
        model=model,
        label=Method.PER.label if case.has_loss_ratio else "exposure",
        experience=methods.costs[Method.HPE],
        method=Method.HPE,
        threshold=threshold,
        period=scaled(frequency.period, scale),
        expected_claims=measure * scale,
        full_credibility=None if case.has_loss_ratio else CredibilityRule.NO_LOSS_RATIO,
        reach=math.inf,
    )
    selection, rules = select_by_ratio(case, evidence)
    tally = Tally(observed, evidence.expected_claims)
    return Calibration(selection, tally=tally, rules=rules, counts=counts, scale=scale)


def _on_a_model(
    case: Case, indexed: IndexedClaims, threshold: float, methods: Methods, method: Method
) -> Calibration:
    """TRM against a Pareto model or an event curve."""
    model = methods.costs[method]
    period = scaled(case.alae.taken_from(model), 1 / methods.weights[Method.TRM])
    full_credibility = None
    if threshold < model.lowest:
        full_credibility = CredibilityRule.MODEL_STARTS_ABOVE
    elif case.pareto and case.pareto.frequency is None:
        full_credibility = CredibilityRule.MODEL_IS_FITTED
    evidence = Evidence(
        model=model,
        label=method.label,
        experience=methods.costs[Method.TRM],
        method=Method.TRM,
        threshold=threshold,
        period=period,
        expected_claims=frequency_measure(period, threshold),
        full_credibility=full_credibility,
        # With full credibility, cover between the largest claim and the level would be free.
        reach=float(indexed.amount.max(initial=0)) if full_credibility else math.inf,
    )
    selection, rules = select_by_ratio(case, evidence)
    tally = Tally(_observed(indexed, threshold), evidence.expected_claims)
    return Calibration(selection, tally=tally, rules=rules)


def calibrate(
    case: Case,
    indexation: Indexation,
    exposure: Exposure | None,
    frequency: Frequency | None,
    methods: Methods,
) -> Calibration:
    """The selection that suits the case: a model, the claims, or the one against the other."""
    indexed = indexation.claims
    method = next((each for each in MODELS if each in methods.costs), None)
    if indexed is None:
        assert method is not None
        ratio = case.calibration.ratio or 1.0
        return Calibration(ModelAlone(methods.costs[method], method.label, ratio))
    if exposure and frequency:
        return _on_profiles(case, indexation, indexed, exposure, frequency, methods)
    if method:
        return _on_a_model(case, indexed, indexation.threshold, methods, method)
    tally = Tally(_observed(indexed, indexation.threshold), expected=math.nan)
    return Calibration(BurningCostAlone(methods.costs[Method.TRM]), tally)


def calibration_figures(case: Case, calibration: Calibration) -> dict[str, float]:
    """Step 8's figures, by their column in the `calibration` table; only those that exist."""
    selection = calibration.selection
    chosen = selection.figures()
    figures = dict(chosen)
    if calibration.tally:
        figures["claims"], figures["expected_claims"] = calibration.tally
    if "level" in chosen:
        working = np.array([[chosen["threshold"]], [chosen["level"]]])
        terms = selection.terms(*working)
        for column in ("experience_rate", "model_rate"):
            figures[column] = terms[column].cost.item() / case.premium
    if case.profiles and not case.has_loss_ratio:
        figures["implied_loss_ratio"] = chosen["ratio"] * calibration.scale
    return figures
