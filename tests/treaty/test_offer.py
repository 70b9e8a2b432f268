from functools import cache
from itertools import combinations

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from tests.helpers import CASES, column, invoke, output, refused
from tests.treaty.slips import LAYER, agrees, draw, on_pareto, settle

SWING = {"swing": {"load": 1.25, "minimum": 0.02, "maximum": 0.1}}
COMMISSION = {"profit_commission": {"share": 0.25, "expenses": 0.2}}
AT_40 = {"offered": {"premium": 40}}


def judged(write, terms, **changes):
    return output("quote", write(on_pareto([LAYER | terms], **changes)))["offer"][0]


@pytest.mark.parametrize(
    ("terms", "figures"),
    [
        (SWING, {"expected_premium": 42.114833}),
        (SWING | AT_40, {"premium": 40, "expected_premium": 42.114833}),
        (AT_40, {"loss_ratio": 0.809059, "p_loss": 0.2873975, "adequacy": 40 / 32.362359}),
        (AT_40 | COMMISSION, {"profit_commission": 5.241809}),
        (AT_40 | {"no_claims_bonus": 0.1}, {"profit_commission": 2.426123}),
        (
            {"offered": {"rol": 0.3}, "reinstatements": [1]},
            {"expected_premium": 38.354288, "loss_ratio": 0.832659},
        ),
    ],
)
def test_the_worked_figures(write, terms, figures):
    row = judged(write, terms)
    assert {name: row[name] for name in figures} == approx(figures, rel=1e-5)


def test_the_three_ways_to_name_a_price_agree_and_are_for_100_percent(write):
    ways = ({"rate": "4%"}, {"rol": "40%"}, {"premium": 40})
    first, *others = (judged(write, {"offered": way, "share": 0.25}) for way in ways)
    assert first["premium"] == approx(10)
    assert others == [approx(first)] * 2


TERMS = {
    "aad": {"aad": 35},
    "share": {"share": 0.4},
    "reinstatements": {"reinstatements": {"rates": [1, 0.5]}},
    "endless": {"reinstatements": {"count": "unlimited", "rate": 0.75}},
    "time": {"reinstatements": {"rates": [1, 1], "pro_rata_time": True}},
    "corridor": {"corridor": {"from": 45, "to": 160, "share": 0.6}},
    "swing": {"swing": {"load": 1.4, "minimum": 0.03, "maximum": 0.17}},
    "commission": COMMISSION,
    "bonus": {"no_claims_bonus": 0.15},
    "loadings": {},
    "alae": {},
    "negative_binomial": {},
}
OF_THE_CASE = {
    "loadings": {"loadings": {"brokerage": 0.1, "profit": 0.05, "fixed_expense": 2}},
    "alae": {"alae": {"treatment": "pro_rata", "ratio": 0.1}},
    "negative_binomial": {"claim_count": {"variance_to_mean": 1.6}},
}
MIXES = [
    *combinations(TERMS, 1),
    *(
        pair
        for pair in combinations(TERMS, 2)
        if not {*pair} <= {"reinstatements", "endless", "time"}
    ),
    tuple(name for name in TERMS if name not in ("reinstatements", "endless")),
]
FREQUENCY = 1.2


@cache
def years(variance):
    return draw(150_000, frequency=FREQUENCY, variance=variance)


def mixed(names, offer):
    layer, changes = LAYER | offer, {}
    for name in names:
        layer |= TERMS[name]
        changes |= OF_THE_CASE.get(name, {})

    def settled(premium, costs):
        claims = years(0.5 * ("negative_binomial" in names))
        loaded = "loadings" in names
        alae = 0.1 * ("alae" in names)
        return settle(layer, premium, *claims, costs=costs * loaded, fixed=2 * loaded, alae=alae)

    return on_pareto([layer], frequency=FREQUENCY, **changes), settled


@pytest.mark.parametrize("names", MIXES, ids="+".join)
def test_terms_alone_and_in_pairs_against_a_simulation(write, names):
    case, settled = mixed(names, {"offered": {"premium": 70}})
    tables = output("quote", write(case))
    [row], [quote] = tables["offer"], tables["quote"]
    sample = settled(70, costs=0.1)
    for name in ("expected_premium", "expected_loss", "profit_commission", "p_loss"):
        assert agrees(row[name], sample[name]), name
    assert agrees((1 - row["combined_ratio"]) * row["expected_premium"], sample["result"])
    if "swing" not in names:  # At the quote, the loadings take all that is left.
        assert agrees(
            0, settled(quote["premium"] / (0.4 if "share" in names else 1), 0.15)["result"]
        )


def test_a_swing_scaled_by_its_adequacy_breaks_even(write):
    def scaled(factor):
        swing = {name: figure * factor for name, figure in SWING["swing"].items()}
        return judged(write, {"swing": swing, "reinstatements": [1], **COMMISSION})

    row = scaled(1 / scaled(1)["adequacy"])
    assert (row["combined_ratio"], row["adequacy"]) == approx((1, 1))


def test_simulate_agrees_with_the_quote(write):
    case, settled = mixed(MIXES[-1], {})
    [row] = output("simulate", write(case), "--years", 150_000)["simulated_offer"]
    [exact] = output("quote", write(case))["offer"]
    for name, sample in settled(0, 0.1).items():
        if name in row:
            assert row[name] == approx(exact[name], abs=4 * sample.std() / 150_000**0.5)


@pytest.mark.parametrize(("premium", "claims_to_lose"), [(99.9, 1), (100, 2), (100.1, 2)])
def test_a_total_loss_beside_the_premium_is_a_loss_or_is_not(write, premium, claims_to_lose):
    layer = {"priority": 100, "cover": 1e-4, "offered": {"rol": f"{premium}%"}}
    [row] = output("quote", write(on_pareto([layer], alpha=0.05)))["offer"]
    assert row["p_loss"] == approx(stats.poisson(0.5).sf(claims_to_lose - 1), rel=1e-5)


@pytest.mark.parametrize("terms", [{"offered": {"premium": 900}} | COMMISSION, SWING])
def test_an_unlimited_layer_with_a_premium_far_above_its_claims(write, terms):
    layer = {"priority": 100, "cover": "unlimited"} | terms
    [row] = output("quote", write(on_pareto([layer], alpha=3)))["offer"]
    sample = settle(layer, 900, *draw(400_000, alpha=3))
    assert all(agrees(row[name], sample[name]) for name in sample if name != "result")


def test_a_layer_without_losses(write):
    loadings = {"brokerage": 0.2, "fixed_expense": 4}
    row = judged(write, AT_40 | COMMISSION | {"selected": 0}, loadings=loadings)
    assert (row["loss_ratio"], row["p_loss"], row["profit_commission"]) == (0, 0, approx(8))
    assert row["adequacy"] == approx(40 / (4 / (0.8 - 0.2)))


def test_an_offer_moves_no_quote(write):
    layer = {"priority": 100, "cover": "unlimited", "aad": 20}
    without, beside = (
        output("quote", write(on_pareto([layer | offer], alpha=3)))["quote"]
        for offer in ({}, {"offered": {"premium": 990}})
    )
    assert without == beside


def test_the_interval_is_the_offer_at_each_end_of_the_rate(write):
    terms = AT_40 | {"aad": 20, "reinstatements": [1]}
    tables = output("price", write(on_pareto([LAYER | terms])), "--interval", "90%")
    for end in ("low", "high"):
        at_the_end = judged(write, terms | {"selected": tables["price"][0][end]})
        assert tables["offer"][0][f"loss_ratio_{end}"] == approx(at_the_end["loss_ratio"])
    assert "no layer has `offered`" in refused(
        "quote", write(on_pareto([LAYER])), "--interval", 0.9
    )


def test_the_walk_adds_up(write):
    case, _ = mixed(("reinstatements", "commission", "bonus", "loadings", "share"), {})
    [walk] = output("quote", write(case))["quote_walk"]
    sums = ("layer", "expected_loss", "pure_premium", "premium")
    assert sum(walk[name] for name in walk if name not in sums) == approx(walk["premium"])
    assert min(walk["profit_commission"], walk["no_claims_bonus"], walk["fixed_expense"]) > 0


def test_the_verdict_in_words():
    text = " ".join(invoke("quote", CASES / "slip.yaml").stdout.split())
    adequacy = column(output("quote", CASES / "slip.yaml")["offer"], "adequacy")
    assert f"First is offered {adequacy[0] - 1:.0%} above our quote." in text
    assert f"{1 - adequacy[2]:.0%} below our quote, and its outgo is expected to exceed" in text


def test_a_swings_load_as_slips_write_it(write):
    as_fraction = {"swing": SWING["swing"] | {"load": "100/80"}}
    assert judged(write, as_fraction) == approx(judged(write, SWING))
    too_low = {"swing": SWING["swing"] | {"load": "25%"}}
    assert "write 125%" in output("quote", write(on_pareto([LAYER | too_low])))["warnings"]


@pytest.mark.parametrize(
    ("terms", "words"),
    [
        ({"offered": {"rate": 0.04, "rol": 0.4}}, "one price"),
        ({"offered": {}}, "one price"),
        ({"offered": {"rate": 4}}, "Write `4%`"),
        ({"offered": {"premium": "40k"}}, "more than the whole subject premium"),
        ({"offered": {"rol": 0.1}, "cover": "unlimited"}, "no rate on line"),
        ({"offered": {"rate": 0.2}} | SWING, "provisional rate"),
        ({"swing": {"load": 1.25, "minimum": 0.1, "maximum": 0.02}}, "above the maximum"),
        ({"swing": {"load": 1.25, "minimum": "1m", "maximum": 0.1}}, "rates, not amounts"),
        ({"swing": {"load": "80/100", "minimum": 0, "maximum": 0.1}}, "like `100/80`"),
        ({"profit_commission": {"share": 1}}, "none is enough"),
        ({"event_limit": 50}, "below the cover for one risk"),
    ],
)
def test_terms_that_contradict_each_other(write, terms, words):
    case = on_pareto([LAYER | terms], loadings={"brokerage": 0.1})
    assert words in refused("quote", write(case))


def test_parameter_risk_is_a_factor_on_the_claims_as_wide_as_the_interval(write):
    layer = LAYER | AT_40 | {"aad": 50}
    case = write(on_pareto([layer], loadings={"parameter_risk": True}))
    tables = output("price", case, "--interval", "90%")
    [price], [row] = tables["price"], tables["offer"]
    sigma = np.log(price["high"] / price["low"]) / 2 / stats.norm.ppf(0.95)
    variance = stats.lognorm(sigma).var() / stats.lognorm(sigma).mean() ** 2
    count = {"variance_to_mean": 1 + 0.5 * float(variance)}
    simulated = output("simulate", case, "--years", 1000)["simulated_layers"]
    as_count = write(on_pareto([layer], claim_count=count))
    assert row == approx(
        output("quote", as_count)["offer"][0]
        | {name: row[name] for name in ("loss_ratio_low", "loss_ratio_high")}
    )
    assert simulated[0] == approx(
        output("simulate", as_count, "--years", 1000)["simulated_layers"][0]
    )
    assert row["expected_loss"] > 1.02 * judged(write, layer)["expected_loss"]


@pytest.mark.parametrize("premium", np.linspace(39.6, 40.4, 9).tolist())
def test_years_that_pile_up_in_a_corridor_near_the_break_even_point(write, premium):
    layer = LAYER | TERMS["time"] | {"corridor": {"from": 55, "to": 400}}
    case = on_pareto([layer | {"offered": {"premium": premium}}], frequency=FREQUENCY)
    [row] = output("quote", write(case))["offer"]
    assert agrees(row["p_loss"], settle(layer, premium, *years(0))["p_loss"])


def test_compare_shows_what_a_new_term_does_to_the_quote(write):
    old = write(on_pareto([LAYER]))
    assert "compare_quotes" not in output("compare", old, old)
    [row] = output("compare", old, old, "--set", "layers.0.no_claims_bonus=10%")["compare_quotes"]
    assert row["new"] / row["old"] == approx(1 / (1 - 0.1 * np.exp(-0.5)))
