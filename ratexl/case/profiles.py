"""From the rows of a profile table to a checked profile for each year."""

import numpy as np

from ratexl.arrays import Array, Values
from ratexl.case.profile_rows import ProfileRows
from ratexl.case.profile_terms import read_terms
from ratexl.intake.frame import Frame
from ratexl.notes import Notes
from ratexl.portfolio.profile import Profile

_OPTIONAL = ("premium", "size", "lower", "upper", "risks", "loss_ratio", "claim_rate")


def read_profiles(frame: Frame, years: Array, notes: Notes) -> dict[int, Profile]:
    """The profile of each year that has risks; `years` gives each row's. Raises CaseError."""
    rows = ProfileRows(frame, notes)
    used = ~rows.empty(years)
    all_years = _all_years(rows, years, used)
    profiles = {}
    for year in years_of(years):
        kept = used & (years == year)
        if not kept.any():
            notes.warn(f"The profile of year {year} is empty, and is left out.")
            continue
        profile = _without_blank_columns(all_years.take(np.flatnonzero(kept)))
        if profile.premium is not None:
            _check_premiums(rows, years == year, kept, profile.premium)
        if "share" in frame.columns and _add_up_to_one(profile.share):
            notes.warn(
                f"The shares of year {year} add up to 100%. `share` is applied as the cedent's "
                "part of each risk; if it is a share of the portfolio, leave it out."
            )
        profiles[year] = profile
    rows.stop_at_faults()
    return profiles


def years_of(column: Array) -> list[int]:
    """The distinct years in a column, rising, without blanks or figures that are no year."""
    known = column[(column >= 0) & (column <= 9999)]
    return np.flatnonzero(np.bincount(known.astype(int))).tolist()


def _all_years(rows: ProfileRows, years: Array, used: Array) -> Profile:
    """Every row of the table as one profile."""
    columns = rows.frame.columns
    rows.check_cells(used)
    lower = upper = None
    if rows.banded.any():
        lower, upper = rows.bounds(years, used)
    rows.stop_at_faults()
    size, risks = rows.sizes(lower, upper, used)
    return Profile(
        premium=columns.get("premium"),
        size=size,
        lower=lower,
        upper=upper,
        risks=risks,
        loss_ratio=columns.get("loss_ratio"),
        claim_rate=columns.get("claim_rate"),
        segment=rows.labels.get("segment"),
        curve=rows.labels.get("curve"),
        **read_terms(rows, size, used),
    )


def _without_blank_columns(profile: Profile) -> Profile:
    """A column that only other years fill becomes None."""
    return profile._replace(**{name: _unless_blank(getattr(profile, name)) for name in _OPTIONAL})


def _unless_blank(column: Array | None) -> Values:
    # The first row nearly always settles it, which spares a pass over a long list.
    if column is None or (np.isnan(column[0]) and np.isnan(column).all()):
        return None
    return column


def _check_premiums(rows: ProfileRows, of_year: Array, kept: Array, premiums: Array) -> None:
    rows.lack(
        of_year & ~rows.frame.given("premium"),
        kept,
        "premium, and others of that year do",
        "Give all of them one, or none.",
    )
    if premiums.sum() == 0:
        rows.fault(
            kept,
            "premium",
            "the year has no premium at all.",
            "Give it. A workbook's formulas may need recalculating.",
        )


def _add_up_to_one(shares: Array) -> bool:
    """Whether they do, and are too many for that to be chance."""
    return len(shares) > 3 and bool(abs(shares.sum() - 1) < 0.005)
