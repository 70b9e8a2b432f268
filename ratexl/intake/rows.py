"""Sort the rows under a header into data, totals and remarks.

Nearly all rows plainly hold figures, and are kept without a closer look. Only the rest are read
one by one.
"""

import re
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array
from ratexl.errors import refusal
from ratexl.intake import words
from ratexl.intake.bands import split_label
from ratexl.intake.cells import Cell, Row, text_of
from ratexl.intake.columns import Columns
from ratexl.intake.dates import read_year, readings
from ratexl.intake.frame import KEYS, Shape
from ratexl.intake.headers import is_identifier, plain, year_in
from ratexl.intake.layout import Layout
from ratexl.intake.reading import LeftOut
from ratexl.intake.sheet import Sheet
from ratexl.intake.source import Source
from ratexl.intake.tokens import is_figure
from ratexl.notes import Notes

_TOTAL_WORD = rf"(?:grand |sub-? ?|sous-|zwischen)?(?:{words.TOTALS})"
_ALL = "all (?:bands|classes|lines|segments|regions|years|business)"
TOTAL = re.compile(
    rf"(?:\d{{4}} )?(?:{_TOTAL_WORD}|{_ALL})\b(?! loss\b)(?P<after>.{{0,25}})"
    rf"|(?P<before>.{{1,40}}) (?:{_TOTAL_WORD}|ergebnis):?"
)
"""A spreadsheet's own subtotals are labelled like "North Total"."""
PLAINLY_TOTAL = re.compile(rf"(?:\d{{4}} )?(?:{_TOTAL_WORD}|{_ALL})(?: \d{{4}})?:?")
REFERENCE = re.compile(r"\S*\d\S*")
FOOTNOTE = re.compile(
    r"[*†#] ?[^\W\d]{2,} |(?:sources?|notes?|nb|n\.b\.|quelle|hinweis|fuente|nota|fonte|bron) ?:"
)
NO_LABEL = -1


class Body(NamedTuple):
    """The rows that hold figures, totals among them, and those that were left out."""

    columns: Columns
    label_places: Array
    """The column in which each row says "total", or NO_LABEL."""
    references: list[int]
    """The places of the columns that hold references, such as claim numbers."""
    headings: Array | None
    """The year of the last heading above each row, or NaN; None if there are no headings."""
    left_out: list[LeftOut]
    empty_rows: int


def is_key(name: str, cell: Cell) -> bool:
    """Whether a cell can be read as the year, date or band that its column holds."""
    if name == "year":
        return read_year(cell) is not None or bool(readings(cell))
    if name == "date":
        return bool(readings(cell))
    return is_figure(cell) or split_label(text_of(cell)) is not None


def sort_rows(sheet: Sheet, layout: Layout, shape: Shape, source: Source, notes: Notes) -> Body:
    """The rows under the header, without blank rows, headings and remarks."""
    grid = sheet.grid()
    end = len(grid.lines)
    if source.last_row:
        end = max(int(grid.lines.searchsorted(source.last_row, side="right")), layout.first)
    columns = Columns(sheet, grid, np.arange(layout.first, end))
    body = _Sorter(columns, layout, shape, notes).sort()
    if end < len(grid.lines):
        past = grid.lines[end:][~grid.empty()[end:]]
        body.left_out.append(LeftOut(past, "past last_row"))
    return body


def _filled(row: Row) -> list[str]:
    return [text for text in map(text_of, row) if text]


def _says_total(text: str) -> bool:
    return len(text) < 50 and TOTAL.fullmatch(plain(text)) is not None


class _Sorter:
    """Decides for each row whether it is in the body."""

    def __init__(self, columns: Columns, layout: Layout, shape: Shape, notes: Notes) -> None:
        self.columns = columns
        self.notes = notes
        self.header = columns.sheet.rows[layout.header]
        self.takes_headings = "year" in shape.kinds
        ours = layout.places
        self.width = max(len(self.header), *(place + 1 for _, place in ours))

        # The places of the columns, by what they hold.
        self.keys = [(name, place) for name, place in ours if name in KEYS]
        self.figures = [
            place for name, place in ours if name not in KEYS and shape.holds_figures(name)
        ]
        self.texts = {place for name, place in ours if shape.kinds[name] in ("text", "valuation")}
        self.texts |= {column.place for column in layout.unused}
        self.references = [place for name, place in ours if name == "id"]
        self.references += [each.place for each in layout.unused if is_identifier(each.header)]

        self.empty = columns.grid.empty()[columns.rows]
        self.left_out: list[LeftOut] = []
        self.headings: dict[int, int] = {}
        self.remarks: dict[int, str] = {}

    def sort(self) -> Body:
        """Raises CaseError for a row with more cells than the header."""
        columns = self.columns
        has_figure = self._has_figure()
        unusual = self._may_be_footnote() | self._may_be_rule()
        kept = (has_figure | self._has_date_or_reference(~has_figure & ~self.empty)) & ~unusual
        for row in np.flatnonzero(~kept & ~self.empty).tolist():
            kept[row] = self._is_kept(row)
        self._refuse_extra_cells(kept)
        label_places = self._label_places()
        rows = np.flatnonzero(kept)
        self._warn_of_remarks_within(rows, label_places)
        return Body(
            columns=columns.take(kept),
            label_places=label_places[kept],
            references=self.references,
            headings=self._years_by_heading(rows),
            left_out=self.left_out,
            empty_rows=self._empty_rows_within(rows),
        )

    def _has_figure(self) -> Array:
        has_figure = np.zeros(len(self.columns), dtype=bool)
        for place in self.figures:
            own = self.columns.numbers(place).holds_figure()
            merged = self.columns.merged(place)
            has_figure |= own if merged is None else own & ~merged
        return has_figure

    def _may_be_footnote(self) -> Array:
        """Its own commas may have split a footnote, and put a number under one of our figures."""
        if 0 in self.texts:
            return np.zeros(len(self.columns), dtype=bool)
        if 0 in self.figures:
            return self.columns.numbers(0).patterns.test(self._is_footnote)
        return self.columns.labels(0).test(self._is_footnote)

    def _may_be_rule(self) -> Array:
        """Rows with a dash for the first figure, and no digit in any."""
        patterns = [self.columns.numbers(place).patterns for place in self.figures]
        dashes = patterns[0].test(lambda text: text.strip() == "-")
        if dashes.any():
            for each in patterns[1:]:
                dashes &= each.test(lambda text: not text.strip("- "))
            dashes &= ~self._has_date_or_reference(dashes)
        return dashes

    def _has_date_or_reference(self, rows: Array) -> Array:
        """Such a row is kept whatever else it lacks. Only the marked rows are looked at."""
        found = np.zeros(len(rows), dtype=bool)
        if not rows.any():
            return found
        some = np.flatnonzero(rows)
        for name, place in self.keys:
            if name in ("year", "date"):
                labels = self.columns.cells(place).take(some).labels
                found[some] |= labels.test(lambda text: is_key(name, text))  # noqa: B023
        for place in self.references:
            cells = self.columns.cells(place).take(some)
            patterns, _ = cells.texts.patterns()
            found[some] |= cells.is_stored | patterns.test(self._is_reference)
        return found

    def _is_reference(self, text: str) -> bool:
        return REFERENCE.fullmatch(text.strip()) is not None

    def _is_footnote(self, first: Cell) -> bool:
        if not isinstance(first, str) or 0 in self.texts:
            return False
        return bool(FOOTNOTE.match(first.lstrip().lower()))

    def _cells_of(self, row: int) -> Row:
        cells = self.columns.grid.row(self.columns.rows[row])
        if cells and self._is_footnote(cells[0]):
            cells = [", ".join(_filled(cells))]
            # The text is under the first header, but says nothing of that column.
            return [""] * self.width + cells
        return [*cells] + [""] * (self.width - len(cells))

    def _leave_out(self, row: int, reason: str) -> None:
        self.left_out.append(LeftOut([self.columns.line(row)], reason))

    def _is_kept(self, row: int) -> bool:
        """A closer look at a row that has no figure, or may only seem to."""
        cells = self._cells_of(row)
        filled = _filled(cells)
        text = " ".join(filled)[:60]
        if not text.strip("- "):
            self.empty[row] = True
        elif any(is_figure(cells[place]) for place in self.figures):
            return True
        elif filled == _filled(self.header):
            self._leave_out(row, "the header again")
        elif len(filled) == 1 and self._is_heading(text):
            self.headings[row] = year_in(text) or 0
            self._leave_out(row, f"heading: {text}")
        elif self._is_remark(cells, filled):
            self._leave_out(row, f"remark: {text}")
            self.remarks[row] = text
            if len(filled) > 1:
                place = self.columns.place(row)
                self.notes.warn(f'{place}: "{text}" has no figures and is left out.')
        else:
            # It says which claim or band it is and lacks its figures, which is an error later.
            return True
        return False

    def _is_heading(self, text: str) -> bool:
        """Whether a row's one text gives the year of the rows below it."""
        if not self.takes_headings or any(name in ("year", "date") for name, _ in self.keys):
            return False
        return len(text) < 30 and bool(year_in(text)) and not split_label(text)

    def _is_remark(self, cells: Row, filled: list[str]) -> bool:
        if any(is_key(name, cells[place]) for name, place in self.keys):
            return False
        return len(filled) == 1 or (bool(self.keys) and not is_figure(filled[0]))

    def _refuse_extra_cells(self, kept: Array) -> None:
        columns = self.columns
        for row in np.flatnonzero(
            kept & columns.grid.wider_than(self.width)[columns.rows]
        ).tolist():
            cells = columns.grid.row(columns.rows[row])
            if _filled(cells[self.width :]):
                raise refusal(
                    columns.place(row),
                    f"this row has {len(cells)} cells, and the header {self.width}.",
                    "Put quotes around any number or text that holds the separator.",
                )

    def _label_places(self) -> Array:
        grid = self.columns.grid
        none = np.iinfo(np.int16).max
        places = np.full(len(grid.lines), none, np.int16)
        for found in grid.containing(words.TOTAL_STEMS):
            patterns, _ = found.texts.patterns()
            says_total = patterns.test(_says_total)
            np.minimum.at(places, found.rows[says_total], found.places[says_total].astype(np.int16))
        places[places == none] = NO_LABEL
        return np.asarray(places[self.columns.rows])

    def _years_by_heading(self, rows: Array) -> Array | None:
        if not self.headings:
            return None
        years = np.array([np.nan, *self.headings.values()])
        return np.asarray(years[np.searchsorted(list(self.headings), rows)])

    def _warn_of_remarks_within(self, rows: Array, label_places: Array) -> None:
        for row, text in self.remarks.items():
            following = rows.searchsorted(row)
            if 0 < following < len(rows) and label_places[rows[following]] == NO_LABEL:
                place = self.columns.place(row)
                self.notes.warn(f'{place}: "{text}", within the table, is left out.')

    def _empty_rows_within(self, rows: Array) -> int:
        if not len(rows):
            return 0
        first, last = self.columns.rows[rows[[0, -1]]].tolist()
        return int(self.empty[rows[0] : rows[-1]].sum()) + self.columns.grid.omitted(first, last)
