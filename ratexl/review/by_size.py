"""What the calibration by size found, and what it would give a case that uses the ratio."""

import numpy as np

from ratexl.amounts import percent, short
from ratexl.analysis.study import Study
from ratexl.case.case import Case
from ratexl.errors import listed
from ratexl.notes import Notes
from ratexl.rating.beliefs import ABOUT_RIGHT, BELIEFS
from ratexl.steps.by_size import SizeFit
from ratexl.steps.pipeline import Pipeline

TOO_FEW_CLAIMS = 5
REJECTED = 0.1
DOUBTED = 0.67
"""These two are the chance that the curve is about right, over what it was before the claims."""
OTHER_ALAE = 0.05
"""The claims' own ALAE is worth a warning if it moves the cost by this share."""


def verdict(run: Pipeline) -> str:
    """A sentence on how far the claims bear the model out."""
    fit = run.size_fit
    what = "curve" if run.case.profiles else "model"
    if not fit.doubt.shape:
        return f"`uncertainty` says that the {what} is right, so the claims move only its level."
    before = ABOUT_RIGHT.probability
    after = fit.posterior.probabilities[BELIEFS.index(ABOUT_RIGHT)]
    if after < REJECTED * before:
        finding = f"reject the {what}"
    elif after < DOUBTED * before:
        finding = f"cast doubt on the {what}"
    elif fit.actual.sum() < TOO_FEW_CLAIMS:
        finding = f"are too few to test the {what}"
    else:
        finding = f"bear the {what} out"
    return (
        f"The claims {finding}: they take the chance that it is about right from {before:.0%} to "
        f"{after:.0%}."
    )


def _level(case: Case, fit: SizeFit, notes: Notes) -> None:
    is_given = case.uncertainty.loss_ratio is not None
    if fit.doubt.level is not None:
        what = "loss ratio" if case.profiles else "frequency"
        text = f"The true {what} is lognormal around the stated one, by {percent(fit.doubt.level)}."
        notes.assume("uncertainty.loss_ratio", text, given=is_given)
    elif is_given:
        notes.warn("`uncertainty.loss_ratio` is not used: the claims alone set the level.")


def _shape(case: Case, fit: SizeFit, notes: Notes) -> None:
    given = case.uncertainty._asdict()
    used, unused = ("c", "tail") if fit.doubt.by_c else ("tail", "c")
    if given[unused] is not None:
        notes.warn(
            f"`uncertainty.{unused}` does not apply to this case's curves; "
            f"`uncertainty.{used}` does."
        )
    what = "The true c" if fit.doubt.by_c else "The tail's alpha"
    text = f"{what} is off by a normal error of {fit.doubt.shape:g}"
    if fit.doubt.shape:
        text += f"; with a chance of {1 - ABOUT_RIGHT.probability:.0%}, the shape is further off"
    notes.assume(f"uncertainty.{used}", f"{text}.", given=given[used] is not None)


def of_size_fit(run: Study, notes: Notes) -> None:
    """What was believed before the claims, for the calibration by size and for any interval."""
    fit = run.size_fit
    _level(run.case, fit, notes)
    _shape(run.case, fit, notes)
    indexed = run.indexation.claims
    held = 0 if indexed is None else int(np.sum(fit.amounts < 0.99 * indexed.amount))
    if held:
        notes.assume(
            "claims.limit",
            f"By size, the claims listed at a limit of their year's profile stay there ({held}).",
        )


def _own_alae(run: Pipeline, threshold: float, notes: Notes) -> None:
    indexed = run.indexation.claims
    assert indexed is not None
    large = np.maximum(indexed.amount - threshold, 0.0)
    if not large.any():
        return
    load = float(np.average(indexed.load, weights=large))
    if abs(load / run.case.alae.in_addition - 1) > OTHER_ALAE:
        notes.warn(
            f"The large claims' own ALAE is {load - 1:.0%} of their loss, and the selected rate "
            f"has `alae.ratio`, {percent(run.case.alae.ratio)}. Check that ratio."
        )


def of_selection(run: Pipeline, notes: Notes) -> None:
    """Step 8, where it is by size."""
    fit = run.size_fit
    factors = fit.posterior.factors
    threshold = float(fit.edges[0])
    notes.assume(
        "calibration.method",
        f"By size: the claims above {short(threshold)} set factors from {factors.min():.2f} to "
        f"{factors.max():.2f} on the model's. {verdict(run)}",
        given=run.case.calibration.method is not None,
    )
    if fit.small_claims and run.case.lowest_priority < fit.ranges.model.lowest:
        text = f"Claims below {short(fit.ranges.model.lowest)} are priced at their burning cost."
        notes.assume("calibration.method", text)
    _own_alae(run, threshold, notes)


def _how_to_change(case: Case) -> str:
    choices = case.calibration._asdict()
    given = [key for key in choices if key != "working_layers" and choices[key] is not None]
    steps = []
    if case.defaults.method != "by_size":
        steps.append("write `version: 2`")
    if given:
        steps.append(f"remove {', '.join(f'`calibration.{key}`' for key in given)}")
    return " and ".join(steps)


def advice(run: Study) -> str:
    """For a case that uses the ratio: what `by_size` gives, and how to have it."""
    rates = [
        f"{layer.name} {rate:.3%}"
        for layer, rate in zip(run.case.layers, run.rates_by_size.tolist())
        if np.isfinite(rate)
    ]
    return (
        f" Calibrated `by_size`, which corrects the curve, the rates are {listed(rates, 12)}; "
        f"to use them, {_how_to_change(run.case)}."
    )
