"""Tables for a terminal. A wide one continues beneath; a figure is never cut.

Rich would squeeze the columns of a wide table, and takes as long to import as a case takes to
price, so the layout is done here.
"""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import NamedTuple

from ratexl.tables.table import Table, text_rows
from ratexl.text import counted, printable

ROWS_SHOWN = 200
GAP = 2
"""Spaces between columns."""
NARROWEST_TEXT = 18
"""A column of text is folded to no less than this, to keep a table in one part."""


class _Column(NamedTuple):
    position: int
    heading: str
    width: int
    is_text: bool

    def padded(self, cell: str) -> str:
        """Text goes to the left, and figures to the right."""
        spaces = " " * (self.width - _width(cell))
        if self.is_text:
            return cell + spaces
        return spaces + cell


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def wrap(text: str, width: int, indent: str = "") -> list[str]:
    """A paragraph as printable lines, with no word broken."""
    return textwrap.wrap(
        printable(text),
        width,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )


def _fold(text: str, width: int) -> list[str]:
    if _width(text) <= width:
        return [text]
    # Some characters take two places on the screen.
    characters = max(1, width * len(text) // _width(text))
    return textwrap.wrap(text, characters, break_on_hyphens=False)


def _span(widths: list[int], gap: int) -> int:
    """The width of columns side by side."""
    return sum(widths) + gap * (len(widths) - 1)


def _text_capped(widths: list[int], is_text: list[bool], cap: int) -> list[int]:
    return [min(width, cap) if text else width for width, text in zip(widths, is_text)]


def _widths(
    headings: list[str], rows: list[list[str]], is_text: list[bool], room: int
) -> list[int]:
    """Each column's width. To fit the room, headings are folded first and then texts."""
    widths = []
    for i, heading in enumerate(headings):
        cells = [row[i] for row in rows]
        widths.append(max(map(_width, heading.split() + cells)))
    least = _text_capped(widths, is_text, NARROWEST_TEXT)
    if _span(least, GAP) > room:
        return _text_capped(widths, is_text, room // 3)
    while _span(widths, GAP) > room:
        slack = [width - narrowest for width, narrowest in zip(widths, least)]
        widths[slack.index(max(slack))] -= 1
    unfolded = [max(width, _width(heading)) for width, heading in zip(widths, headings)]
    if _span(unfolded, GAP) <= room:
        return unfolded
    return widths


def _gap(widths: list[int], room: int) -> int:
    # Closer columns are better than a table in two parts.
    if _span(widths, 1) <= room < _span(widths, GAP):
        return 1
    return GAP


def _parts(columns: list[_Column], room: int, gap: int) -> list[list[_Column]]:
    """The columns of each part of the table; every part repeats the first column."""
    first, *others = columns
    part = [first]
    parts = [part]
    for column in others:
        needed = _span([each.width for each in (*part, column)], gap)
        if len(part) > 1 and needed > room:
            part = [first]
            parts.append(part)
        part.append(column)
    return parts


def _part_lines(columns: list[_Column], rows: list[list[str]], gap: int) -> Iterator[str]:
    def line(cells: Sequence[str]) -> str:
        padded = [column.padded(cell) for column, cell in zip(columns, cells)]
        return (" " * gap).join(padded).rstrip()

    # Folded headings end on the same line, so they are matched from the bottom up.
    upside_down = [reversed(_fold(column.heading, column.width)) for column in columns]
    heading_lines = [line(cells) for cells in zip_longest(*upside_down, fillvalue="")]
    yield from reversed(heading_lines)
    yield line(["-" * column.width for column in columns])
    for row in rows:
        folded = [_fold(row[column.position], column.width) for column in columns]
        for cells in zip_longest(*folded, fillvalue=""):
            yield line(cells)


def _grid_lines(table: Table, rows: list[list[str]], room: int) -> Iterator[str]:
    headings = [table.heading(name) for name in table.columns]
    is_text = [kind == "text" for kind in table.columns.values()]
    widths = _widths(headings, rows, is_text, room)
    gap = _gap(widths, room)
    columns = [
        _Column(position=i, heading=heading, width=widths[i], is_text=is_text[i])
        for i, heading in enumerate(headings)
    ]
    for number, part in enumerate(_parts(columns, room, gap)):
        if number > 0:
            yield ""
        yield from _part_lines(part, rows, gap)


def _note_lines(note: str, room: int) -> Iterator[str]:
    for paragraph in note.splitlines():
        if paragraph.startswith(" "):  # An indented line is for pasting, and stays whole.
            yield printable(paragraph)
        elif paragraph.startswith("- "):
            yield from wrap(paragraph, room, indent="  ")
        else:
            yield from wrap(paragraph, room)


def render(table: Table, room: int, bold: bool = False) -> Iterator[str]:
    """The lines of a table, or of its brief, for a terminal that is `room` characters wide."""
    shown = table.brief or table
    rows, more = text_rows(shown, ROWS_SHOWN)
    if not rows and not table.note:
        return
    for line in wrap(shown.title, room):
        yield f"\x1b[1m{line}\x1b[0m" if bold else line
    if rows:
        yield from _grid_lines(shown, rows, room)
    if more:
        yield f"... and {counted(more, 'more row')}; --out FOLDER writes them all."
    yield from _note_lines(table.note, room)
    yield ""
