"""Sort the rows under a header into data, totals and remarks."""

import re
from typing import NamedTuple

from ratexl.errors import refusal
from ratexl.intake import words
from ratexl.intake.bands import split_label
from ratexl.intake.dates import read_year, readings
from ratexl.intake.frame import Shape, Source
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
    rows: list[Row]
    lines: list[int]
    labelled: dict[int, int]
    """The rows that say "total", and the column in which they say it."""
    headings: list[int | None]
    """The year of the last heading above each row."""
    left_out: list[tuple[int, str]]
    empty_rows: int


def is_key(name: str, cell: Cell) -> bool:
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
    columns = [(name, c.place) for _, group in layout.groups for name, c in group.items()]
    keys = [(name, place) for name, place in columns if name in KEYS]
    figures = [place for name, place in columns if name not in KEYS and shape.kinds[name] != "text"]
    texts = {c.place for c in layout.unused} | {
        place for name, place in columns if shape.kinds[name] == "text"
    }
    references = [place for name, place in columns if name == "id"]
    references += [c.place for c in layout.unused if is_identifier(c.header)]
    rows = _unmerged(sheet, {place for name, place in columns if name in ("year", "segment")})
    header = sheet.rows[layout.header]
    width = max(len(header), *(place + 1 for _, place in columns))
    body = Body([], [], {}, [], [], 0)
    heading, empty, gap = None, 0, 0
    remarks: list[tuple[int, str]] = []
    numbered = zip(rows[layout.first :], sheet.lines[layout.first :])
    for row, line in tracked(numbered, len(rows), f"Checking {sheet.name}"):
        if source.last_row and line > source.last_row:
            body.left_out.append((line, "this and later rows are past last_row"))
            break
        row = row if len(row) >= width else [*row, *[""] * (width - len(row))]
        if (
            isinstance(row[0], str)
            and 0 not in texts
            and not row[0].isdigit()
            and FOOTNOTE.match(row[0].lower())
        ):
            # Its own commas may have split it, and put a number under one of our figures.
            row = [", ".join(filter(None, map(text_of, row))), *[""] * (width - 1)]
        is_rule = row[figures[0]] == "-" and not any(text_of(cell).strip("-") for cell in row)
        if is_rule or not any(is_figure(row[place]) for place in figures):
            filled = [text_of(cell) for cell in row if text_of(cell) and not is_rule]
            keyed = any(is_key(name, row[place]) for name, place in keys)
            keyed |= any(REFERENCE.fullmatch(text_of(row[place])) for place in references)
            text = " ".join(filled)[:60]
            if not filled:
                gap += 1
                continue
            if filled == [text_of(cell) for cell in header if text_of(cell)]:
                body.left_out.append((line, "the header again"))
                continue
            dated = any(name in ("year", "date") for name, _ in keys)
            if (
                len(filled) == 1
                and len(text) < 30
                and not dated
                and not any(row[place] != "" and keyed for place in references)
                and year_in(text)
                and not split_label(text)
            ):
                heading = year_in(text)
                body.left_out.append((line, f"heading: {text}"))
                continue
            # A row that says which claim or band it is lacks its figures, which is an error later.
            if not keyed and (len(filled) == 1 or (keys and not is_figure(filled[0]))):
                body.left_out.append((line, f"remark: {text}"))
                remarks.append((line, text))
                if len(filled) > 1:
                    notes.warn(f'{sheet.place(line)}: "{text}" has no figures and is left out.')
                continue
        if sheet.title is None and any(cell.strip() for cell in row[width:]):
            raise refusal(
                sheet.place(line),
                f"this row has {len(row)} cells, and the header {width}.",
                "Put quotes around any number or text that holds the separator.",
            )
        label = _total_label(row)
        if label is not None:
            body.labelled[len(body.rows)] = label
        elif body.rows:
            for at, text in remarks:
                notes.warn(f'{sheet.place(at)}: "{text}", within the table, is left out.')
        empty, gap, remarks = empty + gap * bool(body.rows), 0, []
        body.rows.append(row)
        body.lines.append(line)
        body.headings.append(heading)
    return body._replace(empty_rows=empty)
