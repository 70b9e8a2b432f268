"""The rows that look like totals by their labels or their blanks, before any sum is taken."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, distinct
from ratexl.intake.cells import text_of
from ratexl.intake.columns import Columns
from ratexl.intake.frame import LABELS, Shape
from ratexl.intake.header_cells import Column
from ratexl.intake.headers import plain
from ratexl.intake.rows import NO_LABEL, PLAINLY_TOTAL, REFERENCE, TOTAL, Body, is_key
from ratexl.intake.totals import ROUGHLY, Possible

MOST_POSSIBLE = 200
MOST_TEXT_COLUMNS = 4
"""So many are looked at, to find the rows that have only figures."""


class LikelyTotals(NamedTuple):
    """Rows of a body, counted from 0."""

    certain: Array
    """True for each that surely is one."""
    possible: dict[int, Possible]


def likely_totals(
    body: Body, group: dict[str, Column], shape: Shape, texts: list[int]
) -> LikelyTotals:
    """The rows that are surely totals, and those that may be. `texts` are columns of labels."""
    columns = body.columns
    bounds = _places(group, ("band", "lower", "upper"))
    keys = bounds or _places(group, ("date", "year"))
    keyless = _are_blank(columns, keys) if keys else np.zeros(len(columns), dtype=bool)
    labelled = _labelled(body, group)
    certain = labelled & keyless
    if labelled.any():
        certain |= _echo_their_group(body, labelled)
        for name, column in group.items():
            if shape.kinds[name] != "text":
                certain |= body.label_places == column.place

    unnamed = keyless & ~labelled
    if unnamed.any():
        unnamed &= _are_blank(columns, _places(group, LABELS))
    named = labelled & ~certain
    bare = _bare(columns, [] if bounds or "date" in group else texts) & ~labelled & ~unnamed

    possible = {}
    for row in _at_both_ends(np.flatnonzero(unnamed | named | bare)).tolist():
        if named[row]:
            label = columns.grid.row(columns.rows[row])[body.label_places[row]]
            possible[row] = Possible(ROUGHLY if PLAINLY_TOTAL.fullmatch(plain(label)) else 0.0)
        elif unnamed[row]:
            possible[row] = Possible(ROUGHLY if bounds else 0.02, is_unlabelled=True)
        else:
            possible[row] = Possible(0.0, is_unlabelled=True)
    return LikelyTotals(certain, possible)


def _bare(columns: Columns, texts: list[int]) -> Array:
    """The rows that are blank in those columns, unless most rows are."""
    bare = _are_blank(columns, texts[:MOST_TEXT_COLUMNS])
    return np.asarray(bare & (bare.sum() <= len(bare) / 2))


def _labelled(body: Body, group: dict[str, Column]) -> Array:
    """In a row with a date or a reference, "total" is a name or a kind of loss."""
    labelled = np.asarray(body.label_places != NO_LABEL)
    rows = np.flatnonzero(labelled)
    if not len(rows):
        return labelled
    for place in _places(group, ("date",)):
        labels = body.columns.cells(place).take(rows).labels
        labelled[rows] &= ~labels.test(lambda text: is_key("date", text))
    for place in body.references:
        labels = body.columns.cells(place).take(rows).labels
        is_own = labels.test(REFERENCE.fullmatch)
        if body.columns.merged(place) is None:
            labelled[rows] &= ~is_own | _repeats_the_row_above(body.columns, place, rows)
    return labelled


def _repeats_the_row_above(columns: Columns, place: int, rows: Array) -> Array:
    """As a claim's subtotal may repeat its number."""
    cells = columns.cells(place)
    same = cells.take(rows).fingerprints() == cells.take(rows - 1).fingerprints()
    return np.asarray(same & (rows > 0))


def _echo_their_group(body: Body, labelled: Array) -> Array:
    """Such as "Total North" or "North Total", next to a row that has "North" in that column."""
    echoes = np.zeros(len(labelled), dtype=bool)
    for place in distinct(body.label_places[labelled]).tolist():
        rows = np.flatnonzero(labelled & (body.label_places == place))
        cells = body.columns.cells(place)
        groups = cells.take(rows).labels.renamed(_group_in).texts()
        for beside in (np.maximum(rows - 1, 0), np.minimum(rows + 1, len(labelled) - 1)):
            names = cells.take(beside).labels.renamed(plain).texts()
            echoes[rows] |= (groups == names) & (groups != "")
    return echoes


def _group_in(label: str) -> str:
    found = TOTAL.fullmatch(plain(label))
    return (found["before"] or found["after"]).strip(" :-") if found else ""


def _at_both_ends(rows: Array) -> Array:
    """Of very many candidates, the first ones and the last, where a grand total would be."""
    if len(rows) <= MOST_POSSIBLE:
        return rows
    return np.append(rows[:MOST_POSSIBLE], rows[-1])


def is_sparse(columns: Columns, row: int) -> bool:
    """Whether a row has fewer cells filled than most of a few others."""
    others = np.linspace(0, len(columns) - 1, 5).astype(int).tolist()
    usual = sorted(_count_filled(columns, other) for other in others)[2]
    return _count_filled(columns, row) < usual


def _places(group: dict[str, Column], names: tuple[str, ...]) -> list[int]:
    return [group[name].place for name in names if name in group]


def _are_blank(columns: Columns, places: list[int]) -> Array:
    blank = np.ones(len(columns), dtype=bool)
    for place in places:
        blank &= columns.cells(place).are_blank()
    return blank


def _count_filled(columns: Columns, row: int) -> int:
    return sum(bool(text_of(cell)) for cell in columns.grid.row(columns.rows[row]))
