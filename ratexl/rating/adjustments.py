"""From a claim as it is listed to the amount that meets today's layers.

The chain is: develop, index, cap at the policy limit, add ALAE. A reporting threshold goes through
the same chain, so that it stays beside the claims that it let in.
"""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, Values, floats
from ratexl.boundary import AS_LISTED
from ratexl.portfolio.model import LossModel, scaled


class Alae(NamedTuple):
    """How the treaty treats allocated loss adjustment expenses, and their ratio to the loss."""

    treatment: str = "pro_rata"
    ratio: float = 0.0

    @property
    def is_included(self) -> bool:
        """Whether ALAE is part of the claim, rather than paid pro rata in addition."""
        return self.treatment == "included"

    @property
    def included(self) -> float:
        """The factor on a claim before it meets the layer."""
        return 1 + self.ratio if self.is_included else 1.0

    @property
    def in_addition(self) -> float:
        """The factor on what the layer pays."""
        return 1.0 if self.is_included else 1 + self.ratio

    def added_to(self, claims: LossModel) -> LossModel:
        """The model whose layer costs have the ALAE that is paid in addition.

        Its `frequency` carries the same factor, so claims are counted on the model without it.
        """
        return scaled(claims, self.in_addition)

    def taken_from(self, costs: LossModel) -> LossModel:
        """The model of the claims themselves: the reverse of `added_to`."""
        return scaled(costs, self.without(1.0))

    def without(self, cost: float) -> float:
        """A layer's cost, less the ALAE that is paid in addition."""
        return cost / self.in_addition


class Adjusted(NamedTuple):
    """Claims at the end of the chain."""

    amount: Array
    """In today's money, with any ALAE that is included."""
    capped: Array
    """True where the claim is at its policy limit."""
    load: Array
    """The factor on what a layer pays, for ALAE in addition."""


def adjust(
    amount: Array,
    *,
    development: Values,
    inflation: Values,
    alae: Alae,
    limit: Values = np.inf,
    own_alae: Values = np.nan,
    attachment: Values = 0.0,
) -> Adjusted:
    """Claims in their own year's money, taken through the chain. Indexing is equation 2.

    `development` and `inflation` are factors. A policy's `limit` is a contract amount, and is not
    indexed. `own_alae` is in the claim's money; where it is NaN, the treaty's ratio stands in.
    Inflation acts on the whole loss, so a claim x above an `attachment` A, which is not indexed
    either, becomes (x + A) x inflation - A.
    """
    growth = inflation * development
    # A claim of 0 may lie anywhere below its attachment, so it stays 0.
    beneath = np.where(amount > 0, attachment * (inflation - 1), 0.0)
    grown = np.maximum(amount * growth + beneath, 0.0)
    loss = floats(np.minimum(grown, limit))
    own_ratio = np.divide(own_alae * growth, loss, out=np.zeros_like(loss), where=loss > 0)
    with_alae = 1 + np.where(np.isnan(own_alae), alae.ratio, own_ratio)
    capped = grown >= limit * (1 - AS_LISTED)
    if alae.is_included:
        return Adjusted(loss * with_alae, capped, load=np.ones_like(loss))
    return Adjusted(loss, capped, load=with_alae)
