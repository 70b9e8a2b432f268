"""The years and the ages of a list's triangle."""

import pytest
from pytest import approx

from tests.helpers import column, invoke, output, refused
from tests.steps.test_estimate import TRUE_FACTORS, YEARS, case_of, factors, rows_of, typed

RECENT = {"years": [2024, 2025], "age_factors": {"growth": {"tail": 1.1}}}


@pytest.mark.parametrize("threshold", [100, {2022: 100, 2023: 100, 2024: 100, 2025: 101}])
def test_years_before_the_experience_lend_their_factors(write, threshold):
    case = case_of(typed(rows_of()), reporting_threshold=threshold, **RECENT)
    tables = output("indexation", write(case))
    assert factors(tables) == [approx((1.2 * 1.1, 0.75)), approx((1.5 * 1.1, 0.5))]
    assert "not used" not in tables["warnings"] and "factors end" not in tables["warnings"]


def test_older_years_that_cannot_lend_theirs_are_named(write):
    case = case_of(typed(rows_of()), reporting_threshold={2024: 100, 2025: 101}, **RECENT)
    warnings = output("indexation", write(case))["warnings"]
    assert "end at age 2, and any tail starts there" in warnings and "2023 has no" in warnings


def test_a_lone_old_claim_sets_no_factors(write):
    old = [{"id": "X", "year": 2021, "valuation": at, "amount": at - 1900} for at in YEARS]
    tables = output("indexation", write(case_of(typed(rows_of()) + old, years=list(YEARS))))
    assert factors(tables) == TRUE_FACTORS
    assert "2021 has too few claims" in tables["warnings"]


@pytest.mark.parametrize("valuation", [lambda r: r["year"] + r["age"] - 1, lambda r: 12 * r["age"]])
def test_observed_dates_a_last_diagonal_that_reads_as_a_full_year(write, valuation):
    case = case_of(typed(rows_of(), valuation), observed={2025: 0.5})
    tables = output("indexation", write(case))
    assert column(tables["development"], "age") == [3.5, 2.5, 1.5, 0.5]
    assert factors(tables)[2:] == [approx((1.8**0.5, 0.625)), approx((1.5, 0.5**2.5))]
    assert "reads 2025-12, and is taken as 2025-06" in tables["warnings"]


def test_own_factors_may_carry_on_from_the_triangle_but_not_lie_far_beyond_it(write):
    def case(growth):
        return write(case_of(typed(rows_of()), age_factors={"growth": growth}))

    assert factors(output("indexation", case({4: 1.1, 5: 1.05})))[0] == approx((1.155, 1))
    for growth in ({12: 1.1, 24: 1.05}, {2: 1.1, 7: 1.05}):
        assert "the triangle ends at age 4" in refused("price", case(growth))


def test_a_list_that_drops_the_claims_which_fell_back_is_questioned(write):
    """Every other claim loses a quarter in its second year."""
    rows = [
        {"id": f"{year}-{size}", "year": year, "valuation": at, "amount": size * change}
        for year in YEARS
        for size in range(101, 200)
        for at in range(year, 2026)
        for change in [0.75 if at > year and size % 2 else 1]
    ]
    fallen = {row["id"] for row in rows if row["amount"] < 100}
    while_large = [row for row in rows if row["amount"] >= 100]
    large_now = [row for row in rows if row["id"] not in fallen]
    assert output("indexation", write(case_of(rows)))["warnings"] == ""
    for listing in (while_large, large_now):
        assert "No claim ends below" in output("indexation", write(case_of(listing)))["warnings"]


def test_the_price_states_what_the_estimate_assumes(write):
    printed = " ".join(invoke("price", write(case_of(typed(rows_of())))).stdout.split())
    assert "as large as known ones" in printed and "keeps its last amount" in printed
