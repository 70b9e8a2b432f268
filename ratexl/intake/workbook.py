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


def _column(letters: bytes) -> int:
    return sum((code - 64) * 26**place for place, code in enumerate(reversed(letters))) - 1


def _ods_cells(xml: bytes) -> int:
    """The rectangle that the filled cells of an OpenDocument file span, with its repeats."""
    row = column = height = width = most = 0
    for tag, attributes in _ODS_TAG.findall(xml):
        repeated = re.search(rb'-repeated="(\d{1,18})"', attributes)
        count = int(repeated[1]) if repeated else 1
        if tag == b"-row":
            row, column = row + count, 0
        elif not tag:
            row = height = width = 0
        else:
            column += count
            if b"value-type" in attributes:
                height, width = row, max(width, column)
                most = max(most, height * width)
    return most


class Workbook:
    def __init__(self, path: Path, file: str, data: bytes) -> None:
        self.path, self.file = path, file
        self._parts: dict[str, str] = {}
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
        if (
            "content.xml" in self._archive.namelist()
            and _ods_cells(self._archive.read("content.xml")) > MOST_CELLS
        ):
            raise too_large(self.file, f"a sheet spans over {MOST_CELLS:,} cells")
        names = ("xl/workbook.xml", "xl/_rels/workbook.xml.rels")
        if set(names) <= set(self._archive.namelist()):
            book, links = (ElementTree.fromstring(self._archive.read(name)) for name in names)
            targets = {link.get("Id"): link.get("Target", "") for link in links}
            for sheet in book.iterfind(".//{*}sheet"):
                link = next((v for k, v in sheet.attrib.items() if k.endswith("}id")), None)
                target = targets.get(link, "")
                self._parts[sheet.get("name", "")] = (
                    target[1:] if target[:1] == "/" else f"xl/{target}"
                )

    def matching(self, pattern: str) -> list[str]:
        """The sheet of that name, or those that the pattern fits, whatever their case."""
        wanted = pattern.strip().casefold()
        titles = [title for title in self.titles if title.strip().casefold() == wanted] or [
            title for title in self.titles if fnmatchcase(title.strip().casefold(), wanted)
        ]
        if not titles:
            raise refusal(
                self.file, f'no sheet is named "{pattern}".', f"It has: {listed(self.titles, 20)}."
            )
        return titles

    def _error_cells(self, title: str) -> list[tuple[int, int]]:
        """Errors and uncalculated formulas, which calamine returns as blanks.

        Also refuses a far stray cell, for which calamine would allocate the whole rectangle.
        """
        if self._parts.get(title) not in (self._archive.namelist() if self._parts else ()):
            return []
        xml = self._archive.read(self._parts[title])
        last = _ROW.match(xml, xml.rfind(b'row r="', 0, xml.rfind(b"c>")))
        height = int(last[1]) if last else 0
        if height * 16_384 > MOST_CELLS and re.search(rb' r="[A-Z]{2}', xml):
            width = max((_column(found[1]) for found in _WIDE.finditer(xml)), default=0)
            if width * height > MOST_CELLS:
                raise too_large(
                    f'{self.file}, sheet "{title}"', f"it spans over {MOST_CELLS:,} cells"
                )
        if b't="e"' not in xml and b"<f" not in xml:
            return []
        errors = (found for found in _ERROR.finditer(xml) if _TEXT_RESULT not in found[0])
        return [(int(found[2]) - 1, _column(found[1])) for found in errors]

    def sheet(self, title: str) -> Sheet:
        with self._reading():
            errors = self._error_cells(title)
            sheet = self._book.get_sheet_by_name(title)
            if sheet.end and (sheet.end[0] + 1) * (sheet.end[1] + 1) > MOST_CELLS:
                raise too_large(
                    f'{self.file}, sheet "{title}"', f"it spans over {MOST_CELLS:,} cells"
                )
            rows = sheet.to_python(skip_empty_area=False) if sheet.start else []
        for row, column in errors:
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row].extend([""] * (column + 1 - len(rows[row])))
            rows[row][column] = "#ERROR"
        merged = sheet.merged_cell_ranges or ()
        return Sheet(self.path, self.file, title, rows, range(1, len(rows) + 1), merged=merged)
