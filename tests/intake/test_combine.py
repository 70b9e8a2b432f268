import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from tests.intake.made_up import Folder, proposed

LATEST = ([(2023, 9e5), (2024, 6.5e5), (2025, 2e5)], "")
DOWN = [
    "eval_date,claim_no,loss_date,status,total_incurred",
    "2025-12-31,1,2023-03-01,Closed,900000",
    "2023-12-31,1,2023-03-01,Open,600000",
    "2024-12-31,1,2023-03-01,Open,800000",
    "2024-12-31,2,2024-06-01,Open,700000",
    "2025-12-31,2,2024-06-01,Open,650000",
    "2025-12-31,3,2025-02-01,Open,200000",
]
ACROSS = ["1,2023-03-01,600000,800000,900000", "2,2024-06-01,,700000,650000", "3,2025-02-01,,,2e5"]


def test_valuations_down(folder):
    file = folder.csv(*DOWN)
    assert folder.claims(file, combine="latest") == LATEST
    assert "write `combine: latest`" in folder.claims(file)[1]
    assert "write `combine: latest`" in folder.claims(file, combine="sum")[1]


def test_a_filter_judges_a_claim_by_its_latest_valuation_within_the_cut_off(folder):
    file = folder.csv(*DOWN)
    assert folder.claims(file, combine="latest", where={"status": "Open"})[0] == LATEST[0][1:]
    earlier = folder.claims(file, combine="latest", where={"eval_date": "<= 2024-12-31"})
    assert earlier == ([(2023, 8e5), (2024, 7e5)], "")


@pytest.mark.parametrize(
    "head",
    [
        ["Claim no,Date of loss,Incurred 2023,Incurred 2024,Incurred 2025"],
        ["Claim no,Date of loss,Incurred at 31/12/23,Incurred at 31/12/24,Incurred at 31/12/25"],
        ["Claim no,Date of loss,2023,2024,2025"],
        [",,Incurred,,", "Claim no,Date of loss,Dec 2023,Dec 2024,Dec 2025"],
        [",,2023,2024,2025", "Claim no,Date of loss,Incurred,Incurred,Incurred"],
        ["Name,Date of loss,Ultimate 2023,Ultimate 2024,Ultimate 2025"],
    ],
)
def test_valuations_across(folder, head):
    assert sorted(folder.claims(folder.csv(*head, *ACROSS), combine="latest")[0]) == LATEST[0]
    assert folder.claims(folder.csv(*head, *ACROSS), combine="latest")[1] == ""


def test_valuations_across_are_recognised_in_the_error(folder):
    file = folder.csv("Claim no,Date of loss,Incurred 2023,Incurred 2024,Incurred 2025", *ACROSS)
    assert "write `combine: latest`" in folder.claims_refused(file)


def test_a_triangle_by_age_in_parts(folder):
    file = folder.csv(
        "Ref,Year,Paid 12m,O/S 12m,Paid 24m,O/S 24m",
        "A,2024,100000,500000,300000,350000",
        "B,2025,0,200000,,",
    )
    for headers in ({}, {"amount": ["Paid", "O/S"]}):
        claims, _ = folder.claims(file, combine="latest", headers=headers)
        assert sorted(claims) == LATEST[0][1:]


def test_dates_as_headers_latest_first(folder):
    head = ["Ref", "Year", datetime.date(2025, 12, 31), datetime.date(2025, 6, 30)]
    file = folder.xlsx([head, ["A", 2023, 9e5, 1e5], ["B", 2024, None, 6.5e5]])
    assert folder.claims(file, combine="latest") == (LATEST[0][:2], "")


def test_a_claim_with_no_valuation_at_all_is_refused(folder):
    file = folder.csv("Ref,Year,Incurred 2024,Incurred 2025", "A1,2024,5e5,6e5", "A2,2024,,")
    assert "table.csv:3, column D: amount is blank" in folder.claims_refused(file, combine="latest")


def test_a_file_for_each_valuation(folder):
    head = "Claim no,Date of loss,Incurred"
    folder.csv(head, "1,2023-03-01,900000", "2,2024-06-01,1e5", name="run 31.12.2024.csv")
    folder.csv(head, "2,2024-06-01,650000", "3,2025-02-01,2e5", name="run 30.06.2025.csv")
    claims, warnings = folder.claims("run*.csv", combine="latest")
    assert (sorted(claims), warnings) == LATEST


def test_latest_never_guesses(folder):
    file = folder.csv("Ref,Year,Stan,Incurred", "A,2024,1,5e5", "A,2024,2,6e5")
    [headers] = proposed(folder.claims_refused(file, combine="latest"))
    assert folder.claims(file, combine="latest", headers=headers)[0] == [(2024, 6e5)]
    file = folder.csv(*DOWN, "2025-12-31,3,2024-02-01,Open,300000")
    assert "same id and the same valuation" in folder.claims_refused(file, combine="latest")
    headers = {"id": ["claim_no", "loss_date"]}
    assert len(folder.claims(file, combine="latest", headers=headers)[0]) == 4
    file = folder.csv(*DOWN, ",3,2025-02-01,Open,300000")
    assert "valuation is blank" in folder.claims_refused(file, combine="latest")
    file = folder.csv(*DOWN, "2025-12-31,,2025-02-01,Open,300000")
    assert "id is blank" in folder.claims_refused(file, combine="latest")


MOVES = [
    "Claim no,Date of loss,Type,Amount",
    "1,2023-03-01,Payment,600000",
    "2,2024-06-01,Payment,650000",
    "1,,Payment,400000",
    "1,2023-03-01,Recovery,-100000",
]


def test_movements_and_recoveries(folder):
    assert folder.claims(folder.csv(*MOVES), combine="sum") == (LATEST[0][:2], "")
    unsigned = folder.csv(*MOVES[:-1], MOVES[-1].replace(",-", ","))
    assert "A recovery needs a minus sign" in folder.claims(unsigned, combine="sum")[1]
    _, warnings = folder.claims(folder.csv(*MOVES), combine="sum", where={"Amount": "> 500k"})
    assert "before the rows are added up" in warnings


def test_movements_must_be_of_one_claim_and_not_blank(folder):
    file = folder.csv(*MOVES, "2,2025-01-05,Payment,1")
    assert (
        "table.csv:6, column B: an earlier row with the same id has another year"
        in folder.claims_refused(file, combine="sum")
    )
    file = folder.csv(*MOVES, "2,2024-06-01,Note,")
    assert "table.csv:6, column D: amount is blank" in folder.claims_refused(file, combine="sum")
    assert folder.claims(file, combine="sum", blank_is_nil=True)[0] == LATEST[0][:2]


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(10**5, 10**6)), min_size=1, max_size=60))
def test_any_listing_against_a_dictionary(tmp_path_factory, rows):
    folder = Folder(tmp_path_factory.mktemp("combine"))
    lines = [f"C{claim},2024,{age},{amount}" for age, (claim, amount) in enumerate(rows)]
    file = folder.csv("Ref,Year,Age,Incurred", *reversed(lines))
    sums = {claim: sum(each for own, each in rows if own == claim) for claim, _ in rows}
    for combine, expected in (("latest", dict(rows)), ("sum", sums)):
        claims, _ = folder.claims(file, combine=combine)
        assert sorted(amount for _, amount in claims) == sorted(expected.values())


SITES = [
    "Policy#,Site#,Class,Policy Premium,Total Insured Value",
    "P1,1,Fire,24000,5000000",
    "P1,2,Fire,24000,4000000",
    "P1,3,Marine,24000,3000000",
    "P2,1,Fire,6000,1000000",
]


def test_a_policy_s_premium_is_spread_over_its_sites(folder):
    on_first_site_only = [SITES[0], SITES[1], *(each.replace("24000", "") for each in SITES[2:])]
    for lines in (SITES, on_first_site_only, [*SITES, "Total,,,30000,13000000"]):
        profile, warnings = folder.profile(folder.csv(*lines), premium_per="Policy#")
        assert (profile.premium, warnings) == (approx([1e4, 8e3, 6e3, 6e3]), "")


def test_a_site_that_is_left_out_takes_its_premium_with_it(folder):
    file = folder.csv(*SITES)
    profile, _ = folder.profile(file, premium_per="Policy#", where={"Class": "Fire"})
    assert profile.premium == approx([1e4, 8e3, 6e3])


def test_premium_per_needs_one_premium_for_a_policy(folder):
    file = folder.csv(*SITES, "P2,2,Fire,500,1000000")
    assert "table.csv:6, column D: premium is 500" in folder.profile_refused(
        file, premium_per="Policy#"
    )


def test_the_buildings_of_a_location_are_added_up(folder):
    file = folder.csv("Location ID,TIV,Premium", "A,1e6,1e4", "B,4e6,1e4", "A,2e6,1e4")
    profile, warnings = folder.profile(file, combine="sum")
    assert (profile.size.tolist(), profile.premium.tolist(), warnings) == (
        [3e6, 4e6],
        [2e4, 1e4],
        "",
    )


def test_a_listing_with_no_rows_is_no_claims(folder):
    claims, warnings = folder.claims(folder.csv(DOWN[0]), combine="latest")
    assert claims == [] and "has no rows" in warnings


def test_each_account_numbers_its_own_locations(folder):
    lines = ["A1,1,1e6,1e4", "A1,1,2e6,1e4", "A2,1,4e6,1e4"]
    file = folder.csv("AccNumber,LocNumber,BuildingTIV,LocGrossPremium", *lines)
    assert folder.profile(file, combine="sum")[0].size.tolist() == [3e6, 4e6]


@pytest.mark.parametrize("header", ["Incurred", "Current Incurred"])
def test_a_column_without_a_date_is_the_latest(folder, header):
    file = folder.csv(f"Ref,Date of loss,Incurred 2023,Incurred 2024,{header}", *ACROSS)
    assert folder.claims(file, combine="latest") == LATEST


def test_the_line_that_is_proposed_names_every_valuation(folder):
    file = folder.csv(
        "Ref,Year,Brutto 2024,Brutto 2025,Netto 2024,Netto 2025", "A,2024,1,9e5,1,7e5"
    )
    choices = proposed(folder.claims_refused(file, combine="latest"))
    found = [folder.claims(file, combine="latest", headers=each)[0] for each in choices]
    assert found == [[(2024, 9e5)], [(2024, 7e5)]]


def test_only_the_latest_valuation_need_be_readable(folder):
    head = "Ref,Year,Incurred 2024,Incurred 2025"
    assert folder.claims(folder.csv(head, "A,2023,TBA,9e5"), combine="latest")[0] == LATEST[0][:1]
    file = folder.csv(head, "A,2023,9e5,TBA")
    assert '"TBA" is not a number' in folder.claims_refused(file, combine="latest")


def test_ids_that_differ_only_in_form(folder):
    head = "Claim no,Year,Incurred"
    folder.csv(head, "00123,2023,5e5", "a1,2024,5e5", name="run 2024.csv")
    folder.csv(head, "123,2023,9e5", "A1,2024,650000", name="run 2025.csv")
    assert folder.claims("run*.csv", combine="latest") == (LATEST[0][:2], "")
    folder.csv(head, "F-123,2023,9e5", "F-A1,2024,650000", name="run 2025.csv")
    assert "no id is in two" in folder.claims("run*.csv", combine="latest")[1]


def test_what_is_no_list_of_movements(folder):
    head = "Claim no,Date of loss,Paid,Reserve"
    file = folder.csv(head, "1,2024-03-01,1e5,8e5", "1,2024-03-01,5e5,3e5")
    assert "If they are balances" in folder.claims(file, combine="sum")[1]
    file = folder.csv(head, "1,2024-03-01,5e5,0", "1,2024-09-01,5e5,0")
    assert "has another date" in folder.claims_refused(file, combine="sum")
    file = folder.csv(head, "N/A,2024-03-01,5e5,0", "N/A,2024-03-01,5e5,0")
    assert "stands for a blank" in folder.claims_refused(file, combine="sum")
