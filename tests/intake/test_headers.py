"""Headers as loss runs and schedules have them, and the help that is given where they fail."""

import pytest
from pytest import approx

import ratexl
from tests.helpers import output
from tests.intake.made_up import PROFILE_CASE, proposed, warnings_of

ONE_CLAIM = ([(2024, 9e5)], "")


@pytest.mark.parametrize(
    "lines",
    [
        ["Accident Date,Ultimate Cost", "2024-03-01,900000"],
        ["Claim Number,Accident Date,Paid,Reported", "1,2024-03-01,100000,900000"],
        ["ClaimID,IncidentDate,TotalIncurred", "A1,2024-03-01,900000"],
        ["clm_no,loss_dt,paid,case", "A1,2024-03-01,900000,0"],
        ["Origin,Reported,Incurred", "2024,2025-01-05,900000"],
        ["Claims", "DateOfLoss,UltimateIncurredClaimCost", "2024-03-01,900000"],
        ["AccYear,Incurred MXN", "2024,900000"],
    ],
)
def test_the_usual_headers_of_a_loss_run(folder, lines):
    assert folder.claims(folder.csv(*lines)) == ONE_CLAIM


def test_a_loose_header_must_hold_what_it_says(folder):
    file = folder.csv("Incident,Accident Date,Reported", "517,2024-03-01,2024-04-01")
    assert "no column for amount" in folder.claims_refused(file)


@pytest.mark.parametrize(
    "lines",
    [
        ["Policy Premium,Total Insured Value", "30000,2400000"],
        ["LocGrossPremium,Total Insurable Value", "30000,2400000"],
        [
            "LocNumber,BuildingTIV,OtherTIV,ContentsTIV,BITIV,LocGrossPremium",
            "1,9e5,,7e5,8e5,30000",
        ],
    ],
)
def test_the_usual_headers_of_a_schedule(folder, lines):
    profile, warnings = folder.profile(folder.csv(*lines))
    assert (profile.size.tolist(), profile.premium.tolist(), warnings) == ([2.4e6], [3e4], "")


OED = [
    "LocNumber,YearBuilt,BuildingTIV,BITIV,LocGrossPremium,LocDed6All,LocDedType6All,LocLimit6All,"
    "LocDed1Building,LocParticipation,LocCurrency",
    "1,1990,3000000,1000000,10000,0.02,2,0,0,1,USD",
    "2,2001,5000000,0,20000,50000,0,2000000,0,1,USD",
]


def test_the_terms_of_an_oed_file(folder):
    file = folder.csv(*OED)
    _, warnings = folder.profile(file)
    assert [line.split('"')[1] for line in warnings.splitlines()] == ["LocDed6All", "LocLimit6All"]
    headers = {"attachment": "LocDed6All", "limit": "LocLimit6All"}
    profile, warnings = folder.profile(file, headers=headers)
    assert (profile.attachment.tolist(), warnings) == ([8e4, 5e4], "")
    assert profile.limit.tolist() == [float("inf"), 2e6]
    file = folder.csv(OED[0], OED[1].replace("0.02,2", "0.02,1"))
    assert "attachment is of type 1" in folder.profile_refused(file, headers=headers)


def test_camel_case_terms_get_their_warning_and_its_lines_work(folder):
    file = folder.csv(
        "TIV,Premium,LayerAttachment,LayerLimit,LayerParticipation", "5e6,30000,1e5,1e6,0.25"
    )
    headers = {}
    for remaining in (3, 2, 1):
        _, warnings = folder.profile(file, headers=headers)
        assert warnings.count("is not used, but may be") == remaining
        headers = proposed(warnings)[0]
    profile, warnings = folder.profile(file, headers=headers)
    assert (profile.attachment[0], profile.limit[0], profile.share[0]) == (1e5, 1e6, 0.25)
    assert warnings == ""


def test_columns_added_up_each_in_its_own_unit(folder):
    file = folder.csv("Building ('000),Contents,BI,Premium", "900,700000,-,30000")
    parts = ["Building ('000)", "Contents", "BI"]
    profile, warnings = folder.profile(file, headers={"sum_insured": parts})
    assert profile.size.tolist() == [1.6e6] and warnings == ""
    file = folder.csv("Year,Paid,Reserve,Recovered", "2024,600000,400000,100000")
    assert folder.claims(file, headers={"amount": ["Paid", "Reserve", "-Recovered"]}) == ONE_CLAIM


def test_a_blank_part_is_nil_only_if_the_case_says_so(folder):
    file = folder.csv("Building,BI,Premium", "2000000,,30000")
    headers = {"sum_insured": ["Building", "BI"]}
    message = folder.profile_refused(file, headers=headers)
    assert 'table.csv:2, column B: "BI", a part of sum_insured, is blank' in message
    assert folder.profile(file, headers=headers, blank_is_nil=True)[0].size.tolist() == [2e6]
    file = folder.csv("Building,BI,Premium", "2000000,#REF!,30000")
    assert "Excel error" in folder.profile_refused(file, headers=headers, blank_is_nil=True)


def test_the_parts_of_a_value_are_proposed_as_a_list(folder):
    file = folder.csv("LocationID,Building Value,Contents Value,Premium", "1,9e5,7e5,30000")
    choices = proposed(folder.profile_refused(file))
    sizes = [folder.profile(file, headers=each)[0].size[0] for each in choices]
    assert sizes == [9e5, 7e5, 1.6e6]


def test_a_schedule_with_no_premium(folder):
    file = folder.csv("LocationID,TIV", "1,1000000", "2,5000000")
    found = output("price", folder.profile_case(file))
    rows = [{"year": 2026, "sum_insured": size, "premium": size / 200} for size in (1e6, 5e6)]
    expected = output("price", folder.case(PROFILE_CASE, profiles=rows))
    assert found["price"][0]["per"] == approx(expected["price"][0]["per"])
    assert "spread by insured value" in found["warnings"]


def test_serial_numbers_are_shown_and_not_proposed(folder):
    rows = [f"{700101 + i},2024-03-0{i + 1},{amount}" for i, amount in enumerate([9e5, 2e5, 3e5])]
    message = folder.claims_refused(folder.csv("SINIESTRO,FECHA,TOTAL SINIESTRO", *rows))
    assert "700101; 700102; 700103, which look like reference numbers" in message
    assert proposed(message) == [{"amount": "TOTAL SINIESTRO"}]


def test_serial_numbers_as_the_only_amount_get_a_warning(folder):
    rows = [f"{700101 + i},2024-03-01,{9e5 - i * 1e5}" for i in range(3)]
    _, warnings = folder.claims(folder.csv("Claim,Date,Kwota", *rows))
    assert "look like reference numbers" in warnings


CLAIMS_IN_DOUBT = {
    "a year in one header": ["Year,ClaimCost,ClaimCost2007", "2024,900000,700000"],
    "the same header twice": ["Year,Incurred,Incurred", "2024,900000,700000"],
    "headers alike but for case": ["Year,Incurred,INCURRED ", "2024,900000,700000"],
    "marks of YAML": ['Year,"Kwota: {a}, [b] &c","Say ""b"" \\ c"', "2024,900000,700000"],
    "a line break": ['Year,"Kwota\nbrutto",null', "2024,900000,700000"],
    "only paid": ["Year,Paid,Szkoda", "2024,900000,700000"],
    "valuations": ["Year,Incurred 2024,Incurred 2025", "2024,900000,700000"],
    "nothing known": ["Szkody", "Rok,Kwota,Inne", "2024,900000,700000"],
    "two dates": ["Zdarzenie,Wpis,Incurred", "2024-03-01,2025-03-01,900000"],
    "two known dates": ["Date,Loss date,Incurred", "2024-03-01,2025-03-01,900000"],
}


def outcomes(case_with, headers=None, depth=0):
    """Follow every line that is proposed, and those proposed after it, until the case loads."""
    try:
        return [ratexl.load_case(case_with(headers or {}))]
    except ratexl.CaseError as error:
        choices = proposed(str(error))
        assert choices and depth < 3, str(error)
        assert all(each.items() > (headers or {}).items() for each in choices)
        return [case for each in choices for case in outcomes(case_with, each, depth + 1)]


@pytest.mark.parametrize("lines", CLAIMS_IN_DOUBT.values(), ids=CLAIMS_IN_DOUBT)
def test_every_line_that_is_proposed_for_claims_works(folder, lines):
    file = folder.csv(*lines)
    cases = outcomes(lambda headers: folder.claims_case(file, headers=headers))
    found = [(case.claims.year[0], case.claims.amount[0]) for case in cases]
    assert len(found) == len(set(found)) == 2


PROFILES_IN_DOUBT = {
    "two premiums": ["Year,TIV,Gross premium,Net premium", "2026,5e6,30000,20000"],
    "an unsure premium": ["Year,TIV,Fee income", "2026,5e6,30000"],
    "two for each year": [
        "From,To,GWP 2025,Net premium 2025,GWP 2026,Net premium 2026",
        "0,5e6,3e4,2e4,3e4,2e4",
    ],
    "unknown under each year": [
        ",,2025,,2026,",
        "From,To,Prem X,Prem Y,Prem X,Prem Y",
        "0,5e6,3e4,2e4,3e4,2e4",
    ],
    "two under each year": [
        ",,2025,,2026,,Total,",
        "From,To,GWP,Net premium,GWP,Net premium,GWP,Net premium",
        "0,5e6,3e4,2e4,3e4,2e4,6e4,4e4",
    ],
}


@pytest.mark.parametrize("lines", PROFILES_IN_DOUBT.values(), ids=PROFILES_IN_DOUBT)
def test_every_line_that_is_proposed_for_a_profile_works(folder, lines):
    file = folder.csv(*lines)
    cases = outcomes(lambda headers: folder.profile_case(file, year=None, headers=headers))
    assert len({str(case.profiles[2026].premium) for case in cases}) == len(cases) == 2


def test_a_line_that_is_proposed_for_one_file_works_with_the_others(folder):
    folder.csv("Year,Incurred", "2023,500000", name="a.csv")
    folder.csv("Year,Kwota", "2024,900000", name="b.csv")
    [case] = outcomes(lambda headers: folder.claims_case("?.csv", headers=headers))
    assert case.claims.amount.tolist() == [5e5, 9e5]
    assert 'a.csv: it lacks the header that is given for amount, so "Incurred"' in warnings_of(case)


def test_a_missing_column_is_one_error(folder):
    message = folder.claims_refused(folder.csv("Incurred", *["900000"] * 9))
    assert message.count("table.csv") == 1 and "has no year or date" in message


def test_a_yearly_sheet_with_other_headers_is_not_passed_over_in_silence(folder):
    sheets = {
        "Claims 2023": [["Ref", "Incurred"], ["A1", 5e5]],
        "Claims 2024": [["Ref", "Ultimate"], ["A2", 9e5]],
        "Claims 2025": [["Nr", "Kwota"], ["A3", 6e5]],
    }
    claims, warnings = folder.claims(folder.xlsx(sheets))
    assert claims == [(2023, 5e5), (2024, 9e5)]
    assert 'sheet "Claims 2025" is not read' in warnings


def test_very_many_unknown_columns_are_refused(folder):
    headers = {f"key{i}": "x" for i in range(20_000)}
    assert "and 19,960 more" in folder.claims_refused(folder.csv("Incurred"), headers=headers)


@pytest.mark.parametrize(
    "header", ["Building TIV,Contents,BI", "Replacement Cost,Stock,BI", "BuildingTIV,BITIV,Stock"]
)
def test_a_part_of_the_value_is_not_taken_for_the_whole(folder, header):
    file = folder.csv(f"{header},Premium", "900000,700000,800000,30000")
    assert {"sum_insured": header.split(",")} in proposed(folder.profile_refused(file))


def test_a_total_beside_its_parts(folder):
    file = folder.csv("Building,Contents,Total Value,Premium", "9e5,7e5,16e5,30000")
    assert folder.profile(file)[0].size.tolist() == [1.6e6]
