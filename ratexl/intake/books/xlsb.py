"""Excel's binary workbooks: .xlsb. The records and their fields are those of [MS-XLSB], 2.4."""

from functools import cached_property
from struct import unpack_from

import numpy as np

from ratexl.arrays import Array
from ratexl.intake.books.gathering import Gathering, objects
from ratexl.intake.books.number_formats import NumberFormat, numbered_formats
from ratexl.intake.books.package import Package
from ratexl.intake.books.worksheet import Worksheet
from ratexl.intake.books.xlsb_records import Records
from ratexl.intake.books.xlsb_sheet import read_sheet

_SHARED_TEXT_ITEM = 19
_FORMAT = 44
_STYLE = 47
_BOOK_PROPERTIES = 153
_SHEET = 156
_CALCULATION_PROPERTIES = 157
_START_OF_CELL_STYLES = 617
_END_OF_CELL_STYLES = 618


def _integer(record: bytes, at: int) -> int:
    return int(unpack_from("<i", record, at)[0])


def _text(record: bytes, at: int) -> tuple[str, int]:
    """The text, and where it ends. A length of -1 stands for none."""
    end = at + 4 + 2 * max(_integer(record, at), 0)
    return record[at + 4 : end].decode("utf-16-le", "replace"), end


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
        for kind, record in Records.of(package.read(main)).contents():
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

    def _linked_records(self, kind: str) -> Records:
        part = self._package.linked(self._main, kind, f"xl/{kind}.bin")
        return Records.of(self._package.read(part) if part else b"")

    @cached_property
    def _shared(self) -> Array:
        records = self._linked_records("sharedStrings")
        return objects(records.take(records.kinds == _SHARED_TEXT_ITEM).texts(1))

    @cached_property
    def _formats(self) -> list[NumberFormat]:
        """For each of the cells' styles."""
        codes = {}
        ids = []
        is_for_cells = False
        for kind, record in self._linked_records("styles").contents():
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
        style_codes = np.array([*map(gathering.code_of, self._formats), 0])
        records = Records.of(self._package.read(self._parts[title]))
        read_sheet(records, gathering, self._shared, style_codes)
        return gathering.worksheet()
