"""Reading every valuation of a list's claims."""

import pytest

from tests.helpers import invoke, output, refused
from tests.steps.test_estimate import TRUE_FACTORS, case_of, factors, rows_of, typed


def as_csv(write, header, figures):
    """The listing, with `figures` of each row's number and amount."""
    lines = [
        f"{row['id']},{row['year']},{row['valuation']},{figures(i, row['amount'])}"
        for i, row in enumerate(typed(rows_of()))
    ]
    write("\n".join([f"id,year,valuation,{header}", *lines]), "claims.csv")
    return write(case_of("claims.csv"))


@pytest.mark.parametrize(
    ("header", "first_row", "others", "message"),
    [
        ("paid,outstanding", ",{}", "0,{}", "claims.csv:2, column D: paid is blank"),
        ("paid,outstanding", "{},", "{},0", "claims.csv:2, column E: outstanding is blank"),
        ("amount", "", "{}", "claims.csv:2, column D: amount is blank"),
        ("amount", "tbc", "{}", "claims.csv:2, column D: amount is blank, or no figure"),
    ],
)
def test_an_earlier_valuation_needs_its_amount(write, header, first_row, others, message):
    whole = as_csv(write, header, lambda _, amount: others.format(amount))
    assert factors(output("indexation", whole)) == TRUE_FACTORS
    path = as_csv(write, header, lambda i, amount: (others if i else first_row).format(amount))
    assert message in refused("price", path)


def test_valuations_across_need_both_parts(write):
    lines = ["id,year,Paid 2024,Paid 2025,O/S 2025,Paid 2023,O/S 2023", "A,2023,50,150,20,10,100"]
    write("\n".join(lines), "claims.csv")
    assert "outstanding is blank" in refused("price", write(case_of("claims.csv")))


@pytest.mark.parametrize(
    ("to_a_year", "unit"), [(4, "quarters"), (2, "half-years"), (12, "months")]
)
def test_ages_in_any_unit(write, to_a_year, unit):
    path = write(case_of(typed(rows_of(), lambda row: to_a_year * row["age"])))
    assert factors(output("indexation", path)) == TRUE_FACTORS
    assert f"The valuations are ages in {unit}" in invoke("price", path).stdout


def test_movements_are_questioned_only_if_they_look_like_totals(write):
    totals = typed(rows_of())
    so_far = {(row["id"], row["valuation"]): row["amount"] for row in totals}
    changes = [row["amount"] - so_far.get((row["id"], row["valuation"] - 1), 0) for row in totals]
    summed = {"file": "claims.csv", "combine": "sum"}
    as_csv(write, "amount", lambda i, _: changes[i])
    assert "adds them up" not in output("indexation", write(case_of(summed)))["warnings"]
    as_csv(write, "amount", lambda _, amount: amount)
    assert "name their `valuation`" in output("indexation", write(case_of(summed)))["warnings"]
    named = summed | {"headers": {"valuation": "valuation"}}
    assert "adds them up" not in output("indexation", write(case_of(named)))["warnings"]


@pytest.mark.parametrize(("to_come", "is_questioned"), [("0", True), ("-", True), ("", False)])
def test_nils_in_the_cells_still_to_come_are_questioned(write, to_come, is_questioned):
    lines = [
        "id,year,Incurred 12m,Incurred 24m,Incurred 36m",
        "A,2023,200,250,300",
        f"B,2024,200,250,{to_come}",
        f"C,2025,200,{to_come},{to_come}",
    ]
    write("\n".join(lines), "claims.csv")
    case = case_of({"file": "claims.csv", "combine": "latest"}, development={})
    warnings = output("price", write(case))["warnings"]
    assert ("2 of 3 claims fall to 0" in warnings) == is_questioned


def test_the_start_month_sets_the_ages_of_undated_claims(write):
    rows = typed(rows_of(), lambda row: f"{row['year'] + row['age']}-06-30")
    tables = output("indexation", write(case_of(rows, start_month=7)))
    assert factors(tables) == TRUE_FACTORS
    assert "start_month" not in tables["warnings"]


def test_a_fault_in_the_experience_casts_no_doubt_on_the_triangle(write):
    write("id,year,Incurred 2024,Incurred 2025\nA,2024,200,250", "claims.csv")
    message = refused("price", write(case_of("claims.csv", age_factors={"growth": {0: 1.1}})))
    assert "age_factors" in message and "claims.csv" not in message
