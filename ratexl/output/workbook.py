"""Tables as an Excel workbook, with real numbers, and text that is never a formula."""

import datetime
import io
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from ratexl.errors import refusal
from ratexl.output.replace import replacing
from ratexl.tables.table import Kind, Table, decimals, plain_value
from ratexl.text import printable

SHEET_ROWS = 1_000_000
"""A sheet holds a little over this many."""
LONGEST_SHEET_NAME = 31
LONGEST_CELL_TEXT = 32_000
LINE_HEIGHT = 15
"""In points. The widths that follow are in characters."""
NARROWEST_COLUMN = 14
WIDEST_COLUMN = 30
WIDEST_LAST_COLUMN = 110
NOTE_WIDTH = 105
NOTE_COLUMNS = 8
ROWS_MEASURED = 1000
"""The first rows of a table, which set the widths of its columns."""
ROWS_ABOVE = 3
"""A table's title, note and header take a row each."""
HEADER = {"bold": True, "bottom": 1, "bg_color": "#E4E7EB", "text_wrap": True}
INPUT = {"font_color": "#0000FF", "bg_color": "#FFF6E5"}
FORMATS: dict[Kind, str] = {
    "text": "@",
    "year": "0",
    "count": "#,##0",
    "rate": "0.000%",
    "percent": "0.0%",
    "change": "+0.0%;-0.0%;0.0%",
    "points": "+0.000%;-0.000%;0.000%",
    "index": "0.0",
    "number": "#,##0.0000",
}


class Placed(NamedTuple):
    """A table as it lies on a sheet."""

    sheet: Any
    first: int
    """The sheet's row, from 0, that holds the table's first row."""
    columns: list[str]
    rows: list[list[Any]]
    formats: list[dict[str, Any]]

    @property
    def sheet_prefix(self) -> str:
        """What comes before an address on this sheet, like `Price!`."""
        return f"{quote_sheetname(self.sheet.name)}!"

    def position(self, column: str, row: int) -> tuple[int, int]:
        """The sheet's row and column, from 0, of one of the table's cells."""
        return self.first + row, self.columns.index(column)


class Book:
    """A workbook in memory, which knows where each table lies, so that formulas can name it."""

    def __init__(self) -> None:
        self._bytes = io.BytesIO()
        self.book = xlsxwriter.Workbook(self._bytes, {"in_memory": True})
        # A fixed date, so that the same case gives the same bytes.
        self.book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        self.tables: dict[str, Placed] = {}
        self._formats: dict[str, Any] = {}

    def _format(self, **style: Any) -> Any:
        key = repr(style)
        if key not in self._formats:
            self._formats[key] = self.book.add_format(style)
        return self._formats[key]

    def _write_cell(self, sheet: Any, row: int, column: int, value: Any, **style: Any) -> None:
        if isinstance(value, str) and value:
            sheet.write_string(row, column, _as_text(value), self._format(**style))
        elif value not in (None, ""):
            sheet.write_number(row, column, value, self._format(**style))

    def _write_title_and_note(self, sheet: Any, top: int, table: Table) -> None:
        self._write_cell(sheet, top, 0, table.title, bold=True, font_size=12)
        note_row = top + 1
        style = self._format(font_color="#52606D", text_wrap=True, valign="top")
        sheet.merge_range(note_row, 0, note_row, NOTE_COLUMNS - 1, "", style)
        sheet.write_string(note_row, 0, _as_text(table.note), style)
        lines = 1 + len(table.note) // NOTE_WIDTH
        sheet.set_row(note_row, LINE_HEIGHT * lines)

    def _write_table(self, sheet: Any, top: int, table: Table) -> Placed:
        rows = [[plain_value(value) for value in row] for row in islice(table.rows, SHEET_ROWS)]
        if top + len(rows) >= SHEET_ROWS:
            raise refusal(
                "--out", f"the {table.name} table is too long for a sheet.", "Write it as CSV."
            )
        self._write_title_and_note(sheet, top, table)
        first = top + ROWS_ABOVE
        header_row = first - 1
        sheet.set_row(header_row, _header_height(table))
        formats = []
        for i, (name, kind) in enumerate(table.columns.items()):
            align = "left" if kind == "text" else "right"
            self._write_cell(sheet, header_row, i, table.heading(name), **HEADER, align=align)
            values = [row[i] for row in rows]
            style = {"num_format": _number_format(kind, values)}
            formats.append(style)
            for row, value in enumerate(values, first):
                self._write_cell(sheet, row, i, value, **style)
        return Placed(
            sheet=sheet, first=first, columns=list(table.columns), rows=rows, formats=formats
        )

    def add_sheet(self, name: str, tables: Sequence[Table]) -> None:
        """A sheet with the tables one beneath another."""
        sheet = self.book.add_worksheet(name[:LONGEST_SHEET_NAME])
        widths = [NARROWEST_COLUMN] * max(len(table.columns) for table in tables)
        top = 0
        for table in tables:
            placed = self._write_table(sheet, top, table)
            self.tables[table.name] = placed
            top = placed.first + len(placed.rows) + 1
            for i, width in enumerate(_widths_needed(placed)):
                widths[i] = max(widths[i], width)
        for i, width in enumerate(widths):
            sheet.set_column(i, i, width)
        sheet.freeze_panes(ROWS_ABOVE, 0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)

    def _address(self, table: str, column: str, row: int) -> str:
        position = self.tables[table].position(column, row)
        return str(xl_rowcol_to_cell(*position, row_abs=True, col_abs=True))

    def cell(self, table: str, column: str, row: int = 0) -> str:
        """A figure's address for a formula, like `Price!$C$4`."""
        return self.tables[table].sheet_prefix + self._address(table, column, row)

    def cells(self, table: str, row: int) -> dict[str, str]:
        """The addresses of a row, by column."""
        return {name: self.cell(table, name, row) for name in self.tables[table].columns}

    def column(self, table: str, column: str, count: int | None = None) -> str:
        """The range of a column, or of its first `count` rows, like `Price!$C$4:$C$9`."""
        last = (count or len(self.tables[table].rows)) - 1
        return f"{self.cell(table, column)}:{self._address(table, column, last)}"

    def value(self, table: str, column: str, row: int = 0) -> Any:
        """The figure that was written to a cell."""
        placed = self.tables[table]
        return placed.rows[row][placed.columns.index(column)]

    def _column_format(self, placed: Placed, column: str, **style: Any) -> Any:
        own_style = placed.formats[placed.columns.index(column)]
        return self._format(**own_style, **style)

    def formula(self, table: str, column: str, row: int, formula: str, **style: Any) -> None:
        """Put a formula behind a figure, which stays as its stored value."""
        value = self.value(table, column, row)
        if value is None:
            return
        placed = self.tables[table]
        local_formula = formula.replace(placed.sheet_prefix, "")
        styled = self._column_format(placed, column, **style)
        placed.sheet.write_formula(
            *placed.position(column, row), f"={local_formula}", styled, value
        )

    def mark_input(self, table: str, column: str, row: int = 0) -> None:
        """Colour a figure as one that the reader may change."""
        value = self.value(table, column, row)
        if value is None:
            return
        placed = self.tables[table]
        styled = self._column_format(placed, column, **INPUT)
        placed.sheet.write_number(*placed.position(column, row), value, styled)

    def save(self, path: Path) -> None:
        """Write the workbook, whole or not at all. Nothing can be added afterwards."""
        self.book.close()
        with replacing(path) as scratch:
            scratch.write_bytes(self._bytes.getvalue())


def _as_text(value: str) -> str:
    text = printable(value)[:LONGEST_CELL_TEXT]
    # XlsxWriter copies a string between <r> and </r> into the file as markup.
    if text.startswith("<r>"):
        return f" {text}"
    return text


def _number_format(kind: Kind, values: list[Any]) -> str:
    if kind in FORMATS:
        return FORMATS[kind]
    places = decimals(values)
    if places == 0:
        return "#,##0"
    return "#,##0." + "0" * places


def _header_height(table: Table) -> int:
    if any(len(name) >= NARROWEST_COLUMN for name in table.columns):
        return 2 * LINE_HEIGHT
    return LINE_HEIGHT


def _length(value: Any) -> int:
    if isinstance(value, str):
        return len(value)
    return len(f"{value:,.0f}")


def _widths_needed(placed: Placed) -> Iterator[int]:
    """The last of several columns may be wide, since it pushes no other out of sight."""
    last = len(placed.columns) - 1
    for i, values in enumerate(zip(*placed.rows[:ROWS_MEASURED])):
        longest = max((_length(value) for value in values if value), default=0)
        widest = WIDEST_LAST_COLUMN if 0 < i == last else WIDEST_COLUMN
        yield min(longest + 2, widest)


def warnings_table(warnings: Iterable[str]) -> Table:
    """The warnings, for a sheet of their own."""
    rows = [(warning,) for warning in warnings]
    note = "" if rows else "There are none."
    return Table(
        name="warnings", title="Warnings", columns={"warning": "text"}, rows=rows, note=note
    )


def write_tables(tables: Sequence[Table], warnings: Iterable[str], path: Path) -> None:
    """A workbook with a sheet for each table but the bulk ones, and one for the warnings."""
    book = Book()
    sheets = [table for table in tables if not table.bulk]
    sheets.append(warnings_table(warnings))
    for table in sheets:
        book.add_sheet(table.name, [table])
    book.save(path)
