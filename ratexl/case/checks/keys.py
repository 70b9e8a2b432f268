"""The case has something to price from, and each of its keys has something to apply to."""

import numpy as np

from ratexl.case.case import Case
from ratexl.case.checks.base import Faults, needs
from ratexl.notes import Notes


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
            if key in data:
                notes.warn(f"`{key}` is not used: it applies to profiles, and the case has none.")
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


def _keys_that_need_claims(case: Case) -> list[str]:
    keys = []
    experience = case.origin.document.data.get("experience")
    if isinstance(experience, dict):
        keys += [f"experience.{key}" for key in experience if key != "frequency"]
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
