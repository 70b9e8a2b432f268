import numpy as np
import pytest
from pytest import approx

from ratexl.portfolio.model import ClaimList
from ratexl.portfolio.pareto import Pareto
from ratexl.rating.methods import Method
from ratexl.rating.parts import describe_layer
from ratexl.rating.selection import BurningCostAlone, ByRatio, ModelAlone

MODEL = Pareto(50, 2, 4)
"""A layer from a to b costs 10,000 x (1 / a - 1 / b)."""
CLAIMS = ClaimList(np.array([150.0, 400.0]), np.array([0.5, 0.5]), 100)


def by_ratio(**changes):
    chosen = {"ratio": 0.8, "threshold": 100, "level": 200, "credibility": 0.6} | changes
    return ByRatio(model=MODEL, label="Pareto", experience=CLAIMS, method=Method.TRM, **chosen)


def rate(selection, priority, top):
    return selection.rates(np.array([priority]), np.array([top]), premium=1000)[0]


def test_a_layer_across_all_the_parts():
    below, working, above = 100, 0.6 * 75 + 0.4 * 50, 25
    assert rate(by_ratio(), 50, 400) == approx((0.8 * below + working + 0.8 * above) / 1000)
    assert describe_layer(by_ratio().parts(), 50, 400) == (
        "Pareto x 80% to 100, then 60% TRM + 40% Pareto to 200, then Pareto x 80%"
    )


@pytest.mark.parametrize(
    ("selection", "sentence"),
    [
        (by_ratio(credibility=1), "TRM from 100 to 200, Pareto x 80% elsewhere"),
        (by_ratio(level=100), "Pareto x 80%"),
        (ModelAlone(MODEL, "Pareto", 1.0), "Pareto"),
        (BurningCostAlone(CLAIMS), "TRM, the indexed burning cost"),
    ],
)
def test_the_sentence(selection, sentence):
    assert selection.describe() == sentence


def test_burning_cost_has_no_rate_where_the_list_is_not_whole():
    assert rate(BurningCostAlone(CLAIMS), 100, 200) == approx(0.075)
    assert np.isnan(rate(BurningCostAlone(CLAIMS), 99, 200))
