"""Equations 2 to 6: past amounts in the pricing year's money, and at its premium rates."""

from collections.abc import Iterable
from datetime import date

import numpy as np

from ratexl.arrays import Array, floats

DAYS_IN_A_YEAR = 365.25


def index_factor(past: float, today: float) -> float:
    """Equation 2: the factor I_T / I_t from a past year's level of an index to today's."""
    return today / past


def known_above(reporting_thresholds: Iterable[float]) -> float:
    """Equation 3: the highest indexed reporting threshold, in today's money.

    Below it, some year's claims are missing from the list.
    """
    return max(reporting_thresholds)


def tariff(premium: float, sum_insured: float) -> float:
    """Equation 4: the premium for each unit of sum insured, P_t / TSI_t."""
    return premium / sum_insured


def premium_index(claims_index: float, tariff_index: float) -> float:
    """Equation 5: the claims index times the tariff index, with the latter on a base of 100."""
    return claims_index * tariff_index / 100


def indexed_premium(premium: float, inflation: float, rate_change: float) -> float:
    """Equation 6: a past premium in today's money and at today's rates, P_t x PI_T / PI_t.

    `inflation` and `rate_change` are the factors of the claims index and of the tariff index.
    """
    return premium * inflation * rate_change


def years_to_the_middle(days: Array, year: int, start_month: int) -> Array:
    """From each day to the middle of a treaty year, in years of 365.25 days (Clark, 2014).

    Days are counted from 1 January of the year 1.
    """
    return floats((first_day(year, start_month + 6) - days) / DAYS_IN_A_YEAR)


def first_day(year: int, month: int) -> int:
    """The count of days of a month's first; month 13 is the next year's January."""
    months_since_1970 = 12 * (year - 1970) + month - 1
    days_since_1970 = np.datetime64(months_since_1970, "M").astype("datetime64[D]").astype(int)
    return int(days_since_1970) + date(1970, 1, 1).toordinal()
