"""Go through an .xlsx sheet: runs of regular rows by their skeletons, the rest by the parser."""

import re
from collections.abc import Iterable
from typing import IO, Any
from xml.etree.ElementTree import Element

from ratexl.arrays import Array
from ratexl.intake.books.gathering import Gathering
from ratexl.intake.books.markup import (
    BLOCK_BYTES,
    OTHER_ENCODING,
    IrregularError,
    Parser,
    is_true,
    local,
)
from ratexl.intake.books.worksheet import Merge
from ratexl.intake.books.xlsx_rows import (
    RawCell,
    RawCells,
    cells_of,
    is_hidden,
    number_of,
    place_of,
)
from ratexl.intake.books.xlsx_skeletons import Skeletons
from ratexl.intake.books.xlsx_values import batch_of

RUN_BYTES = 2**19
"""So much XML is read at once: the arrays for it still fit in the processor's cache."""

_ROW_END = re.compile(rb"</(?:\w+:)?row>")


class SheetParser:
    """Notes what a sheet holds in a gathering. `batch_of` explains the two arrays."""

    def __init__(self, gathering: Gathering, shared: Array, style_codes: Array) -> None:
        self._gathering = gathering
        self._shared = shared
        self._style_codes = style_codes
        self._parser = Parser("start-ns", "end")
        self._prefixes: list[str] = []
        self._row = -1

    def read(self, stream: IO[bytes]) -> None:
        """The whole sheet."""
        xml = stream.read(RUN_BYTES)
        row_end = _ROW_END.search(xml)
        if row_end and not OTHER_ENCODING.match(xml):
            is_between_rows = self._parse_rows(xml[: row_end.end()], row_end[0])
            xml = xml[row_end.end() :]
            if is_between_rows:
                xml = self._read_runs(stream, xml, row_end[0])
        self._parse(xml)
        while xml := stream.read(RUN_BYTES):
            self._parse(xml)
        self._handle(self._parser.close())

    def _read_runs(self, stream: IO[bytes], xml: bytes, row_end: bytes) -> bytes:
        """For as long as whole rows can be cut off. Returns the XML that is left over."""
        skeletons = Skeletons(row_end, self._prefixes)
        while True:
            xml += stream.read(RUN_BYTES)
            last_end = xml.rfind(row_end)
            if last_end < 0:
                return xml
            run = xml[: last_end + len(row_end)]
            xml = xml[len(run) :]
            try:
                rows = skeletons.read(run)
            except IrregularError:
                if not self._parse_rows(run, row_end):
                    return xml
                continue
            self._add(rows.cells)
            self._row = rows.last
            for row in rows.hidden:
                self._gathering.hide(row)

    def _parse_rows(self, xml: bytes, row_end: bytes) -> bool:
        """Whether the `row_end` at the end did end a row: it might lie in a comment."""
        self._parse(xml.removesuffix(row_end))
        events = list(self._parser.feed(row_end))
        self._handle(events)
        return len(events) == 1 and events[0][0] == "end" and local(events[0][1].tag) == "row"

    def _parse(self, xml: bytes) -> None:
        for start in range(0, len(xml), BLOCK_BYTES):
            self._handle(self._parser.feed(xml[start : start + BLOCK_BYTES]))

    def _handle(self, events: Iterable[tuple[str, Any]]) -> None:
        cells: list[RawCell] = []
        for event, element in events:
            if event == "start-ns":
                self._prefixes.append(element[0])
                continue
            name = local(element.tag)
            if name == "row":
                cells += self._take_row(element)
            elif name == "mergeCell":
                corners = element.get("ref").split(":")
                self._gathering.merges.append(Merge(*place_of(corners[0]), *place_of(corners[-1])))
            elif name == "sheetData" and element.find("{*}c") is not None:
                raise ValueError("a cell is in no row")
            elif name == "sheetCalcPr" and is_true(element.get("fullCalcOnLoad")):
                self._gathering.awaits_calculation = True
        if cells:
            self._add(RawCells.of(cells))

    def _take_row(self, row: Element) -> list[RawCell]:
        self._row = number_of(row, self._row)
        if is_hidden(row):
            self._gathering.hide(self._row)
        cells = cells_of(row, self._row)
        row.clear()
        return cells

    def _add(self, cells: RawCells) -> None:
        self._gathering.add_batch(batch_of(cells, self._shared, self._style_codes))
