"""A case's claims, and what it says of the years that they come from."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.curves.base import Choice
from ratexl.rating.development import Chosen


class Claims(NamedTuple):
    """The large losses as they are listed, each in its own year's money."""

    year: Array
    amount: Array
    limit: Array
    alae: Array
    """NaN where the list does not give it."""
    id: Array
    description: Array
    day: Array
    """Of the loss, counted from 1 January of the year 1; NaN where no date is given or needed."""
    attachment: Array
    """Of the policy; the amount is what lies above it. NaN where the list does not give it."""
    segment: Array
    event: Array

    def take(self, rows: Array) -> "Claims":
        return Claims(*(column[rows] for column in self))


class History(NamedTuple):
    """Every valuation of the claims. The first three are by claim, and the rest by valuation."""

    id: Array
    year: Array
    limit: Array
    claim: Array
    time: Array
    """In years: 31 December 2024 is 2025.0."""
    amount: Array

    def of_years(self, years: Sequence[int]) -> "History":
        """With only those years' claims."""
        kept = np.isin(self.year, years)
        rows = kept[self.claim]
        claim = (np.cumsum(kept) - 1)[self.claim[rows]]
        return History(
            id=self.id[kept],
            year=self.year[kept],
            limit=self.limit[kept],
            claim=claim,
            time=self.time[rows],
            amount=self.amount[rows],
        )


class AgeFactors(NamedTuple):
    """The actuary's own, in place of estimated ones."""

    growth: Chosen = Chosen()
    number: Chosen = Chosen()


class Segment(NamedTuple):
    """The curve and the loss ratio of a segment's rows, and what moves its claims."""

    curve: Choice | None = None
    loss_ratio: float | None = None
    trend: float | None = None
    development: Mapping[int, float] = {}
    layer_development: Mapping[int, float] = {}

    @property
    def moves_claims(self) -> bool:
        return self.trend is not None or bool(self.development or self.layer_development)


class Experience(NamedTuple):
    """What the claims list covers. Amounts by year are in that year's money."""

    years: tuple[int, ...] = ()
    premiums: Mapping[int, float] = {}
    reporting_threshold: Mapping[int, float] | None = None
    observed: Mapping[int, float] = {}
    development: Mapping[int, float] = {}
    threshold: float | None = None
    frequency: str | None = None
    reported: Mapping[int, float] = {}
    layer_development: Mapping[int, float] = {}
    premiums_are_on_level: bool = False
    """Whether `premiums` are in the pricing year's money and at its rates already."""
    start_month: int = 1
    is_estimated: bool = False
    """Whether the development comes from the claims' own valuations."""
    age_factors: AgeFactors = AgeFactors()

    def reporting_thresholds(self, years: list[int]) -> Array:
        """The amount above which each of those years' claims are listed, in its own money."""
        if self.reporting_threshold is None:
            return np.zeros(len(years))
        return floats([self.reporting_threshold[year] for year in years])
