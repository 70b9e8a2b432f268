"""Years, and dates as the treaty year that they fall in."""

import datetime
import re
from collections.abc import Sequence

from ratexl.arrays import Array, floats
from ratexl.intake import words
from ratexl.intake.cells import Cell, text_of
from ratexl.intake.headers import plain, year_in

ORDERS = ("dmy", "mdy", "ymd")
_TIME = re.compile(r"[ tT]\d\d?:\d\d.*")
_SERIAL = re.compile(r"[2-6][0-9]{4}(?:[.,][0-9]+)?")  # Excel's count of days.
_EXCEL_EPOCH = datetime.date(1899, 12, 30)
_DAYS_TO_1904 = 1462


def read_year(cell: Cell) -> int | None:
    """2021, "2021/22", "UY 2021" or "Year 5". A full date is not a year."""
    text = text_of(cell)
    match = re.fullmatch(r"([0-9]{1,4})(?:[.,]0{1,2})?|([12])[., ']([09][0-9]{2})(?:[.,]00)?", text)
    if match:
        return int(match[1] or match[2] + match[3])
    if len(text) > 30 or readings(cell):
        return None
    spaced = re.sub(r"(?<=[A-Z])(?=\d)", " ", text)  # UY2021
    return year_in(spaced)


def without_time(text: str) -> str:
    """A million timestamps are only a few thousand days."""
    return _TIME.sub("", text)


def counted_from_1900(text: str) -> str:
    """A count of days in a workbook with the 1904 system, as other workbooks would have it."""
    return str(int(text[:5]) + _DAYS_TO_1904) if _SERIAL.fullmatch(text) else text


def _date(year: str, month: str, day: str) -> datetime.date | None:
    if len(year) not in (2, 4) or len(day) > 2 or len(month) > 2:
        return None
    full = int(year)
    if len(year) == 2:
        full += 2000 if full < 70 else 1900
    try:
        return datetime.date(full, int(month), int(day))
    except ValueError:
        return None


def readings(cell: Cell) -> dict[str, datetime.date]:
    """The date that a cell is under each order that can read it."""
    if isinstance(cell, datetime.date):
        return dict.fromkeys(ORDERS, cell)
    text = _TIME.sub("", plain(text_of(cell)[:60]))
    if _SERIAL.fullmatch(text):
        return _in_every_order(_EXCEL_EPOCH + datetime.timedelta(int(text[:5])))
    if re.fullmatch(r"[0-9]{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    numbers = re.findall(r"[0-9]+", text)
    month = _named_month(text)
    if month and len(numbers) in (1, 2):
        return _in_every_order(_date_in_month(month, numbers))
    if len(numbers) != 3 or re.search(r"[^0-9./\- ]", text):
        return {}
    return _numeric_readings(numbers, with_points="." in text)


def _in_every_order(date: datetime.date | None) -> dict[str, datetime.date]:
    return dict.fromkeys(ORDERS, date) if date else {}


def _named_month(text: str) -> int | None:
    named = None
    for month, spelt in enumerate(words.MONTHS, 1):
        if re.search(rf"(?<![a-z])(?:{spelt})", text):
            named = month
    return named


def _date_in_month(month: int, numbers: list[str]) -> datetime.date | None:
    """From the numbers of "Mar 2024", "25 Mar 24" or "2024 Mar 25"."""
    if len(numbers) == 1:
        return _date(numbers[0], str(month), day="1")
    day, year = numbers
    if len(day) >= 4:
        year, day = numbers
    return _date(year, str(month), day)


def _numeric_readings(numbers: list[str], with_points: bool) -> dict[str, datetime.date]:
    first, second, third = numbers
    year_first = _date(year=first, month=second, day=third)
    if len(first) == 4:
        return _in_every_order(year_first)
    dates = {
        "dmy": _date(year=third, month=second, day=first),
        "mdy": _date(year=third, month=first, day=second),
        "ymd": year_first,
    }
    if with_points and dates["dmy"]:
        del dates["mdy"]  # Nobody writes the month first with points.
    return {order: date for order, date in dates.items() if date}


def possible_treaty_years(
    cells: Sequence[Cell], order: str | None, start_month: int
) -> list[set[int]]:
    """The year in which each date's treaty year began.

    None where a cell is no date; several if the order matters and the column does not settle it.
    """
    return [
        {_treaty_year(date, start_month) for date in dates if date}
        for dates in zip(*dates_by_order(cells, order))
    ]


def dates_by_order(cells: Sequence[Cell], order: str | None) -> list[list[datetime.date | None]]:
    """The column's dates under each order that it leaves open."""
    each = [readings(cell) for cell in cells]
    orders = [order] if order else _likeliest_orders(cells, each)
    return [[dates.get(order) for dates in each] for order in orders]


def days_by_order(cells: Sequence[Cell], order: str | None) -> list[Array]:
    """The same as counts of days, in which 1 January of the year 1 is 1; NaN for no date."""
    by_order = dates_by_order(cells, order)
    return [floats([date and date.toordinal() for date in dates]) for dates in by_order]


def end_of_day(date: datetime.date) -> float:
    """As a time in years: 31 December 2024 ends at 2025.0."""
    days_in_year = datetime.date(date.year, 12, 31).timetuple().tm_yday
    return date.year + date.timetuple().tm_yday / days_in_year


def _treaty_year(date: datetime.date, start_month: int) -> int:
    return date.year if date.month >= start_month else date.year - 1


def _likeliest_orders(cells: Sequence[Cell], each: list[dict[str, datetime.date]]) -> list[str]:
    """The orders that read the most of a column's dates."""
    read = {order: sum(order in dates for dates in each) for order in ORDERS}
    orders = [order for order in ORDERS if read[order] == max(read.values())]
    if len(orders) == 1:
        return orders
    # 06/02/21 ends in its year; 21-02-06 may not.
    may_start_with_year = any(
        "-" in text_of(cell) and dates.get("ymd") != dates.get("dmy")
        for cell, dates in zip(cells, each)
    )
    if may_start_with_year:
        return orders
    return [order for order in orders if order != "ymd"]
