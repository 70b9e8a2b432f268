"""What there is to say of the walk from one case to another."""

import math

from ratexl.analysis.compare import Comparison
from ratexl.analysis.study import Study
from ratexl.case.case import Case
from ratexl.notes import Notes
from ratexl.review.study import review

SAME_LINE = 0.1
"""Lines this near each other, relatively, may differ by inflation alone."""


def _restates_the_past(old: Case, new: Case) -> bool:
    """Whether a year's claims are net of one surplus line in one case and another in the other."""
    if old.claims is None or new.claims is None:
        return False

    def line(case: Case, year: int) -> float:
        """In that year's money."""
        treaty = case.surplus(year)
        return treaty.retention / case.inflation(year) if treaty else math.inf

    years = set(old.experience.years) & set(new.experience.years)
    return not all(math.isclose(line(old, y), line(new, y), rel_tol=SAME_LINE) for y in years)


def review_comparison(old: Study, new: Study, comparison: Comparison) -> Notes:
    """The walk's own warnings, then those of each case."""
    notes = Notes()
    for stage in comparison.unpriced:
        notes.warn(
            f"The change of {stage} cannot be priced on its own, so it is counted in the next "
            "step of the walk."
        )
    if old.case.currency != new.case.currency:
        notes.warn("The two cases are in different currencies, and nothing is converted.")
    if _restates_the_past(old.case, new.case):
        notes.warn(
            "The two cases take the same claims as net of different surplus lines. If only the "
            "coming year's line is new, give `surplus.retention` by year."
        )
    for name, run in (("old", old), ("new", new)):
        for warning in review(run).warnings:
            notes.warn(f"In the {name} case: {warning}")
    return notes
