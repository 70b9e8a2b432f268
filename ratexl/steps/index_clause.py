"""What each index clause does to its layer."""

import math
from typing import NamedTuple

from ratexl.arrays import floats
from ratexl.boundary import falls_short
from ratexl.steps.pipeline import Pipeline


class ClauseEffect(NamedTuple):
    """Rates are the selection's, as shares of the premium; None where there is none."""

    layer: str
    kind: str
    factor: float
    """On the bounds and the annual terms, once a claim is settled."""
    priority: float
    top: float
    without_clause: float | None
    with_clause: float | None
    effect: float | None


def clause_effects(run: Pipeline) -> list[ClauseEffect]:
    """For each layer that has a clause."""
    case = run.case
    selection = run.selection
    priority, top = floats(
        [(each.as_written.priority, each.as_written.top) for each in case.layers]
    ).T
    unmoved = selection.rates(priority, top, case.premium)
    effects = []
    for layer, before, after in zip(case.layers, unmoved.tolist(), run.rates.tolist()):
        if layer.index_clause is None or case.payments is None:
            continue
        is_below = falls_short(layer.as_written.priority, selection.model.lowest)
        is_known = math.isfinite(before) and not (is_below and "level" not in selection.figures())
        effect = ClauseEffect(
            layer=layer.name,
            kind=layer.index_clause.kind,
            factor=float(layer.index_clause.factors(case.payments)[-1]),
            priority=layer.priority,
            top=layer.top,
            without_clause=before if is_known else None,
            with_clause=after if math.isfinite(after) else None,
            effect=after / before - 1 if is_known and before else None,
        )
        effects.append(effect)
    return effects
