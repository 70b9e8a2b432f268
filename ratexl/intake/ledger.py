"""The rows of all of a table's sheets, and what becomes of each: used, combined or left out."""

from collections.abc import Sequence

import numpy as np

from ratexl.arrays import Array, distinct
from ratexl.errors import refusal
from ratexl.intake import combine
from ratexl.intake.faults import Faults
from ratexl.intake.frame import ADDITIVE, Frame, Shape, stack
from ratexl.intake.grouping import Groups
from ratexl.intake.premium_per import POLICY, spread_premiums
from ratexl.intake.reading import LeftOut, Reading
from ratexl.intake.source import Source
from ratexl.intake.table import Part
from ratexl.notes import Notes

_USED = 0
_COMBINED = 1
"""Any higher fate is a place in `reasons`."""


class Ledger:
    """`sheets` has the parts of each sheet."""

    def __init__(self, sheets: Sequence[list[Part]], shape: Shape, source: Source) -> None:
        self.sheets = sheets
        self.shape = shape
        self.source = source
        self.parts = [part for parts in sheets for part in parts]
        self.frame = stack([part.frame for part in self.parts])
        self.reasons = ["used", "combined"]
        self.fates = np.zeros(self.frame.rows, np.int32)
        self.eligible = np.ones(self.frame.rows, dtype=bool)
        """The rows among which the latest valuation is looked for."""
        self._latest = np.arange(self.frame.rows)
        self.of_other_classes = np.zeros(self.frame.rows, dtype=bool)
        first = 0
        for part in self.parts:
            rows = slice(first, first + part.frame.rows)
            first = rows.stop
            for dropped in reversed(part.dropped):
                if dropped.reason not in self.reasons:
                    self.reasons.append(dropped.reason)
                self.fates[rows][dropped.rows] = self.reasons.index(dropped.reason)
                if dropped.is_of_the_row:
                    self.eligible[rows] &= ~dropped.rows
                if dropped.is_by_class:
                    self.of_other_classes[rows] |= dropped.rows

    def settle(self, notes: Notes) -> Frame:
        """The rows that are used, once they are combined."""
        sites = np.ones(self.frame.rows, dtype=bool)
        if self.source.combine == "latest" and self.frame.rows:
            sites = self._keep_latest(notes)
            self._stop_at_faults()
        if self.source.premium_per and "premium" in self.frame.columns:
            self.frame = spread_premiums(self.frame, sites, self.fates == _USED, notes)
        used = self.fates == _USED
        frame = self._with_empty_bands(used)
        history = None
        if self.source.combine == "sum" and frame.rows:
            frame, history = self._add_up(frame, np.flatnonzero(used), notes)
        elif self.source.keeps_history:
            history = _with_claims(self.frame, self._latest, used)
            history = history.take(self.eligible & used[self._latest])
        columns = {k: v for k, v in frame.columns.items() if k not in (POLICY, "valuation")}
        return frame._replace(columns=columns, history=history)

    def _add_up(self, frame: Frame, rows: Array, notes: Notes) -> tuple[Frame, Frame | None]:
        """The sums; and if they are wanted, each claim's sum so far at each of its movements."""
        groups = combine.groups_of(frame, self.shape, np.ones(frame.rows, dtype=bool))
        sums, first = combine.summed(frame, groups, self.source, notes)
        stays = first == np.arange(frame.rows)
        self.fates[rows[~stays]] = _COMBINED
        if not self.source.keeps_history:
            return sums.take(stays), None
        return sums.take(stays), _with_claims(combine.so_far(frame, groups), first, stays)

    def _stop_at_faults(self) -> None:
        ends = np.cumsum([part.frame.rows for part in self.parts])
        for part, used in zip(self.parts, np.split(self.fates == _USED, ends)):
            part.faults.stop(used)

    def _with_empty_bands(self, used: Array) -> Frame:
        """The used rows. Where a band starts at the end of the one before, a band that is left
        out stays as an empty one, or its neighbour would take its place.
        """
        frame = self.frame
        if (
            used.all()
            or self.source.combine
            or not (frame.given("upper") & ~frame.given("lower")).all()
        ):
            return frame.take(used)
        upper = frame.columns["upper"]
        with np.errstate(invalid="ignore"):
            steps = np.diff(upper, prepend=np.nan)
        direction = 1 if np.sum(steps > 0) >= np.sum(steps < 0) else -1
        series = Groups.by([np.cumsum(~(direction * steps > 0)), frame.numbers("year")])
        empty = ~used & ~self.of_other_classes & series.spread(series.total(used) > 0)
        zeroed = {
            name: np.where(empty, 0.0, column)
            for name, column in frame.columns.items()
            if name in ADDITIVE
        }
        return frame._replace(columns=frame.columns | zeroed).take(used | empty)

    def _keep_latest(self, notes: Notes) -> Array:
        """A claim's earlier valuations share the fate of its latest. Returns the latest rows."""
        used = self.fates == _USED
        is_across = all(part.is_across for part in self.parts)
        if is_across and (len(self.sheets) == 1 or "id" not in self.frame.columns):
            numbered = [(i, part) for i, parts in enumerate(self.sheets) for part in parts]
            sheets = np.concatenate([np.full(len(part.lines), i) for i, part in numbered])
            groups = Groups.by([sheets, np.concatenate([part.lines for part in self.parts])])
        else:
            groups = combine.groups_of(self.frame, self.shape, used)
        latest = combine.latest_rows(self.frame, groups, self.eligible, used, notes)
        self._latest = latest
        earlier = latest != np.arange(self.frame.rows)
        self.fates[earlier] = np.maximum(self.fates[latest[earlier]], _COMBINED)
        return np.asarray(self.eligible & ~earlier)

    def accounted(self, readings: Sequence[Reading]) -> list[Reading]:
        """Each sheet's reading, with what became of its rows."""
        accounted = []
        first = 0
        for parts, reading in zip(self.sheets, readings):
            count = sum(part.frame.rows for part in parts)
            accounted.append(self._with_fates(reading, parts, self.fates[first : first + count]))
            first += count
        return accounted

    def _with_fates(self, reading: Reading, parts: list[Part], fates: Array) -> Reading:
        """A row that has several years or valuations side by side counts by its best fate."""
        used = int(np.count_nonzero(fates == _USED))
        if used == len(fates):
            return reading._replace(used=used)
        lines = np.concatenate([part.lines for part in parts])
        best = np.full(lines.max() + 1, len(self.reasons))
        np.minimum.at(best, lines, fates)
        left_out = [
            LeftOut(np.flatnonzero(best == fate), self.reasons[fate])
            for fate in distinct(fates[fates > _COMBINED]).tolist()
        ]
        how = (
            "an earlier valuation"
            if self.source.combine == "latest"
            else "added to its id's first row"
        )
        return reading._replace(
            used=used,
            left_out=[*reading.left_out, *left_out],
            combined=LeftOut(np.flatnonzero(best == _COMBINED), how),
        )


def _with_claims(frame: Frame, into: Array, stays: Array) -> Frame:
    """With each row's place among the rows that stay, by the one that it is combined `into`."""
    return frame._replace(columns=frame.columns | {"claim": (np.cumsum(stays) - 1)[into]})


def latest_of(frame: Frame, shape: Shape, source: Source, notes: Notes) -> Frame:
    """Each claim's latest valuation, from a table that is typed in the case."""
    if "id" not in frame.columns:
        found = "the claims have valuations, and no ids."
        raise refusal(frame.where(0, ""), found, "Give each row its claim's `id`.")
    part = Part(frame, np.arange(frame.rows), dropped=[], is_across=False, faults=Faults())
    return Ledger([[part]], shape, source._replace(combine="latest")).settle(notes)
