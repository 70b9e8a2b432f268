"""The cells of a web page's tables, and their places on a sheet."""

import re
from dataclasses import dataclass, field
from typing import Any

from ratexl.intake.books.gathering import Gathering
from ratexl.intake.books.number_formats import PLAIN, NumberFormat, read_format
from ratexl.intake.books.stated import is_error, number_or_text
from ratexl.intake.books.worksheet import ERROR, Merge

_MOST_COLSPAN = 1_000
_MOST_ROWSPAN = 65_534
"""As in the HTML standard."""

_SPAN = re.compile(r"\s*(\d{1,9})")
_PLAIN_NUMBER = re.compile(r"-?\d+(\.\d+)?([eE][+-]?\d+)?")
_MAY_BE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_FIGURE_ALONE = re.compile(r"[-(]?\d[\d,' ]*(\.\d+)?\)?|[\d.]+,\d+")
_IN_ENGLISH = "1033;"
"""LibreOffice writes a format in the page's language, after that language's number."""


@dataclass(slots=True)
class Cell:
    """A <td> or a <th>."""

    stated: dict[str, str]
    shown: NumberFormat | None
    pieces: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        """With single spaces, and none of them a no-break one."""
        return " ".join("".join(self.pieces).split())

    def span(self, name: str, most: int) -> int:
        """The colspan or the rowspan."""
        found = _SPAN.match(self.stated.get(name, ""))
        return min(max(int(found[1]), 1), most) if found else 1

    def content(self) -> tuple[Any, NumberFormat]:
        """The number behind the text if its format is known, else the text."""
        text = self.text
        if "x:err" in self.stated or is_error(text):
            return ERROR, PLAIN
        language = self.stated.get("sdnum", "")
        if text and language.startswith(_IN_ENGLISH) and "sdval" in self.stated:
            shown = read_format(language.removeprefix(_IN_ENGLISH).partition(";")[2])
            if not shown.is_date:  # LibreOffice does not say from which year it counts days.
                return number_or_text(self.stated["sdval"]), shown
        shown = self.shown or PLAIN
        if (stored := self.stated.get("x:num")) and (self.shown or _FIGURE_ALONE.fullmatch(text)):
            return number_or_text(stored), shown
        if _PLAIN_NUMBER.fullmatch(text):
            is_clear = shown.look.unit or not _MAY_BE_THOUSANDS.fullmatch(text)
            if "x:num" in self.stated or (shown != PLAIN and is_clear):
                return number_or_text(text), shown
        return text, PLAIN


@dataclass(slots=True)
class Row:
    """A <tr>."""

    is_hidden: bool
    cells: list[Cell] = field(default_factory=list)


class Table:
    """A <table> that is being read."""

    def __init__(self, gathering: Gathering, is_hidden: bool) -> None:
        self.is_hidden = is_hidden
        self.group_is_hidden = False
        self.row: Row | None = None
        self.cell: Cell | None = None
        self.waiting: list[Row] = []
        """Rows that have ended, and have no place yet."""
        self.last_placed: int | None = None
        self._gathering = gathering
        self._merges: list[Merge] = []
        self._reaching_down: dict[int, Merge] = {}
        self._places_taken = 0

    def place(self, row: Row, number: int) -> None:
        """Put a row on the sheet, around the cells that reach down into it."""
        self.last_placed = number
        if row.is_hidden:
            self._gathering.hide(number)
        column = 0
        for cell in row.cells:
            while (above := self._reaching_down.get(column)) and above.bottom >= number:
                column = above.right + 1
                self._places_taken += 1
            value, shown = cell.content()
            self._gathering.add(number, column, value, self._gathering.code_of(shown))
            bottom = number + cell.span("rowspan", _MOST_ROWSPAN) - 1
            right = column + cell.span("colspan", _MOST_COLSPAN) - 1
            if bottom > number or right > column:
                self._reaching_down[column] = Merge(number, column, bottom, right)
                self._merges.append(self._reaching_down[column])
            column = right + 1
        self._gathering.check_size(self._places_taken, number, 0)

    def end(self) -> None:
        """No cell reaches beyond its table."""
        for merge in self._merges:
            bottom = min(merge.bottom, self.last_placed or 0)
            self._gathering.merges.append(merge._replace(bottom=bottom))
