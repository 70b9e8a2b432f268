"""The families that can be fitted.

A search moves a family's free parameters, which run over the whole real line: the logarithm of a
parameter that is above 0, and the log odds of one that is a share.
"""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, Values
from ratexl.curves import moments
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
    """All that fitting needs to know of one of the models of Dutang et al. (2016), section 2."""

    names: tuple[str, ...]
    """The parameters, as a case spells them."""
    natural: Callable[..., tuple[Values, ...]]
    """From free parameters to those."""
    curve: Callable[..., ExposureCurve]
    """From free parameters to the curve."""
    starts: list[tuple[float, ...]]
    """The free parameters from which the likelihood is climbed."""
    match_moments: Callable[[Array], Array]
    """From rows of destruction rates to rows of free parameters; NaN where there are none."""
    spelling: str
    """The curve in a case, with a {} for each parameter."""

    @property
    def is_inflated(self) -> bool:
        """Whether its last parameter is the probability of a total loss."""
        return self.names[-1] == "total_loss"


def _positive(free: Values) -> Values:
    return np.exp(np.clip(free, -200, 200))


def _share(free: Values) -> Values:
    return 1 / (1 + _positive(-free))


def _mbbefd_parameters(log_b: Values, free_g: Values) -> tuple[Values, Values]:
    return np.exp(log_b), 1 + _positive(free_g)


def _mbbefd(log_b: Values, free_g: Values) -> MBBEFD:
    log_g = np.log1p(_positive(free_g))
    return MBBEFD.from_logs(log_b, log_g)


def _swiss_re_parameters(free_c: Values) -> tuple[Values]:
    return (LARGEST_C * _share(free_c),)


def _swiss_re(free_c: Values) -> MBBEFD:
    return MBBEFD.from_c(*_swiss_re_parameters(free_c))


def _one_inflated(
    *,
    key: str,
    partial_curve: Callable[..., ExposureCurve],
    shape_starts: dict[str, list[float]],
    match_shapes: Callable[[Array], Array],
) -> Family:
    """The family of a curve of partial losses, with total losses added.

    `key` is its name in a case. `shape_starts` has the logarithms to start from, for each of its
    parameters in order.
    """

    def natural(*free: Values) -> tuple[Values, ...]:
        *log_shapes, log_odds = free
        return (*map(_positive, log_shapes), _share(log_odds))

    def curve(*free: Values) -> ExposureCurve:
        *shapes, total_loss = natural(*free)
        return OneInflated(partial_curve(*shapes), total_loss)

    def match_moments(rates: Array) -> Array:
        return np.column_stack([match_shapes(rates), moments.total_loss_log_odds(rates)])

    names = (*shape_starts, "total_loss")
    blanks = ", ".join(name + ": {}" for name in names)
    return Family(
        names=names,
        natural=natural,
        curve=curve,
        starts=list(product(*shape_starts.values(), [-3.0])),
        match_moments=match_moments,
        spelling="{{" + key + ": {{" + blanks + "}}}}",
    )


FAMILIES = {
    "mbbefd": Family(
        names=("b", "g"),
        natural=_mbbefd_parameters,
        curve=_mbbefd,
        # The starts cover all of g > 1 and b > 0, on both sides of b = 1 and of gb = 1.
        starts=list(product([-20.0, -6.0, -1.5, 1.0, 5.0], [-1.0, 1.5, 4.0, 7.0, 12.0, 22.0])),
        match_moments=partial(moments.match_mbbefd, _mbbefd),
        spelling="{{mbbefd: {{b: {}, g: {}}}}}",
    ),
    "swissre": Family(
        names=("c",),
        natural=_swiss_re_parameters,
        curve=_swiss_re,
        starts=[(-3.5,), (-2.0,), (-1.2,), (-0.4,)],
        match_moments=partial(moments.match_swiss_re, _swiss_re),
        spelling="{{c: {}}}",
    ),
    "oibeta": _one_inflated(
        key="beta",
        partial_curve=Beta,
        shape_starts={"a": [-1.5, 0.5], "b": [0.0, 2.0]},
        match_shapes=moments.match_beta,
    ),
    "oiunif": _one_inflated(
        key="uniform",
        partial_curve=Uniform,
        shape_starts={},
        match_shapes=moments.match_uniform,
    ),
    "oigbeta": _one_inflated(
        key="generalised_beta",
        partial_curve=GeneralisedBeta,
        shape_starts={"a": [-1.5, 0.5, 2.5], "b": [0.0, 2.0], "power": [-2.0, 0.0, 1.0]},
        match_shapes=moments.match_generalised_beta,
    ),
    "oistpareto": _one_inflated(
        key="shifted_truncated_pareto",
        partial_curve=ShiftedTruncatedPareto,
        shape_starts={"a": [0.0, 3.0]},
        match_shapes=moments.match_truncated_pareto,
    ),
}
