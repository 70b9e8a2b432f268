"""Tell a workbook from a text file, and open it with the reader for its kind.

Every CSV file passes through here, so each reader is imported only when it is needed.
"""

import re
from collections.abc import Callable
from functools import cached_property
from typing import Protocol, TypeVar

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


_Result = TypeVar("_Result")


def _either(file: str, *attempts: Callable[[], _Result]) -> _Result:
    """The first that succeeds. If none does, the first one's reason is given."""
    reasons = []
    for attempt in attempts:
        try:
            return attempt()
        except (CaseError, MemoryError, ImportError, KeyboardInterrupt, SystemExit):
            raise
        # A damaged file can make a parser raise anything; calamine's panic is not an Exception.
        except BaseException as error:
            reasons.append(str(error)[:_LONGEST_REASON] or "it is damaged")
    raise refusal(
        file,
        f"the workbook cannot be opened ({reasons[0]}).",
        "Remove any password and save it again as .xlsx.",
    )


class Book:
    """An open workbook, whose sheets are read on demand and within the limits."""

    def __init__(self, file: str, data: bytes, encoding: str | None) -> None:
        self.file = file
        self._data = data
        self._reader = _either(
            file,
            lambda: _with_sheets(_own_reader(file, data, encoding)),
            lambda: _with_sheets(self._fallback),
        )
        self.titles = self._reader.titles
        self.hidden = self._reader.hidden

    @cached_property
    def _fallback(self) -> Reader:
        if not self._data.startswith((*_ZIP, _OLE)):
            raise ValueError("calamine reads no text")
        from ratexl.intake.books.fallback import FallbackReader

        return FallbackReader(self.file, self._data)

    def sheet(self, title: str) -> Worksheet:
        """The worksheet with one of the `titles`."""
        return _either(
            self.file, lambda: self._reader.sheet(title), lambda: self._fallback.sheet(title)
        )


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
    return Book(file, data, encoding)


def _with_sheets(reader: Reader) -> Reader:
    if not reader.titles:
        raise ValueError("it has no worksheet")
    return reader


def _own_reader(file: str, data: bytes, encoding: str | None) -> Reader:
    if data.startswith(_ZIP):
        return _zip_reader(file, data)
    if data.startswith(_OLE):
        from ratexl.intake.books.xls import XlsReader

        return XlsReader(file, data)
    return _text_reader(file, data, encoding)


def _zip_reader(file: str, data: bytes) -> Reader:
    from ratexl.intake.books.package import Package

    package = Package(file, data)
    if "content.xml" in package:
        from ratexl.intake.books.ods import OdsReader

        return OdsReader(file, package)
    main = package.main_part()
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
