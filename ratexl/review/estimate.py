"""What estimated development assumed, and where the claims are too few for it."""

import math

from ratexl.amounts import percent, short
from ratexl.case.case import Case
from ratexl.errors import listed
from ratexl.notes import Notes
from ratexl.review.triangle import of_triangle
from ratexl.steps.estimate import KEY, Estimate
from ratexl.steps.triangle import FEW_CLAIMS, stated_threshold

LATE_STEPS = 2
STILL_DEVELOPING = 1.1
"""Years that grew by this factor in their last steps are not final."""


def _few_claims(case: Case, estimate: Estimate, notes: Notes) -> None:
    growth, number = case.experience.age_factors
    thin = [
        f"{age} ({step.claims})"
        for age, step in enumerate(estimate.steps, start=1)
        if step.claims < FEW_CLAIMS and not (age in growth.by_age and age in number.by_age)
    ]
    if thin:
        notes.warn(
            f"There are too few claims to estimate the development from age {listed(thin, 12)}; "
            "their number is in brackets. The factors are used as they come, and the interval "
            "allows for that. Give your own under `experience.age_factors`."
        )


def _older_years(case: Case, estimate: Estimate, notes: Notes) -> None:
    """Those that the list has, before the first of `experience.years`."""
    years = estimate.triangle.starts
    lending = [year for year in years if year not in case.experience.years]
    if lending:
        text = f"The claims of {listed(lending, 12)} are not priced, but count for the factors."
        notes.assume(KEY, text)
    if case.history is None or case.history.year.min() >= min(years):
        return
    missing = min(years) - 1
    if stated_threshold(case, missing) is None:
        cause = "has no `experience.reporting_threshold`. Give those of the older years"
    else:
        cause = "has too few claims. Give older ages their `experience.age_factors`"
    notes.warn(
        f"The factors end at age {len(estimate.steps) + 1}, and any tail starts there. The list "
        f"goes further back, but {missing} {cause}."
    )


def _tail(case: Case, estimate: Estimate, notes: Notes) -> None:
    oldest = len(estimate.steps) + 1
    if any(each.tail is not None for each in case.experience.age_factors):
        notes.assume("experience.age_factors", f"The tail is all after age {oldest}.", given=True)
        return
    notes.assume(KEY, f"There is no tail: a year is final at age {oldest}.")
    late = math.prod([*estimate.growth[-LATE_STEPS:], *estimate.number[-LATE_STEPS:]])
    noise = math.sqrt(sum(step.variance for step in estimate.steps[-LATE_STEPS:]))
    if late > STILL_DEVELOPING and math.log(late) > noise:
        notes.warn(
            f"The oldest years still developed by {late - 1:.0%} up to age {oldest}, and are taken "
            "as final there. Add a tail, like `age_factors: {growth: {tail: 1.1}}` under "
            "`experience`; a tail of 1 says that there is none."
        )


def of_estimate(case: Case, estimate: Estimate, notes: Notes) -> None:
    """For `development: estimate`."""
    experience = case.experience
    triangle = estimate.triangle
    lowest, highest = triangle.threshold.min(), triangle.threshold.max()
    above = short(lowest) if lowest == highest else f"{short(lowest)} to {short(highest)}"
    valuations = len(triangle.dates.diagonals)
    notes.assume(
        KEY,
        f"Growth and late claims are estimated from {valuations} yearly valuations, "
        f"on the claims from {above}. Late claims are as large as known ones, and a claim that a "
        "valuation does not list keeps its last amount.",
    )
    own = sorted({age for each in experience.age_factors for age in each.by_age})
    if own:
        text = f"The actuary's own factors are used from age {listed(own, 12)}."
        notes.assume("experience.age_factors", text, given=True)
    if experience.reported:
        shares = listed(f"{percent(each)} of {year}" for year, each in experience.reported.items())
        notes.assume("experience.reported", f"In place of the estimate: {shares}.", given=True)
    young = [year for year in triangle.starts if triangle.age(year) < 1]
    for year in set(young) - set(experience.reported):
        text = f"Year {year} is not over, which its share reported allows for, not `observed`."
        notes.assume(KEY, text)
    of_triangle(estimate, notes)
    _few_claims(case, estimate, notes)
    _older_years(case, estimate, notes)
    _tail(case, estimate, notes)
