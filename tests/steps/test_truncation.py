"""`pareto.truncation` in a case, against scipy's truncated Pareto."""

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad
from scipy.stats import truncpareto

from tests.helpers import column, output, refused

both_versions = pytest.mark.parametrize("version", [1, 2])
LAYERS = {"200 xs 100": (100, 300), "500 xs 300": (300, 800), "unlimited xs 800": (800, 2000)}
GIVEN = {"threshold": 100, "alpha": 0.8, "frequency": 4, "truncation": 2000}
SIZES = truncpareto(0.8, 20, scale=100)


def given(version=2, **changes):
    case = {"version": version, "year": 2026, "premium": 1e6, "layers": list(LAYERS)}
    return case | {"pareto": GIVEN} | changes


def fitted(version=2, limit=np.inf, **pareto):
    """400 claims a year, of which the older year lists only those above 400."""
    sizes = SIZES.ppf((np.arange(400) + 0.5) / 400).tolist()
    reporting = {2024: 400, 2025: 100}
    policy = {"limit": limit} if np.isfinite(limit) else {}
    claims = [
        {"year": year, "amount": min(size, limit), **policy}
        for year, floor in reporting.items()
        for size in sizes
        if size > floor
    ]
    return given(
        version,
        pareto={"threshold": 100, "truncation": 2000} | pareto,
        claims=claims,
        indices={"claims": "0%"},
        experience={"premiums": dict.fromkeys(reporting, 1e6), "reporting_threshold": reporting},
    )


def true_costs(claims, limit=np.inf):
    bounds = np.minimum(list(LAYERS.values()), limit)
    return [claims * quad(SIZES.sf, priority, top)[0] for priority, top in bounds]


@both_versions
def test_a_given_pareto_has_a_finite_cost_without_a_top(write, version):
    tables = output("price", write(given(version)))
    assert column(tables["price"], "expected_loss") == approx(true_costs(4))
    assert "pareto.truncation" in column(tables["assumptions"], "key")
    assert tables["warnings"] == ""


@both_versions
@pytest.mark.parametrize("limit", [np.inf, 1200])
@pytest.mark.parametrize("pareto", [{}, {"alpha": 0.8}, {"frequency": 400}])
def test_a_fit_finds_the_truth(write, version, limit, pareto):
    tables = output("price", write(fitted(version, limit, **pareto)), "--interval", "90%")
    [model] = tables["pareto"]
    assert (model["alpha"], model["frequency"]) == approx((0.8, 400), rel=0.01)
    assert list(model.items())[-1] == ("truncation", 2000)
    rates = np.divide(true_costs(400, limit), 1e6)
    assert column(tables["price"], "pareto") == approx(rates, rel=0.02)
    # By size, a fitted alpha leans towards the usual 1.5.
    assert column(tables["price"], "selected") == approx(rates, rel=0.08)
    assert column(tables["pareto_alpha"], "alpha")[:4] == approx([0.8] * 4, abs=0.03)


def test_by_size_does_not_count_the_claims_twice_for_alpha(write):
    """A truncation that is too far away to matter must leave the price alone."""
    rates = []
    for pareto in ({"threshold": 100}, {"threshold": 100, "truncation": 1e12}):
        case = fitted() | {"layers": ["500 xs 1500"], "pareto": pareto}
        case["claims"] = case["claims"][-400::40]
        rates.append(output("price", write(case))["price"][0]["selected"])
    assert rates[1] == approx(rates[0], rel=1e-3)


def test_included_alae_moves_the_truncation_with_the_threshold(write):
    case = fitted(**GIVEN) | {"layers": ["unlimited xs 1000"], "calibration": {"credibility": 0}}
    case["alae"] = {"treatment": "included", "ratio": 0.25}
    tables = output("price", write(case))
    assert tables["pareto"][0]["truncation"] == 2500
    assert tables["price"][0]["pareto"] * 1e6 == approx(1.25 * true_costs(4)[2])
    assert "truncation" not in tables["warnings"]


@both_versions
def test_a_quote_and_simulated_years(write, version):
    path = write(given(version))
    tables = output("quote", path)
    assert column(tables["quote"], "expected_loss") == approx(true_costs(4), rel=1e-4)
    variance = 4 * SIZES.expect(lambda size: (size - 800) ** 2, lb=800)
    assert tables["quote_risk"][2]["sd"] == approx(variance**0.5, rel=1e-3)
    simulated = output("simulate", path, "--years", 50_000, "--seed", 1)["simulated_layers"]
    assert column(simulated, "mean") == approx(true_costs(4), rel=0.03)


def test_sensitivity_keeps_the_truncation(write):
    rows = output("sensitivity", write(given(layers=["unlimited xs 800"])))["sensitivity"]
    [heavier] = [row for row in rows if (row["factor"], row["change"]) == ("alpha", "0.72")]
    cost = 4 * quad(truncpareto(0.72, 20, scale=100).sf, 800, 2000)[0]
    assert heavier["selected"] == approx(cost / 1e6)


@pytest.mark.parametrize("truncation", [100, 50])
def test_a_truncation_must_be_above_the_threshold(write, truncation):
    message = refused("price", write(given(pareto=GIVEN | {"truncation": truncation})))
    assert "pareto.truncation" in message and "is not above the threshold" in message


@both_versions
def test_a_claim_above_the_truncation(write, version):
    for pareto in ({}, {"alpha": 0.8}, {"frequency": 400}):
        case = fitted(version, truncation=1500, **pareto)
        assert "ends at 1.5k cannot be fitted" in refused("price", write(case))
    case = fitted(version, truncation=1500, alpha=0.8, frequency=400)
    assert "above the Pareto's truncation" in output("price", write(case))["warnings"]
