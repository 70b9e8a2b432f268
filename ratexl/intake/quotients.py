"""A whole number of up to 19 digits over a power of ten, rounded once, as `float` reads a text."""

import numpy as np

from ratexl.arrays import Array, Values

LARGEST_EXACT = 2**53
"""A float holds every whole number below this."""


def _halves(values: Array) -> tuple[Array, Array]:
    """Two parts of 26 bits, whose products are exact (Dekker, 1971)."""
    spread = values * (2**27 + 1)
    high = spread - (spread - values)
    return high, values - high


def _corrections(wholes: Array, divisors: Array, rough: Array) -> Array:
    """What each rough quotient lacks."""
    rounded = wholes.astype(float)
    lost = (wholes - rounded.astype(np.uint64)).view(np.int64)
    product = rough * divisors
    a_high, a_low = _halves(rough)
    b_high, b_low = _halves(divisors)
    product_error = a_high * b_high - product + a_high * b_low + a_low * b_high + a_low * b_low
    remainders = rounded - product - product_error + lost
    return np.asarray(remainders / divisors)


def quotients(wholes: Array, divisors: Values) -> Array:
    """Each whole number over its divisor, or over the one divisor."""
    values: Array = wholes.astype(float)
    values /= divisors
    long = np.flatnonzero((wholes > LARGEST_EXACT) & (wholes < 10**19))
    if len(long):
        divisors = np.broadcast_to(divisors, len(wholes))[long]
        values[long] += _corrections(wholes[long].astype(np.uint64), divisors, values[long])
    return values
