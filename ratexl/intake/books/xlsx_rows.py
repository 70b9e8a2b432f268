"""The rows of an .xlsx sheet as its XML states them, before any text is taken for a value."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple
from xml.etree.ElementTree import Element

import numpy as np

from ratexl.arrays import Array
from ratexl.intake.books.gathering import objects
from ratexl.intake.books.markup import is_true, local

NUMBER, SHARED_TEXT, TEXT, TRUTH, ISO_DATE, FAULT, NO_RESULT = range(7)
_KINDS = {"n": NUMBER, "s": SHARED_TEXT, "b": TRUTH, "d": ISO_DATE}
DIGITS = "0123456789"

RawCell = tuple[int, int, int, int, bool, str]
"""The fields of `RawCells`, for one cell."""


class RawCells(NamedTuple):
    """Cells that are not plainly blank."""

    rows: Array
    columns: Array
    styles: Array
    kinds: Array
    is_formula: Array
    texts: Array

    @classmethod
    def of(cls, cells: Sequence[RawCell]) -> "RawCells":
        """From one cell or more."""
        rows, columns, styles, kinds, is_formula, texts = zip(*cells)
        return cls(
            rows=np.array(rows),
            columns=np.array(columns),
            styles=np.array(styles),
            kinds=np.array(kinds),
            is_formula=np.array(is_formula),
            texts=objects(texts),
        )


@lru_cache(maxsize=2**14)
def column_of(letters: str) -> int:
    """0 for A, 26 for AA."""
    if not (letters.isascii() and letters.isalpha() and len(letters) <= 3):
        raise ValueError(f'"{letters[:20]}" is not a column')
    number = 0
    for each in letters.upper():
        number = number * 26 + ord(each) - ord("A") + 1
    return number - 1


def place_of(reference: str) -> tuple[int, int]:
    """The row and the column of a reference such as B7."""
    plain = reference.replace("$", "")
    letters = plain.rstrip(DIGITS)
    return int(plain[len(letters) :]) - 1, column_of(letters)


def rich_text(item: Element) -> str:
    """The runs of a string joined, without the guides to their pronunciation."""
    text = ""
    for child in item:
        name = local(child.tag)
        if name == "t":
            text += child.text or ""
        elif name == "r":
            text += rich_text(child)
    return text


def number_of(row: Element, previous: int) -> int:
    """A row that does not state its number takes that of its first cell, or else the next."""
    if stated := row.get("r"):
        return int(stated) - 1
    if len(row) and (reference := row[0].get("r")):
        return place_of(reference)[0]
    return previous + 1


def is_hidden(row: Element) -> bool:
    """By its flag, or by having no height."""
    return is_true(row.get("hidden")) or float(row.get("ht") or 1) == 0


def cells_of(row: Element, number: int) -> list[RawCell]:
    """A cell's own reference overrides its row's number; one without takes the next column."""
    cells = []
    column = -1
    for cell in row:
        if local(cell.tag) != "c":
            continue
        reference = cell.get("r", "")
        letters = reference.rstrip(DIGITS)
        digits = reference[len(letters) :]
        column = column_of(letters) if reference else column + 1
        own_row = int(digits) - 1 if digits else number
        kind, is_formula, text = _content(cell)
        if text or kind in (FAULT, NO_RESULT):
            cells.append((own_row, column, int(cell.get("s") or 0), kind, is_formula, text))
    return cells


def _content(cell: Element) -> tuple[int, bool, str]:
    """A cell's kind, whether it has a formula, and its stored text."""
    stored = None
    is_formula = False
    kind = _KINDS.get(cell.get("t") or "n", TEXT)
    for child in cell:
        name = local(child.tag)
        if name == "v":
            stored = stored or child.text or ""
        elif name == "f":
            is_formula = True
        elif name == "is":
            stored = rich_text(child)
            kind = TEXT
    if cell.get("t") == "e":
        return FAULT, is_formula, ""
    has_result = bool(stored) or (stored == "" and kind == TEXT)
    if is_formula and not has_result:
        return NO_RESULT, True, ""
    return kind, is_formula, stored or ""
