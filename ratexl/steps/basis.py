"""The model behind the selected rate, before the claims correct it."""

from typing import NamedTuple

import numpy as np

from ratexl.amounts import short
from ratexl.boundary import exceeds
from ratexl.case.case import Case
from ratexl.portfolio.model import LossModel, scaled
from ratexl.rating.exposure import frequency_measure
from ratexl.rating.methods import Method
from ratexl.steps.band_curves import Exposure
from ratexl.steps.frequency import Frequency
from ratexl.steps.indexation import Indexation
from ratexl.steps.pareto import ParetoFit


class Basis(NamedTuple):
    """The pricing year's claims, as the exposure model, a Pareto or an event curve has them."""

    claims: LossModel
    """Without ALAE that is paid in addition."""
    label: str
    scale: float = 1.0
    """The factor that brought a model without a loss ratio to the observed count."""


def observed_claims(indexation: Indexation) -> int:
    """The number of past claims above the threshold."""
    if indexation.claims is None:
        return 0
    return int(np.sum(exceeds(indexation.claims.amount, indexation.threshold)))


def _scale_to_the_claims(case: Case, indexation: Indexation, frequency: Frequency) -> float:
    threshold = indexation.threshold
    assert indexation.claims is not None
    observed = float(indexation.claims.times @ exceeds(indexation.claims.amount, threshold))
    expected = frequency_measure(frequency.period, threshold)
    if not observed or not expected:
        raise case.refusal(
            "loss_ratio",
            f"no claim and exposure above {short(threshold)} to calibrate on.\nAdd a `loss_ratio`.",
        )
    return observed / expected


def find_basis(
    case: Case,
    indexation: Indexation,
    exposure: Exposure | None,
    frequency: Frequency | None,
    pareto: ParetoFit | None,
) -> Basis | None:
    """The profile's model if there is one, or else the Pareto or the event curve."""
    if exposure and frequency:
        if case.has_loss_ratio:
            return Basis(exposure.today, Method.PER.label)
        scale = _scale_to_the_claims(case, indexation, frequency)
        return Basis(scaled(exposure.today, scale), "exposure", scale)
    if pareto:
        return Basis(pareto.model, Method.PARETO.label)
    if case.event_curve:
        return Basis(case.event_curve.times(case.alae.included), Method.EVENT.label)
    return None
