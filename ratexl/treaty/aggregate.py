"""The distribution of a layer's annual loss, by FFT on a grid that keeps the mean."""

import math
from fractions import Fraction

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.boundary import ROUNDING
from ratexl.case.case import Layer
from ratexl.portfolio.model import LossModel

CELLS_PER_CLAIM = 128
LEAST_CELLS, MOST_CELLS = 256, 16_384
MOST_NODES = 2**22
MOST_WORK = 50_000_000
"""Rows of the model times cells."""


class TooManyClaimsError(ValueError):
    pass


def _aligned(cells: int, cap: float, marks: list[float]) -> int:
    """At least that many cells, and if possible a number that puts each mark on a node."""
    unit = 1
    for part in (mark / cap for mark in marks if 0 < mark < math.inf):
        if abs(part - round(part)) > ROUNDING:
            near = Fraction(part).limit_denominator(2 * cells)
            if (
                math.isclose(near, part, rel_tol=1e-11)
                and math.lcm(unit, near.denominator) <= 4 * cells
            ):
                unit = math.lcm(unit, near.denominator)
    return math.ceil(cells / unit) * unit


class AnnualLoss:
    """A year's loss to a layer before its terms, with `scale` times the model's claims.

    The count's variance is its mean plus `contagion` times its square. Claims are capped where
    that changes no answer; what lies above the cap enters through the analytic moments.
    """

    def __init__(
        self, model: LossModel, layer: Layer, scale: float, contagion: float, confidence: float
    ) -> None:
        self.model, self.layer, self.scale, self.contagion = model, layer, scale, contagion
        self.claims = scale * float(model.frequency(layer.priority))
        self.mean = scale * float(model.layer_cost(layer.priority, layer.top))
        self._width = min(layer.cover, model.largest - layer.priority)
        self._typical = self.mean / self.claims or self._width / CELLS_PER_CLAIM
        self.cap = min(self._width, layer.aad + layer.aal)
        if math.isinf(layer.aal):
            self.cap = min(self.cap, max(layer.aad, 16 * self._typical, 2 * self.mean))
        self._convolve()
        while (
            self.cap < min(self._width, layer.aad + layer.aal)
            and self.quantile(confidence) > 0.99 * self.cap
        ):
            self.cap = min(4 * self.cap, self._width)
            self._convolve()

    def _cells(self) -> int:
        layer = self.layer
        finest = min(self._typical, layer.aal, 4 * layer.aad or math.inf)
        most = min(MOST_CELLS, max(LEAST_CELLS, MOST_WORK // self.model.row_count))
        cells = min(max(math.ceil(CELLS_PER_CLAIM * self.cap / finest), LEAST_CELLS), most)
        spread = math.sqrt(self.mean * self.cap + self.contagion * self.mean**2)
        room = (
            MOST_NODES
            / 8
            * self.cap
            / (self.mean + (12 + 40 * math.sqrt(self.contagion)) * spread + self.cap)
        )
        amounts, mass = self.model.jumps(layer.priority)
        heavy = amounts[mass * self.scale > 0.01 * self.claims][:20]
        marks = [layer.aad, layer.aal, layer.cover, *(heavy - layer.priority).tolist()]
        return _aligned(max(1, int(min(cells, room))), self.cap, marks)

    def _convolve(self) -> None:
        cells = self._cells()
        self.step = self.cap / cells
        edges = self.layer.priority + self.step * np.arange(cells + 1)
        above = self.model.layer_cost(edges[:-1], edges[1:]) * (self.scale / self.step)
        intensity = np.zeros(cells + 1)
        intensity[1:] = above
        intensity[1:-1] -= above[1:]
        mean = float(above.sum())
        variance = float(intensity @ np.arange(cells + 1) ** 2) + self.contagion * mean**2
        self.blur = above[0] / 6 / variance
        """About the share of the variance that the grid itself adds."""
        nodes = 2 ** math.ceil(math.log2(mean + 8 * math.sqrt(variance) + 4 * cells))
        while nodes <= 2 * MOST_NODES:
            exponent = np.fft.rfft(intensity, nodes) - above[0]
            if self.contagion:
                # numpy's complex log1p loses the digits of a small argument.
                z = -self.contagion * exponent
                exponent = (
                    -(
                        np.log1p(z.real * (2 + z.real) + z.imag**2) / 2
                        + 1j * np.arctan2(z.imag, 1 + z.real)
                    )
                    / self.contagion
                )
            # Less the certainty of 0, so that a remote layer keeps its digits.
            self.mass = np.fft.irfft(np.expm1(exponent), nodes)
            self.amounts = self.step * np.arange(nodes)
            # Mass that wraps around the grid shows as a mean that is too low.
            if abs(self.mass @ self.amounts / (mean * self.step) - 1) < 1e-8:
                self.mass[0] += 1
                self._capped_mean = mean * self.step
                self.tail = np.zeros(nodes)
                self.tail[:-1] = np.cumsum(self.mass[:0:-1])[::-1]
                self._limited = self.step * (np.cumsum(self.tail) - self.tail)
                return
            nodes *= 2
        raise TooManyClaimsError

    def limited(self, amounts: Array) -> Array:
        """E[min(S, x)] for each x."""
        return np.where(
            np.isinf(amounts), self.mean, np.interp(amounts, self.amounts, self._limited)
        )

    def between(self, low: float, high: float) -> float:
        below, above = self.limited(floats([low, high]))
        return max(float(above - below), 0.0)

    def quantile(self, level: float) -> float:
        return float(self.amounts[np.argmax(self.tail <= 1 - level)])

    def chance(self, amount: float, *, reached: bool) -> float:
        """P(S > amount), or P(S >= amount) if `reached`."""
        if amount == 0:
            hits = (
                math.log1p(self.contagion * self.claims) / self.contagion
                if self.contagion
                else self.claims
            )
            return -math.expm1(-hits)
        place = amount / self.step
        node = round(place)
        if node + 3 >= len(self.tail):
            return 0.0
        if abs(place - node) > 1e-3 or node < 3:
            chance = float(np.interp(place - 0.5, np.arange(len(self.tail)), self.tail))
        elif reached:
            # A node holds the true mass at it, and half a cell of the density on either side.
            chance = self.tail[node - 1] - min(self.mass[node - 2 : node]) / 2
        else:
            chance = self.tail[node] + min(self.mass[node + 1 : node + 3]) / 2
        return min(max(float(chance), 0.0), 1.0)

    def _square_above_cap(self) -> float:
        """What capping takes from the sum of the squared claims; infinite for a heavy tail."""
        start, top = self.layer.priority, self.layer.priority + self._width
        points, weights = np.polynomial.legendre.leggauss(8)
        edges = np.minimum(self.cap * 2.0 ** np.arange(61), self._width)
        halves = np.diff(edges)[:, None] / 2
        excess = self.model.layer_cost(start + edges[:-1, None] + halves * (points + 1), top)
        panels = (excess * halves) @ weights
        total = self.cap * float(self.model.layer_cost(start + self.cap, top)) + float(panels.sum())
        if panels[-1] > 0 and edges[-1] < self._width:
            ratio = panels[-1] / panels[-2]
            total += panels[-1] * ratio / (1 - ratio) if ratio < 1 - 1e-9 else math.inf
        return 2 * self.scale * total

    def variance_after_terms(self) -> float:
        layer = self.layer
        paid = np.clip(self.amounts - layer.aad, 0, layer.aal)
        mean = self.between(layer.aad, layer.aad + layer.aal)
        square = float(self.mass @ paid**2)
        if math.isinf(layer.aal) and self.cap < self._width:
            square += self._square_above_cap() + (1 + self.contagion) * (
                self.mean**2 - self._capped_mean**2
            )
            square -= 2 * layer.aad * (self.mean - self._capped_mean)
        return max(square - mean**2, 0.0)
