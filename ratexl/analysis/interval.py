"""An interval for each layer's expected rate.

The true model is the case's with two unknowns: a factor on every frequency, and a change of
shape. Their prior comes from `uncertainty`; the claims in each size range, as Poisson counts,
turn it into a posterior on a grid. Nothing is random, so the same case gives the same interval.
"""

import math
from typing import NamedTuple

import numpy as np

from ratexl.amounts import percent
from ratexl.arrays import Array, floats
from ratexl.boundary import just_below
from ratexl.curves.choice import has_c
from ratexl.errors import listed
from ratexl.notes import Notes
from ratexl.portfolio.model import LossModel, in_layer
from ratexl.steps.actual import RANGES, in_ranges
from ratexl.steps.band_curves import assign_curves
from ratexl.steps.frequency import measure_frequency
from ratexl.steps.pipeline import Pipeline

LOSS_RATIO_SD, C_SD, TAIL_SD = 0.25, 0.4, 0.15
VAGUE_LEVEL_SD, VAGUE_TAIL_SD = 3.0, 0.6
"""For what the case leaves wholly to the claims."""
SHAPES = np.linspace(-4, 4, 81)
"""The changes of shape that are weighed, in standard deviations."""
REPRICED = np.array([-3.5, -1.5, 0.0, 1.5, 3.5])
"""Those at which the profiles are rated again; the logs of the results are smooth between."""


class Evidence(NamedTuple):
    """For each of SHAPES: each layer's expected loss, and the claims expected in each range."""

    losses: Array
    expected: Array


def _claims_seen(run: Pipeline) -> tuple[Array, Array, LossModel | None, float]:
    """The ranges' edges, the claims in each, and a model that `factor` times expects them."""
    indexed, model = run.indexation.claims, run.calibration.model
    if run.counts and run.frequency:
        return (
            run.counts.edges,
            run.counts.actual.sum(axis=0),
            run.frequency.period,
            run.calibration.scale,
        )
    if indexed is None or model is None:
        return np.empty(0), np.empty(0), None, 1.0
    edges = max(indexed.floor, model.lowest) * floats(RANGES)
    counts = np.bincount(
        np.searchsorted(just_below(edges), indexed.amount), minlength=len(edges) + 1
    )
    return (
        edges,
        floats(counts[1:]),
        model,
        1 / run.methods.weights["trm"] / run.case.alae.in_addition,
    )


def _by_c(run: Pipeline, edges: Array, bounds: Array, sd: float) -> Evidence:
    case, scale, rows = run.case, run.calibration.scale, []
    for shift in REPRICED * sd:
        exposure = (
            assign_curves(case, run.indices, run.indexation, Notes(), shift)
            if shift
            else run.exposure
        )
        assert exposure is not None
        above = edges
        if len(edges):
            above = measure_frequency(
                case, run.indices, run.indexation, exposure, Notes()
            ).period.frequency(edges)
        rows.append(
            np.append(
                exposure.today.layer_cost(*bounds) * case.alae.in_addition,
                -np.diff(above, append=0.0),
            )
        )
    logs = np.log(np.maximum(floats(rows) * scale, 1e-300))
    powers = np.vander(SHAPES, len(REPRICED)) @ np.linalg.inv(np.vander(REPRICED))
    smooth = np.exp(np.minimum(powers @ logs, logs.max(axis=0) + 5)) * (np.min(rows, axis=0) > 0)
    return Evidence(smooth[:, : bounds.shape[1]], smooth[:, bounds.shape[1] :])


def _by_tail(
    run: Pipeline, edges: Array, period: LossModel | None, factor: float, bounds: Array, sd: float
) -> Evidence:
    """The frequency above z moves by (z / anchor) ** -change, as it would with Pareto's alpha."""
    model = run.calibration.model
    assert model is not None
    # An exposure model is pinned by its ground-up loss, well below the layers.
    anchor = (
        model.lowest
        or (
            run.indexation.threshold or min(float(bounds[1].min()), model.largest, run.case.premium)
        )
        / 4
    )

    def tilt(amounts: Array) -> Array:
        return floats(np.maximum(amounts / anchor, 1) ** -(sd * SHAPES[:, None]))

    losses = []
    for priority, top in bounds.T:
        start = priority or min(anchor, top) / 10
        cuts = np.append(
            priority, np.geomspace(start, max(min(top, model.largest, 1000 * start), start), 25)[1:]
        )
        losses.append(
            tilt((cuts[:-1] + cuts[1:]) / 2)
            @ model.layer_cost(cuts[:-1], np.append(cuts[1:-1], top))
        )
    above = factor * period.frequency(edges) * tilt(edges) if period else np.empty((len(SHAPES), 0))
    return Evidence(
        np.column_stack(losses),
        in_ranges(above) if period else above,
    )


def _quantiles(values: Array, weights: Array, level: float) -> Array:
    order = np.argsort(values)
    below = np.cumsum(weights[order]) - weights[order] / 2
    return floats(
        np.interp(floats([1 - level, 1 + level]) / 2 * weights.sum(), below, values[order])
    )


def _posterior(evidence: Evidence, actual: Array, level_sd: float, level: float) -> Array:
    possible = (
        evidence.expected.max(axis=0, initial=0) > 0
    )  # A claim that no model allows says nothing.
    expected, actual = np.maximum(evidence.expected[:, possible], 1e-300), actual[possible]
    count, total = actual.sum(), expected.sum(axis=1, keepdims=True)
    # The log of the factor, on a grid around each shape's own most likely value.
    variance = max(level_sd, 1e-6) ** 2
    centre = -variance / 2 if level_sd < VAGUE_LEVEL_SD else 0.0
    peak = np.full_like(total, centre)
    for _ in range(60):
        bend = total * np.exp(peak) + 1 / variance
        peak += np.clip((count - total * np.exp(peak) - (peak - centre) / variance) / bend, -1, 1)
    logs = peak + np.linspace(-7, 5, 97) / np.sqrt(bend)
    density = count * logs - total * np.exp(logs) - (logs - centre) ** 2 / (2 * variance)
    density += (np.log(expected) @ actual - SHAPES**2 / 2)[:, None] - np.log(bend) / 2
    weights = np.exp(density - density.max()).ravel()
    kept = weights > 1e-9
    factors = np.exp(logs)
    return floats(
        [
            _quantiles((losses[:, None] * factors).ravel()[kept], weights[kept], level)
            for losses in evidence.losses.T
        ]
    )


def _from_claims_alone(run: Pipeline, bounds: Array, level: float) -> Array:
    """A gamma with the burning cost's variance, after half a full loss more (Jeffreys' prior)."""
    indexed = run.indexation.claims
    assert indexed is not None
    if any(each is not None for each in run.case.uncertainty):
        run.notes.warn(
            "`uncertainty` is not used: with no model, the claims alone give the interval."
        )
    rows = []
    for priority, top in bounds.T:
        parts = in_layer(indexed.amount, priority, top) * indexed.load
        full = top - priority if top < math.inf else parts.max(initial=0) or priority
        mean, variance = parts.sum() + full / 2, parts @ parts + full**2 / 2
        shape = mean**2 / variance if full else 1.0
        logs = np.linspace(-8 / shape**0.5 - 10 / shape, 6 / shape**0.5, 4000)
        rows.append(mean * _quantiles(np.exp(logs), np.exp(shape * (logs - np.expm1(logs))), level))
    return floats(rows) * run.methods.weights["trm"]


def _from_model(run: Pipeline, bounds: Array, level: float) -> Array:
    case, notes, given = run.case, run.notes, run.case.uncertainty
    edges, actual, period, factor = _claims_seen(run)
    fitted = case.pareto if case.pareto and not case.profiles else None
    level_sd = LOSS_RATIO_SD if given.loss_ratio is None else given.loss_ratio
    if (case.profiles and not case.has_loss_ratio) or (fitted and fitted.frequency is None):
        level_sd = VAGUE_LEVEL_SD
        if given.loss_ratio is not None:
            notes.warn("`uncertainty.loss_ratio` is not used: the claims alone set the level.")
    else:
        what = "loss ratio" if case.profiles else "frequency"
        notes.assume(
            "uncertainty.loss_ratio",
            f"The true {what} is lognormal around the stated one, by {percent(level_sd)}.",
            given=given.loss_ratio is not None,
        )
    curves = [group.curve for group in case.all_groups()]
    by_c = bool(curves) and all(curve and has_c(curve) for curve in curves)
    if (given.tail if by_c else given.c) is not None:
        notes.warn(
            f"`uncertainty.{'tail' if by_c else 'c'}` does not apply to this case's curves; "
            f"`uncertainty.{'c' if by_c else 'tail'}` does."
        )
    if by_c:
        sd = C_SD if given.c is None else given.c
        notes.assume(
            "uncertainty.c",
            f"The true c is off by a normal error of {sd:g}.",
            given=given.c is not None,
        )
        evidence = _by_c(run, edges, bounds, sd)
    else:
        sd = (
            given.tail
            if given.tail is not None
            else VAGUE_TAIL_SD
            if fitted and fitted.alpha is None
            else TAIL_SD
        )
        notes.assume(
            "uncertainty.tail",
            f"The tail's alpha is off by a normal error of {sd:g}.",
            given=given.tail is not None,
        )
        evidence = _by_tail(run, edges, period, factor, bounds, sd)
    losses = _posterior(evidence, actual, level_sd, level)
    return losses if len(edges) else losses * (run.calibration.ratio or 1.0)


def intervals(run: Pipeline, level: float) -> list[tuple[float | None, float | None]]:
    """The low and high rate of each layer, widened where needed to hold the selected rate."""
    prices, bounds = run.prices, run.case.bounds
    losses = (_from_model if run.calibration.model else _from_claims_alone)(run, bounds, level)
    run.notes.assume(
        "interval",
        f"low and high hold the expected rate with {percent(level)} probability; "
        "they do not bound next year's loss.",
        given=True,
    )
    ends = (losses / run.case.premium).tolist()
    if outside := [
        price.layer
        for price, (low, high) in zip(prices, ends)
        if price.selected and not low * 0.999 <= price.selected <= high * 1.001
    ]:
        run.notes.assume(
            "interval",
            "The selected rate lies outside the model's interval, which is stretched to hold it: "
            f"{listed(outside)}.",
        )
    return [
        (None, None)
        if price.selected is None or not math.isfinite(high)
        else (min(low, price.selected), max(high, price.selected))
        for price, (low, high) in zip(prices, ends)
    ]
