import pytest

from ratexl.intake.currency_names import currency_in, currency_of, may_be


@pytest.mark.parametrize(
    ("header", "currency"),
    [
        ("Premium (TEUR)", "EUR"),
        ("IncurredUSD", "USD"),
        ("incurred_gbp", "GBP"),
        ("SI €m", "EUR"),
        ("TIV (US$)", "USD"),
        ("Loss $ (CAD)", "CAD"),
        ("Paid $", "$"),
        ("Prima MXN", "MXN"),
        ("ALL CLAIMS", ""),
        ("Top band", ""),
        ("SAR (sum at risk)", ""),
        ("USD to EUR", ""),
    ],
)
def test_the_currency_in_a_header(header, currency):
    assert currency_in(header) == currency


def test_a_sign_may_be_any_currency_that_uses_it():
    assert [currency_of(each) for each in ("eur", "£", "Fr.", "DEU")] == ["EUR", "GBP", "CHF", ""]
    assert may_be("$", "CAD") and may_be("kr", "NOK")
    assert not may_be("$", "EUR") and not may_be("USD", "CAD")
