"""Equations 16 and 17: a past claim as if it had come from today's portfolio."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, Values, distinct, floats, numbered
from ratexl.boundary import AS_LISTED, NEAR
from ratexl.portfolio.exposure import JUST_BELOW
from ratexl.portfolio.inverse import amount_at
from ratexl.portfolio.model import LossModel
from ratexl.rating.exposure import frequency_measure

PIECES = 64
"""A claim at a limit is priced as so many parts of a claim, each of another rarity."""
NARROW = 1e-3
"""A range of rarities narrower than this share of its middle counts as that one rarity."""
A_PILE = 0.05
"""Where so many claims stop, as a share of those above, a claim a rounding away is one of them."""


class Rarity(NamedTuple):
    """For each claim, the share of its year's large claims that are larger: a range of shares."""

    middle: Array
    width: Array
    """The share that are exactly as large."""

    def take(self, rows: Array) -> "Rarity":
        """Those claims'."""
        return Rarity(self.middle[rows], self.width[rows])


def rarity(
    profile: LossModel, amounts: Array, threshold: float, rounding: Values = AS_LISTED
) -> Rarity:
    """Equation 16, as 1 - F: the share of a year's claims above D that exceed each amount.

    Claims can pile up at an amount, such as a policy limit. If 10% of large claims exceed 1m and
    another 30% are exactly 1m, a claim of 1m stands for every rarity from 10% to 40%. An amount
    within `rounding` of a pile, relatively, is at it.
    """
    frequencies = profile.frequency(np.concatenate([amounts, [threshold]]))
    above, large = frequencies[:-1], frequencies[-1]

    jumps, mass = profile.jumps(float((amounts * (1 - 2 * rounding)).min()))
    order = jumps.argsort(kind="stable")
    rising_jumps = jumps[order]
    running_mass = np.concatenate([[0.0], mass[order].cumsum()])

    def mass_below(bounds: Array) -> Array:
        return floats(running_mass[rising_jumps.searchsorted(bounds)])

    nearby = mass_below(amounts * (1 + rounding)) - mass_below(amounts * (1 - rounding))
    near = np.where(nearby > A_PILE * above, rounding, NEAR)
    up_to_near = mass_below(amounts * (1 + near))
    at_amount = up_to_near - mass_below(amounts * (1 - near))
    # A jump a hair above the amount is at it, but `frequency` has counted it as above.
    counted_above = up_to_near - mass_below(amounts / JUST_BELOW)
    return Rarity((above - counted_above + at_amount / 2) / large, at_amount / large)


def in_pieces(rarities: Rarity) -> tuple[Array, Array, Array]:
    """Each claim as one piece, or as many if it is at a limit: their claim, rarity and share.

    Under higher limits, some of the claims that a limit stopped would have gone on.
    """
    pieces = np.where(rarities.width > NARROW * rarities.middle, PIECES, 1)
    claim, place = numbered(pieces)
    offset = (place + 0.5) / pieces[claim] - 0.5
    return claim, rarities.middle[claim] + offset * rarities.width[claim], 1 / pieces[claim]


def asif_claims(rarities: Array, today: LossModel, threshold: float) -> Array:
    """Equation 17: the amounts, in today's money, that are as rare among today's claims above D."""
    wanted = distinct(rarities)  # Many claims may be at one limit.
    amounts = amount_at(today, wanted * frequency_measure(today, threshold), threshold)
    return floats(amounts[np.searchsorted(wanted, rarities)])


def is_as_rare(amounts: Array, rarities: Rarity, today: LossModel, threshold: float) -> Array:
    """True where a claim has the same rarity today, so that equation 17 would leave it alone."""
    now = rarity(today, amounts, threshold)
    change = np.abs(now.middle - rarities.middle) + np.abs(now.width - rarities.width)
    return np.asarray(change <= NEAR * rarities.middle)
