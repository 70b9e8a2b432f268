"""Excel 2003's XML spreadsheets, which many systems export with the name .xls."""

import io
from typing import Any
from xml.etree.ElementTree import Element

from ratexl.intake.books.gathering import Gathering
from ratexl.intake.books.markup import attributes, events_of, is_true, local
from ratexl.intake.books.number_formats import PLAIN, NumberFormat, named_format
from ratexl.intake.books.serials import iso_moment
from ratexl.intake.books.stated import number_or_text
from ratexl.intake.books.worksheet import ERROR, UNCALCULATED, Merge, Worksheet

_DAY_OF_TIMES = "1899-12-31T"
"""A time of day is written with this date."""


class Excel2003Reader:
    """All the sheets are parsed together."""

    def __init__(self, file: str, text: str) -> None:
        self._file = file
        self._formats: dict[str, NumberFormat] = {}
        self._settings: set[str] = set()
        self._sheets: dict[str, Worksheet] = {}
        self.hidden: set[str] = set()
        table = None
        for event, element in events_of(io.StringIO(text), "start", "end"):
            name = local(element.tag)
            if name == "Worksheet" and event == "start":
                title = attributes(element).get("Name", f"Sheet{len(self._sheets) + 1}")
                table = _Table(Gathering(file, title), self._formats)
            elif name == "Worksheet" and table:
                self._end_sheet(element, table.gathering)
            elif table and event == ("start" if name == "Table" else "end"):
                table.take(name, element)
            elif event == "end":
                self._take_setting(name, element)
        self.titles = list(self._sheets)

    def _take_setting(self, name: str, element: Element) -> None:
        if name == "ExcelWorkbook":
            self._settings = {local(each.tag) for each in element}
        elif name == "Style":
            stated = attributes(element)
            shown = self._formats.get(stated.get("Parent", "Default"), PLAIN)
            for own in element.iterfind("{*}NumberFormat"):
                shown = named_format(attributes(own).get("Format", "General"))
            self._formats[stated.get("ID", "")] = shown

    def _end_sheet(self, element: Element, gathering: Gathering) -> None:
        gathering.from_1904 = "Date1904" in self._settings
        gathering.awaits_calculation = "Uncalced" in self._settings
        self._sheets[gathering.title] = gathering.worksheet("Excel 2003 XML")
        if "Hidden" in element.findtext("{*}WorksheetOptions/{*}Visible", ""):
            self.hidden.add(gathering.title)

    def sheet(self, title: str) -> Worksheet:
        """One of the `titles`."""
        return self._sheets[title]


class _Table:
    """One sheet. A cell without a style takes its row's, its column's or the table's."""

    def __init__(self, gathering: Gathering, formats: dict[str, NumberFormat]) -> None:
        self.gathering = gathering
        self._formats = formats
        self._style = "Default"
        self._column_styles: dict[int, str | None] = {}
        self._next_column = 0
        self._next_row = 0

    def take(self, name: str, element: Element) -> None:
        """The start of the table, or the end of any other element."""
        if name == "Row":
            self._take_row(element)
            element.clear()
        elif name == "Column":
            stated = attributes(element)
            columns = _places(stated, self._next_column, "Span")
            self.gathering.check_size(0, 0, columns[-1])
            self._column_styles |= dict.fromkeys(columns, stated.get("StyleID"))
            self._next_column = columns.stop
        elif name == "Table":
            self._style = attributes(element).get("StyleID", "Default")

    def _take_row(self, row: Element) -> None:
        of_row = attributes(row)
        rows = _places(of_row, self._next_row, "Span")
        self._next_row = rows.stop
        if is_true(of_row.get("Hidden")) or float(of_row.get("Height") or 1) == 0:
            self.gathering.hide(rows.start, len(rows))
        columns = range(0)
        for cell in row:
            stated = attributes(cell)
            columns = _places(stated, columns.stop, "MergeAcross")
            bottom = rows.start + int(stated.get("MergeDown") or 0)
            if bottom > rows.start or len(columns) > 1:
                self.gathering.merges.append(Merge(rows.start, columns.start, bottom, columns[-1]))
            inherited = of_row.get("StyleID") or self._column_styles.get(columns.start)
            style = stated.get("StyleID") or inherited or self._style
            code = self.gathering.code_of(self._formats.get(style, PLAIN))
            is_formula = bool(stated.get("Formula"))
            value = _value(cell, is_formula)
            self.gathering.add(rows.start, columns.start, value, code, is_formula)


def _places(stated: dict[str, str], following: int, extent: str) -> range:
    """The rows or columns that an element takes: from its Index, or else the `following` one."""
    first = int(stated["Index"]) - 1 if "Index" in stated else following
    return range(first, first + 1 + max(int(stated.get(extent) or 0), 0))


def _value(cell: Element, is_formula: bool) -> Any:
    data = next((each for each in cell if local(each.tag) == "Data"), None)
    kind = None if data is None else attributes(data).get("Type")
    text = "" if data is None else "".join(data.itertext())
    if kind == "Error":
        return ERROR
    if kind != "String" and not text.strip():
        return UNCALCULATED if is_formula else ""
    if kind == "Number":
        return number_or_text(text)
    if kind == "Boolean":
        return is_true(text.strip().lower())
    if kind == "DateTime":
        return iso_moment(text.strip().removeprefix(_DAY_OF_TIMES))
    return text
