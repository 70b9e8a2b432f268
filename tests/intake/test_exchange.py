import numpy as np
import pytest

from ratexl.errors import CaseError
from ratexl.intake.exchange import Exchange
from ratexl.intake.texts import Coded
from ratexl.notes import Notes


def factors(exchange, *stated, years=(2024, 2025)):
    used = np.ones(len(stated), dtype=bool)
    years = np.resize(np.array(years, float), len(stated))
    found = exchange.factors(Coded.of(stated), years, used, "row {}".format, "", Notes())
    return np.broadcast_to(found, len(stated)).tolist()


def test_a_sign_is_the_one_currency_of_the_case_that_it_may_be():
    assert factors(Exchange("€", {"USD": 0.9}), "EUR", "$", "USD", "") == [1, 0.9, 0.9, 1]
    assert factors(Exchange("CAD", {"USD": 1.4}), "$", "USD") == [1, 1.4]
    with pytest.raises(CaseError, match="three-letter code"):
        factors(Exchange("EUR", {"USD": 0.9, "CAD": 0.7}), "$")
    with pytest.raises(CaseError, match="mixes currencies: AUD, USD"):
        factors(Exchange("$"), "USD", "AUD")


def test_rates_by_year():
    exchange = Exchange("EUR", {"USD": {2024: 0.9, 2025: 0.8, 2026: 0.7}}, year=2026)
    assert factors(exchange, "USD", "USD", "USD", years=(2024, 2025, np.nan)) == [0.9, 0.8, 0.7]
    with pytest.raises(CaseError, match=r"row 1: .* no exchange rate for 2023"):
        factors(exchange, "EUR", "USD", years=(2022, 2023))


def test_without_a_currency_the_case_takes_the_first_that_has_no_rate():
    exchange = Exchange(rates={"JPY": 0.006})
    assert factors(exchange, "JPY", "EUR") == [0.006, 1]
    with pytest.raises(CaseError, match="this is in GBP, and other amounts are in EUR"):
        factors(exchange, "GBP")
