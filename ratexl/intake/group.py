"""One set of a sheet's columns, from its cells to typed columns in whole units."""

from collections.abc import Callable
from functools import partial, reduce

import numpy as np

from ratexl.arrays import Array, Values
from ratexl.errors import refusal
from ratexl.intake.across import ColumnGroup
from ratexl.intake.bands import close_gaps
from ratexl.intake.faults import Faults
from ratexl.intake.figures import DecimalMarks, FigureColumn, read_figures
from ratexl.intake.frame import ADDITIVE
from ratexl.intake.header_cells import Column
from ratexl.intake.layout import Layout, unit_in_title
from ratexl.intake.likely_totals import is_sparse, likely_totals
from ratexl.intake.loose_headers import mentions
from ratexl.intake.meaning import Meaning
from ratexl.intake.more_words import OF_THE_LOSS
from ratexl.intake.numbers import Figures, Numbers
from ratexl.intake.reading import ColumnRead
from ratexl.intake.rows import Body
from ratexl.intake.sample import suits
from ratexl.intake.sheet import Sheet, letter
from ratexl.intake.totals import Totals
from ratexl.intake.typed import bounds_of, read_days, read_valuations, read_years
from ratexl.intake.units import Scaled, Units
from ratexl.intake.unused import decimal_marks
from ratexl.notes import Notes

_READ_FROM = {"lower": "band", "upper": "band", "year": "date"}
"""The column that one of ours comes from, where the table does not have it."""


class GroupReader:
    """Reads every row of a body. Faults in cells wait in `faults` until the rows are chosen."""

    def __init__(self, body: Body, layout: Layout, group: ColumnGroup, notes: Notes) -> None:
        self.body = body
        self.cells = body.columns
        self.layout = layout
        self.group = group
        self.shape = layout.proposals.shape
        self.source = layout.proposals.source
        self.notes = notes
        self.lines = self.cells.grid.lines[self.cells.rows]
        self.hidden = self.cells.grid.hidden()[self.cells.rows]
        self.faults = Faults()
        self.columns: dict[str, Array] = {}
        self.parts: list[tuple[FigureColumn, Scaled]] = []
        """Each of their columns of figures."""
        self.from_date = np.zeros(len(self.cells), dtype=bool)
        self._units = Units(
            self.cells.sheet.name, group.columns, self.source, unit_in_title(layout), notes
        )

    def read(self, year: int | None, valuation: float | None) -> Array:
        """Fill `columns`, and say which rows are no totals.

        The year and the valuation are for a table that has no column for them.
        """
        self._read_texts()
        self._read_years(year)
        self._read_valuations(valuation)
        self._read_days()
        columns = self._figure_columns()
        hints = partial(decimal_marks, self.cells, self.layout)
        self._marks = DecimalMarks(columns, self.source.decimal, hints)
        read = list(zip(columns, read_figures(columns, self._marks, self.faults)))
        data = self._without_totals(read)
        self._scale(read, data)
        self.add_up([1.0] * len(self.parts))
        return data

    def add_up(self, factors: list[Values]) -> None:
        """Make each of our columns from its parts, each times its factor."""
        by_name: dict[str, list[Array]] = {}
        for (column, scaled), factor in zip(self.parts, factors):
            factor = np.where(scaled.is_percentage, 1.0, factor) * column.column.sign
            values = scaled.values if np.all(factor == 1) else scaled.values * factor
            by_name.setdefault(column.name, []).append(values)
        for name, parts in by_name.items():
            if len(parts) > 1:  # A blank part among others is a fault, unless it is nil.
                is_blank = np.isnan(parts).all(axis=0)
                parts = [np.where(np.isnan(each) & ~is_blank, 0.0, each) for each in parts]
            self.columns[name] = reduce(np.add, parts)

    def percentages(self) -> dict[str, Array]:
        """The rows whose attachment or limit is a share of the insured value."""
        return {
            column.name: scaled.is_percentage & np.isfinite(scaled.values)
            for column, scaled in self.parts
            if np.any(scaled.is_percentage) and column.kind != "ratio"
        }

    def figures_of(self, column: Column) -> Array:
        """Any of their columns in whole units; NaN where a cell holds no figure."""
        place = partial(self.cells.place, column=column.place)
        numbers = self.cells.numbers(column.place)
        figures = FigureColumn(column.header, "number", column, numbers, place)
        read = numbers.read(self._marks.of(figures))
        return self._units.apply(figures, read, np.ones(len(self.cells), dtype=bool)).values

    def where(self) -> Callable[[int, str], str]:
        """The place of a row's cell. It outlives the sheet, and keeps none of its cells."""
        places = {name: column.place for name, column in self.group.columns.items()}
        return partial(_place, self.cells.sheet.without_cells(), self.lines, places)

    def columns_read(self) -> list[ColumnRead]:
        """Which of their columns became which of ours."""
        ours = self.group.columns
        others = [
            ColumnRead(name, part.header, letter(part.place), factor=1.0)
            for name, column in ours.items()
            for part in column.parts
            # A band is listed as its bounds, and a date gives way to a year.
            if name != "band" and not (name == "date" and "year" in ours)
        ]
        return others + [
            ColumnRead(
                each.name,
                each.column.header,
                letter(each.column.place),
                scaled.factor * each.column.sign,
            )
            for each, scaled in self.parts
        ]

    def _read_texts(self) -> None:
        for name, column in self.group.columns.items():
            is_needed = name not in self.shape.extras or (name == "id" and self.source.combine)
            if self.shape.kinds[name] == "text" and is_needed:
                texts = [self.cells.labels(part.place).texts() for part in column.parts]
                self.columns[name] = reduce(_joined, texts)

    def _read_years(self, otherwise: int | None) -> None:
        ours = self.group.columns
        name = "year" if "year" in ours else "date"
        year = otherwise if self.group.year is None else self.group.year
        if name in ours:
            place = ours[name].place
            self.columns["year"], self.from_date = read_years(
                self.cells.dates(place),
                self.shape.kinds[name],
                self.source,
                partial(self.cells.place, column=place),
                self.faults,
            )
        elif self.body.headings is not None and self.group.year is None:
            under_none = np.isnan(self.body.headings)
            self.columns["year"] = np.where(under_none, otherwise or np.nan, self.body.headings)
        elif "year" in self.shape.kinds and year is not None:
            self.columns["year"] = np.full(len(self.cells), float(year))

    def _read_days(self) -> None:
        """For a trend; and rows that are added up must have one date of loss."""
        column = self.group.columns.get("date")
        if column is None:
            return
        is_of_the_loss = mentions(OF_THE_LOSS, column.header)  # A bare "Date" may be a movement's.
        if is_of_the_loss if self.source.combine == "sum" else self.source.needs_days:
            place = partial(self.cells.place, column=column.place)
            labels = self.cells.dates(column.place)
            self.columns["date"] = read_days(labels, self.source, place, self.faults)

    def _read_valuations(self, otherwise: float | None) -> None:
        column = self.group.columns.get("valuation")
        if column and self.group.valuation is None:
            place = partial(self.cells.place, column=column.place)
            labels = self.cells.dates(column.place)
            self.columns["valuation"] = read_valuations(labels, self.source, place)
        elif otherwise is not None:
            self.columns["valuation"] = np.full(len(self.cells), otherwise)

    def _figure_columns(self) -> list[FigureColumn]:
        kinds = self.shape.kinds
        ours = self.group.columns
        found = []
        for name, column in ours.items():
            for part in column.parts if self.shape.holds_figures(name) else ():
                place = partial(self.cells.place, column=part.place)
                if name != "band":
                    numbers = self.cells.numbers(part.place)
                    found.append(FigureColumn(name, kinds[name], part, numbers, place))
                    continue
                bounds = bounds_of(self.cells.cells(part.place), place, self.faults)
                found += [
                    FigureColumn(bound, kinds[bound], part, Numbers.of(cells), place)
                    for bound, cells in bounds.items()
                    if bound not in ours
                ]
        return found

    def _without_totals(self, read: list[tuple[FigureColumn, Figures]]) -> Array:
        added = [name for name in ADDITIVE if name != "alae"] + ["size"]
        if self.source.premium_per:
            added.remove("premium")
        additive = [
            (name, figures.values) for name in added for each, figures in read if each.name == name
        ]
        keys = self.columns | {column.name: figures.values for column, figures in read}
        if not {"year", "date"} & set(self.group.columns) and self.body.headings is None:
            keys.pop("year", None)
        likely = likely_totals(self.body, self.group.columns, self.shape, self._label_places())
        return Totals(additive, keys, ~self.hidden, self.notes).settle(
            certain=likely.certain,
            possible=likely.possible,
            place=self.cells.place,
            is_sparse=partial(is_sparse, self.cells),
        )

    def _label_places(self) -> list[int]:
        """The columns that say which row this is, in words or by a reference."""
        ours = [place for name, place in self.layout.places if self.shape.kinds[name] == "text"]
        proposals = self.layout.proposals
        theirs = [
            column.place
            for column in self.layout.unused
            if not suits(proposals.sample(column), "money", column.header)
        ]
        return sorted({*ours, *theirs, *self.body.references})

    def _scale(self, read: list[tuple[FigureColumn, Figures]], data: Array) -> None:
        values = {column.name: figures.values for column, figures in read}
        for name in self.source.scale.keys() - values.keys() - self.group.columns.keys():
            raise refusal(
                self.cells.sheet.name,
                f"`scale` names {name}, and no such column was found.",
                "Remove it, or name the column under `headers`.",
            )
        if "lower" in values and "upper" in values:
            values["lower"][data] = close_gaps(values["lower"][data], values["upper"][data])
        meaning = Meaning(self.cells, self.layout, self.faults, self.notes)
        for column, figures in read:
            scaled = self._units.apply(column, figures, data)
            self.parts.append((column, meaning.of(column, scaled, data, self.figures_of)))
        for name, theirs in self.group.columns.items():
            if theirs.others and self.shape.holds_figures(name):
                meaning.check_parts([each for each in self.parts if each[0].name == name], data)


def _joined(first: Array, second: Array) -> Array:
    """Two parts of a text; blank if both are."""
    return np.where((first == "") & (second == ""), "", first + " / " + second)


def _place(sheet: Sheet, lines: Array, places: dict[str, int], row: int, name: str) -> str:
    column = places.get(name, places.get(_READ_FROM.get(name, "")))
    return sheet.place(int(lines[row]), column)
