"""Equations 10, 13, 14, 21, 22 and 26: what a year's profile says of its claims."""

from collections.abc import Iterable

import numpy as np

from ratexl.arrays import Array, Values, floats
from ratexl.portfolio.exposure import ExposureModel, Rows
from ratexl.portfolio.model import LossModel, WeightedSum, scaled


def ground_up_claims(premium: Values, loss_ratio: Values, claim_size: Values) -> Array:
    """Equation 26: each row's claims a year, P x LR / E[claim].

    The loss ratio stands for the paper's 1 / (1 + gamma). `claim_size` is the expected loss of one
    claim from the ground up, in the premium's money. A row that can have no loss has no claims.
    """
    if not floats(claim_size).all():
        claim_size = np.where(claim_size > 0, claim_size, np.inf)
    return floats(premium * loss_ratio / claim_size)


def exposure_rating(rows_and_claims: Iterable[tuple[Rows, Array]]) -> LossModel:
    """PER, equation 10: the loss model of a profile, whose rows have that many claims a year.

    With the claims of equation 26, its layer cost is LR x the sum over the rows of
    (G(top / size) - G(priority / size)) x P, in money a year.
    """
    models = [ExposureModel(rows._replace(claims=claims)) for rows, claims in rows_and_claims]
    if len(models) == 1:
        return models[0]
    return WeightedSum([(1.0, model) for model in models])


def frequency_measure(profile: LossModel, threshold: float) -> float:
    """Equations 13 and 14: the claims a year that a profile should bring above the threshold D.

    That is the sum over the rows of N x q x P(X > D / size).
    """
    return float(profile.frequency(threshold))


def at_premium(profile: LossModel, own_premium: float, premium: float) -> LossModel:
    """Equation 21: a profile's loss model at another year's indexed premium.

    Every frequency moves by `premium` / `own_premium`, and the sizes of claims stay.
    """
    return scaled(profile, premium / own_premium)


def nearest_profile(year: int, profile_years: Iterable[int]) -> int:
    """Equation 22: the year whose profile gives `year` its sizes of claims.

    The paper lets year T - 1 stand for T. Any year without a profile takes the nearest, and the
    later of two that are as near.
    """
    return min(profile_years, key=lambda other: (abs(other - year), -other))
