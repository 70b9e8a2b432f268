"""Tell total rows from data, and reconcile them with the rows that they add up."""

from collections.abc import Callable, Iterator

import numpy as np

from ratexl.arrays import Array
from ratexl.boundary import ROUNDING
from ratexl.notes import Notes

ADDITIVE = ("premium", "risks", "sum_insured", "amount", "paid", "outstanding", "loss", "size")
MOST_RECONCILED = 1_000
ROUGHLY = 0.25
"""How far a row that plainly looks like a total may be from the sum, and still be one."""


def _rounding(values: Array) -> float:
    """The unit to which the figures were rounded."""
    some = values[:200][np.isfinite(values[:200])]
    units = (1e6, 1e3, 1.0, 0.1, 0.01) if len(some) > 9 else (1.0, 0.1, 0.01)
    return next((u for u in units if np.allclose(np.round(some / u) * u, some, ROUNDING, 0)), 0.001)


class Totals:
    """The total rows of one table, whose figures are still in the file's own units."""

    def __init__(self, columns: dict[str, Array], rows: int, notes: Notes) -> None:
        self.figures = {name: columns[name] for name in ADDITIVE if name in columns}
        self.columns, self.notes = columns, notes
        self.data = np.ones(rows, dtype=bool)
        self.years = columns.get("year", np.zeros(rows))

    def _scopes(self, row: int) -> Iterator[Array]:
        """What a total may add up: its year, the block above, the block below, or everything."""
        numbers, others = np.arange(len(self.data)), self.data.copy()
        others[row] = False
        breaks = np.flatnonzero(~self.data)
        yield others & (self.years == self.years[row])
        yield others & (numbers < row) & (numbers > breaks[breaks < row].max(initial=-1))
        yield others & (numbers > row) & (numbers < breaks[breaks > row].min(initial=len(numbers)))
        yield others

    def compare(self, row: int) -> tuple[float, int, str]:
        """For the best scope: the largest relative gap beyond rounding, its rows, and the gap."""
        best = (np.inf, 0, "there are no rows to add up")
        for scope in self._scopes(row):
            count, gaps = int(scope.sum()), []
            for name, values in self.figures.items():
                stated, added = values[row], np.nansum(values[scope])
                if count and np.isfinite(stated):
                    slack = _rounding(values) * (count + 1) / 2
                    gap = abs(stated - added) / max(abs(stated), abs(added), 1e-100)
                    within = abs(stated - added) <= slack and (
                        gap < 0.01 or slack < 1e3 > count > 9
                    )
                    said = f"its {name} is {stated:,.12g}, and the rows add up to {added:,.12g}"
                    gaps.append((0.0 if within else gap, count, said))
            if gaps and max(gaps)[0] < best[0]:
                best = max(gaps)
        return best

    def _edges(self) -> list[int]:
        """The first and last row of each year, if it holds about half of that year's figures."""
        values = next(iter(self.figures.values()), None)
        usable = self.data & (self.years >= 0) & (self.years < 10_000)
        if values is None or not (usable := usable & ~np.isnan(values)).any():
            return []
        rows = slice(None) if usable.all() else usable
        years, values = self.years[rows].astype(int), values[rows]
        halves, found = np.bincount(years, values) / 2, []
        large = np.flatnonzero(values > 0.99 * halves[halves > 0].min(initial=np.inf))
        for i in large[
            np.abs(values[large] - halves[years[large]]) < 0.01 * values[large]
        ].tolist():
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
        found = []
        for rows in (np.array(each) for each in groups.values() if len(each) > 2):
            wide = rows[(lower[rows] <= lower[rows].min()) & (upper[rows] >= upper[rows].max())]
            # With upper bounds alone, a total repeats that of the top band.
            if len(wide) == (1 if "lower" in self.columns else 2):
                found += wide.tolist()
        return found[:400]

    def settle(
        self,
        certain: list[int],
        possible: dict[int, float],
        place: Callable[[int], str],
        bare: Callable[[int], bool],
    ) -> Array:
        """Which rows are data.

        `certain` rows are totals by their label. `possible` ones lack their keys, or say "total"
        in a text, and are totals if their figures agree that closely.
        `bare` tells a row that has only figures.
        """
        self.data[[*certain, *possible]] = False
        banded = "upper" in self.columns
        for row, tolerance in possible.items():
            gap, count, _ = self.compare(row)
            self.data[row] = gap > tolerance or (count < 2 and tolerance < ROUGHLY)
            if self.data[row] and tolerance == ROUGHLY and self.figures:
                self.notes.warn(
                    f"{place(row)}: this row looks like a total but is far from the sum, so it is "
                    "kept."
                )
        for row in self._spanning() if banded else []:
            self.data[row] = self.compare(row)[0] > 0.1
        for row in [] if banded else self._edges():
            gap, count, _ = self.compare(row)
            if not gap:
                self.data[row] = count < 10 and not bare(row)
                if not bare(row):
                    taken = "kept" if self.data[row] else "left out as a total"
                    self.notes.warn(
                        f"{place(row)}: this row equals the sum of {count} others; it is {taken}."
                    )
        for row in np.flatnonzero(~self.data)[:MOST_RECONCILED].tolist():
            gap, count, said = self.compare(row)
            if gap and count:
                self.notes.warn(f"{place(row)}: this total is left out, but {said}.")
        return self.data
