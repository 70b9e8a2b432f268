"""The quick way through a long, clean list of risks. Anything unusual goes the careful way."""

import re

import numpy as np

from ratexl.arrays import Array
from ratexl.intake import words
from ratexl.intake.frame import Shape, Source
from ratexl.intake.layout import Layout
from ratexl.intake.numbers import Numbers
from ratexl.intake.sheet import Sheet, TextFile

LEAST_CHARACTERS = 200_000
_PLAIN = b"0123456789.\r\n"


def read_bulk(
    file: TextFile, data: bytes, head: Sheet, layout: Layout, shape: Shape, source: Source
) -> dict[str, Array] | None:
    """The columns, if every row is plain: no quotes, blanks, totals or doubtful marks."""
    columns = layout.groups[0][1]
    numeric = [name for name in columns if shape.kinds[name] != "text"]
    if (
        len(file.text) < LEAST_CHARACTERS
        or len(layout.groups) > 1
        or layout.first >= len(head.rows)
        or {"date", "band", "lower", "upper"} & set(columns)
        or file.encoding not in ("utf-8", "utf-8-sig", "cp1252")
        or source.last_row
        or source.decimal == ","
    ):
        return None
    skipped, start = head.lines[layout.first] - 1, 0
    for _ in range(skipped):
        start = data.find(b"\n", start) + 1
    # What is left without the figures shows every row's separators, and any word or quote.
    rest = data[start:].translate(None, _PLAIN).lower()
    lines = data.count(b"\n", start) + 1 - data[len(data[-100:].rstrip()) - 100 :].count(b"\n")
    separator = file.separator.encode()
    if rest.count(separator) != lines * (len(head.rows[layout.header]) - 1):
        return None
    letters = rest.translate(None, separator)
    if b'"' in letters or any(word in letters for word in words.TOTALS.encode().split(b"|")):
        return None
    types = [(name, float if name in numeric else object) for name in columns]
    try:
        table = np.loadtxt(
            file.path,
            dtype=np.dtype(types),
            delimiter=file.separator,
            comments=None,
            skiprows=skipped,
            usecols=[column.place for column in columns.values()],
            encoding=file.encoding,
            ndmin=1,
        )
    except ValueError:
        return None
    found = {name: table[name].copy() for name in columns}
    sample = [row[columns[name].place] for row in head.rows[layout.first : -1] if row for name in numeric]
    if not (source.decimal or "." in Numbers(sample).proofs() or data.find(b".", start) < 0):
        return None
    if len(table) != lines or not all(-1e30 <= found[name].min() <= found[name].max() <= 1e30 for name in numeric):
        return None
    if "year" in found and not np.array_equal(found["year"], np.floor(found["year"])):
        return None
    if any(re.fullmatch(words.CURRENCY_HEADERS, c.header.lower()) for c in layout.unused):
        return None
    return found
