"""The records of a part of an .xlsb file ([MS-XLSB], 2.1.4), with their fields as arrays."""

from array import array
from codecs import utf_16_le_decode
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ratexl.arrays import Array
from ratexl.intake.sheet import MOST_CELLS

_MORE = 0x80
"""Set in each byte of a kind or a size that another follows."""


class Records(NamedTuple):
    """Each has its content in `data[start:stop]`."""

    data: bytes
    kinds: Array
    starts: Array
    stops: Array

    @classmethod
    def of(cls, data: bytes) -> "Records":
        """All those of a part."""
        edges = _edges(data)
        codes = np.frombuffer(data, np.uint8)
        kinds, sizes_start = _short_numbers(codes, edges[:-1])
        _, starts = _short_numbers(codes, sizes_start)
        return cls(data, kinds, starts, np.minimum(edges[1:], len(data)))

    def take(self, which: Array) -> "Records":
        """Those records."""
        return Records(self.data, self.kinds[which], self.starts[which], self.stops[which])

    def contents(self) -> Iterator[tuple[int, bytes]]:
        """The kind and the content of each."""
        for kind, start, stop in zip(*(each.tolist() for each in self[1:])):
            yield kind, self.data[start:stop]

    def field(self, offset: int, layout: str) -> Array:
        """From each record, a number of a type such as `<u4`."""
        size = np.dtype(layout).itemsize
        places: Array = self.starts + offset
        if (places + size > self.stops).any():
            raise ValueError("a record is cut short")
        windows = sliding_window_view(np.frombuffer(self.data.ljust(size), np.uint8), size)
        return np.asarray(windows[places].view(layout).ravel())

    def texts(self, offset: int) -> list[str]:
        """From each record, a text that follows its length."""
        lengths = self.field(offset, "<i4").astype(np.intp).clip(0)
        starts = self.starts + offset + 4
        stops = np.minimum(starts + 2 * lengths, self.stops)
        bounds = zip(starts.tolist(), stops.tolist())
        return [utf_16_le_decode(self.data[at:stop], "replace", True)[0] for at, stop in bounds]


def _edges(data: bytes) -> Array:
    """Where each record starts, and where the last ends. Its kind and its size come first."""
    edges = array("q")
    end = len(data)
    at = 0
    for _ in range(MOST_CELLS):
        edges.append(at)
        if at >= end:
            return np.frombuffer(edges, np.int64)
        if data[at] >= _MORE:
            at += 1
        size = data[at + 1]
        at += 2
        if size >= _MORE:
            size, at = _long_size(data, at - 1)
        at += size
    raise ValueError(f"a part has over {MOST_CELLS:,} records")


def _long_size(data: bytes, at: int) -> tuple[int, int]:
    """A number in seven bits a byte, and where it ends."""
    size = 0
    for shift in (0, 7, 14, 21):
        byte = data[at]
        at += 1
        size |= (byte & ~_MORE) << shift
        if byte < _MORE:
            break
    return size, at


def _short_numbers(codes: Array, starts: Array) -> tuple[Array, Array]:
    """Numbers in seven bits a byte, and where they end."""
    numbers = np.zeros(len(starts), np.int32)
    ends = starts.copy()
    going = np.arange(len(starts))
    for shift in (0, 7, 14, 21):
        byte = codes[ends[going]].astype(np.int32)
        numbers[going] |= (byte & ~_MORE) << shift
        ends[going] += 1
        going = going[byte >= _MORE]
    return numbers, ends
