"""Equations 16 and 17: a past claim as if it had come from today's portfolio."""

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.boundary import NEAR
from ratexl.portfolio.exposure import JUST_BELOW
from ratexl.portfolio.inverse import amount_at
from ratexl.portfolio.model import LossModel
from ratexl.rating.exposure import frequency_measure


def rarity(profile: LossModel, amounts: Array, threshold: float) -> Array:
    """Equation 16, as 1 - F: the share of a year's claims above D that exceed each amount.

    Claims can pile up at an amount, such as a policy limit; half of those count as above it. If
    10% of large claims exceed 1m and another 30% are exactly 1m, a claim of 1m has a rarity of 25%.
    """
    frequencies = profile.frequency(np.append(amounts, threshold))
    above, large = frequencies[:-1], frequencies[-1]

    jumps, mass = profile.jumps(float(amounts.min()) * (1 - 2 * NEAR))
    order = np.argsort(jumps, kind="stable")
    running_mass = np.append(0.0, np.cumsum(mass[order]))

    def mass_below(bounds: Array) -> Array:
        return floats(running_mass[np.searchsorted(jumps[order], bounds)])

    up_to_near = mass_below(amounts * (1 + NEAR))
    at_amount = up_to_near - mass_below(amounts * (1 - NEAR))
    # A jump a hair above the amount is at it, but `frequency` has counted it as above.
    counted_above = up_to_near - mass_below(amounts / JUST_BELOW)
    return floats((above - counted_above + at_amount / 2) / large)


def asif_claims(rarities: Array, today: LossModel, threshold: float) -> Array:
    """Equation 17: the amounts, in today's money, that are as rare among today's claims above D."""
    return amount_at(today, rarities * frequency_measure(today, threshold), threshold)


def is_as_rare(amounts: Array, rarities: Array, today: LossModel, threshold: float) -> Array:
    """True where a claim has the same rarity today, so that equation 17 would leave it alone."""
    return np.asarray(np.abs(rarity(today, amounts, threshold) - rarities) <= NEAR * rarities)
