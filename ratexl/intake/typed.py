"""Columns of years, dates and band labels, from their cells."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.errors import CaseError, Problem
from ratexl.intake.bands import split_label
from ratexl.intake.cells import Cell, Cells
from ratexl.intake.dates import days_by_order, possible_treaty_years, read_year, readings
from ratexl.intake.faults import Faults
from ratexl.intake.frame import Kind
from ratexl.intake.source import Source
from ratexl.intake.texts import Coded
from ratexl.intake.tokens import is_figure, is_missing
from ratexl.intake.valuations import sequence_is_clear, times_by_order

Place = Callable[[int], str]
"""The place of a column's cell, from its row."""
ORDER_MEND = "Write `date_order: dmy`, `mdy` or `ymd` beside `file:`."


class Years(NamedTuple):
    """A year for each row, or NaN."""

    values: Array
    from_date: Array


def read_years(labels: Coded, kind: Kind, source: Source, place: Place, faults: Faults) -> Years:
    """Years, or the treaty years of dates."""
    years = {text: read_year(text) if kind == "year" else None for text in labels.names}
    dates = [text for text, year in years.items() if text and year is None]
    possible = dict(zip(dates, possible_treaty_years(dates, source.date_order, source.start_month)))
    years |= {text: min(each) for text, each in possible.items() if each}

    def ambiguous(row: int) -> Problem:
        found = f'the treaty year of "{labels.text(row)}" depends on the order of day, month and '
        return Problem(place(row), f"{found}year.", ORDER_MEND)

    faults.note(labels.test(lambda text: len(possible.get(text, ())) > 1), ambiguous, most=1)
    faults.note(
        labels.test(lambda text: text and years[text] is None and not is_missing(text)),
        lambda row: not_a_date(labels.text(row), kind, place(row)),
    )
    values = floats([years[text] for text in labels.names])
    return Years(values[labels.codes], from_date=labels.test(possible.__contains__))


def read_days(labels: Coded, source: Source, place: Place, faults: Faults) -> Array:
    """Dates as counts of days; NaN for any other text."""
    days, *others = days_by_order(labels.names, source.date_order)
    for other in others if source.needs_days else ():
        faults.note(
            (np.abs(days - other) > 0)[labels.codes],
            lambda row: Problem(
                place(row),
                f'the day of "{labels.text(row)}" depends on the order of day, month and year.',
                ORDER_MEND,
            ),
            most=1,
        )
    return floats(days[labels.codes])


def read_valuations(labels: Coded, source: Source, place: Place) -> Array:
    """Dates and years as times in years, and ages as their number."""
    times = times_by_order(labels.names, source.date_order)
    values: Array = times[0][labels.codes]
    if (source.combine == "latest" or source.keeps_history) and not sequence_is_clear(times):
        found = "which valuation is the latest depends on the order of day, month and year."
        raise CaseError(Problem(place(0), found, ORDER_MEND))
    return values


def not_a_date(text: str, kind: Kind, place: str) -> Problem:
    """The problem of a cell that is not the year or the date that its column holds."""
    clash = " in the order of the other rows" if readings(text) else ""
    example = "2024" if kind == "year" else "2024-03-31"
    return Problem(place, f'"{text[:40]}" is not a {kind}{clash}.', f"Write it like {example}.")


def bounds_of(cells: Cells, place: Place, faults: Faults) -> dict[str, Cells]:
    """A column of band labels as columns of bounds; numbers alone are upper bounds."""
    labels = cells.labels
    bounds = [split_label(text) for text in labels.names]
    are_figures = labels.test(is_figure)
    if sum(map(is_figure, labels.names)) > sum(pair is not None for pair in bounds):
        first_three = [labels.text(row) for row in np.flatnonzero(are_figures)[:3].tolist()]
        if first_three == ["1", "2", "3"]:  # They only number the bands.
            return {}
        return {"upper": _upper_bounds(cells, bounds) if any(bounds) else cells}
    mend = "Write it like `1m - 2m`, `up to 50k` or `> 15m`. `last_row:` ends a table early."
    faults.note(
        labels.test(lambda text: text and not split_label(text)),
        lambda row: Problem(place(row), f'"{labels.text(row)[:40]}" is not a band.', mend),
    )
    pairs = [pair or ("", "") for pair in bounds]
    return {
        "lower": Cells.of([lower for lower, _ in pairs]).take(labels.codes),
        "upper": Cells.of([upper for _, upper in pairs]).take(labels.codes),
    }


def _upper_bounds(cells: Cells, bounds: list[tuple[str, str] | None]) -> Cells:
    """The column, with its upper bound in place of each label."""
    codes = cells.labels.codes
    examples = np.empty(len(bounds), np.intp)
    examples[codes] = np.arange(len(codes))
    some = cells.take(examples)
    values: list[Cell] = [pair[1] if pair else some[i] for i, pair in enumerate(bounds)]
    return Cells.of(values, some.look_codes, some.looks).take(codes)
