"""A second try, by calamine, at a workbook that breaks the rules of its kind.

calamine forgives more, such as control characters in XML, but tells no formats or hidden rows.
"""

import io

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ratexl.intake.books.fallback_scans import scan_ods, scan_xlsx
from ratexl.intake.books.gathering import Gathering
from ratexl.intake.books.package import Package
from ratexl.intake.books.worksheet import ERROR, VALUES_ONLY, Merge, Worksheet
from ratexl.intake.books.xlsx import XlsxReader
from ratexl.intake.sheet import MOST_CELLS, too_large


class FallbackReader:
    """calamine fills the whole rectangle that a sheet spans, so the span is checked before."""

    def __init__(self, file: str, data: bytes) -> None:
        self._file = file
        self._xlsx: XlsxReader | None = None
        if data.startswith(b"PK"):
            self._inspect(Package(file, data))
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [
            each for each in self._book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet
        ]
        self.titles = [each.name for each in sheets]
        self.hidden = {each.name for each in sheets if each.visible != SheetVisibleEnum.Visible}

    def _inspect(self, package: Package) -> None:
        if "content.xml" in package:  # All the sheets of an .ods file are filled as it opens.
            _check_span(self._file, scan_ods(package.read("content.xml")))
        main = package.main_part()
        if main and not main.endswith(".bin"):
            self._xlsx = XlsxReader(self._file, package, main)

    def sheet(self, title: str) -> Worksheet:
        """One of the `titles`."""
        name = f'{self._file}, sheet "{title}"'
        gathering = Gathering(self._file, title)
        errors: list[tuple[int, int]] = []
        if self._xlsx:
            gathering.from_1904 = self._xlsx.from_1904
            span, errors = scan_xlsx(self._xlsx.xml_of(title))
            _check_span(name, span)
        sheet = self._book.get_sheet_by_name(title)
        _check_span(name, sheet.height * sheet.width)
        top, left = sheet.start or (0, 0)
        for row, cells in enumerate(sheet.to_python(), top):
            for column, value in enumerate(cells, left):
                gathering.add(row, column, float(value) if type(value) is int else value)
        for row, column in errors:
            gathering.add(row, column, ERROR)
        gathering.merges += [Merge(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
        return gathering.worksheet(VALUES_ONLY)


def _check_span(name: str, cells: int) -> None:
    if cells > MOST_CELLS:
        raise too_large(name, f"it spans over {MOST_CELLS:,} cells")
