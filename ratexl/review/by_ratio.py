"""Where the paper's step 8 gives rates that should not be trusted."""

import numpy as np

from ratexl.amounts import short
from ratexl.analysis.study import Study
from ratexl.arrays import Array, floats
from ratexl.errors import listed
from ratexl.portfolio.model import in_layer
from ratexl.steps.at_limits import held_at_limits
from ratexl.text import counted

FEW_CLAIMS = 10
FAR = 1.25
"""A rate that moves by this factor, up or down, is worth a warning."""
NOTABLE_EXCESS = 0.1
"""Of a layer's burning cost."""


def _is_far(ratio: float) -> bool:
    return not 1 / FAR < ratio < FAR


def _inverted(run: Study) -> str | None:
    """A higher layer cannot cost more for each unit of cover."""
    layers = run.case.layers
    priority, top = run.case.bounds
    is_modelled = np.array([layer.selected is None for layer in layers])
    per_unit = np.where(is_modelled, run.rates / (top - priority), np.nan)
    is_higher = (priority[:, None] >= priority) & (top[:, None] >= top)
    inverted = np.argwhere(is_higher & (per_unit[:, None] > 1.001 * per_unit) & np.isfinite(top))
    if not len(inverted):
        return None
    higher, lower = inverted[0]
    return (
        f"{layers[higher].label} costs more for each unit of cover than {layers[lower].label} "
        "below it, which cannot be right."
    )


def _from_few_claims(run: Study) -> str | None:
    """Without a loss ratio, a few claims in the working layer set every rate above it."""
    calibration = run.calibration
    if run.case.has_loss_ratio or not (calibration.rules and calibration.rules.derives_ratio):
        return None
    figures = run.selection.figures()
    claims = calibration.tally.observed if calibration.tally else 0
    is_used = any(layer.top > figures["level"] for layer in run.case.layers)
    if claims >= FEW_CLAIMS or not is_used or not _is_far(figures["ratio"]):
        return None
    return (
        f"With no loss ratio, the sizes of {counted(claims, 'claim')} put the rates above "
        f"{short(figures['level'])} at {figures['ratio']:.0%} of what their number gives."
    )


def _hangs_on_the_lowest_layer(run: Study) -> str | None:
    others = run.rates_from_the_floor
    if others is None:
        return None
    moved = [
        f"{layer.name} {other:.3%} in place of {rate:.3%}"
        for layer, rate, other in zip(run.case.layers, run.rates.tolist(), others.tolist())
        if layer.selected is None and rate and _is_far(other / rate)
    ]
    if not moved:
        return None
    return (
        "Only claims above the lowest priority count, so a lower layer would change the rates. "
        f"With all the listed claims they are: {listed(moved)}."
    )


def _indexed_past_their_limits(run: Study) -> str | None:
    indexed = run.indexation.claims
    if indexed is None or run.exposure is None or run.counts is None:
        return None
    held = held_at_limits(run.case, indexed, run.exposure)
    priority, top = run.case.bounds

    def in_layers(amounts: Array) -> Array:
        return floats(in_layer(amounts[:, None], priority, top).sum(axis=0))

    if (in_layers(held) >= (1 - NOTABLE_EXCESS) * in_layers(indexed.amount)).all():
        return None
    return (
        "Some claims seem to have stopped at a policy limit, and are indexed above it. That makes "
        "the experience too high: give the claims a `limit` column."
    )


def doubts_of_the_ratio(run: Study) -> list[str]:
    """A warning for each weakness of the ratio that shows in this case."""
    checks = (_indexed_past_their_limits, _inverted, _from_few_claims, _hangs_on_the_lowest_layer)
    found = (check(run) for check in checks)
    return [text for text in found if text]
