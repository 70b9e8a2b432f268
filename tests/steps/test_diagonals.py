"""Which of a list's dates are valuations of the whole list."""

import pytest
from pytest import approx

from tests.helpers import column, output
from tests.steps.test_estimate import TRUE_FACTORS, case_of, factors, rows_of, typed

NO_TAIL = {"growth": {"tail": 1}}


def valued_at(days):
    """The listing, with each year's valuation on its day in `days`, or else at its end."""
    return [
        row | {"valuation": f"{row['valuation']}-{days.get(row['valuation'], '12-31')}"}
        for row in typed(rows_of())
    ]


def indexed(write, rows, **experience):
    return output("indexation", write(case_of(rows, age_factors=NO_TAIL, **experience)))


@pytest.mark.parametrize("day", ["2026-03-20", "2026-10-15", "2026-12-31"])
def test_one_later_row_does_not_age_the_list(write, day):
    rows = valued_at({})
    tables = indexed(write, [*rows, rows[-1] | {"valuation": day}])
    assert factors(tables) == TRUE_FACTORS
    assert "valued at 2025-12, since few claims have a later date: 2025-1-450" in tables["warnings"]


def test_one_later_row_does_not_age_a_ledger(write):
    rows = [
        row | {"valuation": f"{row['valuation']}-{1 + i % 12:02}-28"}
        for i, row in enumerate(typed(rows_of()))
    ]
    assert indexed(write, rows)["warnings"] == ""
    tables = indexed(write, [*rows, rows[-1] | {"valuation": "2026-10-15"}])
    assert factors(tables) == TRUE_FACTORS
    assert "valued at 2025-12" in tables["warnings"]


def test_a_few_rows_on_other_days_do_not_make_a_ledger(write):
    rows = valued_at({2025: "09-30"})
    odd = [rows[0] | {"valuation": f"2023-{month:02}-28"} for month in (2, 4, 5, 7)]
    tables = indexed(write, rows + odd)
    assert factors(tables) == factors(indexed(write, rows))
    assert column(tables["age_factors"], "number")[:2] == approx([1.5, 4 / 3])


@pytest.mark.parametrize(
    "days", [("08-31", "10-31", "09-30", "09-30"), ("09-30", "06-30", "12-31", "09-30")]
)
def test_one_valuation_a_year_in_varying_months(write, days):
    tables = indexed(write, valued_at(dict(enumerate(days, start=2022))))
    assert factors(tables) == TRUE_FACTORS
    assert tables["warnings"] == ""
