"""What the XML of one OpenDocument cell or row states."""

import re
from collections.abc import Callable
from datetime import datetime, timedelta
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from ratexl.intake.books.markup import attributes, is_true, local
from ratexl.intake.books.serials import iso_moment
from ratexl.intake.books.stated import is_error, number_or_text
from ratexl.intake.books.worksheet import ERROR, UNCALCULATED

CELL_TAGS = ("table-cell", "covered-table-cell")

_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:(\d+\.?\d*)S)?")
_SPACES = {"s": " ", "tab": "\t", "line-break": " "}
_MOST_SPACES = 100
_NUMBERS = ("float", "percentage", "currency", None)


class Content(NamedTuple):
    """A cell's value is `read(text)`."""

    read: Callable[[str], Any]
    text: str


def count_of(stated: dict[str, str], what: str) -> int:
    """Such as of `rows-repeated` or `columns-spanned`."""
    count = stated.get(f"number-{what}")
    return max(int(count), 1) if count else 1


def content_of(cell: Element) -> Content:
    """What it stores, or else what it shows."""
    stated = attributes(cell)
    kind = stated.get("value-type")
    # LibreOffice marks an error with a second value-type, in a namespace of its own.
    if any(value == "error" and local(name) == "value-type" for name, value in cell.items()):
        return Content(str, ERROR)
    if kind in _NUMBERS and "value" in stated:
        return Content(number_or_text, stated["value"])
    if kind in ("date", None) and "date-value" in stated:
        return Content(iso_moment, stated["date-value"])
    if kind == "time" and "time-value" in stated:
        return Content(_time, stated["time-value"])
    if kind == "boolean":
        return Content(_truth, stated.get("boolean-value", ""))
    return _shown_text(cell, stated)


def _shown_text(cell: Element, stated: dict[str, str]) -> Content:
    text = stated.get("string-value") or "\n".join(_paragraphs(cell))
    if "formula" not in stated:
        return Content(str, text)
    if not (text or _paragraphs(cell) or stated.get("value-type") == "string"):
        return Content(str, UNCALCULATED)
    return Content(_result, text)


def _paragraphs(parent: Element) -> list[str]:
    """Headings and lists too, but not notes or drawings."""
    paragraphs = []
    for child in parent:
        if local(child.tag) in ("p", "h"):
            paragraphs.append(text_of(child))
        elif local(child.tag) in ("list", "list-item"):
            paragraphs += _paragraphs(child)
    return paragraphs


def text_of(element: Element) -> str:
    """Of a paragraph, or of a part of one."""
    text = element.text or ""
    for child in element:
        name = local(child.tag)
        if name in _SPACES:
            text += _SPACES[name] * min(int(attributes(child).get("c", 1)), _MOST_SPACES)
        elif name != "annotation":
            text += text_of(child)
        text += child.tail or ""
    return text


def _result(text: str) -> str:
    return ERROR if is_error(text) else text


def _truth(text: str) -> bool:
    return is_true(text.lower())


def _time(text: str) -> Any:
    """A time of day, or else a length of time; what is neither stays."""
    duration = _DURATION.fullmatch(text)
    if not duration:
        return text
    days, hours, minutes, seconds = map(float, duration.groups("0")[1:])
    length = timedelta(days=days, hours=hours, minutes=minutes, seconds=seconds)
    if duration[1]:
        return -length
    return length if length.days else (datetime.min + length).time()
