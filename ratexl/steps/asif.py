"""Step 6: each large claim as if it had come from today's portfolio (equations 16, 17 and 22)."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array
from ratexl.boundary import AS_LISTED, NEAR, exceeds
from ratexl.case.case import Case
from ratexl.portfolio.inverse import is_small
from ratexl.portfolio.model import LossModel
from ratexl.rating.asif import NARROW, Rarity, asif_claims, in_pieces, is_as_rare, rarity
from ratexl.rating.exposure import frequency_measure
from ratexl.steps.frequency import Frequency
from ratexl.steps.indexed_claims import IndexedClaims

A_FEW_DAYS = 1e-3
"""What the trend of a few days adds to a claim, relatively. A date is no more exact than that."""


class Pieces(NamedTuple):
    """The claims as they meet a layer. One at a limit may be in many pieces."""

    claim: Array
    """The row of the list."""
    amount: Array
    share: Array
    """Of its claim."""


def whole_claims(amounts: Array) -> Pieces:
    """Each claim in one piece."""
    return Pieces(np.arange(len(amounts)), amounts, np.ones(len(amounts)))


class AsIf(NamedTuple):
    """A figure for each claim of the list."""

    large: Array
    """True where the claim is above the threshold once indexed."""
    amount: Array
    """The as-if amounts of those, and the indexed amounts of the others; means over pieces."""
    beyond: Array
    """True where the claim is above its year's largest risk, and so moves with that risk."""
    pieces: Pieces

    @property
    def is_spread(self) -> bool:
        """Whether any claim is in several pieces."""
        return len(self.pieces.claim) > len(self.amount)


def _those_that_move(
    rows: Array, indexed: IndexedClaims, rarities: Rarity, today: LossModel, threshold: float
) -> Array:
    """A claim that is as rare today keeps its amount, even where others are as rare as it."""

    def stay(some: Array) -> Array:
        return is_as_rare(indexed.amount[some], rarities.take(some), today, threshold)

    # On a long list of risks only an unchanged profile has such claims, and one a year shows it.
    if not is_small(today, len(rows)):
        last_of_year = dict(zip(indexed.claims.year[rows].tolist(), rows.tolist()))
        if not stay(np.array(list(last_of_year.values()))).any():
            return rows
    return np.asarray(rows[~stay(rows)])


def _moved(
    whole: Pieces, rows: Array, rarities: Rarity, today: LossModel, threshold: float
) -> Pieces:
    """With those rows brought as if. A claim whose pieces all land together stays in one."""
    claim, of_piece, share = in_pieces(rarities.take(rows))
    amount = asif_claims(of_piece, today, threshold)
    is_new = np.ones(len(claim), dtype=bool)
    is_new[1:] = (claim[1:] != claim[:-1]) | (amount[1:] != amount[:-1])
    share = np.bincount(np.cumsum(is_new) - 1, share)
    moved = Pieces(rows[claim[is_new]], amount[is_new], share)
    stays = np.ones(len(whole.claim), dtype=bool)
    stays[rows] = False
    return Pieces(*(np.concatenate([old[stays], new]) for old, new in zip(whole, moved)))


def _rarity_in_its_year(
    indexed: IndexedClaims, rows: Array, past: LossModel, threshold: float
) -> Rarity:
    """A total loss is one whatever its date, though its trend has moved it off its year's pile."""
    amounts = indexed.amount[rows]
    as_profiled = indexed.as_profiled[rows]
    has_own_trend = np.abs(amounts - as_profiled) > NEAR * as_profiled
    if not has_own_trend.any():
        return rarity(past, amounts, threshold)
    by_year = rarity(past, as_profiled, threshold)
    is_at_a_pile = (by_year.width > NARROW * by_year.middle) & exceeds(as_profiled, threshold)
    amounts = np.where(is_at_a_pile, as_profiled, np.minimum(amounts, past.largest))
    rounding = np.where(has_own_trend & ~is_at_a_pile, A_FEW_DAYS, AS_LISTED)
    return rarity(past, amounts, threshold, rounding)


def bring_as_if(case: Case, indexed: IndexedClaims, frequency: Frequency, threshold: float) -> AsIf:
    """The claims above the threshold, each moved to the amount that is as rare today."""
    today = frequency.models[case.year].smoothed()
    large = exceeds(indexed.amount, threshold)
    amount = indexed.amount.copy()
    rarities = Rarity(np.full(len(amount), np.nan), np.zeros(len(amount)))
    beyond = np.zeros_like(large)
    # A claim that fitted its risk is not beyond it for being trended further than the risk is.
    least = np.minimum(indexed.amount, indexed.as_profiled)
    for year in case.experience.years:
        past = frequency.models[year].smoothed()
        of_year = large & (indexed.claims.year == year)
        too_large = of_year & (least > past.largest * (1 + AS_LISTED))
        possible = of_year & ~too_large
        beyond |= too_large
        if frequency.sources[year] == frequency.sources[case.year]:
            continue
        if 0 < past.largest < np.inf and today.largest < np.inf:
            amount[too_large] *= today.largest / past.largest
        if possible.any() and frequency_measure(past, threshold) > 0:
            found = _rarity_in_its_year(indexed, possible, past, threshold)
            rarities.middle[possible], rarities.width[possible] = found
    rows = np.flatnonzero(~np.isnan(rarities.middle))
    pieces = whole_claims(amount)
    if len(rows) and frequency_measure(today, threshold):
        rows = _those_that_move(rows, indexed, rarities, today, threshold)
        pieces = _moved(pieces, rows, rarities, today, threshold)
    mean = np.bincount(pieces.claim, pieces.amount * pieces.share, len(amount))
    return AsIf(large, mean, beyond, pieces)
