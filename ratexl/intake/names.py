"""The year or the valuation that a file's name, a sheet's name or a title gives a table."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ratexl.arrays import Array
from ratexl.errors import listed, refusal
from ratexl.intake.headers import year_in
from ratexl.intake.layout import Layout
from ratexl.intake.source import Source
from ratexl.intake.typed import ORDER_MEND
from ratexl.intake.valuations import sequence_is_clear, times_by_order, valuation_in
from ratexl.notes import Notes

YEARS_TO_REPORT = 3
"""A list that is named for a year has a claim in it, or in so many years before it."""


def _names(layout: Layout) -> dict[str, str]:
    sheet = layout.proposals.sheet
    return {
        "sheet's name": sheet.title or "",
        "file's name": Path(sheet.file).stem,
        "title": layout.title,
    }


def year_from_names(layout: Layout, notes: Notes, *, is_alone: bool) -> int | None:
    """The year in the sheet's name, else that on which the file's name and the title agree.

    `is_alone` says that the table has no other sheet.
    """
    sheet = layout.proposals.sheet
    named = {where: year_in(text) for where, text in _names(layout).items() if year_in(text)}
    if not named:
        return None
    where, year = next(iter(named.items()))
    if len(set(named.values())) > 1 and where != "sheet's name":
        each = " and ".join(f"the {place} says {found}" for place, found in named.items())
        raise refusal(sheet.name, f"{each}.", "Give the right one as `year:` beside `file:`.")
    notes.assume("year", f"{sheet.file}: the year is taken from the {where}.")
    has_dates = bool(layout.proposals.suited("year", layout.unused))
    if is_alone and "date" in layout.proposals.shape.kinds and not has_dates:
        notes.warn(
            f"{sheet.name}: every claim is put in {year}, from the {where}, and no date bears "
            f"that out. If it is so, write `year: {year}` beside `file:`."
        )
    return year


def warn_if_belied(layout: Layout, years: Array, pricing_year: int | None, notes: Notes) -> None:
    """The table's own years are used, but a name far from all of them may mean a wrong file."""
    sheet = layout.proposals.sheet
    for where, text in _names(layout).items():
        year = year_in(text) if where != "title" else None
        is_a_span = re.search(r"\d{4} ?[-/] ?\d\d", text) is not None
        if year is None or is_a_span or year < 1900 or year >= (pricing_year or 9999):
            continue
        known = years[years > 1900]
        if len(known) and not ((known >= year - YEARS_TO_REPORT) & (known <= year)).any():
            first, last = int(known.min()), int(known.max())
            span = f"{first} to {last}" if first < last else first
            notes.warn(
                f"{sheet.name}: the {where} says {year}, but the rows are of {span}. Their own "
                "years are used; check that this is the right file."
            )
        return


def valuations_from_names(
    layouts: Sequence[Layout], source: Source, notes: Notes
) -> list[float | None]:
    """For sheets that are a valuation each: its time, by the first kind of name that differs."""
    for where in ("sheet's name", "file's name", "title"):
        texts = [valuation_in(_names(layout)[where]) or "" for layout in layouts]
        if all(texts) and len(set(texts)) > 1:
            times = times_by_order(texts, source.date_order)
            if not sequence_is_clear(times) or np.isnan(times[0]).any():
                found = f"it is not clear which of {listed(texts)} is the latest."
                raise refusal(source.place, found, ORDER_MEND)
            notes.assume("combine", f"Each valuation is taken from the {where}: {listed(texts)}.")
            return list(times[0])
    return [None] * len(layouts)
