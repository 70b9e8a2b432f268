"""The claims that a quote or a simulation works from: their sizes, and how their number varies."""

import math
from typing import NamedTuple

from ratexl.amounts import short
from ratexl.portfolio.model import LossModel
from ratexl.steps.band_curves import require_consistent
from ratexl.steps.pipeline import Pipeline


class ClaimProcess(NamedTuple):
    """A year's claims, before they are scaled to the selected rates."""

    model: LossModel
    """Without ALAE that is paid in addition."""
    contagion: float
    """The variance of a factor that all of a year's frequencies share; 0 is Poisson."""
    threshold: float
    """The amount above which the case's ratio of variance to mean holds."""
    has_false_steps: bool
    """Whether a table puts every claim on one of its points, where real ones lie between them."""
    is_interpolated: bool = False

    def interpolated(self) -> "ClaimProcess":
        """With the claims spread between a table's points."""
        return self._replace(model=self.model.interpolated(), is_interpolated=True)


def with_doubt(contagion: float, variance: float) -> float:
    """The variance of the product of two independent factors on the frequency, each of mean 1."""
    return contagion + variance + contagion * variance


def _claims_above(run: Pipeline, model: LossModel, threshold: float) -> float:
    """Claims a year, with the model scaled to the selected rate of the lowest layer."""
    lowest, price = min(zip(run.case.layers, run.prices), key=lambda pair: pair[0].priority)
    claims = float(model.frequency(threshold))
    modelled = float(run.selection.model.layer_cost(lowest.priority, lowest.top))
    if modelled and price.expected_loss:
        claims *= price.expected_loss / modelled
    if not 0 < claims < math.inf or threshold < model.lowest:
        raise run.case.refusal(
            "claim_count",
            f"the model gives no number of claims above {short(threshold)}.\n"
            "Give another `threshold`.",
        )
    return claims


def claim_process(run: Pipeline, what: str) -> ClaimProcess:
    """The selection's claims. `what` names their purpose, in case a curve cannot give them."""
    case = run.case
    require_consistent(case, run.exposure, what)
    model = case.alae.taken_from(run.selection.model)
    variance_to_mean, threshold = case.claim_count
    if threshold is None and case.defaults.thresholds_follow_the_layers:
        threshold = case.lowest_priority
    elif threshold is None:
        threshold = max(run.indexation.start, model.lowest)
    contagion = 0.0
    if variance_to_mean > 1:
        contagion = (variance_to_mean - 1) / _claims_above(run, model, threshold)
    curves = run.exposure.curves if run.exposure else []
    has_false_steps = any(len(curve.steps()[0]) and not curve.is_a_list for curve in curves)
    return ClaimProcess(model, contagion, threshold, has_false_steps)
