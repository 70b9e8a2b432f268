"""What steps 4 to 7 assumed of the loss models, and where those do not fit the case."""

import numpy as np

from ratexl.amounts import percent, short
from ratexl.boundary import NEAR, exceeds
from ratexl.errors import listed
from ratexl.notes import Notes
from ratexl.portfolio.exposure import Rows
from ratexl.portfolio.pareto import LimitedPareto
from ratexl.rating.methods import Method
from ratexl.review.indexation import name_claims
from ratexl.steps.band_curves import Block
from ratexl.steps.pipeline import Pipeline
from ratexl.text import counted

CASUALTY_CAVEAT = "Exposure rating does not capture clash or ECO/XPL losses."
FREQUENCY_SOURCES = {
    "tariff": "Claim frequency follows each band's premium, even where only its rate changes.",
    "on_level": "Claim frequency follows each band's premium, with rate changes taken out; "
    "every loss ratio is at the pricing year's rates.",
    "uniform": "Every risk has the same claim frequency.",
    "given": "Claim frequency is each row's `claim_rate`.",
}
FEW_CLAIMS_FOR_ALPHA = 10
SMALL_SHARE = 0.05
"""Of the lowest priority: claims that are off by less are not worth a warning."""


def _reads_below_the_curve(rows: Rows, amounts: list[float]) -> bool:
    """Whether pricing at those amounts reads the curve between 0 and its first point."""
    first, _ = rows.curve.covers
    points = [(rows.start + amount / rows.scale, rows.top > amount) for amount in amounts]
    points.append((rows.start, rows.top > min(amounts)))
    return any(np.any(is_live & (x > 0) & (x < first * (1 - NEAR))) for x, is_live in points)


def _reads_above_the_curve(rows: Rows, highest_bound: float) -> bool:
    """Whether a layer's bound, or a policy's limit, lies above the curve's last point."""
    _, last = rows.curve.covers
    at_bound = np.minimum(rows.start + highest_bound / rows.scale, rows.end)
    highest = np.where(np.isfinite(rows.end), rows.end, at_bound)
    return bool(np.any(highest > last * (1 + NEAR)))


def _curve_in_money(run: Pipeline, rows: Rows, notes: Notes) -> None:
    case = run.case
    curve = rows.curve
    first, last = curve.covers
    notes.assume("caveat", CASUALTY_CAVEAT)
    if np.isinf(rows.end).any():
        notes.assume("profiles", "Policies without a limit are unlimited.")
    lowest_amounts = [case.lowest_priority]
    if case.claims is not None:
        lowest_amounts.append(run.indexation.threshold)
    if _reads_below_the_curve(rows, lowest_amounts):
        notes.warn(
            f"The {curve.name} starts at {short(first)}; "
            "below that it is drawn straight to 0, which affects the price."
        )
    bounds = case.bounds
    if _reads_above_the_curve(rows, bounds[np.isfinite(bounds)].max()):
        notes.warn(
            f"The {curve.name} end at {short(last)}; the loss above that is taken to decay "
            "exponentially, which affects the price."
        )
    if not curve.consistent:
        from ratexl.review.curves import STILL_PRICES

        notes.warn(f"{curve.inconsistency()} {STILL_PRICES}")


def _block(run: Pipeline, block: Block, year: int, notes: Notes) -> None:
    curve = block.rows.curve
    if curve.in_money:
        _curve_in_money(run, block.rows, notes)
    if not np.all(block.claim_size):
        notes.warn(
            f"Some policies of year {year} attach above every loss of the {curve.name}, "
            "so they add no loss."
        )


def of_exposure(run: Pipeline, notes: Notes) -> None:
    """Step 4."""
    case = run.case
    exposure = run.exposure
    if exposure is None:
        return
    for year, rated in exposure.years.items():
        for block in rated.blocks:
            _block(run, block, year, notes)
        if case.profiles[year].weights is None:
            text = "Premium is spread over the policies by count times limited expected value."
            notes.assume("profiles", text)
    if exposure.latest < case.year:
        text = f"The profile of year {exposure.latest} is carried forward to year {case.year}."
        notes.assume("profiles", text)
    curves = dict.fromkeys(each.rows.curve.name for each in exposure.years[exposure.latest].blocks)
    notes.assume("curve", f"{listed(curves)}.", given=True)
    if case.loss_ratio:
        text = f"{percent(case.loss_ratio)}, where a row or segment gives none."
        notes.assume("loss_ratio", text, given=True)


def of_frequency(run: Pipeline, notes: Notes) -> None:
    """Step 5."""
    case = run.case
    if run.frequency is None or case.claims is None:
        return
    borrowed = [
        f"{year} (from {run.frequency.sources[year]})"
        for year in case.experience.years
        if year not in case.profiles
    ]
    if borrowed:
        years = listed(borrowed)
        notes.warn(f"Years with no profile take the nearest, scaled by indexed premium: {years}.")
    text = FREQUENCY_SOURCES[case.frequency_source]
    notes.assume("experience.frequency", text, given=case.experience.frequency is not None)


def _attachments(run: Pipeline, notes: Notes) -> None:
    """Inflation acts on the whole loss, and a list has only the part above the attachment."""
    case = run.case
    if case.claims is not None and not np.isnan(case.claims.attachment).all():
        return
    left_out = []
    for year in case.experience.years:
        profile = case.profiles.get(year)
        if profile is not None and np.ndim(profile.attachment):
            in_money = profile.money_attachment * profile.share
            attachment = np.average(in_money, weights=profile.weights)
            left_out.append(float(attachment) * (run.indices.claims_factor(year) - 1))
    if left_out and np.mean(left_out) > SMALL_SHARE * case.lowest_priority > 0:
        notes.warn(
            "The claims are indexed net of their policies' attachments, so each lacks about "
            f"{np.mean(left_out):,.0f} of inflation, and the experience is too low. To mend it, "
            "give the claims a column `attachment`."
        )


def of_asif(run: Pipeline, notes: Notes) -> None:
    """Step 6."""
    if run.asif:
        _attachments(run, notes)
    if run.asif and run.asif.is_spread:
        notes.assume(
            "asif",
            "A claim at a limit is spread over the amounts that it could be today; its as-if "
            "amount is their mean.",
        )
    if run.asif and run.case.claims and run.asif.beyond.any():
        names = name_claims(run.case.claims, run.asif.beyond)
        notes.warn(f"Claims above their year's largest risk move with the largest risk: {names}.")


def _truncation(run: Pipeline, truncation: float, notes: Notes) -> None:
    if np.isinf(truncation):
        return
    text = f"No claim exceeds {short(truncation)}; below that, the claims are Pareto."
    notes.assume("pareto.truncation", text, given=True)
    indexed = run.indexation.claims
    if indexed is None:
        return
    is_above = np.asarray(exceeds(indexed.amount, truncation))
    if is_above.any():
        notes.warn(
            f"Once indexed, some claims are above the Pareto's truncation of {short(truncation)}: "
            f"{name_claims(indexed.claims, is_above)}. It gives cover above that no cost; raise "
            "`pareto.truncation`."
        )


def of_pareto(run: Pipeline, notes: Notes) -> None:
    """The Pareto model."""
    if run.pareto is None:
        return
    model, fit, claims = run.pareto
    terms = run.case.pareto
    if isinstance(model, LimitedPareto):
        limits = listed(map(short, dict.fromkeys(model.limits.tolist())))
        text = f"Its claims stop at the listed claims' policy limits, in the same mix: {limits}."
        notes.assume("pareto", text)
    if terms and model.lowest != terms.threshold:
        text = f"With its ALAE, a loss of {short(terms.threshold)} is {short(model.lowest)}."
        notes.assume("pareto", text)
    _truncation(run, model.truncation, notes)
    if fit and claims and fit.claims < FEW_CLAIMS_FOR_ALPHA:
        notes.warn(
            f"Pareto's alpha of {fit.alpha:.3g} rests on {counted(fit.claims, 'claim')}; "
            f"its standard error is {fit.standard_error:.2g}."
        )
    text = (
        f"{model.claims:.4g} claims a year above {short(model.lowest)}, "
        f"with alpha {model.alpha:.4g}"
    )
    if terms is None:
        notes.assume("pareto", f"The case has no model, so one is fitted to the claims: {text}.")
        if not claims:
            notes.warn(
                f"No claim is above {short(model.lowest)}, so that cover rests on half a claim and "
                "an assumed alpha. Add `profiles`, or give your own `pareto`."
            )
        return
    fitted = terms.fitted
    if fitted:
        notes.assume("pareto", f"{text}; {' and '.join(fitted)} fitted to the claims.")
    else:
        notes.assume("pareto", f"{text}.", given=True)


def of_methods(run: Pipeline, notes: Notes) -> None:
    """Step 7."""
    if run.asif and Method.HPE not in run.methods.costs:
        threshold = short(run.indexation.threshold)
        notes.warn(f"No risk of the past years reaches {threshold}, so there is no HPE.")
