"""Sort the rows under a header into data, totals and remarks."""

import re
from typing import NamedTuple

from ratexl.errors import refusal
from ratexl.intake import words
from ratexl.intake.bands import split_label
from ratexl.intake.dates import read_year, readings
from ratexl.intake.frame import LeftOut, Shape, Source
from ratexl.intake.headers import is_identifier, plain, year_in
from ratexl.intake.layout import KEYS, Layout
from ratexl.intake.numbers import is_figure
from ratexl.intake.sheet import Cell, Row, Sheet, text_of
from ratexl.notes import Notes
from ratexl.progress import tracked

TOTAL = re.compile(
    rf"(?:\d{{4}} )?(?:grand |sub-?|sous-|zwischen)?(?:{words.TOTALS}|all bands)\b(?! "
    rf"loss\b).{{0,25}}"
)
PLAINLY_TOTAL = re.compile(
    rf"(?:\d{{4}} )?(?:grand |sub-?|sous-|zwischen)?(?:{words.TOTALS})(?: \d{{4}})?:?"
)
REFERENCE = re.compile(r"\S*\d\S*")
FOOTNOTE = re.compile(
    r"[*†#] ?[^\W\d]{2,} |(?:sources?|notes?|nb|n\.b\.|quelle|hinweis|fuente|nota|fonte|bron) ?:"
)


class Body(NamedTuple):
    """The rows that hold figures, totals among them, and those that were left out."""

    rows: list[Row]
    lines: list[int]
    labelled: dict[int, int]
    """The rows that say "total", and the column in which they say it."""
    headings: list[int | None]
    """The year of the last heading above each row."""
    left_out: list[LeftOut]
    empty_rows: int


def is_key(name: str, cell: Cell) -> bool:
    """Whether a cell can be read as the year, date or band that its column holds."""
    if name == "year":
        return read_year(cell) is not None or bool(readings(cell))
    if name == "date":
        return bool(readings(cell))
    return is_figure(cell) or split_label(text_of(cell)) is not None


def _total_label(row: Row) -> int | None:
    for place, cell in enumerate(row):
        if (
            isinstance(cell, str)
            and len(cell) < 50
            and not cell.isdigit()
            and TOTAL.fullmatch(plain(cell))
        ):
            return place
    return None


def _unmerged(sheet: Sheet, places: set[int]) -> list[Row]:
    """A year or segment that is merged down several rows belongs to each."""
    rows = list(sheet.rows)
    for (top, left), (bottom, right) in sheet.merged:
        if left == right and left in places:
            for row in range(top + 1, min(bottom + 1, len(rows))):
                rows[row] = [*rows[row][:left], rows[top][left], *rows[row][left + 1 :]]
    return rows


def sort_rows(sheet: Sheet, layout: Layout, shape: Shape, source: Source, notes: Notes) -> Body:
    """The rows under the header, without blank rows, headings and remarks."""
    sorter = _Sorter(sheet, layout, shape, notes)
    mergeable = {place for name, place in layout.places if name in ("year", "segment")}
    rows = _unmerged(sheet, mergeable)
    numbered = zip(rows[layout.first :], sheet.lines[layout.first :])
    for row, line in tracked(numbered, len(rows), f"Checking {sheet.name}"):
        if source.last_row and line > source.last_row:
            sorter.leave_out(line, "this and later rows are past last_row")
            break
        sorter.sort(row, line)
    return sorter.body._replace(empty_rows=sorter.empty_rows)


def _filled(row: Row) -> list[str]:
    return [text for text in map(text_of, row) if text]


class _Sorter:
    """Takes a sheet's rows from the top, and adds each to the body or leaves it out."""

    def __init__(self, sheet: Sheet, layout: Layout, shape: Shape, notes: Notes) -> None:
        self.sheet = sheet
        self.notes = notes
        self.header = sheet.rows[layout.header]
        ours = layout.places
        self.width = max(len(self.header), *(place + 1 for _, place in ours))

        # The places of the columns, by what they hold.
        self.keys = [(name, place) for name, place in ours if name in KEYS]
        self.figures = [
            place for name, place in ours if name not in KEYS and shape.kinds[name] != "text"
        ]
        self.texts = {place for name, place in ours if shape.kinds[name] == "text"}
        self.texts |= {column.place for column in layout.unused}
        self.references = [place for name, place in ours if name == "id"]
        self.references += [each.place for each in layout.unused if is_identifier(each.header)]

        self.body = Body(rows=[], lines=[], labelled={}, headings=[], left_out=[], empty_rows=0)
        self.heading: int | None = None
        self.empty_rows = 0
        # Since the last row that was kept. They are within the table only if another follows.
        self.pending_empty_rows = 0
        self.pending_remarks: list[tuple[int, str]] = []

    def leave_out(self, line: int, reason: str) -> None:
        self.body.left_out.append(LeftOut(line, reason))

    def sort(self, row: Row, line: int) -> None:
        if len(row) < self.width:
            row = self._padded(row)
        if self._is_footnote(row[0]):
            # Its own commas may have split it, and put a number under one of our figures.
            row = self._padded([", ".join(_filled(row))])
        is_rule = row[self.figures[0]] == "-" and not any(text_of(cell).strip("-") for cell in row)
        if is_rule:
            self.pending_empty_rows += 1
        elif any(is_figure(row[place]) for place in self.figures):
            self._keep(row, line)
        else:
            self._sort_without_figures(row, line)

    def _padded(self, row: Row) -> Row:
        return [*row] + [""] * (self.width - len(row))

    def _is_footnote(self, first: Cell) -> bool:
        if not isinstance(first, str) or 0 in self.texts or first.isdigit():
            return False
        return bool(FOOTNOTE.match(first.lower()))

    def _sort_without_figures(self, row: Row, line: int) -> None:
        filled = _filled(row)
        text = " ".join(filled)[:60]
        if not filled:
            self.pending_empty_rows += 1
        elif filled == _filled(self.header):
            self.leave_out(line, "the header again")
        elif len(filled) == 1 and self._is_heading(row, text):
            self.heading = year_in(text)
            self.leave_out(line, f"heading: {text}")
        elif self._is_remark(row, filled):
            self.leave_out(line, f"remark: {text}")
            self.pending_remarks.append((line, text))
            if len(filled) > 1:
                place = self.sheet.place(line)
                self.notes.warn(f'{place}: "{text}" has no figures and is left out.')
        else:
            # It says which claim or band it is and lacks its figures, which is an error later.
            self._keep(row, line)

    def _is_identified(self, row: Row) -> bool:
        """Whether the row has a year, a date, a band or a reference."""
        if any(is_key(name, row[place]) for name, place in self.keys):
            return True
        return any(REFERENCE.fullmatch(text_of(row[place])) for place in self.references)

    def _is_heading(self, row: Row, text: str) -> bool:
        """Whether the row's one text gives the year of the rows below it."""
        if any(name in ("year", "date") for name, _ in self.keys):
            return False
        if self._is_identified(row) and any(row[place] != "" for place in self.references):
            return False
        return len(text) < 30 and bool(year_in(text)) and not split_label(text)

    def _is_remark(self, row: Row, filled: list[str]) -> bool:
        if self._is_identified(row):
            return False
        return len(filled) == 1 or (bool(self.keys) and not is_figure(filled[0]))

    def _keep(self, row: Row, line: int) -> None:
        if len(row) > self.width:
            self._refuse_extra_cells(row, line)
        body = self.body
        label = _total_label(row)
        if label is not None:
            body.labelled[len(body.rows)] = label
        if self.pending_empty_rows or self.pending_remarks:
            self._settle_pending(before_total=label is not None)
        body.rows.append(row)
        body.lines.append(line)
        body.headings.append(self.heading)

    def _refuse_extra_cells(self, row: Row, line: int) -> None:
        is_text_file = self.sheet.title is None
        if is_text_file and any(cell.strip() for cell in row[self.width :]):
            raise refusal(
                self.sheet.place(line),
                f"this row has {len(row)} cells, and the header {self.width}.",
                "Put quotes around any number or text that holds the separator.",
            )

    def _settle_pending(self, before_total: bool) -> None:
        if self.body.rows:
            self.empty_rows += self.pending_empty_rows
        if self.body.rows and not before_total:
            for line, text in self.pending_remarks:
                place = self.sheet.place(line)
                self.notes.warn(f'{place}: "{text}", within the table, is left out.')
        self.pending_empty_rows = 0
        self.pending_remarks = []
