"""Total-loss and moment matching: Dutang et al. (2016), section 3.1."""

from collections.abc import Callable

import numpy as np

from ratexl.arrays import Array, Values
from ratexl.curves.destruction import GeneralisedBeta, ShiftedTruncatedPareto
from ratexl.curves.families import FAMILIES, columns
from ratexl.curves.newton import maximise


def _solve(falling: Callable[[Array], Values], target: Array, low: float, high: float) -> Array:
    """Where a falling function meets each target, or NaN if it does not."""
    left, right = np.full_like(target, low), np.full_like(target, high)
    inside = (falling(left) >= target) & (falling(right) <= target)
    for _ in range(64):
        middle = (left + right) / 2
        above = falling(middle) > target
        left, right = np.where(above, middle, left), np.where(above, right, middle)
    return np.where(inside, left, np.nan)


def _generalised_beta(moments: Array, start: Array) -> Array:
    def closeness(theta: Array, rows: Array) -> Array:
        curve = GeneralisedBeta(*np.exp(np.clip(columns(theta), -30, 30)))
        fitted = np.hstack([curve.moment(order) for order in (1, 2, 3)])
        return np.asarray(-1e6 * (np.log(fitted / moments[rows]) ** 2).sum(axis=1))

    best = maximise(closeness, np.nan_to_num(start))
    return np.where((best.value > -1e-4)[:, None], best.theta, np.nan)


def match_moments(model: str, rates: Array) -> Array:
    """Free parameters for each row of `rates`; NaN where the equations have no solution."""
    family, partial = FAMILIES[model], rates < 1
    total = 1 - partial.mean(axis=1)
    with np.errstate(all="ignore"):
        odds = np.where((total > 0) & (total < 1), np.log(total / (1 - total)), np.nan)
        if model == "mbbefd":
            log_b = _solve(lambda b: family.curve(b, -odds).mean, rates.mean(axis=1), -600, 600)
            return np.column_stack([log_b, -odds])
        if model == "swissre":
            c = _solve(lambda c: family.curve(c).total_loss_probability, total, -30, 30)
            return c[:, None]
        moments = np.column_stack([(partial * rates**k).sum(axis=1) for k in (1, 2, 3)])
        moments /= partial.sum(axis=1, keepdims=True)
        mean = moments[:, 0]
        if model == "oiunif":
            return odds[:, None]
        if model == "oistpareto":
            shape = _solve(lambda a: ShiftedTruncatedPareto(np.exp(a)).mean, mean, -12, 20)
            return np.column_stack([shape, odds])
        weight = mean * (1 - mean) / (moments[:, 1] - mean**2) - 1
        shapes = np.log(np.column_stack([mean * weight, (1 - mean) * weight]))
        if model == "oigbeta":
            shapes = _generalised_beta(moments, np.column_stack([shapes, np.zeros_like(mean)]))
        return np.column_stack([shapes, odds])
