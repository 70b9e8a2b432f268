"""One set of a sheet's columns, from its cells to typed columns in whole units."""

from functools import partial

import numpy as np

from ratexl.arrays import Array
from ratexl.errors import refusal
from ratexl.intake.bands import close_gaps
from ratexl.intake.faults import Faults
from ratexl.intake.figures import DecimalMarks, FigureColumn, read_figures
from ratexl.intake.frame import Frame, Shape
from ratexl.intake.layout import ColumnGroup, Layout, unit_in_title
from ratexl.intake.likely_totals import is_sparse, likely_totals
from ratexl.intake.numbers import Figures, Numbers
from ratexl.intake.reading import ColumnRead
from ratexl.intake.rows import Body
from ratexl.intake.sheet import Sheet, letter
from ratexl.intake.source import Source
from ratexl.intake.totals import ADDITIVE, Totals
from ratexl.intake.typed import bounds_of, read_years
from ratexl.intake.units import Units
from ratexl.intake.unused import decimal_marks
from ratexl.notes import Notes

_READ_FROM = {"lower": "band", "upper": "band", "year": "date"}
"""The column that one of ours comes from, where the table does not have it."""


class GroupReader:
    """Reads every row of a body. Faults in cells are kept in `faults` until rows are chosen."""

    def __init__(
        self,
        body: Body,
        layout: Layout,
        group: ColumnGroup,
        shape: Shape,
        source: Source,
        notes: Notes,
    ) -> None:
        self.body = body
        self.cells = body.columns
        self.layout = layout
        self.group = group
        self.shape = shape
        self.source = source
        self.notes = notes
        self.faults = Faults()
        self.columns: dict[str, Array] = {}
        self.from_date = np.zeros(len(self.cells), dtype=bool)
        self.columns_read: list[ColumnRead] = []

    def read(self, year: int | None) -> tuple[Frame, Array]:
        """All the rows, and which of them are no totals. `year` is for those that have none."""
        self._read_texts()
        self._read_years(year)
        columns = self._figure_columns()
        hints = partial(decimal_marks, self.cells, self.layout, self.shape)
        self.marks = DecimalMarks(columns, self.source.decimal, hints)
        read = list(zip(columns, read_figures(columns, self.marks, self.faults)))
        data = self._without_totals(read)
        self._scale(read, data)
        return Frame(self.columns, len(self.cells), self._where()), data

    def _where(self) -> "partial[str]":
        """It outlives the sheet's cells, so it keeps only their line numbers."""
        lines = self.cells.grid.lines[self.cells.rows]
        places = {name: column.place for name, column in self.group.columns.items()}
        return partial(_place, self.cells.sheet.without_cells(), lines, places)

    def _note_read(self, name: str, header: str, place: int, factor: float = 1.0) -> None:
        self.columns_read.append(ColumnRead(name, header, letter(place), factor))

    def _read_texts(self) -> None:
        for name, column in self.group.columns.items():
            if self.shape.kinds[name] == "text":
                self.columns[name] = self.cells.labels(column.place).texts()

    def _read_years(self, otherwise: int | None) -> None:
        ours = self.group.columns
        name = "year" if "year" in ours else "date"
        year = self.group.year
        if name in ours:
            place = ours[name].place
            self.columns["year"], self.from_date = read_years(
                self.cells.dates(place),
                self.shape.kinds[name],
                self.source,
                partial(self.cells.place, column=place),
                self.faults,
            )
        elif self.body.headings is not None and year is None:
            under_none = np.isnan(self.body.headings)
            self.columns["year"] = np.where(under_none, otherwise or np.nan, self.body.headings)
        elif "year" in self.shape.kinds and (year is not None or otherwise is not None):
            self.columns["year"] = np.full(len(self.cells), year or otherwise or 0, float)

    def _figure_columns(self) -> list[FigureColumn]:
        kinds = self.shape.kinds
        found = {}
        for name, column in self.group.columns.items():
            if not self.shape.holds_figures(name):
                continue
            place = partial(self.cells.place, column=column.place)
            if name != "band":
                numbers = self.cells.numbers(column.place)
                found[name] = FigureColumn(name, kinds[name], column, numbers, place)
                continue
            bounds = bounds_of(self.cells.cells(column.place), place, self.faults)
            for bound, cells in bounds.items():
                found.setdefault(
                    bound, FigureColumn(bound, kinds[bound], column, Numbers.of(cells), place)
                )
        return list(found.values())

    def _without_totals(self, read: list[tuple[FigureColumn, Figures]]) -> Array:
        raw = {column.name: figures.values for column, figures in read}
        additive = [(name, raw[name]) for name in ADDITIVE if name in raw]
        shown = ~self.cells.grid.hidden()[self.cells.rows]
        likely = likely_totals(self.body, self.group.columns, self.shape)
        keys = self.columns | raw
        if not {"year", "date"} & set(self.group.columns) and self.body.headings is None:
            keys.pop("year", None)
        return Totals(additive, keys, shown, self.notes).settle(
            certain=likely.certain,
            possible=likely.possible,
            place=self.cells.place,
            is_sparse=partial(is_sparse, self.cells),
        )

    def _scale(self, read: list[tuple[FigureColumn, Figures]], data: Array) -> None:
        sheet = self.cells.sheet
        ours = self.group.columns
        values = {column.name: figures.values for column, figures in read}
        for name in self.source.scale.keys() - values.keys() - ours.keys():
            raise refusal(
                sheet.name,
                f"`scale` names {name}, and no such column was found.",
                "Remove it, or name the column in `headers:`.",
            )
        if "lower" in values and "upper" in values:
            values["lower"][data] = close_gaps(values["lower"][data], values["upper"][data])
        units = Units(sheet.name, ours, self.source, unit_in_title(self.layout), self.notes)
        for column, figures in read:
            scaled = units.apply(column, figures, data)
            self.columns[column.name] = scaled.values
            self._note_read(column.name, column.column.header, column.column.place, scaled.factor)


def _place(sheet: Sheet, lines: Array, places: dict[str, int], row: int, name: str) -> str:
    column = places.get(name, places.get(_READ_FROM.get(name, "")))
    return sheet.place(int(lines[row]), column)
