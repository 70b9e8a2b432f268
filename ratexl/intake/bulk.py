"""The quick way through a long, clean list of risks. Anything unusual goes the careful way."""

import io
import re
from collections.abc import Container, Iterable

import numpy as np

from ratexl.amounts import LARGEST
from ratexl.arrays import Array
from ratexl.intake import words
from ratexl.intake.frame import Shape, Source
from ratexl.intake.header_row import Column
from ratexl.intake.layout import Layout
from ratexl.intake.numbers import Numbers
from ratexl.intake.sheet import Sheet, TextFile

LEAST_BYTES = 200_000


def read_bulk(
    file: TextFile, head: Sheet, data: bytes, layout: Layout, shape: Shape, source: Source
) -> dict[str, Array] | None:
    """The columns, if every row is plain: no blanks, totals or doubtful marks. Else None."""
    if len(data) < LEAST_BYTES or not _is_plain_list(file, head, layout, source):
        return None
    ours = layout.first_columns
    numeric = {name: column for name, column in ours.items() if shape.kinds[name] != "text"}
    currencies = {f"currency {column.place}": column for column in layout.currencies}
    skipped = head.lines[layout.first] - 1
    body = _after_lines(data, skipped)
    rows = _regular_rows(body, file.separator.encode(), width=len(head.rows[layout.header]))
    sample = _first_cells(head, layout, numeric.values())
    mark = _decimal_mark(body, sample, file.separator, source.decimal)
    if not rows or not mark:
        return None
    try:
        table = _load(file, ours | currencies, numeric, skipped, mark)
    except ValueError:
        return None
    mixes_currencies = any(len(set(table[name].tolist())) > 1 for name in currencies)
    if mixes_currencies or len(table) != rows:
        return None
    found = {name: table[name].copy() for name in ours}
    if not all(_are_plain_figures(name, found[name]) for name in numeric):
        return None
    if mark == ",":  # The file has no points, so any in a text were commas.
        for name in ours.keys() - numeric.keys():
            found[name] = np.array([text.replace(".", ",") for text in found[name]], object)
    return found


def _is_plain_list(file: TextFile, head: Sheet, layout: Layout, source: Source) -> bool:
    """Whether it is one list to the file's end, without bands or dates, that numpy can decode."""
    return (
        len(layout.groups) == 1
        and layout.first < len(head.rows)
        and layout.first_columns.keys().isdisjoint({"date", "band", "lower", "upper"})
        and file.encoding in ("utf-8", "utf-8-sig", "cp1252")
        and not source.last_row
    )


def _after_lines(data: bytes, count: int) -> bytes:
    start = 0
    for _ in range(count):
        start = data.find(b"\n", start) + 1
    return data[start:]


def _regular_rows(body: bytes, separator: bytes, width: int) -> int:
    """The number of rows if each has `width` cells and none may be a total; else 0."""
    in_figures = b"0123456789.\r"
    if separator != b",":
        in_figures += b","
    rest = body.translate(None, in_figures).rstrip(b"\n")
    letters = rest.translate(None, separator + b"\n").lower()
    if any(word in letters for word in words.TOTALS.encode().split(b"|")):
        return 0
    if b'"' in letters:
        rest = re.sub(rb'"[^"\n]*"', b"", rest)
    rows = rest.count(b"\n") + 1
    if b'"' in rest or rest.count(separator) != rows * (width - 1):
        return 0
    return rows


def _first_cells(head: Sheet, layout: Layout, columns: Iterable[Column]) -> list[str]:
    whole_rows = head.rows[layout.first : -1]  # The head may end within its last row.
    places = [column.place for column in columns]
    return [row[place] for row in whole_rows for place in places if place < len(row)]


def _decimal_mark(body: bytes, sample: list[str], separator: str, given: str | None) -> str | None:
    """None unless the first rows prove it and no figure can have a thousands mark."""
    marks = {given} if given else set(Numbers(sample).proofs())
    if marks == {","}:
        if separator == "," or b"." in body:
            return None
        return ","
    if marks == {"."} or b"." not in body:
        return "."
    return None


def _load(
    file: TextFile, columns: dict[str, Column], numeric: Container[str], skipped: int, mark: str
) -> Array:
    """One record for each row. Raises ValueError if a figure cannot be read."""
    fields = [(name, float if name in numeric else object) for name in columns]
    with_points = file.path if mark == "." else io.StringIO(file.text.replace(",", "."))
    return np.loadtxt(
        with_points,
        dtype=np.dtype(fields),
        delimiter=file.separator,
        comments=None,
        quotechar='"',
        skiprows=skipped,
        usecols=[column.place for column in columns.values()],
        encoding=file.encoding,
        ndmin=1,
    )


def _are_plain_figures(name: str, values: Array) -> bool:
    if not -LARGEST <= values.min() <= values.max() <= LARGEST:
        return False
    return name != "year" or np.array_equal(values, np.floor(values))
