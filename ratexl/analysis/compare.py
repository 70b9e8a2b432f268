"""The walk from one case's rates to another's, one kind of change at a time."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from ratexl.case.case import Case, Layer, Segment
from ratexl.case.checks import run_checks
from ratexl.errors import CaseError
from ratexl.notes import Notes
from ratexl.steps.pipeline import Pipeline


class Walk(NamedTuple):
    layer: str
    status: str
    old: float | None
    moves: dict[str, float]
    new: float | None


def _structure(case: Case, new: Case) -> Case:
    return replace(case, retention=new.retention, alae=new.alae)


def _indices(case: Case, new: Case) -> Case:
    index = new.claims_index
    if index and case.claims_index and (common := index.keys() & case.claims_index.keys()):
        link = index[min(common)] / case.claims_index[min(common)]
        index = {year: level * link for year, level in case.claims_index.items()} | dict(index)
    return replace(case, year=new.year, claims_index=index, tariff_index=new.tariff_index)


def _profile(case: Case, new: Case) -> Case:
    # The old claims still need the exposure of years that the new case has dropped.
    kept = {
        year: each
        for year, each in case.profiles.items()
        if year in case.experience.years and new.profiles
    }
    premiums = {y: p for y, p in case.experience.premiums.items() if y not in new.profiles} | dict(
        new.experience.premiums
    )
    return replace(
        case,
        profiles=dict(sorted((kept | dict(new.profiles)).items())),
        premium=new.premium,
        experience=case.experience._replace(premiums=premiums),
        curve=case.curve or new.curve,
        curves={**new.curves, **case.curves},
        segments={**new.segments, **case.segments},
    )


def _claims(case: Case, new: Case) -> Case:
    experience = new.experience._replace(
        threshold=case.experience.threshold, frequency=case.experience.frequency
    )
    return replace(
        case,
        claims=new.claims,
        experience=experience,
        profiles=new.profiles,
        claims_index=new.claims_index,
    )


def _curves(case: Case, new: Case) -> Case:
    segments = {
        name: each._replace(loss_ratio=case.segments.get(name, Segment()).loss_ratio)
        for name, each in new.segments.items()
    }
    return replace(
        case,
        curve=new.curve,
        curves=new.curves,
        segments=segments,
        split=new.split,
        pareto=new.pareto,
        event_curve=new.event_curve,
    )


def _loss_ratio(case: Case, new: Case) -> Case:
    return replace(case, loss_ratio=new.loss_ratio, segments=new.segments)


STAGES: dict[str, Callable[[Case, Case], Case]] = {
    "structure": _structure,
    "indices": _indices,
    "profile": _profile,
    "claims": _claims,
    "curves": _curves,
    "loss_ratio": _loss_ratio,
    "selections": lambda _, new: new,
}
_WITHOUT_BEARING = ("segments", "observed", "development")
"""A half-way case may name segments and years that only one of the two cases has."""


def _rates(case: Case) -> list[float | None] | None:
    """None if this mix of the two cases cannot be priced."""
    problems = run_checks(case, set(), Notes())
    if any(
        not any(word in problem.place.rsplit(": ", 1)[-1] for word in _WITHOUT_BEARING)
        for problem in problems
    ):
        return None
    try:
        return [price.selected for price in Pipeline(case).prices]
    except CaseError:
        return None


def _pairs(old: Case, new: Case) -> dict[str, Layer]:
    """The old layer of each new one: by name, else by bounds."""
    left = {layer.name: layer for layer in old.layers}
    pairs = {layer.name: left.pop(layer.name) for layer in new.layers if layer.name in left}
    for layer in new.layers:
        same = [
            name
            for name, other in left.items()
            if (other.priority, other.top) == (layer.priority, layer.top)
        ]
        if same and layer.name not in pairs:
            pairs[layer.name] = left.pop(same[0])
    return pairs


def compare(old: Pipeline, new: Pipeline, notes: Notes) -> list[Walk]:
    before, after = ({price.layer: price.selected for price in run.prices} for run in (old, new))
    pairs = _pairs(old.case, new.case)
    # Every new layer stays in, since the lowest priority sets the default threshold.
    layers = tuple(
        layer._replace(
            selected=pairs[layer.name].selected if layer.name in pairs else layer.selected
        )
        for layer in new.case.layers
    )
    case = replace(old.case, layers=layers)
    reached = {name: before[layer.name] for name, layer in pairs.items()}
    moves: dict[str, dict[str, float]] = {name: dict.fromkeys(STAGES, 0.0) for name in pairs}
    for stage, change in STAGES.items():
        case = change(case, new.case)
        rates = list(after.values()) if case is new.case else _rates(case)
        if rates is None:
            notes.warn(
                f"The change of {stage} cannot be priced on its own, so it is counted in the next "
                "step of the walk."
            )
        for name, rate in zip(after, rates or ()):
            if name in pairs and rate is not None and (start := reached[name]) is not None:
                moves[name][stage], reached[name] = rate - start, rate
    if old.case.currency != new.case.currency:
        notes.warn("The two cases are in different currencies, and nothing is converted.")
    walks = [
        Walk(name, "renewed", before[pairs[name].name], moves[name], rate)
        if name in pairs
        else Walk(name, "added", None, {}, rate)
        for name, rate in after.items()
    ]
    walks = [walk._replace(moves={}) if None in (walk.old, walk.new) else walk for walk in walks]
    renewed = {layer.name for layer in pairs.values()}
    return walks + [
        Walk(name, "dropped", rate, {}, None)
        for name, rate in before.items()
        if name not in renewed
    ]
