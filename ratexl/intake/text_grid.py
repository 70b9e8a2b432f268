"""A CSV file, or the like, split into cells without making an object of each."""

import csv
import io
from collections.abc import Iterator, Sequence

import numpy as np

from ratexl.arrays import Array
from ratexl.errors import CaseError, refusal
from ratexl.intake.cells import Cell, Cells
from ratexl.intake.dialect import Dialect
from ratexl.intake.grid import Found, Grid
from ratexl.intake.texts import PADDING, Texts, find_stems
from ratexl.progress import tracked

_QUOTE = ord('"')
_LINE_END = ord("\n")
_STEP = 2**18  # Bytes that are worked on together.


class TextGrid(Grid):
    """`data` is UTF-8. Its cells are those that Python's csv module finds with our Dialect."""

    def __init__(self, file: str, data: bytes, separator: str) -> None:
        if b"\r" in data:
            data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
        marks = _marks(file, data, separator)
        if marks is None:
            data = _requoted(file, data, separator)
            marks = _marks(file, data, ",")
            assert marks is not None
        self._data, self._marks = marks
        """Cell k lies between the marks k and k + 1."""
        self._bytes = np.frombuffer(self._data, np.uint8)
        self._quoted = b'"' in data
        self._doubled = self._quoted and b'""' in data
        last_cells = np.flatnonzero(self._bytes.take(self._marks[1:]) == _LINE_END)
        self.widths = np.diff(last_cells, prepend=-1)
        self._first_cells = last_cells - self.widths + 1
        self.lines = self._line_numbers()

    def _line_numbers(self) -> Array:
        rows = len(self.widths)
        size = len(self._data) - len(PADDING)
        if not self._quoted or self._data.count(b"\n", 0, size) <= rows - self._ends_open(size):
            return np.arange(1, rows + 1)
        line_ends = np.flatnonzero(self._bytes == _LINE_END)
        return np.asarray(line_ends.searchsorted(self._marks[self._first_cells] + 1) + 1)

    def _ends_open(self, size: int) -> bool:
        return bool(self._bytes[size - 1] != _LINE_END)

    def _texts(self, cells: Array) -> Texts:
        starts = self._marks.take(cells) + 1
        lengths = self._marks[1:].take(cells) - starts
        if self._quoted:
            in_quotes = self._bytes.take(starts) == _QUOTE
            starts += in_quotes
            lengths -= in_quotes
            lengths -= in_quotes
        return Texts(self._data, starts, lengths, self._doubled)

    def row(self, row: int) -> list[Cell]:
        return self._texts(self._first_cells[row] + np.arange(self.widths[row])).tolist()

    def column(self, place: int) -> Cells:
        has_it = self.widths > place
        texts = self._texts(self._first_cells + place * has_it)
        texts.lengths *= has_it
        return Cells(texts)

    def empty(self) -> Array:
        starts = self._marks.take(self._first_cells)
        ends = self._marks.take(self._first_cells + self.widths)
        return np.asarray(ends - starts == self.widths)

    def containing(self, stems: Sequence[bytes]) -> Iterator[Found]:
        offsets = find_stems(self._data, stems).astype(self._marks.dtype)
        cells = self._marks.searchsorted(offsets) - 1
        rows = self._first_cells.searchsorted(cells, side="right") - 1
        yield Found(rows, cells - self._first_cells[rows], self._texts(cells))

    def wider_than(self, width: int) -> Array:
        """A row that only ends in a run of separators is not."""
        wider = np.asarray(self.widths > width)
        rows = np.flatnonzero(wider)
        first = self._first_cells[rows]
        rest = self._marks[first + self.widths[rows]] - self._marks[first + width]
        wider[rows] = rest > self.widths[rows] - width
        return wider


def _marks(file: str, data: bytes, separator: str) -> tuple[bytes, Array] | None:
    """The padded buffer, and the places of the separators and line ends outside quotes, after -1.

    None unless quotes are only ever around a whole cell, or doubled within one.
    """
    if not separator.isascii():
        return None
    size = len(data) + (not data.endswith(b"\n"))
    padded = data + PADDING
    everything = np.frombuffer(padded, np.uint8)
    may_touch_a_quote = np.zeros(256, dtype=bool)
    may_touch_a_quote[[ord(separator), _LINE_END, _QUOTE]] = True
    has_quotes = b'"' in data
    found = [np.array([-1], np.int32)]
    in_quotes = False
    steps = range(0, size, _STEP)
    for first in tracked(steps, len(steps), f"Reading {file}"):
        part = everything[first : min(first + _STEP, size)]
        is_mark = (part == ord(separator)) | (part == _LINE_END)
        if has_quotes:
            is_quote = part == _QUOTE
            inside = np.logical_xor.accumulate(is_quote) ^ in_quotes
            in_quotes = bool(inside[-1])
            quotes = np.flatnonzero(is_quote)
            outer_side = quotes + np.where(inside[quotes], first - 1, first + 1)
            if not may_touch_a_quote.take(everything.take(outer_side)).all():
                return None
            is_mark &= ~inside
        found.append(np.flatnonzero(is_mark).astype(np.int32) + np.int32(first))
    return None if in_quotes else (padded, np.concatenate(found))


def _requoted(file: str, data: bytes, separator: str) -> bytes:
    """The same cells on the same lines, between commas, and quoted in the regular way."""
    source = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="")
    reader = csv.reader(source, Dialect, delimiter=separator, strict=True)
    written = io.BytesIO()
    target = io.TextIOWrapper(written, encoding="utf-8", newline="")
    writer = csv.writer(target, lineterminator="\n")
    line = 1
    try:
        for row in reader:
            writer.writerow(row)
            line = reader.line_num + 1
    except csv.Error as error:
        raise unsplittable(file, line, error) from None
    target.flush()
    return written.getvalue()


def unsplittable(file: str, line: int, error: csv.Error) -> CaseError:
    """The error for a row that Python's csv module cannot read."""
    return refusal(
        f"{file}:{line}",
        f"this row cannot be split into cells ({error}).",
        "Close the quotation mark, or save the file again from the spreadsheet.",
    )
