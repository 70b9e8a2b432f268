"""An interval for each layer's expected rate, whichever way that is selected.

It comes from the posterior of the model's errors by size, and so allows for a curve of the wrong
shape. With claims and no model, it comes from the burning cost's own variance.
"""

import math
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.portfolio.model import ClaimList, in_layer
from ratexl.rating.methods import Method
from ratexl.rating.posterior import interval
from ratexl.steps.pipeline import Pipeline

SLOPE_BELOW = 0.4
"""The error that each factor of e below the threshold adds, as a standard deviation."""
LEEWAY = 0.001
"""A selected rate this far outside its interval, relatively, is not worth a warning."""

SCORE_OF_95_PERCENT = 1.6448536269514722
LARGEST_SIGMA = 1.5
"""A factor of 12 either way. Beyond it, a lognormal's variance lies in years that never come."""


class Intervals(NamedTuple):
    """The low and high rate of each layer, as shares of the premium; None if it has no rate."""

    level: float
    ends: list[tuple[float | None, float | None]]
    stretched: dict[str, tuple[float, float]]
    """By layer, the ends of an interval before it was widened to hold the selected rate."""


def _of_burning_cost(
    amounts: Array, loads: Array, priority: float, top: float, level: float
) -> Array:
    """The ends for the sum of the claims' losses to a layer, in money.

    They are a gamma's with that sum's variance, after half a full loss more (Jeffreys' prior).
    """
    losses = in_layer(amounts, priority, top) * loads
    full_loss = top - priority
    if math.isinf(full_loss):
        full_loss = losses.max(initial=0) or priority
    mean = losses.sum() + full_loss / 2
    variance = losses @ losses + full_loss**2 / 2
    shape = mean**2 / variance if full_loss else 1.0
    logs = np.linspace(-8 / shape**0.5 - 10 / shape, 6 / shape**0.5, 4000)
    density = np.exp(shape * (logs - np.expm1(logs)))
    below = np.cumsum(density) - density / 2
    wanted = floats([1 - level, 1 + level]) / 2 * density.sum()
    return floats(mean * np.interp(wanted, below, np.exp(logs)))


def _from_claims_alone(run: Pipeline, level: float) -> Array:
    indexed = run.indexation.claims
    assert indexed is not None
    ends = [
        _of_burning_cost(indexed.amount, indexed.weights, priority, top, level)
        for priority, top in run.case.bounds.T
    ]
    return floats(ends) * run.methods.weights[Method.TRM]


def _with_small_claims(
    run: Pipeline, small: ClaimList, ends: Array, priority: float, top: float, level: float
) -> Array:
    """Add the burning cost below the model's start. The two errors are independent."""
    top = min(top, run.size_fit.ranges.model.lowest)
    if top <= priority:
        return ends
    weight = run.methods.weights[Method.TRM]
    small_ends = weight * _of_burning_cost(
        small.amounts, small.weights / weight, priority, top, level
    )
    small_cost = float(small.layer_cost(priority, top))
    model_cost = math.sqrt(ends.prod())
    down, up = np.hypot(small_ends - small_cost, ends - model_cost)
    cost = small_cost + model_cost
    return floats([max(cost - down, 0.0), cost + up])


def _below_the_threshold(run: Pipeline) -> Array:
    """For each layer, the standard deviation that unseen small claims add to its cost's log.

    They take the first range's factor, and the further below it, the less that says of them.
    """
    fit = run.size_fit
    model = fit.ranges.model
    threshold = fit.edges[0]
    priority, top = run.case.bounds
    unseen_up_to = np.clip(threshold, priority, top)
    of_large_claims = model.frequency(threshold) * (unseen_up_to - priority)
    unseen = np.maximum(model.layer_cost(priority, unseen_up_to) - of_large_claims, 0.0)
    whole = model.layer_cost(priority, top)
    share = np.divide(unseen, whole, out=np.zeros_like(unseen), where=unseen > 0)
    distance = np.log(threshold / np.clip(priority, threshold / 10, threshold))
    return floats(SLOPE_BELOW * fit.doubt.shape_scale * distance * share)


def _from_the_model(run: Pipeline, level: float) -> Array:
    case = run.case
    fit = run.size_fit
    by_range = case.alae.in_addition * fit.ranges.costs(*case.bounds)
    if case.claims is None:  # The actuary's ratio is then part of the model.
        by_range *= case.calibration.ratio or 1.0
    layers = zip(by_range.T, _below_the_threshold(run))
    ends = floats([interval(fit.posterior, costs, level, sd) for costs, sd in layers])
    if fit.small_claims:
        for i, (priority, top) in enumerate(case.bounds.T):
            ends[i] = _with_small_claims(run, fit.small_claims, ends[i], priority, top, level)
    return ends


def _widened(run: Pipeline, ends: Array, level: float) -> Array:
    """By the error of estimated development, which is independent of the claims' own luck."""
    estimate = run.development.estimate
    if estimate is None:
        return ends
    from statistics import NormalDist

    indexation = run.indexation
    weights = {year: part * indexation.on_level[year] for year, part in indexation.counted.items()}
    further = NormalDist().inv_cdf((1 + level) / 2) * estimate.error(weights)
    with np.errstate(all="ignore"):  # A layer without exposure has ends of 0.
        half_width = np.log(ends[:, 1] / ends[:, 0]) / 2
        factor = np.exp(np.nan_to_num(np.hypot(half_width, further) - half_width))
    return floats(ends * np.column_stack([1 / factor, factor]))


def variances_of_the_rates(run: Pipeline) -> list[float]:
    """For each layer, the variance of its true rate over the square of its mean.

    It is that of the lognormal with the same 90% interval: exp(sigma^2) - 1.
    """
    variances = []
    for price, (low, high) in zip(run.prices, find_intervals(run, 0.9).ends):
        sigma = 0.0
        if high and low:
            sigma = math.log(high / low) / (2 * SCORE_OF_95_PERCENT)
        elif high and price.selected:
            sigma = math.log(high / price.selected) / SCORE_OF_95_PERCENT
        variances.append(math.expm1(min(sigma, LARGEST_SIGMA) ** 2))
    return variances


def find_intervals(run: Pipeline, level: float) -> Intervals:
    """Intervals that hold each layer's expected rate with probability `level`."""
    prices = run.prices
    losses = _from_the_model(run, level) if run.basis else _from_claims_alone(run, level)
    losses = _widened(run, losses, level)
    found = Intervals(level, ends=[], stretched={})
    for price, (low, high) in zip(prices, (losses / run.case.premium).tolist()):
        rate = price.selected
        if rate is None or not math.isfinite(high):
            found.ends.append((None, None))
            continue
        if rate and not low * (1 - LEEWAY) <= rate <= high * (1 + LEEWAY):
            found.stretched[price.layer] = (low, high)
        found.ends.append((min(low, rate), max(high, rate)))
    return found
