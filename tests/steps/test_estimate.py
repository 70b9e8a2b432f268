"""`development: estimate`, on listings whose factors are known."""

import numpy as np
import pytest
from pytest import approx

import ratexl
from tests import long_tail
from tests.helpers import column, invoke, output, refused

YEARS = (2022, 2023, 2024, 2025)
GROWTH_TO_COME = [1.5, 1.2, 1, 1]
FINAL = [130, 140, 160, 200, 300, 450]
"""Of each year's claims, once for each of its four cohorts."""
REPORTED_AT = [1, 1, 2, 3]


def rows_of(from_the_start=False):
    """Half of the claims are reported in the first year, and a quarter in each of the next two."""
    rows = []
    for year in YEARS:
        for cohort, reported in enumerate(REPORTED_AT):
            for final in FINAL:
                ages = range(reported, 2026 - year + 1)
                amounts = {age: final / GROWTH_TO_COME[age - 1] for age in ages}
                is_listed = any(amount >= 100 for amount in amounts.values())
                rows += [
                    {"id": f"{year}-{cohort}-{final}", "year": year, "age": age, "amount": amount}
                    for age, amount in amounts.items()
                    if amount >= 100 or (from_the_start and is_listed)
                ]
    return rows


def case_of(claims, **experience):
    return {
        "year": 2026,
        "premium": 1e5,
        "layers": ["200 xs 150"],
        "indices": {"claims": "0%"},
        "experience": {
            "premiums": dict.fromkeys(YEARS, 1e5),
            "reporting_threshold": 100,
            "development": "estimate",
            **experience,
        },
        "claims": claims,
    }


def typed(rows, valuation=lambda row: row["year"] + row["age"] - 1):
    return [
        {"id": row["id"], "year": row["year"], "valuation": valuation(row), "amount": row["amount"]}
        for row in rows
    ]


def factors(tables):
    return [(row["growth"], row["reported"]) for row in tables["development"]]


TRUE_FACTORS = [approx(each) for each in [(1, 1), (1, 1), (1.2, 0.75), (1.5, 0.5)]]
TRUE_RATE = 4 * (10 + 50 + 150 + 200) / 1e5


@pytest.mark.parametrize("from_the_start", [False, True])
def test_claims_that_grow_across_the_threshold_are_not_counted_twice(write, from_the_start):
    tables = output("price", write(case_of(typed(rows_of(from_the_start)))), "--steps")
    assert factors(tables) == TRUE_FACTORS
    assert tables["price"][0]["trm"] == approx(TRUE_RATE)
    assert [row["claims"] for row in tables["triangle_claims"][:4]] == [8, 18, 24, 24]
    assert column(tables["age_factors"], "number_used") == approx([1.5, 4 / 3, 1, 1])


@pytest.mark.parametrize(
    "valuation",
    [
        lambda row: f"{row['year'] + row['age'] - 1}-12-31",
        lambda row: f"{row['year'] + row['age']}-01-02",
        lambda row: 12 * row["age"],
        lambda row: row["age"],
        lambda row: row["age"] - 1,
    ],
)
def test_valuations_as_dates_or_ages(write, valuation):
    path = write(case_of(typed(rows_of(), valuation)))
    assert factors(output("indexation", path)) == TRUE_FACTORS


def test_valuations_across_in_files_and_as_movements(write):
    rows = typed(rows_of())
    history = {}
    for row in rows:
        history.setdefault((row["id"], row["year"]), {})[row["valuation"]] = row["amount"]
    across = ["Claim no,Year," + ",".join(f"Incurred {year}" for year in YEARS)]
    moves = ["Claim no,Year,Booked,Amount"]
    for (name, year), amounts in history.items():
        across.append(f"{name},{year}," + ",".join(str(amounts.get(each, "")) for each in YEARS))
        for valued, amount in amounts.items():
            change = amount - amounts.get(valued - 1, 0)
            month = 12 if valued == 2025 else 1 + len(moves) % 12
            moves += [f"{name},{year},{valued}-{month:02}-28,{change / 2}"] * 2
    for valued in YEARS:
        lines = [f"{r['id']},{r['year']},{r['amount']}" for r in rows if r["valuation"] == valued]
        write("\n".join(["Claim no,Year,Incurred", *lines]), f"run {valued}.csv")
    write("\n".join(across), "across.csv")
    write("\n".join(moves), "moves.csv")
    summed = {"file": "moves.csv", "combine": "sum", "headers": {"valuation": "Booked"}}
    for claims in ("across.csv", "run *.csv", summed):
        assert factors(output("indexation", write(case_of(claims)))) == TRUE_FACTORS


def test_a_latest_valuation_within_the_year(write):
    rows = [row for row in typed(rows_of()) if row["valuation"] < 2025]
    latest = [
        row | {"valuation": "2025-06-30"} for row in typed(rows_of()) if row["valuation"] == 2025
    ]
    for observed in ({}, {"observed": {2025: 0.5}}):
        tables = output("indexation", write(case_of(rows + latest, **observed)))
        assert column(tables["development"], "age") == [3.5, 2.5, 1.5, 0.5]
        assert factors(tables)[2:] == [approx((1.8**0.5, 0.625)), approx((1.5, 0.5**2.5))]
        assert tables["indexed_premiums"][3]["observed"] == 1


def test_a_claim_at_its_limit_does_not_hide_the_growth_of_others(write):
    rows = [row | {"limit": 250, "amount": min(row["amount"], 250)} for row in typed(rows_of())]
    assert factors(output("indexation", write(case_of(rows)))) == TRUE_FACTORS


def test_own_factors_a_tail_and_a_share(write):
    own = {"growth": {2: 1.1, "tail": 1.05}, "number": {"tail": 1.25}}
    case = case_of(typed(rows_of()), age_factors=own, reported={2025: 0.3})
    expected = [(1.05, 0.8), (1.05, 0.8), (1.155, 0.6), (1.25 * 1.155, 0.3)]
    assert factors(output("indexation", write(case))) == [approx(each) for each in expected]


def test_the_price_is_that_of_the_factors_typed_in_and_the_interval_is_wider(write):
    case = case_of(typed(rows_of())) | {"version": 2}
    [estimated] = output("price", write(case), "--interval", "90%")["price"]
    case["experience"] |= {
        "development": {2024: 1.2, 2025: 1.5},
        "reported": {2024: 0.75, 2025: 0.5},
    }
    [given] = output("price", write(case), "--interval", "90%")["price"]
    assert estimated["selected"] == approx(given["selected"])
    assert estimated["low"] < given["low"] < given["high"] < estimated["high"]


def test_too_few_claims_and_a_missing_tail_are_said(write):
    rows = typed(rows_of())
    few = [row for row in rows if row["id"].endswith("0-450")]
    assert "too few claims to estimate" in output("price", write(case_of(few)))["warnings"]
    warnings = output("price", write(case_of(rows)))["warnings"]
    assert "too few" not in warnings and "Add a tail" in warnings
    none = {"growth": {"tail": 1}}
    assert output("price", write(case_of(rows, age_factors=none)))["warnings"] == ""


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda row: {k: v for k, v in row.items() if k != "valuation"}, "have no valuations"),
        (lambda row: row["valuation"] == 2025 and row, "no two valuations a year apart"),
        (lambda row: row["valuation"] < 2025 and row, "before year 2025 began"),
        (lambda row: row | {"valuation": row["valuation"] - 1}, "valued before its year began"),
        (lambda row: row | {"valuation": row["valuation"] + 3}, "after the pricing year"),
    ],
)
def test_what_is_refused(write, change, message):
    rows = [each for each in map(change, typed(rows_of())) if each]
    assert message in refused("price", write(case_of(rows)))


def test_sensitivity_moves_each_kind_and_keeps_the_estimate_when_a_year_is_left_out(write):
    effects = output("sensitivity", write(case_of(typed(rows_of())) | {"layers": ["150 xs 200"]}))
    effect = {(row["factor"], row["change"]): row["effect"] for row in effects["sensitivity"]}
    assert effect["late claims", "x 1.25"] == approx(3.25 / (2 + 0.75**1.25 + 0.5**1.25) - 1)
    assert effect["growth", "x 0.8"] < 0 < effect["growth", "x 1.25"]
    assert effect["year 2022", "left out"] == approx(0)


def test_the_chart_of_step_2_shows_the_development(write, tmp_path):
    path = write(case_of(typed(rows_of())))
    assert invoke("indexation", path, "--plot", tmp_path / "a.svg").exit_code == 0
    assert "number of large claims" in (tmp_path / "a.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("from_the_start", [False, True])
def test_a_large_simulated_cedent_is_priced_at_its_true_rate(write, tmp_path, from_the_start):
    generator = np.random.default_rng(1)
    columns, truth = long_tail.valuations(
        generator, 600, long_tail.pareto(1.8), from_the_start=from_the_start
    )
    case = long_tail.case_for(columns, tmp_path)
    low, middle, _ = ratexl.price(ratexl.load_case(write(case))).layers
    # Chance alone moves the two by about 2% and 4%.
    assert (low.trm, middle.selected) == (approx(truth[0], rel=0.04), approx(truth[1], rel=0.08))
    del case["experience"]["development"]
    case["claims"] = {"file": case["claims"], "combine": "latest"}
    assert ratexl.price(ratexl.load_case(write(case))).layers[0].trm < 0.85 * truth[0]
