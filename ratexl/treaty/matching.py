"""One set of claims that gives each layer of a tower its own expected loss.

The model's claims are parted into narrow sizes, and each size gets a factor on its number. Of all
the factors that meet the layers' losses, these change the model least, by relative entropy. Their
logs are then a weighted sum of what a claim of that size costs each layer. The method is our own.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, distinct, floats
from ratexl.portfolio.model import LossModel, WeightedSum, in_layer
from ratexl.portfolio.pareto import Pareto
from ratexl.rating.tower import Cost

MOST_SIZES = 2_000
SIZES_BETWEEN_BOUNDS = 24
NEAR_A_BOUND = (1e-8, 1e-5, 1e-3, 1e-2)
"""Further cuts, as shares of the way to the next bound; a tight tower needs claims right there."""
MOST_STEPS = 100
MET = 1e-7
SPARE_SHARE = 0.01
SPARE_ALPHA = 2.5
"""These two are for a Pareto that supplies the sizes that a model lacks."""


class Matched(NamedTuple):
    """A model's claims in new numbers."""

    model: LossModel
    cuts: Array
    """Rising amounts. The sizes lie between them, and above the last."""
    modelled: Array
    """The model's claims a year above each cut."""
    matched: Array
    """The same with the factors."""
    losses: Array
    """What the claims then cost each layer, in money a year."""

    def in_the_model(self, frequencies: Array) -> Array:
        """For an amount that the new claims pass so often, how often the model's claims do."""
        rising = np.append(0.0, self.matched[::-1]), np.append(0.0, self.modelled[::-1])
        return floats(np.interp(frequencies, *rising))


def _cuts(bounds: list[float]) -> Array:
    steps = min(SIZES_BETWEEN_BOUNDS, max(MOST_SIZES // len(bounds), 2))
    shares = np.linspace(0, 1, steps, endpoint=False)
    if steps == SIZES_BETWEEN_BOUNDS:
        shares = np.concatenate([shares, NEAR_A_BOUND, 1 - floats(NEAR_A_BOUND)])
    between = [
        low * (high / low) ** shares if low else high * shares**2 for low, high in pairwise(bounds)
    ]
    return distinct(np.concatenate([bounds, *between]))


def _losses_by_size(model: LossModel, cuts: Array, above: Array, layers: Sequence[Cost]) -> Array:
    """For each size (the first axis), what one of its claims costs each layer on average."""
    ends = np.append(cuts[1:], np.inf)
    claims = -np.diff(above, append=0.0)
    within = np.zeros(len(cuts))
    widths = np.diff(cuts)
    within[:-1] = model.layer_cost(cuts[:-1], cuts[1:]) - above[1:] * widths
    within[:-1] = np.clip(within[:-1], 0.0, claims[:-1] * widths)
    if any(math.isinf(layer.top) for layer in layers):
        within[-1] = model.layer_cost(cuts[-1], np.inf)
    excess = np.divide(within, claims, out=np.zeros_like(within), where=claims > 0)
    priority, top = floats([(layer.priority, layer.top) for layer in layers]).T
    is_inside = (cuts[:, None] >= priority) & (ends[:, None] <= top)
    return floats(in_layer(cuts[:, None], priority, top) + is_inside * excess[:, None])


def _least_changed(claims: Array, shares: Array) -> Array | None:
    """Claims by size for which each column of `shares` adds up to 1; None if there are none.

    Newton's method on the dual, with a step that raises no size by more than a factor of e.
    """
    for _ in range(MOST_STEPS):
        missing = 1 - claims @ shares
        if np.abs(missing).max(initial=0.0) < MET:
            return claims
        curvature = shares.T @ (claims[:, None] * shares)
        sizes = np.sqrt(np.diag(curvature))
        if not sizes.all():
            return None
        balanced = curvature / np.outer(sizes, sizes) + 1e-13 * np.eye(len(sizes))
        step = shares @ (np.linalg.solve(balanced, missing / sizes) / sizes)
        step[claims == 0] = 0.0
        claims = claims * np.exp(step / max(float(step.max()), 1.0))
    return None


def _match(model: LossModel, bounds: list[float], layers: Sequence[Cost]) -> Matched | None:
    cuts = _cuts(bounds)
    above = np.minimum.accumulate(model.frequency(cuts))
    by_size = _losses_by_size(model, cuts, above, layers)
    wanted = floats([layer.loss for layer in layers])
    is_paid = wanted > 0
    claims = -np.diff(above, append=0.0)
    claims *= wanted.sum() / (claims @ by_size).sum()
    claims[by_size[:, ~is_paid].any(axis=1)] = 0.0
    found = _least_changed(claims, by_size[:, is_paid] / wanted[is_paid])
    if found is None:
        return None
    return Matched(model, cuts, above, np.cumsum(found[::-1])[::-1], found @ by_size)


def match_tower(model: LossModel, layers: Sequence[Cost]) -> Matched | None:
    """The model's claims above the lowest priority, in the numbers that meet every layer's loss.

    A model may lack the sizes for that, as for a rate on a layer above its largest claim. It then
    gets a few Pareto claims to start from. None if no claims at all meet the losses.
    """
    bounds = sorted({each for layer in layers for each in (layer.priority, layer.top)} - {math.inf})
    found = _match(model, bounds, layers)
    if found or not bounds[-1]:
        return found
    start = bounds[0] or bounds[1] / 100
    spare = Pareto(start, SPARE_ALPHA, SPARE_SHARE * float(model.frequency(bounds[0])))
    beyond = [bounds[-1] * 2**doublings for doublings in range(1, 7)]
    return _match(WeightedSum([(1.0, model), (1.0, spare)]), bounds + beyond, layers)
