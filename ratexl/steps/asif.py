"""Step 6: each large claim as if it had come from today's portfolio (equations 16, 17 and 22)."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array
from ratexl.boundary import NEAR, exceeds
from ratexl.case.case import Case
from ratexl.portfolio.inverse import is_small
from ratexl.portfolio.model import LossModel
from ratexl.rating.asif import asif_claims, is_as_rare, rarity
from ratexl.rating.exposure import frequency_measure
from ratexl.steps.frequency import Frequency
from ratexl.steps.indexation import IndexedClaims


class AsIf(NamedTuple):
    """A figure for each claim of the list."""

    large: Array
    """True where the claim is above the threshold once indexed."""
    amount: Array
    """The as-if amounts of those, and the indexed amounts of the others."""
    beyond: Array
    """True where the claim is above its year's largest risk, and so moves with that risk."""


def _those_that_move(
    rows: Array, indexed: IndexedClaims, rarities: Array, today: LossModel, threshold: float
) -> Array:
    """A claim that is as rare today keeps its amount, even where others are as rare as it."""

    def stay(some: Array) -> Array:
        return is_as_rare(indexed.amount[some], rarities[some], today, threshold)

    # On a long list of risks only an unchanged profile has such claims, and one a year shows it.
    if not is_small(today, len(rows)):
        last_of_year = dict(zip(indexed.claims.year[rows].tolist(), rows.tolist()))
        if not stay(np.array(list(last_of_year.values()))).any():
            return rows
    return np.asarray(rows[~stay(rows)])


def bring_as_if(case: Case, indexed: IndexedClaims, frequency: Frequency, threshold: float) -> AsIf:
    """The claims above the threshold, each moved to the amount that is as rare today."""
    today = frequency.models[case.year].smoothed()
    large = exceeds(indexed.amount, threshold)
    amount = indexed.amount.copy()
    rarities = np.full(len(amount), np.nan)
    beyond = np.zeros_like(large)
    for year in case.experience.years:
        past = frequency.models[year].smoothed()
        of_year = large & (indexed.claims.year == year)
        too_large = of_year & (indexed.amount > past.largest * (1 + NEAR))
        possible = of_year & ~too_large
        beyond |= too_large
        if frequency.sources[year] == frequency.sources[case.year]:
            continue
        if 0 < past.largest < np.inf and today.largest < np.inf:
            amount[too_large] *= today.largest / past.largest
        if possible.any() and frequency_measure(past, threshold) > 0:
            rarities[possible] = rarity(past, amount[possible], threshold)
    rows = np.flatnonzero(~np.isnan(rarities))
    if len(rows) and frequency_measure(today, threshold):
        rows = _those_that_move(rows, indexed, rarities, today, threshold)
        amount[rows] = asif_claims(rarities[rows], today, threshold)
    return AsIf(large, amount, beyond)
