"""Claims that join a list without being late ones."""

import numpy as np
import pytest
from pytest import approx

from tests import long_tail
from tests.helpers import output, refused


def listing(claims, seed=1):
    columns, _ = long_tail.valuations(np.random.default_rng(seed), claims, long_tail.pareto(1.8))
    return columns


def kept(columns, rows):
    return {name: column[rows] for name, column in columns.items()}


@pytest.fixture
def case(write, tmp_path):
    return lambda columns: write(long_tail.case_for(columns, tmp_path))


@pytest.mark.parametrize(
    ("claims", "lacks_history", "years"),
    [
        (60, lambda c: (c["year"] <= 2018) & (c["id"] % 10 == 0), "of 2015, 2016, 2017"),
        (5, lambda c: (c["year"] <= 2018) & (c["id"] % 3 == 0), "of 2015, 2016, 2017"),
        (5, lambda c: c["year"] == 2015, "of 2015 are new"),
    ],
)
def test_old_claims_without_a_history_are_not_late_ones(case, claims, lacks_history, years):
    whole = listing(claims)
    true_rate = output("price", case(whole))["price"][0]["trm"]
    tables = output(
        "price", case(kept(whole, ~lacks_history(whole) | (whole["valuation"] == 2024)))
    )
    assert tables["price"][0]["trm"] == approx(true_rate, rel=0.04)
    assert years in tables["warnings"] and "without their history" in tables["warnings"]
    assert "Add a tail" not in tables["warnings"]


def test_ids_that_change_are_refused_or_named(case):
    columns = listing(60)
    is_later = columns["valuation"] >= 2022
    message = refused("price", case(columns | {"id": columns["id"] + 10**7 * is_later}))
    assert "at 2022-12" in message and "one id throughout" in message
    some = columns | {"id": columns["id"] + 10**7 * is_later * (columns["id"] % 5 == 0)}
    assert "ids may have changed" in output("price", case(some))["warnings"]


@pytest.mark.parametrize("claims", [1, 3, 30])
def test_a_whole_listing_has_no_jump(case, claims):
    for seed in range(5):
        assert (
            "new to the list" not in output("indexation", case(listing(claims, seed)))["warnings"]
        )
