"""Equations 1, 7, 8, 15, 18 and 19: burning costs.

A burning cost is a list of past claims, each of which is expected some number of times a year: its
weight. TRM and HPE differ in the claims' amounts, and in that weight.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ratexl.arrays import Array, Values, floats
from ratexl.portfolio.model import ClaimList, LossModel, in_layer


def frequency_by_premium(claims: float, past_premium: float, premium: float) -> float:
    """Equation 8: claims a year today, from those that came on the sum of the past premiums."""
    return claims * premium / past_premium


def frequency_by_measure(claims: float, past_measure: float, measure: float) -> float:
    """Equation 15: claims a year today, from those that came on the sum of the past measures.

    That is E_T / sum(E_t) x the number of claims: the Poisson maximum-likelihood estimate.
    """
    return claims * measure / past_measure


def burning_cost(claims: Array, loads: Array, weight: float, known_above: float) -> ClaimList:
    """TRM, equation 7: the indexed claims, as the loss model of a year.

    `weight` is equation 8 for one claim, and `loads` are the factors for ALAE in addition. Its
    `layer_rate` is the claims' losses in the layer over the sum of the indexed premiums.
    """
    return ClaimList(claims, weight * loads, known_above)


def asif_cost(
    claims: Array, loads: Array, is_large: Array, weight: float, threshold: float
) -> ClaimList:
    """HPE, equation 18: the as-if claims, as the loss model of a year.

    Only claims that were above the threshold D once indexed count. `weight` is equation 15 for one
    claim. Its layer cost is E_T / sum(E_t) x their losses in the layer, in money a year.
    """
    return ClaimList(claims[is_large], weight * loads[is_large], threshold)


def layer_rate(model: LossModel, priority: ArrayLike, top: ArrayLike, premium: float) -> Array:
    """Equation 19: a layer's cost a year, as a share of the pricing year's premium."""
    return floats(model.layer_cost(priority, top) / premium)


class Burning(NamedTuple):
    """A layer's burning cost as frequency times severity, as after equations 8 and 18."""

    claims: int
    """The past claims that reach the layer."""
    frequency: float
    """Such claims a year."""
    severity: float | None
    """The mean loss to the layer of one of them; None if there is none."""
    expected_loss: float
    """Money a year."""


def frequency_and_severity(
    claims: Array, loads: Array, weight: float, priority: float, top: float, shares: Values = 1.0
) -> Burning:
    """The burning cost of one layer in its two parts; equation 1 if nothing is indexed.

    An entry of `claims` may stand for only a share of a claim.
    """
    losses = in_layer(claims, priority, top) * loads * shares
    count = float(np.sum((losses > 0) * shares))
    frequency = count * weight
    expected_loss = weight * float(losses.sum())
    severity = expected_loss / frequency if frequency else None
    return Burning(round(count), frequency, severity, expected_loss)
