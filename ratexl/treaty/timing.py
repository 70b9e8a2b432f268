"""When a layer pays. The cedent pays its priority first, so the layer's turn comes late."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.case.layer import Layer
from ratexl.rating.payments import Payments
from ratexl.treaty.aggregate import AnnualLoss
from ratexl.treaty.terms import Terms

NEGLIGIBLE = 1e-12
"""Of the layer's final loss: so little is taken for nothing."""


class Timing(NamedTuple):
    """What is expected at each of the pattern's times."""

    payments: Payments
    recoveries: Array
    """In money, for the placed share."""
    reinstatements: Array
    """Their premiums, as a multiple of the premium. They fall due as the layer pays."""


def _clause_factors(layer: Layer, payments: Payments) -> Array:
    if layer.index_clause is None:
        return np.ones(len(payments.years))
    return layer.index_clause.factors(payments)


def _expected(annual: AnnualLoss, terms: Terms) -> tuple[float, float]:
    """The recovery and the reinstatement premiums under other terms, on the same claims."""
    layer = terms.layer
    model = annual.model
    cost = annual.scale * float(model.layer_cost(layer.priority, layer.top))
    if cost <= NEGLIGIBLE * annual.mean:
        return 0.0, 0.0
    if terms.pays_in_full and not layer.has_paid_reinstatements:
        return cost, 0.0
    other = AnnualLoss(model, terms, annual.scale, annual.contagion, confidence=0.5)
    return terms.expected_recovery(other.limited), other.reinstatements()


def time_payments(annual: AnnualLoss, payments: Payments) -> Timing:
    """By each time, the layer has paid its recovery on the claims' payments so far.

    A share c of every claim meets the layer as the whole claim would meet a layer 1 / c times as
    large, at c times the money. An index clause has moved the layer by the payments so far.
    """
    terms = annual.terms
    written = terms.layer.as_written
    paid = payments.paid_so_far
    stretches = _clause_factors(written, payments) / paid
    so_far = [
        _expected(annual, Terms(written.times(stretch), terms.alae))
        for stretch in stretches[:-1].tolist()
    ]
    final = annual.expected_recovery, annual.reinstatements()
    recoveries, reinstatements = floats([*so_far, final]).T
    return Timing(
        payments=payments,
        recoveries=np.diff(terms.placed * paid * recoveries, prepend=0.0),
        reinstatements=np.diff(reinstatements, prepend=0.0),
    )
