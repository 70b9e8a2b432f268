"""Find the row that is a sheet's header."""

import re
from typing import NamedTuple

from ratexl.intake.candidates import candidates
from ratexl.intake.cells import Row, text_of
from ratexl.intake.frame import Shape
from ratexl.intake.sheet import HEAD, Sheet
from ratexl.intake.source import Source
from ratexl.intake.tokens import is_figure

_YEAR = re.compile(r"(?:19|20)\d\d")
_SUFFICIENT = 100
"""Added to the score of a row whose columns make a table, so that it beats any that do not."""


class HeaderRow(NamedTuple):
    """A row, and how well it does as the header."""

    row: int
    score: int
    """One for each of our columns that it names, and more if they make a table."""
    is_loose: bool = False
    """Whether it needs the looser reading of headers."""

    @property
    def suffices(self) -> bool:
        """Whether its columns make a table."""
        return self.score >= _SUFFICIENT

    @property
    def is_convincing(self) -> bool:
        """A cover sheet may mention one of our words; a table has several."""
        return self.score > _SUFFICIENT + 1


def best_header(sheet: Sheet, shape: Shape, source: Source) -> HeaderRow:
    """The row that `header_row` gives, or else the first with the highest score."""
    plainly = _best(sheet, shape, source, loosely=False)
    if plainly.is_convincing:
        return plainly
    loosely = _best(sheet, shape, source, loosely=True)
    return loosely if loosely.score > plainly.score else plainly


def _best(sheet: Sheet, shape: Shape, source: Source, *, loosely: bool) -> HeaderRow:
    head = range(min(len(sheet.rows), HEAD))
    given = [row for row in head if sheet.lines[row] == source.header_row]
    best = HeaderRow(row=0, score=0)
    for row in given or head:
        # Past a sufficient header come the data; only a second header row can improve on it.
        if best.is_convincing and row > best.row + 2:
            break
        if not _could_be_header(sheet.rows[row]):
            continue
        found = candidates(sheet, row, shape, source, loosely=loosely).found
        # A column that is chosen by its letter is there in a title's row too, but has no header.
        score = sum(any(column.header for column in columns) for columns in found.values())
        if score and shape.enough(set(found), at_a_pinch=loosely):
            score += _SUFFICIENT
        if score > best.score:
            best = HeaderRow(row, score, loosely)
    return best


def _could_be_header(cells: Row) -> bool:
    """A row of figures is no header, unless they are years."""
    filled = (cell for cell in cells if cell != "")
    return any(not is_figure(cell) or _YEAR.fullmatch(text_of(cell)) for cell in filled)


def fullest_row(sheet: Sheet) -> int:
    """The header, where none of our columns is named."""
    filled = [sum(cell != "" for cell in cells) for cells in sheet.rows[:20]]
    fullest = filled.index(max(filled))
    has_blank_corner = fullest and filled[fullest - 1] == filled[fullest] - 1 > 1
    return fullest - 1 if has_blank_corner and sheet.rows[fullest - 1][0] == "" else fullest
