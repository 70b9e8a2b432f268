"""A market cycle moves no price, and a change of mix is no change of rate."""

import json
from itertools import pairwise

import pytest
from pytest import approx

from ratexl import load_case
from ratexl.analysis.study import Study
from ratexl.review.study import review

YEARS = range(2021, 2026)
BOOK = [(4e5, 9000, 0.0012), (2e6, 1500, 0.0009), (8e6, 200, 0.0006)]
FALLING = {year: 0.92 ** (year - 2025) for year in YEARS}
AMOUNTS = [4.2e5, 4.6e5, 5e5, 5.6e5, 6.5e5, 8e5, 1.1e6, 1.7e6, 3e6]


def rows(year, level=1.0, book=BOOK, **more):
    return [
        {"year": year, "mean": size, "risks": risks, "premium": size * risks * rate * level, **more}
        for size, risks, rate in book
    ]


def book_at(levels):
    return [row for year, level in levels.items() for row in rows(year, level)]


@pytest.fixture
def study(tmp_path):
    def make(profiles, version=2, tariff=None, **changes):
        indices = {"claims": dict.fromkeys(range(2021, 2027), 100)}
        case = {
            "version": version,
            "year": 2026,
            "premium": 8e6,
            "loss_ratio": 0.6,
            "curve": {"c": 3},
            "layers": ["1m xs 500k"],
            "indices": indices | ({"tariff": tariff} if tariff else {}),
            "experience": {"reporting_threshold": 4e5},
            "profiles": profiles,
            "claims": [{"year": year, "amount": each} for year in YEARS for each in AMOUNTS],
        }
        (tmp_path / "case.yaml").write_text(json.dumps(case | changes))
        return Study(load_case(tmp_path / "case.yaml"))

    return make


def warnings(run):
    assert run.prices
    return "\n".join(review(run).warnings)


STEADY = book_at(dict.fromkeys(YEARS, 1.0))


@pytest.mark.parametrize("method", ["by_size", "ratio"])
@pytest.mark.parametrize("frequency", [{}, {"frequency": "uniform"}])
@pytest.mark.parametrize("own_profile", [[], rows(2026, 0.8)])
def test_a_market_cycle_moves_no_expected_loss(study, method, frequency, own_profile):
    keys = {
        "calibration": {"method": method},
        "experience": {"reporting_threshold": 4e5, **frequency},
    }
    steady = study(STEADY, **keys)
    cut = {"tariff": {2025: 100, 2026: 80}, "premium": 6.4e6, "loss_ratio": 0.75}
    soft = study(book_at(FALLING) + own_profile, **cut, **keys)
    assert soft.prices[0].expected_loss == approx(steady.prices[0].expected_loss, rel=1e-6)


def test_a_given_index_applies_to_policies_without_values(study):
    def policies(levels):
        return [{"year": year, "limit": 5e6, "premium": 8e6 * levels[year]} for year in YEARS]

    curve = {"mixed_exponential": {"means": [5e4, 1e6], "weights": [0.9, 0.1]}}
    steady = study(policies(dict.fromkeys(YEARS, 1)), curve=curve)
    assert study(policies(FALLING), tariff=FALLING, curve=curve).rates == approx(steady.rates)


def test_a_change_of_mix_is_no_change_of_rate(study):
    profiles = []
    for year in YEARS:
        grown = [(size, risks * (1 + (year - 2021) * size / 8e6), q) for size, risks, q in BOOK]
        profiles += rows(year, book=grown, segment="works")
        if year > 2022:
            profiles += rows(year, book=[(4e5, 2e4 * (year - 2022), 0.0002)], segment="homes")
    run = study(profiles)
    assert list(run.indices.tariff.values()) == approx([100] * 6, rel=1e-3)
    assert "in common" not in warnings(run)


def test_bands_may_differ_between_years(study):
    fine = [(0, 1e6, 4000, 16e8, 24e5), (1e6, 2e6, 700, 1e9, 12e5), (2e6, 5e6, 300, 9e8, 8e5)]
    merged = [fine[0], (1e6, 5e6, 1000, 19e8, 20e5)]
    bands = [[year, *each] for year in YEARS for each in (fine, merged)[year % 2]]
    columns = ["year", "lower", "upper", "risks", "sum_insured", "premium"]
    profiles = {"columns": columns, "rows": bands}
    assert list(study(profiles).indices.tariff.values()) == approx([100] * 6, rel=0.01)


def test_the_tariff_moves_smoothly_with_a_size(study):
    def tariff(size):
        last = rows(2025, book=[*BOOK[:2], (size, 1.6e9 / size, 0.0003)])
        return study(STEADY[:-3] + last).indices.tariff[2025]

    levels = [tariff(8e6 * 1.02**step) for step in range(25)]
    assert max(abs(new - old) for old, new in pairwise(levels)) < 1.5


def test_years_with_nothing_in_common_have_no_rate_change_and_say_so(study):
    run = study(STEADY[:-3] + rows(2025, book=[(9e8, 30, 0.0003)]))
    assert run.indices.tariff[2025] == approx(100)
    assert "2025 has few segments and sizes of risk in common" in warnings(run)


@pytest.mark.parametrize(
    ("given", "levels"),
    [
        ({2022: 100, 2023: 110}, [100, 100, 110, 110, 110, 110]),
        ({2021: 100, 2023: 121}, [100, 110, 121, 121, 121, 121]),
        ({2026: 1.0, 2027: 0.8}, [1.0] * 6),
    ],
)
def test_an_index_of_some_years_brings_its_own_changes_and_no_others(study, given, levels):
    assert list(study(STEADY, tariff=given).indices.tariff.values()) == approx(levels)


def test_version_1_warns_with_both_rates(study):
    soft = study(book_at(FALLING), version=1)
    right = study(STEADY, version=1)
    assert f"would cost {right.rates[0]:.3%}, not {soft.rates[0]:.3%}" in warnings(soft)
    assert "Version 1" not in warnings(right)
    assert right.rates_on_level is None
    assert soft.rates_by_size == approx(study(book_at(FALLING)).rates)


def test_version_1_is_silent_on_a_slight_change(study):
    slight = book_at({year: 0.99 ** (year - 2025) for year in YEARS})
    assert "Version 1" not in warnings(study(slight, version=1))


def test_a_cycle_in_one_segment_moves_no_price(study):
    def priced(levels, version=2):
        cycle = [row for year in YEARS for row in rows(year, levels[year], segment="A")]
        flat = [row for year in YEARS for row in rows(year, year - 2020, segment="B")]
        for row in flat:  # It grows, at steady rates.
            row["risks"] *= row["year"] - 2020
        segments = {"A": {"loss_ratio": 0.6}, "B": {"loss_ratio": 0.1}}
        run = study(cycle + flat, version, segments=segments, premium=4.8e7)
        return run.prices[0].selected

    assert priced(FALLING) == approx(priced(dict.fromkeys(YEARS, 1.0)), rel=1e-6)


def test_rates_move_evenly_between_two_profiles(study):
    def priced(levels):
        premiums = {year: sum(row["premium"] for row in rows(year, levels[year])) for year in YEARS}
        profiles = book_at({year: levels[year] for year in (2021, 2025)})
        return study(profiles, experience={"reporting_threshold": 4e5, "premiums": premiums})

    steady, soft = priced(dict.fromkeys(YEARS, 1.0)), priced(FALLING)
    assert soft.prices[0].selected == approx(steady.prices[0].selected, rel=1e-6)
    assert any("evenly" in each.text for each in review(soft).assumptions)
