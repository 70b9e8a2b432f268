"""Which of our columns each cell of a header names: by `headers`, plainly, or loosely."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from ratexl.intake import more_words, oed
from ratexl.intake.frame import Shape
from ratexl.intake.header_cells import Column, HeaderCell, header_cells, meant, place_of
from ratexl.intake.headers import column_of, likely_column, plain, read_header
from ratexl.intake.loose_headers import loose_column_of, loose_name, mentions, says
from ratexl.intake.sample import is_numbered_by_policy, sample_of, suits
from ratexl.intake.sheet import Sheet
from ratexl.intake.source import Source
from ratexl.intake.valuations import CURRENT, split_valuation

VALUED = ("amount", "paid", "outstanding", "alae", "loss")
"""The columns that change from one valuation of a claim to the next."""


class Candidates(NamedTuple):
    """A header's columns: those that could be each of ours, and the rest."""

    found: dict[str, list[Column]]
    unused: list[Column]
    cells: Sequence[HeaderCell]
    lacking: dict[str, str]
    """For each of ours that `headers` names in vain, the header that is not there."""


def candidates(
    sheet: Sheet, row: int, shape: Shape, source: Source, *, loosely: bool = True
) -> Candidates:
    """The columns if `row` is the header."""
    namer = _Namer(sheet, row, shape, source)
    namer.take_chosen()
    if source.combine == "latest":
        namer.take_valuations()
    namer.take_plain()
    if loosely:
        namer.take_loose()
    namer.take_current()
    unused = [cell.column for cell in namer.free()]
    return Candidates(dict(namer.found), unused, namer.cells, namer.lacking)


class _Namer:
    """Each of its steps takes some of the columns that are still free."""

    def __init__(self, sheet: Sheet, row: int, shape: Shape, source: Source) -> None:
        self.sheet = sheet
        self.row = row
        self.shape = shape
        self.source = source
        self.cells = header_cells(sheet, row)
        self.found: dict[str, list[Column]] = defaultdict(list)
        self.lacking: dict[str, str] = {}
        self._taken: set[int] = set()

    def free(self) -> list[HeaderCell]:
        return [cell for cell in self.cells if cell.place not in self._taken]

    def _take(self, name: str, column: Column) -> None:
        self.found[name].append(column)
        self._taken.update(part.place for part in column.parts)

    def _column(self, name: str, cell: HeaderCell) -> Column:
        column = cell.column
        if column.unit is None and name in ("lower", "upper"):
            return column._replace(unit=read_header(cell.spanning).unit)
        dated = split_valuation(cell.text) or split_valuation(cell.spanning)
        if self.source.combine == "latest" and name in VALUED and dated:
            rest = f"{cell.without_time} {cell.heading}"
            return column._replace(valuation=dated[1], year=None, unit=read_header(rest).unit)
        return column

    def _meant(self, name: str, theirs: str, *, in_list: bool) -> list[Column]:
        """In a list, a minus sign takes a column off the others."""
        cells = meant(self.cells, theirs, by_year="band" in self.shape.kinds)
        if not cells and in_list and theirs.startswith("-"):
            columns = self._meant(name, theirs[1:].strip(), in_list=False)
            return [column._replace(sign=-1.0) for column in columns]
        place = place_of(theirs)
        if not cells and place is not None and sample_of(self.sheet, self.row, place):
            return [Column(place, "")]
        return [self._column(name, cell) for cell in cells]

    def take_chosen(self) -> None:
        for name, chosen in self.source.chosen.items():
            parts = [self._meant(name, theirs, in_list=len(chosen) > 1) for theirs in chosen]
            most = max(map(len, parts))
            short = [theirs for theirs, each in zip(chosen, parts) if len(each) < max(most, 1)]
            if short:
                self.lacking[name] = short[0]
                continue
            for first, *others in zip(*(sorted(each, key=_by_time) for each in parts)):
                column = first._replace(others=tuple(others))
                if others and self.shape.kinds[name] == "text":
                    self.found[name].append(column)  # Its parts may be columns of ours too.
                else:
                    self._take(name, column)

    def _is_open(self, name: str | None) -> bool:
        return name is not None and name not in self.source.headers

    def take_valuations(self) -> None:
        """Columns such as "Paid 12m" and "Paid 24m"; a date or an age alone is the amount."""
        by_name: dict[str, list[Column]] = defaultdict(list)
        for cell in self.free():
            rest, _ = split_valuation(cell.text) or (None, None)
            if rest is not None:
                rest = rest or cell.spanning or "amount"
                name = column_of(rest, self.shape) or loose_name(rest, self.shape)
                if name and name in VALUED and self._is_open(name):
                    by_name[name].append(self._column(name, cell))
        for name, columns in by_name.items():
            for column in columns if len(columns) > 1 else ():
                self._take(name, column)

    def take_current(self) -> None:
        """Beside "Incurred 2023" and "Incurred 2024", a plain "Incurred" is the latest of all."""
        for name in VALUED:
            if sum(bool(column.valuation) for column in self.found.get(name, ())) < 2:
                continue
            for cell in self.free() if self._is_open(name) else ():
                if self._loose_name(cell) == name and mentions("current|latest", cell.text):
                    self._take(name, cell.column)
            self.found[name] = [
                column._replace(valuation=column.valuation or CURRENT)
                for column in self.found[name]
            ]

    def take_plain(self) -> None:
        for cell in self.free():
            if cell.is_total:
                continue
            is_event = "event" in self.shape.kinds and says(more_words.EVENT, cell.text)
            name = "event" if is_event else column_of(cell.text, self.shape)
            name = name or column_of(f"{cell.heading} {cell.text}", self.shape)
            if name and self._is_open(name):
                self._take(name, self._column(name, cell))

    def take_loose(self) -> None:
        settled = self._settled()
        if "sum_insured" in self.shape.kinds and "sum_insured" not in settled:
            self._take_value()
        for cell in self.free():
            name = self._loose_name(cell)
            if name and name not in {*settled, "sum_insured"} and not cell.is_total:
                self._take(name, self._column(name, cell))
        if "sum_insured" in self.shape.kinds and self.source.combine:
            self._take_risk_id()

    def _sample(self, cell: HeaderCell) -> list[str]:
        return sample_of(self.sheet, self.row, cell.place)

    def _loose_name(self, cell: HeaderCell) -> str | None:
        return loose_column_of(cell.text, self._sample(cell), self.shape)

    def _take_value(self) -> None:
        """Beside a column such as "Contents", only one that says "total" is surely the whole."""
        parts = oed.value_parts(self.free())
        wholes = [cell for cell in self.free() if self._loose_name(cell) == "sum_insured"]
        has_other_parts = any(
            mentions(more_words.VALUE_PARTS, cell.text)
            and not likely_column(cell.text, self.shape)
            and not oed.is_term(cell.text)
            and suits(self._sample(cell), "money", cell.text)
            and not re.search(
                "type|code|class|number|poi|year|\\bid\\b|id$|no\\b", plain(cell.text)
            )
            for cell in self.free()
            if cell not in parts + wholes
        )
        if has_other_parts or parts:
            wholes = [cell for cell in wholes if mentions("total|^t i v", cell.text)]
        for cell in wholes:
            if not cell.is_total:
                self._take("sum_insured", cell.column)
        if parts and not wholes and not has_other_parts:
            first, *others = (cell.column for cell in parts)
            self._take("sum_insured", first._replace(others=tuple(others)))

    def _settled(self) -> set[str]:
        """The columns that a loose reading may not add."""
        settled = {*self.found, *self.source.headers, "lower", "upper", "band", "mean", "risks"}
        if self.source.years or settled & {"year", "date"}:
            settled |= {"year", "date"}
        if {"paid", "outstanding"} <= set(self.found):
            settled.add("amount")
        if "mean" in self.found:
            settled.add("sum_insured")
        if not self.source.combine:
            settled |= set(self.shape.extras)
        if "sum_insured" in self.shape.kinds:
            settled |= {"id", "attachment"}
        return settled

    def _take_risk_id(self) -> None:
        """A location's number, with its policy's if each policy numbers its own; or a policy's."""
        policies = [cell for cell in self.free() if says(more_words.POLICY, cell.text)]
        sites = [cell for cell in self.free() if says(more_words.LOCATION_ID, cell.text)]
        sites += [cell for cell in self.free() if says("id|ref", cell.text)]
        if not self._is_open("id") or not (sites or policies):
            return
        column = (sites or policies)[0].column
        if sites and policies and is_numbered_by_policy(column.header, self._sample(sites[0])):
            column = policies[0].column._replace(others=(column,))
        self._take("id", column)


def _by_time(column: Column) -> tuple[int, str, int]:
    """So that the parts of a list are paired by year or by valuation."""
    return column.year or 0, column.valuation or "", column.place
