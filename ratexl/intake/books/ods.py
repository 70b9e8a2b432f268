"""OpenDocument spreadsheets: .ods."""

import re
from collections.abc import Iterable
from typing import IO, Any
from xml.etree.ElementTree import Element

from ratexl.intake.books.gathering import Gathering
from ratexl.intake.books.markup import (
    BLOCK_BYTES,
    OTHER_ENCODING,
    IrregularError,
    Parser,
    attributes,
    local,
    root_of,
)
from ratexl.intake.books.ods_steps import ROW_END, parsed_steps, skeleton_steps
from ratexl.intake.books.ods_styles import Styles
from ratexl.intake.books.ods_table import Table
from ratexl.intake.books.package import Package
from ratexl.intake.books.worksheet import Worksheet
from ratexl.intake.sheet import too_large

RUN_BYTES = 2**20
MOST_COPIES = 5_000_000
"""A few bytes can repeat a cell millions of times, and each copy takes memory."""

_MANIFEST = "META-INF/manifest.xml"
_ROW_END = ROW_END.encode()
_BREAK = re.compile(rb"</table:table(?=>|-header-rows>)")
"""A run of rows cannot go on past the end of a sheet, or of its rows of print titles."""


class OdsReader:
    """All the sheets are in one part, so they are parsed together."""

    def __init__(self, file: str, package: Package) -> None:
        if _MANIFEST in package and b"encryption-data" in package.read(_MANIFEST):
            raise ValueError("it has a password")
        self._file = file
        self._styles = Styles()
        self._from_1904 = False
        self._tables: dict[str, Table] = {}
        self._sheets: dict[str, Worksheet] = {}
        self._copies = 0
        self._parser = Parser("start-ns", "start", "end")
        self._prefixes: list[str] = []
        self._rows: list[Element] = []
        self._depth = 0
        """Of tables: a drawing on a sheet can hold one too."""
        self.hidden: set[str] = set()
        if "styles.xml" in package:
            for common in root_of(package.read("styles.xml")).iterfind("{*}styles"):
                self._styles.learn(common)
        with package.open("content.xml") as stream:
            self._read_content(stream)
        self.titles = list(self._tables)

    def _read_content(self, stream: IO[bytes]) -> None:
        xml = stream.read(RUN_BYTES)
        is_utf_8 = not OTHER_ENCODING.match(xml)
        read = self._read_section if is_utf_8 else self._parse
        while xml:
            breaks = [found.start() for found in _BREAK.finditer(xml)]
            for start, stop in zip([0, *breaks], [*breaks, len(xml)]):
                read(xml[start:stop])
            xml = stream.read(RUN_BYTES)
        self._handle(self._parser.close())

    def _read_section(self, xml: bytes) -> None:
        """Whole rows in the middle go by their skeletons if they can, the rest by the parser."""
        head, first_end, rest = xml.partition(_ROW_END)
        run, last_end, tail = rest.rpartition(_ROW_END)
        self._parse(head)
        events = list(self._parser.feed(first_end))
        self._handle(events)
        # What looks like the end of a row might lie in a comment, and then ends nothing.
        is_between_rows = self._depth == 1 and [event for event, _ in events] == ["end"]
        if not (is_between_rows and self._take_run(run + last_end)):
            self._parse(run + last_end)
        self._parse(tail)

    def _take_run(self, xml: bytes) -> bool:
        try:
            steps = skeleton_steps(xml.decode(), self._prefixes)
        except IrregularError:
            return False
        self._table.add_rows(steps)
        return True

    def _parse(self, xml: bytes) -> None:
        for start in range(0, len(xml), BLOCK_BYTES):
            self._handle(self._parser.feed(xml[start : start + BLOCK_BYTES]))

    def _handle(self, events: Iterable[tuple[str, Any]]) -> None:
        for event, element in events:
            if event == "start-ns":
                self._prefixes.append(element[0])
            elif event == "end":
                self._end(local(element.tag), element)
            elif local(element.tag) == "table":
                self._depth += 1
                if self._depth == 1:
                    self._begin_table(attributes(element))
        self._flush()

    def _end(self, name: str, element: Element) -> None:
        if name == "table":
            self._depth -= 1
        elif name == "table-row" and self._depth == 1:
            self._rows.append(element)
        elif name == "table-column" and self._depth == 1:
            self._table.add_columns(attributes(element))
        elif name == "automatic-styles" and self._depth == 0:
            self._styles.learn(element)
        elif name == "null-date" and self._depth == 0:
            self._from_1904 = attributes(element).get("date-value", "").startswith("1904")

    def _flush(self) -> None:
        if self._rows:
            self._table.add_rows(parsed_steps(self._rows))
        while self._rows:
            self._rows.pop().clear()

    def _begin_table(self, stated: dict[str, str]) -> None:
        self._flush()
        title = stated.get("name", f"Sheet{len(self._tables) + 1}")
        if stated.get("style-name") in self._styles.hidden_sheets:
            self.hidden.add(title)
        gathering = Gathering(self._file, title)
        gathering.from_1904 = self._from_1904
        self._table = Table(gathering, self._styles)
        self._tables[title] = self._table

    def sheet(self, title: str) -> Worksheet:
        """One of the `titles`."""
        if title not in self._sheets:
            table = self._tables[title]
            copies = self._copies + table.copies()
            if copies > MOST_COPIES:
                name = f'{self._file}, sheet "{title}"'
                raise too_large(name, f"filled cells are repeated over {MOST_COPIES:,} times")
            self._copies = copies
            self._sheets[title] = table.worksheet()
        return self._sheets[title]
