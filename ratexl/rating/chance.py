"""How likely it is that chance alone parts the claims that came from those expected."""

import math

import numpy as np

from ratexl.arrays import Array, floats

CHANCE = 0.01
"""How often a check may warn of a model that is right."""


def poisson_p_value(actual: float, expected: float) -> float:
    """The probability of a Poisson count this far from its mean: twice the smaller tail."""
    if expected <= 0:
        return float(actual == 0)
    outwards = 1 if actual > expected else -1
    far_enough = actual + outwards * (50 + 10 * math.sqrt(expected))
    counts = np.arange(actual, max(far_enough, -1), outwards)
    log_factorials = floats(list(map(math.lgamma, (counts + 1).tolist())))
    log_chances = counts * math.log(expected) - expected - log_factorials
    return min(1.0, 2 * float(np.exp(log_chances).sum()))


def is_beyond_chance(actual: float, expected: float, chance: float) -> bool:
    """Whether the p-value is below `chance`, which is at most 5%."""
    is_within_one_sd = abs(actual - expected) <= math.sqrt(max(expected, 0.0))
    return not is_within_one_sd and poisson_p_value(actual, expected) < chance


def size_p_value(actual: Array, expected: Array) -> float:
    """The probability of claims this large, or this small, given how many they are.

    Both arguments are numbers of claims by size range. A claim scores the number of its range,
    from 0; the result is twice the smaller tail of the total score, by exact convolution.
    """
    count = int(actual.sum())
    if not count or not expected.sum():
        return 1.0
    scores = count * (len(actual) - 1) + 1
    one_claim = np.fft.rfft(expected / expected.sum(), scores)
    chances = np.fft.irfft(one_claim**count, scores)
    score = int(actual @ np.arange(len(actual)))
    smaller_tail = min(chances[: score + 1].sum(), chances[score:].sum())
    return min(1.0, 2 * float(smaller_tail))
