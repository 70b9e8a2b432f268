"""Whether an amount is above, at or below a bound.

Indexing leaves rounding errors: 400,000 x 1.1 is 440,000.00000000006. An amount that differs from
a bound by no more than that is at the bound. Both are numbers or arrays, and not negative.
"""

from ratexl.arrays import Values

ROUNDING = 1e-12
"""The relative difference that counts as none."""
NEAR = 1e-9
"""The same for figures that come from a solver, or from a cedent's own arithmetic."""
AS_LISTED = 1e-5
"""The same for a listed claim against a limit: rounding may have left 999,999 of 1,000,000."""


def just_above(bound: Values) -> Values:
    """The highest amount that is still at the bound."""
    return bound * (1 + ROUNDING)


def just_below(bound: Values) -> Values:
    """The lowest amount that is already at the bound."""
    return bound * (1 - ROUNDING)


def exceeds(amount: Values, bound: Values) -> Values:
    """True where the amount is above the bound, by more than rounding."""
    return amount > just_above(bound)


def reaches(amount: Values, bound: Values) -> Values:
    """True where the amount is at the bound or above it."""
    return amount >= just_below(bound)


def falls_short(amount: Values, bound: Values) -> Values:
    """True where the amount is below the bound, by more than rounding."""
    return amount < just_below(bound)
