"""Find the row that is a sheet's header, and which of our columns each of its cells names."""

import re
from collections import defaultdict
from typing import NamedTuple

from ratexl.intake.cells import Row, text_of
from ratexl.intake.frame import Shape
from ratexl.intake.headers import column_of, plain, read_header, year_in
from ratexl.intake.sheet import HEAD, Sheet, letter
from ratexl.intake.source import Source
from ratexl.intake.tokens import is_figure

_YEAR = re.compile(r"(?:19|20)\d\d")
_SUFFICIENT = 100
"""Added to the score of a row whose columns make a table, so that it beats any that do not."""


class Column(NamedTuple):
    """One of their columns: its place from 0, its header, and the unit and year stated there."""

    place: int
    header: str
    unit: float | None = None
    year: int | None = None


class Candidates(NamedTuple):
    """A header's columns: those that could be each of ours, and the rest."""

    found: dict[str, list[Column]]
    unused: list[Column]


class HeaderRow(NamedTuple):
    """A row, and how well it does as the header."""

    row: int
    score: int
    """One for each of our columns that it names, and more if they make a table."""

    @property
    def suffices(self) -> bool:
        """Whether its columns make a table."""
        return self.score >= _SUFFICIENT

    @property
    def is_convincing(self) -> bool:
        """A cover sheet may mention one of our words; a table has several."""
        return self.score > _SUFFICIENT + 1


def row_texts(sheet: Sheet, row: int, width: int) -> list[str]:
    """The texts of a row's first `width` cells; blank where there is no such cell or row."""
    cells: Row = sheet.rows[row] if 0 <= row < len(sheet.rows) else ()
    texts = [" ".join(text_of(cell).split()) for cell in cells[:width]]
    return texts + [""] * (width - len(texts))


def best_header(sheet: Sheet, shape: Shape, source: Source) -> HeaderRow:
    """The row that `header_row` gives, or else the first with the highest score."""
    head = range(min(len(sheet.rows), HEAD))
    given = [row for row in head if sheet.lines[row] == source.header_row]
    best = HeaderRow(row=0, score=0)
    for row in given or head:
        # Past a sufficient header come the data; only a second header row can improve on it.
        if best.is_convincing and row > best.row + 2:
            break
        if not _could_be_header(sheet.rows[row]):
            continue
        names = set(candidates(sheet, row, shape, source).found)
        score = len(names)
        if shape.enough(names):
            score += _SUFFICIENT
        if score > best.score:
            best = HeaderRow(row, score)
    return best


def _could_be_header(cells: Row) -> bool:
    """A row of figures is no header, unless they are years."""
    filled = (cell for cell in cells if cell != "")
    return any(not is_figure(cell) or _YEAR.fullmatch(text_of(cell)) for cell in filled)


def candidates(sheet: Sheet, row: int, shape: Shape, source: Source) -> Candidates:
    """The columns if `row` is the header, with the row above it as a heading over its cells."""
    found: dict[str, list[Column]] = defaultdict(list)
    unused = []
    spanning = ""  # A heading runs on to the right, until the next one.
    for place, (text, heading) in enumerate(_texts_and_headings(sheet, row)):
        spanning = heading or spanning
        header = read_header(text)
        if header.year and not header.words:
            text = f"{spanning} {text}"
            heading = ""
        name = _chosen_name(text, heading, header.year, place, source)
        if name is None:
            name = _recognised_name(text, heading, shape, source)
        unit = read_header(text).unit or read_header(heading).unit
        if unit is None and name in ("lower", "upper"):
            unit = read_header(spanning).unit
        column = Column(place, text or heading, unit, header.year)
        if name:
            found[name].append(column)
        elif column.header:
            unused.append(column)
    return Candidates(found, unused)


def _texts_and_headings(sheet: Sheet, row: int) -> list[tuple[str, str]]:
    width = max(len(each) for each in sheet.rows[max(row - 1, 0) : row + 1])
    texts = row_texts(sheet, row, width)
    headings = row_texts(sheet, row - 1, width)
    years = sum(year_in(text) is not None for text in texts)
    # A lone text above is a title, unless it stands over several years.
    if sum(map(bool, headings)) < 2 and years < 2:
        headings = [""] * width
    return list(zip(texts, headings))


def _chosen_name(
    text: str, heading: str, year: int | None, place: int, source: Source
) -> str | None:
    """The column that `headers` gives this header, by its text or its letter."""
    spellings = [text, f"{heading} {text}"]
    if year:
        spellings.append(text.replace(str(year), ""))
    for spelling in spellings:
        for name, theirs in source.headers.items():
            if theirs and (plain(theirs) == plain(spelling) or theirs == f"column {letter(place)}"):
                return name
    return None


def _recognised_name(text: str, heading: str, shape: Shape, source: Source) -> str | None:
    """The column that the header's words name, unless `headers` has settled that column."""
    name = column_of(text, shape) or column_of(f"{heading} {text}", shape)
    return None if name in source.headers else name
