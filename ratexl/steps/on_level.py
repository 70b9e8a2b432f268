"""A case's rates if it treated changes of premium rates as version 2 does, and nothing else."""

from dataclasses import replace

import numpy as np

from ratexl.arrays import Array
from ratexl.errors import CaseError
from ratexl.steps.indexation import bring_on_level
from ratexl.steps.pipeline import Pipeline

SLIGHT_CHANGE = 0.015
"""Tariffs that all stay this near the pricing year's move no price by 5%."""


def _tariffs_could_matter(run: Pipeline, other: Pipeline) -> bool:
    years = run.case.years
    own = np.log([run.indices.tariff_factor(year) for year in years])
    like_for_like = np.log([other.indices.tariff_factor(year) for year in years])
    if other.indices.of_segments:
        return True
    if run.case.experience.frequency in ("tariff", "on_level"):
        return bool(np.abs(own - like_for_like).max() > SLIGHT_CHANGE)
    return bool(np.abs([own, like_for_like]).max() > SLIGHT_CHANGE)


def reprice_on_level(run: Pipeline) -> Array | None:
    """Each layer's rate; None if no tariff could move it, or if it cannot be priced that way."""
    case = run.case
    defaults = case.defaults.with_rates_on_level()
    if defaults == case.defaults or case.claims is None or not case.profiles:
        return None
    other = Pipeline(replace(case, defaults=defaults))
    try:
        if not _tariffs_could_matter(run, other):
            return None
        # A long list takes time. Of these, only the as-if claims depend on a tariff, and only
        # where segments' rates moved apart; the warning's rate leaves that out.
        on_level = bring_on_level(case, run.indexation.premiums, other.indices)
        other.indexation = run.indexation._replace(on_level=on_level)
        other.exposure = run.exposure
        other.asif = run.asif
        return other.rates
    except CaseError:
        return None
