"""Tables as an Excel workbook, with real numbers, and text that is never a formula."""

import datetime
import io
from collections.abc import Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import xlsxwriter
from xlsxwriter.utility import quote_sheetname, xl_rowcol_to_cell

from ratexl.errors import refusal
from ratexl.output.files import replacing
from ratexl.tables.table import Kind, Table, decimals, plain_value
from ratexl.text import printable

MOST_ROWS = 1_000_000
NARROWEST = 13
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
    sheet: Any
    first: int
    """The sheet's row, from 0, that holds the table's first row."""
    columns: list[str]
    rows: list[list[Any]]
    formats: list[dict[str, Any]]


class Book:
    def __init__(self) -> None:
        self._bytes = io.BytesIO()
        self.book = xlsxwriter.Workbook(self._bytes, {"in_memory": True})
        # A fixed date, so that the same case gives the same bytes.
        self.book.set_properties({"created": datetime.datetime(2000, 1, 1)})
        self.tables: dict[str, Placed] = {}
        self._formats: dict[str, Any] = {}

    def _format(self, **style: Any) -> Any:
        if repr(style) not in self._formats:
            self._formats[repr(style)] = self.book.add_format(style)
        return self._formats[repr(style)]

    def _write_cell(self, sheet: Any, row: int, column: int, value: Any, **style: Any) -> None:
        if isinstance(value, str) and value:
            sheet.write_string(row, column, _as_text(value), self._format(**style))
        elif value not in (None, ""):
            sheet.write_number(row, column, value, self._format(**style))

    def _write_table(self, sheet: Any, top: int, table: Table) -> Placed:
        """The title and note take a row each, then come the header and the rows."""
        rows = [[plain_value(value) for value in each] for each in islice(table.rows, MOST_ROWS)]
        if top + len(rows) >= MOST_ROWS:
            raise refusal(
                "--out", f"the {table.name} table is too long for a sheet.", "Write it as CSV."
            )
        self._write_cell(sheet, top, 0, table.title, bold=True, font_size=12)
        note = self._format(font_color="#52606D", text_wrap=True, valign="top")
        sheet.merge_range(top + 1, 0, top + 1, 7, "", note)
        sheet.write_string(top + 1, 0, _as_text(table.note), note)
        sheet.set_row(top + 1, 15 * (1 + len(table.note) // 105))
        sheet.set_row(top + 2, 30 if any(len(name) > NARROWEST for name in table.columns) else 15)
        formats = []
        for i, (name, kind) in enumerate(table.columns.items()):
            values, align = [each[i] for each in rows], "left" if kind == "text" else "right"
            self._write_cell(sheet, top + 2, i, table.heading(name), **HEADER, align=align)
            money = f"#,##0.{'0' * decimals(values)}".rstrip(".")
            formats.append({"num_format": FORMATS.get(kind, money)})
            for row, value in enumerate(values, top + 3):
                self._write_cell(sheet, row, i, value, **formats[i])
        return Placed(sheet, top + 3, list(table.columns), rows, formats)

    def add_sheet(self, name: str, tables: Sequence[Table]) -> None:
        sheet, top = self.book.add_worksheet(name[:31]), 0
        widths: dict[int, int] = {}
        for table in tables:
            self.tables[table.name] = placed = self._write_table(sheet, top, table)
            top = placed.first + len(placed.rows) + 1
            for i, values in enumerate(zip(*placed.rows[:1000])):
                texts = (v if isinstance(v, str) else f"{v:,.0f}" for v in values if v)
                most = 110 if 0 < i == len(placed.columns) - 1 else 30
                widths[i] = max(
                    widths.get(i, NARROWEST + 1), min(max(map(len, texts), default=0) + 2, most)
                )
        for i in range(max(len(table.columns) for table in tables)):
            sheet.set_column(i, i, widths.get(i, NARROWEST + 1))
        sheet.freeze_panes(3, 0)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)

    def _address(self, table: str, column: str, row: int) -> str:
        placed = self.tables[table]
        return str(xl_rowcol_to_cell(placed.first + row, placed.columns.index(column), True, True))

    def cell(self, table: str, column: str, row: int = 0) -> str:
        return (
            f"{quote_sheetname(self.tables[table].sheet.name)}!{self._address(table, column, row)}"
        )

    def column(self, table: str, column: str, count: int | None = None) -> str:
        last = (count or len(self.tables[table].rows)) - 1
        return f"{self.cell(table, column)}:{self._address(table, column, last)}"

    def value(self, table: str, column: str, row: int = 0) -> Any:
        placed = self.tables[table]
        return placed.rows[row][placed.columns.index(column)]

    def _restyle(
        self, table: str, column: str, row: int, **style: Any
    ) -> tuple[Any, tuple[int, int], Any]:
        placed = self.tables[table]
        i = placed.columns.index(column)
        return placed.sheet, (placed.first + row, i), self._format(**placed.formats[i], **style)

    def formula(self, table: str, column: str, row: int, formula: str, **style: Any) -> None:
        """Put a formula behind a figure, which stays as its stored value."""
        if (value := self.value(table, column, row)) is not None:
            sheet, at, styled = self._restyle(table, column, row, **style)
            sheet.write_formula(
                *at, "=" + formula.replace(f"{quote_sheetname(sheet.name)}!", ""), styled, value
            )

    def mark_input(self, table: str, column: str, row: int = 0) -> None:
        if (value := self.value(table, column, row)) is not None:
            sheet, at, style = self._restyle(table, column, row, **INPUT)
            sheet.write_number(*at, value, style)

    def save(self, path: Path) -> None:
        self.book.close()
        with replacing(path) as scratch:
            scratch.write_bytes(self._bytes.getvalue())


def _as_text(value: str) -> str:
    # XlsxWriter copies a string between <r> and </r> into the file as markup.
    text = printable(value)[:32_000]
    return f" {text}" if text.startswith("<r>") else text


def warnings_table(warnings: Iterable[str]) -> Table:
    rows = [(warning,) for warning in warnings]
    return Table(
        "warnings", "Warnings", {"warning": "text"}, rows, "" if rows else "There are none."
    )


def write_tables(tables: Sequence[Table], warnings: Iterable[str], path: Path) -> None:
    book = Book()
    for table in (*(each for each in tables if not each.bulk), warnings_table(warnings)):
        book.add_sheet(table.name, [table])
    book.save(path)
