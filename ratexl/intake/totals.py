"""Tell total rows from data, and reconcile them with the rows that they add up."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array
from ratexl.boundary import ROUNDING
from ratexl.notes import Notes

ADDITIVE = ("premium", "risks", "sum_insured", "amount", "paid", "outstanding", "loss", "size")
MOST_RECONCILED = 1_000
ROUGHLY = 0.25
"""How far a row that plainly looks like a total may be from the sum, and still be one."""


class Gap(NamedTuple):
    """How far a row is from the sum of some others."""

    relative: float
    """0 if rounding explains it."""
    rows_added: int
    said: str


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


def _gap(name: str, values: Array, row: int, scope: Array, count: int) -> Gap:
    """Between one column's figure in `row` and its sum over the `count` rows of `scope`."""
    stated = values[row]
    added = np.nansum(values[scope])
    difference = abs(stated - added)
    relative = difference / max(abs(stated), abs(added), 1e-100)
    slack = _rounding(values) * (count + 1) / 2
    many_small_roundings = slack < 1e3 and 9 < count < 1e3
    if difference <= slack and (relative < 0.01 or many_small_roundings):
        relative = 0.0
    said = f"its {name} is {stated:,.12g}, and the rows add up to {added:,.12g}"
    return Gap(relative, count, said)


class Totals:
    """The total rows of one table, whose figures are still in the file's own units."""

    def __init__(self, columns: dict[str, Array], rows: int, notes: Notes) -> None:
        self.figures = {name: columns[name] for name in ADDITIVE if name in columns}
        self.columns = columns
        self.notes = notes
        self.data = np.ones(rows, dtype=bool)
        self.years = columns.get("year", np.zeros(rows))

    def _scopes(self, row: int) -> Iterator[Array]:
        """What a total may add up: its year, the block above, the block below, or everything."""
        numbers = np.arange(len(self.data))
        others = self.data.copy()
        others[row] = False
        totals = np.flatnonzero(~self.data)
        total_above = totals[totals < row].max(initial=-1)
        total_below = totals[totals > row].min(initial=len(numbers))
        yield others & (self.years == self.years[row])
        yield others & (total_above < numbers) & (numbers < row)
        yield others & (row < numbers) & (numbers < total_below)
        yield others

    def compare(self, row: int) -> Gap:
        """The largest gap of any column, in the scope where that is smallest."""
        best = Gap(np.inf, 0, "there are no rows to add up")
        stated = {name: values for name, values in self.figures.items() if np.isfinite(values[row])}
        for scope in self._scopes(row):
            count = int(scope.sum())
            if not count or not stated:
                continue
            largest = max(_gap(name, values, row, scope, count) for name, values in stated.items())
            if largest.relative < best.relative:
                best = largest
        return best

    def _edges(self) -> list[int]:
        """The first and last row of each year, if it holds about half of that year's figures."""
        values = next(iter(self.figures.values()), None)
        if values is None:
            return []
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
        certain: list[int],
        possible: dict[int, float],
        place: Callable[[int], str],
        is_sparse: Callable[[int], bool],
    ) -> Array:
        """Which rows are data.

        `certain` rows are totals by their label. `possible` ones lack their keys, or say "total"
        in a text, and are totals if their figures agree that closely.
        `is_sparse` tells a row that has only figures.
        """
        self.data[[*certain, *possible]] = False
        self._settle_possible(possible, place)
        if "upper" in self.columns:
            for row in self._spanning():
                self.data[row] = self.compare(row).relative > 0.1
        else:
            self._settle_edges(place, is_sparse)
        self._reconcile(place)
        return self.data

    def _settle_possible(self, possible: dict[int, float], place: Callable[[int], str]) -> None:
        for row, tolerance in possible.items():
            gap = self.compare(row)
            may_be_chance = gap.rows_added < 2 and tolerance < ROUGHLY
            self.data[row] = gap.relative > tolerance or may_be_chance
            if self.data[row] and tolerance == ROUGHLY and self.figures:
                self.notes.warn(
                    f"{place(row)}: this row looks like a total but is far from the sum, so it is "
                    "kept."
                )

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
