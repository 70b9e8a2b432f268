"""A list's valuations as yearly diagonals. Times are in whole months."""

from collections import Counter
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

FEW_CLAIMS = 5
"""A factor on fewer than these is little more than chance."""
ENOUGH_CLAIMS = 300
"""Where no reporting threshold is stated, claims count from half the size of that many."""


class Triangle(NamedTuple):
    """Each claim's amount at each diagonal, and when the years began."""

    dates: Dates
    starts: dict[int, int]
    """By year: those of the experience, and any older ones that lend their factors."""
    year: Array
    amounts: Array
    """By claim and diagonal; 0 before a claim's first valuation."""
    latest_amounts: Array
    threshold: Array
    limit: Array
    id: Array
    last_listed: Array
    """The month of each claim's last row."""
    months_early: int
    """By which `observed` puts the latest valuation before the year's end that the list gives."""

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
    order = np.lexsort((history.time, months))
    first_shown = diagonals.searchsorted(months[order])
    is_shown = first_shown < len(diagonals)
    rows = np.full((len(history.year), len(diagonals)), -1)
    places = history.claim[order][is_shown], first_shown[is_shown]
    np.maximum.at(rows, places, np.flatnonzero(is_shown))
    rows = np.maximum.accumulate(rows, axis=1)
    return floats(np.where(rows < 0, 0.0, history.amount[order][rows]))


def stated_threshold(case: Case, year: int) -> float | None:
    """0 if the case states none. One that all of its years share holds for older ones too."""
    stated = case.experience.reporting_threshold
    if stated is None:
        return 0.0
    figures = set(stated.values())
    if len(figures) == 1:
        return figures.pop()
    return stated.get(year)


def _years(case: Case, history: History) -> list[int]:
    """Those of the experience, and back from them each that has a threshold and enough claims."""
    years = list(case.experience.years)
    claims = Counter(history.year.tolist())
    usual_claims = sum(claims[year] for year in years) / len(years)
    fewest = min(FEW_CLAIMS, usual_claims / 2)
    older = years[0] - 1
    while claims[older] >= fewest and stated_threshold(case, older) is not None:
        years.insert(0, older)
        older -= 1
    return years


def _thresholds(case: Case, history: History, years: list[int]) -> Array:
    """For each claim, that of its year; else the least that any claim needed to be listed."""
    of_claim = np.searchsorted(years, history.year)
    stated = floats([stated_threshold(case, year) for year in years])
    if stated.all():
        return floats(stated[of_claim])
    highest = np.zeros(len(history.year))
    np.maximum.at(highest, history.claim, history.amount)
    inflation = floats([case.inflation(year) for year in years])[of_claim]
    least = highest[highest > 0].min(initial=np.inf)
    largest = np.sort(highest * inflation)[::-1]
    enough = largest[ENOUGH_CLAIMS] / 2 if len(largest) > ENOUGH_CLAIMS else 0.0
    return floats(np.maximum(np.maximum(stated[of_claim], least), enough / inflation))


def _months_early(case: Case, latest: int) -> int:
    """A column headed 2026 or 12m is often valued earlier, and only `observed` says when."""
    youngest = case.experience.years[-1]
    age = latest - (12 * youngest + case.experience.start_month - 1)
    is_a_years_end = age == 12 or (age < 12 and latest % 12 == 0)
    observed = max(round(12 * case.experience.observed.get(youngest, 1.0)), 1)
    if is_a_years_end and observed < age:
        return age - observed
    return 0


def build_triangle(case: Case, history: History) -> Triangle:
    """`history` has a claim of some year of the experience."""
    years = _years(case, history)
    history = history.of_years(years)
    months = np.round(12 * history.time).astype(int)
    dates = find_dates(history.claim, months)
    months_early = 0 if dates.is_ledger else _months_early(case, dates.latest)
    if months_early:
        months[months == dates.latest] -= months_early
        dates = find_dates(history.claim, months)
    last_listed = np.zeros(len(history.year), int)
    np.maximum.at(last_listed, history.claim, months)
    month = case.experience.start_month
    return Triangle(
        dates=dates,
        starts={year: 12 * year + month - 1 for year in years},
        year=history.year,
        amounts=_amounts(history, months, dates.valued),
        latest_amounts=_amounts(history, months, np.array([dates.latest]))[:, 0],
        threshold=_thresholds(case, history, years),
        limit=history.limit,
        id=history.id,
        last_listed=last_listed,
        months_early=months_early,
    )
