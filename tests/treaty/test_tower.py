import numpy as np
import pytest
from pytest import approx

from ratexl.portfolio.model import ClaimList, in_layer
from ratexl.portfolio.pareto import Pareto
from ratexl.rating.tower import Cost, conflict
from ratexl.treaty.matching import match_tower
from tests.helpers import PAPER, column, output, simple
from tests.treaty.slips import on_pareto

YEARS = 400_000


def tower(losses, bounds=None):
    bounds = bounds or [(1000 + 500 * i, 1500 + 500 * i) for i in range(len(losses))]
    return [
        {"name": f"L{i + 1}", "priority": priority, "top": top, "selected": loss / 1000}
        for i, ((priority, top), loss) in enumerate(zip(bounds, losses))
    ]


def has_its_means(case, years=YEARS):
    tables = output("simulate", case, "--years", years)
    rows = tables["simulated_layers"]
    assert column(rows, "model_rate") == approx(column(rows, "selected"), rel=1e-6)
    for row in rows:
        sampling = 4 * row["standard_error"] / (row["mean"] or 1)
        assert row["simulated_rate"] == approx(row["selected"], rel=sampling, abs=1e-8)
    return tables


@pytest.mark.parametrize(
    "layers",
    [
        tower([100, 90, 50, 40]),
        tower([100, 100, 100, 0]),
        tower([400, 1, 0.9]),
        tower([100, 90, 190], [(1000, 1500), (1500, 2000), (1000, 2000)]),
        tower([100, 60, 250], [(1000, 1500), (3000, 4000), (4000, "unlimited")]),
        tower([100, 130], [(1000, 2000), (1500, 3000)]),
    ],
)
def test_every_layer_has_its_own_mean(write, layers):
    assert (
        "conflict"
        not in has_its_means(write(on_pareto(layers, alpha=3, frequency=200)))["warnings"]
    )


def test_under_the_papers_ratio():
    has_its_means(PAPER, years=50_000)


def test_a_rate_on_a_layer_above_every_risk_with_alae(write):
    layers = ["4m xs 1m", {"priority": "10m", "cover": "10m", "selected": "2%"}]
    case = write(simple(layers=layers, alae={"treatment": "pro_rata", "ratio": 0.2}))
    assert "(its largest is 10m), so Pareto claims are added" in has_its_means(case)["warnings"]


def test_two_layers_that_conflict_are_named(write):
    case = write(on_pareto(tower([100, 50, 90, 40])))
    for command in ("simulate", "price"):
        assert output(command, case)["warnings"].count("rates of L2 and L3 conflict") == 1


def test_three_that_do_not_add_up_are_named(write):
    bounds = [(1000, 1500), (1500, 2000), (1000, 2000), (2000, 3000)]
    warnings = output("simulate", write(on_pareto(tower([100, 50, 170, 9], bounds))))["warnings"]
    assert "each of L1, L2, L3 its" in warnings


@pytest.mark.parametrize("seed", range(30))
def test_the_losses_of_any_claims_can_be_met_and_never_conflict(seed):
    generator = np.random.default_rng(seed)
    claims = ClaimList(100 * generator.lognormal(1.5, 1, 30), generator.random(30), 100)
    bounds = np.sort(100 * generator.lognormal(1.5, 0.7, (5, 2)) + 100, axis=1)
    layers = [
        Cost("", low, top, float(in_layer(claims.amounts, low, top) @ claims.weights))
        for low, top in bounds
    ]
    assert conflict(layers) is None
    matched = match_tower(Pareto(100, 1.5, 1), layers)
    assert matched.losses == approx([layer.loss for layer in layers], rel=1e-6)


@pytest.mark.parametrize("alpha", [0.4, 1, 1.2, 7])
def test_the_alpha_between_layers_of_a_pareto_is_its_own(write, alpha):
    layers = ["300 xs 700", "100 xs 100", "300 xs 200"] + ["unlimited xs 1000"] * (alpha > 1)
    rows = output("price", write(on_pareto(layers, alpha=alpha)))["tower"]
    assert column(rows, "alpha") == approx([alpha] * (len(layers) - 1))
    assert (rows[0]["lower"], rows[0]["upper"]) == ("100 xs 100", "300 xs 200")


def test_no_alpha_where_no_pareto_fits(write):
    rows = output("price", write(on_pareto(tower([100, 100, 120, 0]))))["tower"]
    assert column(rows, "alpha") == [approx(0, abs=1e-9), None, None]
