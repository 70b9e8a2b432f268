"""What was assumed of the claims' development, and where it is lacking or counted twice."""

from ratexl.amounts import percent
from ratexl.case.case import Case
from ratexl.case.experience import Segment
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


def _developed_segments(case: Case) -> list[str]:
    segments = case.segments.items()
    return [name for name, each in segments if each.development or each.layer_development]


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
        text = "No claim is still to be reported."
        if any(each.layer_development for each in case.segments.values()):
            text = "Beyond the segments' own factors, no claim is still to be reported."
        notes.assume("experience.reported", text)
    elif not given.development:
        text = "The known claims are at their final cost."
        if _developed_segments(case):
            text = "Beyond the segments' own factors, the known claims are at their final cost."
        notes.assume("experience.development", text)


def _years_counted_twice(development: Development, segment: Segment) -> list[int]:
    """Those in which the segment's claims get a factor on the layer, and other development too."""
    twice = []
    for year, of_year in development.years.items():
        in_layer = segment.layer_development.get(year, of_year.in_layer)
        growth = segment.development.get(year, of_year.growth)
        if in_layer != 1 and (growth != 1 or of_year.reported != 1):
            twice.append(year)
    return twice


def _counted_twice(case: Case, development: Development, notes: Notes) -> None:
    of_the_case = _years_counted_twice(development, Segment())
    places = [listed(of_the_case)] if of_the_case else []
    for name, segment in case.segments.items():
        years = [
            year for year in _years_counted_twice(development, segment) if year not in of_the_case
        ]
        if years:
            places.append(f"{name} in {listed(years)}")
    if places:
        notes.warn(
            f"For {' and '.join(places)}, `layer_development` is applied on top of other "
            "development. A layer's factors usually hold both growth and late claims, which then "
            "count twice."
        )


def _above_attachments(case: Case, development: Development, notes: Notes) -> None:
    assert case.claims is not None
    by_year = any(each.growth != 1 for each in development.years.values())
    by_segment = any(each.development for each in case.segments.values())
    if (by_year or by_segment) and (case.claims.attachment > 0).any():
        text = "A factor multiplies the amount that is listed, and not the attachment beneath it."
        notes.assume("experience.development", text)


def of_development(run: Pipeline, notes: Notes) -> None:
    """For a case with claims."""
    case = run.case
    given = case.experience
    by_segment = _developed_segments(case)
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
    _above_attachments(case, run.development, notes)
    _counted_twice(case, run.development, notes)
