"""Step 8: how far experience counts, and the ratio that carries it further (equation 20)."""

import math
from typing import NamedTuple

import numpy as np

from ratexl.amounts import percent, short
from ratexl.arrays import floats
from ratexl.boundary import exceeds
from ratexl.case.case import Case
from ratexl.notes import Notes
from ratexl.portfolio.inverse import amount_at
from ratexl.portfolio.model import LossModel, scaled
from ratexl.steps.band_curves import Exposure
from ratexl.steps.frequency import Frequency
from ratexl.steps.indexation import Indexation
from ratexl.steps.working_layers import Methods

K = 8.0
CLAIMS_ABOVE_LEVEL = 10.0
NAMES = {"per": "PER", "pareto": "Pareto", "event": "event curve", "trm": "TRM", "hpe": "HPE"}


class Calibration(NamedTuple):
    """Between `threshold` and `level`, `experience` has the weight `credibility` against `model`;
    elsewhere the rate is `ratio` times the model's. Either of the two may be missing."""

    model: LossModel | None
    model_name: str
    ratio: float | None
    experience: str | None = None
    threshold: float | None = None
    level: float | None = None
    credibility: float | None = None
    expected_claims: float | None = None
    observed_claims: int | None = None
    scale: float = 1.0
    """The factor that brought a model without a loss ratio to the observed count."""


def _level(case: Case, period: LossModel, threshold: float, reach: float, notes: Notes) -> float:
    """`reach` is the amount beyond which the default may not go."""
    if (level := case.calibration.level) is not None:
        if level <= threshold:
            raise case.refusal(
                "calibration.level",
                f"the level is not above the threshold of {short(threshold)}.\n"
                "Raise it, or lower `experience.threshold`.",
            )
        notes.assume("calibration.level", f"Experience counts up to {short(level)}.", given=True)
        return level
    level, why = 2 * threshold, "twice the threshold"
    if period.frequency(level) > CLAIMS_ABOVE_LEVEL:
        level = float(amount_at(period, floats([CLAIMS_ABOVE_LEVEL]), max(level, period.lowest))[0])
        why = f"above which {CLAIMS_ABOVE_LEVEL:g} claims were expected"
    if not level:
        level, why = min(min(layer.top for layer in case.layers), period.largest), "the lowest top"
    if level > reach:
        level, why = max(reach, threshold), "as far as the claims go"
    if level < period.lowest:
        level, why = period.lowest, "where the model starts"
    notes.assume("calibration.level", f"Experience counts up to {short(level)}, {why}.")
    return level


def _credibility(case: Case, expected: float, full: str | None, notes: Notes) -> float:
    """`full` is the reason, if there is one, why nothing can stand against the experience."""
    chosen = case.calibration
    if chosen.credibility is not None:
        notes.assume("calibration.credibility", f"{percent(chosen.credibility)}.", given=True)
        return chosen.credibility
    if chosen.level is not None or chosen.ratio is not None:
        full = "the case gives the level or the ratio"
    if full and chosen.k is None:
        notes.assume("calibration.credibility", f"100%, since {full}.")
        return 1.0
    k = K if chosen.k is None else chosen.k
    credibility = expected / (expected + k) if expected else 0.0
    notes.assume(
        "calibration.credibility",
        f"{percent(credibility)} = n / (n + {k:g}), with n = {expected:.4g} claims expected.",
    )
    return credibility


def _on_exposure(
    case: Case,
    indexation: Indexation,
    exposure: Exposure,
    frequency: Frequency,
    methods: Methods,
    observed: int,
    notes: Notes,
) -> Calibration:
    threshold, scale = indexation.threshold, 1.0
    expected = float(frequency.period.frequency(threshold))
    if not case.has_loss_ratio:
        if not observed or not expected:
            raise case.refusal(
                "loss_ratio",
                f"no claim and exposure above {short(threshold)} to calibrate on.\n"
                "Add a `loss_ratio`.",
            )
        scale = observed / expected
        notes.assume(
            "loss_ratio", "None is given, so the exposure model is scaled to the claims observed."
        )
    model = scaled(exposure.today, scale * case.alae.in_addition)
    if "hpe" not in methods.costs:
        return _model_alone(case, model, "PER", notes)
    level = _level(case, scaled(frequency.period, scale), threshold, math.inf, notes)
    credibility = _credibility(
        case, expected * scale, None if case.has_loss_ratio else "there is no loss ratio", notes
    )
    ratio = case.calibration.ratio
    if ratio is None:
        burnt, exposed = (
            float(each.layer_cost(threshold, level)) for each in (methods.costs["hpe"], model)
        )
        ratio = credibility * burnt / exposed + 1 - credibility if exposed else 1.0
        notes.assume(
            "calibration.ratio",
            f"{percent(ratio)}: the blended rate over the exposure rate, from {short(threshold)} "
            f"to {short(level)}.",
        )
    else:
        notes.assume("calibration.ratio", f"{percent(ratio)}.", given=True)
    name = "PER" if case.has_loss_ratio else "exposure"
    return Calibration(
        model, name, ratio, "hpe", threshold, level, credibility, expected * scale, observed, scale
    )


def _model_alone(case: Case, model: LossModel, name: str, notes: Notes) -> Calibration:
    ratio = case.calibration.ratio
    if ratio is not None:
        notes.assume("calibration.ratio", f"{percent(ratio)}.", given=True)
    return Calibration(model, name, ratio or 1.0)


def calibrate(
    case: Case,
    indexation: Indexation,
    exposure: Exposure | None,
    frequency: Frequency | None,
    methods: Methods,
    notes: Notes,
) -> Calibration:
    indexed, threshold = indexation.claims, indexation.threshold
    method = next((name for name in ("per", "pareto", "event") if name in methods.costs), None)
    if indexed is None:
        assert method is not None
        return _model_alone(case, methods.costs[method], NAMES[method], notes)
    observed = int(np.sum(exceeds(indexed.amount, threshold)))
    if exposure and frequency:
        return _on_exposure(case, indexation, exposure, frequency, methods, observed, notes)
    if method is None:
        return Calibration(None, "", None, "trm", indexed.floor, None, 1.0, None, observed)
    model = methods.costs[method]
    period = scaled(model, 1 / methods.weights["trm"] / case.alae.in_addition)
    expected, full = float(period.frequency(threshold)), None
    if case.pareto and case.pareto.frequency is None:
        full = "the Pareto model is fitted to the same claims"
    if threshold < model.lowest:
        full = f"the {NAMES[method]} model starts above the threshold"
    level = _level(
        case, period, threshold, float(indexed.amount.max(initial=0)) if full else math.inf, notes
    )
    credibility = _credibility(case, expected, full, notes)
    alone = _model_alone(case, model, NAMES[method], notes)
    return alone._replace(
        experience="trm",
        threshold=threshold,
        level=level,
        credibility=credibility,
        expected_claims=expected,
        observed_claims=observed,
    )
