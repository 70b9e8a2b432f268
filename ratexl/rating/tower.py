"""What the expected losses of a tower's layers say of each other."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ratexl.boundary import NEAR

HIGHEST_ALPHA = 1000.0


class Cost(NamedTuple):
    """A layer's bounds and its expected loss a year, in money."""

    layer: str
    priority: float
    top: float
    loss: float

    @property
    def on_line(self) -> float:
        """The loss over the cover: the mean, over the layer, of the claims above each amount."""
        return self.loss / (self.top - self.priority)


def _log_of_pareto_cost(layer: Cost, alpha: float) -> float:
    """The log of the integral of x^-alpha over the layer."""
    power = (1 - alpha) or 1e-12
    span = math.log(layer.top / layer.priority)
    return power * math.log(layer.priority) + math.log(math.expm1(power * span) / power)


def implied_alpha(lower: Cost, upper: Cost) -> float | None:
    """The Pareto alpha under which the two losses stand as they do (Riegel, 2018); None if none.

    The upper layer's share falls as alpha rises, so halving finds it.
    """
    if min(lower.loss, upper.loss, lower.priority) <= 0:
        return None
    wanted = math.log(upper.loss / lower.loss)

    def is_too_low(alpha: float) -> bool:
        return _log_of_pareto_cost(upper, alpha) - _log_of_pareto_cost(lower, alpha) > wanted

    low, high = (1 + NEAR if math.isinf(upper.top) else -NEAR), HIGHEST_ALPHA
    if not is_too_low(low) or is_too_low(high):
        return None
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if is_too_low(middle) else (low, middle)
    return max(low, 0.0)


def neighbours(layers: Sequence[Cost]) -> Iterator[tuple[Cost, Cost]]:
    """Each layer with the next above it: the lowest that starts higher and ends no lower."""
    rising = sorted(layers, key=lambda layer: (layer.priority, layer.top))
    for i, lower in enumerate(rising):
        for upper in rising[i + 1 :]:
            if upper.priority > lower.priority and upper.top >= lower.top:
                yield lower, upper
                break


def _most_beside(known: Cost, other: Cost) -> float:
    """The highest loss of `other` that any claims could give, beside that of `known`."""
    if other.priority < known.priority:
        return math.inf
    if known.loss == 0:
        return 0.0
    if other.top <= known.top:  # Each claim in it has passed through the part of `known` below.
        return known.loss / (1 + (other.priority - known.priority) / (other.top - other.priority))
    return math.inf if math.isinf(other.top) else known.on_line * (other.top - other.priority)


def conflict(layers: Sequence[Cost]) -> tuple[Cost, Cost] | None:
    """Two layers, of which the second costs more than any claims could make it beside the first."""
    rising = sorted(layers, key=lambda layer: (layer.priority, layer.top))
    for other in rising:
        for known in reversed(rising):
            if other.loss > _most_beside(known, other) * (1 + NEAR):
                return known, other
    return None
