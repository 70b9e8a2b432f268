"""A column of texts as spans of one buffer, so that a million cells need no million objects.

Whatever is asked of a text is asked once of each distinct one. For numbers that is the *pattern*,
the text with every digit made 1: "1,250.75" and "3,400.00" are both "1,111.11".
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, distinct

WIDEST = 64
"""A cell of more bytes than this is handled on its own."""
PADDING = b"\n" * (WIDEST + 8)
"""Ends every buffer, so that a fixed width can be cut from the start of any cell."""
MOST_DIGITS = 19
"""As many as a 64-bit whole number holds."""

_BLOCK = 16_384  # Rows that are worked on together; their bytes fit a processor's cache.
_FEW = 40  # Up to this many rows, plain Python is quicker than arrays.
_KEEP = np.tril(np.full((WIDEST + 1, WIDEST), 255, np.uint8), -1)
"""Row n keeps a cell's first n bytes."""
_MIXERS = np.uint64(0x9E3779B97F4A7C15) ** np.arange(1, WIDEST // 8 + 2, dtype=np.uint64)
_ONES = str.maketrans("0123456789", "1" * 10)


class Coded(NamedTuple):
    """A column as its distinct texts, and for each row the place of its own among them."""

    codes: Array
    names: Sequence[str]

    @classmethod
    def of(cls, texts: Sequence[str]) -> "Coded":
        """From a text for each row."""
        places = {text: place for place, text in enumerate(dict.fromkeys(texts))}
        codes = np.fromiter(map(places.__getitem__, texts), np.intp, len(texts))
        return cls(codes, list(places))

    def test(self, question: Callable[[str], object]) -> Array:
        """True for each row of whose text the question holds."""
        answers = np.array([bool(question(name)) for name in self.names], dtype=bool)
        return np.asarray(answers[self.codes])

    def renamed(self, rename: Callable[[str], str]) -> "Coded":
        """With each text changed; those that become alike are one."""
        changed = Coded.of([rename(name) for name in self.names])
        return Coded(changed.codes[self.codes], changed.names)

    def take(self, rows: Array | slice) -> "Coded":
        """Those rows, and only the texts that they have."""
        codes = self.codes[rows]
        present = np.zeros(len(self.names), dtype=bool)
        present[codes] = True
        if present.all():
            return Coded(codes, self.names)
        names = [self.names[code] for code in np.flatnonzero(present).tolist()]
        return Coded((np.cumsum(present) - 1)[codes], names)

    def text(self, row: int) -> str:
        """That of one row."""
        return self.names[int(self.codes[row])]

    def texts(self) -> Array:
        """A text for each row."""
        return np.asarray(np.array(self.names, dtype=object)[self.codes])


class Texts:
    """Cells of UTF-8 text. With `quoted`, two quotation marks stand for one."""

    def __init__(self, data: bytes, starts: Array, lengths: Array, quoted: bool = False) -> None:
        self.data = data
        self.starts = starts
        self.lengths = lengths
        self.quoted = quoted

    @classmethod
    def of(cls, texts: Sequence[str]) -> "Texts":
        """From a text for each row."""
        data = "".join(texts).encode(errors="replace")
        each: Iterator[str | bytes] = iter(texts)
        if not data.isascii():
            each = (text.encode(errors="replace") for text in texts)
        lengths = np.fromiter(map(len, each), np.intp, len(texts))
        return cls(data + PADDING, np.cumsum(lengths) - lengths, lengths)

    def __len__(self) -> int:
        return len(self.starts)

    def take(self, rows: Array | slice | list[int]) -> "Texts":
        """Those rows."""
        return Texts(self.data, self.starts[rows], self.lengths[rows], self.quoted)

    def spread(self, rows: Array, count: int) -> "Texts":
        """As those rows of `count`, the others being empty."""
        starts = np.zeros(count, self.starts.dtype)
        lengths = np.zeros(count, self.lengths.dtype)
        starts[rows] = self.starts
        lengths[rows] = self.lengths
        return Texts(self.data, starts, lengths, self.quoted)

    def tolist(self) -> list[str]:
        """A text for each row."""
        data = self.data
        spans = zip(self.starts.tolist(), (self.starts + self.lengths).tolist())
        texts = [data[start:end].decode() for start, end in spans]
        if self.quoted:
            return [text.replace('""', '"') for text in texts]
        return texts

    def coded(self) -> Coded:
        """The distinct texts."""
        if len(self) <= _FEW:
            return Coded.of(self.tolist())
        codes, examples = _codes_of(self.fingerprints())
        return Coded(codes, self.take(examples).tolist())

    def fingerprints(self) -> Array:
        """A 64-bit number for each text. Two texts share one by a chance of 1 in 10^19."""
        prints = np.empty(len(self), np.uint64)
        for rows, block in self._blocks():
            prints[rows] = _fingerprints(block)
        self._mark_long_cells(prints)
        return prints

    def patterns(self) -> tuple[Coded, Array]:
        """The distinct patterns, and each cell's digits as one whole number: 125075 above.

        That number means nothing where a cell has over MOST_DIGITS digits or WIDEST bytes.
        """
        if len(self) <= _FEW:
            texts = self.tolist()
            patterns = Coded.of([text.translate(_ONES) for text in texts])
            return patterns, np.array([_digits_of(text) for text in texts], np.uint64)
        prints = np.empty(len(self), np.uint64)
        wholes = np.empty(len(self), np.uint64)
        for rows, block in self._blocks():
            digits = block - np.uint8(ord("0"))
            is_digit = digits < 10
            digits *= is_digit
            prints[rows] = _fingerprints(block - digits)
            width = min(int(self.lengths[rows].max()), WIDEST)
            wholes[rows] = _whole_numbers(digits[:, :width], is_digit[:, :width])
        self._mark_long_cells(prints)
        codes, examples = _codes_of(prints)
        names = [text.translate(_ONES) for text in self.take(examples).tolist()]
        return Coded(codes, names), wholes

    def _mark_long_cells(self, prints: Array) -> None:
        """The blocks hold only their beginnings, so they are numbered by their whole text."""
        long = np.flatnonzero(self.lengths > WIDEST)
        if len(long):
            prints[long] = ~Coded.of(self.take(long).tolist()).codes.astype(np.uint64)

    def _blocks(self) -> Iterator[tuple[slice, Array]]:
        """The cells as rows of bytes, filled up with zeros to a multiple of eight."""
        for first in range(0, len(self), _BLOCK):
            rows = slice(first, first + _BLOCK)
            lengths = np.minimum(self.lengths[rows], WIDEST)
            width = max(-(-int(lengths.max()) // 8) * 8, 8)
            count = len(self.data) - width + 1
            from_each_byte: Array = np.ndarray(count, f"V{width}", self.data, strides=(1,))
            block = from_each_byte[self.starts[rows]].view(np.uint8).reshape(-1, width)
            block &= np.ascontiguousarray(_KEEP[:, :width]).take(lengths, axis=0)
            yield rows, block


def _digits_of(text: str) -> int:
    digits = [character for character in text if "0" <= character <= "9"]
    return int("".join(digits[:MOST_DIGITS]) or 0)


def _fingerprints(block: Array) -> Array:
    """Zeros add nothing, so a text has the same fingerprint in a block of any width."""
    prints = np.zeros(len(block), np.uint64)
    for word, mixer in zip(block.view(np.uint64).T, _MIXERS):
        mixed = (word ^ (word >> np.uint64(31))) * mixer
        mixed ^= mixed >> np.uint64(29)
        prints += mixed * _MIXERS[-1]
    return prints


def _whole_numbers(digits: Array, is_digit: Array) -> Array:
    """From left to right, each digit makes the number so far ten times as large, and adds to it."""
    wholes = np.zeros(len(digits), np.uint64)
    tens = is_digit.T.astype(np.uint8, order="C") * np.uint8(9) + np.uint8(1)
    for digit, ten in zip(np.ascontiguousarray(digits.T), tens):
        wholes *= ten
        wholes += digit
    return wholes


def _codes_of(prints: Array) -> tuple[Array, Array]:
    """Each row's place among the distinct fingerprints, and a row that has each of those."""
    found = distinct(prints)
    codes = np.searchsorted(found, prints)
    examples = np.empty(len(found), np.intp)
    examples[codes] = np.arange(len(codes))
    return codes, examples


def find_stems(data: bytes, stems: Sequence[bytes]) -> Array:
    """Where in a buffer any of these runs of three letters starts, in either case."""
    found = [np.empty(0, np.intp)]
    everything = np.frombuffer(data, np.uint8)
    step = 16 * _BLOCK
    for first in range(0, len(data) - 2, step):
        part = everything[first : first + step + 2]
        if part.max() < ord("A"):
            continue
        lower = part | np.uint8(ord("a") - ord("A"))
        is_start = np.zeros(len(part) - 2, dtype=bool)
        for one, two, three in stems:
            is_start |= (lower[:-2] == one) & (lower[1:-1] == two) & (lower[2:] == three)
        found.append(np.flatnonzero(is_start) + first)
    return np.concatenate(found)
