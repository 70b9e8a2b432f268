"""The defaults of the paper's step 8 that only unusual cases reach, each worked by hand."""

import numpy as np
from pytest import approx

from tests.helpers import output, simple

AMOUNTS = (120, 150, 180)


def on_pareto(write, layer, amounts=AMOUNTS, **pareto):
    """Claims in one past year of today's size, beside a Pareto with alpha 2."""
    case = simple(
        premium=1000,
        profiles=None,
        curve=None,
        loss_ratio=None,
        layers=[layer],
        claims=[{"year": 2025, "amount": float(amount)} for amount in amounts],
        experience={"premiums": {2025: 1000}, "reporting_threshold": 100},
        pareto={"alpha": 2, **pareto},
    )
    return output("price", write(case), "--steps")


def test_beside_a_fitted_model_the_level_stops_where_three_claims_are_expected(write):
    tables = on_pareto(write, "200 xs 100", AMOUNTS * 2, threshold=100)
    level = 100 * 2**0.5
    assert tables["calibration"][0]["level"] == approx(level)
    pareto_above = 6 * 100**2 * (1 / level - 1 / 300)
    burnt = 2 * (20 + 2 * (level - 100))
    assert tables["price"][0]["expected_loss"] == approx(burnt + pareto_above)


def test_burning_cost_and_pareto_do_not_both_pay_for_the_tail(write):
    generator = np.random.default_rng(1)
    losses = []
    for _ in range(150):
        amounts = 100 * (1 + generator.pareto(2, 20))
        losses.append(on_pareto(write, "400 xs 400", amounts, threshold=100)["price"][0])
    truth = 20 * 100**2 * (1 / 400 - 1 / 800)
    assert np.mean([row["expected_loss"] for row in losses]) == approx(truth, rel=0.1)


def test_the_level_rises_to_where_the_model_starts(write):
    tables = on_pareto(write, "400 xs 100", threshold=250, frequency=0.5)
    assert tables["calibration"][0]["level"] == 250
    pareto_above = 0.5 * 250**2 * (1 / 250 - 1 / 500)
    assert tables["price"][0]["expected_loss"] == approx(20 + 50 + 80 + pareto_above)


def test_from_the_ground_up_the_level_is_the_lowest_top(write):
    """One risk of 1,000 with uniform damage has two claims a year, and so Z = 2 / (2 + 8)."""
    case = simple(
        premium=2000,
        curve="uniform",
        layers=["200 xs 0", "800 xs 200"],
        profiles=[{"year": 2025, "sum_insured": 1000, "premium": 2000}],
        claims=[{"year": 2025, "amount": amount} for amount in AMOUNTS],
    )
    tables = output("price", write(case), "--steps")
    assert tables["calibration"][0]["level"] == 200
    working = 0.2 * sum(AMOUNTS) + 0.8 * 360
    losses = [row["expected_loss"] for row in tables["price"]]
    assert losses == approx([working, 640 * working / 360])
