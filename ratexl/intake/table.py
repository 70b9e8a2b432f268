"""One sheet or text file, from its grid of cells to frames."""

from collections.abc import Sequence

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.errors import listed, refusal
from ratexl.intake.bands import close_gaps
from ratexl.intake.cells import Where, bounds_of, read_numbers, read_years
from ratexl.intake.frame import ColumnRead, Frame, LeftOut, Reading, Shape, Source
from ratexl.intake.header_row import Column
from ratexl.intake.layout import KEYS, Layout, unit_in_title
from ratexl.intake.likely_totals import is_sparse, likely_totals
from ratexl.intake.rows import Body, is_key, sort_rows
from ratexl.intake.sheet import Cell, Sheet, letter, text_of
from ratexl.intake.totals import Totals
from ratexl.intake.unused import UnusedColumns
from ratexl.notes import Notes

_READ_FROM = {"lower": "band", "upper": "band", "year": "date"}
"""The column that one of ours comes from, where the table does not have it."""


class SheetReader:
    """Reads the table of one sheet, whose layout is known. `year` is for rows that have none."""

    def __init__(
        self,
        sheet: Sheet,
        layout: Layout,
        shape: Shape,
        source: Source,
        year: int | None,
        notes: Notes,
    ) -> None:
        self.sheet = sheet
        self.layout = layout
        self.shape = shape
        self.source = source
        self.year = year
        self.notes = notes
        self._unused = UnusedColumns(sheet, layout, shape, source, notes)
        self._scaled: dict[tuple[str, int], ColumnRead] = {}
        self._total_lines: set[int] = set()

    def read(self) -> tuple[list[Frame], Reading]:
        """A frame for each group of columns, and how the sheet was understood."""
        body = sort_rows(self.sheet, self.layout, self.shape, self.source, self.notes)
        self._unused.check_currency(body.rows)
        self._unused.warn_by_content(body.rows)
        frames = [self._group(body, year, group) for year, group in self.layout.groups]
        return frames, self._reading(frames, body.left_out, body.empty_rows)

    def read_columns(self, columns: dict[str, Array]) -> tuple[list[Frame], Reading]:
        """As `read`, for columns that were read in bulk."""
        year, group = self.layout.groups[0]
        count = len(next(iter(columns.values())))
        lines = np.arange(count) + self.sheet.lines[self.layout.first]
        where = self._where(lines, group)
        self._unused.warn_by_content(self.sheet.rows[self.layout.first :])
        kept = Totals(columns, count, self.notes).settle(
            certain=[], possible={}, place=lambda row: where(row, ""), is_sparse=lambda _: False
        )
        frame = self._finish(
            columns, has_unit={}, kept=kept, lines=lines, group=group, year=year or self.year
        )
        return [frame], self._reading([frame], left_out=[], empty_rows=0)

    def _where(self, lines: Sequence[int] | Array, group: dict[str, Column]) -> Where:
        def where(row: int, name: str) -> str:
            column = group.get(name) or group.get(_READ_FROM.get(name, ""))
            return self.sheet.place(int(lines[row]), column.place if column else None)

        return where

    def _group(self, body: Body, year: int | None, group: dict[str, Column]) -> Frame:
        where = self._where(body.lines, group)
        totals = likely_totals(body, group, self.shape)
        cells = _cells(body, group, totals.certain)
        columns, has_unit = self._typed(cells, body, where)
        years = [year or heading or self.year for heading in body.headings]
        if "year" not in columns and any(body.headings):
            columns["year"] = floats([each or np.nan for each in years])
        kept = Totals(columns, len(body.rows), self.notes).settle(
            certain=totals.certain,
            possible=totals.possible,
            place=lambda row: where(row, ""),
            is_sparse=lambda row: is_sparse(body, row),
        )
        return self._finish(
            columns,
            has_unit=has_unit,
            kept=kept,
            lines=np.array(body.lines, dtype=int),
            group=group,
            year=years[0] if years else None,
        )

    def _typed(
        self, cells: dict[str, list[Cell]], body: Body, where: Where
    ) -> tuple[dict[str, Array], dict[str, Array]]:
        """The columns, and for those of figures, which cells state their own unit."""
        kinds = self.shape.kinds
        if "band" in cells:
            bounds = bounds_of(cells.pop("band"), lambda row: where(row, "band"))
            cells = bounds | cells
        columns = {
            name: np.array([text_of(cell) for cell in each], dtype=object)
            for name, each in cells.items()
            if kinds[name] == "text"
        }
        dating = "year" if "year" in cells else "date"
        if dating in cells:
            columns["year"] = read_years(
                cells[dating], kinds[dating], self.source, lambda row: where(row, "year")
            )
        figures = {
            name: each
            for name, each in cells.items()
            if kinds[name] not in ("text", "year", "date")
        }
        numbers = read_numbers(
            figures, kinds, self.source, lambda: self._unused.decimal_marks(body.rows), where
        )
        columns |= {name: column.values for name, column in numbers.items()}
        return columns, {name: column.has_unit for name, column in numbers.items()}

    def _finish(
        self,
        columns: dict[str, Array],
        *,
        has_unit: dict[str, Array],
        kept: Array,
        lines: Array,
        group: dict[str, Column],
        year: int | None,
    ) -> Frame:
        """Without the totals, in whole units and with a year."""
        if not kept.all():
            self._total_lines.update(lines[~kept].tolist())
            columns = {name: column[kept] for name, column in columns.items()}
            has_unit = {name: each[kept] for name, each in has_unit.items()}
            lines = lines[kept]
        if "lower" in columns and "upper" in columns:
            columns["lower"] = close_gaps(columns["lower"], columns["upper"])
        self._scale(columns, has_unit, group)
        if "year" not in columns and "year" in self.shape.kinds and year is not None:
            columns["year"] = np.full(len(lines), float(year))
        return Frame(columns, len(lines), self._where(lines, group))

    def _scale(
        self, columns: dict[str, Array], has_unit: dict[str, Array], group: dict[str, Column]
    ) -> None:
        """Apply each column's factor to those of its figures that state no unit of their own."""
        for name in self.source.scale.keys() - columns.keys() - group.keys():
            raise refusal(
                self.sheet.name,
                f"`scale` names {name}, and no such column was found.",
                "Remove it, or name the column in `headers:`.",
            )
        figures = [name for name in columns if self.shape.kinds[name] not in ("text", "year")]
        for name in figures:
            column = group.get(name) or group["band"]
            lacks_unit = ~has_unit[name] if name in has_unit else True
            factor = 1.0
            if np.any(lacks_unit):
                factor = self._factor(name, column, group, columns[name])
            self._scaled[name, column.place] = _column_read(name, column, factor)
            if factor != 1:
                columns[name] = columns[name] * np.where(lacks_unit, factor, 1.0)

    def _factor(self, name: str, column: Column, group: dict[str, Column], values: Array) -> float:
        """That of `scale`, else of the header, else of the title."""
        scale = self.source.scale
        is_bound = name in ("lower", "upper")
        if name in scale:
            return scale[name]
        if is_bound and "band" in scale:
            return scale["band"]
        unit = column.unit
        if is_bound and unit is None:
            unit = _unit_of_bounds(group)
        if self.shape.kinds[name] in ("money", "ceiling") and unit in (None, 1):
            return self._title_factor()
        if unit == 0.01 and not (values > 1).any() and name != "claim_rate":
            # In a workbook, a cell that shows 60% holds 0.6, so that is no surprise.
            if self.sheet.title is None:
                self.notes.warn(
                    f'{self.sheet.name}: no figure under "{column.header}" is above 1, so they '
                    f"are read as fractions. `scale: {{{name}: 0.01}}` reads them as percentages."
                )
            return 1.0
        return unit or 1.0

    def _title_factor(self) -> float:
        unit = unit_in_title(self.layout)
        if not unit:
            return 1.0
        self.notes.warn(
            f"{self.sheet.name}: amounts are multiplied by {unit:,.0f}, as the title says. "
            "`scale:` overrides that."
        )
        return unit

    def _reading(self, frames: list[Frame], left_out: list[LeftOut], empty_rows: int) -> Reading:
        self._unused.warn_by_header()
        unused = self._unused.headers
        if unused:
            self.notes.assume("columns", f"{self.sheet.name}: not used: {listed(unused)}.")
        totals = [LeftOut(line, "total") for line in self._total_lines]
        return Reading(
            table=self.shape.name,
            path=self.sheet.path,
            name=self.sheet.name,
            form=self.sheet.form,
            header_row=self.sheet.lines[self.layout.header],
            columns=self._columns_read(),
            unused=unused,
            used=sum(frame.rows for frame in frames),
            left_out=sorted(left_out + totals),
            empty_rows=empty_rows,
        )

    def _columns_read(self) -> list[ColumnRead]:
        read = {}
        for _, group in self.layout.groups:
            for name, column in group.items():
                # A band is listed as its bounds, and a date gives way to a year.
                if name != "band" and not (name == "date" and "year" in group):
                    read[name, column.place] = _column_read(name, column, factor=1.0)
        return list((read | self._scaled).values())


def _cells(body: Body, group: dict[str, Column], totals: list[int]) -> dict[str, list[Cell]]:
    """Each column's cells, with the totals' labels blanked so that they are not read as data."""
    cells = {name: [row[column.place] for row in body.rows] for name, column in group.items()}
    for row in totals:
        for name, column in group.items():
            is_label = column.place == body.labelled[row]
            if is_label or (name in KEYS and not is_key(name, cells[name][row])):
                cells[name][row] = ""
    return cells


def _unit_of_bounds(group: dict[str, Column]) -> float | None:
    """A unit over one bound holds for both."""
    for name in ("lower", "upper"):
        if name in group and group[name].unit:
            return group[name].unit
    return None


def _column_read(name: str, column: Column, factor: float) -> ColumnRead:
    return ColumnRead(name, column.header, letter(column.place), factor)
