"""Step 7: every method's rate, side by side (equations 7, 10, 18 and 19)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ratexl.amounts import short
from ratexl.arrays import Array, floats
from ratexl.boundary import reaches
from ratexl.case.case import Case
from ratexl.notes import Notes
from ratexl.portfolio.model import ClaimList, LossModel, scaled
from ratexl.steps.asif import AsIf
from ratexl.steps.band_curves import Exposure
from ratexl.steps.frequency import Frequency
from ratexl.steps.indexation import Indexation
from ratexl.steps.pareto import ParetoFit


class Methods(NamedTuple):
    costs: dict[str, LossModel]
    """By the method's column, with ALAE that is paid in addition; only those the case allows."""
    weights: dict[str, float]
    """For `trm` and `hpe`: how often a year each past claim is expected."""
    premium: float

    def rate(self, method: str, priority: ArrayLike, top: ArrayLike) -> Array:
        """As a share of the premium; NaN where the method says nothing."""
        if method not in self.costs:
            return np.full(np.shape(priority), np.nan)
        model = self.costs[method]
        rate = model.layer_cost(priority, top) / self.premium
        return np.where(reaches(floats(priority), model.lowest) & np.isfinite(rate), rate, np.nan)


def gather_methods(
    case: Case,
    indexation: Indexation,
    exposure: Exposure | None,
    frequency: Frequency | None,
    asif: AsIf | None,
    pareto: ParetoFit | None,
    notes: Notes,
) -> Methods:
    models = {
        "per": exposure.today if exposure and case.has_loss_ratio else None,
        "pareto": pareto.model if pareto else None,
        "event": case.event_curve,
    }
    costs: dict[str, LossModel] = {
        k: scaled(v, case.alae.in_addition) for k, v in models.items() if v
    }
    weights = {}
    if indexed := indexation.claims:
        weights["trm"] = case.premium / sum(
            part * indexation.on_level[y] for y, part in indexation.observed.items()
        )
        costs["trm"] = ClaimList(indexed.amount, weights["trm"] * indexed.load, indexed.floor)
    if indexed and frequency and asif:
        threshold = indexation.threshold
        if expected := float(frequency.period.frequency(threshold)):
            weights["hpe"] = float(frequency.models[case.year].frequency(threshold)) / expected
            costs["hpe"] = ClaimList(
                asif.amount[asif.large], weights["hpe"] * indexed.load[asif.large], threshold
            )
        else:
            notes.warn(f"No risk of the past years reaches {short(threshold)}, so there is no HPE.")
    return Methods(costs, weights, case.premium)


def working_layers(case: Case, threshold: float) -> list[tuple[float, float]]:
    """Those that the case names, or a spread around the threshold like the paper's table 11."""
    if case.calibration.working_layers:
        return list(case.calibration.working_layers)
    if not threshold:
        return [(layer.priority, layer.top) for layer in case.layers]
    tops = sorted({2 * threshold, case.calibration.level or 3 * threshold})
    return [
        (part * threshold, top)
        for part in (1.0, 1.2, 1.4)
        for top in tops
        if top > part * threshold
    ]
