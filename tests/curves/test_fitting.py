import numpy as np
import pytest
from pytest import approx
from scipy import optimize, stats

import ratexl as r
from ratexl.curves.families import FAMILIES, Family
from ratexl.curves.fitting import NoFitError, Sample, bootstrap, fit
from tests import references


def whole(rates):
    return Sample(rates, np.zeros_like(rates))


def drawn(c, count, seed=1):
    return references.exceeded_with(c, 1 - np.random.default_rng(seed).random(count))


@pytest.mark.parametrize("c", [1.5, 3, 4.07, 5])
def test_c_is_recovered(c):
    sample = whole(drawn(c, 5000))
    one, two = fit("swissre", sample), fit("mbbefd", sample)
    assert one.errors["c"] < 0.05
    assert one.parameters["c"] == approx(c, abs=3 * one.errors["c"])
    assert two.loglik >= one.loglik
    assert two.curve.exposure(0.2) == approx(references.exposure(c, 0.2), abs=0.04)


@pytest.mark.parametrize(("b", "g"), [(0.01, 4), (0.25, 900), (8, 30), (1e-5, 2)])
def test_mbbefd_beats_a_global_search_in_every_region(b, g):
    rates = r.MBBEFD(b, g).sample(300, seed=2)
    x = rates[rates < 1]

    def loss(logs):
        b, g = np.exp(logs)
        density = (
            (b - 1) * (g - 1) * np.log(b) * b ** (1 - x) / ((g - 1) * b ** (1 - x) + 1 - g * b) ** 2
        )
        return (rates == 1).sum() * np.log(g) - np.log(density).sum()

    searched = optimize.differential_evolution(loss, [(-20, 10), (0.01, 12)], seed=1, tol=1e-10)
    found = fit("mbbefd", whole(rates))
    assert found.loglik == approx(-loss(np.log(list(found.parameters.values()))))
    assert found.loglik > -searched.fun - 1e-6


def test_one_inflated_beta_agrees_with_scipy():
    rates = r.OneInflated(r.Beta(0.7, 3), 0.1).sample(800, seed=3)
    found, total = fit("oibeta", whole(rates)), np.mean(rates == 1)
    assert list(found.parameters.values()) == approx(
        [*stats.beta.fit(rates[rates < 1], floc=0, fscale=1)[:2], total], rel=1e-4
    )
    assert found.errors["total_loss"] == approx(np.sqrt(total * (1 - total) / 800), rel=1e-3)
    assert fit("oigbeta", whole(rates)).loglik >= found.loglik


def test_distances_agree_with_scipy():
    rates = r.Beta(2, 5).sample(200, seed=4)
    found = fit("oibeta", whole(rates))
    assert found.parameters["total_loss"] == 0
    assert found.ks == approx(stats.kstest(rates, found.curve.cdf).statistic)
    assert found.cvm == approx(stats.cramervonmises(rates, found.curve.cdf).statistic)


@pytest.mark.parametrize(
    ("model", "moments"),
    [
        ("mbbefd", 1),
        ("swissre", 0),
        ("oiunif", 0),
        ("oistpareto", 1),
        ("oibeta", 2),
        ("oigbeta", 3),
    ],
)
def test_tlmme_matches_total_losses_and_moments(model, moments):
    rates = r.OneInflated(r.Beta(0.7, 3), 0.1).sample(2000, seed=5)
    curve = fit(model, whole(rates), "tlmme").curve
    assert curve.total_loss_probability == approx(np.mean(rates == 1))
    grid = curve.quantile((np.arange(20_000) + 0.5) / 20_000)
    for order in range(1, moments + 1):
        assert np.mean(grid**order) == approx(np.mean(rates**order), rel=1e-3)


def test_a_family_cannot_be_made_without_its_moment_matching():
    fields = FAMILIES["oibeta"]._asdict()
    del fields["match_moments"]
    with pytest.raises(TypeError, match="match_moments"):
        Family(**fields)


def test_a_new_family_is_matched_by_its_own_equations(monkeypatch):
    own = np.array([[0.1, 0.2, -2.0]])
    monkeypatch.setitem(FAMILIES, "new", FAMILIES["oibeta"]._replace(match_moments=lambda _: own))
    rates = r.OneInflated(r.Beta(0.7, 3), 0.1).sample(200, seed=5)
    assert fit("new", whole(rates), "tlmme").theta == approx(own[0])


def test_no_solution_is_said():
    with pytest.raises(NoFitError, match="no loss is total"):
        fit("mbbefd", whole(r.Beta(2, 5).sample(50, seed=1)), "tlmme")
    with pytest.raises(NoFitError, match="partial losses"):
        fit("mbbefd", whole(np.ones(20)))


def test_truncation_recovers_the_curve_where_the_plain_fit_does_not():
    rates, sizes = drawn(4, 300_000), np.random.default_rng(9).lognormal(15, 1, 300_000)
    seen = rates * sizes > 2e5
    assert fit("swissre", Sample(rates[seen], 2e5 / sizes[seen])).parameters["c"] == approx(
        4, abs=0.1
    )
    assert fit("swissre", whole(rates[seen])).parameters["c"] < 3


@pytest.mark.parametrize("c", [1.5, 3, 5])
def test_bootstrap_converges_and_repeats(c):
    sample = whole(drawn(c, 100))
    estimates = bootstrap(fit("mbbefd", sample), sample, 200, seed=1)
    assert len(estimates) == 200
    assert np.array_equal(estimates, bootstrap(fit("mbbefd", sample), sample, 200, seed=1))
    found = fit("swissre", sample)
    assert bootstrap(found, sample, 400, seed=1)[:, 0].std() == approx(found.errors["c"], rel=0.25)
