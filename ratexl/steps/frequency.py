"""Step 5: each year's measure of claim frequency (equations 13, 14 and 21)."""

from typing import NamedTuple

import numpy as np

from ratexl.amounts import short
from ratexl.arrays import Array
from ratexl.case.case import Case
from ratexl.errors import listed
from ratexl.notes import Notes
from ratexl.portfolio.model import LossModel, WeightedSum, scaled
from ratexl.steps.band_curves import Block, Exposure, block_column, model_of
from ratexl.steps.indexation import Indexation
from ratexl.steps.indices import Indices

SOURCES = {
    "tariff": "Claim frequency follows each band's premium.",
    "on_level": "Claim frequency follows each band's premium, with rate changes taken out.",
    "uniform": "Every risk has the same claim frequency.",
    "given": "Claim frequency is each row's `claim_rate`.",
}


class Frequency(NamedTuple):
    models: dict[int, LossModel]
    """Of every year, the pricing year included. Its `frequency` is the measure."""
    sources: dict[int, int]
    """The year whose profile each model has."""
    period: LossModel
    """All the claims that the years of the experience should have brought."""


def _profile_models(
    case: Case, indices: Indices, indexation: Indexation, exposure: Exposure
) -> dict[int, LossModel]:
    source = case.experience.frequency or "tariff"
    if source in ("tariff", "on_level"):
        return {
            year: scaled(each.model, indices.tariff_factor(year) if source == "on_level" else 1.0)
            for year, each in exposure.years.items()
        }
    if source == "given" and not all(getattr(curve, "absolute", True) for curve in exposure.curves):
        raise case.refusal(
            "experience.frequency",
            "a claim rate needs a curve that gives probabilities, and an ILF gives only ratios.\n"
            "Use `tariff`, or a curve in money.",
        )
    models = {}
    for year, each in exposure.years.items():

        def claims(block: Block, year: int = year) -> Array:
            profile = indexation.profiles[year]
            rate = block_column(profile, "claim_rate", block) if source == "given" else 1.0
            return block_column(profile, "risks", block) * rate * block.weight

        models[year] = model_of(each.blocks, claims)
    if source == "given":
        return models
    # The common rate cancels in the price. Here it is the one that agrees with the tariff today.
    wanted, found = (
        float(m.frequency(indexation.threshold))
        for m in (exposure.years[exposure.latest].model, models[exposure.latest])
    )
    return {year: scaled(model, wanted / found if found else 1.0) for year, model in models.items()}


def measure_frequency(
    case: Case, indices: Indices, indexation: Indexation, exposure: Exposure, notes: Notes
) -> Frequency:
    own = _profile_models(case, indices, indexation, exposure)
    sources = {year: min(own, key=lambda other: (abs(other - year), -other)) for year in case.years}
    models: dict[int, LossModel] = {}
    for year, source in sources.items():
        on_level = exposure.years[source].premium * indices.tariff_factor(source)
        models[year] = scaled(own[source], indexation.on_level.get(year, on_level) / on_level)
    if borrowed := [
        f"{year} (from {sources[year]})" for year in case.experience.years if year not in own
    ]:
        notes.warn(
            "Years with no profile take the nearest, scaled by indexed premium: "
            f"{listed(borrowed)}."
        )
    if case.claims is not None:
        given = case.experience.frequency
        notes.assume("experience.frequency", SOURCES[given or "tariff"], given=given is not None)
        if not np.isfinite(models[case.year].frequency(indexation.threshold)):
            raise case.refusal(
                "experience.threshold",
                f"the curve has endless claims above {short(indexation.threshold)}.\n"
                "Give a threshold above 0.",
            )
    return Frequency(
        models,
        sources,
        WeightedSum([(part, models[year]) for year, part in indexation.observed.items()]),
    )
