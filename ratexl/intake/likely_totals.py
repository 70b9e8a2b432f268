"""The rows that look like totals by their labels or their blanks, before any sum is taken."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array
from ratexl.intake.cells import text_of
from ratexl.intake.columns import Columns
from ratexl.intake.frame import LABELS, Shape
from ratexl.intake.header_cells import Column
from ratexl.intake.headers import plain
from ratexl.intake.rows import NO_LABEL, PLAINLY_TOTAL, Body, is_key
from ratexl.intake.totals import ROUGHLY

MOST_POSSIBLE = 200


class LikelyTotals(NamedTuple):
    """Rows of a body, counted from 0."""

    certain: Array
    """True for each that surely is one."""
    possible: dict[int, float]
    """Each with how far it may be from the sum, relatively, and still be a total."""


def likely_totals(body: Body, group: dict[str, Column], shape: Shape) -> LikelyTotals:
    """The rows that are surely totals, and those that may be."""
    columns = body.columns
    bounds = _places(group, ("band", "lower", "upper"))
    keys = bounds or _places(group, ("date", "year"))
    keyless = _are_blank(columns, keys) if keys else np.zeros(len(columns), dtype=bool)
    labelled = body.label_places != NO_LABEL
    certain = labelled & keyless
    if labelled.any():
        for name, column in group.items():
            if shape.kinds[name] != "text":
                certain |= body.label_places == column.place

    unnamed = keyless & ~labelled
    if unnamed.any():
        unnamed &= _are_blank(columns, _places(group, LABELS))
    # "Total" in a text column may be the name of an insured, and is if the row has a date.
    named = labelled & ~certain
    if "date" in group and named.any():
        named &= ~columns.labels(group["date"].place).test(lambda text: is_key("date", text))

    possible = {}
    for row in _at_both_ends(np.flatnonzero(unnamed | named)).tolist():
        if named[row]:
            label = columns.grid.row(columns.rows[row])[body.label_places[row]]
            possible[row] = ROUGHLY if PLAINLY_TOTAL.fullmatch(plain(label)) else 0.0
        else:
            possible[row] = ROUGHLY if bounds else 0.02
    return LikelyTotals(certain, possible)


def _at_both_ends(rows: Array) -> Array:
    """Of very many candidates, the first ones and the last, where a grand total would be."""
    if len(rows) <= MOST_POSSIBLE:
        return rows
    return np.append(rows[:MOST_POSSIBLE], rows[-1])


def is_sparse(columns: Columns, row: int) -> bool:
    """Whether a row has fewer cells filled than the one in the middle of the table."""
    return _count_filled(columns, row) < _count_filled(columns, len(columns) // 2)


def _places(group: dict[str, Column], names: tuple[str, ...]) -> list[int]:
    return [group[name].place for name in names if name in group]


def _are_blank(columns: Columns, places: list[int]) -> Array:
    blank = np.ones(len(columns), dtype=bool)
    for place in places:
        blank &= columns.labels(place).test(lambda text: not text)
    return blank


def _count_filled(columns: Columns, row: int) -> int:
    return sum(bool(text_of(cell)) for cell in columns.grid.row(columns.rows[row]))
