"""Tell a workbook from a text file, and open it with the reader for its kind.

Every CSV file passes through here, so each reader is imported only when it is needed.
"""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

from ratexl.errors import CaseError, refusal
from ratexl.intake.books.decoding import decoded, head_of
from ratexl.intake.books.worksheet import Worksheet

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_OLE = b"\xd0\xcf\x11\xe0"
_LONGEST_REASON = 200

_STARTS_WITH_TAG = re.compile(r"<[a-z!?]|[^\r\n]*<(?:table|html|br|meta)\b", re.I)
_EXCEL_2003 = re.compile(r"<(?:\w+:)?Workbook\s[^<>]*office:spreadsheet")
_WEB_PAGE = re.compile(r"<(?:table|html|!doctype html)[\s>]", re.I)
_WEB_ARCHIVE = re.compile(r"(?:(?:[\w-]+:|[ \t]).*\n){0,20}MIME-Version:", re.I)


class Reader(Protocol):
    """What is known of one kind of file."""

    titles: list[str]
    """Of the worksheets, in order, hidden ones too."""
    hidden: set[str]

    def sheet(self, title: str) -> Worksheet:
        """One of the `titles`."""


@contextmanager
def _refusing(file: str) -> Iterator[None]:
    """A damaged file can make a parser raise anything."""
    try:
        yield
    except (CaseError, MemoryError, ImportError):
        raise
    except Exception as error:
        reason = str(error)[:_LONGEST_REASON] or "it is damaged"
        raise refusal(
            file,
            f"the workbook cannot be opened ({reason}).",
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
    if data.startswith((*_ZIP, _OLE)):
        return True
    head = head_of(data)
    if _STARTS_WITH_TAG.match(head):
        return bool(_EXCEL_2003.search(head) or _WEB_PAGE.search(head))
    return bool(_WEB_ARCHIVE.match(head))


def open_book(file: str, data: bytes, encoding: str | None = None) -> Book:
    """`file` is its name in errors; `encoding` overrides what HTML or XML says of its own."""
    with _refusing(file):
        if data.startswith(_ZIP):
            reader = _zip_reader(file, data)
        elif data.startswith(_OLE):
            from ratexl.intake.books.xls import XlsReader

            reader = XlsReader(file, data)
        else:
            reader = _text_reader(file, data, encoding)
        if not reader.titles:
            raise ValueError("it has no worksheet")
        return Book(file, reader)


def _zip_reader(file: str, data: bytes) -> Reader:
    from ratexl.intake.books.package import Package

    package = Package(file, data)
    if "content.xml" in package:
        from ratexl.intake.books.ods import OdsReader

        return OdsReader(file, package)
    main = package.linked("", "officeDocument", "xl/workbook.xml")
    if main is None:
        raise ValueError("it is a zip archive of other files")
    if main.endswith(".bin"):
        from ratexl.intake.books.xlsb import XlsbReader

        return XlsbReader(file, package, main)
    from ratexl.intake.books.xlsx import XlsxReader

    return XlsxReader(file, package, main)


def _text_reader(file: str, data: bytes, encoding: str | None) -> Reader:
    head = head_of(data)
    if _EXCEL_2003.search(head):
        from ratexl.intake.books.excel_2003 import Excel2003Reader

        return Excel2003Reader(file, decoded(file, data, encoding))
    from ratexl.intake.books.web_page import WebPageReader, unpacked

    if _WEB_ARCHIVE.match(head):
        return WebPageReader(file, unpacked(file, data, encoding))
    return WebPageReader(file, decoded(file, data, encoding))
