"""The calibration's arithmetic against drawing from its prior and weighing by the likelihood."""

import numpy as np
import pytest
from pytest import approx

from ratexl.rating.beliefs import BELIEFS, Directions, Doubt, luck_of_the_years, priors
from ratexl.rating.posterior import interval, update

SIZE = np.log(2) / 2 * (np.arange(5) + 0.5)
EXPECTED = np.array([8.0, 5.0, 3.0, 1.5, 1.0])
COSTS = np.array([0.0, 0.5, 1.0, 1.5, 2.0])
DIRECTIONS = Directions(
    size=SIZE,
    tilt=0.6 - SIZE,
    parameter=-0.3 - 0.1 * SIZE,
    centre=np.zeros(5),
    to_pareto=lambda alpha: (1.5 - alpha) * (SIZE - 0.6),
    no_drift=0.1 * (SIZE - 0.6),
)
PRIORS = priors(Doubt(level=0.25, shape=0.4, by_c=True, shape_scale=1.0), DIRECTIONS, luck=0.01)


def weighted_draws(actual, expected):
    """Next year's errors, the belief behind each draw, and its posterior weight."""
    generator = np.random.default_rng(1)
    errors, past, beliefs = [], [], []
    for i, probability in enumerate(PRIORS.probabilities):
        count = round(400_000 * probability)
        errors.append(generator.multivariate_normal(PRIORS.means[i], PRIORS.covariances[i], count))
        mean, covariance = PRIORS.past_means[i], PRIORS.past_covariances[i]
        past.append(errors[-1] + generator.multivariate_normal(mean, covariance, count))
        beliefs.append(np.full(count, i))
    past = np.concatenate(past)
    log_likelihood = past @ actual - np.exp(past) @ expected
    weights = np.exp(log_likelihood - log_likelihood.max())
    return np.concatenate(errors), np.concatenate(beliefs), weights / weights.sum()


@pytest.mark.parametrize(
    ("actual", "volume"),
    [([8, 5, 3, 1, 1], 1), ([4, 4, 5, 4, 5], 1), ([15, 3, 0, 0, 0], 1), ([0, 0, 0, 0, 0], 0.1)],
)
def test_the_posterior_and_its_interval(actual, volume):
    actual, expected = np.array(actual, dtype=float), volume * EXPECTED
    errors, beliefs, weights = weighted_draws(actual, expected)
    posterior = update(PRIORS, actual, expected)
    assert posterior.probabilities == approx(np.bincount(beliefs, weights), abs=0.01)
    assert posterior.probabilities @ posterior.means == approx(weights @ errors, abs=0.015)
    costs = np.exp(errors) @ COSTS
    order = np.argsort(costs)
    ends = np.interp([0.05, 0.95], np.cumsum(weights[order]), costs[order])
    assert interval(posterior, COSTS, 0.9) == approx(ends, rel=0.04)


def test_without_experience_every_factor_is_1():
    assert sum(belief.probability for belief in BELIEFS) == approx(1)
    assert update(PRIORS, np.zeros(5), np.zeros(5)).factors == approx(np.ones(5), rel=1e-12)


@pytest.mark.parametrize("times", [1e-4, 1e4, 1e7])
def test_a_model_that_is_wildly_off_is_overruled(times):
    actual = np.array([800.0, 500.0, 300.0, 150.0, 100.0])
    factors = update(PRIORS, actual, actual / times).factors
    assert np.log(factors) == approx(np.full(5, np.log(times)), rel=0.05)


def test_the_luck_of_the_years():
    assert luck_of_the_years(np.array([10.0, 10.0]), np.array([3.0, 3.0])) == 0
    # Pearson's statistic is 2 x 36 / 10 on one degree of freedom.
    assert luck_of_the_years(np.array([16.0, 4.0]), np.array([3.0, 3.0])) == approx(1.4 * 6.2 / 20)
    assert luck_of_the_years(np.array([4.0, 0, 0, 0]), np.ones(4)) == approx(1.4 / 4)
