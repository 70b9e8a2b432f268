"""Read many rows of an .xlsx sheet at once.

Without its texts and its row numbers, a row's XML is a skeleton that thousands of rows share:

    <row r="7"><c r="A7" s="2"><v>1500</v></c></row>
    <row r=""><c r="A" s="2"><v>/v></c></row>

The XML parser reads each skeleton once, with a count in the place of each text. That tells which
of a row's texts belongs to which cell, and arrays do the rest.

Where rows differ too much, as with blanks scattered over many columns, each cell is wrapped in a
row of its own that continues the one before, since the skeletons of single cells still repeat.
"""

from collections.abc import Iterable
from typing import NamedTuple
from xml.etree import ElementTree

import numpy as np

from ratexl.arrays import Array
from ratexl.intake.books.gathering import objects
from ratexl.intake.books.markup import IrregularError, local
from ratexl.intake.books.xlsx_rows import DIGITS, RawCells, cells_of, is_hidden

_MOST_LETTERS = 3
_MOST_DIGITS = 8
_MOST_KEPT_BYTES = 10**7
_CONTINUED = "+"
_FEW_SKELETONS = 20
_ROWS_PER_SKELETON = 16
"""Parsing a row takes about as long as looking up the cells of so many."""


class Rows(NamedTuple):
    """What a run of rows holds."""

    cells: RawCells
    hidden: list[int]
    last: int


class _Skeleton(NamedTuple):
    """A row, with any rows of the form `<row/>` before it."""

    cells: Array
    """For each: its row among these, column, style, kind, is_formula, and text among these."""
    hidden: list[bool]
    """For each row that starts here. One that is continued has the place -1."""
    text_count: int


class Skeletons:
    """The skeletons met so far in one sheet, whose rows end with `row_end`."""

    def __init__(self, row_end: bytes, prefixes: Iterable[str]) -> None:
        self._row_end = row_end.removeprefix(b"<")
        prefix = self._row_end.removeprefix(b"/").removesuffix(b"row>")
        self._cell_start = b'<%bc r="' % prefix
        self._row_break = b'%b<%brow r="%b">' % (row_end, prefix, _CONTINUED.encode())
        declared = "".join(f' xmlns:{each}="{each}"' for each in set(prefixes) if each)
        self._opening = f"<rows{declared}>".encode()
        self._known: dict[bytes, _Skeleton] = {}
        self._known_bytes = 0

    def read(self, xml: bytes) -> Rows:
        """From whole rows in UTF-8."""
        data = np.frombuffer(xml, np.uint8)
        is_text = _text_mask(data)
        texts = _texts(data[is_text].tobytes())
        is_kept = ~is_text
        numbers = _take_row_numbers(data, is_kept)
        bare_rows = self._split(data[is_kept].tobytes())
        codes = {bare: code for code, bare in enumerate(dict.fromkeys(bare_rows))}
        if self._known_bytes > _MOST_KEPT_BYTES:
            self._known.clear()
            self._known_bytes = 0
        for bare in codes.keys() - self._known.keys():
            self._known[bare] = self._parse(bare + self._row_end)
            self._known_bytes += len(bare)
        used = np.fromiter(map(codes.__getitem__, bare_rows), np.intp, len(bare_rows))
        return _filled([self._known[bare] for bare in codes], used, numbers, texts)

    def _split(self, bare: bytes) -> list[bytes]:
        rows = bare.split(self._row_end)[:-1]
        unknown = set(rows).difference(self._known)
        if len(unknown) <= max(_FEW_SKELETONS, len(rows) / _ROWS_PER_SKELETON):
            return rows
        by_cell = bare.replace(self._cell_start, self._row_break + self._cell_start)
        return by_cell.split(self._row_end)[:-1]

    def _parse(self, bare: bytes) -> _Skeleton:
        tags = bare.split(b">")[:-1]
        count = 0
        for at, tag in enumerate(tags):
            if not tag.startswith(b"<"):
                tags[at] = b"%d <%b" % (count, tag)
                count += 1
        try:
            rows = ElementTree.fromstring(self._opening + b">".join(tags) + b"></rows>")
            continues = rows[0].get("r") == _CONTINUED
            numbered = enumerate(rows, -1 if continues else 0)
            cells = [cell for at, row in numbered for cell in cells_of(row, at)]
            # A text in several runs has several counts, which are no integer.
            table = np.array([(*cell[:-1], int(cell[-1] or 0)) for cell in cells], np.intp)
        except (ElementTree.ParseError, ValueError, IndexError) as error:
            raise IrregularError from error
        started = rows[1:] if continues else rows[:]
        if any(local(row.tag) != "row" or row.get("r") != "" for row in started):
            raise IrregularError
        if any(cell.get("r", "").endswith(tuple(DIGITS)) for row in rows for cell in row):
            raise IrregularError
        return _Skeleton(table.reshape(-1, 6), list(map(is_hidden, started)), count)


def _text_mask(data: Array) -> Array:
    """True for each byte of a text between tags, and for the `<` that ends it."""
    brackets = np.flatnonzero((data | 2) == ord(">"))  # The two brackets differ in one bit.
    opens = brackets[::2]
    closes = brackets[1::2]
    alternate = (data.take(opens) == ord("<")).all() and (data.take(closes) == ord(">")).all()
    if not alternate or len(opens) != len(closes):
        raise IrregularError
    second_bytes = data.take(opens + 1)
    if (second_bytes == ord("!")).any() or (second_bytes == ord("?")).any():
        raise IrregularError
    starts = np.concatenate([[0], closes[:-1] + 1])
    filled = np.flatnonzero(starts < opens)
    edges = np.empty(2 * len(filled) + 2, np.intp)
    edges[0] = 0
    edges[1:-1:2] = starts.take(filled)
    edges[2:-1:2] = opens.take(filled) + 1
    edges[-1] = len(data)
    is_text = np.zeros(len(edges) - 1, bool)
    is_text[1::2] = True
    return is_text.repeat(np.diff(edges))


def _texts(joined: bytes) -> Array:
    """From texts that each end with `<`. An empty one is added, for cells that have none."""
    texts = joined.decode().split("<")
    if b"&" in joined or b"\r" in joined:
        escaped = [at for at, text in enumerate(texts) if "&" in text or "\r" in text]
        elements = "".join(f"<t>{texts[at]}</t>" for at in escaped)
        for at, element in zip(escaped, ElementTree.fromstring(f"<all>{elements}</all>")):
            texts[at] = element.text or ""
    return objects(texts)


def _take_row_numbers(data: Array, is_kept: Array) -> Array:
    """Clear `is_kept` for the digits of each r="B7" and r="7", and give the rows of the latter."""
    names = np.flatnonzero((data[:-4] == ord(" ")) & (data[1:-3] == ord("r")))
    is_reference = (data.take(names + 2) == ord("=")) & (data.take(names + 3) == ord('"'))
    starts = names[is_reference & is_kept.take(names)] + 4
    places = starts.copy()
    for _ in range(_MOST_LETTERS):
        places += (data.take(places) - np.uint8(ord("A"))) < 26
    of_rows = np.flatnonzero(places == starts)
    numbers = np.zeros(len(starts), np.int32)
    for _ in range(_MOST_DIGITS):
        digits = data.take(places) - np.uint8(ord("0"))
        is_digit = digits < 10
        if not is_digit.any():
            break
        is_kept[places] = ~is_digit
        numbers = np.where(is_digit, numbers * 10 + digits, numbers)
        places += is_digit
    agrees = np.diff(numbers, prepend=0) == 0  # A cell can state another row than it stands in.
    agrees[of_rows] = True
    if not (numbers.all() and agrees.all()):
        raise IrregularError
    return numbers[of_rows] - 1


def _firsts(counts: Array) -> Array:
    """Where each run starts, if runs of these lengths follow one another."""
    return np.asarray(np.cumsum(counts) - counts)


def _entries(counts: Array, used: Array) -> Array:
    """With `counts` entries for each skeleton in one list: those of each used one, in turn."""
    used_counts = counts[used]
    shifts = _firsts(counts)[used] - _firsts(used_counts)
    return np.asarray(shifts.repeat(used_counts) + np.arange(used_counts.sum()))


def _filled(skeletons: list[_Skeleton], used: Array, numbers: Array, texts: Array) -> Rows:
    """Put the row numbers and the texts back into the skeleton that each row has `used`."""
    row_counts = np.array([len(each.hidden) for each in skeletons])
    text_counts = np.array([each.text_count for each in skeletons])
    cell_counts = np.array([len(each.cells) for each in skeletons])
    if row_counts[used].sum() != len(numbers):
        raise IrregularError
    table = np.concatenate([each.cells for each in skeletons])
    rows, columns, styles, kinds, is_formula, slots = table.T.take(_entries(cell_counts, used), 1)
    rows += _firsts(row_counts[used]).repeat(cell_counts[used])
    slots += _firsts(text_counts[used]).repeat(cell_counts[used])
    cells = RawCells(numbers[rows], columns, styles, kinds, is_formula > 0, texts.take(slots))
    hidden = np.array([flag for each in skeletons for flag in each.hidden], bool)
    return Rows(cells, numbers[hidden[_entries(row_counts, used)]].tolist(), int(numbers[-1]))
