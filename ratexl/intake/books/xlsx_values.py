"""The values that the texts of an .xlsx sheet's cells stand for."""

import re
from typing import Any

import numpy as np

from ratexl.arrays import Array
from ratexl.intake.books import xlsx_rows
from ratexl.intake.books.gathering import Batch, objects
from ratexl.intake.books.markup import is_true, local, root_of
from ratexl.intake.books.serials import iso_moment
from ratexl.intake.books.stated import number_or_text
from ratexl.intake.books.worksheet import ERROR, UNCALCULATED
from ratexl.intake.books.xlsx_rows import RawCells, rich_text

_ESCAPE = re.compile("(?:_x[0-9A-Fa-f]{4}_)+")
_BETWEEN_PLAIN_STRINGS = b"</t></si><si><t>"
_JOINT = "\x7f"


def unescaped(texts: list[str]) -> list[str]:
    """Excel writes a control character as `_x000D_` or the like."""
    if "_x" not in "".join(texts):
        return texts
    return [_ESCAPE.sub(_characters, text) for text in texts]


def _characters(escapes: re.Match[str]) -> str:
    digits = escapes[0].replace("_x", "").replace("_", "")
    return bytes.fromhex(digits).decode("utf-16-be", "replace")


def shared_texts(xml: bytes) -> list[str]:
    """A workbook's table of strings. Runs of plain ones are parsed as one, which is far faster."""
    could_mislead = any(each in xml for each in (_JOINT.encode(), b"&#", b"<!"))
    if not could_mislead:
        xml = xml.replace(_BETWEEN_PLAIN_STRINGS, _JOINT.encode())
    texts = [rich_text(item) for item in root_of(xml) if local(item.tag) == "si"]
    if texts and not could_mislead:
        texts = _JOINT.join(texts).split(_JOINT)
    return unescaped(texts)


def _numbers(texts: list[str]) -> Array | None:
    """None unless all are finite numbers."""
    try:
        numbers = np.fromiter(map(float, texts), float, len(texts))
    except ValueError:
        return None
    return numbers if np.isfinite(numbers).all() else None


def _other_values(kind: int, texts: list[str], shared: Array) -> Any:
    if kind == xlsx_rows.SHARED_TEXT:
        return shared[np.fromiter(map(int, texts), np.uint32, len(texts))]
    if kind == xlsx_rows.TEXT:
        return objects(unescaped(texts))
    if kind == xlsx_rows.TRUTH:
        return objects([is_true(text.strip().lower()) for text in texts])
    if kind == xlsx_rows.ISO_DATE:
        return objects(list(map(iso_moment, texts)))
    return ERROR if kind == xlsx_rows.FAULT else UNCALCULATED


def batch_of(cells: RawCells, shared: Array, style_codes: Array) -> Batch:
    """`style_codes` has a format's code for each style, and a last one for unknown styles."""
    values = np.empty(len(cells.kinds), object)
    is_number = cells.kinds == xlsx_rows.NUMBER
    is_blank = np.zeros(len(values), bool)
    for kind in np.flatnonzero(np.bincount(cells.kinds)).tolist():
        at = np.flatnonzero(cells.kinds == kind)
        texts = cells.texts[at].tolist()
        if kind != xlsx_rows.NUMBER:
            values[at] = found = _other_values(kind, texts, shared)
            is_blank[at] = found == ""
        elif (numbers := _numbers(texts)) is not None:
            values[at] = numbers
        else:
            values[at] = found = objects(list(map(number_or_text, texts)))
            is_number[at] = [type(each) is float for each in found]
            is_blank[at] = found == ""
    formats = style_codes.take(cells.styles, mode="clip") * is_number
    batch = Batch(cells.rows, cells.columns, values, formats, cells.is_formula)
    return batch.take(~is_blank) if is_blank.any() else batch
