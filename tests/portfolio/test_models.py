import numpy as np
import pytest
from pytest import approx

import ratexl as r
from ratexl.portfolio.events import EventCurve
from ratexl.portfolio.exposure import ExposureModel, make_rows
from ratexl.portfolio.inverse import amount_at
from ratexl.portfolio.model import ClaimList
from ratexl.portfolio.pareto import Pareto, fit_alpha
from ratexl.steps.pipeline import Pipeline
from tests.helpers import CASES, PAPER


def today(path, *settings):
    return Pipeline(r.load_case(path, settings)).exposure.today


def with_terms(curve):
    sizes = np.array([2e6, 5e6, 2e7])
    return ExposureModel(
        make_rows(curve, 3, sizes, sizes / 20, np.array([9e6, 3e6, 8e6]), np.array([1, 0.6, 0.3]))[
            0
        ]
    )


MODELS = {
    "steps": lambda: today(PAPER),
    "ever finer": lambda: today(PAPER, "split=null"),
    "surplus": lambda: today(CASES / "swiss-re.yaml", "split=null"),
    "casualty": lambda: today(CASES / "casualty.yaml"),
    "terms": lambda: with_terms(r.MBBEFD.from_c(3)),
    "beta": lambda: with_terms(r.Beta(0.5, 6)),
    "scale": lambda: with_terms(r.FirstLossScale([0.1, 0.5, 1.2], [0.5, 0.85, 1])),
    "riebesell": lambda: with_terms(r.Riebesell(0.2)),
    "pareto": lambda: Pareto(4e5, 1.0, 3),
    "events": lambda: EventCurve(np.array([4e5, 1e6, 2e6, 6e6]), np.array([1, 0.3, 0.15, 0.01])),
    "claims": lambda: ClaimList(np.array([3e6, 6e5, 1e6]), np.array([0.2, 0.3, 0.2]), 0),
}


@pytest.mark.parametrize("name", MODELS)
def test_layer_cost_is_the_integral_of_frequency(name):
    model, edges = MODELS[name](), np.linspace(5e5, 4.5e6, 20_001)
    integral = model.frequency((edges[1:] + edges[:-1]) / 2).sum() * 200
    assert model.layer_cost(5e5, 4.5e6) == approx(integral, rel=5e-5)
    assert model.layer_cost(edges[:-1:5000], edges[5000::5000]).sum() == approx(
        model.layer_cost(5e5, 4.5e6)
    )


@pytest.mark.parametrize("name", MODELS)
def test_inverse_lands_on_or_across_its_frequency(name):
    model = MODELS[name]().smoothed()
    wanted = model.frequency(5e5) * np.array([0.97, 0.6, 0.21, 0.03, 1e-4])
    amounts = amount_at(model, wanted, 5e5)
    assert (model.frequency(amounts * (1 + 1e-6)) <= wanted).all()
    assert (model.frequency(amounts * (1 - 1e-6)) >= wanted).all()


def test_row_formula_against_simulated_claims():
    curve, size, attachment, limit, share = r.MBBEFD.from_c(2), 1e7, 5e5, 6e6, 0.4
    paid = share * np.clip(
        size * curve.quantile((np.arange(400_000) + 0.5) / 400_000) - attachment, 0, limit
    )
    rows, loss = make_rows(curve, 1, np.array([size]), attachment, limit, share)
    assert loss == approx(paid.mean(), rel=1e-4)
    assert ExposureModel(rows).layer_cost(1e6, 3e6) == approx(
        np.clip(paid - 1e6, 0, 2e6).mean(), rel=1e-4
    )


def test_alpha_of_one_is_an_ordinary_input():
    assert Pareto(500, 1, 1).layer_cost(1000, 5000) == approx(804.718956, abs=1e-6)


def test_alpha_counts_a_loss_at_the_threshold_and_censors_a_capped_one():
    amounts, floors = np.array([1, np.e, np.e**2, 0.5]), np.ones(4)
    assert fit_alpha(amounts, floors, np.zeros(4, bool)) == approx((1, 3))
    assert fit_alpha(amounts, floors, amounts > 5) == approx((2 / 3, 2))


@pytest.mark.parametrize("first_size", [0.0, 5e4])
def test_the_order_of_rows_and_of_questions_changes_no_answer(first_size):
    sizes = np.append(first_size, np.geomspace(1e5, 1e7, 3000))
    curve = r.MBBEFD.from_c(3)
    shuffled = np.random.default_rng(1).permutation(sizes)
    rising, mixed = (ExposureModel(make_rows(curve, len(s), s)[0]) for s in (sizes, shuffled))
    for amounts in ([0.0], [3e6], [2.9e6], [2e5, 9e6], np.linspace(1, 2e7, 50), [3e6], [0.0]):
        column = np.array(amounts)[:, None]
        counts = curve.survival(column / sizes[sizes > 0]).sum(axis=1)
        assert rising.frequency(amounts) == approx(counts, rel=1e-12)
        assert mixed.frequency(amounts) == approx(counts, rel=1e-12)
        assert rising.layer_cost(amounts, 2e7) == approx(mixed.layer_cost(amounts, 2e7), rel=1e-9)
