"""Tables for a terminal. A wide one continues beneath; a figure is never cut.

Rich would squeeze the columns of a wide table, and takes as long to import as a case takes to
price, so the layout is done here.
"""

import textwrap
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from ratexl.tables.table import Table, text_rows
from ratexl.text import printable

MOST_ROWS = 200
GAP = 2
NARROWEST_TEXT = 18


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def wrap(text: str, width: int, indent: str = "") -> list[str]:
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
    return textwrap.wrap(text, max(1, width * len(text) // _width(text)), break_on_hyphens=False)


def _widths(names: list[str], rows: list[list[str]], is_text: list[bool], room: int) -> list[int]:
    widths = [
        max(_width(cell) for cell in (*name.split(), *(row[i] for row in rows)))
        for i, name in enumerate(names)
    ]
    least = [min(width, NARROWEST_TEXT) if text else width for width, text in zip(widths, is_text)]
    gaps = GAP * (len(names) - 1)
    if sum(least) + gaps > room:
        return [min(width, room // 3) if text else width for width, text in zip(widths, is_text)]
    while sum(widths) + gaps > room:
        widths[max(range(len(widths)), key=lambda i: widths[i] - least[i])] -= 1
    whole = [max(width, _width(name)) for width, name in zip(widths, names)]
    return whole if sum(whole) + gaps <= room else widths


def _blocks(widths: list[int], room: int, gap: int) -> list[list[int]]:
    """The columns of each part of the table; every part repeats the first column."""
    blocks = [[0]]
    for column in range(1, len(widths)):
        if len(blocks[-1]) > 1 and sum(widths[i] + gap for i in blocks[-1]) + widths[column] > room:
            blocks.append([0])
        blocks[-1].append(column)
    return blocks


def render(table: Table, room: int, bold: bool = False) -> Iterator[str]:
    shown = table.brief or table
    rows, more = text_rows(shown, MOST_ROWS)
    if not rows and not table.note:
        return
    yield from (f"\x1b[1m{line}\x1b[0m" if bold else line for line in wrap(shown.title, room))
    names = [shown.heading(name) for name in shown.columns]
    is_text = [kind == "text" for kind in shown.columns.values()]
    widths = _widths(names, rows, is_text, room) if rows else []
    # Closer columns are better than a table in two parts.
    gap = (
        1 if sum(widths) + len(widths) - 1 <= room < sum(widths) + GAP * (len(widths) - 1) else GAP
    )

    def line(cells: Sequence[str], block: list[int]) -> str:
        spaces = [" " * (widths[i] - _width(cell)) for i, cell in zip(block, cells)]
        return (
            (" " * gap)
            .join(c + s if is_text[i] else s + c for i, c, s in zip(block, cells, spaces))
            .rstrip()
        )

    for number, block in enumerate(_blocks(widths, room, gap) if rows else ()):
        if number:
            yield ""
        heads = zip_longest(*(_fold(names[i], widths[i])[::-1] for i in block), fillvalue="")
        yield from reversed([line(cells, block) for cells in heads])
        yield line(["-" * widths[i] for i in block], block)
        for row in rows:
            yield from (
                line(cells, block)
                for cells in zip_longest(*(_fold(row[i], widths[i]) for i in block), fillvalue="")
            )
    if more:
        yield f"... and {more:,} more rows; --out FOLDER writes them all."
    for paragraph in table.note.splitlines():
        # An indented line is for pasting, and stays whole.
        yield from (
            [printable(paragraph)]
            if paragraph.startswith(" ")
            else wrap(paragraph, room, "  " * paragraph.startswith("- "))
        )
    yield ""
