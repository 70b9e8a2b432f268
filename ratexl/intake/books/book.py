"""Tell a workbook from a text file, and open it with the reader for its kind."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from ratexl.errors import CaseError, refusal
from ratexl.intake.books.worksheet import Worksheet

_ZIP = b"PK\x03\x04"
_OLE = b"\xd0\xcf\x11\xe0"


class Reader(Protocol):
    """What is known of one kind of file."""

    titles: list[str]
    """Of the worksheets, in order, hidden ones too."""
    hidden: set[str]

    def sheet(self, title: str) -> Worksheet:
        """One of the `titles`."""


@contextmanager
def _refusing(file: str) -> Iterator[None]:
    """A damaged file can raise anything; a panic in calamine is not even an Exception."""
    try:
        yield
    except (CaseError, KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:
        raise refusal(
            file,
            f"the workbook cannot be opened ({error}).",
            "Remove any password and save it again as .xlsx.",
        ) from None


class Book:
    """An open workbook, whose sheets are read on demand and within the limits."""

    def __init__(self, file: str, reader: Reader) -> None:
        self.file = file
        self._reader = reader
        self.titles = reader.titles
        self.hidden = reader.hidden

    def sheet(self, title: str) -> Worksheet:
        """The worksheet with one of the `titles`."""
        with _refusing(self.file):
            return self._reader.sheet(title)


def is_book(data: bytes) -> bool:
    """Whether a file is some kind of workbook, whatever its name says."""
    return data.startswith((_ZIP, _OLE))


def open_book(file: str, data: bytes, encoding: str | None = None) -> Book:
    """`file` is its name in errors; `encoding` overrides what a web page says of its own."""
    with _refusing(file):
        return Book(file, _reader(file, data))


def _reader(file: str, data: bytes) -> Reader:
    from ratexl.intake.books.package import Package
    from ratexl.intake.books.rectangle import RectangleReader
    from ratexl.intake.books.xlsx import XlsxReader

    if data.startswith(_ZIP):
        package = Package(file, data)
        main = package.linked("", "officeDocument", "xl/workbook.xml")
        if main and main.endswith(".xml"):
            return XlsxReader(file, package, main)
    return RectangleReader(data)
