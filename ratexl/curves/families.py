"""The families that can be fitted, each with parameters that run over the whole real line."""

from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, Values
from ratexl.curves.base import ExposureCurve
from ratexl.curves.destruction import (
    Beta,
    GeneralisedBeta,
    OneInflated,
    ShiftedTruncatedPareto,
    Uniform,
)
from ratexl.curves.mbbefd import LARGEST_C, MBBEFD


class Family(NamedTuple):
    names: tuple[str, ...]
    """The parameters, as a case spells them."""
    natural: Callable[..., tuple[Values, ...]]
    """From free parameters to those."""
    curve: Callable[..., ExposureCurve]
    """From free parameters to the curve."""
    starts: list[tuple[float, ...]]
    spelling: str
    """The curve in a case, with a {} for each parameter."""


def _positive(free: Values) -> Values:
    return np.exp(np.clip(free, -200, 200))


def _share(free: Values) -> Values:
    return 1 / (1 + _positive(-free))


def _c(free: Values) -> Values:
    return LARGEST_C * _share(free)


def _inflated(
    key: str, partial: Callable[..., ExposureCurve], names: tuple[str, ...], *grids: list[float]
) -> Family:
    def natural(*free: Values) -> tuple[Values, ...]:
        return (*map(_positive, free[:-1]), _share(free[-1]))

    def curve(*free: Values) -> ExposureCurve:
        *shapes, total_loss = natural(*free)
        return OneInflated(partial(*shapes), total_loss)

    names = (*names, "total_loss")
    spelling = "{{" + key + ": {{" + ", ".join(f"{name}: {{}}" for name in names) + "}}}}"
    return Family(names, natural, curve, list(product(*grids, [-3.0])), spelling)


FAMILIES = {
    # The starts cover all of g > 1 and b > 0, on both sides of b = 1 and of gb = 1.
    "mbbefd": Family(
        ("b", "g"),
        lambda b, g: (np.exp(b), 1 + _positive(g)),
        lambda b, g: MBBEFD.from_logs(b, np.log1p(_positive(g))),
        list(product([-20.0, -6.0, -1.5, 1.0, 5.0], [-1.0, 1.5, 4.0, 7.0, 12.0, 22.0])),
        "{{mbbefd: {{b: {}, g: {}}}}}",
    ),
    "swissre": Family(
        ("c",),
        lambda c: (_c(c),),
        lambda c: MBBEFD.from_c(_c(c)),
        [(-3.5,), (-2.0,), (-1.2,), (-0.4,)],
        "{{c: {}}}",
    ),
    "oibeta": _inflated("beta", Beta, ("a", "b"), [-1.5, 0.5], [0.0, 2.0]),
    "oiunif": _inflated("uniform", Uniform, ()),
    "oigbeta": _inflated(
        "generalised_beta",
        GeneralisedBeta,
        ("a", "b", "power"),
        [-1.5, 0.5, 2.5],
        [0.0, 2.0],
        [-2.0, 0.0, 1.0],
    ),
    "oistpareto": _inflated("shifted_truncated_pareto", ShiftedTruncatedPareto, ("a",), [0.0, 3.0]),
}


def columns(theta: Array) -> list[Array]:
    """Each parameter as a column, to broadcast against a row of losses."""
    return [theta[:, [i]] for i in range(theta.shape[1])]
