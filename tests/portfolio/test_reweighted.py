import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

from ratexl import MBBEFD, ILFTable, MixedExponential
from ratexl.portfolio.events import EventCurve
from ratexl.portfolio.exposure import ExposureModel, make_rows
from ratexl.portfolio.pareto import Pareto
from ratexl.portfolio.reweighted import Reweighted, part_by_size

EDGES = np.array([200.0, 400.0, 800.0])
FACTORS = np.array([0.5, 2.0, 1.0, 3.0])


def policies(curve, limits):
    rows, _ = make_rows(curve, len(limits), None, limit=np.array(limits, dtype=float))
    return ExposureModel(rows)


def risks(sizes):
    rows, _ = make_rows(MBBEFD.from_c(2), len(sizes), np.array(sizes, dtype=float))
    return ExposureModel(rows)


LIMITED = policies(MixedExponential([500], [1]), [400, 1000])
TABLE = ILFTable([100, 300, 700, 2000], [1, 1.6, 2.1, 2.6])
MODELS = {
    "Pareto": Pareto(100, 1.5, 2),
    "events": EventCurve(np.array([100.0, 500, 900]), np.array([2, 0.3, 0.05])),
    "risks": risks([150, 390, 1200]),
    "small risks": risks([150, 250]),
    "limits": LIMITED,
    "table": policies(TABLE, [300, 2000]),
}


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_the_layer_cost_is_the_integral_of_a_falling_frequency(model):
    reweighted = Reweighted(part_by_size(model, EDGES), FACTORS)
    amounts = np.linspace(100, 2100, 40_001)
    frequency = reweighted.frequency((amounts[1:] + amounts[:-1]) / 2)
    assert (np.diff(frequency) <= 1e-15).all()
    for start, end in ((0, 40_000), (1000, 5000), (5500, 6500)):
        integral = frequency[start:end].sum() * 0.05
        assert reweighted.layer_cost(amounts[start], amounts[end]) == approx(integral, rel=1e-6)


@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
def test_factors_of_1_give_the_model(model):
    same = Reweighted(part_by_size(model, EDGES), np.ones(4))
    bounds = np.array([[100, 250, 400, 500], [900, 400, 800, np.inf]])
    assert same.layer_cost(*bounds) == approx(model.layer_cost(*bounds), rel=1e-12)


def test_each_range_has_its_own_factor():
    def cost(size):
        density = 2 * 1.5 * 100**1.5 / size**2.5
        return FACTORS[np.searchsorted(EDGES, size)] * density * np.clip(size - 300, 0, 600)

    expected = quad(cost, 300, 900, points=EDGES)[0] + quad(cost, 900, np.inf)[0]
    reweighted = Reweighted(part_by_size(MODELS["Pareto"], EDGES), FACTORS)
    assert reweighted.layer_cost(300, 900) == approx(expected, rel=2e-3)


def test_claims_at_a_limit_on_an_edge_are_shared_and_move_slowly():
    reweighted = Reweighted(part_by_size(LIMITED, EDGES), FACTORS)
    amounts, claims = reweighted.jumps(100)
    assert amounts.tolist() == [400, 1000]
    assert claims == approx([1.5 * np.exp(-0.8), 3 * np.exp(-2)], rel=0.01)
    moved = Reweighted(part_by_size(LIMITED, EDGES * (1 - 1e-6)), FACTORS)
    assert moved.layer_cost(100, 500) == approx(reweighted.layer_cost(100, 500), rel=1e-4)
