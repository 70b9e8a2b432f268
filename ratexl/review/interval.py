"""What the interval assumed of the true model."""

from typing import TYPE_CHECKING

from ratexl.amounts import percent
from ratexl.analysis.study import Study
from ratexl.case.case import Case
from ratexl.errors import listed
from ratexl.notes import Notes

if TYPE_CHECKING:
    from ratexl.analysis.interval import Prior


def _level(case: Case, prior: "Prior", notes: Notes) -> None:
    is_given = case.uncertainty.loss_ratio is not None
    if prior.level_sd is not None:
        what = "loss ratio" if case.profiles else "frequency"
        text = f"The true {what} is lognormal around the stated one, by {percent(prior.level_sd)}."
        notes.assume("uncertainty.loss_ratio", text, given=is_given)
    elif is_given:
        notes.warn("`uncertainty.loss_ratio` is not used: the claims alone set the level.")


def _shape(case: Case, prior: "Prior", notes: Notes) -> None:
    given = case.uncertainty._asdict()
    used, unused = ("c", "tail") if prior.by_c else ("tail", "c")
    if given[unused] is not None:
        notes.warn(
            f"`uncertainty.{unused}` does not apply to this case's curves; "
            f"`uncertainty.{used}` does."
        )
    what = "The true c" if prior.by_c else "The tail's alpha"
    text = f"{what} is off by a normal error of {prior.shape_sd:g}."
    notes.assume(f"uncertainty.{used}", text, given=given[used] is not None)


def of_intervals(run: Study, notes: Notes) -> None:
    """The intervals."""
    case = run.case
    intervals = run.intervals
    if intervals is None:
        return
    if intervals.prior:
        _level(case, intervals.prior, notes)
        _shape(case, intervals.prior, notes)
    elif any(each is not None for each in case.uncertainty):
        notes.warn("`uncertainty` is not used: with no model, the claims alone give the interval.")
    notes.assume(
        "interval",
        f"low and high hold the expected rate with {percent(intervals.level)} probability; "
        "they do not bound next year's loss.",
        given=True,
    )
    if intervals.stretched:
        notes.assume(
            "interval",
            "The selected rate lies outside the model's interval, which is stretched to hold it: "
            f"{listed(intervals.stretched)}.",
        )
