"""The case has something to price from, and each of its keys has something to apply to."""

import numpy as np

from ratexl.case.case import Case
from ratexl.case.checks.base import Faults, needs
from ratexl.errors import listed
from ratexl.notes import Notes

CLAIM_KEYS = ("trend", "development", "layer_development")
"""Those of a segment that move its claims."""


@needs("profiles", "claims", "pareto", "event_curve")
def something_to_price_from(case: Case, notes: Notes) -> Faults:
    """The case has claims or a complete model, and its models go together."""
    if case.event_curve and (case.profiles or case.pareto):
        yield (
            ["event_curve"],
            "an event curve does not mix with profiles or `pareto`.\n"
            "Price catastrophe cover in a case of its own.",
        )
    if case.claims is not None:
        return
    if not case.has_model:
        yield (
            [],
            "the case has nothing to price from.\n"
            "Add `profiles`, `claims`, `pareto` or `event_curve`.",
        )
    if case.pareto and (case.pareto.alpha is None or case.pareto.frequency is None):
        yield (
            ["pareto"],
            "there are no claims to fit it to.\nGive `alpha` and `frequency`, or add `claims`.",
        )


@needs("profiles", "claims", "pareto", "event_curve")
def every_key_applies(case: Case, notes: Notes) -> Faults:
    """No key is ignored without a word, and the claims' ALAE has a treatment."""
    data = case.origin.document.data
    if not case.profiles:
        for key in ("curve", "curves", "segments", "split", "loss_ratio", "surplus"):
            is_for_claims = key == "segments" and _segments_only_move_claims(case)
            if key in data and not is_for_claims:
                notes.warn(_needs_profiles(case, key))
    if case.claims is None:
        unused = _keys_that_need_claims(case)
        if unused:
            notes.warn(f"Not used in the price, since the case has no claims: {', '.join(unused)}.")
    elif not case.has_model and (case.calibration.any_given or case.calibration.method):
        notes.warn(
            "`calibration` is not used: with no profile or `pareto` there is nothing to calibrate."
        )
    if case.experience.frequency and not case.profiles:
        notes.warn("`experience.frequency` is not used: the case has no profiles.")
    yield from _alae_faults(case)


def _segments_only_move_claims(case: Case) -> bool:
    segments = case.segments.values()
    return all(each.moves_claims and not (each.curve or each.loss_ratio) for each in segments)


def _needs_profiles(case: Case, key: str) -> str:
    if key == "segments" and any(each.moves_claims for each in case.segments.values()):
        return "Under `segments`, a curve or a loss ratio is not used: the case has no profiles."
    return f"`{key}` is not used: it applies to profiles, and the case has none."


def _keys_that_need_claims(case: Case) -> list[str]:
    keys = []
    experience = case.origin.document.data.get("experience")
    if isinstance(experience, dict):
        keys += [f"experience.{key}" for key in experience if key != "frequency"]
    for name, segment in case.segments.items():
        given = [key for key in CLAIM_KEYS if getattr(segment, key) not in (None, {})]
        keys += [f"segments.{name}.{key}" for key in given]
    for key, value in case.calibration._asdict().items():
        if key != "ratio" and value not in (None, ()):
            keys.append(f"calibration.{key}")
    return keys


def _alae_faults(case: Case) -> Faults:
    if case.claims is None:
        if case.alae.treatment == "included" and not case.profiles:
            yield (
                ["alae"],
                "a given model cannot have ALAE added to its claims.\n"
                "Give a model of loss and ALAE together, and remove `alae`.",
            )
    elif "alae" not in case.origin.document.data and not np.isnan(case.claims.alae).all():
        yield (
            ["claims"],
            "the claims have ALAE, and the case does not say how the treaty treats it.\n"
            "Add `alae: {treatment: pro_rata, ratio: 10%}`, or leave the column out.",
        )


@needs("profiles", "claims", "pareto", "event_curve", "split", "experience")
def split_and_threshold_apply(case: Case, notes: Notes) -> Faults:
    """`split` has bands to split, and `experience.threshold` a model to serve."""
    banded = [profile for profile in case.profiles.values() if profile.lower is not None]
    if case.profiles and case.split and not case.split.continuous and not banded:
        notes.warn("`split` is not used: the profiles have no bands.")
    if case.split and case.split.min_one_risk and any(each.risks is None for each in banded):
        yield (
            ["split", "min_one_risk"],
            "the bands do not say how many risks they have.\nAdd `risks`, or remove the key.",
        )
    if case.claims is not None and case.experience.threshold is not None and not case.has_model:
        notes.warn("`experience.threshold` is not used: burning cost alone needs none.")


@needs("layers")
def layers_have_their_own_names(case: Case, notes: Notes) -> Faults:
    """No two layers have one name."""
    seen = set()
    for i, layer in enumerate(case.layers):
        if layer.name in seen:
            yield (
                ["layers", i, "name"],
                f'another layer is named "{layer.name}".\nGive each its own name.',
            )
        seen.add(layer.name)


@needs("claims", "segments", "experience", "profiles")
def segments_have_claims(case: Case, notes: Notes) -> Faults:
    """A segment's trend and development have claims and years to apply to."""
    moving = {name: each for name, each in case.segments.items() if each.moves_claims}
    if case.claims is None or not moving:
        return
    of_claims = set(case.claims.segment.tolist())
    if of_claims == {""}:
        yield (
            ["segments", next(iter(moving))],
            "the claims do not say which segment they are in.\nGive them a column `segment`.",
        )
        return
    for name, segment in moving.items():
        if name not in of_claims:
            notes.warn(f"No claim is in segment {name}. They are in: {listed(sorted(of_claims))}.")
        idle = sorted({*segment.development, *segment.layer_development} - {*case.experience.years})
        if idle:
            notes.warn(f"`segments.{name}` has factors for {listed(idle)}, outside the experience.")
    others = sorted(of_claims - case.segments.keys())
    if others:
        names = listed(name or "a blank segment" for name in others)
        notes.warn(f"Not under `segments`, so with the case's trend and development: {names}.")
