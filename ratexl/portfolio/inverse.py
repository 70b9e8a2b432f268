"""The amount that a model exceeds with a given frequency."""

import math

import numpy as np

from ratexl.arrays import Array, distinct, floats
from ratexl.portfolio.model import ClaimList, LossModel


def is_small(model: LossModel, amounts: int) -> bool:
    """Whether that many amounts are solved to rounding, rather than to about 0.01%."""
    return model.row_count < 5_000 or model.row_count * amounts <= 500_000


class Inverse:
    """`frequency` above `floor` as a polyline: exact at its nodes and at every jump."""

    def __init__(self, model: LossModel, floor: float, rarest: float, nodes: int) -> None:
        self.model, self.floor = model, floor
        self.atoms = ClaimList(*model.jumps(floor), floor)
        self._jumps = distinct(self.atoms.amounts)
        self._after = self.atoms.frequency(self._jumps)
        end = model.largest
        if math.isinf(end):
            ladder = (floor or 1e-9) * 2.0 ** np.arange(1, 400)
            end = float(ladder[min((model.frequency(ladder) >= rarest).sum(), len(ladder) - 1)])
        start = floor or end * 1e-9
        self.nodes = np.append(floor, start * (max(end, start) / start) ** np.linspace(0, 1, nodes))
        self.nodes[-1] = max(end, start)
        self.smooth = self._smooth(self.nodes)
        self._draw()

    def _smooth(self, amounts: Array) -> Array:
        return floats(np.maximum(self.model.frequency(amounts) - self.atoms.frequency(amounts), 0))

    def _draw(self) -> None:
        places = np.searchsorted(self._jumps, self.nodes, side="right")
        amounts = np.insert(self._jumps, places, self.nodes)
        after = np.insert(self._after, places, self.atoms.frequency(self.nodes))
        # A tail is much nearer to straight on log scales, as long as it has not reached 0.
        live = self.smooth > 0
        smooth = np.interp(amounts, self.nodes, self.smooth)
        if self.floor and live.any():
            curved = slice(np.searchsorted(amounts, self.nodes[live][-1]))
            logs = np.interp(
                np.log(amounts[curved]), np.log(self.nodes[live]), np.log(self.smooth[live])
            )
            smooth[curved] = np.exp(logs)
        before = np.append(after[0], after[:-1])
        line = np.column_stack([smooth + before, smooth + after]).ravel()
        self._frequencies = np.maximum.accumulate(line[::-1])
        self._amounts = np.repeat(amounts, 2)[::-1].copy()

    def refine(self, amounts: Array) -> None:
        nodes = np.concatenate([self.nodes, amounts])
        order = np.argsort(nodes)
        self.smooth = np.concatenate([self.smooth, self._smooth(amounts)])[order]
        self.nodes = nodes[order]
        self._draw()

    def __call__(self, frequencies: Array) -> Array:
        return floats(np.interp(frequencies, self._frequencies, self._amounts))


def amount_at(model: LossModel, frequencies: Array, floor: float) -> Array:
    """Solve `model.frequency(amount) = frequencies` above `floor`, by false position."""
    if not len(frequencies):
        return frequencies
    inverse = Inverse(model, floor, float(frequencies.min()), nodes=min(16 + len(frequencies), 64))
    # What is left after a step is a small part of the step.
    tolerance = 1e-9 if is_small(model, len(frequencies)) else 1e-3
    amounts, moving = inverse(frequencies), np.ones(len(frequencies), dtype=bool)
    for attempt in range(60):
        trials = amounts[moving]
        if attempt > 4:
            # False position crawls towards a sharp bend; halving the bracket does not.
            right = np.clip(np.searchsorted(inverse.nodes, trials), 1, len(inverse.nodes) - 1)
            trials = np.append(trials, (inverse.nodes[right - 1] + inverse.nodes[right]) / 2)
        inverse.refine(trials)
        earlier, amounts = amounts, inverse(frequencies)
        moving = np.abs(amounts - earlier) > tolerance * amounts
        if not moving.any():
            break
    return amounts
