"""Years, and dates as the treaty year that they fall in."""

import datetime
import re
from collections.abc import Sequence

from ratexl.intake import words
from ratexl.intake.headers import plain, year_in
from ratexl.intake.sheet import Cell, text_of

ORDERS = ("dmy", "mdy", "ymd")
_TIME = re.compile(r"[ t]\d\d?:\d\d.*")
_EXCEL_EPOCH = datetime.date(1899, 12, 30)


class AmbiguousDateError(ValueError):
    def __init__(self, row: int) -> None:
        self.row = row


def read_year(cell: Cell) -> int | None:
    """2021, "2021/22", "UY 2021" or "Year 5". A full date is not a year."""
    text = text_of(cell)
    match = re.fullmatch(r"([0-9]{1,4})(?:[.,]0{1,2})?|([12])[., ']([09][0-9]{2})(?:[.,]00)?", text)
    if match:
        return int(match[1] or match[2] + match[3])
    return (
        None
        if len(text) > 30 or readings(cell)
        else year_in(re.sub(r"(?<=[A-Z])(?=\d)", " ", text))
    )


def _date(year: str, month: str, day: str) -> datetime.date | None:
    if len(year) not in (2, 4) or len(day) > 2 or len(month) > 2:
        return None
    full = int(year) + (0 if len(year) == 4 else 2000 if int(year) < 70 else 1900)
    try:
        return datetime.date(full, int(month), int(day))
    except ValueError:
        return None


def readings(cell: Cell) -> dict[str, datetime.date]:
    """The date that a cell is under each order that can read it."""
    if isinstance(cell, datetime.date):
        return dict.fromkeys(ORDERS, cell)
    text = _TIME.sub("", plain(text_of(cell)[:60]))
    if re.fullmatch(r"[2-6][0-9]{4}(?:[.,][0-9]+)?", text):
        return dict.fromkeys(ORDERS, _EXCEL_EPOCH + datetime.timedelta(int(text[:5])))
    if re.fullmatch(r"[0-9]{8}", text):
        text = f"{text[:4]}-{text[4:6]}-{text[6:]}"
    parts = re.findall(r"[0-9]+", text)
    months = [
        n for n, spelt in enumerate(words.MONTHS, 1) if re.search(rf"(?<![a-z])(?:{spelt})", text)
    ]
    if months and len(parts) in (1, 2):
        day, year = ["1", *parts][-2:]
        date = (
            _date(year, str(months[-1]), day) if len(day) < 4 else _date(day, str(months[-1]), year)
        )
        return dict.fromkeys(ORDERS, date) if date else {}
    if len(parts) != 3 or re.search(r"[^0-9./\- ]", text):
        return {}
    a, b, c = parts
    dates = {"dmy": _date(c, b, a), "mdy": _date(c, a, b), "ymd": _date(a, b, c)}
    if len(a) == 4:
        dates = dict.fromkeys(ORDERS, dates["ymd"])
    elif "." in text and dates["dmy"]:
        del dates["mdy"]  # Nobody writes the month first with points.
    return {order: date for order, date in dates.items() if date}


def treaty_years(cells: Sequence[Cell], order: str | None, start_month: int) -> list[int | None]:
    """The year in which each date's treaty year began; None where a cell is no date.

    Raises AmbiguousDateError if the order matters and the column does not settle it.
    """
    each = [readings(cell) for cell in cells]
    misses = {o: sum(bool(r) and o not in r for r in each) for o in ([order] if order else ORDERS)}
    orders = [o for o in misses if misses[o] == min(misses.values())]
    if len(orders) > 1 and not any(
        "-" in text_of(c) and r.get("ymd") != r.get("dmy") for c, r in zip(cells, each)
    ):
        orders = [o for o in orders if o != "ymd"]  # 06/02/21 ends in its year; 21-02-06 may not.
    years: list[int | None] = []
    for row, dates in enumerate(each):
        found = {dates[o].year - (dates[o].month < start_month) for o in orders if o in dates}
        if len(found) > 1:
            raise AmbiguousDateError(row)
        years.append(found.pop() if found else None)
    return years
