"""Excel's binary workbooks: .xlsb. The records and their fields are those of [MS-XLSB], 2.4."""

from collections.abc import Iterator
from functools import cached_property
from struct import Struct, unpack_from
from typing import Any

from ratexl.intake.books.gathering import Gathering
from ratexl.intake.books.number_formats import NumberFormat, numbered_formats
from ratexl.intake.books.package import Package
from ratexl.intake.books.worksheet import ERROR, Merge, Worksheet

_ROW = 0
_SHARED_TEXT_ITEM = 19
_FORMAT = 44
_STYLE = 47
_END_OF_SHEET = 130
_BOOK_PROPERTIES = 153
_SHEET = 156
_CALCULATION_PROPERTIES = 157
_MERGE = 176
_START_OF_CELL_STYLES = 617
_END_OF_CELL_STYLES = 618

_BLANK, _PACKED, _FAULT, _TRUTH, _REAL, _TEXT, _SHARED_TEXT = range(1, 8)
_RICH_TEXT = 62
_FORMULAS = {8: _TEXT, 9: _REAL, 10: _TRUTH, 11: _FAULT}
"""The kind of result that each record of a formula stores."""
_CELLS = frozenset([*range(1, 12), _RICH_TEXT])
_SHORT_CELLS = range(12, 19)
"""Like the records from 1 to 7, but for the next column, which they do not state."""

_NO_HEIGHT = 0x10
_OWN_HEIGHT = 0x20
_INTEGER = Struct("<i")
_DOUBLE = Struct("<d")


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    """Each has its kind and its size first, in seven bits a byte."""
    at = 0
    while at < len(data):
        kind, at = _short_number(data, at)
        size, at = _short_number(data, at)
        yield kind, data[at : at + size]
        at += size


def _short_number(data: bytes, at: int) -> tuple[int, int]:
    """The number, and where it ends."""
    number = 0
    for shift in (0, 7, 14, 21):
        byte = data[at]
        at += 1
        number |= (byte & 0x7F) << shift
        if byte < 0x80:
            break
    return number, at


def _integer(record: bytes, at: int) -> int:
    return int(_INTEGER.unpack_from(record, at)[0])


def _text(record: bytes, at: int) -> tuple[str, int]:
    """The text, and where it ends. A length of -1 stands for none."""
    end = at + 4 + 2 * max(_integer(record, at), 0)
    return record[at + 4 : end].decode("utf-16-le", "replace"), end


def _packed_number(packed: int) -> float:
    """Thirty bits of an integer or of a double's top, perhaps in hundredths."""
    if packed & 2:
        number = float(packed >> 2)
    else:
        [number] = _DOUBLE.unpack(bytes(4) + _INTEGER.pack(packed & ~3))
    return number / 100 if packed & 1 else number


class XlsbReader:
    """The workbook whose main part is `main`."""

    def __init__(self, file: str, package: Package, main: str) -> None:
        self._file = file
        self._package = package
        self._main = main
        self._parts: dict[str, str] = {}
        self._from_1904 = False
        self._awaits_calculation = False
        self.hidden: set[str] = set()
        links = package.links(main)
        for kind, record in _records(package.read(main)):
            if kind == _BOOK_PROPERTIES:
                self._from_1904 = bool(record[0] & 1)
            elif kind == _CALCULATION_PROPERTIES and len(record) > 24:
                self._awaits_calculation = bool(record[24] & 1)
            elif kind == _SHEET:
                link_id, end = _text(record, 8)
                title, _ = _text(record, end)
                if link_id in links and links[link_id].kind == "worksheet":
                    self._parts[title] = links[link_id].part
                    if _integer(record, 0):
                        self.hidden.add(title)
        self.titles = list(self._parts)

    def _linked_records(self, kind: str) -> Iterator[tuple[int, bytes]]:
        part = self._package.linked(self._main, kind, f"xl/{kind}.bin")
        return _records(self._package.read(part) if part else b"")

    @cached_property
    def _shared(self) -> list[str]:
        records = self._linked_records("sharedStrings")
        return [_text(record, 1)[0] for kind, record in records if kind == _SHARED_TEXT_ITEM]

    @cached_property
    def _formats(self) -> list[NumberFormat]:
        """For each of the cells' styles."""
        codes = {}
        ids = []
        is_for_cells = False
        for kind, record in self._linked_records("styles"):
            if kind == _FORMAT:
                codes[unpack_from("<H", record)[0]] = _text(record, 2)[0]
            elif kind in (_START_OF_CELL_STYLES, _END_OF_CELL_STYLES):
                is_for_cells = kind == _START_OF_CELL_STYLES
            elif kind == _STYLE and is_for_cells:
                ids.append(unpack_from("<H", record, 2)[0])
        return numbered_formats(ids, codes)

    def sheet(self, title: str) -> Worksheet:
        """One of the `titles`."""
        gathering = Gathering(self._file, title)
        gathering.from_1904 = self._from_1904
        gathering.awaits_calculation = self._awaits_calculation
        codes = dict(enumerate(map(gathering.code_of, self._formats)))
        row = column = -1
        for kind, record in _records(self._package.read(self._parts[title])):
            if kind in _SHORT_CELLS:
                kind += _BLANK - _SHORT_CELLS.start
                record = _INTEGER.pack(column + 1) + record
            if kind in _CELLS:
                column = _integer(record, 0)
                code = codes.get(_integer(record, 4) & 0xFFFFFF, 0)
                value = self._value(_FORMULAS.get(kind, kind), record)
                gathering.add(row, column, value, code, kind in _FORMULAS)
            elif kind == _ROW:
                row, height, flags = unpack_from("<i4xHxB", record)
                column = -1
                if flags & _NO_HEIGHT or (flags & _OWN_HEIGHT and height == 0):
                    gathering.hide(row)
            elif kind == _MERGE:
                top, bottom, left, right = unpack_from("<4I", record)
                gathering.merges.append(Merge(top, left, bottom, right))
            elif kind == _END_OF_SHEET:
                return gathering.worksheet()
        raise ValueError("a sheet is cut short")

    def _value(self, kind: int, record: bytes) -> Any:
        if kind == _PACKED:
            return _packed_number(_integer(record, 8))
        if kind == _REAL:
            return _DOUBLE.unpack_from(record, 8)[0]
        if kind == _SHARED_TEXT:
            return self._shared[_integer(record, 8)]
        if kind == _TEXT:
            return _text(record, 8)[0]
        if kind == _RICH_TEXT:
            return _text(record, 9)[0]
        if kind == _TRUTH:
            return bool(record[8])
        return ERROR if kind == _FAULT else ""
