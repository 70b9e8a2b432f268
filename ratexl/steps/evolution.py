"""Step 3: how the indexed portfolio has grown above each threshold (table 8)."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.case.case import Case
from ratexl.portfolio.profile import Profile
from ratexl.rating.experience import layer_rate
from ratexl.steps.band_curves import Exposure
from ratexl.steps.indexation import Indexation


class Evolution(NamedTuple):
    """The portfolio above each threshold (rows) in each year (columns); NaN where not given."""

    thresholds: list[float]
    years: list[int]
    premium: Array
    """In the pricing year's money, like the sum insured."""
    risks: Array
    sum_insured: Array


def growth(figures: Array) -> Array:
    """Each year's figure over the year before's, less 1; NaN where there is none before it."""
    before = np.roll(figures, 1, axis=1)
    before[:, 0] = np.nan
    return floats(figures / np.where(before == 0, np.nan, before) - 1)


def _part_above(profile: Profile, extent: Array, threshold: float, is_split: bool) -> Array:
    """By insured value, or by limit for policies; a sub-band that straddles counts pro rata."""
    whole = floats(extent > threshold)
    if not is_split or profile.lower is None or profile.upper is None:
        return whole
    width = profile.upper - profile.lower
    part = np.divide(profile.upper - threshold, width, out=whole, where=width > 0)
    return floats(np.clip(part, 0, 1))


def measure_evolution(case: Case, indexation: Indexation) -> Evolution:
    """Premium, risks and sum insured, in all and above each priority."""
    thresholds = sorted({0.0, *(layer.priority for layer in case.layers)})
    totals = np.full((3, len(thresholds), len(indexation.profiles)), np.nan)
    for year_number, profile in enumerate(indexation.profiles.values()):
        columns = (profile.premium, profile.risks, profile.sum_insured)
        extent = profile.extent()
        for threshold_number, threshold in enumerate(thresholds):
            part = _part_above(profile, extent, threshold, is_split=case.split is not None)
            sums = [np.nan if column is None else part @ column for column in columns]
            totals[:, threshold_number, year_number] = sums
    premium, risks, sum_insured = totals
    return Evolution(
        thresholds=thresholds,
        years=list(indexation.profiles),
        premium=premium,
        risks=risks,
        sum_insured=sum_insured,
    )


class Drift(NamedTuple):
    """Each layer (rows) on each year's profile (columns)."""

    years: list[int]
    rates: Array
    """The exposure rate, as a share of that profile's premium; NaN without a loss ratio."""
    factors: Array
    """The latest profile's rate over that year's; NaN where that year had no exposure."""


def measure_drift(case: Case, exposure: Exposure) -> Drift:
    """How far the changing profile alone has moved each layer's exposure rate."""
    priority, top = case.bounds
    by_year = {
        year: layer_rate(case.alae.added_to(rated.model), priority, top, rated.premium)
        for year, rated in exposure.years.items()
    }
    rates = np.column_stack(list(by_year.values()))
    factors = by_year[exposure.latest][:, None] / np.where(rates == 0, np.nan, rates)
    if not case.has_loss_ratio:
        rates = np.full_like(rates, np.nan)
    return Drift(list(by_year), rates, factors)
