"""The plain form of the calibration: hard ranges and three fixed beliefs.

It is the yardstick for ratexl's `by_size`, and is written without ratexl. The claims seen in range
k are Poisson with mean E_k exp(f_k + u), where E_k is what the stated model expects, f is that
model's error and u is the luck of the years.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq
from scipy.special import ndtr, softmax

from tests.benchmarks.worlds import LAYERS, THRESHOLD, YEARS

NEWTON_STEPS = 40


class Belief(NamedTuple):
    """A prior weight, and the standard deviations of three parts of f."""

    weight: float
    level: float
    slope: float
    bend: float

    def covariance(self, x):
        nearness = np.exp(-(np.subtract.outer(x, x) ** 2) / 2)
        return self.level**2 + self.slope**2 * np.outer(x, x) + self.bend**2 * nearness


BELIEFS = (
    Belief(0.45, 0.28, 0.10, 0.05),  # The curve is about right.
    Belief(0.45, 0.35, 0.45, 0.20),  # It has the wrong shape.
    Belief(0.10, 1.2, 0.70, 0.40),  # It is quite wrong.
)


class Posterior(NamedTuple):
    """The normal distribution of f under one belief, and the log of that belief's evidence."""

    mean: np.ndarray
    covariance: np.ndarray
    log_evidence: float


def _edges(largest):
    """Where each range starts. The last is open, and starts a step or more below `largest`."""
    count = int(2 * np.log2(largest / THRESHOLD))
    return THRESHOLD * 2 ** (np.arange(count) / 2)


def _by_range(above_edges):
    return above_edges - np.append(above_edges[1:], 0)


def _luck_variance(cedent):
    """The variance of u: how much more the yearly counts vary than Poisson counts would."""
    seen = np.bincount(cedent.years, minlength=YEARS)
    if not seen.any():
        return 0.0
    exposure = cedent.stated.claims_above(THRESHOLD)[:-1]
    expected = exposure * seen.sum() / exposure.sum()
    pearson = np.sum((seen - expected) ** 2 / expected)
    return max(pearson / (YEARS - 1) - 1, 0) / seen.sum()


def _fit(prior_covariance, luck_variance, seen, expected):
    """The variational posterior. It works on z, which is standard normal before the claims."""
    values, vectors = np.linalg.eigh(prior_covariance)
    root = vectors * np.sqrt(np.maximum(values, 0))
    to_f = np.column_stack([root, np.zeros(len(seen))])
    to_f_plus_u = np.column_stack([root, np.full(len(seen), np.sqrt(luck_variance))])
    identity = np.eye(len(seen) + 1)

    mean = np.zeros(len(identity))
    covariance = np.zeros_like(identity)
    for _ in range(NEWTON_STEPS):
        logs = to_f_plus_u @ mean - luck_variance / 2
        variances = np.diag(to_f_plus_u @ covariance @ to_f_plus_u.T)
        fitted = expected * np.exp(logs + variances / 2)
        covariance = np.linalg.inv(identity + (to_f_plus_u.T * fitted) @ to_f_plus_u)
        step = covariance @ (to_f_plus_u.T @ (seen - fitted) - mean)
        # A full step overshoots when the claims are far from the model.
        mean += step / max(1, np.abs(to_f_plus_u @ step).max())

    log_likelihood = seen @ logs - fitted.sum()
    log_determinant = np.linalg.slogdet(covariance).logabsdet
    divergence = (np.trace(covariance) + mean @ mean - len(mean) - log_determinant) / 2
    return Posterior(to_f @ mean, to_f @ covariance @ to_f.T, log_likelihood - divergence)


def _costs_by_range(stated, edges, priority, top):
    """What the claims of each range cost the layer in the pricing year."""
    above_edges = []
    for edge in edges:
        start = np.clip(edge, priority, top)
        paid_in_full = stated.claims_above(edge)[-1] * (start - priority)
        above_edges.append(paid_in_full + stated.layer_cost(start, top))
    return _by_range(np.array(above_edges))


def _lognormal(posterior, costs):
    """The mu and sigma that match the mean and variance of a layer's cost under one belief."""
    means = costs * np.exp(posterior.mean + np.diag(posterior.covariance) / 2)
    variance = np.log(means @ np.exp(posterior.covariance) @ means / means.sum() ** 2)
    return np.log(means.sum()) - variance / 2, np.sqrt(variance)


def _quantile(posteriors, weights, costs, chance):
    mus, sigmas = np.transpose([_lognormal(each, costs) for each in posteriors])

    def excess(log_cost):
        return weights @ ndtr((log_cost - mus) / sigmas) - chance

    return np.exp(brentq(excess, min(mus - 8 * sigmas), max(mus + 8 * sigmas)))


def plain(cedent):
    """Each layer's rate, and the low and high ends of its 90% interval."""
    stated = cedent.stated
    edges = _edges(stated.largest)
    log_middles = np.log(edges / THRESHOLD) + np.log(2) / 4
    seen = _by_range(np.array([np.sum(cedent.amounts > edge) for edge in edges]))
    expected = _by_range(np.array([stated.claims_above(edge)[:-1].sum() for edge in edges]))
    luck_variance = _luck_variance(cedent)

    posteriors = [
        _fit(belief.covariance(log_middles), luck_variance, seen, expected) for belief in BELIEFS
    ]
    log_priors = np.log([belief.weight for belief in BELIEFS])
    weights = softmax(log_priors + [each.log_evidence for each in posteriors])
    factors = np.exp(weights @ [each.mean for each in posteriors])

    costs = np.array([_costs_by_range(stated, edges, *layer) for layer in LAYERS.values()])
    rates = costs / cedent.case["premium"]
    lows = [_quantile(posteriors, weights, layer, 0.05) for layer in rates]
    highs = [_quantile(posteriors, weights, layer, 0.95) for layer in rates]
    return rates @ factors, np.array(lows), np.array(highs)
