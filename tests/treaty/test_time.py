"""Reinstatements pro rata to time."""

import numpy as np
import pytest
from pytest import approx

from tests.helpers import column, output, refused
from tests.treaty.slips import LAYER, on_pareto

BY_TIME = LAYER | {"reinstatements": {"count": 1, "rate": 1, "pro_rata_time": True}}


def multiple(row):
    return row["reinstatement_premium"] / row["premium"]


def test_the_worked_figure(write):
    [row] = output("quote", write(on_pareto([BY_TIME])))["quote"]
    assert row["pure_premium"] == approx(27.857375, rel=1e-5)


@pytest.mark.parametrize(
    ("frequency", "variance"), [(1e-9, 0), (1e-3, 0.5), (2, 0), (2, 1), (2, 3), (12, 0.1)]
)
def test_it_is_the_mean_over_the_year_of_what_is_due_by_each_date(write, frequency, variance):
    def quoted(terms, part):
        layer = LAYER | {"aad": 30, "reinstatements": {"rates": [1, 0.5]} | terms}
        count = {"variance_to_mean": 1 + variance * frequency * part}
        case = on_pareto([layer], frequency=frequency * part, claim_count=count)
        return multiple(output("quote", write(case))["quote"][0])

    points, weights = np.polynomial.legendre.leggauss(14)
    by_date = [quoted({}, float(1 + point) / 2) for point in points]
    assert quoted({"pro_rata_time": True}, 1) == approx(weights @ by_date / 2, rel=1e-5)


def test_endless_ones_cost_half_with_or_without_a_discount(write):
    layers = [
        LAYER
        | {
            "name": str(by),
            "reinstatements": {"count": "unlimited", "rate": 1, "pro_rata_time": by},
        }
        for by in (False, True)
    ]
    payments = {"pattern": {1: 0.4, 3: 0.6}, "discount": 0.05}
    tables = output("quote", write(on_pareto(layers, payments=payments)))
    by_amount, by_time = (
        (row["expected_loss"] + row["discount"]) / row["pure_premium"] - 1
        for row in tables["quote_walk"]
    )
    assert by_time == approx(by_amount / 2)


def past(claims, **experience):
    layer = BY_TIME | {"offered": {"premium": 30}}
    return on_pareto([layer], claims=claims, experience={"premiums": {2025: 1000}} | experience)


def test_burn_takes_the_claims_in_order_of_date(write):
    claims = [{"date": "2025-10-20", "amount": 500}, {"date": "2025-03-15", "amount": 160}]
    tables = output("burn", write(past(claims)))
    expected = 0.6 * 292 / 365 + 0.4 * 73 / 365
    assert column(tables["burn"], "reinstatements") == approx([expected])
    assert column(tables["burn"], "reinstatement_premium") == approx([30 * expected])
    assert "mid-year" not in tables["warnings"]


def test_burn_counts_to_the_end_of_the_treaty_year(write):
    case = past([{"date": "2026-04-19", "amount": 500}], start_month=7)
    assert column(output("burn", write(case))["burn"], "reinstatements") == approx([0.2])


def test_burn_says_when_a_claim_has_no_date(write):
    tables = output("burn", write(past([{"year": 2025, "amount": 500}])))
    assert column(tables["burn"], "reinstatements") == [0.5]
    assert "1 claim has no `date`" in tables["warnings"]


def test_it_needs_a_paid_reinstatement_and_a_clear_answer(write):
    def case(**terms):
        return write(on_pareto([LAYER | {"reinstatements": {"count": 1} | terms}]))

    assert "is not used" in output("quote", case(rate=0, pro_rata_time=True))["warnings"]
    assert "pro_rata_time: " in refused("quote", case(rate=1, pro_rata_time="half"))
