"""A catastrophe loss-frequency curve: Guggisberg (2004), figure 8."""

import numpy as np
from numpy.typing import ArrayLike

from ratexl.arrays import Array, floats
from ratexl.portfolio.model import LossModel
from ratexl.portfolio.pareto import power_integral


class EventCurve(LossModel):
    """Events a year above each loss, straight between its points on log-log axes.

    Each stretch is therefore a Pareto with its own alpha. It says nothing outside the points.
    """

    def __init__(self, losses: Array, frequencies: Array) -> None:
        self.losses = losses
        self.frequencies = frequencies
        self.lowest = float(losses[0])
        self.largest = float(losses[-1])
        self._alpha = -np.diff(np.log(frequencies)) / np.diff(np.log(losses))
        stretch_costs = frequencies[:-1] * power_integral(losses[:-1], losses[1:], self._alpha)
        self._below = np.append(0.0, np.cumsum(stretch_costs))

    def times(self, factor: float) -> "EventCurve":
        """The same curve with every loss `factor` times as large."""
        return EventCurve(self.losses * factor, self.frequencies)

    def _stretch(self, amount: ArrayLike) -> tuple[Array, Array]:
        """Each amount held within the points, and the number of the stretch that it is in."""
        inside = np.clip(floats(amount), self.lowest, self.largest)
        return inside, np.searchsorted(self.losses[1:-1], inside, side="right")

    def frequency(self, amount: ArrayLike) -> Array:
        """Events a year above each amount; none from the last point up."""
        inside, i = self._stretch(amount)
        frequency = self.frequencies[i] * (self.losses[i] / inside) ** self._alpha[i]
        return np.where(floats(amount) < self.largest, frequency, 0.0)

    def _cost_below(self, amount: ArrayLike) -> Array:
        inside, i = self._stretch(amount)
        part = self.frequencies[i] * power_integral(self.losses[i], inside, self._alpha[i])
        return floats(self._below[i] + part)

    def layer_cost(self, priority: ArrayLike, top: ArrayLike) -> Array:
        """The area under the curve between the two, in money a year."""
        return floats(self._cost_below(top) - self._cost_below(priority))

    def jumps(self, floor: float) -> tuple[Array, Array]:
        """The last point, since every event that reaches it is taken to stop there."""
        last = (self.losses == self.largest) & (self.losses > floor)
        return self.losses[last], self.frequencies[last]
