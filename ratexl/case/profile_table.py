"""A case's `profiles`: the year of each row, and the curves that the rows name."""

import numpy as np

from ratexl.arrays import Array
from ratexl.case.missing import missing_column
from ratexl.case.profiles import read_profiles, years_of
from ratexl.case.sections import Sections
from ratexl.curves.base import Choice
from ratexl.errors import CaseError
from ratexl.intake.frame import PROFILES, Frame
from ratexl.portfolio.profile import Profile


def _years_of_rows(sections: Sections, frame: Frame) -> Array:
    years = frame.numbers("year")
    undated = ~frame.given("year")
    if undated.all() and frame.rows and sections.model.claims is None:
        years = np.full(frame.rows, float(sections.model.year))
        sections.notes.warn(
            f"The profile names no year, so it is taken for that of {sections.model.year}, in "
            "that year's money."
        )
    elif undated.any():
        mend = "Add a `year` column, or `year:` beside `file:`."
        raise CaseError(*missing_column(frame, undated, "year", mend))
    sections.problems += frame.faults(
        years > 9999, "year", "{} is not a year.", "Write it like 2024."
    )
    return years


def read_profile_table(sections: Sections, curves: dict[str, Choice]) -> dict[int, Profile]:
    """Each year's profile. The curves that its rows name are added to `curves`."""
    if sections.model.profiles is None:
        sections.profile_years = None if "profiles" in sections.broken else []
        return {}
    sections.profile_years = None
    frame = sections.tables.frame(sections.model.profiles, ["profiles"], PROFILES)
    years = _years_of_rows(sections, frame)
    sections.profile_years = years_of(years)
    if "curve" in frame.columns:
        _row_curves(sections, frame, curves)
    profiles = read_profiles(frame, years, sections.notes) if frame.rows else {}
    if not profiles:
        raise CaseError(
            sections.document.problem(
                ["profiles"], "the table has no risks.\nFill it, or remove the key."
            )
        )
    sections.profile_years = list(profiles)
    return profiles


def _row_curves(sections: Sections, frame: Frame, curves: dict[str, Choice]) -> None:
    """Add to `curves` each one that the rows name."""
    for cell in sorted(set(frame.columns["curve"].tolist())):
        if cell.strip():
            with sections.section("curves"):
                _add_row_curve(sections, frame, cell, curves)
        elif sections.tables.readings:  # In a file, a blank may be an oversight.
            _warn_of_blank_curves(sections, frame, cell)


def _add_row_curve(sections: Sections, frame: Frame, cell: str, curves: dict[str, Choice]) -> None:
    name = cell.strip()
    try:
        curves[name] = sections.curves.in_row(name)
    except CaseError:
        raise
    except ValueError as error:
        if "curves" in sections.broken and not sections.model.curves:
            return  # The name may be in the section that could not be read.
        rows = frame.columns["curve"] == cell
        problems = frame.faults(rows, "curve", *str(error).split("\n"))
        raise CaseError(problems[0]) from None


def _warn_of_blank_curves(sections: Sections, frame: Frame, cell: str) -> None:
    blank = (frame.columns["curve"] == cell) & frame.given("curve")
    if blank.any():
        sections.notes.warn(
            f"{frame.places(blank, 'curve')}: the curve is blank, so the "
            "segment's or the case's is used."
        )
