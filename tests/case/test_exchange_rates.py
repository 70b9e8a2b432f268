import pytest

from ratexl.case.document import parse_yaml
from ratexl.case.fields import validate
from ratexl.case.models import CaseModel


def validated(rates):
    text = f"year: 2026\npremium: 1m\nlayers: [1m xs 1m]\nexchange_rates: {rates}"
    document = parse_yaml(text, "case")
    return validate(CaseModel, document.data, document)


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("{usd: 0.92, Jpy: 6e-3}", {"USD": 0.92, "JPY": 0.006}),
        ("{USD: {2023: 0.9, 2024: 0.8}, GBP: 1.2}", {"USD": {2023: 0.9, 2024: 0.8}, "GBP": 1.2}),
        (
            "{2023: {USD: 0.9, GBP: 1.2}, 2024: {usd: 0.8}}",
            {"USD": {2023: 0.9, 2024: 0.8}, "GBP": {2023: 1.2}},
        ),
    ],
)
def test_each_form_gives_rates_by_currency(written, expected):
    model, _ = validated(written)
    assert model.exchange_rates == expected


@pytest.mark.parametrize(
    ("written", "said"),
    [
        ("0.92", "exchange_rates: this is not a mapping"),
        ("{USD: 0}", "exchange_rates.USD: 0 is too low"),
        ("{USD: 92%}", "exchange_rates.USD: 92% is a percentage"),
        ("{USD: {}}", "exchange_rates.USD: no rate is given"),
        ("{USD: {2023: -1}}", "exchange_rates.USD.2023: -1 is too low"),
        ("{USD: {Q1: 1}}", 'exchange_rates.USD.Q1: "Q1" is not a year'),
        ("{2023: {USD: x}}", 'exchange_rates.2023.USD: "x" is not a number'),
        ("{2023: 0.9}", "exchange_rates.2023: this names no currency"),
        ("{dollar: 0.9}", 'exchange_rates.dollar: "dollar" is not a currency\'s code'),
        ("{USD: 0.9, usd: 0.8}", "exchange_rates.usd: USD is given twice"),
        ("{USD: 0.9, 2023: {USD: 0.8}}", "exchange_rates.2023.USD: USD is given twice"),
        ("{2023: {USD: 0.8}, USD: {2023: 1}}", "exchange_rates.USD.2023: USD is given twice"),
    ],
)
def test_a_slip_is_refused_where_it_is_written(written, said):
    _, [(_, problem)] = validated(written)
    assert said in str(problem)
