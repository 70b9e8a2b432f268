"""Subtotals are left out however they are labelled, and claims are not taken for them."""

import pytest

import ratexl
from tests.intake.made_up import CLAIMS_CASE


@pytest.mark.parametrize(
    ("north", "south", "grand"),
    [
        ("North Total,", "South Total,", []),
        ("North Total,", "South Total,", ["Grand Total,,13000000,30000"]),
        ("Total North,", "Total South,", []),
        ("North Ergebnis,", "South Ergebnis,", ["Gesamtergebnis,,13000000,30000"]),
        (",", ",", []),
        (",", ",", [",,13000000,30000"]),
    ],
)
def test_subtotals_of_a_schedule(folder, north, south, grand):
    file = folder.csv(
        "Region,Site,TIV,Premium",
        "North,a,2000000,9000",
        "North,b,3000000,9000",
        f"{north},5000000,18000",
        "South,c,8000000,12000",
        f"{south},8000000,12000",
        *grand,
    )
    profile, warnings = folder.profile(file)
    assert (profile.size.tolist(), warnings) == ([2e6, 3e6, 8e6], "")


def test_a_risk_without_a_name_is_no_subtotal(folder):
    file = folder.csv("Site,TIV,Premium", "a,2e6,1e4", ",2e6,1e4", "c,3e6,1e4")
    assert folder.profile(file)[0].rows == 3


def test_subtotals_of_a_claim_s_movements(folder):
    lines = ["A1,2024-03-01,4e5", "A1,2024-03-01,5e5", "A1 Total,,9e5", "A2,2025-03-01,6e5"]
    file = folder.csv("Claim no,Date of loss,Amount", *lines, "A2 Total,,6e5")
    assert folder.claims(file, combine="sum") == ([(2024, 9e5), (2025, 6e5)], "")


def test_all_classes_among_premiums(folder):
    classes = {"Fire": 6e6, "Engineering": 4e6, "All classes": 1e7}
    lines = [f"{year},{name},{each}" for year in (2024, 2025) for name, each in classes.items()]
    table = {"file": folder.csv("Year,Class,GNPI", *lines), "combine": "sum"}
    case = folder.case(CLAIMS_CASE, claims=[], experience={"premiums": table})
    assert ratexl.load_case(case).experience.premiums == {2024: 1e7, 2025: 1e7}


def test_a_total_loss_with_a_claim_number_is_a_claim(folder):
    lines = ["A1,2024,Partial,4e5", "A2,2024,Partial,5e5", "A3,2024,Total,9e5"]
    claims, warnings = folder.claims(folder.csv("Claim no,Year,Extent,Incurred", *lines))
    assert (len(claims), warnings) == (3, "")


def test_a_full_row_that_is_left_out_for_its_sum_is_named(folder):
    lines = ["2024,Total fire damage,9e5", "2024,Flood,4e5", "2024,Storm,5e5"]
    _, warnings = folder.claims(folder.csv("Year,Description,Incurred", *lines))
    assert "table.csv:2: this row equals the sum of 2 others" in warnings
