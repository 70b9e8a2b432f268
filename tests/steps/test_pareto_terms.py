"""Policy limits and ALAE on a Pareto or an event curve."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

from ratexl.portfolio.pareto import LimitedPareto
from tests.helpers import column, output, simple

both_versions = pytest.mark.parametrize("version", [1, 2])


def without_a_profile(version, claims, **keys):
    experience = {"premiums": {2025: 1e6}, "reporting_threshold": 100}
    indices = {"claims": {2025: 1, 2026: 1}}
    case = simple(profiles=None, curve=None, loss_ratio=None, experience=experience, **keys)
    return case | {"version": version, "claims": claims, "indices": indices}


@pytest.mark.parametrize("limits", [[200, 500, 500], [200, np.inf]])
def test_a_limited_pareto_is_the_mean_of_capped_ones(limits):
    model = LimitedPareto(100, 1.5, 2, np.array(limits, dtype=float))

    def claims_above(amount):
        return 2 * (100 / amount) ** 1.5 * np.mean(np.array(limits) > amount)

    for priority, top in ((100, 200), (150, 400), (200, 900), (600, 700)):
        cost = quad(claims_above, priority, top, points=[200, 500])[0]
        assert model.layer_cost(priority, top) == approx(cost)
        assert model.frequency(priority) == approx(claims_above(priority))
    assert model.layer_cost(150, np.inf) == approx(model.layer_cost(150, 1e20))


@both_versions
def test_a_fitted_pareto_stops_at_the_policy_limits(write, version):
    sizes = 100 * ((np.arange(200) + 0.5) / 200) ** (-1 / 1.2)
    claims = [
        {"year": 2025, "amount": min(size, limit), "limit": limit}
        for size in sizes.tolist()
        for limit in (300, 1000)
    ]
    layers = ["200 xs 100", "700 xs 300", "1000 xs 1000"]
    case = without_a_profile(version, claims, layers=layers, pareto={"threshold": 100})
    rows = output("price", write(case))["price"]
    for method in ("pareto", "selected"):
        assert column(rows, method) == approx(column(rows, "trm"), rel=0.04)


@both_versions
@pytest.mark.parametrize(
    "model",
    [
        {"pareto": {"threshold": 100, "alpha": 2, "frequency": 4}},
        {"event_curve": [{"loss": 100, "frequency": 4}, {"loss": 1000, "frequency": 0.04}]},
    ],
)
def test_included_alae_makes_a_given_models_claims_larger(write, version, model):
    case = without_a_profile(version, [], layers=["200 xs 200"], **model)
    case |= {"alae": {"treatment": "included", "ratio": 0.25}, "calibration": {"credibility": 0}}
    loss = output("price", write(case))["price"][0]["expected_loss"]
    assert loss == approx(4 * 125**2 * (1 / 200 - 1 / 400))


def on_two_limits(year, inflation=1.0, listed_above=0.0):
    """Pareto losses from 50 in today's money, as listed on policies of 100 and of 500."""
    losses = 50 * ((np.arange(500) + 0.5) / 500) ** (-1 / 1.5) / inflation
    return [
        {"year": year, "amount": min(loss, limit), "limit": limit}
        for loss in losses[losses > listed_above].tolist()
        for limit in (100, 500)
    ]


def on_a_policy(priority, top):
    return quad(lambda amount: 500 * (50 / amount) ** 1.5, priority, top)[0]


@both_versions
@pytest.mark.parametrize("threshold", [99.9, 100, 100.1])
def test_a_threshold_at_a_policy_limit(write, version, threshold):
    keys = {"layers": ["50 xs 50", "300 xs 200"], "pareto": {"threshold": threshold}}
    case = without_a_profile(version, on_two_limits(2025), **keys)
    case["experience"]["reporting_threshold"] = 50
    rows = output("price", write(case))["price"]
    truth = [2 * on_a_policy(50, 100), on_a_policy(200, 500)]
    assert column(rows, "expected_loss") == approx(truth, rel=0.03)
    assert rows[1]["pareto"] * 1e6 == approx(truth[1], rel=0.03)


def test_a_claim_at_a_limit_counts_though_the_indexed_reporting_threshold_is_above_it(write):
    keys = {"layers": ["300 xs 200"], "pareto": {"threshold": 80}}
    case = without_a_profile(1, on_two_limits(2025, inflation=1.5, listed_above=75), **keys)
    case["indices"] = {"claims": {2025: 1, 2026: 1.5}}
    case["experience"] = {"premiums": {2025: 1e6 / 1.5}, "reporting_threshold": 75}
    rate = output("price", write(case))["price"][0]["pareto"]
    assert rate * 1e6 == approx(on_a_policy(200, 500), rel=0.03)


def test_the_frequency_table_has_an_events_included_alae(write):
    events = [{"loss": 100, "frequency": 4}, {"loss": 1000, "frequency": 0.04}]
    case = without_a_profile(1, [], layers=["200 xs 200"], event_curve=events)
    case["alae"] = {"treatment": "included", "ratio": 0.25}
    above = output("frequency", write(case))["claims_above"]
    assert above[-1]["claims"] == approx(4 * (125 / 200) ** 2)


def test_a_long_list_that_piles_up_at_its_top_has_little_above_it(write):
    sizes = np.minimum(100 * ((np.arange(1500) + 0.5) / 1500) ** (-1 / 1.2), 600)
    claims = [{"year": 2025, "amount": size} for size in sizes.tolist()]
    case = without_a_profile(2, claims, layers=["400 xs 200", "400 xs 600"])
    below, above = output("price", write(case))["price"]
    assert below["selected"] == approx(below["trm"], rel=0.01)
    assert 0 < max(above["selected"], above["pareto"]) < 0.01 * below["selected"]


def piled_at(limit, unlimited=0):
    """1,000 Pareto losses from 100, of which about 170 stop at a limit of 300."""
    losses = 100 * ((np.arange(1000) + 0.5) / 1000) ** (-1 / 1.6)
    limits = np.full(1000, float(limit))
    limits[np.linspace(50, 950, unlimited).astype(int)] = 3000
    return [
        {"year": 2025, "amount": min(loss, own), "limit": own}
        for loss, own in zip(losses.tolist(), limits.tolist())
    ]


@pytest.mark.parametrize("on_higher_limits", [0, 3, 60])
@pytest.mark.parametrize("threshold", [None, 300, 299.999, 299.9])
def test_a_pile_at_a_limit_costs_what_it_has_cost(write, threshold, on_higher_limits):
    claims = piled_at(300, on_higher_limits)
    case = without_a_profile(2, claims, layers=["100 xs 200"])
    if threshold:
        case["pareto"] = {"threshold": threshold, "alpha": 1.6}
    tables = output("price", write(case))
    burning_cost = sum(np.clip(claim["amount"] - 200, 0, 100) for claim in claims)
    assert tables["price"][0]["expected_loss"] == approx(burning_cost, rel=0.05)
    assert "rests on" not in tables["warnings"]
