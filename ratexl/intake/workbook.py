"""The sheets of an Excel or OpenDocument workbook."""

import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from fnmatch import fnmatchcase
from pathlib import Path
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, SheetTypeEnum

from ratexl.errors import CaseError, listed, refusal
from ratexl.intake.sheet import MOST_CELLS, Sheet, too_large

MOST_UNPACKED_MEGABYTES = 500

_REFERENCE = rb'<(?:\w+:)?c [^>]*?\br="([A-Z]%b)(\d+)"'
_WIDE = re.compile(_REFERENCE % b"{2,3}" + rb"[^>]*(?<!/)>")
_ERROR = re.compile(
    rb'<c r="([A-Z]+)(\d+)"(?:[^>]* t="e"|[^>]*(?<!/)><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>)'
)
_TEXT_RESULT = b't="str"'
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)((?: [^>]*)?)/?>")
_ROW = re.compile(rb'row r="(\d+)"')
_XLSX_BOOK = "xl/workbook.xml"
_XLSX_LINKS = "xl/_rels/workbook.xml.rels"
_XLSX_COLUMNS = 16_384


def _column(letters: bytes) -> int:
    """0 for A, 26 for AA."""
    number = 0
    for code in letters:
        number = number * 26 + code - ord("A") + 1
    return number - 1


def _ods_cells(xml: bytes) -> int:
    """The rectangle that the filled cells of an OpenDocument file span, with its repeats."""
    row = column = height = width = most = 0
    for tag, attributes in _ODS_TAG.findall(xml):
        repeated = re.search(rb'-repeated="(\d{1,18})"', attributes)
        count = int(repeated[1]) if repeated else 1
        if tag == b"-row":
            row += count
            column = 0
        elif not tag:  # The next sheet.
            row = height = width = 0
        else:
            column += count
            if b"value-type" in attributes:
                height = row
                width = max(width, column)
                most = max(most, height * width)
    return most


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """Each sheet's title, and the name of its XML in the archive."""
    book = ElementTree.fromstring(archive.read(_XLSX_BOOK))
    links = ElementTree.fromstring(archive.read(_XLSX_LINKS))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    parts = {}
    for sheet in book.iterfind(".//{*}sheet"):
        link_ids = (value for key, value in sheet.attrib.items() if key.endswith("}id"))
        target = targets.get(next(link_ids, None), "")
        part = target.removeprefix("/") if target.startswith("/") else f"xl/{target}"
        parts[sheet.get("name", "")] = part
    return parts


class Workbook:
    """An open workbook, whose sheets are read on demand and within the limits."""

    def __init__(self, path: Path, file: str, data: bytes) -> None:
        self.path = path
        self.file = file
        self._parts: dict[str, str] = {}
        """For an .xlsx file, where in the archive each sheet is."""
        with self._reading():
            if data.startswith(b"PK"):
                self._archive = zipfile.ZipFile(io.BytesIO(data))
                self._inspect_archive()
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.titles = [
            sheet.name
            for sheet in self._book.sheets_metadata
            if sheet.typ == SheetTypeEnum.WorkSheet
        ]

    @contextmanager
    def _reading(self) -> Iterator[None]:
        """A damaged file can raise anything; a panic in calamine is not even an Exception."""
        try:
            yield
        except (CaseError, KeyboardInterrupt, MemoryError):
            raise
        except BaseException as error:
            raise refusal(
                self.file,
                f"the workbook cannot be opened ({error}).",
                "Remove any password and save it again as .xlsx.",
            ) from None

    def _inspect_archive(self) -> None:
        unpacked = sum(part.file_size for part in self._archive.infolist())
        if unpacked > MOST_UNPACKED_MEGABYTES * 10**6:
            raise too_large(self.file, f"it unpacks to over {MOST_UNPACKED_MEGABYTES} MB")
        names = self._archive.namelist()
        if "content.xml" in names and _ods_cells(self._archive.read("content.xml")) > MOST_CELLS:
            raise too_large(self.file, f"a sheet spans over {MOST_CELLS:,} cells")
        if _XLSX_BOOK in names and _XLSX_LINKS in names:
            self._parts = _sheet_parts(self._archive)

    def matching(self, pattern: str) -> list[str]:
        """The sheet of that name, or those that the pattern fits, whatever their case."""
        wanted = pattern.strip().casefold()
        folded = [(title, title.strip().casefold()) for title in self.titles]
        titles = [title for title, name in folded if name == wanted]
        if not titles:
            titles = [title for title, name in folded if fnmatchcase(name, wanted)]
        if not titles:
            raise refusal(
                self.file, f'no sheet is named "{pattern}".', f"It has: {listed(self.titles, 20)}."
            )
        return titles

    def _error_cells(self, title: str) -> list[tuple[int, int]]:
        """Errors and uncalculated formulas, which calamine returns as blanks.

        Also refuses a far stray cell, for which calamine would allocate the whole rectangle.
        """
        if title not in self._parts or self._parts[title] not in self._archive.namelist():
            return []
        xml = self._archive.read(self._parts[title])
        last_cell = xml.rfind(b"c>")
        last_row = _ROW.match(xml, xml.rfind(b'row r="', 0, last_cell))
        height = int(last_row[1]) if last_row else 0
        if height * _XLSX_COLUMNS > MOST_CELLS and re.search(rb' r="[A-Z]{2}', xml):
            width = max((_column(found[1]) for found in _WIDE.finditer(xml)), default=0)
            self._check_span(title, height, width)
        if b't="e"' not in xml and b"<f" not in xml:
            return []
        errors = (found for found in _ERROR.finditer(xml) if _TEXT_RESULT not in found[0])
        return [(int(found[2]) - 1, _column(found[1])) for found in errors]

    def _check_span(self, title: str, height: int, width: int) -> None:
        if height * width > MOST_CELLS:
            raise too_large(f'{self.file}, sheet "{title}"', f"it spans over {MOST_CELLS:,} cells")

    def sheet(self, title: str) -> Sheet:
        """The cells of one worksheet, with "#ERROR" for each error or uncalculated formula."""
        with self._reading():
            errors = self._error_cells(title)
            sheet = self._book.get_sheet_by_name(title)
            if sheet.end:
                last_row, last_column = sheet.end
                self._check_span(title, last_row + 1, last_column + 1)
            rows = sheet.to_python(skip_empty_area=False) if sheet.start else []
        for row, column in errors:
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = "#ERROR"
        return Sheet(
            path=self.path,
            file=self.file,
            title=title,
            rows=rows,
            lines=range(1, len(rows) + 1),
            merged=sheet.merged_cell_ranges or (),
        )
