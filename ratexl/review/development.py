"""What was assumed of the claims' development, and where it is lacking or counted twice."""

from ratexl.amounts import percent
from ratexl.case.case import Case
from ratexl.errors import listed
from ratexl.notes import Notes
from ratexl.steps.development import Development
from ratexl.steps.pipeline import Pipeline

YEARS_TO_MATURE = 5
"""A casualty year that is no more than so many before the pricing year is seldom complete."""
SLOW_PAYMENT = 3.0
"""Claims that take so many years to pay, on average, are not property's."""


def _is_casualty(case: Case) -> bool:
    """The curves tell, if there are any; or else an index clause, or slow payments."""
    curves = [group.curve for group in case.all_groups() if group.curve]
    if curves:
        return not all(curve.needs_size for curve in curves)
    is_paid_slowly = case.payments is not None and case.payments.mean_time >= SLOW_PAYMENT
    return case.has_index_clause or is_paid_slowly


def _none_given(case: Case, notes: Notes) -> None:
    notes.assume("experience.development", "The claims are at their final cost.")
    recent = [year for year in case.experience.years if case.year - year <= YEARS_TO_MATURE]
    if recent and _is_casualty(case):
        notes.warn(
            f"The claims of {listed(recent)} are taken as all reported and final. In casualty they "
            "seldom are, and the price is then too low. Give `experience.reported`, "
            "`experience.layer_development` or `experience.development`, which may be `estimate`."
        )


def _given(case: Case, notes: Notes) -> None:
    given = case.experience
    if given.development:
        text = "Amounts and reporting thresholds are developed to ultimate."
        notes.assume("experience.development", text, given=True)
    if given.reported:
        shares = listed((f"{percent(each)} of {year}" for year, each in given.reported.items()), 12)
        text = f"A year counts as far as its large claims are reported: {shares}."
        notes.assume("experience.reported", text, given=True)
    if given.layer_development:
        text = "A year's losses in a layer are multiplied by its factor; each year counts in full."
        notes.assume("experience.layer_development", text, given=True)
    elif not given.reported:
        notes.assume("experience.reported", "No claim is still to be reported.")
    elif not given.development:
        notes.assume("experience.development", "The known claims are at their final cost.")


def _counted_twice(development: Development, notes: Notes) -> None:
    twice = [
        year
        for year, each in development.years.items()
        if each.in_layer != 1 and (each.growth != 1 or each.reported != 1)
    ]
    if twice:
        notes.warn(
            f"For {listed(twice)}, `layer_development` is applied on top of other development. "
            "A layer's factors usually hold both growth and late claims, which then count twice."
        )


def of_development(run: Pipeline, notes: Notes) -> None:
    """For a case with claims."""
    case = run.case
    given = case.experience
    by_segment = [
        name for name, each in case.segments.items() if each.development or each.layer_development
    ]
    if by_segment:
        text = f"The claims of {listed(by_segment)} have their own factors, in the years given."
        notes.assume("segments", text, given=True)
    if run.development.estimate:
        from ratexl.review.estimate import of_estimate

        of_estimate(case, run.development.estimate, notes)
    elif given.development or given.reported or given.layer_development:
        _given(case, notes)
    elif not by_segment:
        _none_given(case, notes)
    _counted_twice(run.development, notes)
