"""Step 6: each large claim as if it had come from today's portfolio (equations 16, 17 and 22)."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array
from ratexl.boundary import exceeds
from ratexl.case.case import Case
from ratexl.notes import Notes
from ratexl.portfolio.inverse import amount_at, is_small
from ratexl.portfolio.model import LossModel
from ratexl.steps.frequency import Frequency
from ratexl.steps.indexation import IndexedClaims, name_claims

NEAR = 1e-9
"""Amounts or frequencies this close, relatively, are the same."""


class AsIf(NamedTuple):
    large: Array
    """Which claims are above the threshold once indexed."""
    amount: Array
    """Their as-if amounts; the indexed amounts of the others."""


def _rarity(model: LossModel, amounts: Array, threshold: float) -> Array:
    """The share of large claims above each amount, and half of those exactly at it."""
    above = model.frequency(np.append(amounts, threshold))
    jumps, mass = model.jumps(float(amounts.min()) * (1 - 2 * NEAR))
    order = np.argsort(jumps, kind="stable")
    total = np.append(0.0, np.cumsum(mass[order]))
    low, at, high = (
        total[np.searchsorted(jumps[order], amounts * side)]
        for side in (1 - NEAR, 1 + 1e-13, 1 + NEAR)
    )
    return np.asarray((above[:-1] - (high - at) + (high - low) / 2) / above[-1])


def bring_as_if(
    case: Case, indexed: IndexedClaims, frequency: Frequency, threshold: float, notes: Notes
) -> AsIf:
    today = frequency.models[case.year].smoothed()
    large, amount = exceeds(indexed.amount, threshold), indexed.amount.copy()
    rarity, beyond = np.full(len(amount), np.nan), np.zeros_like(large)
    for year in case.experience.years:
        rows, model = large & (indexed.claims.year == year), frequency.models[year].smoothed()
        over = rows & (amount > model.largest * (1 + NEAR))
        beyond |= over
        if frequency.sources[year] == frequency.sources[case.year] or not rows.any():
            continue
        if 0 < model.largest < np.inf and today.largest < np.inf:
            amount[over] *= today.largest / model.largest
        if (rows & ~over).any() and model.frequency(threshold) > 0:
            rarity[rows & ~over] = _rarity(model, amount[rows & ~over], threshold)
    if beyond.any():
        notes.warn(
            "Claims above their year's largest risk move with the largest risk: "
            f"{name_claims(indexed.claims, beyond)}."
        )
    rows, measure = np.flatnonzero(~np.isnan(rarity)), float(today.frequency(threshold))
    if len(rows) and measure:

        def moves(some: Array) -> Array:
            return np.asarray(
                np.abs(_rarity(today, amount[some], threshold) - rarity[some]) > NEAR * rarity[some]
            )

        # A claim that is as rare today keeps its amount, even on a flat stretch where others would
        # do. On a long list only an unchanged profile has such claims, and one a year shows it.
        probes = np.array(
            list(dict(zip(indexed.claims.year[rows].tolist(), rows.tolist())).values())
        )
        if is_small(today, len(rows)) or not moves(probes).all():
            rows = rows[moves(rows)]
        amount[rows] = amount_at(today, rarity[rows] * measure, threshold)
    return AsIf(large, amount)
