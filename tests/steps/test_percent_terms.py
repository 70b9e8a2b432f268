"""Attachments and limits that are shares of the insured value."""

import numpy as np
import pytest

import ratexl
from ratexl.case.profiles import read_profiles
from ratexl.case.tables import Tables
from ratexl.intake.frame import PROFILES, Frame
from ratexl.notes import Notes
from tests import references
from tests.helpers import column, invoke, output, simple

VALUES = np.array([2e6, 6e6, 15e6])
INFLATION = {"claims": {2024: 100, 2025: 125, 2026: 150}}


@pytest.fixture(autouse=True)
def _small_terms_are_percentages(monkeypatch):
    """In these cases a term such as 0.05 stands for 5%."""
    read = Tables.frame

    def marked(self, raw, key, shape):
        frame = read(self, raw, key, shape)
        if shape is not PROFILES:
            return frame
        terms = [name for name in ("attachment", "limit") if name in frame.columns]
        masks = {name: (frame.columns[name] > 0) & (frame.columns[name] < 2) for name in terms}
        return frame._replace(percentages=masks)

    monkeypatch.setattr(Tables, "frame", marked)


def priced(write, case):
    return ratexl.price(ratexl.load_case(write(case)))


def rates(write, case):
    return [layer.selected for layer in priced(write, case).layers]


def risks(year=2026, values=VALUES, **columns):
    columns = {"sum_insured": values, "premium": 1e6 * values / values.sum()} | columns
    columns = {name: np.broadcast_to(each, len(values)) for name, each in columns.items()}
    return [
        {"year": year} | {name: float(each[i]) for name, each in columns.items()}
        for i in range(len(values))
    ]


def by_hand(values, attachment, limit):
    def covered(paid):
        return references.exposure(3, (attachment + np.minimum(limit, paid)) / values)

    in_layer = (covered(5e6) - covered(1e6)) / (covered(np.inf) - covered(0.0))
    return [pytest.approx(0.5 * np.average(in_layer, weights=values))]


def test_shares_follow_the_index_and_money_does_not(write):
    rows = risks(2024, attachment=[0.05, 2e5, 0.1], limit=[2e6, 0.4, 0.2])
    case = simple(profiles=rows, indices=INFLATION)
    attachment = np.array([0.05 * 3e6, 2e5, 0.1 * 22.5e6])
    limit = np.array([2e6, 0.4 * 9e6, 0.2 * 22.5e6])
    assert rates(write, case) == by_hand(1.5 * VALUES, attachment, limit)


@pytest.mark.parametrize("with_premium", [True, False])
@pytest.mark.parametrize("surplus", [None, {"retention": 2.5e6, "lines": 0.5}])
@pytest.mark.parametrize(("attachment", "limit"), [(0.2, 0.5), (0.3, 3e6), (1e5, 0.4)])
def test_a_band_is_like_its_risks_in_money(write, attachment, limit, surplus, with_premium):
    band = {"year": 2024, "lower": 2e5, "upper": 9.8e6, "risks": 600, "mean": 5e6, "premium": 1e6}
    band |= {"attachment": attachment, "limit": limit}
    today = 1.5 * (2e5 + 16e3 * (np.arange(600) + 0.5))
    singles = risks(
        values=today,
        attachment=attachment * today if attachment < 1 else attachment,
        limit=limit * today if limit < 1 else limit,
    )
    if not with_premium:
        for row in (band, *singles):
            del row["premium"]
    common = {"surplus": surplus, "layers": ["1m xs 1m", "4m xs 2m"]}
    expected = rates(write, simple(profiles=singles, **common))
    found = rates(write, simple(profiles=[band], indices=INFLATION, **common))
    assert found == pytest.approx(expected, rel=1e-3)


def past(version, indexed, with_surplus):
    """A book with claims at its limits; if `indexed`, all typed in today's money."""
    rows = []
    claims = []
    premiums = {}
    for year, factor in ((2024, 1.5), (2025, 1.2)):
        money = factor if indexed else 1
        values = VALUES * money * (1.3 if year == 2025 else 1)
        terms = {"attachment": 0.1, "limit": 0.25}
        if indexed:
            terms = {name: share * values for name, share in terms.items()}
        rows += risks(year, values, premium=values * 0.5, **terms)
        premiums[year] = 11e6 * money
        # In 2024's money, the last is at the middle risk's limit of today.
        amounts = (0.25 * values[1], 1.1e6 * money, 2.25e6 * money)
        claims += [{"year": year, "amount": amount} for amount in amounts]
    lines = {2024: 3e6, 2025: 3e6, 2026: 4e6} if indexed else {2024: 2e6, 2025: 2.5e6, 2026: 4e6}
    return simple(
        version=version,
        premium=15e6,
        profiles=rows,
        claims=claims,
        indices=None if indexed else INFLATION,
        surplus={"retention": lines} if with_surplus else None,
        experience={"premiums": premiums, "reporting_threshold": 5e5, "threshold": 1e6},
        calibration={"method": "ratio"} if version == 1 else None,
    )


@pytest.mark.parametrize("with_surplus", [False, True])
@pytest.mark.parametrize("version", [1, 2])
def test_inflation_alone_changes_nothing(write, version, with_surplus):
    case = past(version, False, with_surplus)
    in_todays_money = past(version, True, with_surplus)
    case["experience"]["reporting_threshold"] = {2024: 5e5 / 1.5, 2025: 5e5 / 1.2}
    assert rates(write, case) == pytest.approx(rates(write, in_todays_money), rel=1e-6)


def test_what_is_said_and_shown(write, tmp_path):
    path = write(past(2, False, False))
    tables = output("price", path, "--steps")
    assumed = str(tables["assumptions"])
    assert "share of each risk's insured value" in assumed
    assert "not indexed" not in assumed
    assert "net of their policies' attachments" not in tables["warnings"]
    assert column(tables["indexed_profiles"], "limit")[:3] == pytest.approx(0.25 * 1.5 * VALUES)
    assert invoke("report", path, "--out", tmp_path / "report.xlsx").exit_code == 0


def test_a_claims_own_limit_is_not_indexed_and_that_is_said(write):
    case = past(1, False, False)
    case["claims"] = [claim | {"limit": 9e6} for claim in case["claims"]]
    assert "though the profiles' limits" not in "".join(priced(write, case).warnings)
    case["claims"][0]["limit"] = 1.5e6
    assert "though the profiles' limits" in "".join(priced(write, case).warnings)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        (
            [{"sum_insured": 2e6, "attachment": 1}],
            "attachment is 100% of the insured value or more",
        ),
        ([{"sum_insured": 2e6, "limit": 1.2}], "limit is over 100% of the insured value"),
        ([{"limit": 0.5}] * 9, "limit is a percentage, and there is no insured value"),
    ],
)
def test_a_share_that_cannot_be(write, rows, said):
    rows = [{"year": 2026, "premium": 1e6} | row for row in rows]
    with pytest.raises(ratexl.CaseError) as error:
        priced(write, simple(profiles=rows))
    [problem] = error.value.problems
    assert said in problem.found


def bands(currencies):
    columns = {
        "lower": np.array([0, 1e6, 0, 9e5]),
        "upper": np.array([1e6, 2e6, 9e5, 1.8e6]),
        "mean": np.array([5e5, 1.5e6, 4e5, 1.2e6]),
        "premium": np.ones(4),
        "id": np.array(list("abcd"), dtype=object),
        "valuation": np.full(4, np.nan),
        "currency": np.array(currencies, dtype=object),
    }
    notes = Notes()
    frame = Frame(columns, 4, where=lambda row, _: f"row {row}")
    return read_profiles(frame, np.full(4, 2026.0), notes)[2026].rows, notes.warnings


def test_other_columns_are_ignored_and_currencies_may_overlap():
    assert bands(["EUR", "EUR", "USD", "USD"]) == (4, [])
    with pytest.raises(ratexl.CaseError, match="overlaps"):
        bands(["EUR"] * 4)
