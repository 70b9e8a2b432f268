"""What is believed of a model's errors before the claims are seen.

The error of a size range is the log of its true number of claims over the model's. Under each
belief the errors are jointly normal. The method is our own; docs/calibration.md describes it.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats

USUAL_LEVEL_SD = 0.25
USUAL_C_SD = 0.4
USUAL_TAIL_SD = 0.15
"""These three are the defaults of a case's `uncertainty`."""
UNKNOWN_LEVEL_SD = 5.0
UNKNOWN_ALPHA_SD = 0.45
"""These two are for what the case leaves wholly to the claims."""


class Belief(NamedTuple):
    """One view of the curve. From `parameter` on, the figures are standard deviations."""

    name: str
    probability: float
    alpha: float | None = None
    """If given, the claims' sizes are near a Pareto with this alpha, whatever the profile."""
    parameter: float = 0.0
    """Of the curve's own parameter, c or the tail's alpha, as a multiple of the stated doubt."""
    level: float = 0.0
    """Of the error of all ranges alike."""
    slope: float = 0.0
    """Of the error that each factor of e above the threshold adds."""
    tilt: float = 0.0
    """The same about the mean size, which leaves the number of claims: a change of alpha."""
    bend: float = 0.0
    """Of an error that sizes within a factor of about e of each other share."""
    rough: float = 0.0
    """Of an error that is nearly each range's own, so that many claims can set any shape."""
    drift: float = 0.0
    """Of the share by which the profiles misstate how the sizes of claims have changed."""


ABOUT_RIGHT = Belief("about right", 0.45, parameter=1.0, bend=0.02)
WRONG_SHAPE = Belief("of the wrong shape", 0.23, level=0.16, slope=0.25, bend=0.38, drift=1.2)
BELIEFS = (
    ABOUT_RIGHT,
    WRONG_SHAPE,
    Belief("far off", 0.10, parameter=3.5, level=0.4, tilt=0.4, bend=0.1, rough=0.3, drift=1.0),
    Belief("a heavy Pareto", 0.09, alpha=1.1, level=0.14, tilt=0.4, bend=0.1),
    Belief("a light Pareto", 0.13, alpha=2.4, level=0.15, tilt=0.35, bend=0.1),
)
"""The figures were chosen on simulated cedents."""
FEW_YEARS = 1.4
"""A variance from eight years is itself unsure; this is that of Student's t, 7 / 5."""
LARGEST_DEPARTURE = 3.0
"""A range that the model all but rules out would otherwise have an endless mean error."""


class Doubt(NamedTuple):
    """How far one case's model may be off, as standard deviations."""

    level: float | None
    """Of the log of the loss ratio, or of a given frequency; None if only the claims tell."""
    shape: float
    """Of the curve's own parameter."""
    by_c: bool
    """Whether that is c, rather than the tail's Pareto alpha."""
    shape_scale: float
    """`shape` over its default. Every belief's doubt of the curve is scaled by it."""


class Directions(NamedTuple):
    """The errors of the size ranges that known changes of the model would give."""

    size: Array
    """The log of each range's size over the threshold."""
    tilt: Array
    """From adding 1 to Pareto's alpha, with as many claims."""
    parameter: Array
    """From adding 1 to the curve's own parameter."""
    centre: Array
    """Those that are most likely before the claims are seen."""
    to_pareto: Callable[[float], Array]
    """From giving the claims the sizes of a Pareto with that alpha; 0 where limits forbid it."""
    no_drift: Array
    """In the past years alone: from giving their claims today's sizes; 0 where limits forbid it."""


class Priors(NamedTuple):
    """For each belief (the first axis), the normal distribution of the ranges' errors."""

    probabilities: Array
    means: Array
    covariances: Array
    past_means: Array
    past_covariances: Array
    """With `past_means`, of further errors that the past years had and the next will not."""
    level_variance: float
    """The part of every error's variance that is the loss ratio's."""
    level_is_known: bool


def log_ratio(claims: Array, others: Array) -> Array:
    """The error of each range if it has `claims` where the model has `others`."""
    negligible = 1e-9 * others.sum()
    ratio = np.log(claims + negligible) - np.log(others + negligible)
    return floats(np.clip(ratio, -LARGEST_DEPARTURE, LARGEST_DEPARTURE))


def _along(direction: Array, sd: float) -> Array:
    """The covariance of errors that are a normal multiple of one direction."""
    return floats(sd**2 * np.outer(direction, direction))


def _shared_within(size: Array, reach: float) -> Array:
    """The correlation of an error shared by sizes whose logs are within about `reach`."""
    return floats(np.exp(-0.5 * ((size[:, None] - size) / reach) ** 2))


def _covariance(belief: Belief, doubt: Doubt, directions: Directions) -> Array:
    """Of the errors that come from the curve."""
    size = directions.size
    wrong_curve = (
        belief.level**2
        + _along(size, belief.slope)
        + _along(directions.tilt, belief.tilt)
        + belief.bend**2 * _shared_within(size, 1.0)
        + belief.rough**2 * _shared_within(size, 0.2)
    )
    wrong_parameter = _along(directions.parameter, belief.parameter * doubt.shape)
    return floats(wrong_parameter + doubt.shape_scale**2 * wrong_curve)


def _departures(directions: Directions, probabilities: Array) -> Array:
    """Each belief's mean error. The wrong shape leans as far from a Pareto as others lean to it,
    so that the model stands as it is until claims are seen."""
    means = np.zeros((len(BELIEFS), len(directions.size)))
    for i, belief in enumerate(BELIEFS):
        if belief.alpha:
            means[i] = directions.to_pareto(belief.alpha)
    means[BELIEFS.index(WRONG_SHAPE)] = -(probabilities @ means) / WRONG_SHAPE.probability
    return means


def priors(doubt: Doubt, directions: Directions, luck: float) -> Priors:
    """The errors under each of BELIEFS. A stated loss ratio is the mean of the true one.

    `luck` is the variance of an error that all the past years' claims shared.
    """
    level_variance = UNKNOWN_LEVEL_SD**2
    centre = directions.centre
    if doubt.level is not None:
        level_variance = doubt.level**2
        centre = centre - level_variance / 2
    probabilities = floats([belief.probability for belief in BELIEFS])
    leaning = min(doubt.shape_scale, 1.0)
    ignores_the_profile = floats([belief.alpha is not None for belief in BELIEFS])
    of_curve = [_covariance(belief, doubt, directions) for belief in BELIEFS]
    of_drift = [_along(directions.no_drift, leaning * belief.drift) for belief in BELIEFS]
    return Priors(
        probabilities=probabilities,
        means=centre + leaning * _departures(directions, probabilities),
        covariances=level_variance + floats(of_curve),
        past_means=leaning * np.outer(ignores_the_profile, directions.no_drift),
        past_covariances=floats(of_drift) + luck,
        level_variance=level_variance,
        level_is_known=doubt.level is not None,
    )


def luck_of_the_years(actual: Array, expected: Array) -> float:
    """The variance that good and bad years add to the log of the number of claims.

    Both arguments are claims by year. With Pearson's statistic X of the T years and N claims in
    all, it is 1.4 x max(X / (T - 1) - 1, 0) / N: nothing if they vary only as Poisson counts do.
    A few claims in one year could make that huge, so it stops at years that vary by 100%.
    """
    exposed = expected > 0
    actual = actual[exposed]
    claims = actual.sum()
    if len(actual) < 2 or not claims:
        return 0.0
    due = expected[exposed] * claims / expected.sum()
    dispersion = np.sum((actual - due) ** 2 / due) / (len(actual) - 1)
    most = np.sum((due / claims) ** 2)
    return float(FEW_YEARS * min(max(dispersion - 1, 0.0) / claims, most))
