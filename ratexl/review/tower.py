"""What there is to say of layers whose rates cannot all be true."""

from collections.abc import Sequence

from ratexl.amounts import short
from ratexl.errors import listed
from ratexl.notes import Notes
from ratexl.rating.tower import Cost, conflict, neighbours
from ratexl.steps.pipeline import Pipeline
from ratexl.steps.price import costs_of


def _said(known: Cost, other: Cost) -> str:
    why = "a layer cannot cost more for each unit of cover than one below it"
    if other.top <= known.top:
        why = f"every loss to {other.layer} is a loss to {known.layer} too"
    return (
        f"The rates of {known.layer} and {other.layer} conflict. Their expected losses are "
        f"{short(known.loss)} and {short(other.loss)}, but {why}."
    )


def why_unmatched(tower: Sequence[Cost]) -> str:
    """Which layers no one set of claims can give their own expected losses."""
    pair = conflict(tower)
    if pair:
        return _said(*pair)
    overlapping = [
        layer.layer
        for layer in tower
        if sum(other.priority < layer.top and layer.priority < other.top for other in tower) > 1
    ]
    names = listed(overlapping or [layer.layer for layer in tower])
    return f"No one set of claims was found that gives each of {names} its expected loss."


def of_own_rates(run: Pipeline, notes: Notes) -> None:
    """A rate of the actuary's that is too high beside another layer's, or too low."""
    own = {layer.name for layer in run.case.layers if layer.selected is not None}
    if not own:
        return
    # Layers with the same bounds are alternatives, and need not agree.
    pairs = neighbours(costs_of(run.case, run.prices))
    for lower, upper in pairs:
        if own & {lower.layer, upper.layer} and conflict([lower, upper]):
            notes.warn(_said(lower, upper))
