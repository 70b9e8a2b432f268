import pytest
from pytest import approx

from tests.helpers import column, invoke, output
from tests.treaty.slips import LAYER, on_pareto

CLAIMS = [
    {"year": 2023, "amount": 250, "event": "Storm"},
    {"year": 2023, "amount": 180, "event": "storm "},
    {"year": 2023, "amount": 190},
    {"year": 2023, "amount": 170},
    {"year": 2024, "amount": 110, "event": "Storm"},
]


def burnt(write, terms, claims=CLAIMS, premiums=(1000, 1000, 1000), **changes):
    experience = {"premiums": dict(zip((2023, 2024, 2025), premiums))}
    case = on_pareto([LAYER | terms], claims=claims, experience=experience, **changes)
    return output("burn", write(case))


def test_an_event_shares_its_limit_before_the_annual_terms(write):
    rows = burnt(write, {"event_limit": 150, "aad": 5})["burn"]
    assert column(rows, "loss") == approx([340, 10, 0])
    assert column(rows, "loss_after_terms") == approx([150 + 90 + 70 - 5, 5, 0])


def test_an_event_limit_without_events_is_said(write):
    tables = burnt(write, {"event_limit": 150}, claims=[{"year": 2023, "amount": 250}] * 2)
    assert tables["burn"][0]["loss_after_terms"] == 200
    assert "no claim names its event" in tables["warnings"]


def test_the_quote_takes_no_credit_for_it_and_says_so(write):
    case = write(on_pareto([LAYER | {"event_limit": 100}]))
    assert output("quote", case)["quote"][0]["premium"] == approx(32.362359)
    assert "No credit is taken for the event limit" in invoke("quote", case).stdout


def test_each_year_at_the_offered_rate_on_its_own_volume(write):
    terms = {
        "offered": {"rate": "4%"},
        "share": 0.5,
        "reinstatements": [1],
        "no_claims_bonus": 0.1,
        "profit_commission": {"share": 0.25, "expenses": 0.2},
    }
    loadings = {"brokerage": 0.1, "profit": 0.3, "fixed_expense": 1}
    tables = burnt(write, terms, premiums=(1000, 1000, 500), loadings=loadings)
    rows = tables["burn"]
    assert column(rows, "premium") == approx([40, 40, 20])
    assert column(rows, "reinstatement_premium") == approx([40, 4, 0])
    returned = [0, 0.25 * (0.8 * 44 - 10), 2 + 0.25 * 0.8 * 18]
    assert column(rows, "profit_commission") == approx(returned)
    assert column(rows, "result") == approx([72 - 200 - 2, 39.6 - 10 - 6.3 - 2, 18 - 5.6 - 2])
    [mean] = tables["burn_offer"]
    assert (mean["loss_ratio"], mean["p_loss"]) == approx((210 / 144, 1 / 3))


def test_a_swing_and_a_corridor(write):
    swing = {"load": 1.25, "minimum": 0.01, "maximum": 0.4}
    rows = burnt(write, {"swing": swing, "corridor": {"from": 50, "to": 150}})["burn"]
    assert column(rows, "premium") == approx([300, 12.5, 10])


def test_without_an_offer_the_years_are_at_the_quote(write):
    rows = burnt(write, {"no_claims_bonus": 0.1})["burn"]
    case = on_pareto(
        [LAYER | {"no_claims_bonus": 0.1}],
        claims=CLAIMS,
        experience={"premiums": dict.fromkeys((2023, 2024, 2025), 1000)},
    )
    premium = output("quote", write(case))["quote"][0]["premium"]
    assert column(rows, "profit_commission") == approx([0, 0, 0.1 * premium])


@pytest.mark.parametrize("nothing", ["-", "N/A", "none", "No", "0", "n.a."])
def test_a_placeholder_is_no_event(write, nothing):
    claims = [*CLAIMS[:2], *({"year": 2024, "amount": 250, "event": nothing},) * 3]
    assert burnt(write, {"event_limit": 150}, claims)["burn"][1]["loss_after_terms"] == 300


@pytest.mark.parametrize(("later", "is_doubted"), [("2023-03-04", False), ("2023-09-04", True)])
def test_an_event_that_lasts_for_months_is_questioned(write, later, is_doubted):
    claims = [{"date": date, "amount": 250, "event": "Fire"} for date in ("2023-03-01", later)]
    warnings = burnt(write, {"event_limit": 150}, claims)["warnings"]
    assert ('"fire" in 2023' in warnings) == is_doubted
