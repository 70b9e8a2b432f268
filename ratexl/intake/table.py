"""One sheet or text file, from its grid of cells to frames."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array
from ratexl.errors import listed, refusal
from ratexl.intake.across import ColumnGroup
from ratexl.intake.books.worksheet import VALUES_ONLY
from ratexl.intake.candidates import VALUED
from ratexl.intake.classes import classes_of
from ratexl.intake.currencies import Currencies
from ratexl.intake.doubts import Doubts
from ratexl.intake.exchange import Exchange
from ratexl.intake.faults import Faults
from ratexl.intake.frame import Frame
from ratexl.intake.group import GroupReader
from ratexl.intake.header_cells import Column
from ratexl.intake.layout import Layout
from ratexl.intake.premium_per import POLICY
from ratexl.intake.reading import ColumnRead, LeftOut, Reading
from ratexl.intake.rows import sort_rows
from ratexl.intake.selection import Dropped, Selection, kept_after
from ratexl.intake.sheet import letter
from ratexl.intake.typed import ORDER_MEND
from ratexl.intake.unused import UnusedColumns
from ratexl.intake.valuations import CURRENT, UNDATED, sequence_is_clear, times_by_order
from ratexl.notes import Notes


class Part(NamedTuple):
    """One group of a sheet's columns, without the totals, and before any row is left out."""

    frame: Frame
    lines: Array
    dropped: list[Dropped]
    is_across: bool
    """Whether it is one of several valuations that stand side by side."""
    faults: Faults


class Dating(NamedTuple):
    """What the names of a file and its sheet say, for a table that has no column for it."""

    year: int | None = None
    valuation: float | None = None


class SheetReader:
    """Reads the table of one sheet, whose layout is known."""

    def __init__(
        self, layout: Layout, dating: Dating, selection: Selection, exchange: Exchange, notes: Notes
    ) -> None:
        self.layout = layout
        self.sheet = layout.proposals.sheet
        self.shape = layout.proposals.shape
        self.source = layout.proposals.source
        self.dating = dating
        self.selection = selection
        self.exchange = exchange
        self.notes = notes
        self.body = sort_rows(self.sheet, layout, self.shape, self.source, notes)
        self.cells = self.body.columns
        self._read: list[ColumnRead] = []
        self._keyed: list[tuple[str, Column]] = []
        """Their columns that are none of ours, and the key that each serves."""
        self._is_total = np.zeros(len(self.cells), dtype=bool)
        self._is_wanted = np.zeros(len(self.cells), dtype=bool)

    def read(self) -> tuple[list[Part], Reading]:
        """A part for each group of columns, and all of the reading but what became of its rows."""
        self.selection.columns_used = self._keyed
        if self.sheet.form == VALUES_ONLY:
            self.notes.warn(
                f"{self.sheet.name}: the file is irregular or damaged, so its number formats and "
                "hidden rows were not seen. Open it in Excel, check it, and save it again."
            )
        unused = UnusedColumns(self.cells, self.layout, self.notes)
        unused.check_years(self.dating.year, has_headings=self.body.headings is not None)
        parts = [
            self._part(group, valuation)
            for group, valuation in zip(self.layout.groups, self._valuations())
        ]
        keyed = {column.place for _, column in self._keyed}
        unused.warn(self._is_wanted, keyed)
        headers = [each.header for each in self.layout.unused if each.place not in keyed]
        headers = list(dict.fromkeys(headers))
        if headers:
            self.notes.assume("columns", f"{self.sheet.name}: not used: {listed(headers)}.")
        lines = self.cells.grid.lines[self.cells.rows[self._is_total]]
        return parts, Reading(
            table=self.shape.name,
            path=self.sheet.path,
            name=self.sheet.name,
            form=self.sheet.form,
            header_row=self.sheet.lines[self.layout.header],
            columns=self._columns_read(),
            unused=headers,
            used=0,
            left_out=[*self.body.left_out, LeftOut(lines, "total")],
            empty_rows=self.body.empty_rows,
            classes=classes_of(self.cells, self.layout, ~self._is_total, self._is_wanted),
        )

    def _valuations(self) -> list[float | None]:
        """That of each group."""
        texts = [group.valuation for group in self.layout.groups if group.valuation]
        if not texts:
            return [self.dating.valuation] * len(self.layout.groups)
        dated = [text for text in texts if text != CURRENT]
        times = times_by_order(dated, self.source.date_order)
        if not sequence_is_clear(times) or np.isnan(times[0]).any():
            found = f"it is not clear which of the valuations {listed(texts)} is the latest."
            raise refusal(self.sheet.name, found, ORDER_MEND)
        time_of = dict(zip(dated, times[0].tolist()))
        for group in self.layout.groups:
            for column in group.columns.values():
                if column.valuation == CURRENT and self.source.keeps_history:
                    found = f'"{column.header}" does not say when it was valued.'
                    raise refusal(self.sheet.name, found, "Put the date in its header.")
                if column.valuation == CURRENT:
                    text = f'"{column.header}" has no date, and is taken as the latest valuation.'
                    self.notes.assume("combine", f"{self.sheet.name}: {text}")
        return [time_of.get(text, max(time_of.values()) + UNDATED) for text in texts]

    def _part(self, group: ColumnGroup, valuation: float | None) -> Part:
        reader = GroupReader(self.body, self.layout, group, self.notes)
        data = reader.read(self.dating.year, valuation)
        dropped = self.selection.dropped(reader, data)
        wanted = kept_after(dropped, data)
        if self.source.combine != "latest":  # There, only the latest rows need be sound.
            reader.faults.stop(wanted)
        if np.any(reader.from_date & wanted):
            self.source.on_dates()
        Doubts(reader, wanted).warn()
        self._convert(reader, self._with_policies(reader, wanted, data))
        if group.valuation:
            dropped.append(Dropped(self._unvalued(reader), "not valued", is_of_the_row=True))
        self._read += reader.columns_read()
        self._is_total |= ~data
        self._is_wanted |= wanted
        frame = Frame(reader.columns, len(data), reader.where(), percentages=reader.percentages())
        dropped = [each._replace(rows=each.rows[data]) for each in dropped]
        return Part(
            frame.take(data),
            reader.lines[data],
            dropped,
            bool(group.valuation),
            reader.faults.among(data),
        )

    def _unvalued(self, reader: GroupReader) -> Array:
        """The rows that are blank at this valuation, and not at every one."""
        is_valued = {}
        for group in self.layout.groups:
            own = [
                each for name, each in group.columns.items() if name in VALUED and each.valuation
            ]
            parts = [part for column in own for part in column.parts]
            figures = [~self.cells.cells(part.place).are_blank() for part in parts]
            is_valued[group.valuation] = np.any(figures, axis=0)
        return np.asarray(~is_valued[reader.group.valuation] & np.any(list(is_valued.values()), 0))

    def _with_policies(self, reader: GroupReader, wanted: Array, data: Array) -> Array:
        """Read each row's policy, and mark also the other sites of the wanted ones."""
        if not self.source.premium_per:
            return wanted
        column, *others = self.layout.headed(self.source.premium_per, "premium_per")
        if others:
            found = "several columns have the header that `premium_per` names."
            raise refusal(self.sheet.name, found, 'Name it by its letter, like "column D".')
        self._keyed.append(("premium_per", column))
        policies = self.cells.labels(column.place)
        reader.columns[POLICY] = policies.texts()
        has_wanted = np.zeros(len(policies.names), dtype=bool)
        has_wanted[policies.codes[wanted]] = True
        return np.asarray(has_wanted[policies.codes] & data)

    def _convert(self, reader: GroupReader, rows: Array) -> None:
        if "currency" not in self.shape.kinds:
            return
        money = [column for column, _ in reader.parts if self.shape.is_money(column.name)]
        currencies = Currencies(self.cells, self.layout, rows, self.exchange, self.notes)
        years = reader.columns.get("year", np.broadcast_to(np.nan, len(rows)))
        factors = iter(currencies.factors(money, years))
        each = [next(factors) if self.shape.is_money(col.name) else 1.0 for col, _ in reader.parts]
        if any(np.ndim(factor) for factor in each):
            reader.add_up(each)
            if currencies.of_rows and "upper" in reader.columns:
                reader.columns["currency"] = currencies.of_rows.texts()
        self._keyed += [("currency", column) for column in currencies.applied]

    def _columns_read(self) -> list[ColumnRead]:
        ours = {each.letter for each in self._read}
        keyed = [ColumnRead(key, each.header, letter(each.place), 1.0) for key, each in self._keyed]
        read = self._read + [each for each in keyed if each.letter not in ours]
        return list({(each.name, each.letter): each for each in read}.values())
