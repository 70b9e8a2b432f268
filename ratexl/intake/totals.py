"""Tell total rows from data, and reconcile them with the rows that they add up."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array
from ratexl.boundary import ROUNDING
from ratexl.notes import Notes

MOST_RECONCILED = 1_000
ROUGHLY = 0.25
"""How far a row that plainly looks like a total may be from the sum, and still be one."""


class Gap(NamedTuple):
    """How far a row is from the sum of some others."""

    relative: float
    """0 if rounding explains it."""
    rows_added: int
    said: str


class Possible(NamedTuple):
    """A row that is a total if its figures agree with a sum."""

    tolerance: float
    """How far they may be from it, relatively."""
    is_unlabelled: bool = False


def _rounding(values: Array) -> float:
    """The unit to which the figures were rounded."""
    some = values[:200][np.isfinite(values[:200])]
    units = [1.0, 0.1, 0.01]
    if len(some) > 9:  # A few figures may be round thousands by chance.
        units = [1e6, 1e3, *units]
    for unit in units:
        rounded = np.round(some / unit) * unit
        if np.allclose(rounded, some, rtol=ROUNDING, atol=0):
            return unit
    return 0.001


class _Figure:
    """One column that totals add up."""

    def __init__(self, name: str, values: Array) -> None:
        self.name = name
        self.values = values

    @cached_property
    def _addends(self) -> Array:
        return np.where(np.isnan(self.values), 0.0, self.values)

    @cached_property
    def _unit(self) -> float:
        return _rounding(self.values)

    def gap(self, row: int, scope: Array, count: int) -> Gap:
        """Between the figure in `row` and the sum over the `count` rows of `scope`."""
        stated = self.values[row]
        added = self._addends.sum(where=scope)
        difference = abs(stated - added)
        relative = difference / max(abs(stated), abs(added), 1e-100)
        slack = self._unit * (count + 1) / 2
        many_small_roundings = slack < 1e3 and 9 < count < 1e3
        if difference <= slack and (relative < 0.01 or many_small_roundings):
            relative = 0.0
        said = f"its {self.name} is {stated:,.12g}, and the rows add up to {added:,.12g}"
        return Gap(relative, count, said)


class Totals:
    """The total rows of one table, whose figures are still in the file's own units.

    `columns` holds the years, bounds and segments that it has.
    """

    def __init__(
        self,
        figures: Sequence[tuple[str, Array]],
        columns: dict[str, Array],
        shown: Array,
        notes: Notes,
    ) -> None:
        self.figures = [_Figure(name, values) for name, values in figures]
        self.columns = columns
        self.shown = shown
        """The rows that are not hidden, which are all that a spreadsheet's subtotal adds up."""
        self.notes = notes
        self.data = np.ones(len(shown), dtype=bool)
        self.years = columns.get("year", np.zeros(len(shown)))

    def _scopes(self, row: int) -> Iterator[Array]:
        """What a total may add up: its year, the block above, the block below, or everything."""
        others = self.data.copy()
        others[row] = False
        if not np.isnan(self.years[row]):
            yield others & (self.years == self.years[row])
        totals = np.flatnonzero(~self.data)
        above = slice(totals[totals < row].max(initial=-1) + 1, row)
        below = slice(row + 1, totals[totals > row].min(initial=len(others)))
        for block in (above, below):
            within = np.zeros(len(others), dtype=bool)
            within[block] = True
            yield within
        yield others
        if not self.shown.all():
            yield others & self.shown

    def compare(self, row: int) -> Gap:
        """The largest gap of any column, in the scope where that is smallest."""
        best = Gap(np.inf, 0, "there are no rows to add up")
        stated = [figure for figure in self.figures if np.isfinite(figure.values[row])]
        for scope in self._scopes(row):
            count = int(np.count_nonzero(scope))
            if not count or not stated:
                continue
            largest = max(figure.gap(row, scope, count) for figure in stated)
            if largest.relative < best.relative:
                best = largest
            if not best.relative:
                break
        return best

    def _edges(self) -> list[int]:
        """The first and last row of each year, if it holds about half of that year's figures."""
        if not self.figures:
            return []
        values = self.figures[0].values
        usable = self.data & (self.years >= 0) & (self.years < 10_000) & ~np.isnan(values)
        if not usable.any():
            return []
        rows = slice(None) if usable.all() else usable  # A slice copies nothing.
        years = self.years[rows].astype(int)
        values = values[rows]
        halves = np.bincount(years, values) / 2
        smallest_half = halves[halves > 0].min(initial=np.inf)
        large = np.flatnonzero(values > 0.99 * smallest_half)
        near_half = np.abs(values[large] - halves[years[large]]) < 0.01 * values[large]
        found = []
        for i in large[near_half].tolist():
            own = np.flatnonzero(years == years[i])
            if len(own) > 3 and i in (own[0], own[-1]):
                found.append(int(np.flatnonzero(usable)[i]))
        return found

    def _spanning(self) -> list[int]:
        """Bands that run over all the others of their year."""
        upper = self.columns["upper"]
        lower = self.columns.get("lower", np.zeros_like(upper))
        segments = self.columns.get("segment", np.zeros_like(upper))
        groups: dict[tuple[object, ...], list[int]] = {}
        for row in np.flatnonzero(self.data & ~np.isnan(upper + lower)).tolist():
            groups.setdefault((self.years[row], segments[row]), []).append(row)
        # With upper bounds alone, a total repeats that of the top band.
        expected = 1 if "lower" in self.columns else 2
        found = []
        for group in groups.values():
            rows = np.array(group)
            wide = rows[(lower[rows] <= lower[rows].min()) & (upper[rows] >= upper[rows].max())]
            if len(rows) > 2 and len(wide) == expected:
                found += wide.tolist()
        return found[:400]

    def settle(
        self,
        certain: Array,
        possible: dict[int, Possible],
        place: Callable[[int], str],
        is_sparse: Callable[[int], bool],
    ) -> Array:
        """Which rows are data.

        `certain` marks the totals by their label.
        `possible` ones lack their keys, or say "total"
        in a text, and are totals if their figures agree that closely.
        `is_sparse` tells a row that has only figures.
        """
        self.data &= ~certain
        self.data[list(possible)] = False
        self._settle_possible(possible, place, is_sparse)
        if "upper" in self.columns:
            for row in self._spanning():
                self.data[row] = self.compare(row).relative > 0.1
        else:
            self._settle_edges(place, is_sparse)
        self._reconcile(place)
        return self.data

    def _settle_possible(
        self,
        possible: dict[int, Possible],
        place: Callable[[int], str],
        is_sparse: Callable[[int], bool],
    ) -> None:
        of_one_row = []
        for row, (tolerance, is_unlabelled) in possible.items():
            gap = self.compare(row)
            may_be_chance = gap.rows_added < 2 and tolerance < ROUGHLY
            self.data[row] = gap.relative > tolerance or may_be_chance
            if may_be_chance and is_unlabelled and not gap.relative:
                of_one_row.append(row)
                self.data[row] = False
            elif self.data[row] and tolerance == ROUGHLY and self.figures:
                self.notes.warn(
                    f"{place(row)}: this row looks like a total but is far from the sum, so it is "
                    "kept."
                )
            elif not (self.data[row] or tolerance or gap.rows_added > 9 or is_sparse(row)):
                self.notes.warn(
                    f"{place(row)}: this row equals the sum of {gap.rows_added} others; it is left "
                    "out as a total."
                )
        # A row that repeats one other is its subtotal only in a table that has subtotals.
        has_subtotals = np.count_nonzero(~self.data[list(possible)]) > len(of_one_row)
        self.data[of_one_row] = not has_subtotals

    def _settle_edges(self, place: Callable[[int], str], is_sparse: Callable[[int], bool]) -> None:
        """An unlabelled first or last row of a list may be its total."""
        for row in self._edges():
            gap = self.compare(row)
            if gap.relative:
                continue
            if is_sparse(row):
                self.data[row] = False
                continue
            self.data[row] = gap.rows_added < 10
            taken = "kept" if self.data[row] else "left out as a total"
            self.notes.warn(
                f"{place(row)}: this row equals the sum of {gap.rows_added} others; it is {taken}."
            )

    def _reconcile(self, place: Callable[[int], str]) -> None:
        for row in np.flatnonzero(~self.data)[:MOST_RECONCILED].tolist():
            gap = self.compare(row)
            if gap.relative and gap.rows_added:
                self.notes.warn(f"{place(row)}: this total is left out, but {gap.said}.")
