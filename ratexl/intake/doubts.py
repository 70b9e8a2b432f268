"""Tables that can be read, but that look like something else than they are taken for."""

import re
from collections.abc import Iterator

import numpy as np

from ratexl.arrays import Array, distinct
from ratexl.errors import listed
from ratexl.intake import more_words
from ratexl.intake.cells import text_of
from ratexl.intake.group import GroupReader
from ratexl.intake.grouping import Groups
from ratexl.intake.header_cells import Column
from ratexl.intake.loose_headers import loose_name, mentions, says
from ratexl.intake.proposals import described, quoted
from ratexl.intake.sample import are_serial_numbers, is_numbered_by_policy

YEARS_IN_A_ROW = 5
"""So many years with exactly one claim each are not chance."""


class Doubts:
    """Those about the `used` rows of one group of columns."""

    def __init__(self, reader: GroupReader, used: Array) -> None:
        self.reader = reader
        self.cells = reader.cells
        self.ours = reader.group.columns
        self.proposals = reader.layout.proposals
        self.source = reader.source
        self.rows = np.flatnonzero(used)

    def warn(self) -> None:
        """Of each that applies."""
        if len(self.rows) < 2:
            return
        doubts = [*self._serial_numbers(), *self._recoveries(), *self._dates_of_report()]
        doubts += self._amounts_from_the_ground()
        if "amount" in self.reader.shape.kinds and not self.source.combine:
            doubts += self._yearly_totals()
        if self._lists_single_risks():
            doubts += [*self._repeated_locations(), *self._repeated_premiums()]
        for doubt in doubts:
            self.reader.notes.warn(f"{self.cells.sheet.name}: {doubt}")

    def _unused(self, pattern: str) -> list[Column]:
        return [each for each in self.reader.layout.unused if says(pattern, each.header)]

    def _column(self, name: str) -> Array:
        return np.asarray(self.reader.columns[name][self.rows])

    def _text(self, column: Column, row: int) -> str:
        return text_of(self.cells.cells(column.place)[int(self.rows[row])])[:40]

    def _serial_numbers(self) -> Iterator[str]:
        for name in ("amount", "loss"):
            column = self.ours.get(name)
            sample = self.proposals.sample(column) if column else []
            if column and are_serial_numbers(sample) and len(sample[0]) > 3:
                yield (
                    f"{described(column)} is read as {name}, but {listed(sample[:3])} look like "
                    "reference numbers. Name the right column under `headers`."
                )

    def _dates_of_report(self) -> Iterator[str]:
        used = self.ours.get("date")
        is_settled = "year" in self.ours or "date" in self.source.headers
        if used is None or is_settled or mentions(more_words.OF_THE_LOSS, used.header):
            return
        for column in self.proposals.suited("date", self.reader.layout.unused):
            is_date = loose_name(column.header, self.reader.shape) == "date"
            if is_date and mentions(more_words.OF_THE_LOSS, column.header):
                yield (
                    f'the claims are dated by "{used.header}", though "{column.header}" may be '
                    f"when they happened. Write {self.proposals.line('date', column)} or "
                    f"{self.proposals.line('date', used)}."
                )

    def _amounts_from_the_ground(self) -> Iterator[str]:
        amount = self.ours.get("amount")
        if amount and "attachment" in self.ours and mentions("fgu|ground up", amount.header):
            yield (
                f'"{amount.header}" is read as what the policy paid above its attachment. If it '
                "includes the attachment, give `amount` under `headers` a list that takes that off."
            )

    def _recoveries(self) -> Iterator[str]:
        names = [name for name in ("amount", "paid", "loss") if name in self.ours]
        if self.source.combine != "sum" or not names:
            return
        for column in self.reader.layout.unused:
            if len(set(self.proposals.sample(column))) > 10:
                continue
            labels = self.cells.labels(column.place).take(self.rows)
            is_recovery = labels.test(lambda text: re.search(more_words.RECOVERY, text.lower()))
            figures = self._column(names[0])[is_recovery]
            if len(figures) and (figures > 0).sum() > len(figures) / 2:
                row = int(np.argmax(is_recovery))
                yield (
                    f'rows with "{self._text(column, row)}" under "{column.header}" are above 0, '
                    "so they add to the claim. A recovery needs a minus sign."
                )

    def _yearly_totals(self) -> Iterator[str]:
        mend = "Each row is priced as one claim; a list of the single large claims is needed."
        for column in self._unused(more_words.CLAIM_COUNT):
            counts = self.reader.figures_of(column)[self.rows]
            if (counts > 1).sum() > len(counts) / 2:
                yield f'the rows look like totals, since "{column.header}" counts claims. {mend}'
                return
        if "year" not in self.ours or {"id", "description", "date"} & set(self.ours):
            return
        years = np.sort(self._column("year"))
        has_premium = any(mentions("prem", each.header) for each in self.reader.layout.unused)
        if (np.diff(years) == 1).all() and (len(years) >= YEARS_IN_A_ROW or has_premium):
            yield f"the rows look like yearly totals, since each year has exactly one. {mend}"

    def _lists_single_risks(self) -> bool:
        return "sum_insured" in self.ours and not {"band", "upper", "risks"} & set(self.ours)

    def _groups(self, *columns: Column) -> Groups | None:
        """The rows by year and by their cells in these columns; None if none of them repeats."""
        prints = [self.cells.cells(each.place).fingerprints()[self.rows] for each in columns]
        if len(distinct(prints[0])) == len(self.rows):
            return None
        blank = prints[0] == 0
        alone = np.where(blank, np.arange(len(self.rows)), -1)
        years = [self._column("year")] if "year" in self.reader.columns else []
        return Groups.by([*prints, alone, *years])

    def _repeated_locations(self) -> Iterator[str]:
        if self.source.combine or self.source.headers.get("id", "") is None:
            return
        ids = [self.ours["id"]] if "id" in self.ours else self._unused(more_words.LOCATION_ID)
        column = next(iter(ids or self._unused(more_words.LOCATION_NAME)), None)
        groups = self._groups(*column.parts) if column else None
        if column is None or groups is None:
            return
        same_value = Groups.by([groups.codes, self._column("sum_insured")])
        repeats = _are_later(groups if ids else same_value)
        policies = self._unused(more_words.POLICY)
        if policies and is_numbered_by_policy(column.header, self.proposals.sample(column)):
            within_policy = self._groups(column, policies[0]) or groups
            stacked = _are_later(same_value) & ("attachment" in self.ours)
            repeats = _are_later(within_policy) | stacked
        if repeats.any() and (ids or groups.size >= len(self.rows) / 2):
            first = groups.first(repeats)
            names = [self._text(column, row) for row in first[repeats[first]][:100].tolist()]
            yield (
                f'under "{column.header}", {listed(names)} repeat{"s" * (len(names) == 1)}. Each '
                "row is priced as a risk of its own, though one loss would hit them together. "
                "`combine: sum` adds up buildings; write stacked policies as one row."
            )

    def _repeated_premiums(self) -> Iterator[str]:
        if self.source.premium_per or "premium" not in self.ours:
            return
        premiums = self._column("premium")
        for column in self._unused(more_words.POLICY):
            policies = self._groups(column)
            if policies is None:
                continue
            sizes_differ = ~_are_all_alike(policies, self._column("sum_insured"))
            repeated = sizes_differ & _are_all_alike(policies, premiums)
            repeated &= policies.largest(premiums) > 0
            if repeated.sum() > sizes_differ.sum() / 2:
                row = int(np.argmax(policies.spread(repeated)))
                yield (
                    f"every row of {self._text(column, row)} has the same premium, and each is "
                    "counted. If it is the whole policy's, add beside `file:` "
                    f"`premium_per: {quoted(self.proposals.naming(column))}`."
                )
                return


def _are_later(groups: Groups) -> Array:
    """True for each row but the first of its group."""
    rows = np.arange(len(groups.codes))
    return np.asarray(groups.spread(groups.first(rows >= 0)) != rows)


def _are_all_alike(groups: Groups, values: Array) -> Array:
    """For each group."""
    return np.asarray(groups.largest(values) == -groups.largest(-values))
