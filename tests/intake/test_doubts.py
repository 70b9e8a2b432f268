"""A table that looks like something else gets a warning, and its clean twin gets none."""

import pytest

from tests.intake.made_up import proposed

CLAIMS = {
    "counted claims": (
        ["Accident Year,Reported,Number of Claims", "2023,4100000,120", "2024,3600000,131"],
        ["Accident Year,Reported,Number of Claimants", "2023,4100000,120", "2024,3600000,131"],
        '"Number of Claims" counts claims',
    ),
    "a premium beside each year": (
        ["Year,Premium,Incurred", "2023,1e7,4100000", "2024,1e7,3600000"],
        ["Year,Premium,Incurred", "2023,1e4,4100000", "2023,1e4,3600000"],
        "look like yearly totals",
    ),
}
PROFILES = {
    "stacked policies": (
        ["Location ID,TIV,Attachment,Premium", "A1,1e7,0,20000", "A1,1e7,5e5,10000"],
        ["Location ID,TIV,Attachment,Premium", "A1,1e7,0,20000", "A2,1e7,5e5,10000"],
        'under "Location ID", A1 repeats',
    ),
    "sites numbered within a policy": (
        ["Policy,Site No,TIV,Premium", "P1,1,1e7,20000", "P1,1,2e7,10000"],
        ["Policy,Site No,TIV,Premium", "P1,1,1e7,20000", "P2,1,1e7,10000"],
        'under "Site No", 1 repeats',
    ),
    "an address": (
        ["Address,TIV,Premium", "Mill Lane,1e7,20000", "Mill Lane,1e7,10000"],
        ["Location,TIV,Premium", "Leeds,1e7,20000", "Leeds,2e7,10000"],
        "Mill Lane repeats",
    ),
    "a policy's premium": (
        ["Policy No,TIV,Premium", "P1,1e7,15000", "P1,2e7,15000"],
        ["Policy No,TIV,Premium", "P1,1e7,10000", "P1,2e7,20000"],
        '`premium_per: "Policy No"`',
    ),
}


@pytest.mark.parametrize(("doubtful", "clean", "warning"), CLAIMS.values(), ids=CLAIMS)
def test_claims(folder, doubtful, clean, warning):
    warnings = folder.claims(folder.csv(*doubtful))[1]
    assert warning in warnings and "ids are repeated" not in warnings
    assert folder.claims(folder.csv(*clean))[1] == ""


@pytest.mark.parametrize(("doubtful", "clean", "warning"), PROFILES.values(), ids=PROFILES)
def test_profiles(folder, doubtful, clean, warning):
    assert warning in folder.profile(folder.csv(*doubtful))[1]
    assert folder.profile(folder.csv(*clean))[1] == ""


@pytest.mark.parametrize(
    ("name", "lines", "warning"),
    [
        ("run 2025.csv", ["Kiedy,Incurred", "2023-03-01,9e5"], "none of them in 2025"),
        ("run 2025.csv", ["Kiedy,Incurred", "2025-03-01,9e5"], ""),
        ("run 2025.csv", ["Ref,Incurred", "A1,9e5"], "every claim is put in 2025"),
        (
            "run 2019.csv",
            ["Date,Incurred", "2023-03-01,9e5"],
            "says 2019, but the rows are of 2023",
        ),
        ("run 2025.csv", ["Date,Incurred", "2023-03-01,9e5"], ""),
        ("run 2018-2025.csv", ["Date,Incurred", "2023-03-01,9e5"], ""),
    ],
)
def test_a_year_in_a_name_that_no_date_bears_out(folder, name, lines, warning):
    _, warnings = folder.claims(folder.csv(*lines, name=name))
    assert warning in warnings and bool(warnings) == bool(warning)


def test_a_recovery_that_is_taken_off_twice(folder):
    file = folder.csv("Year,Paid,Recovered", "2024,1000000,(100000)")
    assert "negative already" in folder.claims(file, headers={"amount": ["Paid", "-Recovered"]})[1]
    assert folder.claims(file, headers={"amount": ["Paid", "Recovered"]}) == ([(2024, 9e5)], "")


def test_a_date_that_may_be_that_of_the_report(folder):
    lines = ["2023-12-15,2024-01-15,9e5", "2024-05-01,2024-06-01,5e5"]
    file = folder.csv("Date of Incident,Claim Date,Incurred", *lines)
    found = [folder.claims(file, headers=each) for each in proposed(folder.claims(file)[1])]
    assert [(claims[0][0], warnings) for claims, warnings in found] == [(2023, ""), (2024, "")]
