import pytest

import ratexl
from tests.helpers import output, simple
from tests.intake.made_up import CLAIMS_CASE

RUN = [
    "Claim no,Date of loss,Cover,Status,Incurred ('000)",
    "1,2023-03-01,Fire,Closed,900",
    "2,2023-05-01,Motor,Open,1200",
    "3,2024-06-01,fire ,Open,700",
    "4,2025-06-01,Engineering,Void,450",
    ",,,Total,3250",
]


@pytest.mark.parametrize(
    ("keys", "thousands"),
    [
        ({"where": {"Cover": "Fire"}}, [900, 700]),
        ({"where": {"cover": ["Fire", "Engineering"], "Status": "Open"}}, [700]),
        ({"where_not": {"Cover": "Motor", "Status": "Void"}}, [900, 700]),
        ({"where": {"Incurred ('000)": ">= 900k"}}, [900, 1200]),
        ({"where": {"amount": ["> 500k", "< 1m"]}}, [900, 700]),
        ({"where": {"Date of loss": ">= 2023-04-01"}, "where_not": {"year": 2025}}, [1200, 700]),
        ({"where": {"column A": [1, 4]}}, [900, 450]),
    ],
)
def test_rows_are_chosen_after_the_total_is_reconciled(folder, keys, thousands):
    claims, warnings = folder.claims(folder.csv(*RUN), **keys)
    assert ([amount / 1000 for _, amount in claims], warnings) == (thousands, "")


def test_a_row_that_is_left_out_need_not_be_readable(folder):
    file = folder.csv(*RUN[:2], "2,soon,Motor,Open,tbc")
    assert folder.claims(file, where={"Cover": "Fire"}) == ([(2023, 9e5)], "")
    assert '"tbc" is not a number' in folder.claims_refused(file)


def test_a_value_that_no_row_has_and_a_blank_are_remarked_on(folder):
    file = folder.csv(*RUN[:3], "3,2024-06-01,,Open,700")
    _, warnings = folder.claims(file, where={"Cover": ["Fire", "Motr"]})
    assert 'no row has "Motr" for "Cover". It has: Fire, Motor.' in warnings
    assert 'row 4 is left out by `where`, since "Cover" is blank' in warnings
    assert "every row is left out" in folder.claims_refused(file, where={"Cover": "Marine"})
    assert 'no column is headed "Line", which `where`' in folder.claims_refused(
        file, where={"Line": "Fire"}
    )


def test_a_value_need_be_in_only_one_of_the_files(folder):
    folder.csv(*RUN[:2], name="a.csv")
    folder.csv(RUN[0], RUN[2], name="b.csv")
    assert folder.claims("?.csv", where_not={"Cover": "Motor"}) == ([(2023, 9e5)], "")


def test_a_risk_with_no_value(folder):
    file = folder.csv("Premium,Total Insured Value", "30000,2400000", "53,0")
    assert "sum_insured is 0" in folder.profile_refused(file)
    profile, warnings = folder.profile(file, where={"Total Insured Value": "> 0"})
    assert (profile.size.tolist(), warnings) == ([2.4e6], "")


@pytest.mark.parametrize("header", ["line,limit,factor", "Linia,Suma,Wsp"])
def test_one_of_two_curves_in_a_file(folder, header):
    auto = ["Auto,100000,1", "Auto,1000000,1.6", "Auto,2000000,2"]
    file = folder.csv(header, *auto, "GL,100000,1", "GL,1000000,2.4", "GL,2000000,3")
    table = {"file": file, "where": {header.partition(",")[0]: "Auto"}}
    profile = [{"year": 2026, "limit": 2e6, "premium": 1e6}]
    case = simple(layers=["1m xs 1m"], curve={"ilf_table": table}, profiles=profile)
    assert output("price", folder.case(case))["price"][0]["per"] == pytest.approx(0.5 * 0.4 / 2)


def test_premiums_and_indices_from_sheets(folder):
    premiums = [[year, line, 4e6] for year in (2023, 2024) for line in ("Fire", "BI", "Motor")]
    sheets = {
        "Claims": [["Year", "Incurred"], [2023, 5e5]],
        "Premiums": [["Year", "Class", "GNPI"], *premiums],
        "Indices": [["Year", "Claims index", "Tariff index"], [2023, 100, 90], [2026, 120, 95]],
    }
    file = folder.xlsx(sheets)
    table = {"file": file, "sheet": "Premiums", "where_not": {"Class": "Motor"}, "combine": "sum"}
    sheets["Indices"][2:2] = [[2024, 110, 92]]
    folder.xlsx(sheets)
    index = {"file": file, "sheet": "Indices"}
    experience = {"reporting_threshold": 1e5, "premiums": table}
    keys = {"claims": file, "experience": experience, "indices": {"claims": index, "tariff": index}}
    case = ratexl.load_case(folder.case(CLAIMS_CASE, **keys))
    assert case.experience.premiums == {2023: 8e6, 2024: 8e6}
    assert (case.claims_index[2026], case.tariff_index[2026]) == (120, 95)


@pytest.mark.parametrize("order", [1, -1])
def test_a_band_that_is_left_out_keeps_its_place(folder, order):
    bands = ["1000000,100,10000", "3000000,0,0", "5000000,5,10000", "10000000,1,10000"]
    file = folder.csv("Upper,Risks,Premium", *bands[::order])
    for keys in ({"where": {"Premium": "> 0"}}, {"where_not": {"Upper": "3m"}}):
        profile, _ = folder.profile(file, **keys)
        assert sorted(profile.lower.tolist()) == [0, 3e6, 5e6]


def test_the_bands_of_another_class_do_not(folder):
    bands = ["Fire,1000000,100,15000", "Motor,3000000,9,5000", "Fire,5000000,5,15000"]
    profile, _ = folder.profile(
        folder.csv("Class,Upper,Risks,Premium", *bands), where={"Class": "Fire"}
    )
    assert profile.lower.tolist() == [0, 1e6]


@pytest.mark.parametrize("header", [",2024,2025", "Class,GNPI 2024,GNPI 2025"])
def test_premiums_with_their_years_across(folder, header):
    table = {"file": folder.csv(header, "Fire,6e6,7e6", "Marine,4e6,4e6"), "combine": "sum"}
    case = folder.case(CLAIMS_CASE, claims=[], experience={"premiums": table})
    assert ratexl.load_case(case).experience.premiums == {2024: 1e7, 2025: 1.1e7}


def test_one_row_of_premiums_under_its_years(folder):
    table = folder.csv(",2024,2025", "GNPI,9e6,1e7")
    case = folder.case(CLAIMS_CASE, claims=[], experience={"premiums": table})
    assert ratexl.load_case(case).experience.premiums == {2024: 9e6, 2025: 1e7}
