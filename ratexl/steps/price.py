"""Step 9: the selected rate of each layer (section 5.2 and table 12)."""

import math
from typing import NamedTuple

import numpy as np

from ratexl.amounts import percent, short
from ratexl.arrays import Array, floats
from ratexl.boundary import exceeds, falls_short, reaches
from ratexl.case.case import Case, Layer
from ratexl.notes import Notes
from ratexl.steps.calibration import NAMES, Calibration
from ratexl.steps.working_layers import Methods


class LayerPrice(NamedTuple):
    """Rates are shares of the subject premium, for the whole layer and before annual terms."""

    layer: str
    priority: float
    top: float
    trm: float | None
    hpe: float | None
    per: float | None
    pareto: float | None
    selected: float | None
    expected_loss: float | None
    rrol: float | None
    payback: float | None
    method: str


def _figure(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def working_part(calibration: Calibration, priority: Array, top: Array) -> tuple[Array, Array]:
    """The bounds of the part of each layer in which experience counts."""
    if calibration.threshold is None:
        return priority, priority
    level = math.inf if calibration.level is None else calibration.level
    return np.clip(calibration.threshold, priority, top), np.clip(level, priority, top)


def part_costs(
    calibration: Calibration, methods: Methods, priority: Array, top: Array
) -> tuple[Array, Array, Array]:
    """Experience in the working part, the model there, and the model on either side of it."""
    assert calibration.model is not None
    low, high = working_part(calibration, priority, top)
    below, working, above = calibration.model.layer_cost(
        np.stack([priority, low, high]), np.stack([low, high, top])
    )
    name = calibration.experience
    burnt = methods.costs[name].layer_cost(low, high) if name else np.zeros_like(low)
    return burnt, working, below + above


def blended_rates(calibration: Calibration, methods: Methods, priority: Array, top: Array) -> Array:
    """Experience and model in the working part, and the calibrated model on either side."""
    if calibration.model is None:
        return methods.rate("trm", priority, top)
    burnt, working, elsewhere = part_costs(calibration, methods, priority, top)
    cost = (calibration.ratio or 0.0) * elsewhere
    if calibration.experience and calibration.credibility is not None:
        cost += calibration.credibility * burnt + (1 - calibration.credibility) * working
    return floats(cost / methods.premium)


def _working_name(calibration: Calibration) -> str:
    weight, name = calibration.credibility or 0.0, NAMES[calibration.experience or "trm"]
    return (
        name
        if weight == 1
        else f"{percent(weight)} {name} + {percent(1 - weight)} {calibration.model_name}"
    )


def _rest_name(calibration: Calibration) -> str:
    ratio = calibration.ratio or 0.0
    return calibration.model_name if ratio == 1 else f"{calibration.model_name} x {percent(ratio)}"


def describe(calibration: Calibration) -> str:
    """How the selected rate is reached, in a few words."""
    if calibration.model is None:
        return "TRM, the indexed burning cost"
    if (
        calibration.threshold is None
        or calibration.level is None
        or calibration.level <= calibration.threshold
    ):
        return _rest_name(calibration)
    return (
        f"{_working_name(calibration)} from {short(calibration.threshold)} to "
        f"{short(calibration.level)}, {_rest_name(calibration)} elsewhere"
    )


def _method(calibration: Calibration, layer: Layer, low: float, high: float) -> str:
    if calibration.model and reaches(layer.priority, calibration.model.largest) and low == high:
        return "no exposure"
    if low == high:
        return _rest_name(calibration)
    parts = [f"{_rest_name(calibration)} to {short(low)}"] if low > layer.priority else []
    parts += (
        [f"{_working_name(calibration)} to {short(high)}", _rest_name(calibration)]
        if high < layer.top
        else [_working_name(calibration)]
    )
    return ", then ".join(parts)


def _check_model_range(
    case: Case, calibration: Calibration, index: int, low: float, high: float, rate: float
) -> None:
    layer, model, name = case.layers[index], calibration.model, calibration.model_name
    if model is None:
        return
    only_experience = calibration.credibility == 1 and low == layer.priority < high
    starts = (high if high < layer.top else math.inf) if only_experience else layer.priority
    if falls_short(starts, model.lowest):
        raise case.refusal(
            f"layers.{index}",
            f"{layer.label} needs the {name} model from {short(starts)}, and it starts at "
            f"{short(model.lowest)}.\n"
            "Start the model lower, or raise the priority; nothing is extrapolated.",
        )
    if case.event_curve and exceeds(layer.top, model.largest):
        raise case.refusal(
            f"layers.{index}",
            f"{layer.label} goes above the event curve's last point, {short(model.largest)}.\n"
            "Extend the curve, or lower the top; nothing is extrapolated.",
        )
    if not math.isfinite(rate):
        raise case.refusal(
            f"layers.{index}",
            f"{layer.label} has no finite expected loss, since alpha is 1 or less.\n"
            "Give the layer a cover.",
        )


def _warn(
    calibration: Calibration, methods: Methods, layer: Layer, rate: float, notes: Notes
) -> None:
    model, trm = calibration.model, methods.costs.get("trm")
    if trm and falls_short(layer.priority, trm.lowest):
        then = f"that part is priced by {_rest_name(calibration)}" if model else "it has no price"
        notes.warn(
            f"{layer.label} starts below {short(trm.lowest)}, the highest indexed reporting "
            f"threshold, so it has no TRM or HPE; {then}."
        )
    elif model is None and trm and trm.largest < layer.top:
        part = (
            "no claim reaches it"
            if trm.largest <= layer.priority
            else f"no claim goes above {short(trm.largest)}"
        )
        notes.warn(
            f"{layer.label}: {part}, so burning cost gives that cover away free. "
            "Add `pareto` or `profiles` to price it."
        )
    if model and reaches(layer.priority, model.largest):
        notes.warn(
            f"{layer.label} is above every risk (the largest is {short(model.largest)}): "
            "no exposure."
        )
    elif model and rate == 0:
        notes.warn(
            f"{layer.label} has exposure but is priced at 0, since experience has full "
            "credibility and no claim reaches it."
        )
    if rate > 1 and "per" in methods.costs:
        notes.warn(f"{layer.label} is priced at {percent(rate)} of the premium. Check the units.")


def price_layers(
    case: Case, methods: Methods, calibration: Calibration, notes: Notes
) -> list[LayerPrice]:
    priority, top = case.bounds
    columns = [methods.rate(name, priority, top) for name in ("trm", "hpe", "per", "pareto")]
    with np.errstate(invalid="ignore"):
        rates = blended_rates(calibration, methods, priority, top)
    low, high = working_part(calibration, priority, top)
    if case.event_curve:
        notes.assume("event_curve", "The curve runs straight between its points on log-log axes.")
    prices = []
    for i, layer in enumerate(case.layers):
        rate, method = float(rates[i]), _method(calibration, layer, low[i], high[i])
        if layer.selected is None:
            _check_model_range(case, calibration, i, low[i], high[i], rate)
            _warn(calibration, methods, layer, rate, notes)
            method = "below the reporting threshold" if math.isnan(rate) else method
        else:
            modelled = f", in place of {percent(rate)}" if math.isfinite(rate) else ""
            notes.assume(
                "layers.selected", f"{layer.label}: the actuary's own rate{modelled}.", given=True
            )
            rate, method = layer.selected, "selected by the actuary"
        loss = rate * case.premium
        rrol = loss / layer.cover if layer.cover < math.inf else math.nan
        trm, hpe, per, pareto = (_figure(column[i]) for column in columns)
        payback = 1 / rrol if rrol > 1e-300 else math.nan
        prices.append(
            LayerPrice(
                layer.name,
                layer.priority,
                layer.top,
                trm,
                hpe,
                per,
                pareto,
                _figure(rate),
                _figure(loss),
                _figure(rrol),
                _figure(payback),
                method,
            )
        )
    return prices
