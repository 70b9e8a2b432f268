"""The rows that `where`, `where_not` and `hidden` leave out."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array
from ratexl.errors import listed, refusal
from ratexl.intake.conditions import Condition, Met, Values, any_of, are_dates
from ratexl.intake.frame import ADDITIVE
from ratexl.intake.group import GroupReader
from ratexl.intake.header_cells import Column, meant
from ratexl.intake.proposals import described
from ratexl.intake.source import Source
from ratexl.notes import Notes


class Dropped(NamedTuple):
    """Rows that are left out for one reason."""

    rows: Array
    reason: str
    is_of_the_row: bool
    """Whether it says nothing of the claim's other valuations, as a cut-off date does not."""
    is_by_class: bool = False
    """Whether the rows are another part of the portfolio, which may have bands of its own."""


class Selection:
    """The filters of one table, over all its sheets."""

    def __init__(self, source: Source, notes: Notes) -> None:
        self.source = source
        self.notes = notes
        self.columns_used: list[tuple[str, Column]] = []
        """In the latest sheet."""
        self._unmet: dict[tuple[str, str, str], set[str]] = {}
        """The values that no row has had so far, and some that rows do have."""
        self._met: set[tuple[str, str, str]] = set()

    def dropped(self, reader: GroupReader, data: Array) -> list[Dropped]:
        """Among a group's rows that are no totals."""
        dropped = self._hidden(reader, data)
        for header, texts in self.source.where.items():
            met, name = self._meeting(reader, "where", header, list(texts))
            self._warn_of_unknown(reader, met.unknown & data, header)
            reason = f"where: {header} is not {_either(list(texts))}"
            by_class = _is_by_class(name, texts)
            dropped.append(Dropped(data & ~met.rows, reason, name == "valuation", by_class))
        for header, texts in self.source.where_not.items():
            met, name = self._meeting(reader, "where_not", header, list(texts))
            reason = f"where_not: {header} is {_either(list(texts))}"
            by_class = _is_by_class(name, texts)
            dropped.append(Dropped(data & met.rows, reason, name == "valuation", by_class))
        return dropped

    def _hidden(self, reader: GroupReader, data: Array) -> list[Dropped]:
        hidden = reader.hidden & data
        if self.source.hidden == "skip":
            return [Dropped(hidden, "hidden", is_of_the_row=True)]
        if self.source.hidden is None and hidden.any():
            lines = listed(reader.lines[hidden].tolist())
            rows = f"rows {lines} are" if hidden.sum() > 1 else f"row {lines} is"
            self.notes.warn(
                f"{reader.cells.sheet.name}: {rows} hidden, and included. Write `hidden: include` "
                "or `hidden: skip` beside `file:`."
            )
        return []

    def _meeting(
        self, reader: GroupReader, key: str, header: str, texts: list[str]
    ) -> tuple[Met, str | None]:
        """The rows that meet one entry, and our name for its column if it is one of ours."""
        values, name = self._values(reader, key, header)
        conditions = [Condition.of(text) for text in texts]
        try:
            met = [values.meeting(condition) for condition in conditions]
        except ValueError as error:
            found, _, mend = str(error).partition("\n")
            raise refusal(self.source.place, f"under `{key}`, {found}", mend) from None
        for condition, each in zip(conditions, met):
            self._note_value((key, header, condition.text), condition, each.rows, values)
        compares = any(each.sign != "=" and each.number for each in conditions)
        if self.source.combine == "sum" and compares and name in ADDITIVE:
            self.notes.warn(
                f'{self.source.place}: `{key}` tests "{header}" in each row, before the rows are '
                "added up."
            )
        return any_of(conditions, met), name

    def _note_value(
        self, entry: tuple[str, str, str], condition: Condition, rows: Array, values: Values
    ) -> None:
        if rows.any():
            self._met.add(entry)
        elif condition.sign == "=" and condition.operand:
            some = values.labels.names[:100] if values.labels else ()
            self._unmet.setdefault(entry, set()).update(filter(None, some))

    def _values(self, reader: GroupReader, key: str, header: str) -> tuple[Values, str | None]:
        """Their header comes before our name for a column."""
        ours = reader.group.columns
        is_theirs = bool(meant(reader.layout.proposals.cells, header))
        if not is_theirs and header in reader.columns and reader.shape.kinds[header] != "text":
            numbers = partial(reader.columns.__getitem__, header)
            return Values(None, numbers, holds_times=header == "valuation"), header
        is_ours = not is_theirs and header in ours
        column = ours[header] if is_ours else self._their_column(reader, key, header)
        self.columns_used.append((key, column))
        names = [name for name, each in ours.items() if each.place == column.place]
        name = next((each for each in names if not ours[each].others), None)
        return self._of_column(reader, column, name), name

    def _their_column(self, reader: GroupReader, key: str, header: str) -> Column:
        """Where years or valuations run across, it is the one of this group."""
        columns = reader.layout.headed(header, key)
        places = {part.place for each in reader.group.columns.values() for part in each.parts}
        own = [column for column in columns if column.place in places]
        if len(columns) > 1 and len(own) != 1:
            both = " and ".join(map(described, columns[:4]))
            raise refusal(
                reader.cells.sheet.name,
                f"`{key}` could mean {both}.",
                'Name it by its letter, like "column D".',
            )
        return (own or columns)[0]

    def _of_column(self, reader: GroupReader, column: Column, name: str | None) -> Values:
        kind = reader.shape.kinds[name] if name else None
        sample = reader.layout.proposals.sample(column)
        holds_times = kind in ("date", "valuation") or are_dates(sample)
        texts = reader.cells.dates if holds_times else reader.cells.labels
        labels = partial(texts, column.place)
        if name and name in reader.columns and kind != "text" and not holds_times:
            numbers = partial(reader.columns.__getitem__, name)
            has_texts = kind == "year"
            return Values(labels if has_texts else None, numbers, date_order=self.source.date_order)
        figures = partial(reader.figures_of, column)
        return Values(labels, figures, holds_times, self.source.date_order)

    def _warn_of_unknown(self, reader: GroupReader, unknown: Array, header: str) -> None:
        if unknown.any():
            lines = listed(reader.lines[unknown].tolist())
            rows = f"rows {lines} are" if unknown.sum() > 1 else f"row {lines} is"
            self.notes.warn(
                f'{reader.cells.sheet.name}: {rows} left out by `where`, since "{header}" is blank '
                "or unreadable there."
            )

    def unmet(self) -> list[str]:
        """A sentence for each value that no row of any sheet has."""
        sentences = []
        for (key, header, text), present in self._unmet.items():
            if (key, header, text) not in self._met:
                has = f" It has: {listed(sorted(present), 12)}." if present else ""
                sentences.append(f'Under `{key}`, no row has "{text}" for "{header}".{has}')
        return sentences


def _is_by_class(name: str | None, texts: Sequence[str]) -> bool:
    are_values = all(Condition.of(text).sign in ("=", "!=") for text in texts)
    return name in (None, "segment", "curve") and are_values


def _either(texts: list[str]) -> str:
    return listed((text or "blank" for text in texts), 4)


def kept_after(dropped: list[Dropped], data: Array) -> Array:
    """The rows that no filter drops."""
    return np.asarray(data & ~np.any([each.rows for each in dropped], axis=0)) if dropped else data
