import pytest
from pytest import approx

from tests.helpers import output, refused
from tests.intake.made_up import CLAIMS_CASE, proposed

IN_EUROS = {"currency": "EUR"}
RATED = IN_EUROS | {"exchange_rates": {"USD": 0.8}}
CONVERTED = ([(2023, 9e5), (2024, 8e5)], "")
MIXED = {
    "a column": [["Year", "Ccy", "Incurred"], [2023, "EUR", 9e5], [2024, "usd", 1e6]],
    "any header": [["Year", "Settled in", "Incurred"], [2023, "€", 9e5], [2024, "USD", 1e6]],
    "no header": [["Year", "Incurred"], [2023, 9e5, "EUR"], [2024, 1e6, "USD"]],
    "the text": [["Year", "Incurred"], [2023, "€900000"], [2024, "USD 1000000"]],
    "the format": [["Year", "Incurred"], [2023, (9e5, "[$€-407]0")], [2024, (1e6, '"$"0')]],
}


@pytest.mark.parametrize("rows", MIXED.values(), ids=MIXED)
def test_a_mix_is_refused_or_converted(folder, rows):
    file = folder.xlsx(rows)
    message = folder.claims_refused(file)
    assert "mixes currencies" in message and "`exchange_rates`" in message
    assert folder.claims(file, RATED) == CONVERTED
    assert folder.claims(file, {"exchange_rates": {"USD": 0.8}}) == CONVERTED
    [headers] = proposed(message)
    assert folder.claims(file, headers=headers) == ([(2023, 9e5), (2024, 1e6)], "")


@pytest.mark.parametrize(
    "lines",
    [
        ["Year,Incurred (USD)"],
        ["Year,IncurredUSD"],
        ["Year,Incurred", ",USD"],
        ["Large losses (in USD)", "Year,Incurred"],
        ["Year,Incurred $"],
        ["Year,Incurred (US Dollars)"],
        ["All amounts USD", "Year,Incurred"],
        ["Amounts in US Dollars", "Year,Incurred"],
        ["Currency:,USD", "", "Year,Incurred"],
        ["Figures in USD as at 31 Dec 2024", "Year,Incurred"],
    ],
)
def test_another_currency_than_the_case_s(folder, lines):
    file = folder.csv(*lines, "2024,1000000")
    assert "and the case is in EUR" in folder.claims_refused(file, IN_EUROS)
    assert folder.claims(file, RATED) == ([(2024, 8e5)], "")
    assert folder.claims(file) == folder.claims(file, {"currency": "USD"}) == ([(2024, 1e6)], "")


def test_files_in_different_currencies(folder):
    folder.csv("Year,Incurred EUR", "2023,900000", name="a.csv")
    folder.csv("Year,Incurred USD", "2024,1000000", name="b.csv")
    assert "other amounts are in EUR" in folder.claims_refused("?.csv")
    assert folder.claims("?.csv", RATED) == CONVERTED


def test_converted_amounts_beside_their_original_currency(folder):
    file = folder.csv("Year,Currency,Incurred EUR", "2023,EUR,900000", "2024,USD,800000")
    assert folder.claims(file, IN_EUROS) == CONVERTED
    assert folder.claims(file, RATED)[0] == CONVERTED[0]


def test_countries_and_words_are_no_currencies(folder):
    file = folder.csv(
        "Sterling Insurance: losses in 2023 and 2024 above USD 100k",
        "Year,Land,Peril,Site,Branch,Incurred",
        "2023,DEU,ALL,FR,MAD,900000",
        "2024,USA,TOP,FR,MAD,800000",
    )
    assert folder.claims(file, IN_EUROS) == CONVERTED


def test_rows_that_are_left_out_need_no_rate(folder):
    file = folder.xlsx(MIXED["a column"])
    assert folder.claims(file, IN_EUROS, where={"Ccy": "EUR"}) == ([(2023, 9e5)], "")


def test_every_amount_of_a_risk_is_converted_but_no_share(folder):
    file = folder.csv(
        "Ccy,TIV,Premium,Attachment,Limit",
        "USD,5000000,10000,5%,2000000",
        "EUR,5000000,22000,100000,unlimited",
    )
    profile, warnings = folder.profile(file, RATED)
    assert (profile.size.tolist(), profile.premium.tolist()) == ([4e6, 5e6], [8e3, 22e3])
    assert (profile.attachment.tolist(), profile.limit[0], warnings) == ([2e5, 1e5], 1.6e6, "")


def test_a_column_without_a_currency_takes_that_of_the_others(folder):
    profile, _ = folder.profile(folder.csv("TIV,Premium (USD)", "5000000,37500"), RATED)
    assert (profile.size[0], profile.premium[0]) == (4e6, 3e4)


def test_each_amount_may_have_a_column_of_its_own(folder):
    file = folder.csv("TIV,TIV currency,Premium,Premium currency", "5000000,USD,30000,EUR")
    profile, _ = folder.profile(file, RATED)
    assert (profile.size[0], profile.premium[0]) == (4e6, 3e4)


def test_two_columns_that_differ_are_left_to_the_user(folder):
    file = folder.csv("Year,Original currency,Booked currency,Incurred", "2024,USD,EUR,1000000")
    choices = proposed(folder.claims_refused(file, RATED))
    assert [folder.claims(file, RATED, headers=each)[0][0][1] for each in choices] == [8e5, 1e6]


def test_a_blank_currency_among_several_is_refused(folder):
    file = folder.csv("Year,Ccy,Incurred", "2023,,900000", "2024,USD,1000000")
    assert "table.csv:2, column B: the currency is blank" in folder.claims_refused(file, RATED)


def test_a_format_that_contradicts_the_header_gets_a_warning(folder):
    file = folder.xlsx([["Year", "Incurred EUR"], [2024, (1e6, '"$"0')]])
    claims, warnings = folder.claims(file, IN_EUROS)
    assert claims == [(2024, 1e6)] and "format shows $, but it is read as EUR" in warnings


def test_in_format_1_named_amounts_are_taken_to_be_in_one_currency(folder):
    file = folder.xlsx(MIXED["a column"])
    headers = {"amount": "Incurred"}
    assert "Nothing is converted" in folder.claims(file, headers=headers)[1]
    assert "mixes currencies" in folder.claims_refused(file, {"version": 2}, headers=headers)
    assert folder.claims(file, RATED, headers=headers) == CONVERTED


def test_rates_that_convert_nothing_or_the_case_s_own_currency(folder):
    file = folder.csv("Year,Incurred", "2024,1000000")
    assert "`exchange_rates` is not used" in folder.claims(file, RATED)[1]
    own = IN_EUROS | {"exchange_rates": {"EUR": 0.9}}
    assert "the case's own currency" in folder.claims_refused(file, own)


def test_rows_typed_in_the_case_are_converted_too(folder):
    claims = [{"year": 2023, "amount": 6e5}, {"year": 2024, "amount": 7e5, "currency": "USD"}]
    case = folder.case(CLAIMS_CASE | RATED, claims=claims)
    assert output("price", case)["price"][0]["trm"] == approx((2e5 + 1.6e5) / 3e7)
    assert "mixes currencies" in refused(
        "price", folder.case(CLAIMS_CASE | IN_EUROS, claims=claims)
    )


@pytest.mark.parametrize(
    ("title", "header"),
    [("", "Incurred ($)"), ("Converted (in USD)", "Incurred"), ("", "Converted Amount")],
)
def test_amounts_that_are_converted_already(folder, title, header):
    file = folder.csv(title, f"Year,Original Currency,{header}", "2023,USD,9e5", "2024,GBP,8e5")
    case = {"currency": "USD", "exchange_rates": {"GBP": 1.3}}
    assert folder.claims(file, case, headers={"amount": header})[0] == CONVERTED[0]


def test_a_sheet_for_each_currency(folder):
    sheets = {
        "Claims EUR": [["Year", "Incurred"], [2023, 9e5]],
        "Claims USD": [["Year", "Incurred"], [2024, 1e6]],
    }
    assert folder.claims(folder.xlsx(sheets), RATED, sheet="Claims *") == CONVERTED
