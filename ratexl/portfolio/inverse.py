"""The amount that a model exceeds with a given frequency."""

import math

import numpy as np

from ratexl.arrays import Array, distinct, floats, interleaved
from ratexl.portfolio.model import ClaimList, LossModel

MOST_ATTEMPTS = 60
PLAIN_ATTEMPTS = 5
"""After this many, each attempt also halves the bracket."""


def is_small(model: LossModel, amounts: int) -> bool:
    """Whether that many amounts are solved to rounding, rather than to about 0.01%."""
    return model.row_count < 5_000 or model.row_count * amounts <= 500_000


def _far_end(model: LossModel, floor: float, rarest: float) -> float:
    """The largest claim; if there is none, an amount exceeded less often than `rarest`."""
    if not math.isinf(model.largest):
        return model.largest
    doublings = (floor or 1e-9) * 2.0 ** np.arange(1, 400)
    too_common = (model.frequency(doublings) >= rarest).sum()
    return float(doublings[min(too_common, len(doublings) - 1)])


def _first_nodes(floor: float, end: float, count: int) -> Array:
    """The floor, and then `count` amounts up to `end`, evenly spaced on a log scale."""
    start = floor or end * 1e-9
    end = max(end, start)
    nodes = np.append(floor, start * (end / start) ** np.linspace(0, 1, count))
    nodes[-1] = end
    return nodes


class Inverse:
    """`frequency` above `floor` as a polyline: exact at its nodes and at every jump.

    The frequency is held in two parts: the jumps, and the smooth rest at each node.
    """

    def __init__(self, model: LossModel, floor: float, rarest: float, nodes: int) -> None:
        self.model = model
        self.floor = floor
        self.atoms = ClaimList(*model.jumps(floor), floor)
        self._jumps = distinct(self.atoms.amounts)
        self._after_jumps = self.atoms.frequency(self._jumps)
        self.nodes = _first_nodes(floor, _far_end(model, floor, rarest), nodes)
        self.smooth = self._smooth(self.nodes)
        self._draw()

    def _smooth(self, amounts: Array) -> Array:
        return floats(np.maximum(self.model.frequency(amounts) - self.atoms.frequency(amounts), 0))

    def _between_nodes(self, amounts: Array) -> Array:
        """The smooth part at rising amounts, read from the nodes."""
        smooth = floats(np.interp(amounts, self.nodes, self.smooth))
        # A tail is much nearer to straight on log scales, as long as it has not reached 0.
        live = self.smooth > 0
        if self.floor and live.any():
            nodes = self.nodes[live]
            curved = slice(amounts.searchsorted(nodes[-1]))
            logs = np.interp(np.log(amounts[curved]), np.log(nodes), np.log(self.smooth[live]))
            smooth[curved] = np.exp(logs)
        return smooth

    def _draw(self) -> None:
        """Give each amount two points: the frequency just before it and just after it."""
        places = self._jumps.searchsorted(self.nodes, side="right") + np.arange(len(self.nodes))
        is_jump = np.ones(len(self._jumps) + len(self.nodes), dtype=bool)
        is_jump[places] = False

        def merged(at_jumps: Array, at_nodes: Array) -> Array:
            both = np.empty(len(is_jump))
            both[is_jump] = at_jumps
            both[places] = at_nodes
            return both

        amounts = merged(self._jumps, self.nodes)
        after = merged(self._after_jumps, self.atoms.frequency(self.nodes))
        before = np.concatenate([after[:1], after[:-1]])
        smooth = self._between_nodes(amounts)
        line = interleaved(smooth + before, smooth + after)
        self._frequencies = np.maximum.accumulate(line[::-1])
        self._amounts = amounts[::-1].repeat(2)

    def refine(self, amounts: Array) -> None:
        """Make the line exact at these amounts too."""
        nodes = np.concatenate([self.nodes, amounts])
        smooth = np.concatenate([self.smooth, self._smooth(amounts)])
        order = nodes.argsort()
        self.nodes = nodes[order]
        self.smooth = smooth[order]
        self._draw()

    def midpoints(self, amounts: Array) -> Array:
        """Halfway between the nodes on either side of each amount."""
        right = np.clip(np.searchsorted(self.nodes, amounts), 1, len(self.nodes) - 1)
        return floats((self.nodes[right - 1] + self.nodes[right]) / 2)

    def __call__(self, frequencies: Array) -> Array:
        """The amount on the line at each frequency."""
        return floats(np.interp(frequencies, self._frequencies, self._amounts))


def amount_at(model: LossModel, frequencies: Array, floor: float) -> Array:
    """The amounts above `floor` that are exceeded that many times a year, by false position."""
    if not len(frequencies):
        return frequencies
    rarest = float(frequencies.min())
    inverse = Inverse(model, floor, rarest, nodes=min(16 + len(frequencies), 64))
    # What is left after a step is a small part of the step.
    tolerance = 1e-9 if is_small(model, len(frequencies)) else 1e-3
    amounts = inverse(frequencies)
    moving = np.ones(len(frequencies), dtype=bool)
    for attempt in range(MOST_ATTEMPTS):
        trials = amounts[moving]
        if attempt >= PLAIN_ATTEMPTS:
            # False position crawls towards a sharp bend; halving the bracket does not.
            trials = np.append(trials, inverse.midpoints(trials))
        inverse.refine(trials)
        earlier = amounts
        amounts = inverse(frequencies)
        moving = np.abs(amounts - earlier) > tolerance * amounts
        if not moving.any():
            break
    return amounts
