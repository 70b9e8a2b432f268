"""Step 5: each year's measure of claim frequency (equations 13, 14 and 21)."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ratexl.amounts import short
from ratexl.arrays import Array, floats, pick
from ratexl.case.case import Case
from ratexl.portfolio.model import LossModel, WeightedSum, scaled
from ratexl.portfolio.profile import Profile
from ratexl.rating.exposure import at_premium, exposure_rating, frequency_measure
from ratexl.steps.band_curves import Block, Exposure, YearExposure
from ratexl.steps.indexation import Indexation
from ratexl.steps.indices import Indices

SET_APART = -1
"""The pricing year's source where a surplus treaty makes one profile give other sizes of claims."""


class Frequency(NamedTuple):
    """The loss models whose `frequency` is each year's measure."""

    models: dict[int, LossModel]
    """Of every year, the pricing year included."""
    sources: dict[int, int]
    """The year whose profile each model has. One with the pricing year's has its sizes too."""
    period: LossModel
    """All the claims that the years of the experience should have brought."""


def _by_count(profile: Profile, blocks: list[Block], with_rates: bool) -> LossModel:
    """The model in which each risk has its row's `claim_rate`, or else one claim a year."""

    def claims(block: Block) -> Array:
        risks = floats(pick(profile.risks, block.members))
        rate = floats(pick(profile.claim_rate, block.members)) if with_rates else 1.0
        return risks * rate * block.weight

    return exposure_rating((block.rows, claims(block)) for block in blocks)


def _on_level(rated: YearExposure, indices: Indices, indexation: Indexation) -> LossModel:
    """The profile's claims if each segment's premium were at today's rates for that segment."""
    model = rated.model
    own = indices.of_segments.get(rated.source)
    segment = indexation.profiles[rated.source].segment
    if own and segment:
        factors = floats([own.get(name, 1.0) for name in segment.names])
        model = exposure_rating(
            (block.rows, block.claims() * factors[segment.codes[block.members]])
            for block in rated.blocks
        )
    return scaled(model, indices.tariff_factor(rated.source))


def _profile_models(
    case: Case, indices: Indices, indexation: Indexation, exposure: Exposure
) -> dict[int, LossModel]:
    """The claims of each year's profile, from the source that `experience.frequency` names."""
    source = case.frequency_source
    years = exposure.standing_for
    if source == "tariff":
        return {year: rated.model for year, rated in years.items()}
    if source == "on_level":
        return {year: _on_level(rated, indices, indexation) for year, rated in years.items()}
    if source == "given" and not all(curve.absolute for curve in exposure.curves):
        raise case.refusal(
            "experience.frequency",
            "a claim rate needs a curve that gives probabilities, and an ILF gives only ratios.\n"
            "Remove the key, or use a curve in money.",
        )
    models = {
        year: _by_count(
            indexation.profiles[rated.source], rated.blocks, with_rates=source == "given"
        )
        for year, rated in years.items()
    }
    if source == "given":
        return models
    # The common rate cancels in the price. Here it is the one that agrees with the tariff today.
    by_tariff = frequency_measure(years[case.year].model, indexation.threshold)
    if case.defaults.frequency == "on_level":
        by_tariff *= indices.tariff_factor(exposure.latest)
    by_count = frequency_measure(models[case.year], indexation.threshold)
    common_rate = by_tariff / by_count if by_count else 1.0
    return {year: scaled(model, common_rate) for year, model in models.items()}


def _sources(case: Case, exposure: Exposure) -> dict[int, int]:
    sources = {year: rated.source for year, rated in exposure.standing_for.items()}
    today = exposure.standing_for[case.year]
    for rated in exposure.standing_for.values():
        if rated.source == today.source and rated.surplus != today.surplus:
            sources[case.year] = SET_APART
    return sources


def measure_frequency(
    case: Case, indices: Indices, indexation: Indexation, exposure: Exposure
) -> Frequency:
    """Each year's model: its own or the nearest profile, at the year's indexed premium."""
    of_profiles = _profile_models(case, indices, indexation, exposure)
    models = {}
    for year, rated in exposure.standing_for.items():
        own_premium = rated.premium * indices.tariff_factor(rated.source)
        premium = indexation.on_level.get(year, own_premium)
        models[year] = at_premium(of_profiles[year], own_premium, premium)
    threshold = indexation.threshold
    if case.claims is not None and not np.isfinite(models[case.year].frequency(threshold)):
        raise case.refusal(
            "experience.threshold",
            f"the curve has endless claims above {short(threshold)}.\nGive a threshold above 0.",
        )
    period = WeightedSum([(part, models[year]) for year, part in indexation.counted.items()])
    return Frequency(models, _sources(case, exposure), period)


def thresholds_to_show(case: Case, threshold: float, also: Sequence[float]) -> list[float]:
    """The threshold, every priority, and any others asked for, rising."""
    working = [priority for priority, _ in case.calibration.working_layers]
    return sorted({threshold, *working, *(layer.priority for layer in case.layers), *also})


def measures_at(model: LossModel, thresholds: list[float]) -> list[float]:
    """The claims a year above each threshold; NaN below where the model starts."""
    measures = np.where(floats(thresholds) >= model.lowest, model.frequency(thresholds), np.nan)
    return list(measures.tolist())


class ClaimsAbove(NamedTuple):
    """A model's claims above one threshold."""

    threshold: float
    claims: float
    """How many a year."""
    mean_claim: float | None
    """From the ground up."""
    share_of_claims: float | None
    """Of those above the lowest threshold."""


def claims_above(model: LossModel, thresholds: list[float]) -> list[ClaimsAbove]:
    """The number and the mean size of the claims above each of the rising thresholds."""
    counts = measures_at(model, thresholds)
    excesses = model.layer_cost(thresholds, np.inf).tolist()
    return [
        ClaimsAbove(
            threshold=threshold,
            claims=count,
            mean_claim=threshold + excess / count if count else None,
            share_of_claims=count / counts[0] if counts[0] else None,
        )
        for threshold, count, excess in zip(thresholds, counts, excesses)
    ]
