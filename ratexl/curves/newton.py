"""Many small maximisations at once.

scipy.optimize solves one problem a call and takes longer to import than 200 bootstrap fits take
here, where every start and every resample is a row of one array.
"""

from collections.abc import Callable
from itertools import combinations
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array

Objective = Callable[[Array, Array], Array]
"""The value of each row of parameters, given the number of the problem that each belongs to."""

STEP = 1e-4
GAIN = 1e-9
LONGEST_MOVE = 2.0
MOST_ITERATIONS = 300


class Optimum(NamedTuple):
    theta: Array
    value: Array
    converged: Array
    hessian: Array


def _derivatives(
    objective: Objective, rows: Array, theta: Array, value: Array
) -> tuple[Array, Array]:
    def at(moved: Array) -> Array:
        return objective(moved, rows)

    count, size = theta.shape
    steps = STEP * np.eye(size)
    up = np.stack([at(theta + step) for step in steps], axis=1)
    down = np.stack([at(theta - step) for step in steps], axis=1)
    bend = up + down - 2 * value[:, None]
    hessian = np.zeros((count, size, size))
    hessian[:, range(size), range(size)] = bend
    for i, j in combinations(range(size), 2):
        both = at(theta + steps[i] + steps[j]) + at(theta - steps[i] - steps[j]) - 2 * value
        hessian[:, i, j] = hessian[:, j, i] = (both - bend[:, i] - bend[:, j]) / 2
    return (up - down) / (2 * STEP), hessian / STEP**2


def maximise(objective: Objective, start: Array) -> Optimum:
    """Newton's method with a line search, from each row of `start`."""
    theta = start.astype(float)
    converged = np.zeros(len(theta), dtype=bool)
    hessian = np.full((*theta.shape, theta.shape[1]), np.nan)
    with np.errstate(all="ignore"):
        value = objective(theta, np.arange(len(theta)))
        active = np.flatnonzero(np.isfinite(value))
        for _ in range(MOST_ITERATIONS):
            if not len(active):
                break
            slope, hessian[active] = _derivatives(objective, active, theta[active], value[active])
            sound = np.isfinite(hessian[active]).all(axis=(1, 2))
            active, slope = active[sound], slope[sound]
            # Taking each curvature as downward makes the step climb away from a saddle.
            curvature, axes = np.linalg.eigh(hessian[active])
            along = np.einsum("nij,ni->nj", axes, slope) / np.maximum(np.abs(curvature), 1e-8)
            move = np.einsum("nij,nj->ni", axes, along)
            gain = np.einsum("ni,ni->n", slope, move)
            move /= np.maximum(np.abs(move).max(axis=1, keepdims=True) / LONGEST_MOVE, 1)
            stuck = _climb(objective, theta, value, active, move, gain > GAIN)
            # A step that cannot gain what rounding hides has arrived too.
            converged[active] = (gain <= GAIN) | (stuck & (gain < 1e-5))
            active = active[(gain > GAIN) & ~stuck]
    return Optimum(theta, np.where(np.isfinite(value), value, -np.inf), converged, hessian)


def _climb(
    objective: Objective, theta: Array, value: Array, rows: Array, move: Array, waiting: Array
) -> Array:
    """Halve each move until it gains, in place. Returns the rows that never did."""
    for halvings in range(20):
        trying = np.flatnonzero(waiting)
        if not len(trying):
            break
        trial = theta[rows[trying]] + move[trying] / 2**halvings
        reached = objective(trial, rows[trying])
        better = np.isfinite(reached) & (reached > value[rows[trying]])
        theta[rows[trying[better]]], value[rows[trying[better]]] = trial[better], reached[better]
        waiting[trying[better]] = False
    return waiting
