"""The stages by which one case is turned into another, and the fields that each one changes.

A field is named as in `Case`; those of its experience and layers read `experience.years` and
`layers.top`. A test fails until a new field is in a stage's `brings`, or in `WITHOUT_BEARING`;
one of a layer counts as structure.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

from ratexl.case.case import Case
from ratexl.case.experience import Segment
from ratexl.case.layer import Layer


class Stage(NamedTuple):
    """One kind of change."""

    change: Callable[[Case, Case], Case]
    """From the case so far and the new case, the case after this stage."""
    brings: tuple[str, ...]
    """The fields that are the new case's from this stage on."""
    blends: tuple[str, ...] = ()
    """The fields that it mixes from both cases, until a later stage brings them."""


def _written_bounds(layer: Layer) -> tuple[float, float]:
    return layer.as_written.priority, layer.as_written.top


def pair_layers(old: Case, new: Case) -> dict[str, Layer]:
    """The old layer that each new one renews, by the new name: matched by name, else by bounds."""
    unpaired = {layer.name: layer for layer in old.layers}
    pairs = {}
    for layer in new.layers:
        if layer.name in unpaired:
            pairs[layer.name] = unpaired.pop(layer.name)
    for layer in new.layers:
        same_bounds = [
            name
            for name, other in unpaired.items()
            if _written_bounds(other) == _written_bounds(layer)
        ]
        if same_bounds and layer.name not in pairs:
            pairs[layer.name] = unpaired.pop(same_bounds[0])
    return pairs


def _structure(case: Case, new: Case) -> Case:
    pairs = pair_layers(case, new)
    # Every new layer stays in, since the lowest priority sets the default threshold.
    layers = []
    for layer in new.layers:
        renewed = pairs.get(layer.name, layer)
        layers.append(layer._replace(selected=renewed.selected))
    return replace(
        case,
        layers=tuple(layers),
        retention=new.retention,
        retentions=new.retentions,
        lines=new.lines,
        alae=new.alae,
        payments=new.payments,
    )


def _linked(
    old: Mapping[int, float] | None, new: Mapping[int, float] | None
) -> Mapping[int, float] | None:
    """The new index, with the years that only the old one has, linked at their first in common."""
    if not old or not new:
        return new
    common = old.keys() & new.keys()
    if not common:
        return new
    link = new[min(common)] / old[min(common)]
    rebased = {year: level * link for year, level in old.items()}
    return {**rebased, **new}


def _with_own(case: Case, new: Case, *keys: str) -> dict[str, Segment]:
    """The segments so far, with those keys as the new case has them."""
    segments = {}
    for name in {**case.segments, **new.segments}:
        theirs = new.segments.get(name, Segment())
        changed = case.segments.get(name, Segment())._replace(
            **{key: getattr(theirs, key) for key in keys}
        )
        if name in case.segments or changed.moves_claims:
            segments[name] = changed
    return segments


def _indices(case: Case, new: Case) -> Case:
    claims_index = _linked(case.claims_index, new.claims_index)
    return replace(
        case,
        segments=_with_own(case, new, "trend"),
        year=new.year,
        claims_index=claims_index,
        trend=new.trend,
        tariff_index=new.tariff_index,
    )


def _with_new_segments(case: Case, new: Case) -> dict[str, Segment]:
    """A segment that the old case has no curve or loss ratio for takes the new one's."""
    segments = dict(case.segments)
    for name, theirs in new.segments.items():
        own = segments.get(name, Segment())
        if name not in segments or (own.moves_claims and not (own.curve or own.loss_ratio)):
            segments[name] = own._replace(curve=theirs.curve, loss_ratio=theirs.loss_ratio)
    return segments


def _profile(case: Case, new: Case) -> Case:
    profiles = dict(new.profiles)
    if new.profiles:
        # The old claims still need the exposure of years that the new case has dropped.
        for year in case.experience.years:
            if year in case.profiles:
                profiles.setdefault(year, case.profiles[year])
    old_premiums = {
        year: premium
        for year, premium in case.experience.premiums.items()
        if year not in new.profiles
    }
    premiums = {**old_premiums, **new.experience.premiums}
    if bool(case.experience.premiums_are_on_level) != bool(new.experience.premiums_are_on_level):
        premiums = dict(case.experience.premiums)  # The two kinds do not mix.
    return replace(
        case,
        profiles=dict(sorted(profiles.items())),
        premium=new.premium,
        experience=case.experience._replace(premiums=premiums),
        # The new rows may name curves and segments that the old case does not have.
        curve=case.curve or new.curve,
        curves={**new.curves, **case.curves},
        segments=_with_new_segments(case, new),
    )


def _claims(case: Case, new: Case) -> Case:
    experience = new.experience._replace(
        threshold=case.experience.threshold, frequency=case.experience.frequency
    )
    return replace(
        case,
        claims=new.claims,
        history=new.history,
        segments=_with_own(case, new, "development", "layer_development"),
        experience=experience,
        profiles=new.profiles,
        claims_index=new.claims_index,
    )


def _curves(case: Case, new: Case) -> Case:
    segments = {}
    for name, segment in new.segments.items():
        old_segment = case.segments.get(name, Segment())
        segments[name] = segment._replace(loss_ratio=old_segment.loss_ratio)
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


def _selections(case: Case, new: Case) -> Case:
    return replace(
        case,
        calibration=new.calibration,
        experience=new.experience,
        layers=new.layers,
        uncertainty=new.uncertainty,
        defaults=new.defaults,
    )


TERMS_OF_A_LAYER = [f"layers.{name}" for name in Layer._fields if name != "selected"]
"""All of a layer is its structure, but for the actuary's own rate."""

STAGES = {
    "structure": Stage(
        _structure,
        brings=(*TERMS_OF_A_LAYER, "retention", "retentions", "lines", "alae", "payments"),
        blends=("layers.selected",),
    ),
    "indices": Stage(
        _indices, brings=("year", "trend", "tariff_index"), blends=("claims_index", "segments")
    ),
    "profile": Stage(
        _profile,
        brings=("premium",),
        blends=("profiles", "experience.premiums", "curve", "curves", "segments"),
    ),
    "claims": Stage(
        _claims,
        brings=(
            "claims",
            "history",
            "claims_index",
            "profiles",
            "experience.years",
            "experience.premiums",
            "experience.reporting_threshold",
            "experience.observed",
            "experience.development",
            "experience.reported",
            "experience.layer_development",
            "experience.premiums_are_on_level",
            "experience.start_month",
            "experience.is_estimated",
            "experience.age_factors",
        ),
        blends=("segments",),
    ),
    "curves": Stage(
        _curves,
        brings=("curve", "curves", "split", "pareto", "event_curve"),
        blends=("segments",),
    ),
    "loss_ratio": Stage(_loss_ratio, brings=("loss_ratio", "segments")),
    "selections": Stage(
        _selections,
        brings=(
            "calibration",
            "experience.threshold",
            "experience.frequency",
            "layers.selected",
            "uncertainty",
            "defaults",
        ),
    ),
}
"""In the order of the walk, by the name of each one's column."""

WITHOUT_BEARING = ("origin", "name", "currency", "claim_count", "loadings")
"""The fields that bear on no selected rate, and that no stage brings."""
