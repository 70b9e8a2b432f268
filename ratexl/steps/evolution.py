"""Step 3: how the indexed portfolio has grown above each threshold (table 8)."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.case.case import Case
from ratexl.portfolio.profile import Profile
from ratexl.steps.indexation import Indexation


class Evolution(NamedTuple):
    thresholds: list[float]
    above: dict[int, Array]
    """By year: premium, risks and sum insured above each threshold; NaN where not given."""


def _part_above(profile: Profile, extent: Array, threshold: float, is_split: bool) -> Array:
    """By insured value, or by limit for policies; a sub-band that straddles counts pro rata."""
    whole = floats(extent > threshold)
    if not is_split or profile.lower is None or profile.upper is None:
        return whole
    width = profile.upper - profile.lower
    return floats(
        np.clip(np.divide(profile.upper - threshold, width, out=whole, where=width > 0), 0, 1)
    )


def measure_evolution(case: Case, indexation: Indexation) -> Evolution:
    thresholds = sorted({0.0, *(layer.priority for layer in case.layers)})
    above = {}
    for year, profile in indexation.profiles.items():
        columns = (profile.premium, profile.risks, profile.sum_insured)
        extent = profile.extent()
        parts = (_part_above(profile, extent, each, case.split is not None) for each in thresholds)
        above[year] = floats(
            [[np.nan if column is None else part @ column for column in columns] for part in parts]
        )
    return Evolution(thresholds, above)
