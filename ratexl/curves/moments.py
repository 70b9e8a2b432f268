"""Total-loss and moment matching: Dutang et al. (2016), section 3.1.

Each function takes a row of destruction rates for every sample. It returns a row of the family's
free parameters (see families.py) for each, with NaN where the equations have no solution.
"""

from collections.abc import Callable

import numpy as np

from ratexl.arrays import Array, Values
from ratexl.curves.base import ExposureCurve
from ratexl.curves.destruction import GeneralisedBeta, ShiftedTruncatedPareto
from ratexl.curves.newton import columns, maximise


def _bisect(falling: Callable[[Array], Values], target: Array, low: float, high: float) -> Array:
    """Where a falling function meets each target, or NaN if it does not."""
    left = np.full_like(target, low)
    right = np.full_like(target, high)
    bracketed = (falling(left) >= target) & (falling(right) <= target)
    for _ in range(64):
        middle = (left + right) / 2
        above = falling(middle) > target
        left = np.where(above, middle, left)
        right = np.where(above, right, middle)
    return np.where(bracketed, left, np.nan)


def _total_loss_share(rates: Array) -> Array:
    return np.asarray(1 - (rates < 1).mean(axis=1))


def _partial_moment(rates: Array, order: int) -> Array:
    """The mean of the partial losses to that power."""
    is_partial = rates < 1
    return np.asarray((is_partial * rates**order).sum(axis=1) / is_partial.sum(axis=1))


def total_loss_log_odds(rates: Array) -> Array:
    """ln(p / (1 - p)) for each row's share p of total losses; NaN if p is 0 or 1."""
    share = _total_loss_share(rates)
    log_odds = np.log(share / (1 - share))
    return np.where((share > 0) & (share < 1), log_odds, np.nan)


def match_mbbefd(curve: Callable[..., ExposureCurve], rates: Array) -> Array:
    """ln(b) and ln(g - 1), where 1 / g is the share of total losses and b gives the mean."""
    free_g = -total_loss_log_odds(rates)
    log_b = _bisect(lambda trial: curve(trial, free_g).mean, rates.mean(axis=1), -600, 600)
    return np.column_stack([log_b, free_g])


def match_swiss_re(curve: Callable[..., ExposureCurve], rates: Array) -> Array:
    """The free c that gives the share of total losses."""
    share = _total_loss_share(rates)
    free_c = _bisect(lambda trial: curve(trial).total_loss_probability, share, -30, 30)
    return free_c[:, None]


def match_uniform(rates: Array) -> Array:
    """No columns: the uniform has no shape to match."""
    return np.empty((len(rates), 0))


def match_truncated_pareto(rates: Array) -> Array:
    """ln(a) that gives the mean of the partial losses."""
    mean = _partial_moment(rates, 1)
    log_a = _bisect(lambda trial: ShiftedTruncatedPareto(np.exp(trial)).mean, mean, -12, 20)
    return log_a[:, None]


def match_beta(rates: Array) -> Array:
    """ln(a) and ln(b) that give the mean and variance of the partial losses."""
    mean = _partial_moment(rates, 1)
    variance = _partial_moment(rates, 2) - mean**2
    a_plus_b = mean * (1 - mean) / variance - 1
    a = mean * a_plus_b
    b = (1 - mean) * a_plus_b
    return np.asarray(np.log(np.column_stack([a, b])))


def match_generalised_beta(rates: Array) -> Array:
    """ln(a), ln(b) and ln(power) that give three moments of the partial losses.

    They are searched for, starting from the plain beta.
    """
    orders = (1, 2, 3)
    observed = np.column_stack([_partial_moment(rates, order) for order in orders])

    def closeness(theta: Array, rows: Array) -> Array:
        shapes = np.exp(np.clip(columns(theta), -30, 30))
        curve = GeneralisedBeta(*shapes)
        fitted = np.hstack([curve.moment(order) for order in orders])
        misses = np.log(fitted / observed[rows])
        return np.asarray(-1e6 * (misses**2).sum(axis=1))

    start = np.column_stack([match_beta(rates), np.zeros(len(rates))])
    best = maximise(closeness, np.nan_to_num(start))
    matched = best.value > -1e-4
    return np.where(matched[:, None], best.theta, np.nan)
