"""A Pareto whose claims do not exceed a truncation, and its alpha."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.optimize import minimize_scalar
from scipy.stats import truncpareto

from ratexl.portfolio.pareto import LimitedPareto, Pareto, fit_alpha
from ratexl.portfolio.truncated_alpha import fit_truncated_alpha


def test_the_layer_mean_of_riegel_s_package():
    """Pareto_Layer_Mean(8000, 2000, alpha = 1.5, t = 1000, truncation = 20000)."""
    assert Pareto(1000, 1.5, 1, 20_000).layer_cost(2000, 10_000) == approx(700.14315, abs=1e-5)


@pytest.mark.parametrize("alpha", [0.3, 1, 2.5])
@pytest.mark.parametrize("limits", [None, [200, 500, 500], [200, 800, 5000, np.inf]])
def test_costs_and_frequencies_against_scipy(alpha, limits):
    model = Pareto(100, alpha, 2, truncation=800)
    if limits:
        model = LimitedPareto(100, alpha, 2, np.array(limits, dtype=float), truncation=800)
    policies = np.array(limits or [np.inf])

    def claims_above(amount):
        return 2 * truncpareto.sf(amount, alpha, 8, scale=100) * np.mean(policies > amount)

    for priority, top in ((50, 200), (150, 400), (200, 900), (600, np.inf), (900, np.inf)):
        cost = quad(claims_above, priority, min(top, 1000), points=[100, 200, 500, 800])[0]
        assert model.layer_cost(priority, top) == approx(cost)
        assert model.frequency(priority) == approx(claims_above(priority))
    assert model.largest == min(800, policies.max())


def listed_claims(alpha):
    random = np.random.default_rng(3)
    losses = truncpareto.rvs(alpha, 20, scale=100, size=400, random_state=random)
    floors = random.choice([100.0, 150.0, 260.0], 400)
    limits = random.choice([500.0, 1200.0, np.inf], 400)
    return np.minimum(losses, limits), floors, losses >= limits


@pytest.mark.parametrize("alpha", [0.6, 1.0, 1.8])
def test_alpha_and_its_error_against_scipy_s_optimiser(alpha):
    amounts, floors, capped = listed_claims(alpha)

    def minus_log_likelihood(trial):
        sizes = truncpareto(trial, 2000 / floors, scale=floors)
        each = np.where(capped, sizes.logsf(amounts), sizes.logpdf(amounts))
        return -each[amounts >= floors].sum()

    best = minimize_scalar(minus_log_likelihood, bounds=(0.1, 5), options={"xatol": 1e-9}).x
    around = [minus_log_likelihood(best + step) for step in (-1e-3, 0, 1e-3)]
    information = np.diff(around, 2)[0] / 1e-6
    fit = fit_truncated_alpha(amounts, floors, capped, 2000)
    assert (fit.alpha, fit.standard_error) == approx((best, information**-0.5), rel=1e-5)


def test_a_far_truncation_leaves_the_plain_fit():
    claims = listed_claims(1.8)
    alpha, count = fit_alpha(*claims)
    assert fit_truncated_alpha(*claims, 1e15) == approx((alpha, alpha / count**0.5, count))


@pytest.mark.parametrize("amounts", [[], [700, 800], [120, 150, 900], [100, 100]])
def test_claims_that_determine_no_alpha(amounts):
    count = len(amounts)
    fit = fit_truncated_alpha(
        np.array(amounts, float), np.full(count, 100.0), np.zeros(count, bool), 800
    )
    assert np.isnan(fit.alpha)
