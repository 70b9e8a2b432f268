"""What a person saw in the workbook is what is read."""

import datetime

import pytest
import xlsxwriter
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from pytest import approx

import ratexl
from tests.helpers import output
from tests.intake.books.test_fallback import SHEET, changed
from tests.intake.made_up import PROFILE_CASE, proposed

RISKS = [[2e6, 1e4], [5e6, 1e4], [9e6, 1e4]]
LOSSES = [["Year", "Incurred"], [2023, 9e5], [2023, 5e5], [2025, 6e5]]


def with_column(header, cells):
    return [["TIV", "Premium", header], *([*risk, cell] for risk, cell in zip(RISKS, cells))]


@pytest.mark.parametrize(
    "cells",
    [
        [(0.55, "0%"), (0.62, "0%"), (1.05, "0.0%")],
        [(55, '0"%"'), (62, r"0\%"), 105],
        [55, 62, 105],
        ["55%", (0.62, "0%"), 105],
    ],
)
def test_a_percentage_is_divided_once(folder, cells):
    profile, _ = folder.profile(folder.xlsx(with_column("Loss ratio %", cells)))
    assert profile.loss_ratio == approx([0.55, 0.62, 1.05])


def test_fractions_under_a_percent_header_are_said_to_be_taken_so(folder):
    file = folder.xlsx(with_column("Loss ratio %", [0.55, 0.62, 1.05]))
    profile, warnings = folder.profile(file)
    assert profile.loss_ratio == approx([0.55, 0.62, 1.05])
    assert "read as fractions" in warnings


def test_a_fit_divides_a_percentage_once(folder):
    rates = [0.02, 0.1, 0.25, 0.55, 1.05]
    file = folder.xlsx([["Damage %"], *([(rate, "0%")] for rate in rates)])
    fits = output("fit", folder.path / file, "--rate", "Damage %", "--model", "swissre")["fits"]
    assert fits[0]["observed_mean"] == approx(1.92 / 5)


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("TIV ('000)", (2e6, "#,##0,")),
        ("TIV", (2e6, "#,##0,")),
        ("TIV (m)", (2e6, '0.0,,"m"')),
        ("TIV (m)", (2e3, "#,##0,")),
        ("TIV ('000)", (2e3, "#,##0")),
        ("TIV ('000)", (2e3, '0"k"')),
        ("TIV", (2, '0.0"m"')),
    ],
)
def test_a_unit_is_applied_once(folder, header, cell):
    profile, warnings = folder.profile(folder.xlsx([[header, "Premium"], [cell, 3e4]]))
    assert (profile.size.tolist(), warnings) == ([2e6], "")


def test_a_title_s_unit_refers_to_what_is_shown(folder):
    rows = [["Amounts in '000"], [], ["TIV", "Premium"], [(2e6, "#,##0,"), (3e4, "#,##0,")]]
    profile, warnings = folder.profile(folder.xlsx(rows))
    assert (profile.size.tolist(), warnings) == ([2e6], "")


def test_scale_multiplies_what_is_stored_and_says_so(folder):
    file = folder.xlsx([["TIV", "Premium"], [(2e3, "#,##0,"), 3e4]])
    profile, warnings = folder.profile(file, scale={"sum_insured": 1000})
    assert profile.size.tolist() == [2e6]
    assert "cell A2: `scale` multiplies the 2000" in warnings


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Attachment", ["5%", "5%", 450_000]),
        ("Attachment", [(0.05, "0%"), (0.05, "0%"), (0.05, "0%")]),
        ("Deductible %", [5, 5, 5]),
    ],
)
def test_a_percentage_deductible_is_a_share_of_the_value(folder, header, cells):
    file = folder.xlsx(with_column(header, cells))
    found = ratexl.price(
        ratexl.load_case(folder.profile_case(file, headers={"attachment": header}))
    )
    rows = [
        {"year": 2026, "sum_insured": size, "premium": premium, "attachment": size / 20}
        for size, premium in RISKS
    ]
    in_money = ratexl.price(ratexl.load_case(folder.case(PROFILE_CASE, profiles=rows)))
    rows = [row | {"attachment": "5%"} for row in rows]
    typed = ratexl.price(ratexl.load_case(folder.case(PROFILE_CASE, profiles=rows)))
    assert found.layers[0].selected == approx(in_money.layers[0].selected)
    assert typed.layers[0].selected == approx(in_money.layers[0].selected)


def test_a_percentage_in_other_money_is_an_error_unless_its_total_is_given(folder):
    file = folder.csv("TIV,Premium", "2000000,40%", "5000000,60%")
    assert "table.csv:2, column B: premium is a percentage" in folder.profile_refused(file)
    profile, _ = folder.profile(file, scale={"premium": "30k"})
    assert profile.premium == approx([12_000, 18_000])
    file = folder.xlsx([["Year", "Incurred", "Limit"], [2024, 9e5, (0.5, "0%")]])
    assert "cell C2: limit is a percentage" in folder.claims_refused(file)


def test_dates_of_the_1904_system_with_and_without_a_format(folder):
    days = (datetime.date(2025, 3, 1) - datetime.date(1904, 1, 1)).days
    rows = [["Date of loss", "Incurred"], [datetime.date(2024, 3, 1), 9e5], [days, 5e5]]
    file = folder.xlsx(rows, lambda book: setattr(book, "epoch", CALENDAR_MAC_1904))
    assert folder.claims(file) == ([(2024, 9e5), (2025, 5e5)], "")


def test_formulas_stored_as_0_are_refused(folder):
    with xlsxwriter.Workbook(folder.path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Year", "Paid", "Outstanding"])
        sheet.write_row(1, 0, [2024, 5e5, "=B2/2"])
    assert "cell C2: outstanding is a formula that has not" in folder.claims_refused("a.xlsx")


def hide_sheet(book):
    book["Claims old"].sheet_state = "hidden"


@pytest.mark.parametrize(
    ("keys", "count"), [({}, 3), ({"sheet": "Claims*"}, 3), ({"sheet": "Claims old"}, 1)]
)
def test_a_hidden_sheet_is_read_only_by_its_name(folder, keys, count):
    file = folder.xlsx({"Claims": LOSSES, "Claims old": LOSSES[:2]}, hide_sheet)
    claims, warnings = folder.claims(file, **keys)
    assert (len(claims), warnings) == (count, "")


def hide_row(book):
    book["S"].row_dimensions[3].hidden = True


def test_hidden_rows_are_included_with_a_warning_until_the_case_says(folder):
    file = folder.xlsx(LOSSES, hide_row)
    claims, warnings = folder.claims(file)
    assert len(claims) == 3 and "row 3 is hidden, and included" in warnings
    assert folder.claims(file, hidden="include") == (claims, "")
    assert folder.claims(file, hidden="skip") == ([(2023, 9e5), (2025, 6e5)], "")


def test_a_subtotal_of_the_visible_rows_is_reconciled(folder):
    file = folder.xlsx([*LOSSES, ["Total", 15e5]], hide_row)
    assert folder.claims(file, hidden="skip")[1] == ""


def test_a_merged_limit_holds_for_each_row(folder):
    rows = with_column("Limit", [1e6, None, None])
    profile, warnings = folder.profile(
        folder.xlsx(rows, lambda book: book["S"].merge_cells("C2:C4"))
    )
    assert (profile.limit.tolist(), warnings) == ([1e6] * 3, "")


def test_a_merged_premium_is_refused_unless_it_is_a_policy_s(folder):
    def merge(book):
        book["S"].merge_cells("B2:B3")
        book["S"].merge_cells("C2:C3")

    file = folder.xlsx(with_column("Policy", ["P1", None, "P2"]), merge)
    assert "cell B3: premium is merged with the cell above" in folder.profile_refused(file)
    profile, _ = folder.profile(file, premium_per="Policy")
    assert profile.premium == approx([2e4 / 7, 5e4 / 7, 1e4])


def test_a_far_stray_cell_is_only_a_remark(folder):
    file = folder.xlsx(LOSSES, lambda book: book["S"].cell(1_000_000, 16_000, "x"))
    assert folder.claims(file) == ([(2023, 9e5), (2023, 5e5), (2025, 6e5)], "")


def test_a_page_saved_as_xls(folder):
    rows = "".join(f"<tr><td>{year}</td><td>{amount:,.2f}</td></tr>" for year, amount in LOSSES[1:])
    page = f"<html><body><table><tr><th>Year</th><th>Incurred</th></tr>{rows}</table></body></html>"
    file = folder.csv(page, name="claims.xls")
    assert folder.claims(file) == ([(2023, 9e5), (2023, 5e5), (2025, 6e5)], "")


def test_100_percent_in_a_header_is_no_unit(folder):
    file = folder.csv("Year,Incurred 100%", "2024,900000")
    [headers] = proposed(folder.claims_refused(file))
    assert folder.claims(file, headers=headers) == ([(2024, 9e5)], "")
    file = folder.csv("TIV (100%),Premium,Limit 100%", "5000000,30000,2000000")
    profile, _ = folder.profile(file, headers={"limit": "Limit 100%"})
    assert (profile.size[0], profile.limit[0]) == (5e6, 2e6)


def test_an_irregular_workbook_is_read_with_a_warning(folder):
    path = folder.path / folder.xlsx(LOSSES)
    path.write_bytes(changed(path.read_bytes(), SHEET, b"</worksheet>", b"</worksheet>\0"))
    claims, warnings = folder.claims(path.name)
    assert len(claims) == 3 and "number formats and hidden rows were not seen" in warnings
