"""Step 8: choose how the rate is selected, from what the case has to price with."""

import math
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ratexl.portfolio.model import scaled
from ratexl.rating.exposure import frequency_measure
from ratexl.rating.methods import Method
from ratexl.rating.selection import BurningCostAlone, BySize, ModelAlone, Selection
from ratexl.steps.basis import Basis, observed_claims
from ratexl.steps.by_ratio import CredibilityRule, Evidence, Rules, select_by_ratio

if TYPE_CHECKING:
    from ratexl.steps.pipeline import Pipeline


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


def _hpe_against_exposure(run: "Pipeline", basis: Basis) -> Evidence:
    assert run.frequency is not None
    case = run.case
    threshold = run.indexation.threshold
    # Claims that a factor multiplies are as little evidence as that many fewer.
    evidence = basis.scale / run.indexation.dispersion
    return Evidence(
        model=case.alae.added_to(basis.claims),
        label=basis.label,
        experience=run.methods.costs[Method.HPE],
        method=Method.HPE,
        threshold=threshold,
        period=scaled(run.frequency.period, evidence),
        expected_claims=frequency_measure(run.frequency.period, threshold) * evidence,
        full_credibility=None if case.has_loss_ratio else CredibilityRule.NO_LOSS_RATIO,
    )


def _trm_against_a_model(run: "Pipeline", basis: Basis) -> Evidence:
    """Against a Pareto or an event curve."""
    threshold = run.indexation.threshold
    period = scaled(basis.claims, 1 / (run.methods.weights[Method.TRM] * run.indexation.dispersion))
    full_credibility = None
    if threshold < basis.claims.lowest:
        full_credibility = CredibilityRule.MODEL_STARTS_ABOVE
    elif run.case.fits_frequency:
        full_credibility = CredibilityRule.MODEL_IS_FITTED
    return Evidence(
        model=run.case.alae.added_to(basis.claims),
        label=basis.label,
        experience=run.methods.costs[Method.TRM],
        method=Method.TRM,
        threshold=threshold,
        period=period,
        expected_claims=frequency_measure(period, threshold),
        full_credibility=full_credibility,
    )


def _by_ratio(run: "Pipeline", evidence: Evidence) -> Calibration:
    selection, rules = select_by_ratio(run.case, evidence)
    tally = Tally(observed_claims(run.indexation), evidence.expected_claims)
    return Calibration(selection, tally, rules)


def select_by_size(run: "Pipeline", basis: Basis) -> BySize:
    """The selection that `calibration.method: by_size` makes, whatever the case's own method."""
    fit = run.size_fit
    return BySize(
        ranges=fit.ranges,
        factors=fit.posterior.factors,
        edges=fit.edges,
        label=basis.label,
        alae=run.case.alae,
        small_claims=fit.small_claims,
    )


def _choose(run: "Pipeline", basis: Basis) -> Calibration:
    case = run.case
    indexed = run.indexation.claims
    if indexed is None or (case.profiles and Method.HPE not in run.methods.costs):
        model = case.alae.added_to(basis.claims)
        return Calibration(ModelAlone(model, basis.label, case.calibration.ratio or 1.0))
    if case.method == "by_size":
        fit = run.size_fit
        tally = Tally(int(fit.actual.sum()), float(fit.expected.sum()))
        return Calibration(select_by_size(run, basis), tally)
    if case.profiles:
        return _by_ratio(run, _hpe_against_exposure(run, basis))
    return _by_ratio(run, _trm_against_a_model(run, basis))


def calibrate(run: "Pipeline") -> Calibration:
    """The selection that suits the case: a model, the claims, or the one against the other."""
    methods = run.methods
    indexed = run.indexation.claims
    basis = run.basis
    if basis is None:
        tally = Tally(observed_claims(run.indexation), expected=math.nan)
        return Calibration(BurningCostAlone(methods.costs[Method.TRM]), tally)
    calibration = _choose(run, basis)
    if indexed and run.case.implies_pareto:
        # Nobody chose where this model starts, so a layer below it is not refused for that.
        calibration.selection.lowest = indexed.floor
    return calibration


def calibration_figures(run: "Pipeline") -> dict[str, float]:
    """Step 8's figures, by their column in the `calibration` table; only those that exist."""
    case = run.case
    calibration = run.calibration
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
    if case.profiles and not case.has_loss_ratio and run.basis:
        figures["implied_loss_ratio"] = chosen.get("ratio", 1.0) * run.basis.scale
    return figures
