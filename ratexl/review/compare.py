"""What there is to say of the walk from one case to another."""

from ratexl.analysis.compare import Comparison
from ratexl.analysis.study import Study
from ratexl.notes import Notes
from ratexl.review.study import review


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
    for name, run in (("old", old), ("new", new)):
        for warning in review(run).warnings:
            notes.warn(f"In the {name} case: {warning}")
    return notes
