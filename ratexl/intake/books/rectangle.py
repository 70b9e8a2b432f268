"""Values and merges as calamine reads them."""

import io

import numpy as np
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from ratexl.intake.books.worksheet import Merge, StoredColumn, Worksheet


class RectangleReader:
    """Reads the whole rectangle that a sheet spans."""

    def __init__(self, data: bytes) -> None:
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [
            each for each in self._book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet
        ]
        self.titles = [each.name for each in sheets]
        self.hidden = {each.name for each in sheets if each.visible != SheetVisibleEnum.Visible}

    def sheet(self, title: str) -> Worksheet:
        """The cells that hold something."""
        sheet = self._book.get_sheet_by_name(title)
        top, left = sheet.start or (0, 0)
        columns = {}
        for place, cells in enumerate(zip(*sheet.to_python()), left):
            rows = [row for row, cell in enumerate(cells) if cell != ""]
            if rows:
                columns[place] = StoredColumn(np.array(rows) + top, [cells[row] for row in rows])
        merges = [Merge(*first, *last) for first, last in sheet.merged_cell_ranges or ()]
        return Worksheet(title, columns, merges=merges)
