"""What an interval means, and where it had to be stretched."""

from ratexl.amounts import percent
from ratexl.analysis.study import Study
from ratexl.errors import listed
from ratexl.notes import Notes


def of_intervals(run: Study, notes: Notes) -> None:
    """The intervals."""
    intervals = run.intervals
    if intervals is None:
        return
    if run.basis is None and any(each is not None for each in run.case.uncertainty):
        notes.warn("`uncertainty` is not used: with no model, the claims alone give the interval.")
    notes.assume(
        "interval",
        f"low and high hold the expected rate with {percent(intervals.level)} probability; "
        "they do not bound next year's loss.",
        given=True,
    )
    outside = [
        f"{layer} ({low:.3%} to {high:.3%})" for layer, (low, high) in intervals.stretched.items()
    ]
    if outside:
        notes.warn(
            f"The selected rate lies outside the {percent(intervals.level)} interval that the "
            f"model and the claims give, which is stretched to hold it: {listed(outside)}."
        )
