"""Step 2 for the claims: each one developed, and in the pricing year's money (equation 2)."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, blanks_as_zero, floats
from ratexl.case.case import Case
from ratexl.case.experience import Claims, Segment
from ratexl.rating.adjustments import Adjusted, adjust
from ratexl.rating.indexation import first_day, known_above, years_to_the_middle
from ratexl.steps.development import Development
from ratexl.steps.indices import Indices

HIGH_ATTACHMENT = 0.9
"""A quantile of the listed attachments. The very highest may be that of one odd policy."""


class IndexedClaims(NamedTuple):
    """The claims list in the pricing year's money."""

    claims: Claims
    """As they are listed."""
    amount: Array
    """Developed, indexed, capped at the policy limit, and with any ALAE that is included."""
    capped: Array
    load: Array
    """The factor for ALAE that is paid in addition."""
    reporting: dict[int, float]
    """Each year's reporting threshold, adjusted like its claims."""
    floor: float
    """The highest of those: below it the list is not whole."""
    whole_above: float
    """The floor, and what inflation adds to a claim there if it lies above a high attachment."""
    cut_off: float
    """The floor if the smallest claim listed were every year's reporting threshold."""
    times: Array
    """How many times each claim counts: the factor on its year's losses in a layer."""
    as_profiled: Array
    """`amount` if each claim were indexed as its year's profile is: by whole years, and by the
    case's index. It differs for a claim with a date, or with a segment's own trend."""

    @property
    def weights(self) -> Array:
        """The whole factor on each claim's loss to a layer."""
        return floats(self.load * self.times)


class _Factors(NamedTuple):
    """For each of some claims."""

    growth: Array
    inflation: Array
    in_layer: Array


class _Adjuster:
    """Finds the factors on a claim, from its year, its day and its segment."""

    def __init__(self, case: Case, indices: Indices, development: Development) -> None:
        self.case = case
        self.indices = indices
        self.development = development

    def _inflation(self, trend: float | None, year: int, days: Array) -> Array:
        """Under a steady trend, a dated claim moves from its day; any other from its year."""
        case = self.case
        if trend is None:
            return np.full(len(days), self.indices.claims_factor(year))
        periods = years_to_the_middle(days, case.year, case.experience.start_month)
        return floats((1 + trend) ** np.where(np.isnan(days), case.year - year, periods))

    def factors(self, segment: Segment, year: int, days: Array) -> _Factors:
        """What a segment gives for a year comes before what the case gives."""
        of_year = self.development.years[year]
        trend = self.case.trend if segment.trend is None else segment.trend
        return _Factors(
            growth=np.full(len(days), segment.development.get(year, of_year.growth)),
            inflation=self._inflation(trend, year, days),
            in_layer=np.full(len(days), segment.layer_development.get(year, of_year.in_layer)),
        )

    def of_claims(self, claims: Claims) -> _Factors:
        found = _Factors(*np.ones((3, len(claims.year))))
        for segment, is_own in self.segments(claims):
            for year in self.case.experience.years:
                rows = np.flatnonzero(is_own & (claims.year == year))
                for column, own in zip(found, self.factors(segment, year, claims.day[rows])):
                    column[rows] = own
        return found

    def segments(self, claims: Claims) -> list[tuple[Segment, Array]]:
        """Those that move their claims, and then the rest of the book, each with its claims."""
        moving = {name: each for name, each in self.case.segments.items() if each.moves_claims}
        own = [(segment, claims.segment == name) for name, segment in moving.items()]
        rest = np.ones(len(claims.year), dtype=bool)
        for _, rows in own:
            rest &= ~rows
        return [*own, (Segment(), rest)] if rest.any() or not own else own

    def _extremes(self, claims: Claims, year: int) -> _Factors:
        """The factors of that year in each segment, among which are the largest."""
        start_month = self.case.experience.start_month
        days = floats([np.nan])
        if not np.isnan(claims.day).all():  # It may be of the year's first day, or of its last.
            days = floats([first_day(year, start_month), first_day(year + 1, start_month) - 1])
        each = [self.factors(segment, year, days) for segment, _ in self.segments(claims)]
        return _Factors(*np.concatenate(each, axis=1))

    def highest(self, claims: Claims, year: int) -> float:
        """The largest factor that a claim of that year can get, with any ALAE that is included."""
        growth, inflation, _ = self._extremes(claims, year)
        return float((inflation * growth).max()) * self.case.alae.included

    def highest_gain(self, claims: Claims, year: int) -> float:
        """Likewise, the most that such a claim gains from each unit of its attachment."""
        inflation = float(self._extremes(claims, year).inflation.max())
        return max(inflation - 1, 0.0) * self.case.alae.included


def _whole_above(adjuster: _Adjuster, claims: Claims, reporting: dict[int, float]) -> float:
    """A claim just too small for the list gains the inflation of its attachment too."""
    floor = known_above(reporting.values())
    attachments = blanks_as_zero(claims.attachment)
    if not floor or not attachments.any():
        return floor
    high = max(float(np.quantile(attachments, HIGH_ATTACHMENT)), float(attachments.mean()))
    return known_above(
        threshold + high * adjuster.highest_gain(claims, year)
        for year, threshold in reporting.items()
        if threshold
    )


def _adjusted(case: Case, claims: Claims, growth: Array, inflation: Array) -> Adjusted:
    return adjust(
        claims.amount,
        development=growth,
        inflation=inflation,
        alae=case.alae,
        limit=claims.limit,
        own_alae=claims.alae,
        attachment=blanks_as_zero(claims.attachment),
    )


def index_claims(
    case: Case, claims: Claims, indices: Indices, development: Development
) -> IndexedClaims:
    """The list, and each year's reporting threshold, taken through the same adjustments."""
    adjuster = _Adjuster(case, indices, development)
    factors = adjuster.of_claims(claims)
    adjusted = _adjusted(case, claims, factors.growth, factors.inflation)
    by_year = np.ones(len(claims.year))
    for year in case.experience.years:
        by_year[claims.year == year] = indices.claims_factor(year)
    years = list(case.experience.years)
    stated = case.experience.reporting_thresholds(years).tolist()
    per_unit = {year: adjuster.highest(claims, year) for year in years}
    reporting = {year: threshold * per_unit[year] for year, threshold in zip(years, stated)}
    smallest = float(claims.amount.min()) if len(claims.amount) else 0.0
    return IndexedClaims(
        claims=claims,
        amount=adjusted.amount,
        capped=adjusted.capped,
        load=adjusted.load,
        reporting=reporting,
        floor=known_above(reporting.values()),
        whole_above=_whole_above(adjuster, claims, reporting),
        cut_off=known_above(smallest * factor for factor in per_unit.values()),
        times=factors.in_layer,
        as_profiled=_adjusted(case, claims, factors.growth, by_year).amount,
    )
