"""What the claims make of each belief: a factor for every size range, and an interval for a cost.

A range's claims are a Poisson count, with a mean of the expected claims times exp(error). Under
each belief, the errors' posterior is taken to be the normal distribution nearest to it (the
variational approximation), and the beliefs are weighed by how well they foretold the claims.
Nothing is random, so the same case gives the same figures.
"""

import math
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.rating.beliefs import Priors

MOST_STEPS = 300
SETTLED = 1e-9
LARGEST_ERROR = 60.0
"""Beyond this, exp(error) is held, so that a wild first step cannot overflow."""


class Posterior(NamedTuple):
    """For each belief (the first axis), the normal distribution of the ranges' errors."""

    probabilities: Array
    means: Array
    covariances: Array
    factors: Array
    """The selected factor on each range's claims."""


def _times(matrices: Array, vectors: Array) -> Array:
    return floats((matrices @ vectors[..., None])[..., 0])


def _stiffened(covariances: Array, claims: Array) -> tuple[Array, Array]:
    """The square roots of `claims` as a matrix of products, and I + sqrt(n) S sqrt(n)."""
    root = np.sqrt(claims)
    roots = root[:, :, None] * root[:, None, :]
    return roots, np.eye(claims.shape[1]) + roots * covariances


def _information(covariances: Array, claims: Array) -> Array:
    """The matrix W for which the posterior covariance is S - S W S, given that many claims."""
    roots, stiffened = _stiffened(covariances, claims)
    return floats(roots * np.linalg.inv(stiffened))


def _variances(covariances: Array, information: Array) -> Array:
    explained = np.einsum("bij,bji->bi", covariances @ information, covariances)
    return floats(np.maximum(np.einsum("bii->bi", covariances) - explained, 0.0))


class _Fit(NamedTuple):
    """The posterior mean is the prior's plus S times `pull`."""

    pull: Array
    information: Array
    log_evidence: Array


def _fit(means: Array, covariances: Array, actual: Array, expected: Array) -> _Fit:
    """Newton's method for every belief at once. It never inverts S, which may be singular."""
    pull = np.zeros_like(means)
    errors = means
    variances = np.zeros_like(means)
    for _ in range(MOST_STEPS):
        due = expected * np.exp(np.minimum(errors + variances / 2, LARGEST_ERROR))
        information = _information(covariances, due)
        surprise = actual - due - pull
        step = surprise - _times(information, _times(covariances, surprise))
        move = _times(covariances, step)
        # A step changes no count by more than a factor of e. A wide variance moves in part
        # steps, or it would see-saw with the count that it raises.
        damping = 1 / np.maximum(np.abs(move).max(axis=1, keepdims=True), 1.0)
        widening = (_variances(covariances, information) - variances) / (1 + variances / 2)
        pull = pull + damping * step
        errors = errors + damping * move
        variances = variances + np.clip(widening, -1.0, 1.0)
        if max(np.abs(move).max(), np.abs(widening).max()) < SETTLED:
            break
    _, log_determinant = np.linalg.slogdet(_stiffened(covariances, due)[1])
    log_likelihood = errors @ actual - due.sum(axis=1)
    divergence = ((pull * (errors - means) - due * variances).sum(axis=1) + log_determinant) / 2
    return _Fit(pull, information, log_likelihood - divergence)


def _shares(figures: Array, errors: Array) -> Array:
    """For each belief, each range's share of the sum of figures x exp(error)."""
    parts = figures * np.exp(np.minimum(errors, LARGEST_ERROR))
    return floats(parts / parts.sum(axis=1, keepdims=True))


def _variance_of(shares: Array, covariances: Array) -> Array:
    """For each belief, the variance of the errors' mean, weighted by those shares."""
    return floats((shares * _times(covariances, shares)).sum(axis=1))


def update(priors: Priors, actual: Array, expected: Array) -> Posterior:
    """The beliefs after `actual` claims came in each range, where `expected` were due.

    A range's factor is exp of its mean error, raised by half the variance of the level that is
    left, so that the level is its mean. With no claims expected, every factor is 1.
    """
    if not priors.level_is_known and expected.any():  # Half a claim at least: Jeffreys' prior.
        actual = actual + max(0.5 - actual.sum(), 0.0) * expected / expected.sum()
    past_means = priors.means + priors.past_means
    fit = _fit(past_means, priors.covariances + priors.past_covariances, actual, expected)
    odds = priors.probabilities * np.exp(fit.log_evidence - fit.log_evidence.max())
    probabilities = odds / odds.sum()
    means = priors.means + _times(priors.covariances, fit.pull)
    covariances = priors.covariances - priors.covariances @ fit.information @ priors.covariances
    level_variances = np.full(len(means), priors.level_variance)
    if expected.any():
        shares = _shares(expected, means)
        level_variances = np.minimum(_variance_of(shares, covariances), level_variances)
    if not priors.level_is_known:  # The level is then the claims' own, however the years varied.
        level_variances = np.minimum(level_variances, 1 / max(actual.sum(), 0.5))
    errors = probabilities @ (means + level_variances[:, None] / 2)
    return Posterior(probabilities, means, covariances, np.exp(errors))


_SCORES = np.linspace(-6, 6, 481)
_NORMAL_CDF = floats([0.5 * math.erfc(-score / math.sqrt(2)) for score in _SCORES])
LEAST_SD = 1e-9


def _log_moments(posterior: Posterior, figures: Array) -> tuple[Array, Array]:
    """For each belief, the mean and standard deviation of log(sum(figures x exp(error))).

    The mean is right to the second order in the errors, and the variance to the first.
    """
    total = np.exp(posterior.means) @ figures
    shares = _shares(figures, posterior.means)
    variance = _variance_of(shares, posterior.covariances)
    own_variances = (shares * np.einsum("bii->bi", posterior.covariances)).sum(axis=1)
    mean = np.log(total) + (own_variances - variance) / 2
    return mean, np.sqrt(np.maximum(variance, LEAST_SD**2))


def interval(
    posterior: Posterior, figures: Array, level: float, further_sd: float = 0.0
) -> tuple[float, float]:
    """The range that holds the true sum of `figures` with probability `level`.

    `figures` is what the model's claims of each size range add to a cost or a count. The sum is
    lognormal under each belief, and the ends are the quantiles of the mixture. `further_sd` is
    that of an independent error in its log.
    """
    total = float(figures.sum())
    if not 0 < total < math.inf:
        return total, total
    means, sds = _log_moments(posterior, figures)
    sds = np.hypot(sds, further_sd)
    logs = np.sort((means[:, None] + sds[:, None] * _SCORES).ravel())
    below = np.interp((logs - means[:, None]) / sds[:, None], _SCORES, _NORMAL_CDF)
    low, high = np.interp([(1 - level) / 2, (1 + level) / 2], posterior.probabilities @ below, logs)
    return math.exp(low), math.exp(high)
