"""The walk from one case's rates to another's, one kind of change at a time."""

from typing import NamedTuple

from ratexl.analysis.stages import STAGES, pair_layers
from ratexl.case.case import Case
from ratexl.case.checks import run_checks
from ratexl.errors import CaseError, Problem
from ratexl.notes import Notes
from ratexl.steps.pipeline import Pipeline

Rates = dict[str, float | None]
"""Selected rates, as shares of the premium, by the layer's name."""

HARMLESS_KEYS = ("segments", "observed", "development", "reported")
"""A half-way case may name segments and years that only one of the two cases has."""


class Walk(NamedTuple):
    """How a layer's selected rate went from the old case's to the new case's."""

    layer: str
    status: str
    """renewed, added or dropped."""
    old: float | None
    moves: dict[str, float]
    """By stage, in shares of the premium; they add up to `new - old`. Empty without both rates."""
    new: float | None


class Comparison(NamedTuple):
    """Every layer's walk."""

    walks: list[Walk]
    unpriced: list[str]
    """The stages that cannot be priced on their own, and so are counted in the next."""


def _is_harmless(problem: Problem) -> bool:
    # A place reads `case.yaml:14: experience.observed.2024`, and the file's name must not count.
    _, _, key = problem.place.rpartition(": ")
    return any(harmless in key for harmless in HARMLESS_KEYS)


def _selected(run: Pipeline) -> Rates:
    return {price.layer: price.selected for price in run.prices}


def _rates(case: Case) -> Rates | None:
    """None if this mix of the two cases cannot be priced."""
    problems = run_checks(case, set(), Notes())
    if not all(_is_harmless(problem) for problem in problems):
        return None
    try:
        return _selected(Pipeline(case))
    except CaseError:
        return None


def _rates_by_stage(old: Pipeline, new: Pipeline) -> dict[str, Rates]:
    """The rates after each stage that can be priced."""
    *half_way, last = STAGES
    by_stage = {}
    case = old.case
    for stage in half_way:
        case = STAGES[stage].change(case, new.case)
        rates = _rates(case)
        if rates is not None:
            by_stage[stage] = rates
    # The last stage arrives at the new case, which is priced already.
    by_stage[last] = _selected(new)
    return by_stage


def _moves(layer: str, start: float, by_stage: dict[str, Rates]) -> dict[str, float]:
    """A stage that gives the layer no rate moves it by 0, and the next makes up for it."""
    moves = dict.fromkeys(STAGES, 0.0)
    reached = start
    for stage, rates in by_stage.items():
        rate = rates[layer]
        if rate is not None:
            moves[stage] = rate - reached
            reached = rate
    return moves


def compare(old: Pipeline, new: Pipeline) -> Comparison:
    """A walk for each layer of the new case, then for each old layer that was dropped."""
    before = _selected(old)
    after = _selected(new)
    pairs = pair_layers(old.case, new.case)
    by_stage = _rates_by_stage(old, new)

    walks = []
    for name, new_rate in after.items():
        if name not in pairs:
            walks.append(Walk(layer=name, status="added", old=None, moves={}, new=new_rate))
            continue
        old_rate = before[pairs[name].name]
        moves = {}
        if old_rate is not None and new_rate is not None:
            moves = _moves(name, old_rate, by_stage)
        walks.append(Walk(layer=name, status="renewed", old=old_rate, moves=moves, new=new_rate))

    renewed = {layer.name for layer in pairs.values()}
    for name, old_rate in before.items():
        if name not in renewed:
            walks.append(Walk(layer=name, status="dropped", old=old_rate, moves={}, new=None))
    return Comparison(walks, unpriced=[stage for stage in STAGES if stage not in by_stage])
