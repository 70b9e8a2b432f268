"""When a claim was valued: in a cell, in a header, or in the name of a file."""

import re
from collections.abc import Sequence

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.intake import words
from ratexl.intake.dates import dates_by_order, end_of_day, read_year

CURRENT = "current"
"""Stands for the valuation of a column that has no date, beside others that have."""
UNDATED = 0.001
"""It counts as so much later than the last that has one."""
_MONTH = rf"(?:{'|'.join(words.MONTHS)})(?:[bru]*ary?|ch|il|e|y|ust|t|[eot]+m?ber)?"
_YEAR = r"(?:19|20)\d\d"
_WHEN = re.compile(
    r"(?<![\d.,])(?:"
    rf"{_YEAR}[-./]\d\d?[-./]\d\d?(?:[ t]\d\d:\d\d\S*)?|\d\d?[-./]\d\d?[-./](?:\d\d){{1,2}}"
    rf"|(?:\d\d?[ -]?)?(?<![a-z]){_MONTH}\.?[ -]?(?:\d\d?,? )?(?:\d\d){{1,2}}"
    rf"|(?<![a-z])(?:q[1-4]|h[12])[ /-]?{_YEAR}|{_YEAR}[ /-]?(?:q[1-4]|h[12])"
    rf"|{_YEAR}[01]\d[0-3]\d|{_YEAR}-?(?:0\d|1[012])|\d\d?[./]{_YEAR}|{_YEAR}"
    r")(?![\d])",
    re.IGNORECASE,
)
_AGE = re.compile(r"(?<![\d.,'’])(0|[1-9]\d{0,2}) ?(?:m|mo|mths?|months?|(y|yrs?|years?))?$", re.I)
_LINKS = re.compile(
    r"\b(?:as at|as of|at|per|stand|au|al|ye|year end|end|dev|development|age|lag)\b|@", re.I
)


def split_valuation(header: str) -> tuple[str, str] | None:
    """A header such as "Paid at 31/12/2024" or "Paid 24m" as its other words, and its time."""
    text = header[:200].replace("_", " ")
    found = _WHEN.search(text) or _AGE.search(text)
    if not found:
        return None
    rest = _LINKS.sub(" ", f"{text[: found.start()]} {text[found.end() :]}")
    return " ".join(re.sub(r"\(\s*\)", "", rest).split()).strip(" -:,"), found[0]


def valuation_in(name: str) -> str | None:
    """The last date or year in a title, or in the name of a file or a sheet."""
    dashed = re.sub(r"(?<=\d)_(?=\d)", "-", name)
    found = _WHEN.findall(dashed.replace("_", " "))
    return found[-1] if found else None


def _without_a_day(text: str) -> float | None:
    """The end of a year, a quarter or a month; or an age: its number, with 3y as 36."""
    if age := _AGE.fullmatch(text):
        return float(age[1]) * (12 if age[2] else 1)
    year = re.search(_YEAR, text)
    if not year:
        return None
    rest = (text[: year.start()] + text[year.end() :]).strip(" ./-").lower()
    if re.fullmatch("q[1-4]|h[12]", rest):
        return int(year[0]) + int(rest[1]) / (4 if rest[0] == "q" else 2)
    if re.fullmatch("0?[1-9]|1[012]", rest) and not re.fullmatch(r"\d{5}", text):
        return int(year[0]) + int(rest) / 12
    whole = read_year(text)
    return None if whole is None else whole + 1.0


def times_by_order(texts: Sequence[str], order: str | None) -> list[Array]:
    """Each text as a time in years, or NaN, under each order of dates that they leave open.

    2024 and 31 December 2024 are both 2025.0.
    """
    others = floats([_without_a_day(text) for text in texts])
    times = []
    for dates in dates_by_order(texts, order):
        days = floats([end_of_day(date) if date else None for date in dates])
        times.append(np.where(np.isnan(days), others, days))
    return times or [others]


def sequence_is_clear(times: list[Array]) -> bool:
    """Whether every order of day, month and year puts the times in the same sequence."""
    first, *others = (np.argsort(each, kind="stable") for each in times)
    return all(np.array_equal(first, other) for other in others)
