"""Premiums and indices by year, from a file's table or from a steady trend."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ratexl.amounts import short
from ratexl.arrays import floats
from ratexl.case.case import Case
from ratexl.case.document import Key
from ratexl.case.fields import InFile
from ratexl.case.tables import Tables
from ratexl.errors import CaseError, Problem, listed, refusal
from ratexl.intake.frame import CLAIMS_INDEX, PREMIUMS, Frame, Shape
from ratexl.notes import Notes

SAME_PREMIUM = 0.01
"""A premium within this share of another is the same one, rounded."""
LARGEST_CHANGE = 30
"""In points. An index that reaches this figure is on a base of 100 or so."""
NEAR_ONE = (0.8, 2.0)
STEADY_MOVE = 1.3
"""An index on a base of 1 has a level in that range, and moves by less than this factor a year."""
UNLIKELY = 0.1
"""Early years with no claim get a warning if the chance of that is lower."""


def _frame(tables: Tables, table: InFile, key: Key, shape: Shape) -> Frame:
    document = tables.document
    if isinstance(table.raw, dict):
        year = next((name for name in table.raw if name.isdecimal()), None)
        if year is not None:
            message = (
                "a year cannot be set beside a file's table.\n"
                "Change it in the file, or write every year out in place of the file."
            )
            raise CaseError(document.problem([*key, year], message))
    frame = tables.frame(table.raw, key, shape)
    if not frame.rows:
        raise CaseError(
            document.problem(key, "the table has no rows.\nFill it, or remove the key.")
        )
    return frame


def _faults(frame: Frame, name: str, mend_of_repeats: str) -> list[Problem]:
    """Those of the years, and of the figures in the column `name`."""
    years = frame.numbers("year")
    figures = frame.numbers(name)
    order = np.argsort(years, kind="stable")
    repeated = np.zeros(frame.rows, dtype=bool)
    repeated[order[1:]] = np.diff(years[order]) == 0
    no_year = (years <= 0) | (years > 9999)
    blank = "is blank or an Excel error."
    mend = "Write a figure above 0, or leave the row out with `where_not` beside `file:`."
    return [
        *frame.faults(np.isnan(years), "year", f"year {blank}", "Write it."),
        *frame.faults(no_year, "year", "{} is not a year.", "Write it like 2024."),
        *frame.faults(repeated, "year", "year {} is repeated.", mend_of_repeats),
        *frame.faults(np.isnan(figures), name, f"{name} {blank}", mend),
        *frame.faults(figures <= 0, name, f"{name} is {{}}.", mend),
    ]


def _by_year(frame: Frame, name: str) -> dict[int, float]:
    years = frame.numbers("year").astype(int).tolist()
    return dict(sorted(zip(years, frame.numbers(name).tolist())))


def read_premiums(
    tables: Tables, table: InFile, key: str, year: int, premium: float | None
) -> dict[int, float]:
    """The subject premiums before the pricing year, whose own the case gives as `premium`."""
    frame = _frame(tables, table, ["experience", key], PREMIUMS)
    mend = "Beside `file:`, choose the rows with `where`, or add them up with `combine: sum`."
    if problems := _faults(frame, "premium", mend):
        raise CaseError(*problems)
    premiums = _by_year(frame, "premium")
    if premium and year in premiums and abs(premiums[year] / premium - 1) > SAME_PREMIUM:
        place = frame.places(frame.numbers("year") == year, "premium")
        tables.notes.warn(
            f"{place}: the premium of {year} is {short(premiums[year])} here, and `premium` is "
            f"{short(premium)}; `premium` is used."
        )
    past = {each: amount for each, amount in premiums.items() if each < year}
    if len(past) < len(premiums):
        text = f"The table's rows from {year} on are not used: they are not past years."
        tables.notes.assume(f"experience.{key}", text)
    return past


def warn_of_early_premiums(case: Case, notes: Notes) -> None:
    """A cedent's premiums often go further back than its claims, which would dilute them."""
    premiums = case.experience.premiums
    if case.claims is None or not len(case.claims.year) or case.gives("experience", "years"):
        return
    first = int(case.claims.year.min())
    early = [year for year in premiums if year < first and year not in case.profiles]
    if not early:
        return
    indexed = {year: (case.subject_premium(year) or 0) * case.inflation(year) for year in premiums}
    early_share = sum(indexed[year] for year in early) / sum(indexed.values())
    if (1 - early_share) ** len(case.claims.year) < UNLIKELY:
        covered = [year for year in case.experience.years if year >= first]
        notes.warn(
            f"The table of premiums starts in {early[0]} and the claims in {first}, so "
            "the years before count as free of claims. If the list does not cover them, write "
            f"`years: {covered}` under `experience`."
        )


def _are_changes(frame: Frame) -> bool:
    """Whether the figures are on no base, like 4% and 3.5%, or 4 and 3.5."""
    figures = frame.numbers("index")[np.argsort(frame.numbers("year"))]
    figures = figures[~np.isnan(figures)]
    if not len(figures) or figures.max() >= LARGEST_CHANGE:
        return False
    if figures.min() <= 0:
        return True
    low, high = NEAR_ONE
    has_base = np.any((figures >= low) & (figures < high))
    is_steady = np.all(np.abs(np.diff(np.log(figures))) < np.log(STEADY_MOVE))
    return not (has_base and is_steady)


def read_index(tables: Tables, table: InFile, key: Key, shape: Shape) -> dict[int, float]:
    """The index's level in each year of the table."""
    frame = _frame(tables, table, key, shape)
    if _are_changes(frame):
        figures = listed(f"{each:g}" for each in frame.numbers("index")[:4])
        raise refusal(
            frame.where(0, "index"),
            f"the {shape.name} reads {figures}, which look like yearly changes, not levels.",
            "Give levels: 100, 104 and 107.64 for rises of 4% and 3.5%. If these are levels, "
            "bring them to a base of 100 with `scale` beside `file:`.",
        )
    if problems := _faults(frame, "index", "Choose the rows with `where` beside `file:`."):
        raise CaseError(*problems)
    index = _by_year(frame, "index")
    if shape is CLAIMS_INDEX:
        _warn_of_falling_costs(index, tables.document.place(key), tables.notes)
    return index


def _warn_of_falling_costs(index: Mapping[int, float], place: str, notes: Notes) -> None:
    """Yearly factors such as 1.04 and 1.03, and factors to today's money, pass for levels."""
    falls = [after < before for before, after in pairwise(index.values())]
    if len(falls) > 1 and sum(falls) > len(falls) / 2:
        notes.warn(
            f"{place}: the claims index falls in most years. It is read as each year's level of "
            "costs, not as its change or its factor to today's money."
        )


def with_steady_index(case: Case) -> Case:
    """Where the case gives a trend, with an index of 100 in the first year that it needs."""
    if case.trend is None:
        return case
    years = sorted({*case.years, *case.experience.premiums, *case.years_of_curves})
    with np.errstate(over="ignore"):  # So wild an index is refused in step 1.
        levels = 100 * (1 + case.trend) ** (floats(years) - years[0])
    return replace(case, claims_index=dict(zip(years, np.clip(levels, 1e-100, 1e100).tolist())))
