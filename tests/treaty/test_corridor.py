import pytest
from pytest import approx

from tests.helpers import output, refused, shipped
from tests.treaty.slips import LAYER, agrees, draw, on_pareto, settle

CORRIDOR = {"from": 50, "to": 150, "share": 0.6}


def quoted(write, layer, **changes):
    return output("quote", write(on_pareto([layer], **changes)))["quote"][0]


def test_the_worked_figure(write):
    assert quoted(write, LAYER | {"corridor": CORRIDOR})["expected_loss"] == approx(23.787765, 1e-5)


def test_treaty_iii_of_bear_and_nemlick(write):
    layer = {
        "priority": 100,
        "cover": 400,
        "selected": "3.5%",
        "corridor": {"from": 350, "to": 700},
    }
    row = quoted(write, layer, alpha=1.1, premium=10_000, loadings={"profit": "30%"})
    assert row["rate"] == approx(0.03670, abs=5e-6)


def test_a_whole_corridor_from_0_is_an_aad(write):
    paid = LAYER | {"reinstatements": [1, 0.5]}
    as_aad = quoted(write, paid | {"aad": 70})
    assert quoted(write, paid | {"corridor": {"from": 0, "to": 70}}) == approx(as_aad)


@pytest.mark.parametrize("end", [900, "unlimited"])
def test_an_unlimited_layer_with_its_spread(write, end):
    layer = {"priority": 100, "cover": "unlimited", "corridor": CORRIDOR | {"to": end}}
    row = quoted(write, layer, alpha=5, frequency=2)
    losses = settle(layer, 0, *draw(300_000, alpha=5, frequency=2))["expected_loss"]
    assert agrees(row["expected_loss"], losses)
    assert agrees(row["sd"] ** 2, (losses - losses.mean()) ** 2)


def test_an_index_clause_moves_it(write):
    payments = {"pattern": {1: 1}, "inflation": "20%"}
    with_clause = LAYER | {"corridor": CORRIDOR, "index_clause": "full"}
    moved = {"priority": 120, "cover": 120, "corridor": {"from": 60, "to": 180, "share": 0.6}}
    expected = quoted(write, moved)["expected_loss"]
    assert quoted(write, with_clause, payments=payments)["expected_loss"] == approx(expected)


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"corridor": {"from": 150, "to": 50}}, "not its width"),
        ({"corridor": {"from": "70%", "to": "90%"}}, "not ratios"),
        ({"corridor": {"from": 0, "to": "unlimited"}}, "keep every loss"),
        ({"corridor": {"form": 5, "to": 50}}, "from"),
        ({"corridor": {"from": 200, "to": 300}, "reinstatements": [1]}, "used up before"),
    ],
)
def test_a_corridor_that_cannot_be_meant_is_refused(write, terms, words):
    assert words in refused("quote", write(shipped("reinstatements", layers=[LAYER | terms])))
