"""One sheet or text file, from its grid of cells to frames."""

import numpy as np

from ratexl.errors import listed
from ratexl.intake.frame import Frame, Shape
from ratexl.intake.group import GroupReader
from ratexl.intake.layout import Layout
from ratexl.intake.reading import ColumnRead, LeftOut, Reading
from ratexl.intake.rows import sort_rows
from ratexl.intake.sheet import Sheet, letter
from ratexl.intake.source import Source
from ratexl.intake.unused import UnusedColumns
from ratexl.notes import Notes


def read_sheet(
    sheet: Sheet, layout: Layout, shape: Shape, source: Source, year: int | None, notes: Notes
) -> tuple[list[Frame], Reading]:
    """A frame for each group of columns. `year` is for rows that have none."""
    body = sort_rows(sheet, layout, shape, source, notes)
    unused = UnusedColumns(sheet, layout, shape, source, notes)
    unused.check_currency(body.columns)
    unused.warn_by_content(body.columns)
    frames = []
    figures_read = []
    is_total = np.zeros(len(body.columns), dtype=bool)
    for group in layout.groups:
        reader = GroupReader(body, layout, group, shape, source, notes)
        frame, data = reader.read(year)
        reader.faults.stop(data)
        if np.any(reader.from_date & data):
            source.on_dates()
        frames.append(frame.take(data))
        figures_read += reader.columns_read
        is_total |= ~data
    unused.warn_by_header()
    if unused.headers:
        notes.assume("columns", f"{sheet.name}: not used: {listed(unused.headers)}.")
    totals = LeftOut(body.columns.grid.lines[body.columns.rows[is_total]], "total")
    return frames, Reading(
        table=shape.name,
        path=sheet.path,
        name=sheet.name,
        form=sheet.form,
        header_row=sheet.lines[layout.header],
        columns=_columns_read(layout, figures_read),
        unused=unused.headers,
        used=sum(frame.rows for frame in frames),
        left_out=[*body.left_out, totals],
        empty_rows=body.empty_rows,
    )


def _columns_read(layout: Layout, figures: list[ColumnRead]) -> list[ColumnRead]:
    read = [
        ColumnRead(name, column.header, letter(column.place), factor=1.0)
        for group in layout.groups
        for name, column in group.columns.items()
        # A band is listed as its bounds, and a date gives way to a year.
        if name != "band" and not (name == "date" and "year" in group.columns)
    ]
    return list({(each.name, each.letter): each for each in read + figures}.values())
