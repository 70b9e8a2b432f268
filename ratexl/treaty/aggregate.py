"""The distribution of a layer's annual loss, by FFT on a grid that keeps the mean."""

import math
from fractions import Fraction
from functools import cached_property

import numpy as np

from ratexl.arrays import Array
from ratexl.boundary import ROUNDING
from ratexl.portfolio.model import LossModel
from ratexl.treaty.terms import Terms

CELLS_PER_CLAIM = 128
LEAST_CELLS = 256
MOST_CELLS = 16_384
MOST_NODES = 2**22
MOST_WORK = 50_000_000
"""Rows of the model times cells."""


class TooManyClaimsError(ValueError):
    """The annual loss spreads too far for the longest grid."""


def _aligned(cells: int, cap: float, marks: list[float]) -> int:
    """At least that many cells, and if possible a number that puts each mark on a node."""
    multiple = 1
    for part in (mark / cap for mark in marks if 0 < mark < math.inf):
        if abs(part - round(part)) <= ROUNDING:
            continue
        fraction = Fraction(part).limit_denominator(2 * cells)
        with_this_mark = math.lcm(multiple, fraction.denominator)
        if math.isclose(fraction, part, rel_tol=1e-11) and with_this_mark <= 4 * cells:
            multiple = with_this_mark
    return math.ceil(cells / multiple) * multiple


def complex_expm1(z: Array) -> Array:
    """exp(z) - 1, for complex z, sooner than numpy gives it.

    With z = x + iy and t = tan(y / 2), sin y = 2t / (1 + t^2) and 1 - cos y = t sin y.
    """
    real_expm1 = np.expm1(z.real)
    t = np.tan(z.imag / 2)
    result = np.empty_like(z)
    result.imag = 2 * t / (1 + t * t) * (real_expm1 + 1)
    result.real = real_expm1 - t * result.imag
    return result


def _mixed(exponent: Array, contagion: float) -> Array:
    """The log of a negative binomial sum's transform, from that of the Poisson sum."""
    # This is -log1p(z) / contagion; numpy's complex log1p loses the digits of a small z.
    z = -contagion * exponent
    log_modulus = np.log1p(z.real * (2 + z.real) + z.imag**2) / 2
    angle = np.arctan2(z.imag, 1 + z.real)
    return np.asarray(-(log_modulus + 1j * angle) / contagion)


def _by_a_random_date(exponent: Array, contagion: float) -> Array:
    """The transform, less 1, of the loss up to a date that is spread evenly over the year.

    It is the year's own transform with t times the claims, integrated over t from 0 to 1.
    """
    is_small = np.abs(exponent) * (1 + contagion) < 1e-4  # The closed form would lose digits.
    third_order = 1 + (1 + 2 * contagion) * exponent / 4
    series = exponent / 2 * (1 + (1 + contagion) * exponent / 3 * third_order)
    large = np.where(is_small, -1.0, exponent)
    log_of_year = _mixed(large, contagion) if contagion else large
    power = (1 - contagion) or 1e-12
    return np.where(is_small, series, complex_expm1(power * log_of_year) / (power * large) - 1)


def _above(mass: Array) -> Array:
    """The probability above each node."""
    tail = np.zeros(len(mass))
    tail[:-1] = np.cumsum(mass[:0:-1])[::-1]
    return tail


class AnnualLoss:
    """A year's loss to a layer before its terms, in money, with `scale` times the model's claims.

    The count's variance is its mean plus `contagion` times its square. Claims are capped where
    that changes no answer; what lies above the cap enters through the analytic moments. The
    distribution itself is whole up to the level `confidence`, and up to the loss `reach`.
    """

    step: float
    amounts: Array
    """The grid's nodes, `step` apart."""
    mass: Array
    """The probability at each node."""
    tail: Array
    """The probability above each node."""
    claims_at: Array
    """The claims a year of each node's size, up to the cap."""
    added_variance: float
    """About the share of the variance that the grid itself adds."""

    def __init__(
        self,
        model: LossModel,
        terms: Terms,
        scale: float,
        contagion: float,
        confidence: float,
        reach: float = 0.0,
    ) -> None:
        layer = terms.layer
        self.model = model
        self.terms = terms
        self.layer = layer
        self.scale = scale
        self.contagion = contagion
        self.claims = scale * float(model.frequency(layer.priority))
        self.mean = scale * float(model.layer_cost(layer.priority, layer.top))
        self._width = min(layer.cover, model.largest - layer.priority)
        self._typical = self.mean / self.claims or self._width / CELLS_PER_CLAIM
        self._highest_cap = min(self._width, terms.exhausted_at)
        self.cap = self._highest_cap
        if terms.is_unlimited:
            last_bend = terms.slices[-1].start
            self.cap = min(self.cap, max(last_bend, 16 * self._typical, 2 * self.mean, reach))
        self._convolve()
        while self.cap < self._highest_cap and self.quantile(confidence) > 0.99 * self.cap:
            self.cap = min(4 * self.cap, self._width)
            self._convolve()

    def caps_below(self, recovery: float) -> bool:
        """Whether the cap on the claims changes the distribution below that year's recovery."""
        return self.cap < self._highest_cap and self.cap < float(self.terms.loss_for(recovery))

    def whole_up_to(self, recovery: float) -> "AnnualLoss":
        """Itself, or if it caps claims below that recovery, the same with a higher cap."""
        if not self.caps_below(recovery):
            return self
        loss = float(self.terms.loss_for(recovery))
        return AnnualLoss(self.model, self.terms, self.scale, self.contagion, 0.5, reach=2 * loss)

    def _cells(self) -> int:
        """The cells up to the cap: fine enough for the claims and the terms, if there is room."""
        widths = [each.end - each.start for each in self.terms.slices]
        finest = min(self._typical, *widths, 4 * self.terms.attaches_at or math.inf)
        affordable = min(MOST_CELLS, max(LEAST_CELLS, MOST_WORK // self.model.row_count))
        wanted = max(math.ceil(CELLS_PER_CLAIM * self.cap / finest), LEAST_CELLS)

        spread = math.sqrt(self.mean * self.cap + self.contagion * self.mean**2)
        far_loss = self.mean + (12 + 40 * math.sqrt(self.contagion)) * spread + self.cap
        room = MOST_NODES / 8 * self.cap / far_loss

        amounts, mass = self.model.jumps(self.layer.priority)
        common_claims = amounts[mass * self.scale > 0.01 * self.claims][:20] - self.layer.priority
        starts = [each.start for each in self.terms.slices]
        marks = [*starts, *widths, self.layer.cover, *common_claims.tolist()]
        return _aligned(max(1, int(min(wanted, affordable, room))), self.cap, marks)

    def _convolve(self) -> None:
        cells = self._cells()
        self.step = self.cap / cells
        edges = self.layer.priority + self.step * np.arange(cells + 1)
        # Claims a year above each node, such that every cell keeps its expected loss.
        above = self.model.layer_cost(edges[:-1], edges[1:]) * (self.scale / self.step)
        at_node = np.zeros(cells + 1)
        at_node[1:] = above
        at_node[1:-1] -= above[1:]
        self.claims_at = at_node
        # The mean and the variance are in steps.
        mean = float(above.sum())
        variance = float(at_node @ np.arange(cells + 1) ** 2) + self.contagion * mean**2
        self.added_variance = above[0] / 6 / variance
        self._capped_mean = mean * self.step
        nodes = 2 ** math.ceil(math.log2(mean + 8 * math.sqrt(variance) + 4 * cells))
        while nodes <= 2 * MOST_NODES:
            exponent = self._exponent = np.fft.rfft(at_node, nodes) - above[0]
            if self.contagion:
                exponent = _mixed(exponent, self.contagion)
            # Less the certainty of 0, so that a remote layer keeps its digits.
            self.mass = np.fft.irfft(complex_expm1(exponent), nodes)
            self.amounts = self.step * np.arange(nodes)
            # Mass that wraps around the grid shows as a mean that is too low.
            if abs(self.mass @ self.amounts / self._capped_mean - 1) < 1e-8:
                self.mass[0] += 1
                self.tail = _above(self.mass)
                self._limited = self.step * (np.cumsum(self.tail) - self.tail)
                return
            nodes *= 2
        raise TooManyClaimsError

    def limited(self, amounts: Array) -> Array:
        """E[min(S, x)] for each amount x, where S is the annual loss."""
        on_the_grid = np.interp(amounts, self.amounts, self._limited)
        return np.where(np.isinf(amounts), self.mean, on_the_grid)

    @cached_property
    def expected_recovery(self) -> float:
        """The mean of what the whole layer pays a year, after its terms."""
        return self.terms.expected_recovery(self.limited)

    def reinstatements(self) -> float:
        """The expected reinstatement premiums, as a multiple of the premium.

        Pro rata to time, they are the mean, over the year, of those due by each date.
        """
        if not self.layer.pro_rata_time:
            return self.terms.expected_reinstatements(self.limited)
        transform = _by_a_random_date(self._exponent, self.contagion)
        tail = _above(np.fft.irfft(transform, len(self.amounts)))
        at_nodes = self.step * (np.cumsum(tail) - tail)

        def limited(amounts: Array) -> Array:
            on_the_grid = np.interp(amounts, self.amounts, at_nodes)
            return np.where(np.isinf(amounts), self.mean / 2, on_the_grid)

        return self.terms.expected_reinstatements(limited)

    def quantile(self, level: float) -> float:
        """The annual loss that is not exceeded with probability `level`, to one step."""
        return float(self.amounts[np.argmax(self.tail <= 1 - level)])

    def _chance_of_a_claim(self) -> float:
        if not self.contagion:
            return -math.expm1(-self.claims)
        return -math.expm1(-math.log1p(self.contagion * self.claims) / self.contagion)

    def _has_atom(self, node: int) -> bool:
        """Whether years end exactly on that node, as those with one total loss do."""
        return bool(self.mass[node] > 1.5 * max(self.mass[node - 1], self.mass[node + 1]))

    def chance(self, amount: float, *, reached: bool) -> float:
        """P(S > amount), or P(S >= amount) if `reached`."""
        if amount == 0:
            return self._chance_of_a_claim()
        if math.isinf(amount):
            return 0.0
        place = amount / self.step
        node = round(place)
        if node + 3 >= len(self.tail):
            return 0.0
        is_at_node = abs(place - node) <= 1e-3
        if node < 3 or not (is_at_node or self._has_atom(node)):
            chance = float(np.interp(place - 0.5, np.arange(len(self.tail)), self.tail))
        elif reached if is_at_node else place < node:
            # A node holds the true mass at it, and half a cell of the density on either side.
            chance = self.tail[node - 1] - min(self.mass[node - 2 : node]) * (place - node + 0.5)
        else:
            chance = self.tail[node] + min(self.mass[node + 1 : node + 3]) * (node - place + 0.5)
        return min(max(float(chance), 0.0), 1.0)

    def _square_above_cap(self) -> float:
        """What capping takes from the sum of the squared claims; infinite for a heavy tail.

        The expected excess is integrated over panels that double in width.
        """
        priority = self.layer.priority
        top = priority + self._width
        points, weights = np.polynomial.legendre.leggauss(8)
        edges = np.minimum(self.cap * 2.0 ** np.arange(61), self._width)
        half_widths = np.diff(edges)[:, None] / 2
        amounts = priority + edges[:-1, None] + half_widths * (points + 1)
        panels = (self.model.layer_cost(amounts, top) * half_widths) @ weights
        above_cap = float(self.model.layer_cost(priority + self.cap, top))
        total = self.cap * above_cap + float(panels.sum())
        if panels[-1] > 0 and edges[-1] < self._width:
            decay = panels[-1] / panels[-2]
            if decay >= 1 - 1e-9:
                return math.inf
            total += panels[-1] * decay / (1 - decay)
        return 2 * self.scale * total

    def variance_after_terms(self) -> float:
        """The variance of a year's recovery, in money squared; it may be infinite."""
        terms = self.terms
        square = float(self.mass @ terms.recovery(self.amounts) ** 2)
        if terms.is_unlimited and self.cap < self._width:
            # In a year with a claim above the cap, the layer pays its last slice's share of the
            # whole loss, less a fixed amount.
            last_bend, _, share = terms.slices[-1]
            kept = share * last_bend - float(terms.recovery(last_bend))
            square_of_means = (1 + self.contagion) * (self.mean**2 - self._capped_mean**2)
            square += share**2 * (self._square_above_cap() + square_of_means)
            square -= 2 * share * kept * (self.mean - self._capped_mean)
        return max(square - self.expected_recovery**2, 0.0)
