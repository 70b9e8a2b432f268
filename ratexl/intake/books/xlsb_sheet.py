"""The cells, rows and merges of an .xlsb sheet. The records are those of [MS-XLSB], 2.4."""

from struct import unpack_from
from typing import Any

import numpy as np

from ratexl.arrays import Array
from ratexl.intake.books.gathering import Batch, Gathering, objects
from ratexl.intake.books.worksheet import ERROR, Merge
from ratexl.intake.books.xlsb_records import Records

_ROW = 0
_END_OF_SHEET = 130
_MERGE = 176

_BLANK, _PACKED, _FAULT, _TRUTH, _REAL, _TEXT, _SHARED_TEXT = range(1, 8)
_RICH_TEXT = 62
_FORMULAS = {8: _TEXT, 9: _REAL, 10: _TRUTH, 11: _FAULT}
_SHORT_CELLS = dict(zip(range(12, 19), range(1, 8)))
"""Like the records from 1 to 7, but for the next column, which they do not state."""
_CONTENTS = {kind: kind for kind in (*range(1, 8), _RICH_TEXT)} | _FORMULAS | _SHORT_CELLS
"""What each kind of cell's record stores."""

_COLUMN_BYTES = 4
_STYLE_BITS = 0xFFFFFF
_NO_HEIGHT = 0x10
_OWN_HEIGHT = 0x20


def read_sheet(records: Records, gathering: Gathering, shared: Array, style_codes: Array) -> None:
    """`style_codes` has a format's code for each style, and a last one for unknown styles."""
    if _END_OF_SHEET not in records.kinds:
        raise ValueError("a sheet is cut short")
    for _, merge in records.take(records.kinds == _MERGE).contents():
        top, bottom, left, right = unpack_from("<4I", merge)
        gathering.merges.append(Merge(top, left, bottom, right))
    records = records.take(np.isin(records.kinds, [_ROW, *_CONTENTS]))
    is_row = records.kinds == _ROW
    row_numbers = _take_rows(records.take(is_row), gathering)
    rows = np.append(-1, row_numbers)[np.cumsum(is_row)]
    columns = _columns(records)
    for kind in np.unique(records.kinds[~is_row]).tolist():
        content = _CONTENTS[kind]
        if content == _BLANK:
            continue
        at = np.flatnonzero(records.kinds == kind)
        cells = records.take(at)
        style_at = 0 if kind in _SHORT_CELLS else _COLUMN_BYTES
        values = np.empty(len(at), object)
        values[:] = _values(content, cells, style_at + 4, shared)
        formats = style_codes.take(cells.field(style_at, "<i4") & _STYLE_BITS, mode="clip")
        formats *= content in (_PACKED, _REAL)
        batch = Batch(rows[at], columns[at], values, formats, np.full(len(at), kind in _FORMULAS))
        gathering.add_batch(batch.take(values != ""))


def _take_rows(rows: Records, gathering: Gathering) -> Array:
    """Note the hidden ones, and give the numbers of all."""
    numbers = rows.field(0, "<i4")
    flags = rows.field(11, "u1")
    is_flat = (flags & _OWN_HEIGHT > 0) & (rows.field(8, "<u2") == 0)
    for number in numbers[is_flat | (flags & _NO_HEIGHT > 0)].tolist():
        gathering.hide(number)
    return numbers


def _columns(records: Records) -> Array:
    """From rows and cells. A short cell counts on from the last record that is not short."""
    is_short = np.isin(records.kinds, list(_SHORT_CELLS))
    states_column = ~is_short & (records.kinds != _ROW)
    stated = np.full(len(is_short), -1)
    stated[states_column] = records.take(states_column).field(0, "<i4")
    places = np.arange(len(is_short))
    anchors = np.maximum.accumulate(np.where(is_short, 0, places))
    return np.asarray(stated[anchors] + places - anchors)


def _values(content: int, cells: Records, offset: int, shared: Array) -> Any:
    if content == _PACKED:
        return _packed_numbers(cells.field(offset, "<i4"))
    if content == _REAL:
        return cells.field(offset, "<f8")
    if content == _SHARED_TEXT:
        return shared[cells.field(offset, "<u4")]
    if content == _TEXT:
        return objects(cells.texts(offset))
    if content == _RICH_TEXT:
        return objects(cells.texts(offset + 1))
    if content == _TRUTH:
        return cells.field(offset, "u1") > 0
    return ERROR


def _packed_numbers(packed: Array) -> Array:
    """Thirty bits of an integer or of a double's top, perhaps in hundredths."""
    doubles = ((packed & ~3).astype(np.int64) << 32).view(float)
    numbers = np.where(packed & 2, packed >> 2, doubles)
    with np.errstate(invalid="ignore"):  # Damage can leave bits that are no number.
        return np.where(packed & 1, numbers / 100, numbers)
