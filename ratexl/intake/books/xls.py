"""Excel's workbooks from before 2007: .xls."""

import io
from typing import Any

import xlrd
from xlrd.compdoc import CompDoc

from ratexl.intake.books.gathering import Gathering
from ratexl.intake.books.number_formats import numbered_formats
from ratexl.intake.books.worksheet import ERROR, Merge, Worksheet

_ENCRYPTED_XLSX = "EncryptedPackage".encode("utf-16-le")


class XlsReader:
    """xlrd gives a formula's stored result as if it were typed."""

    def __init__(self, file: str, data: bytes) -> None:
        if _ENCRYPTED_XLSX in data:
            raise ValueError("it has a password")
        _check_short_sectors(data)
        self._file = file
        self._book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            logfile=io.StringIO(),
            ignore_workbook_corruption=True,  # Some exporters overlap streams; Excel accepts it.
        )
        self.titles: list[str] = self._book.sheet_names()
        self.hidden = {sheet.name for sheet in self._book.sheets() if sheet.visibility}
        # Unlike `format_map`, this list has no built-in formats, for which xlrd assumes dollars.
        codes = {each.format_key: each.format_str for each in self._book.format_list}
        self._formats = numbered_formats([each.format_key for each in self._book.xf_list], codes)

    def sheet(self, title: str) -> Worksheet:
        """One of the `titles`."""
        sheet = self._book.sheet_by_name(title)
        gathering = Gathering(self._file, title)
        gathering.from_1904 = self._book.datemode == 1
        codes = dict(enumerate(map(gathering.code_of, self._formats)))
        for row in range(sheet.nrows):
            for column, (kind, value) in enumerate(
                zip(sheet.row_types(row), sheet.row_values(row))
            ):
                if value != "":
                    code = codes.get(sheet.cell_xf_index(row, column), 0)
                    gathering.add(row, column, _value(kind, value), code)
        for row, info in sorted(sheet.rowinfo_map.items()):
            if info.hidden or (info.height == 0 and info.height_mismatch):
                gathering.hide(row)
        for top, below, left, beyond in sheet.merged_cells:
            gathering.merges.append(Merge(top, left, below - 1, beyond - 1))
        return gathering.worksheet()


def _check_short_sectors(data: bytes) -> None:
    """xlrd would follow a ring of them until no memory is left."""
    container = CompDoc(data, logfile=io.StringIO(), ignore_workbook_corruption=True)
    for entry in container.dirlist:
        is_short = entry.tot_size < container.min_size_std_stream
        if not (is_short and entry.name.lower() in ("workbook", "book")):
            continue
        seen = set()
        sector = entry.first_SID
        while 0 <= sector < len(container.SSAT):
            if sector in seen:
                raise ValueError("its sectors form a ring")
            seen.add(sector)
            sector = container.SSAT[sector]


def _value(kind: int, stored: Any) -> Any:
    if kind == xlrd.XL_CELL_ERROR:
        return ERROR
    if kind == xlrd.XL_CELL_BOOLEAN:
        return bool(stored)
    return stored if kind == xlrd.XL_CELL_TEXT else float(stored)
