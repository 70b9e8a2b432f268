"""Dates and times from the counts of days that a workbook stores."""

from datetime import date, datetime, time

import numpy as np

from ratexl.arrays import Array

_MILLISECONDS_A_DAY = 86_400_000
_START_OF_1904 = np.datetime64("1904-01-01", "ms")
_START_OF_1900 = np.datetime64("1899-12-30", "ms")
_MADE_UP_LEAP_DAY = 60
"""Excel counts a 29 February 1900."""
_END_OF_9999 = np.datetime64("9999-12-31T23:59:59.999")
_MOST_DAYS = 10**9 - 1
"""Of any length of time that Python can hold."""


def _spans(days: Array) -> Array:
    return np.asarray(np.rint(days * _MILLISECONDS_A_DAY).astype(np.int64).astype("m8[ms]"))


def dates_of(serials: Array, from_1904: bool) -> Array:
    """A date, a date with a time, or a time for each; a number that is none of them stays."""
    start = _START_OF_1904 if from_1904 else _START_OF_1900
    last_day = (_END_OF_9999 - start) / np.timedelta64(1, "D")
    is_day = (serials >= 1) & (serials <= last_day)
    is_time = (serials >= 0) & (serials < 1)
    days = np.where(is_day | is_time, serials, 0)
    if not from_1904:
        days = days + (days < _MADE_UP_LEAP_DAY)
    moments = start + _spans(days)
    midnights = moments.astype("M8[D]")
    values = midnights.astype(object)
    has_time = (moments != midnights) | is_time
    values[has_time] = moments[has_time].astype(object)
    values[is_time] = [moment.time() for moment in values[is_time]]
    return np.where(is_day | is_time, values, serials)


def durations_of(serials: Array) -> Array:
    """A length of time for each; a number that is too large for one stays."""
    fits = np.abs(serials) < _MOST_DAYS
    return np.where(fits, _spans(np.where(fits, serials, 0)).astype(object), serials)


def iso_moment(text: str) -> date | time | str:
    """From ISO 8601: midnight is a date alone, and what is neither a date nor a time stays."""
    try:
        if text[2:3] == ":":
            return time.fromisoformat(text)
        if len(text) == len("2024-03-01"):
            return date.fromisoformat(text)
        moment = datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError:
        return text
    return moment.date() if moment.time() == time() else moment
