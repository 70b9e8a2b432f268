"""The years and the ages of a list's triangle."""

import pytest
from pytest import approx

from tests.helpers import output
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
