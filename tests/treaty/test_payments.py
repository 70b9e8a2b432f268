"""The index clause and the discount, against printed figures and payment by payment."""

import numpy as np
import pytest
from pytest import approx

from tests.helpers import column, output, refused, shipped

PATTERN = {1: 0.25, 2: 0.55, 3: 0.2}


def pareto(payments, frequency=0.5, **terms):
    """100 xs 100 costs 32.362359 a year."""
    return {
        "year": 2026,
        "premium": 1000,
        "layers": [{"name": "XL", "priority": 100, "cover": 100, **terms}],
        "pareto": {"threshold": 100, "alpha": 1.2, "frequency": frequency},
        "payments": {"pattern": PATTERN, **payments},
    }


@pytest.mark.parametrize(
    ("clause", "cost"),
    [
        ("full", 31.640025),
        ({"kind": "franchise", "margin": 0.1}, 31.739642),
        ({"kind": "severe", "margin": 0.1}, 32.186769),
    ],
)
def test_each_kind_of_clause(write, clause, cost):
    tables = output("price", write(pareto({"inflation": 0.06}, index_clause=clause)))
    [price], [effect] = tables["price"], tables["index_clause"]
    assert (price["expected_loss"], price["pareto"]) == approx((cost, cost / 1000), rel=1e-7)
    assert (price["priority"], price["top"], price["rrol"]) == (100, 200, approx(cost / 100))
    assert (effect["without_clause"], effect["with_clause"]) == approx((0.032362359, cost / 1000))
    assert tables["warnings"] == ""


def test_a_franchise_starts_at_its_margin(write):
    clause = {"kind": "franchise", "margin": 0.21}
    case = pareto({"pattern": {2: 1}, "inflation": 0.1}, index_clause=clause)
    assert output("price", write(case))["index_clause"][0]["factor"] == approx(1.21)


def test_the_discount_is_on_the_layer_s_own_payments(write):
    tables = output("price", write(pareto({"discount": 0.05})))
    [walk] = tables["quote_walk"]
    assert walk["pure_premium"] / walk["expected_loss"] == approx(0.905475, abs=1e-6)
    assert walk["expected_loss"] + walk["discount"] == approx(walk["premium"])
    assert sum(column(tables["payments"], "payment")) == approx(32.362359)
    assert sum(column(tables["payments"], "present_value")) == approx(walk["premium"])


def payment_by_payment(years, deflators, aad, rates):
    """The layer's mean payment and reinstatement premiums at each time, from drawn claims."""
    generator = np.random.default_rng(16)
    year = np.repeat(np.arange(years), generator.poisson(2.0, years))
    claims = 100 * (1 - generator.random(len(year))) ** (-1 / 1.2)
    paid = deflated = 0.0
    recovered, reinstated = [0.0], [0.0]
    for share, deflator in zip(PATTERN.values(), deflators):
        paid, deflated = paid + share * claims, deflated + share * claims / deflator
        factor = (paid / deflated)[0]
        losses = np.clip(paid - 100 * factor, 0, 100 * factor)
        covers = np.clip(np.bincount(year, losses, years) / factor - aad, 0, None) / 100
        recovered.append(100 * factor * np.minimum(covers, len(rates) + 1).mean())
        reinstated.append(sum(r * np.clip(covers - i, 0, 1).mean() for i, r in enumerate(rates)))
    return np.diff(recovered), np.diff(reinstated)


@pytest.mark.parametrize(
    ("clause", "deflators"),
    [
        (None, [1, 1, 1]),
        ("full", [1.08, 1.08**2, 1.08**3]),
        ({"kind": "franchise", "margin": 0.1}, [1, 1.08**2, 1.08**3]),
        ({"kind": "severe", "margin": 0.1}, [1, 1.08**2 / 1.1, 1.08**3 / 1.1]),
    ],
)
def test_clause_annual_terms_and_discount_against_a_simulation(write, clause, deflators):
    terms = {"aad": 40, "reinstatements": [1, 0.5], "share": 0.8}
    payments = {"discount": 0.07}
    if clause:
        terms["index_clause"], payments["inflation"] = clause, 0.08
    tables = output("quote", write(pareto(payments, frequency=2, **terms)))
    recoveries, reinstatements = payment_by_payment(600_000, deflators, 40, [1, 0.5])
    worth = 1.07 ** -np.arange(1, 4)
    premium = 0.8 * (recoveries @ worth) / (1 + reinstatements @ worth)
    assert column(tables["payments"], "payment") == approx(0.8 * recoveries, rel=0.012)
    assert tables["quote"][0]["premium"] == approx(premium, rel=0.003)
    assert tables["quote"][0]["rol"] == approx(premium / 80, rel=0.003)


@pytest.mark.parametrize("version", [1, 2])
def test_a_clause_moves_every_method_and_no_calibration(write, version):
    case = shipped("casualty", version=version)
    plain = output("price", write(case))["price"]
    case["payments"] = {"pattern": {2: 1}, "inflation": 0.1}
    case["layers"] = [layer | {"index_clause": "full"} for layer in case["layers"]]
    tables = output("price", write(case), "--interval", "90%")
    assert column(tables["index_clause"], "without_clause") == approx(column(plain, "selected"))
    moved = shipped("casualty", version=version)
    moved["layers"] = ["1.21m xs 1.21m", "3.63m xs 2.42m", "1m xs 1m"]
    by_hand = output("price", write(moved), "--interval", "90%")["price"][:2]
    for name in ("trm", "hpe", "per", "selected", "low", "high"):
        assert column(tables["price"], name) == approx(column(by_hand, name))


def test_sensitivity_and_compare_see_the_clause(write):
    path = write(pareto({"inflation": 0.06}, index_clause="full"))
    effects = {
        (row["factor"], row["change"]): row["selected"]
        for row in output("sensitivity", path)["sensitivity"]
    }
    [walk] = output("compare", path, path, "--set", "payments.inflation=7%")["compare"]
    assert walk["new"] == approx(effects["clause's index", "+1% a year"])
    assert walk["structure"] == approx(walk["new"] - walk["old"]) and walk["structure"] < 0
    assert effects["time to payment", "x 1.25"] < walk["old"]


@pytest.mark.parametrize(
    ("payments", "terms", "message"),
    [
        ({}, {"index_clause": "full"}, "how its index will rise"),
        ({"inflation": 0.05}, {"index_clause": "severe"}, "a severe clause has a margin"),
        ({"pattern": {1: 0.4, 2: 1}}, {}, "add up to 140.0%"),
        ({"pattern": {2027: 1}}, {}, "payments.pattern.2027: 2027 is out of range"),
    ],
)
def test_what_is_refused(write, payments, terms, message):
    assert message in refused("price", write(pareto(payments, **terms)))


def test_what_is_not_used_is_named(write):
    assert (
        "inflation` is not used" in output("price", write(pareto({"inflation": 0.05})))["warnings"]
    )
    case = pareto({"inflation": 0.06}, index_clause={"kind": "full", "margin": 0.1})
    assert "`margin` is not used" in output("price", write(case))["warnings"]


def test_sensitivity_and_compare_see_the_discount(write):
    path = write(pareto({"discount": 0.05}))
    none, _, higher = output("sensitivity", path)["discount_sensitivity"]
    assert (none["rate"], none["effect"]) == approx((0.032362359, 1 / 0.905475 - 1), rel=1e-5)
    [walk] = output("compare", path, path, "--set", "payments.discount=6%")["compare_quotes"]
    assert (walk["new"], walk["other_changes"]) == approx((higher["rate"], 0))
    [walk] = output("compare", path, path, "--set", "payments=null")["compare_quotes"]
    assert (walk["discount"], walk["other_changes"]) == approx((none["rate"] - walk["old"], 0))


@pytest.mark.parametrize(
    ("times", "are_months"),
    [
        ((12, 24, 36), True),
        ((6, 12), True),
        (range(3, 25, 3), True),
        (range(1, 49), True),
        ((3, 6, 9, 12, 15), False),
        (range(1, 26), False),
        ((6,), False),
    ],
)
def test_a_pattern_in_months_gets_a_warning(write, times, are_months):
    pattern = dict.fromkeys(times, 1 / len(times))
    warnings = output("price", write(pareto({"pattern": pattern, "discount": 0.03})))["warnings"]
    assert ("look like months" in warnings) == are_months
