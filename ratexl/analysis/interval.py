"""An interval for each layer's expected rate.

The true model is the case's with two unknowns: a factor on every frequency, and a change of
shape. Their prior comes from `uncertainty`; the claims in each size range, as Poisson counts,
turn it into a posterior on a grid. Nothing is random, so the same case gives the same interval.
"""

import math
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.boundary import just_below
from ratexl.case.case import Case
from ratexl.portfolio.model import LossModel, in_layer, scaled
from ratexl.rating.methods import Method
from ratexl.rating.size_ranges import in_ranges
from ratexl.steps.actual import RANGES
from ratexl.steps.band_curves import assign_curves
from ratexl.steps.frequency import measure_frequency
from ratexl.steps.pipeline import Pipeline

LOSS_RATIO_SD = 0.25
C_SD = 0.4
TAIL_SD = 0.15
VAGUE_LEVEL_SD = 3.0
VAGUE_TAIL_SD = 0.6
"""These two are for what the case leaves wholly to the claims."""
SHAPES = np.linspace(-4, 4, 81)
"""The changes of shape that are weighed, in standard deviations."""
REPRICED = np.array([-3.5, -1.5, 0.0, 1.5, 3.5])
"""Those at which the profiles are rated again; the logs of the results are smooth between."""


class Prior(NamedTuple):
    """What is assumed of the true model before the claims are seen, as standard deviations."""

    level_sd: float | None
    """Of the log of the factor on every frequency; None if the claims alone set it."""
    by_c: bool
    """Whether the shape moves by the curves' c, rather than by the tail's Pareto alpha."""
    shape_sd: float


class Intervals(NamedTuple):
    """The low and high rate of each layer, as shares of the premium; None if it has no rate."""

    level: float
    ends: list[tuple[float | None, float | None]]
    stretched: list[str]
    """The layers whose interval was widened to hold the selected rate."""
    prior: Prior | None
    """None if there is no model, and the claims alone give the interval."""


class _Seen(NamedTuple):
    """The claims in each size range, and the model of what those years should have brought."""

    edges: Array
    claims: Array
    period: LossModel


class _ByShape(NamedTuple):
    """For each of SHAPES: each layer's expected loss, and the claims expected in each range."""

    losses: Array
    expected: Array


def _prior(case: Case) -> Prior:
    given = case.uncertainty
    pareto = None if case.profiles else case.pareto
    level_sd: float | None = LOSS_RATIO_SD if given.loss_ratio is None else given.loss_ratio
    if (case.profiles and not case.has_loss_ratio) or (pareto and pareto.frequency is None):
        level_sd = None
    curves = [group.curve for group in case.all_groups()]
    if curves and all(curve and curve.has_c for curve in curves):
        return Prior(level_sd, by_c=True, shape_sd=C_SD if given.c is None else given.c)
    usual = VAGUE_TAIL_SD if pareto and pareto.alpha is None else TAIL_SD
    return Prior(level_sd, by_c=False, shape_sd=usual if given.tail is None else given.tail)


def _claims_seen(run: Pipeline) -> _Seen:
    indexed = run.indexation.claims
    model = run.selection.model
    counts = run.calibration.counts
    if counts and run.frequency:
        actual, _ = counts.by_size()
        return _Seen(counts.edges, actual, scaled(run.frequency.period, run.calibration.scale))
    if indexed is None:
        return _Seen(np.empty(0), np.empty(0), model)
    edges = max(indexed.floor, model.lowest) * floats(RANGES)
    ranges = np.searchsorted(just_below(edges), indexed.amount)
    claims = floats(np.bincount(ranges, minlength=len(edges) + 1)[1:])
    years_of_today = 1 / run.methods.weights[Method.TRM]
    return _Seen(edges, claims, scaled(run.case.alae.taken_from(model), years_of_today))


def _repriced(run: Pipeline, edges: Array, c_shift: float) -> Array:
    """Each layer's loss, then the claims expected in each range, with every c moved."""
    case = run.case
    exposure = run.exposure
    if c_shift or exposure is None:
        exposure = assign_curves(case, run.indices, run.indexation, c_shift)
    above = edges
    if len(edges):
        frequency = measure_frequency(case, run.indices, run.indexation, exposure)
        above = frequency.period.frequency(edges)
    losses = case.alae.added_to(exposure.today).layer_cost(*case.bounds)
    return np.append(losses, -np.diff(above, append=0.0))


def _by_c(run: Pipeline, edges: Array, sd: float) -> _ByShape:
    repriced = floats([_repriced(run, edges, shift) for shift in REPRICED * sd])
    logs = np.log(np.maximum(repriced * run.calibration.scale, 1e-300))
    interpolation = np.vander(SHAPES, len(REPRICED)) @ np.linalg.inv(np.vander(REPRICED))
    smooth_logs = np.minimum(interpolation @ logs, logs.max(axis=0) + 5)
    smooth = np.exp(smooth_logs) * (repriced.min(axis=0) > 0)
    return _ByShape(*np.hsplit(smooth, [len(run.case.layers)]))


def _by_tail(run: Pipeline, seen: _Seen, sd: float) -> _ByShape:
    """The frequency above z moves by (z / anchor) ** -change, as it would with Pareto's alpha."""
    case = run.case
    model = run.selection.model
    # An exposure model is pinned by its ground-up loss, well below the layers.
    lowest_top = min(layer.top for layer in case.layers)
    working = run.indexation.threshold or min(lowest_top, model.largest, case.premium)
    anchor = model.lowest or working / 4

    def tilt(amounts: Array) -> Array:
        return floats(np.maximum(amounts / anchor, 1) ** -(sd * SHAPES[:, None]))

    losses = []
    for priority, top in case.bounds.T:
        start = priority or min(anchor, top) / 10
        end = max(min(top, model.largest, 1000 * start), start)
        cuts = np.append(priority, np.geomspace(start, end, 25)[1:])
        slice_costs = model.layer_cost(cuts[:-1], np.append(cuts[1:-1], top))
        losses.append(tilt((cuts[:-1] + cuts[1:]) / 2) @ slice_costs)
    above = seen.period.frequency(seen.edges) * tilt(seen.edges)
    return _ByShape(np.column_stack(losses), in_ranges(above))


def _quantiles(values: Array, weights: Array, level: float) -> Array:
    order = np.argsort(values)
    below = np.cumsum(weights[order]) - weights[order] / 2
    wanted = floats([1 - level, 1 + level]) / 2 * weights.sum()
    return floats(np.interp(wanted, below, values[order]))


def _posterior(by_shape: _ByShape, actual: Array, level_sd: float | None, level: float) -> Array:
    # A claim that no model allows says nothing.
    possible = by_shape.expected.max(axis=0, initial=0) > 0
    expected = np.maximum(by_shape.expected[:, possible], 1e-300)
    actual = actual[possible]
    count = actual.sum()
    total = expected.sum(axis=1, keepdims=True)
    variance = VAGUE_LEVEL_SD**2 if level_sd is None else max(level_sd, 1e-6) ** 2
    centre = 0.0 if level_sd is None else -variance / 2
    # The log of the factor, on a grid around each shape's own most likely value.
    peak = np.full_like(total, centre)
    for _ in range(60):
        bend = total * np.exp(peak) + 1 / variance
        slope = count - total * np.exp(peak) - (peak - centre) / variance
        peak += np.clip(slope / bend, -1, 1)
    logs = peak + np.linspace(-7, 5, 97) / np.sqrt(bend)
    density = count * logs - total * np.exp(logs) - (logs - centre) ** 2 / (2 * variance)
    density += (np.log(expected) @ actual - SHAPES**2 / 2)[:, None] - np.log(bend) / 2
    weights = np.exp(density - density.max()).ravel()
    kept = weights > 1e-9
    factors = np.exp(logs)
    ends = [
        _quantiles((losses[:, None] * factors).ravel()[kept], weights[kept], level)
        for losses in by_shape.losses.T
    ]
    return floats(ends)


def _from_model(run: Pipeline, prior: Prior, level: float) -> Array:
    seen = _claims_seen(run)
    if prior.by_c:
        by_shape = _by_c(run, seen.edges, prior.shape_sd)
    else:
        by_shape = _by_tail(run, seen, prior.shape_sd)
    losses = _posterior(by_shape, seen.claims, prior.level_sd, level)
    if run.case.claims is None:
        return losses * (run.case.calibration.ratio or 1.0)
    return losses


def _from_claims_alone(run: Pipeline, level: float) -> Array:
    """A gamma with the burning cost's variance, after half a full loss more (Jeffreys' prior)."""
    indexed = run.indexation.claims
    assert indexed is not None
    ends = []
    for priority, top in run.case.bounds.T:
        losses = in_layer(indexed.amount, priority, top) * indexed.load
        full_loss = top - priority
        if math.isinf(full_loss):
            full_loss = losses.max(initial=0) or priority
        mean = losses.sum() + full_loss / 2
        variance = losses @ losses + full_loss**2 / 2
        shape = mean**2 / variance if full_loss else 1.0
        logs = np.linspace(-8 / shape**0.5 - 10 / shape, 6 / shape**0.5, 4000)
        density = np.exp(shape * (logs - np.expm1(logs)))
        ends.append(mean * _quantiles(np.exp(logs), density, level))
    return floats(ends) * run.methods.weights[Method.TRM]


def find_intervals(run: Pipeline, level: float) -> Intervals:
    """Intervals that hold each layer's expected rate with probability `level`."""
    prices = run.prices
    prior = _prior(run.case) if run.selection.is_modelled else None
    losses = _from_model(run, prior, level) if prior else _from_claims_alone(run, level)
    found = Intervals(level, ends=[], stretched=[], prior=prior)
    for price, (low, high) in zip(prices, (losses / run.case.premium).tolist()):
        rate = price.selected
        if rate and not low * 0.999 <= rate <= high * 1.001:
            found.stretched.append(price.layer)
        if rate is None or not math.isfinite(high):
            found.ends.append((None, None))
        else:
            found.ends.append((min(low, rate), max(high, rate)))
    return found
