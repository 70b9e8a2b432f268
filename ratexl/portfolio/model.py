"""The two questions that every method asks a portfolio, and what follows from them."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from ratexl.arrays import Array, floats


class LossModel(ABC):
    """A year's claims, in the pricing year's money."""

    largest: float
    """The largest claim that can happen."""
    lowest: float = 0.0
    """The model says nothing about claims below this."""
    row_count: int = 1
    """The rows that one answer runs over."""

    @abstractmethod
    def frequency(self, amount: ArrayLike) -> Array:
        """The expected number of claims a year above each amount."""

    @abstractmethod
    def layer_cost(self, priority: ArrayLike, top: ArrayLike) -> Array:
        """The expected loss a year between the two: the integral of `frequency`."""

    def mean_frequency(self, lower: Array, upper: Array) -> Array:
        """The mean of `frequency` between each two amounts, in claims a year.

        It counts a claim above `upper` in full, and one half-way up as half a claim. So unlike
        `frequency`, it does not jump where claims pile up at an amount.
        """
        return floats(self.layer_cost(lower, upper) / (upper - lower))

    def jumps(self, floor: float) -> tuple[Array, Array]:
        """Amounts above `floor` that claims hit exactly, such as limits, and how often a year."""
        return np.empty(0), np.empty(0)

    def smoothed(self) -> "LossModel":
        """The model without the steps that tabulated curves leave in `frequency`.

        It is for as-if claims, and its `layer_cost` is the model's own.
        """
        return self

    def interpolated(self) -> "LossModel":
        """The model with claims spread between a table's points, at the same cost from point to
        point. It is for whatever depends on the number of claims, or on their sizes in a layer."""
        return self


def _total(parts: list[Array]) -> Array:
    """Their sum, without the copy that adding the first to 0 would make."""
    return floats(sum(parts[1:], parts[0]) if parts else 0.0)


class WeightedSum(LossModel):
    """Weighted models added up. With one, the same portfolio at another volume."""

    def __init__(self, parts: Sequence[tuple[float, LossModel]]) -> None:
        self.parts = list(parts)
        self.largest = 0.0
        self.row_count = 0
        for _, model in parts:
            self.largest = max(self.largest, model.largest)
            self.lowest = max(self.lowest, model.lowest)
            self.row_count += model.row_count

    def frequency(self, amount: ArrayLike) -> Array:
        """The weighted sum of the parts' claims a year."""
        return _total([weight * model.frequency(amount) for weight, model in self.parts])

    def layer_cost(self, priority: ArrayLike, top: ArrayLike) -> Array:
        """The weighted sum of the parts' losses a year."""
        return _total([weight * model.layer_cost(priority, top) for weight, model in self.parts])

    def jumps(self, floor: float) -> tuple[Array, Array]:
        amounts = []
        frequencies = []
        for weight, model in self.parts:
            own_amounts, own_frequencies = model.jumps(floor)
            amounts.append(own_amounts)
            frequencies.append(weight * own_frequencies)
        return np.concatenate(amounts), np.concatenate(frequencies)

    def smoothed(self) -> LossModel:
        return WeightedSum([(weight, model.smoothed()) for weight, model in self.parts])

    def interpolated(self) -> LossModel:
        return WeightedSum([(weight, model.interpolated()) for weight, model in self.parts])


def scaled(model: LossModel, factor: float) -> WeightedSum:
    """The model with `factor` times as many claims, of the same sizes."""
    return WeightedSum([(factor, model)])


def in_layer(amounts: Array, priority: ArrayLike, top: ArrayLike) -> Array:
    """The part of each amount that falls in the layer: max(min(amount, top) - priority, 0)."""
    return floats(np.maximum(np.minimum(amounts, top) - floats(priority), 0.0))


class ClaimList(LossModel):
    """Past claims, each expected `weights` times a year. Its layer cost is the burning cost."""

    def __init__(self, amounts: Array, weights: Array, lowest: float) -> None:
        order = amounts.argsort(kind="stable")
        self.amounts = amounts[order]
        self.weights = weights[order]
        self.lowest = lowest
        self.largest = float(amounts.max(initial=0.0))
        self._count = _from_the_top(self.weights)

    @cached_property
    def _loss(self) -> Array:
        return _from_the_top(self.weights * self.amounts)

    def _first_above(self, amount: ArrayLike) -> Array:
        return np.asarray(self.amounts.searchsorted(floats(amount), side="right"))

    def frequency(self, amount: ArrayLike) -> Array:
        """Claims a year: the weights of the claims above each amount, added up."""
        return floats(self._count[self._first_above(amount)])

    def _excess(self, amount: ArrayLike) -> Array:
        first = self._first_above(amount)
        retained = self._count[first] * np.minimum(amount, self.largest)
        return floats(self._loss[first] - retained)

    def layer_cost(self, priority: ArrayLike, top: ArrayLike) -> Array:
        """Money a year: each claim's part in the layer times its weight, added up."""
        return floats(np.maximum(self._excess(priority) - self._excess(top), 0.0))

    def jumps(self, floor: float) -> tuple[Array, Array]:
        """Every claim above `floor`, and its weight."""
        above = self.amounts > floor
        return self.amounts[above], self.weights[above]


def _from_the_top(values: Array) -> Array:
    """The sum from each place to the end, and then 0."""
    sums = np.zeros(len(values) + 1)
    sums[:-1] = values[::-1].cumsum()[::-1]
    return sums
