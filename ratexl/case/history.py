"""Every valuation of a list's claims, for `development: estimate`."""

import numpy as np

from ratexl.arrays import Array, distinct, floats
from ratexl.boundary import NEAR
from ratexl.case.experience import Claims, History
from ratexl.errors import CaseError, Problem
from ratexl.intake.frame import Frame, amounts_of
from ratexl.notes import Notes

FIRST_CALENDAR_YEAR = 1900
MOST_AGE_IN_YEARS = 40
UNITS = {1: "years", 12: "months", 4: "quarters", 2: "half-years"}
"""Of ages, by their number to a year."""
FEWEST_YEARS_TO_AGREE = 3


def _years_that_end_together(times: Array, years: Array) -> int:
    return len(distinct(years[times > times.max() - NEAR]))


def _ages_to_a_year(ages: Array, years: Array) -> int:
    """The unit that gives most years the same latest valuation; or else the likeliest."""
    for to_a_year in UNITS:
        together = _years_that_end_together(years + ages / to_a_year, years)
        if together >= max(FEWEST_YEARS_TO_AGREE, len(distinct(years)) / 2):
            return to_a_year
    are_months = ages.max() > MOST_AGE_IN_YEARS or (ages.max() >= 6 and not (ages % 3).any())
    return 12 if are_months else 1


def _from_ages(ages: Array, years: Array, notes: Notes) -> Array:
    """In years. Ages may count from 0, which is then the end of the first period."""
    to_a_year = _ages_to_a_year(ages, years)
    notes.assume("experience.development", f"The valuations are ages in {UNITS[to_a_year]}.")
    in_years = ages / to_a_year
    if ages.min() > 0:
        return floats(in_years)
    return floats(in_years + in_years[ages > 0].min(initial=1.0))


def _times(
    valuations: Array, years: Array, start_month: int, pricing_year: int, notes: Notes
) -> Array:
    if valuations.min() > FIRST_CALENDAR_YEAR:
        return valuations
    are_numbered_years = pricing_year < FIRST_CALENDAR_YEAR and (valuations >= years).all()
    ages = valuations - years + 1 if are_numbered_years else _from_ages(valuations, years, notes)
    return floats(years + (start_month - 1) / 12 + ages)


def _without_amounts(rows: Frame, is_unvalued: Array) -> list[Problem]:
    """Passed over, such a row would make its claim look late, or unchanged."""
    in_parts = is_unvalued & ~rows.given("amount")
    mend = "Write its figure, or 0 for nil: the estimate needs every valuation."
    problems = []
    needed_in = {"amount": is_unvalued & ~in_parts, "paid": in_parts, "outstanding": in_parts}
    for name, needed in needed_in.items():
        lacks_it = needed & np.isnan(rows.numbers(name))
        problems += rows.faults(lacks_it, name, f"{name} is blank, or no figure.", mend)
    return problems


def read_history(
    rows: Frame, claims: Claims, start_month: int, pricing_year: int, notes: Notes
) -> History:
    """`rows` has each valuation, with the place of its `claim`.

    Raises CaseError for a valuation that cannot be.
    """
    amount = amounts_of(rows)
    blank = np.isnan(rows.numbers("valuation"))
    if problems := rows.faults(blank, "valuation", "valuation is blank, or no date.", "Write it."):
        raise CaseError(*problems)
    claim = rows.columns["claim"].astype(int)
    years = claims.year[claim]
    time = _times(rows.numbers("valuation"), years, start_month, pricing_year, notes)
    is_valued = ~np.isnan(amount)
    start = (start_month - 1) / 12
    has_begun = time > years + start
    problems = [
        *_without_amounts(rows, ~is_valued & has_begun),
        *rows.faults(
            (amount > 0) & ~has_begun,
            "valuation",
            "the claim is valued before its year began.",
            "Correct its year or its valuation. A valuation such as 2024 means 31 December 2024.",
        ),
        *rows.faults(
            is_valued & (time > pricing_year + start + 1),
            "valuation",
            "this valuation lies after the pricing year.",
            "Leave the cells of a triangle that are still to come blank.",
        ),
    ]
    if problems:
        raise CaseError(*problems)
    return History(
        id=claims.id,
        year=claims.year,
        limit=claims.limit,
        claim=claim[is_valued],
        time=time[is_valued],
        amount=np.maximum(amount[is_valued], 0.0),
    )
