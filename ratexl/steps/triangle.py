"""A list's valuations as yearly diagonals. Times are in whole months."""

from collections.abc import Container
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.boundary import reaches
from ratexl.case.case import Case
from ratexl.case.experience import History
from ratexl.errors import listed
from ratexl.rating.development import Pairs
from ratexl.steps.diagonals import Dates, find_dates

ENOUGH_CLAIMS = 300
"""Where no reporting threshold is stated, claims count from half the size of that many."""


class Triangle(NamedTuple):
    """Each claim's amount at each diagonal, and when the years began."""

    dates: Dates
    starts: dict[int, int]
    """By year of the experience."""
    year: Array
    amounts: Array
    """By claim and diagonal; 0 before a claim's first valuation."""
    latest_amounts: Array
    threshold: Array
    limit: Array
    id: Array
    last_listed: Array
    """The month of each claim's last row."""

    def age(self, year: int) -> float:
        """At the latest valuation, in years."""
        return (self.dates.latest - self.starts[year]) / 12

    def years_of_development(self, year: int) -> Array:
        """Of that year at each diagonal: 1 at the first after its start, and 0 or less before."""
        return np.asarray(-((self.starts[year] - self.dates.diagonals) // 12))

    @property
    def first_age(self) -> float:
        """Of any year at the first diagonal after its start, in years."""
        months = (int(self.dates.diagonals[-1]) - min(self.starts.values())) % 12
        return (months or 12) / 12

    def named(self, claims: Array) -> str:
        """The first few of the marked claims."""
        names = zip(self.id[claims].tolist(), self.year[claims].tolist())
        return listed((f"{name or 'a claim'} of {year}" for name, year in names), 3)

    def pairs(self, left_out: Container[tuple[int, int]] = ()) -> dict[int, Pairs]:
        """By the year of development that they start from.

        Each step that is `left_out` is a year, and the month of the later valuation.
        """
        parts: dict[int, list[Pairs]] = {}
        has_next = np.flatnonzero(np.diff(self.dates.diagonals) == 12).tolist()
        for year in self.starts:
            rows = np.flatnonzero(self.year == year)
            ages = self.years_of_development(year)
            for i in has_next:
                before, after = self.amounts[rows, i : i + 2].T
                if ages[i] > 0 and (year, int(self.dates.valued[i + 1])) not in left_out:
                    pairs = Pairs(before, after, self.threshold[rows], self.limit[rows])
                    parts.setdefault(int(ages[i]), []).append(pairs)
        return {age: Pairs(*np.concatenate(each, axis=1)) for age, each in parts.items()}

    def large(self, year: int) -> dict[int, tuple[int, float]]:
        """By year of development, the number and the sum of the claims that reach the threshold."""
        rows = self.year == year
        amounts = self.amounts[rows]
        is_large = reaches(amounts, self.threshold[rows, None])
        figures = zip(is_large.sum(axis=0).tolist(), (amounts * is_large).sum(axis=0).tolist())
        ages = self.years_of_development(year).tolist()
        return {age: each for age, each in zip(ages, figures) if age > 0}


def _amounts(history: History, months: Array, diagonals: Array) -> Array:
    """A claim keeps its amount until its next valuation."""
    order = np.argsort(history.time, kind="stable")
    first_shown = diagonals.searchsorted(months[order])
    is_shown = first_shown < len(diagonals)
    rows = np.full((len(history.year), len(diagonals)), -1)
    places = history.claim[order][is_shown], first_shown[is_shown]
    np.maximum.at(rows, places, np.flatnonzero(is_shown))
    rows = np.maximum.accumulate(rows, axis=1)
    return floats(np.where(rows < 0, 0.0, history.amount[order][rows]))


def _thresholds(case: Case, history: History) -> Array:
    """For each claim, that of its year; else the least that any claim needed to be listed."""
    years = list(case.experience.years)
    of_claim = np.searchsorted(years, history.year)
    stated = case.experience.reporting_thresholds(years)
    if stated.all():
        return floats(stated[of_claim])
    highest = np.zeros(len(history.year))
    np.maximum.at(highest, history.claim, history.amount)
    inflation = floats([case.inflation(year) for year in years])[of_claim]
    least = highest[highest > 0].min(initial=np.inf)
    largest = np.sort(highest * inflation)[::-1]
    enough = largest[ENOUGH_CLAIMS] / 2 if len(largest) > ENOUGH_CLAIMS else 0.0
    return floats(np.maximum(np.maximum(stated[of_claim], least), enough / inflation))


def build_triangle(case: Case, history: History) -> Triangle:
    """Of the years of the experience."""
    history = history.of_years(case.experience.years)
    months = np.round(12 * history.time).astype(int)
    dates = find_dates(history.claim, months)
    last_listed = np.zeros(len(history.year), int)
    np.maximum.at(last_listed, history.claim, months)
    month = case.experience.start_month
    return Triangle(
        dates=dates,
        starts={year: 12 * year + month - 1 for year in case.experience.years},
        year=history.year,
        amounts=_amounts(history, months, dates.valued),
        latest_amounts=_amounts(history, months, np.array([dates.latest]))[:, 0],
        threshold=_thresholds(case, history),
        limit=history.limit,
        id=history.id,
        last_listed=last_listed,
    )
