"""Claims that stopped at a policy limit, on a list that does not give their limits.

Limits are not indexed. A claim of 1m on a 1m policy would still be 1m today; indexed to 1.2m, it
would pass for a sign of a heavier tail.
"""

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.case.case import Case
from ratexl.portfolio.model import ClaimList, LossModel
from ratexl.steps.band_curves import Exposure, YearExposure
from ratexl.steps.indexed_claims import IndexedClaims

NEAR_A_LIMIT = 0.03
"""A claim further than this from a limit, relatively, is not at it."""


def _claims_at_limits(rated: YearExposure) -> ClaimList | None:
    """The claims a year that the profile's policy limits stop, where those are fixed amounts."""
    amounts = []
    claims = []
    for block in rated.blocks:
        rows = block.rows
        is_limited = np.full(len(rows.top), rows.end < rows.curve.reach)
        if block.limit_follows_value is not None:
            is_limited = is_limited & ~block.limit_follows_value
        if is_limited.any():
            amounts.append(rows.top[is_limited])
            claims.append((block.claims() * rows.at_top())[is_limited])
    if not amounts:
        return None
    return ClaimList(np.concatenate(amounts), np.concatenate(claims), lowest=0.0)


def _near(model: LossModel, amounts: Array) -> Array:
    """The claims a year near each amount, each counted by how near it is."""
    reach = NEAR_A_LIMIT * amounts
    below = model.mean_frequency(amounts - reach, amounts)
    return floats(below - model.mean_frequency(amounts, amounts + reach))


def _chance_at_a_limit(rated: YearExposure, at_limits: ClaimList, amounts: Array) -> Array:
    """Of the claims that the profile gives near each amount, the share that a limit stopped."""
    stopped = _near(at_limits, amounts)
    near_one = stopped > 1e-9 * at_limits.frequency(amounts * (1 - NEAR_A_LIMIT))
    chance = np.zeros(len(amounts))
    if near_one.any():
        everything = _near(rated.model.interpolated(), amounts[near_one])
        chance[near_one] = stopped[near_one] / np.maximum(everything, stopped[near_one])
    return chance


def held_at_limits(case: Case, indexed: IndexedClaims, exposure: Exposure) -> Array:
    """The indexed amounts, with each claim left at its listed one as far as it is at a limit."""
    claims = indexed.claims
    listed = claims.amount * case.alae.included
    amounts = indexed.amount.copy()
    may_be_held = np.isinf(claims.limit) & (listed > 0) & (amounts > listed)
    for year in case.experience.years:
        rows = may_be_held & (claims.year == year)
        if not rows.any():
            continue
        rated = exposure.standing_for[year]
        at_limits = _claims_at_limits(rated)
        if at_limits is not None:
            chance = _chance_at_a_limit(rated, at_limits, listed[rows])
            amounts[rows] -= chance * (amounts[rows] - listed[rows])
    return amounts
