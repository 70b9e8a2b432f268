"""The rows that look like totals by their labels or their blanks, before any sum is taken."""

from typing import NamedTuple

from ratexl.intake.frame import Shape
from ratexl.intake.header_row import Column
from ratexl.intake.headers import plain
from ratexl.intake.layout import LABELS
from ratexl.intake.rows import PLAINLY_TOTAL, Body, is_key
from ratexl.intake.sheet import Row, text_of
from ratexl.intake.totals import ROUGHLY

MOST_POSSIBLE = 200


class LikelyTotals(NamedTuple):
    """Rows of a body, counted from 0."""

    certain: list[int]
    possible: dict[int, float]
    """Each with how far it may be from the sum, relatively, and still be a total."""


def likely_totals(body: Body, group: dict[str, Column], shape: Shape) -> LikelyTotals:
    """The rows that are surely totals, and those that may be."""
    bounds = _places(group, ("band", "lower", "upper"))
    keys = bounds or _places(group, ("date", "year"))
    keyless = {i for i, row in enumerate(body.rows) if keys and _is_blank_at(row, keys)}
    figures = {column.place for name, column in group.items() if shape.kinds[name] != "text"}
    certain = [row for row, place in body.labelled.items() if place in figures or row in keyless]

    labels = _places(group, LABELS)
    tolerance = ROUGHLY if bounds else 0.02
    possible = {row: tolerance for row in keyless if _is_blank_at(body.rows[row], labels)}
    # "Total" in a text column may be the name of an insured, and is if the row has a date.
    for row, place in body.labelled.items():
        cells = body.rows[row]
        if "date" in group and is_key("date", cells[group["date"].place]):
            continue
        possible[row] = ROUGHLY if PLAINLY_TOTAL.fullmatch(plain(cells[place])) else 0.0
    undecided = sorted(possible.keys() - set(certain))
    return LikelyTotals(certain, {row: possible[row] for row in undecided[:MOST_POSSIBLE]})


def is_sparse(body: Body, row: int) -> bool:
    """Whether a row has fewer cells filled than the one in the middle of the table."""
    middle = body.rows[len(body.rows) // 2]
    return _count_filled(body.rows[row]) < _count_filled(middle)


def _places(group: dict[str, Column], names: tuple[str, ...]) -> list[int]:
    return [group[name].place for name in names if name in group]


def _is_blank_at(row: Row, places: list[int]) -> bool:
    return not any(text_of(row[place]) for place in places)


def _count_filled(row: Row) -> int:
    return sum(bool(text_of(cell)) for cell in row)
