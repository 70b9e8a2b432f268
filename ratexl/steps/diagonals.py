"""When a list as a whole was valued, from the dates of its rows. Times are in whole months."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, distinct

MOST_DIAGONALS = 60
QUARTERS = 4
MOST_DRIFT = 3
"""A valuation within so many months of the usual one stands for that year's."""
MOST_DRIFT_AT_AN_END = 1
"""Further off, the first or the last valuation is a part of a year from its neighbour."""
FEW = 0.1
"""A date with less than this share of the rows to be expected is no valuation of the list."""
FEW_WITHIN_A_YEAR = 0.25


class Dates(NamedTuple):
    """Those of a list's valuations that make its triangle."""

    diagonals: Array
    """Rising, and a multiple of 12 apart."""
    valued: Array
    """The valuation that stands for each diagonal."""
    latest: int
    """The list's last valuation, which may lie between two diagonals."""
    is_ledger: bool
    """Whether each change has a date of its own, so that the list is known at any time."""


class _Tally(NamedTuple):
    """For each month that has a row, numbers of claims."""

    month: Array
    listed: Array
    known: Array
    """With a row then or earlier."""
    running: Array
    """Of those, with a row then or later."""


def _tally(claims: Array, months: Array) -> _Tally:
    dates = distinct(months)
    claim, place = np.divmod(distinct(claims * len(dates) + dates.searchsorted(months)), len(dates))
    is_first = np.diff(claim, prepend=-1) > 0
    is_last = np.roll(is_first, -1)
    known = np.cumsum(np.bincount(place[is_first], minlength=len(dates)))
    ending = np.bincount(place[is_last], minlength=len(dates))
    ended_before = np.cumsum(ending) - ending
    return _Tally(dates, np.bincount(place), known, known - ended_before)


def _is_ledger(tally: _Tally) -> bool:
    """Whether most rows have a date that few other claims share."""
    if len(distinct(tally.month % 12)) <= QUARTERS:
        return False
    is_shared = (tally.listed >= tally.running / 2) & (tally.listed >= tally.known / 5)
    return bool(tally.listed[is_shared].sum() < tally.listed.sum() / 2)


def _latest(tally: _Tally, *, is_ledger: bool) -> int:
    """The first month after which there are only stray rows, or none."""
    so_far = np.cumsum(tally.listed)
    rows_after = so_far[-1] - so_far
    months_after = tally.month[-1] - tally.month
    if is_ledger:
        a_year_before = np.append(0, so_far)[tally.month.searchsorted(tally.month - 12, "right")]
        yearly_rows = so_far - a_year_before
        most_strays = FEW * yearly_rows * np.minimum(months_after / 12, 1)
    else:
        most_strays = tally.listed * np.where(months_after % 12, FEW_WITHIN_A_YEAR, FEW)
    return int(tally.month[np.argmax(rows_after <= most_strays)])


def _usual_month(valuations: Array) -> int:
    """The calendar month that has most of them, or the latest's if that has nearly as many."""
    years_by_month = np.bincount(valuations % 12, minlength=12)
    last = int(valuations[-1] % 12)
    if years_by_month[last] >= max(years_by_month.max() - 1, 2):
        return last
    commonest = np.flatnonzero(years_by_month == years_by_month.max())
    distances = np.abs((valuations - commonest[:, None] + 6) % 12 - 6)
    return int(commonest[np.argmin(distances.sum(axis=1))])


def _yearly(valuations: Array) -> tuple[Array, Array]:
    """The diagonals, and the valuation of each: in each year, the nearest to the usual month."""
    first, last = int(valuations[0]), int(valuations[-1])
    start = first - MOST_DRIFT + (_usual_month(valuations) - first + MOST_DRIFT) % 12
    usual = np.arange(start, last + MOST_DRIFT + 1, 12)[-MOST_DIAGONALS:]
    nearest = valuations[np.abs(valuations - usual[:, None]).argmin(axis=1)]
    drift = nearest - usual
    is_an_end = (nearest == first) | (nearest == last)
    is_near = np.abs(drift) <= np.where(is_an_end, MOST_DRIFT_AT_AN_END, MOST_DRIFT)
    mean_drift = round(drift[is_near].sum() / max(is_near.sum(), 1))
    return usual[is_near] + mean_drift, nearest[is_near]


def find_dates(claims: Array, months: Array) -> Dates:
    """From each row's claim and month."""
    tally = _tally(claims, months)
    is_ledger = _is_ledger(tally)
    latest = _latest(tally, is_ledger=is_ledger)
    if is_ledger:
        diagonals = np.arange(latest, tally.month[0] - 1, -12)[:MOST_DIAGONALS][::-1]
        return Dates(diagonals, diagonals, latest, is_ledger)
    is_valuation = (tally.listed >= FEW * tally.running) & (tally.month < latest)
    diagonals, valued = _yearly(np.append(tally.month[is_valuation], latest))
    return Dates(diagonals, valued, latest, is_ledger)


def month_name(month: int) -> str:
    """Of the month that ends at that time, like 2024-12."""
    year, earlier_months = divmod(month - 1, 12)
    return f"{year}-{earlier_months + 1:02}"
