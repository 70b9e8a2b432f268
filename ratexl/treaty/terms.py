"""What a layer's annual terms make of a year's losses."""

from collections.abc import Callable

import numpy as np

from ratexl.arrays import Array, Values, floats
from ratexl.case.case import Layer
from ratexl.portfolio.model import in_layer


def after_terms(layer: Layer, loss: Array) -> Array:
    return in_layer(loss, layer.aad, layer.aad + layer.aal)


def reinstatement_premiums(layer: Layer, limited: Callable[[Array], Array]) -> Values:
    """As a multiple of the premium, pro rata to amount (Sundt, 1991).

    `limited(x)` is the year's loss capped at each x, or its expectation, along the last axis.
    """
    if layer.endless_rate:
        rates, marks = floats([layer.endless_rate]), floats([layer.aad, np.inf])
    elif any(layer.reinstatements):
        rates = floats(layer.reinstatements)
        marks = layer.aad + layer.cover * np.arange(len(rates) + 1)
    else:
        return 0.0
    used = limited(marks)
    return (used[..., 1:] - used[..., :-1]) @ rates / layer.cover
