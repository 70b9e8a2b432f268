import csv
import io

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests import references
from tests.helpers import CASES, PAPER, column, invoke, output, refused, shipped, simple

TERMS = [
    [],
    [0],
    [1],
    [0, 0],
    [1, 1],
    {"count": "unlimited", "rate": 0},
    {"count": "unlimited", "rate": 1},
]
PREMIUMS = {
    0: [27.847625, 31.936044, 24.979771, 32.332346, 24.506075, 32.362359, 24.449820],
    100: [4.088419, 4.484721, 4.308569, 4.513061, 4.319350, 4.514734, 4.319711],
}
LAYER = {"priority": 100, "cover": 100}


def pareto(layers, alpha=1.2, frequency=0.5, **changes):
    return shipped(
        "reinstatements",
        layers=layers,
        pareto={"threshold": 100, "alpha": alpha, "frequency": frequency},
        **changes,
    )


@pytest.mark.parametrize("aad", PREMIUMS)
def test_pure_premiums_on_which_gemact_and_prospicio_agree(write, aad):
    rows = output(
        "quote", write(pareto([LAYER | {"aad": aad, "reinstatements": each} for each in TERMS]))
    )["quote"]
    assert column(rows, "pure_premium") == approx(PREMIUMS[aad], rel=1e-5)


def test_unequal_rates_and_an_odd_aad_against_panjer(write):
    row = output("quote", write(pareto([LAYER | {"aad": 37, "reinstatements": [1, 0.5, 0]}])))[
        "quote"
    ][0]
    assert row["pure_premium"] == approx(
        references.panjer_pure_premium(37, [1, 0.5, 0], 500), rel=1e-5
    )


@pytest.mark.parametrize("name", ["desmedt", "morrill", "swiss-re"])
def test_without_terms_quote_equals_price(name):
    quoted, priced = (
        output(command, CASES / f"{name}.yaml")[command] for command in ("quote", "price")
    )
    assert column(quoted, "premium") == approx(column(priced, "expected_loss"))
    assert column(quoted, "rate") == approx(column(priced, "selected"))


@pytest.mark.parametrize(
    ("frequency", "dispersion"), [(1e-9, 1), (2, 1), (1000, 1), (2, 3), (1000, 5)]
)
def test_a_layer_that_every_claim_fills_follows_the_count(write, frequency, dispersion):
    aad = int(frequency)
    layer = {"priority": 100, "cover": 1e-4, "aad": aad * 1e-4, "aal": 2e-4}
    row = output(
        "quote",
        write(pareto([layer], 0.05, frequency, claim_count={"variance_to_mean": dispersion})),
    )["quote"][0]
    count = (
        stats.poisson(frequency)
        if dispersion == 1
        else stats.nbinom(frequency / (dispersion - 1), 1 / dispersion)
    )
    assert row["expected_loss"] == approx(1e-4 * (count.sf(aad) + count.sf(aad + 1)), rel=1e-4)
    assert (row["p_attach"], row["p_exhaust"]) == approx(
        (count.sf(aad), count.sf(aad + 1)), rel=0.005, abs=1e-15
    )


def test_unlimited_layers(write):
    layers = [
        "unlimited xs 200",
        {"priority": 200, "cover": "unlimited", "aad": 300},
        {"priority": 200, "cover": 9e4, "aad": 300},
    ]
    plain, after_aad, wide = output("quote", write(pareto(layers, alpha=3, frequency=8)))["quote"]
    assert (plain["expected_loss"], plain["sd"], plain["rol"]) == (
        approx(100),
        approx(200, rel=1e-4),
        None,
    )
    assert (after_aad["expected_loss"], after_aad["tvar"]) == approx(
        (wide["expected_loss"], wide["tvar"]), rel=1e-3
    )
    heavy = output("quote", write(pareto(layers[:1], alpha=1.5)))
    assert heavy["quote"][0]["sd"] is None
    assert "infinite standard deviation" in heavy["warnings"]
    assert "no finite expected loss" in refused("quote", write(pareto(layers[:1], alpha=1)))


@pytest.mark.parametrize("risk", [{"sd": 0.2}, {"cost_of_capital": 0.06}])
def test_the_walk_from_loss_to_premium(write, risk):
    loadings = {"brokerage": "10%", "commission": "5%", "expenses": "3%", "profit": "2%", **risk}
    tables = output(
        "price", write(pareto([LAYER | {"reinstatements": [1], "share": "40%"}], loadings=loadings))
    )
    row, walk = tables["quote"][0], tables["quote_walk"][0]
    assert row["pure_premium"] == approx(0.4 * 24.979771)
    load = risk.get("sd", 0) * row["sd"] + risk.get("cost_of_capital", 0) * (
        row["tvar"] - row["expected_loss"]
    )
    assert 0.8 * (row["premium"] + row["reinstatement_premium"]) == approx(
        row["expected_loss"] + load
    )
    assert row["rol"] == approx(row["premium"] / 40)
    assert sum(
        value
        for name, value in walk.items()
        if name not in ("layer", "expected_loss", "pure_premium", "premium")
    ) == approx(row["premium"])


@pytest.mark.parametrize(
    ("path", "settings"),
    [
        (
            PAPER,
            [
                "layers=[{priority: 500k, cover: 1m, aad: 1.2m, reinstatements: [100%, 50%]}]",
                "claim_count.variance_to_mean=2",
            ],
        ),
        (
            CASES / "casualty.yaml",
            ["layers=[{priority: 1m, cover: 3m, aad: 1m, aal: 4m, share: 50%}]"],
        ),
        (CASES / "morrill.yaml", ["layers=[{priority: 100k, cover: 100k, aad: 1.5m, aal: 400k}]"]),
        (CASES / "event-curve.yaml", ["layers=[{priority: 10m, cover: 15m, reinstatements: []}]"]),
    ],
)
def test_fft_against_simulation(path, settings):
    options = [each for setting in settings for each in ("--set", setting)]
    quote = output("quote", path, *options)["quote"][0]
    simulated = output("simulate", path, *options, "--years", 200_000)
    layer, whole = simulated["simulated_layers"][0], simulated["programme"][0]
    assert layer["mean"] == approx(quote["expected_loss"], abs=4 * layer["standard_error"])
    assert layer["sd"] == approx(quote["sd"], rel=0.015)
    assert whole["p_attach"] == approx(quote["p_attach"], abs=0.005)
    tail = next(row for row in simulated["programme_tail"] if row["return_period"] == 100)
    assert (tail["var"], tail["tvar"]) == approx((quote["var"], quote["tvar"]), rel=0.03)


def test_every_layer_of_a_tower_sees_the_gross_loss(write):
    case = write(
        pareto(
            ["100 xs 100", "300 xs 200", LAYER | {"name": "terms", "aad": 150, "aal": 120}],
            frequency=3,
        )
    )
    text = invoke("simulate", case, "--years", 2000, "--seed", 7, "--format", "csv").stdout
    assert text == invoke("simulate", case, "--years", 2000, "--seed", 7, "--format", "csv").stdout
    year, _, gross, first, second, terms = np.array(
        list(csv.reader(io.StringIO(text)))[1:], float
    ).T
    assert first + second == approx(np.clip(gross - 100, 0, 400))
    assert np.bincount(year.astype(int), terms) == approx(
        np.clip(np.bincount(year.astype(int), first) - 150, 0, 120), abs=1e-8
    )


def test_burn_with_one_and_a_half_covers_used(write):
    claims = [{"year": 2024, "amount": 250}, {"year": 2024, "amount": 170}]
    case = pareto(
        [LAYER | {"aad": 20, "reinstatements": ["100%", "50%"]}],
        claims=claims,
        experience={"premiums": {2024: 1000, 2025: 1000}},
    )
    hit, clean = output("burn", write(case))["burn"]
    assert (hit["loss"], hit["loss_after_terms"], hit["reinstatements"]) == approx((170, 150, 1.25))
    assert hit["reinstatement_premium"] == approx(
        1.25 * output("quote", write(case))["quote"][0]["premium"]
    )
    assert (clean["year"], clean["loss"]) == (2025, 0)


def test_burn_adds_up_to_hpe():
    assert column(output("burn", PAPER)["burn_rates"], "rate") == approx(
        column(output("price", PAPER)["price"], "hpe")
    )


def test_a_layer_above_the_surplus_line_is_quoted_at_nothing(write):
    """Net of the treaty, rounding leaves some risks a hair above the line."""
    sizes = np.random.default_rng(1).uniform(2.1e6, 9e6, 200).round().tolist()
    profiles = [{"year": 2026, "sum_insured": size, "premium": 5000} for size in sizes]
    case = simple(
        layers=["1m xs 2m"],
        surplus={"retention": "2m"},
        profiles=profiles,
        curve={"empirical": [0.02, 0.1, 0.35, 1]},
    )
    assert output("quote", write(case))["quote"][0]["premium"] == 0
