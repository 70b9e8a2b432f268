"""Step 7: every method's rate, side by side (equations 7, 10, 18 and 19)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ratexl.arrays import Array, floats
from ratexl.boundary import reaches
from ratexl.case.case import Case
from ratexl.portfolio.model import LossModel
from ratexl.rating import experience
from ratexl.rating.exposure import frequency_measure
from ratexl.rating.methods import Method
from ratexl.steps.asif import AsIf
from ratexl.steps.band_curves import Exposure
from ratexl.steps.frequency import Frequency
from ratexl.steps.indexation import Indexation
from ratexl.steps.pareto import ParetoFit

USUAL_PRIORITIES = (1.0, 1.2, 1.4)
"""Of the working layers, as multiples of the threshold, like those of the paper's table 11."""


class Methods(NamedTuple):
    """The methods that the case allows."""

    costs: dict[Method, LossModel]
    """With any ALAE that is paid in addition."""
    weights: dict[Method, float]
    """For TRM and HPE: how often a year each past claim is expected."""
    premium: float

    def rate(self, method: Method, priority: ArrayLike, top: ArrayLike) -> Array:
        """Each layer's rate, as a share of the premium; NaN where the method says nothing."""
        if method not in self.costs:
            return np.full(np.shape(priority), np.nan)
        model = self.costs[method]
        rate = experience.layer_rate(model, priority, top, self.premium)
        is_known = reaches(floats(priority), model.lowest) & np.isfinite(rate)
        return np.where(is_known, rate, np.nan)


def _modelled_costs(
    case: Case, exposure: Exposure | None, pareto: ParetoFit | None
) -> dict[Method, LossModel]:
    models: dict[Method, LossModel] = {}
    if exposure and case.has_loss_ratio:
        models[Method.PER] = exposure.today
    if pareto:
        models[Method.PARETO] = pareto.model
    if case.event_curve:
        models[Method.EVENT] = case.event_curve.times(case.alae.included)
    return {method: case.alae.added_to(model) for method, model in models.items()}


def gather_methods(
    case: Case,
    indexation: Indexation,
    exposure: Exposure | None,
    frequency: Frequency | None,
    asif: AsIf | None,
    pareto: ParetoFit | None,
) -> Methods:
    """A loss model for each method. There is no HPE if no past risk reaches the threshold."""
    costs = _modelled_costs(case, exposure, pareto)
    weights = {}
    indexed = indexation.claims
    if indexed:
        past_premium = indexation.over_the_experience(indexation.on_level)
        weights[Method.TRM] = experience.frequency_by_premium(1, past_premium, case.premium)
        costs[Method.TRM] = experience.burning_cost(
            indexed.amount, indexed.weights, weights[Method.TRM], indexed.floor
        )
    if indexed and frequency and asif:
        threshold = indexation.threshold
        past_measure = frequency_measure(frequency.period, threshold)
        if past_measure:
            measure = frequency_measure(frequency.models[case.year], threshold)
            weights[Method.HPE] = experience.frequency_by_measure(1, past_measure, measure)
            claim, amount, share = asif.pieces
            loads = share * indexed.weights[claim]
            costs[Method.HPE] = experience.asif_cost(
                amount, loads, asif.large[claim], weights[Method.HPE], threshold
            )
    return Methods(costs, weights, case.premium)


def working_layers(case: Case, threshold: float) -> list[tuple[float, float]]:
    """The priority and top of those that the case names, or of a spread around the threshold."""
    if case.calibration.working_layers:
        return list(case.calibration.working_layers)
    if not threshold:
        return [(layer.priority, layer.top) for layer in case.layers]
    priorities = [multiple * threshold for multiple in USUAL_PRIORITIES]
    tops = sorted({2 * threshold, case.calibration.level or 3 * threshold})
    return [(priority, top) for priority in priorities for top in tops if top > priority]
