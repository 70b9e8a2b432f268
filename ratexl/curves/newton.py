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
"""Of the central differences."""
GAIN = 1e-9
"""A search has converged when its next move promises no more than this."""
HIDDEN_GAIN = 1e-5
"""Or when a move that promises less than this gains nothing, since rounding can hide that much."""
LONGEST_MOVE = 2.0
MOST_ITERATIONS = 300
MOST_HALVINGS = 20


class Optimum(NamedTuple):
    """Where each search ended, a row for each."""

    theta: Array
    value: Array
    """The objective at `theta`; minus infinity where it has none."""
    converged: Array
    hessian: Array


def columns(theta: Array) -> list[Array]:
    """Each parameter as a column, to broadcast against a row of losses."""
    return [theta[:, [i]] for i in range(theta.shape[1])]


def _derivatives(
    objective: Objective, rows: Array, theta: Array, value: Array
) -> tuple[Array, Array]:
    """Each row's gradient and Hessian, by central differences."""
    count, size = theta.shape
    steps = STEP * np.eye(size)
    up = np.stack([objective(theta + step, rows) for step in steps], axis=1)
    down = np.stack([objective(theta - step, rows) for step in steps], axis=1)
    bend = up + down - 2 * value[:, None]
    hessian = np.zeros((count, size, size))
    hessian[:, range(size), range(size)] = bend
    for i, j in combinations(range(size), 2):
        both_up = objective(theta + steps[i] + steps[j], rows)
        both_down = objective(theta - steps[i] - steps[j], rows)
        joint_bend = both_up + both_down - 2 * value
        hessian[:, i, j] = hessian[:, j, i] = (joint_bend - bend[:, i] - bend[:, j]) / 2
    gradient = (up - down) / (2 * STEP)
    return gradient, hessian / STEP**2


def _newton_move(gradient: Array, hessian: Array) -> tuple[Array, Array]:
    """Each row's next move, and the gain that it promised before it was shortened."""
    curvature, axes = np.linalg.eigh(hessian)
    # Taking each curvature as downward makes the move climb away from a saddle.
    downward = np.maximum(np.abs(curvature), 1e-8)
    along_axes = np.einsum("nij,ni->nj", axes, gradient) / downward
    move = np.einsum("nij,nj->ni", axes, along_axes)
    gain = np.einsum("ni,ni->n", gradient, move)
    length = np.abs(move).max(axis=1, keepdims=True)
    move /= np.maximum(length / LONGEST_MOVE, 1)
    return move, gain


def _climb(
    objective: Objective, theta: Array, value: Array, rows: Array, move: Array, waiting: Array
) -> Array:
    """Halve each move until it gains, in place. Returns the rows that never did."""
    for halvings in range(MOST_HALVINGS):
        trying = np.flatnonzero(waiting)
        if not len(trying):
            break
        problems = rows[trying]
        trial = theta[problems] + move[trying] / 2**halvings
        reached = objective(trial, problems)
        better = np.isfinite(reached) & (reached > value[problems])
        theta[problems[better]] = trial[better]
        value[problems[better]] = reached[better]
        waiting[trying[better]] = False
    return waiting


def maximise(objective: Objective, start: Array) -> Optimum:
    """The local maximum from each row of `start`, by Newton's method with a line search."""
    theta = start.astype(float)
    count, size = theta.shape
    converged = np.zeros(count, dtype=bool)
    hessian = np.full((count, size, size), np.nan)
    with np.errstate(all="ignore"):
        value = objective(theta, np.arange(count))
        active = np.flatnonzero(np.isfinite(value))
        for _ in range(MOST_ITERATIONS):
            if not len(active):
                break
            gradient, latest = _derivatives(objective, active, theta[active], value[active])
            hessian[active] = latest
            sound = np.isfinite(latest).all(axis=(1, 2))
            active = active[sound]
            move, gain = _newton_move(gradient[sound], latest[sound])
            stuck = _climb(objective, theta, value, active, move, waiting=gain > GAIN)
            converged[active] = (gain <= GAIN) | (stuck & (gain < HIDDEN_GAIN))
            active = active[(gain > GAIN) & ~stuck]
    value = np.where(np.isfinite(value), value, -np.inf)
    return Optimum(theta=theta, value=value, converged=converged, hessian=hessian)
