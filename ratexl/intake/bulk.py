"""The quick way through a long, clean list of risks. Anything unusual goes the careful way."""

import io
import re

import numpy as np

from ratexl.arrays import Array
from ratexl.intake import words
from ratexl.intake.frame import Shape, Source
from ratexl.intake.layout import Layout
from ratexl.intake.numbers import Numbers
from ratexl.intake.sheet import Sheet, TextFile

LEAST_BYTES = 200_000


def _is_regular(body: bytes, separator: bytes, width: int) -> int:
    """The number of rows if each has `width` cells and none may be a total; else 0."""
    rest = body.translate(None, b"0123456789.\r" + b"," * (separator != b",")).rstrip(b"\n")
    letters = rest.translate(None, separator + b"\n").lower()
    if any(word in letters for word in words.TOTALS.encode().split(b"|")):
        return 0
    if b'"' in letters:
        rest = re.sub(rb'"[^"\n]*"', b"", rest)
    rows = rest.count(b"\n") + 1
    return rows if b'"' not in rest and rest.count(separator) == rows * (width - 1) else 0


def _decimal_mark(body: bytes, sample: list[str], separator: str, given: str | None) -> str | None:
    """None unless the first rows prove it and no figure can have a thousands mark."""
    marks = {given} if given else set(Numbers(sample).proofs())
    if marks == {","}:
        return "," if separator != "," and b"." not in body else None
    return "." if marks == {"."} or b"." not in body else None


def read_bulk(
    file: TextFile, data: bytes, head: Sheet, layout: Layout, shape: Shape, source: Source
) -> dict[str, Array] | None:
    """The columns, if every row is plain: no blanks, totals or doubtful marks."""
    columns = layout.groups[0][1]
    numeric = [name for name in columns if shape.kinds[name] != "text"]
    if (
        len(data) < LEAST_BYTES
        or len(layout.groups) > 1
        or layout.first >= len(head.rows)
        or {"date", "band", "lower", "upper"} & set(columns)
        or file.encoding not in ("utf-8", "utf-8-sig", "cp1252")
        or source.last_row
    ):
        return None
    currencies = {f"currency {c.place}": c for c in layout.currencies}
    columns = columns | currencies
    skipped, start = head.lines[layout.first] - 1, 0
    for _ in range(skipped):
        start = data.find(b"\n", start) + 1
    body, first_rows = data[start:], head.rows[layout.first : -1]
    rows = _is_regular(body, file.separator.encode(), len(head.rows[layout.header]))
    sample = [
        row[columns[name].place]
        for row in first_rows
        for name in numeric
        if columns[name].place < len(row)
    ]
    mark = _decimal_mark(body, sample, file.separator, source.decimal)
    if not rows or not mark:
        return None
    try:
        table = np.loadtxt(
            file.path if mark == "." else io.StringIO(file.text.replace(",", ".")),
            dtype=np.dtype([(name, float if name in numeric else object) for name in columns]),
            delimiter=file.separator,
            comments=None,
            quotechar='"',
            skiprows=skipped,
            usecols=[column.place for column in columns.values()],
            encoding=file.encoding,
            ndmin=1,
        )
    except ValueError:
        return None
    found = {name: table[name].copy() for name in columns}
    if any(len(set(found.pop(name).tolist())) > 1 for name in currencies):
        return None
    if mark == ",":  # The file has no points, so any in a text were commas.
        found |= {
            name: np.array([text.replace(".", ",") for text in found[name]], object)
            for name in found
            if name not in numeric
        }
    if len(table) != rows or not all(
        -1e30 <= found[name].min() <= found[name].max() <= 1e30 for name in numeric
    ):
        return None
    return (
        None
        if "year" in found and not np.array_equal(found["year"], np.floor(found["year"]))
        else found
    )
