"""What step 7 shows beside the price: the working layers, and each burning cost in two parts."""

import math
from typing import NamedTuple

from ratexl.arrays import floats
from ratexl.boundary import reaches
from ratexl.rating.experience import frequency_and_severity, frequency_by_premium
from ratexl.rating.methods import Method
from ratexl.steps.asif import Pieces, whole_claims
from ratexl.steps.indexed_claims import IndexedClaims
from ratexl.steps.pipeline import Pipeline
from ratexl.steps.working_layers import working_layers


class WorkingLayer(NamedTuple):
    """A row of the paper's table 11. Rates are shares of the premium; NaN where there is none."""

    priority: float
    top: float
    trm: float
    hpe: float
    per: float
    trm_over_per: float
    hpe_over_per: float
    hpe_over_trm: float
    pareto: float


def _over(rate: float, other: float) -> float:
    return rate / other if other else math.nan


def rate_working_layers(run: Pipeline) -> list[WorkingLayer]:
    """Every method's rate on each working layer."""
    layers = working_layers(run.case, run.indexation.threshold)
    priorities, tops = floats(layers).T
    rates = {method: run.methods.rate(method, priorities, tops).tolist() for method in Method}
    rows = []
    for i, (priority, top) in enumerate(layers):
        trm, hpe, per = (rates[method][i] for method in (Method.TRM, Method.HPE, Method.PER))
        row = WorkingLayer(
            priority=priority,
            top=top,
            trm=trm,
            hpe=hpe,
            per=per,
            trm_over_per=_over(trm, per),
            hpe_over_per=_over(hpe, per),
            hpe_over_trm=_over(hpe, trm),
            pareto=rates[Method.PARETO][i],
        )
        rows.append(row)
    return rows


def range_of_ratios(layers: list[WorkingLayer]) -> tuple[float, float] | None:
    """The lowest and the highest HPE over PER, if any working layer has both."""
    ratios = [layer.hpe_over_per for layer in layers if math.isfinite(layer.hpe_over_per)]
    return (min(ratios), max(ratios)) if ratios else None


class BurningCost(NamedTuple):
    """One layer's burning cost by one method, as in `rating.experience.Burning`."""

    layer: str
    method: str
    claims: int
    frequency: float
    severity: float | None
    expected_loss: float
    rate: float
    """A share of the premium."""
    weight: float
    """How often a year each past claim is expected."""


class _PastClaims(NamedTuple):
    method: str
    pieces: Pieces
    weight: float
    known_above: float


def _past_claims(run: Pipeline, indexed: IndexedClaims) -> list[_PastClaims]:
    indexation = run.indexation
    weights = run.methods.weights
    lists = [
        _PastClaims(
            Method.TRM.label, whole_claims(indexed.amount), weights[Method.TRM], indexed.floor
        )
    ]
    if run.asif and Method.HPE in weights:
        weight = weights[Method.HPE]
        lists.append(_PastClaims(Method.HPE.label, run.asif.pieces, weight, indexation.threshold))
    stated_premium = indexation.over_the_experience(indexation.premiums)
    weight = frequency_by_premium(1, stated_premium, run.case.premium)
    lists.append(
        _PastClaims("unindexed", whole_claims(indexed.claims.amount), weight, indexed.floor)
    )
    return lists


def burning_costs(run: Pipeline, indexed: IndexedClaims) -> list[BurningCost]:
    """TRM, HPE and the unindexed burning cost of each layer: equations 8, 15 and 1."""
    lists = _past_claims(run, indexed)
    rows = []
    for layer in run.case.layers:
        for past in lists:
            if not reaches(layer.priority, past.known_above):
                continue
            claim, amount, share = past.pieces
            burning = frequency_and_severity(
                amount,
                indexed.load[claim],
                past.weight,
                layer.priority,
                layer.top,
                share * indexed.times[claim],
            )
            row = BurningCost(
                layer=layer.name,
                method=past.method,
                **burning._asdict(),
                rate=burning.expected_loss / run.case.premium,
                weight=past.weight,
            )
            rows.append(row)
    return rows
