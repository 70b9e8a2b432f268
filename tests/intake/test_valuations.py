import pytest
from pytest import approx

from ratexl.intake.valuations import (
    sequence_is_clear,
    split_valuation,
    times_by_order,
    valuation_in,
)


@pytest.mark.parametrize(
    ("header", "parts"),
    [
        ("Incurred 2022", ("Incurred", "2022")),
        ("Paid as at 31/12/2024", ("Paid", "31/12/2024")),
        ("incurred_2023-06-30", ("incurred", "2023-06-30")),
        ("O/S Dec-23", ("O/S", "Dec-23")),
        ("Incurred (Q3 2024)", ("Incurred", "Q3 2024")),
        ("Paid 24m", ("Paid", "24m")),
        ("Dev 3", ("", "3")),
        ("Marine 2022", ("Marine", "2022")),
        ("Incurred '000", None),
        ("Incurred", None),
    ],
)
def test_a_header_as_its_words_and_its_time(header, parts):
    assert split_valuation(header) == parts


def test_the_time_in_a_name():
    names = ["run_2023_06_30", "Losses 2015-2024 at 20241231", "claims", "LR June 2024"]
    assert list(map(valuation_in, names)) == ["2023-06-30", "20241231", None, "June 2024"]


def test_times_in_years():
    texts = ["2023", "2023-12-31", "Q2 2024", "202406", "06/2024", "45291", "24", "soon"]
    [times] = times_by_order(texts, "dmy")
    assert times == approx(
        [2024, 2024, 2024.5, 2024.5, 2024.5, 2024, 24, float("nan")], nan_ok=True
    )


def test_half_years_and_ages_in_two_units():
    [times] = times_by_order(["2024 H1", "2024 Q3", "18m", "3y"], "dmy")
    assert times.tolist() == [2024.5, 2024.75, 18, 36]


def test_an_order_of_dates_is_asked_for_only_if_it_changes_the_latest():
    assert sequence_is_clear(times_by_order(["01/02/2023", "01/02/2024"], None))
    assert not sequence_is_clear(times_by_order(["01/02/2024", "02/01/2024"], None))
    assert sequence_is_clear(times_by_order(["01/02/2024", "02/01/2024"], "mdy"))
