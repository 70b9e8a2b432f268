"""What step 8 chose, and where the claims are further from the model than chance allows."""

import numpy as np

from ratexl.amounts import percent, short
from ratexl.analysis.study import Study
from ratexl.arrays import Array, floats
from ratexl.errors import listed
from ratexl.notes import Notes
from ratexl.rating.chance import CHANCE, is_beyond_chance, size_p_value
from ratexl.rating.credibility import CLAIMS_ABOVE_LEVEL, LevelRule
from ratexl.rating.selection import BySize
from ratexl.review.by_ratio import doubts_of_the_ratio
from ratexl.steps.actual import Counts
from ratexl.steps.by_ratio import CredibilityRule, Rules
from ratexl.steps.indexed_claims import IndexedClaims
from ratexl.steps.pipeline import Pipeline
from ratexl.steps.price import most_without_overlap
from ratexl.text import counted

LEVEL_REASONS = {
    LevelRule.TWICE_THE_THRESHOLD: "twice the threshold",
    LevelRule.ENOUGH_CLAIMS: f"above which {CLAIMS_ABOVE_LEVEL:g} claims were expected",
    LevelRule.LOWEST_TOP: "the lowest top",
    LevelRule.FEW_CLAIMS: "above which too few claims were expected",
    LevelRule.START_OF_MODEL: "where the model starts",
}
FULL_CREDIBILITY_REASONS = {
    CredibilityRule.LEVEL_OR_RATIO_GIVEN: "the case gives the level or the ratio",
    CredibilityRule.NO_LOSS_RATIO: "there is no loss ratio",
    CredibilityRule.MODEL_IS_FITTED: "the {model} model is fitted to the same claims",
    CredibilityRule.MODEL_STARTS_ABOVE: "the {model} model starts above the threshold",
}
USUAL_MISS = 2.0
"""By size, a number of claims within this factor of the model's is corrected without a warning."""
CLAIMS_DUE_IN_AN_EMPTY_YEAR = 3
"""A year with no claims gets a warning if this many were expected."""


def _level(level: float, rule: LevelRule, notes: Notes) -> None:
    counts = f"Experience counts up to {short(level)}"
    if rule is LevelRule.GIVEN:
        notes.assume("calibration.level", f"{counts}.", given=True)
    else:
        notes.assume("calibration.level", f"{counts}, {LEVEL_REASONS[rule]}.")


def _credibility(run: Pipeline, rules: Rules, notes: Notes) -> None:
    key = "calibration.credibility"
    weight = percent(run.selection.figures()["credibility"])
    tally = run.calibration.tally
    if rules.credibility is CredibilityRule.GIVEN:
        notes.assume(key, f"{weight}.", given=True)
    elif rules.credibility is CredibilityRule.BY_EXPECTED_CLAIMS:
        assert tally is not None
        formula = f"n / (n + {rules.k:g})"
        notes.assume(key, f"{weight} = {formula}, with n = {tally.expected:.4g} claims expected.")
    else:
        reason = FULL_CREDIBILITY_REASONS[rules.credibility].format(model=run.selection.label)
        notes.assume(key, f"{weight}, since {reason}.")


def _choices(run: Pipeline, notes: Notes) -> None:
    case = run.case
    rules = run.calibration.rules
    figures = run.selection.figures()
    if case.profiles and not case.has_loss_ratio:
        text = "None is given, so the exposure model is scaled to the claims observed."
        notes.assume("loss_ratio", text)
    if rules:
        _level(figures["level"], rules.level, notes)
        _credibility(run, rules, notes)
    if rules and rules.derives_ratio:
        notes.assume(
            "calibration.ratio",
            f"{percent(figures['ratio'])}: the blended rate over the exposure rate, from "
            f"{short(figures['threshold'])} to {short(figures['level'])}.",
        )
    if case.calibration.ratio is not None and "ratio" in figures:
        notes.assume("calibration.ratio", f"{percent(figures['ratio'])}.", given=True)


def _number_of_claims(counts: Counts, is_by_size: bool) -> str | None:
    actual = counts.actual.sum()
    expected = counts.expected.sum()
    if not is_beyond_chance(actual, expected, CHANCE):
        return None
    if is_by_size and expected / USUAL_MISS < actual < expected * USUAL_MISS:
        return None
    return (
        f"{counted(round(actual), 'claim')} above {short(counts.edges[0])} came where "
        f"{expected:.3g} were expected, which is beyond chance. Check the loss ratio, the curve "
        "and the claims list."
    )


def _size_of_claims(counts: Counts) -> str | None:
    actual, expected = counts.by_size()
    if size_p_value(actual, expected) >= CHANCE:
        return None
    ranges = np.arange(len(actual))
    are_larger = np.average(ranges, weights=actual) > np.average(ranges, weights=expected)
    how = "larger" if are_larger else "smaller"
    return (
        f"The claims above {short(counts.edges[0])} are {how} than the curve gives, beyond "
        "chance. The curve may be wrong, and with it the higher layers."
    )


def _odd_ones(names: list[str], actual: Array, expected: Array) -> list[str]:
    # Each is judged on its share of the claims, so that one wrong level warns only once.
    level = actual.sum() / expected.sum() if expected.sum() else 1.0
    return [
        f"{name} has {came:.0f} against {due:.3g} expected"
        for name, came, due in zip(names, actual, expected)
        if is_beyond_chance(came, due * level, CHANCE / len(names))
    ]


def _spread(counts: Counts, odd: list[str], mend: str) -> str | None:
    if not odd:
        return None
    return f"Claims above {short(counts.edges[0])} are spread beyond chance: {listed(odd)}. {mend}"


def _above_the_loss_ratio(run: Study) -> str | None:
    if run.exposure is None or not run.case.has_loss_ratio:
        return None
    together = most_without_overlap(run.case, run.rates)
    whole = run.exposure.loss_ratio * run.case.alae.in_addition
    if together <= whole * (1 + 1e-6):
        return None
    return (
        f"The layers together cost {together:.1%} of the premium, more than the whole loss ratio "
        f"of {whole:.1%}. Check the loss ratio and the curve."
    )


def _against_the_counts(run: Study, counts: Counts) -> dict[str, bool]:
    """Each warning, and whether it is one that the calibration by size would answer."""
    is_by_size = run.case.method == "by_size"
    years = [f"year {year}" for year in counts.years]
    ranges = [f"the range from {short(edge)}" for edge in counts.edges]
    odd_years = _odd_ones(years, *counts.by_year())
    odd_ranges = _odd_ones(ranges, *counts.by_size())
    is_far_off = _number_of_claims(counts, is_by_size=True) is not None
    found = {
        _number_of_claims(counts, is_by_size): is_far_off,
        None if is_by_size else _size_of_claims(counts): True,
        _spread(counts, odd_years, "Check that year's list and profile."): False,
        None if is_by_size else _spread(counts, odd_ranges, "The curve may be wrong."): True,
        _above_the_loss_ratio(run): True,
    }
    return {text: is_answered for text, is_answered in found.items() if text}


def _against_the_model(run: Study, notes: Notes) -> None:
    """By size a wrong shape is corrected. By ratio it is a warning, which gives the other rates."""
    counts = run.counts
    warnings = _against_the_counts(run, counts) if counts else {}
    last_answered = None
    if run.calibration.rules:
        warnings |= dict.fromkeys(doubts_of_the_ratio(run), True)
        last_answered = next((text for text in reversed(warnings) if warnings[text]), None)
    for text in warnings:
        if text == last_answered:
            from ratexl.review.by_size import advice

            text += advice(run)
        notes.warn(text)


def _empty_years(run: Pipeline, indexed: IndexedClaims, notes: Notes) -> None:
    observed = run.indexation.listed
    if run.counts:
        _, expected = run.counts.by_year()
    else:
        volumes = floats([part * run.indexation.on_level[year] for year, part in observed.items()])
        expected = len(indexed.amount) * volumes / volumes.sum()
    with_claims = set(indexed.claims.year.tolist())
    empty = [
        f"{year} ({due:.1f} expected)"
        for year, due in zip(observed, expected)
        if due >= CLAIMS_DUE_IN_AN_EMPTY_YEAR and year not in with_claims
    ]
    if empty:
        notes.warn(
            f"No claims are listed for year {listed(empty)}. Such a year counts as exposure; "
            "if the list does not cover it, leave it out of `experience.years`."
        )


def of_calibration(run: Study, notes: Notes) -> None:
    """Step 8."""
    _choices(run, notes)
    if isinstance(run.selection, BySize):
        from ratexl.review.by_size import of_selection

        of_selection(run, notes)
    elif run.case.calibration.method == "by_size":
        text = "There is no experience to correct the model by, so it stands as it is."
        notes.assume("calibration.method", text, given=True)
    _against_the_model(run, notes)
    if run.indexation.claims:
        _empty_years(run, run.indexation.claims, notes)
