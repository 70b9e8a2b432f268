"""Step 9: the selected rate of each layer (section 5.2 and table 12)."""

import math
from typing import NamedTuple

from ratexl.amounts import short
from ratexl.arrays import Array
from ratexl.boundary import exceeds, falls_short, reaches
from ratexl.case.case import Case
from ratexl.case.layer import Layer
from ratexl.rating.methods import SIDE_BY_SIDE
from ratexl.rating.parts import describe_layer, parts_within
from ratexl.rating.selection import Selection
from ratexl.rating.tower import Cost
from ratexl.steps.working_layers import Methods


class LayerPrice(NamedTuple):
    """Rates are shares of the subject premium, for the whole layer and before annual terms."""

    layer: str
    priority: float
    top: float
    """With `priority`, as it is written; the rates allow for any index clause."""
    trm: float | None
    hpe: float | None
    per: float | None
    pareto: float | None
    selected: float | None
    expected_loss: float | None
    """Money a year."""
    rrol: float | None
    """The risk rate on line: the expected loss over the cover."""
    payback: float | None
    """The years in which one cover is used."""
    method: str
    """How the selected rate was reached."""


def _if_finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def has_no_exposure(selection: Selection, layer: Layer) -> bool:
    """Whether the layer lies above the largest claim that the model allows."""
    return selection.is_modelled and bool(reaches(layer.priority, selection.model.largest))


def _method(selection: Selection, layer: Layer, rate: float) -> str:
    if layer.selected is not None:
        return "selected by the actuary"
    if math.isnan(rate):
        return "below the reporting threshold"
    parts = parts_within(selection.parts(), layer.priority, layer.top)
    if has_no_exposure(selection, layer) and not any(part.experience for part in parts):
        return "no exposure"
    return describe_layer(parts, layer.priority, layer.top)


def _beyond_the_model(case: Case, selection: Selection, layer: Layer, rate: float) -> str | None:
    """Why the model cannot price the layer, and the mend; None if it can."""
    model = selection.model
    parts = parts_within(selection.parts(), layer.priority, layer.top)
    starts = [part.lower for part in parts if part.weight.value and not part.experience]
    if starts and falls_short(min(starts), model.lowest):
        return (
            f"needs the {selection.label} model from {short(min(starts))}, and it starts at "
            f"{short(model.lowest)}.\n"
            "Start the model lower, or raise the priority; nothing is extrapolated."
        )
    if case.event_curve and exceeds(layer.top, model.largest):
        return (
            f"goes above the event curve's last point, {short(model.largest)}.\n"
            "Extend the curve, or lower the top; nothing is extrapolated."
        )
    if not math.isfinite(rate):
        return "has no finite expected loss, since alpha is 1 or less.\nGive the layer a cover."
    return None


def price_layers(
    case: Case, methods: Methods, selection: Selection, rates: Array
) -> list[LayerPrice]:
    """Each layer's price. `rates` are the selection's; the actuary's own come before them."""
    side_by_side = {method: methods.rate(method, *case.bounds) for method in SIDE_BY_SIDE}
    prices = []
    for i, layer in enumerate(case.layers):
        rate = float(rates[i]) if layer.selected is None else layer.selected
        has_a_rate = reaches(layer.priority, selection.lowest)
        if layer.selected is None and selection.is_modelled and has_a_rate:
            fault = _beyond_the_model(case, selection, layer, rate)
            if fault:
                raise case.refusal(f"layers.{i}", f"{layer.label} {fault}")
        expected_loss = rate * case.premium
        written = layer.as_written
        rrol = expected_loss / written.cover if written.cover < math.inf else math.nan
        payback = 1 / rrol if rrol > 1e-300 else math.nan
        price = LayerPrice(
            layer=layer.name,
            priority=written.priority,
            top=written.top,
            **{method.value: _if_finite(column[i]) for method, column in side_by_side.items()},
            selected=_if_finite(rate),
            expected_loss=_if_finite(expected_loss),
            rrol=_if_finite(rrol),
            payback=_if_finite(payback),
            method=_method(selection, layer, rate),
        )
        prices.append(price)
    return prices


def costs_of(case: Case, prices: list[LayerPrice]) -> list[Cost]:
    """The layers that have a price, with the bounds that settled claims meet."""
    return [
        Cost(layer.name, layer.priority, layer.top, price.expected_loss)
        for layer, price in zip(case.layers, prices)
        if price.expected_loss is not None
    ]


def rates_of_parts(case: Case, selection: Selection) -> dict[str, Array]:
    """Each layer's figures, by their column in the `selection` table.

    Those are the bounds within which experience counts, if it has a part, and each part's rate
    before its weight, as a share of the premium.
    """
    priority, top = case.bounds
    figures = {}
    for part in selection.parts():
        if part.experience:
            figures["working_from"], figures["working_to"] = part.bounds_within(priority, top)
    for column, term in selection.terms(priority, top).items():
        figures[column] = term.cost / case.premium
    return figures


def most_without_overlap(case: Case, rates: Array) -> float:
    """The highest sum of the rates of layers that do not overlap, as a share of the premium."""
    best_up_to = {0.0: 0.0}
    for layer, rate in sorted(zip(case.layers, rates.tolist()), key=lambda pair: pair[0].top):
        if layer.selected is None and math.isfinite(rate):
            below = max(best for top, best in best_up_to.items() if top <= layer.priority)
            best_up_to[layer.top] = max(best_up_to.get(layer.top, 0.0), below + rate)
    return max(best_up_to.values())
