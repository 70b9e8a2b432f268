"""What must be known before calamine reads XML that a strict parser refuses."""

import re

from ratexl.intake.books.xlsx_rows import place_of

_XLSX_CELL = re.compile(rb"<(?:\w+:)?c(\s[^<>]*)(?<!/)>")
_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]{1,3}\d{1,10})["']""")
_ERROR_KIND = re.compile(rb"""\st\s*=\s*["']e["']""")
_TEXT_KIND = re.compile(rb"""\st\s*=\s*["']str["']""")
_NO_RESULT = re.compile(
    rb"\s*<(\w+:|)f[^<]*(?:</\1f>)?\s*(?:<\1v\s*/>|<\1v></\1v>)?\s*</\1c>",
)
_ODS_TAG = re.compile(rb"<table:(?:covered-)?table(-row|-cell|)(\s[^<>]*|/|)>")
_REPEATS = re.compile(rb"""-repeated\s*=\s*["'](\d{1,18})""")


def scan_xlsx(xml: bytes) -> tuple[int, list[tuple[int, int]]]:
    """How many cells a sheet spans, and its errors and formulas without results.

    calamine gives both as blanks, which would pass for claims or premiums of nothing.
    """
    height = width = 0
    errors = []
    for cell in _XLSX_CELL.finditer(xml):
        reference = _REFERENCE.search(cell[1])
        if not reference:
            continue
        row, column = place_of(reference[1].decode())
        height = max(height, row + 1)
        width = max(width, column + 1)
        lacks_result = _NO_RESULT.match(xml, cell.end()) and not _TEXT_KIND.search(cell[1])
        if lacks_result or _ERROR_KIND.search(cell[1]):
            errors.append((row, column))
    return height * width, errors


def scan_ods(xml: bytes) -> int:
    """How many cells the filled ones span, with their repeats, in all the sheets together."""
    spans = [0]
    row = column = width = 0
    for found in _ODS_TAG.finditer(xml):
        tag, stated = found.groups()
        repeats = _REPEATS.search(stated)
        count = int(repeats[1]) if repeats else 1
        if tag == b"-row":
            row += count
            column = 0
        elif tag == b"-cell":
            column += count
            if b"value" in stated:
                width = max(width, column)
                spans[-1] = row * width
        else:
            spans.append(0)
            row = width = 0
    return sum(spans)
