"""`reported` and `layer_development`, by hand and against what they should equal."""

import numpy as np
import pytest
from pytest import approx

from tests.helpers import column, invoke, output, shipped

CLAIMS = {2023: [150, 260, 420], 2024: [130, 900], 2025: [180]}


def burning(**experience):
    return {
        "year": 2026,
        "premium": 1000,
        "layers": [{"name": "XL", "priority": 100, "cover": 200, "aad": 100}],
        "indices": {"claims": dict.fromkeys(range(2023, 2027), 100)},
        "experience": {
            "premiums": dict.fromkeys(CLAIMS, 1000),
            "reporting_threshold": 100,
            **experience,
        },
        "claims": [{"year": year, "amount": x} for year, each in CLAIMS.items() for x in each],
    }


def test_a_young_year_counts_for_less(write):
    path = write(burning(reported={2024: 0.8, 2025: 0.4}))
    assert output("price", path)["price"][0]["trm"] == approx((410 + 230 + 80) / 2200)
    burn = output("burn", path)
    assert column(burn["burn"], "volume") == approx([1, 0.8, 0.4])
    assert burn["burn_rates"][0]["rate"] == approx(720 / 2200)
    [*_, youngest] = output("indexation", path)["development"]
    assert youngest == {"year": 2025, "age": 1, "growth": 1, "reported": 0.4}


def test_a_layer_factor_multiplies_the_year_s_losses_before_its_terms(write):
    path = write(burning(layer_development={2024: 1.25, 2025: 2.5}))
    [price] = output("price", path)["price"]
    assert price["trm"] == approx((410 + 1.25 * 230 + 2.5 * 80) / 3000)
    assert column(output("burn", path)["burn"], "loss_after_terms") == approx([310, 187.5, 100])
    assert output("indexation", path)["indexed_premiums"][2]["indexed_reporting_threshold"] == 100


@pytest.mark.parametrize(
    ("experience", "frequency"),
    [({"reported": {2025: 0.4}}, 6 / 2.4), ({"layer_development": {2025: 2.5}}, 7.5 / 3)],
)
def test_a_pareto_keeps_its_alpha(write, experience, frequency):
    case = burning(**experience) | {"pareto": {"threshold": 100}}
    [pareto] = output("price", write(case))["pareto"]
    amounts = np.concatenate(list(CLAIMS.values()))
    assert (pareto["alpha"], pareto["frequency"]) == approx(
        (6 / np.log(amounts / 100).sum(), frequency)
    )


def prices(write, version, **experience):
    case = shipped("casualty", version=version)
    case["experience"] = {"reporting_threshold": "700k", **experience}
    return output("price", write(case), "--interval", "90%")


@pytest.mark.parametrize("version", [1, 2])
def test_half_reported_is_as_much_evidence_as_half_observed(write, version):
    shares = {2024: 0.8, 2025: 0.6, 2026: 0.3}
    late = prices(write, version, reported=shares)
    assert late["price"] == prices(write, version, observed=shares)["price"]
    assert "taken as all reported" not in late["warnings"]


@pytest.mark.parametrize("version", [1, 2])
def test_with_one_factor_for_all_years_the_two_keys_agree(write, version):
    years = range(2022, 2027)
    by_share = prices(write, version, reported=dict.fromkeys(years, 0.5))["price"]
    by_factor = prices(write, version, layer_development=dict.fromkeys(years, 2))["price"]
    for name in ("trm", "hpe", "selected", "low", "high"):
        assert column(by_factor, name) == approx(column(by_share, name))


@pytest.mark.parametrize("version", [1, 2])
def test_casualty_without_development_gets_a_warning(write, version):
    warnings = prices(write, version)["warnings"]
    assert "`experience.reported`, `experience.layer_development`" in warnings


def test_two_kinds_of_factor_on_one_year_get_a_warning(write):
    case = burning(layer_development={2025: 2}, reported={2025: 0.5})
    assert "count twice" in output("price", write(case))["warnings"]


SLOW = {"pattern": {1: 0.1, 3: 0.3, 6: 0.4, 10: 0.2}, "discount": 0.03}
QUICK = {"pattern": {1: 0.6, 2: 0.3, 3: 0.05, 5: 0.05}, "discount": 0.03}
CLAUSE = {
    "layers": [{"priority": 100, "cover": 200, "index_clause": "full"}],
    "payments": QUICK | {"inflation": 0.03},
}
PROPERTY = {"curve": "Y3", "profiles": [{"year": 2026, "sum_insured": 2000, "premium": 1000}]}


@pytest.mark.parametrize(
    ("keys", "is_long_tail"),
    [
        ({}, False),
        ({"payments": QUICK}, False),
        ({"payments": SLOW}, True),
        (CLAUSE, True),
        (CLAUSE | PROPERTY, False),
    ],
)
def test_without_a_curve_the_payments_show_a_long_tail(write, keys, is_long_tail):
    warnings = output("price", write(burning() | keys))["warnings"]
    assert ("taken as all reported" in warnings) == is_long_tail


def in_a_segment(factors, **experience):
    case = burning(reporting_threshold=50, **experience) | {"segments": {"Injury": factors}}
    case["claims"] = [claim | {"segment": "Injury"} for claim in case["claims"]]
    return case


@pytest.mark.parametrize(
    ("factors", "experience", "is_twice"),
    [
        ({"layer_development": {2025: 2}}, {"reported": {2025: 0.5}}, True),
        ({"layer_development": {2025: 2}}, {"development": {2025: 1.2}}, True),
        ({"development": {2025: 1.2}}, {"layer_development": {2025: 2}}, True),
        ({"development": {2025: 1.2}, "layer_development": {2025: 2}}, {}, True),
        ({"layer_development": {2025: 2}}, {"reported": {2024: 0.5}}, False),
        ({"development": {2025: 1.2}}, {"reported": {2025: 0.5}}, False),
    ],
)
def test_a_segment_s_factors_can_count_twice(write, factors, experience, is_twice):
    warnings = output("price", write(in_a_segment(factors, **experience)))["warnings"]
    assert ("count twice" in warnings) == is_twice


def test_a_developed_segment_is_not_called_final(write):
    grows = in_a_segment({"development": {2025: 1.3}}, reported={2025: 0.5})
    assert "The known claims are at their final" not in invoke("price", write(grows)).stdout
    is_late = in_a_segment({"layer_development": {2025: 2}}, development={2024: 1.1})
    assert "No claim is still to be reported" not in invoke("price", write(is_late)).stdout
