"""The text of an HTML or XML file."""

import codecs
import re

from ratexl.errors import refusal

_HEAD_BYTES = 2**16
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(r"""<(?:meta|\?xml)\s[^<>]*?(?:charset|encoding) *=[ "']*([\w-]+)""", re.I)
_NOT_AS_DECLARED = ("iso-8859-1", "latin1", "unicode", "utf-16")
"""Browsers take Latin-1 for cp1252, and a declaration that reads as ASCII is not in UTF-16."""


def _evident_encoding(data: bytes) -> str | None:
    """From a byte-order mark, or from the zero that is every other byte of Latin text in UTF-16."""
    for mark, codec in _MARKS:
        if data.startswith(mark):
            return codec
    if data[1:2] == b"\0":
        return "utf-16-le"
    return "utf-16-be" if data[:1] == b"\0" else None


def _trimmed(text: str) -> str:
    return text.lstrip("\ufeff \t\r\n")


def head_of(data: bytes) -> str:
    """Enough of the start to tell the kind of file. Only its ASCII is sure to be right."""
    return _trimmed(data[:_HEAD_BYTES].decode(_evident_encoding(data) or "utf-8", "replace"))


def decoded(file: str, data: bytes, encoding: str | None) -> str:
    """In the given encoding, or the evident one, or the declared one, else UTF-8 or cp1252."""
    tries = ["utf-8", "cp1252"]
    declared = _DECLARED.search(head_of(data))
    if certain := encoding or _evident_encoding(data):
        tries = [certain]
    elif declared and declared[1].lower() not in (*_NOT_AS_DECLARED, *tries):
        tries.insert(0, declared[1])
    for codec in tries:
        try:
            return _trimmed(data.decode(codec))
        except (ValueError, LookupError):
            continue
    raise refusal(
        file,
        f"this is not text in {' or '.join(tries)}.",
        "Save it again as .xlsx, or name its encoding: `encoding: cp1250` or the like.",
    )
