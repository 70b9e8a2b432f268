"""A header row's cells, and which of them a user means by a header or a column's letter."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ratexl.intake import words
from ratexl.intake.cells import Row, text_of
from ratexl.intake.currency_names import currency_in
from ratexl.intake.headers import plain, read_header, year_in
from ratexl.intake.sheet import Sheet, letter
from ratexl.intake.valuations import split_valuation


class Column(NamedTuple):
    """One of their columns: its place from 0, its header, and what is stated there."""

    place: int
    header: str
    unit: float | None = None
    year: int | None = None
    currency: str = ""
    valuation: str | None = None
    sign: float = 1.0
    """-1 for a part that is taken off."""
    others: tuple["Column", ...] = ()
    """The further parts, where several of their columns make one of ours."""

    @property
    def parts(self) -> tuple["Column", ...]:
        """This column and any that are added to it."""
        return (self._replace(others=()), *self.others)


class HeaderCell(NamedTuple):
    """A header, with the heading right above it and the one that runs on over it from the left."""

    place: int
    text: str
    heading: str
    spanning: str
    is_total: bool = False
    """Whether it is under "Total", beside the same header under each of several years."""

    @property
    def year(self) -> int | None:
        """That in its own text."""
        return read_header(self.text).year

    @property
    def column(self) -> Column:
        """The column that it heads."""
        unit = read_header(self.text).unit or read_header(self.heading).unit
        currency = currency_in(self.text) or currency_in(self.heading)
        return Column(self.place, self.text or self.heading, unit, self.year, currency)

    @property
    def without_time(self) -> str:
        """Its text without the year, date or age that it states."""
        if self.year and str(self.year) in self.text and not re.search(r"\d[-./]\d", self.text):
            return self.text.replace(str(self.year), "").strip(" _")
        rest, _ = split_valuation(self.text) or (self.text, "")
        return rest


def row_texts(sheet: Sheet, row: int, width: int) -> list[str]:
    """The texts of a row's first `width` cells; blank where there is no such cell or row."""
    cells: Row = sheet.rows[row] if 0 <= row < len(sheet.rows) else ()
    texts = [" ".join(text_of(cell).split()) if cell != "" else "" for cell in cells[:width]]
    return texts + [""] * (width - len(texts))


def header_cells(sheet: Sheet, row: int) -> list[HeaderCell]:
    """The cells of `row` as a header, with the row above it as headings."""
    width = max(len(each) for each in sheet.rows[max(row - 1, 0) : row + 1])
    texts = row_texts(sheet, row, width)
    headings = row_texts(sheet, row - 1, width)
    years = sum(year_in(text) is not None for text in texts if text)
    # A lone text above is a title, unless it stands over several years.
    if sum(map(bool, headings)) < 2 and years < 2:
        headings = [""] * width
    years_run_across = len({year_in(heading) for heading in headings if heading} - {None}) > 1
    cells = []
    spanning = ""
    for place, (text, heading) in enumerate(zip(texts, headings)):
        spanning = heading or spanning
        header = read_header(text)
        if header.year and not header.words:
            text = f"{spanning} {text}".strip()
            heading = ""
        if text or heading:
            is_total = years_run_across and bool(re.fullmatch(words.TOTALS, plain(spanning)))
            cells.append(HeaderCell(place, text, heading, spanning, is_total))
    return cells


def place_of(theirs: str) -> int | None:
    """3 for "column D"."""
    named = re.fullmatch("column ([A-Z]{1,3})", theirs)
    if not named:
        return None
    number = 0
    for character in named[1]:
        number = number * 26 + ord(character) - ord("A") + 1
    return number - 1


def meant(cells: Sequence[HeaderCell], theirs: str, *, by_year: bool = False) -> list[HeaderCell]:
    """The cells with that header; else those that add a year or a date to it; else that letter's.

    With `by_year`, several that add a year come before one that adds none, which is their total.
    """
    wanted = plain(theirs)
    exact = [
        each for each in cells if wanted in (plain(each.text), plain(f"{each.heading} {each.text}"))
    ]
    exact = [each for each in exact if not each.is_total] or exact
    dated = [each for each in cells if each not in exact and wanted in _undated_spellings(each)]
    if dated and (not exact or (by_year and len(dated) > 1)):
        return dated
    place = place_of(theirs)
    return exact or [each for each in cells if each.place == place]


def _undated_spellings(cell: HeaderCell) -> tuple[str, ...]:
    if not re.search(r"\d", cell.text):
        return ()
    return plain(cell.without_time), plain(cell.text.replace(str(cell.year), ""))


def way_to_name(cells: Sequence[HeaderCell], place: int) -> str:
    """The header that means just this column, or else its letter."""
    for cell in cells:
        if cell.place == place:
            header = cell.column.header
            if header.isprintable() and meant(cells, header, by_year=True) == [cell]:
                return header
    return f"column {letter(place)}"
