"""OpenDocument spreadsheets: .ods."""

import re
from bisect import bisect_right
from datetime import datetime, timedelta
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from ratexl.intake.books.gathering import Batch, Gathering
from ratexl.intake.books.markup import attributes, events_of, is_true, local, root_of
from ratexl.intake.books.number_formats import PERCENTAGE, NumberFormat
from ratexl.intake.books.ods_styles import Styles
from ratexl.intake.books.package import Package
from ratexl.intake.books.serials import iso_moment
from ratexl.intake.books.stated import is_error, number_or_text
from ratexl.intake.books.worksheet import ERROR, UNCALCULATED, Merge, Worksheet

_MANIFEST = "META-INF/manifest.xml"
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:(\d+\.?\d*)S)?")
_SPACES = ("s", "tab", "line-break")
_NUMBERS = ("float", "percentage", "currency")


class _Block(NamedTuple):
    """One value, repeated down and across."""

    rows: range
    columns: range
    value: Any
    code: int


class OdsReader:
    """All the sheets are in one part, so they are parsed together."""

    def __init__(self, file: str, package: Package) -> None:
        if _MANIFEST in package and b"encryption-data" in package.read(_MANIFEST):
            raise ValueError("it has a password")
        self._file = file
        self._styles = Styles()
        self._from_1904 = False
        self._tables: dict[str, _Table] = {}
        self._sheets: dict[str, Worksheet] = {}
        self.hidden: set[str] = set()
        if "styles.xml" in package:
            for common in root_of(package.read("styles.xml")).iterfind("{*}styles"):
                self._styles.learn(common)
        self._read_content(package)
        self.titles = list(self._tables)

    def _read_content(self, package: Package) -> None:
        depth = 0  # Of tables: a drawing on a sheet can hold one too.
        with package.open("content.xml") as stream:
            for event, element in events_of(stream, "start", "end"):
                name = local(element.tag)
                if name == "table":
                    depth += 1 if event == "start" else -1
                    if event == "start" and depth == 1:
                        table = self._begin_table(attributes(element))
                elif event == "end" and depth == 1:
                    table.take(name, element)
                elif event == "end":
                    self._take_setting(name, element)

    def _take_setting(self, name: str, element: Element) -> None:
        if name == "automatic-styles":
            self._styles.learn(element)
        elif name == "null-date":
            self._from_1904 = attributes(element).get("date-value", "").startswith("1904")

    def _begin_table(self, stated: dict[str, str]) -> "_Table":
        title = stated.get("name", f"Sheet{len(self._tables) + 1}")
        if stated.get("style-name") in self._styles.hidden_sheets:
            self.hidden.add(title)
        gathering = Gathering(self._file, title)
        gathering.from_1904 = self._from_1904
        self._tables[title] = _Table(gathering, self._styles)
        return self._tables[title]

    def sheet(self, title: str) -> Worksheet:
        """One of the `titles`."""
        if title not in self._sheets:
            self._sheets[title] = self._tables[title].worksheet()
        return self._sheets[title]


class _Table:
    """One sheet. Repeated cells are expanded only when it is asked for, and only if they fit."""

    def __init__(self, gathering: Gathering, styles: Styles) -> None:
        self._gathering = gathering
        self._styles = styles
        self._blocks: list[_Block] = []
        self._next_row = 0
        self._column_starts = [0]
        self._column_styles: list[str] = []

    def take(self, name: str, element: Element) -> None:
        """An element that has just ended."""
        if name == "table-column":
            stated = attributes(element)
            self._column_starts.append(self._column_starts[-1] + _count(stated, "columns-repeated"))
            self._column_styles.append(stated.get("default-cell-style-name", ""))
        elif name == "table-row":
            self._take_row(element)
            element.clear()

    def _take_row(self, row: Element) -> None:
        of_row = attributes(row)
        rows = range(self._next_row, self._next_row + _count(of_row, "rows-repeated"))
        self._next_row = rows.stop
        is_flat = of_row.get("style-name") in self._styles.flat_rows
        if is_flat or of_row.get("visibility", "visible") != "visible":
            self._gathering.hide(rows.start, len(rows))
        columns = range(0)
        for cell in row:
            stated = attributes(cell)
            columns = range(columns.stop, columns.stop + _count(stated, "columns-repeated"))
            if local(cell.tag) != "table-cell":
                continue  # It lies under a merged one.
            self._take_merge(stated, rows.start, columns.start)
            value = _value(cell, stated)
            style = stated.get("style-name") or of_row.get("default-cell-style-name")
            code = 0
            if type(value) is float:
                shown = self._styles.format_of(style or self._column_style(columns.start))
                code = self._gathering.code_of(_as_stated(shown, stated))
            if len(rows) == len(columns) == 1:
                self._gathering.add(rows.start, columns.start, value, code)
            elif value != "":
                self._blocks.append(_Block(rows, columns, value, code))

    def _take_merge(self, stated: dict[str, str], top: int, left: int) -> None:
        bottom = top + _count(stated, "rows-spanned") - 1
        right = left + _count(stated, "columns-spanned") - 1
        if bottom > top or right > left:
            self._gathering.merges.append(Merge(top, left, bottom, right))

    def _column_style(self, column: int) -> str:
        at = bisect_right(self._column_starts, column) - 1
        return self._column_styles[at] if at < len(self._column_styles) else ""

    def worksheet(self) -> Worksheet:
        """With the repeats expanded."""
        if self._blocks:
            cells = sum(len(each.rows) * len(each.columns) for each in self._blocks)
            last_column = max(each.columns[-1] for each in self._blocks)
            self._gathering.check_size(cells, self._blocks[-1].rows[-1], last_column)
            self._gathering.add_batch(_expanded(self._blocks))
        return self._gathering.worksheet()


def _expanded(blocks: list[_Block]) -> Batch:
    sizes = np.array([len(each.rows) * len(each.columns) for each in blocks])

    def for_each_cell(of_blocks: Any, kind: type = np.int32) -> Any:
        return np.fromiter(of_blocks, kind, len(blocks)).repeat(sizes)

    within = np.arange(sizes.sum(), dtype=np.int32) - for_each_cell(sizes.cumsum() - sizes)
    down, across = np.divmod(within, for_each_cell(len(each.columns) for each in blocks))
    return Batch(
        rows=down + for_each_cell(each.rows.start for each in blocks),
        columns=across + for_each_cell(each.columns.start for each in blocks),
        values=for_each_cell((each.value for each in blocks), object),
        formats=for_each_cell(each.code for each in blocks),
        is_formula=np.zeros(len(within), bool),
    )


def _count(stated: dict[str, str], what: str) -> int:
    count = stated.get(f"number-{what}")
    return max(int(count), 1) if count else 1


def _as_stated(shown: NumberFormat, stated: dict[str, str]) -> NumberFormat:
    """A cell can say that it is a percentage, or in a currency, where its style does not."""
    if shown.cases:
        return shown
    if stated["value-type"] == "percentage" and shown.look.unit is None:
        return PERCENTAGE
    if "currency" in stated and not shown.look.currency:
        return NumberFormat(shown.look._replace(currency=stated["currency"]))
    return shown


def _value(cell: Element, stated: dict[str, str]) -> Any:
    kind = stated.get("value-type")
    # LibreOffice marks an error with a second value-type, in a namespace of its own.
    if any(value == "error" and local(name) == "value-type" for name, value in cell.items()):
        return ERROR
    if kind in _NUMBERS and "value" in stated:
        return number_or_text(stated["value"])
    if kind == "date" and "date-value" in stated:
        return iso_moment(stated["date-value"])
    if kind == "time" and (duration := _DURATION.fullmatch(stated.get("time-value", ""))):
        return _time(duration)
    if kind == "boolean":
        return is_true(stated.get("boolean-value"))
    return _shown_text(cell, stated)


def _shown_text(cell: Element, stated: dict[str, str]) -> str:
    paragraphs = [_text(each) for each in cell if local(each.tag) == "p"]
    text = stated.get("string-value") or "\n".join(paragraphs)
    if "formula" not in stated:
        return text
    if not (text or paragraphs or stated.get("value-type") == "string"):
        return UNCALCULATED
    return ERROR if is_error(text) else text


def _text(element: Element) -> str:
    text = element.text or ""
    for child in element:
        name = local(child.tag)
        if name in _SPACES:
            text += " "
        elif name != "annotation":
            text += _text(child)
        text += child.tail or ""
    return text


def _time(duration: re.Match[str]) -> Any:
    """A time of day, or else a length of time."""
    days, hours, minutes, seconds = map(float, duration.groups("0")[1:])
    length = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    if duration[1]:
        return -length
    return length if length.days else (datetime.min + length).time()
