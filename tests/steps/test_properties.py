import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

import ratexl
from tests import made_up
from tests.helpers import column, output, shipped

RATES = ("trm", "hpe", "per", "selected")


def rates(path):
    return np.array(
        [
            [getattr(layer, name) for name in RATES]
            for layer in ratexl.price(ratexl.load_case(path)).layers
        ],
        float,
    )


def paper_in(unit, layers=((5e5, 1.5e6), (1.5e6, 5e6))):
    case = shipped("desmedt", split=None, calibration=None, premium=85e6 * unit)
    case["layers"] = [{"priority": low * unit, "top": high * unit} for low, high in layers]
    case["curve"] = {"c_table": {size * unit: c for size, c in case["curve"]["c_table"].items()}}
    case["experience"] = {
        "reporting_threshold": 3e5 * unit,
        "observed": {5: 0.75},
        "threshold": 5e5 * unit,
    }
    case["claims"] = [claim | {"amount": claim["amount"] * unit} for claim in case["claims"]]
    case["profiles"]["scale"] = {
        "lower": 1e3 * unit,
        "upper": 1e3 * unit,
        "premium": 1e3 * unit,
        "sum_insured": 1e6 * unit,
    }
    return case


@pytest.mark.parametrize("unit", [1e-6, 0.37, 163])
def test_scaling_all_money_changes_no_rate(write, unit):
    assert rates(write(paper_in(unit))) == approx(rates(write(paper_in(1))), rel=1e-7)


@settings(max_examples=10)
@given(st.lists(st.integers(5, 200), min_size=3, max_size=3, unique=True))
def test_adjacent_layers_add_up(write, cuts):
    low, middle, high = (1e5 * cut for cut in sorted(cuts))
    first, second, both = rates(write(paper_in(1, [(low, middle), (middle, high), (low, high)])))
    assert first + second == approx(both, abs=1e-12)


def test_the_order_of_rows_is_irrelevant(write):
    case = paper_in(1)
    expected = rates(write(case))
    for rows in (case["claims"], case["profiles"]["rows"]):
        random.Random(1).shuffle(rows)
    assert rates(write(case)) == approx(expected, rel=1e-9)


@pytest.mark.parametrize("split", [None, "none"])
def test_with_identical_indexed_profiles_hpe_is_trm(write, split):
    case = shipped("desmedt", split=split)
    index, last = (
        case["indices"]["claims"],
        [row for row in case["profiles"]["rows"] if row[0] == 5],
    )
    case["indices"].pop("tariff")
    case["profiles"]["rows"] = [
        [
            year,
            *(each * index[year] for each in (low / 100, high / 100, premium * year / 100)),
            risks * year,
            value * year * index[year] / 100,
        ]
        for year in range(1, 6)
        for _, low, high, premium, risks, value in last
    ]
    found = rates(write(case))
    assert found[:, 1] == approx(found[:, 0], rel=1e-7)


@settings(max_examples=10)
@given(
    st.lists(st.integers(420_000, 30_000_000), min_size=2, max_size=30),
    st.sampled_from([None, "none"]),
)
def test_as_if_claims_keep_their_order(write, amounts, split):
    case = shipped(
        "desmedt", split=split, claims=[{"year": 1, "amount": amount} for amount in amounts]
    )
    moved = column(output("asif", write(case))["asif"], "asif")
    assert len(moved) == len(amounts)
    assert moved == sorted(moved, reverse=True)
    assert min(moved) >= 5e5


def test_a_long_list_of_risks_is_within_a_thousandth_of_the_exact_sums(tmp_path):
    case, columns, claims = made_up.risk_list_case(tmp_path, 60_000, 60)
    exact = made_up.exact_rates(columns, claims, [(5e5, 1e6), (1e6, 3e6), (3e6, 1e7)])
    tables = output("price", case, "--steps")
    assert np.array([(row["hpe"], row["per"]) for row in tables["price"]]) == approx(
        exact, rel=1e-4
    )
    first = [row for row in tables["exposure"] if row["layer"] == "500k xs 500k"]
    assert sum(column(first, "loss_cost")) / sum(column(first, "premium")) == approx(exact[0, 1])
