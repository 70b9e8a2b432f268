"""A steady trend, premiums on level, attachments and segments."""

import datetime

import pytest
from pytest import approx

from tests.helpers import column, invoke, output, refused, shipped

CLARK_CLAIMS = {
    "1988-09-20": 240_946,
    "1988-10-11": 821_499,
    "1989-03-15": 158_129,
    "1990-06-21": 114_051,
    "1990-10-24": 78_043,
    "1991-01-10": 162_533,
    "1992-02-23": 324_298,
    "1992-04-30": 100_549,
    "1992-09-22": 75_476,
    "1993-01-01": 171_885,
    "1993-05-18": 94_218,
    "1993-08-01": 170_297,
    "1994-08-15": 87_133,
    "1995-07-12": 771_249,
}
CLARK_PREMIUMS = [1422554, 1823103, 2054034, 2147147, 2151541, 2159198, 2167158, 2187654]
CLARK_FACTORS = {1992: 1.01, 1993: 1.05, 1994: 1.15, 1995: 1.3}


def clark(key):
    return {
        "year": 1997,
        "premium": 2.2e6,
        "layers": ["400k xs 100k"],
        "indices": {"claims": "4%"},
        "experience": {
            "on_level_premiums": dict(zip(range(1988, 1996), CLARK_PREMIUMS)),
            key: CLARK_FACTORS,
        },
        "claims": [{"date": date, "amount": amount} for date, amount in CLARK_CLAIMS.items()],
    }


def test_clark_s_burning_cost(write):
    """Clark (2014), Basics of Reinsurance Pricing, prints 12.4%."""
    assert output("price", write(clark("layer_development")))["price"][0]["trm"] == approx(
        0.12360, abs=5e-6
    )
    assert output("price", write(clark("development")))["price"][0]["trm"] < 0.119


def test_dates_in_a_file_are_trended_alike(write):
    days = {datetime.date.fromisoformat(date): each for date, each in CLARK_CLAIMS.items()}
    write(
        "Year;Date;Amount\n" + "".join(f"{d.year};{d:%d/%m/%Y};{x}\n" for d, x in days.items()),
        "a.csv",
    )
    case = clark("layer_development")
    assert (
        output("price", write(case | {"claims": "a.csv"}))["price"]
        == output("price", write(case))["price"]
    )
    write("Date,Amount\n01/09/1995,500000\n", "a.csv")
    assert "the day of" in refused("price", write(case | {"claims": "a.csv"}))


def one_year(claims, **changes):
    return {
        "year": 2026,
        "premium": 1e8,
        "layers": ["10m xs 1m"],
        "indices": {"claims": "4.5%"},
        "experience": {"premiums": {2024: 1e8}, "reporting_threshold": 1e5},
        "claims": claims,
    } | changes


def indexed(write, case):
    tables = output("indexation", write(case))
    threshold = tables["indexed_premiums"][0]["indexed_reporting_threshold"]
    return column(tables["indexed_claims"], "indexed"), threshold


def test_a_trend_is_an_index_for_undated_claims_and_profiles(write):
    index = {year: 100 * 1.05 ** (year - 2022) for year in range(2022, 2028)}
    by_index = output("price", write(shipped("casualty", indices={"claims": index})))["price"]
    by_trend = output("price", write(shipped("casualty", indices={"claims": "5%"})))["price"]
    assert column(by_trend, "selected") == approx(column(by_index, "selected"))


def test_the_middle_of_a_year_that_starts_in_july(write):
    case = one_year([{"date": "2025-01-01", "amount": 2e6}])
    case["experience"]["start_month"] = 7
    amounts, threshold = indexed(write, case)
    assert (amounts[0], threshold) == approx((2e6 * 1.045**2, 1e5 * 1.045**2.5), rel=2e-4)


def test_the_whole_loss_is_trended_above_an_attachment(write):
    """A loss of 4m on 10m xs 3m, at 4.5% for 1.25 years (CAS exam 8, 2014)."""
    claims = [
        {"year": 2024, "amount": amount, "attachment": 3e6, "limit": 1e7} for amount in (4e6, 9.5e6)
    ]
    case = one_year(claims, indices={"claims": {2024: 1, 2026: 1.045**1.25}})
    assert indexed(write, case)[0] == approx([1e7, 4_395_940], abs=0.5)


def test_claims_that_an_attachment_would_lift_into_the_layer_get_a_warning(write):
    case = one_year([{"year": 2024, "amount": 2e6, "attachment": 2e7}])
    assert "may be up to about 1.95m" in output("price", write(case))["warnings"]


def test_each_segment_has_its_own_trend_and_development(write):
    claims = [{"year": 2024, "amount": 2e6, "segment": name} for name in ("Motor", "GL", "Fire")]
    segments = {
        "Motor": {"trend": "8%", "development": {2024: 1.5}},
        "GL": {"layer_development": {2024: 2}},
    }
    case = one_year(claims, segments=segments)
    motor, other = 2e6 * 1.5 * 1.08**2, 2e6 * 1.045**2
    assert indexed(write, case) == (approx([motor, other, other]), approx(motor / 20))
    tables = output("price", write(case))
    assert tables["price"][0]["trm"] == approx((motor - 1e6 + 3 * (other - 1e6)) / 1e8 / 1.045**2)
    assert "with the case's trend and development: Fire" in tables["warnings"]
    case["claims"] = [{"year": 2024, "amount": 2e6}]
    assert "which segment they are in" in refused("price", write(case))


def test_compare_puts_a_segment_s_trend_under_indices(write):
    claims = [{"year": 2024, "amount": 2e6, "segment": "Motor"}]
    path = write(one_year(claims))
    for key, stage in (("trend=8%", "indices"), ("development={2024: 1.2}", "claims")):
        [walk] = output("compare", path, path, "--set", f"segments.Motor.{key}")["compare"]
        assert walk[stage] == approx(walk["new"] - walk["old"]) and walk[stage] > 0


@pytest.mark.parametrize("version", [1, 2])
def test_premiums_on_level_are_not_indexed_again(write, version):
    case = shipped("casualty", version=version)
    case["indices"]["tariff"] = {2022: 110, 2024: 105, 2027: 100}
    premiums = output("indexation", write(case))["indexed_premiums"][:-1]
    expected = output("price", write(case), "--set", "experience.frequency=on_level")["price"]
    case["experience"]["on_level_premiums"] = {row["year"]: row["indexed"] for row in premiums}
    found = output("price", write(case))["price"]
    assert column(found, "selected") == approx(column(expected, "selected"))
    case["experience"]["premiums"] = {2022: 2e7}
    assert "in place of `premiums`" in refused("price", write(case))


def printed(path):
    return " ".join(invoke("price", path).stdout.split())


def test_development_is_on_the_listed_amount_and_says_so(write):
    case = one_year([{"year": 2024, "amount": 2e6, "attachment": 3e6}], indices={"claims": "0%"})
    assert "not the attachment" not in printed(write(case))
    case["experience"]["development"] = {2024: 1.3}
    assert indexed(write, case)[0] == approx([2.6e6])
    assert "not the attachment" in printed(write(case))


def test_the_price_says_that_attachments_are_applied_and_how_to_leave_them_out(write):
    write("Year,Incurred,Attachment\n2024,2000000,1000000\n", "a.csv")
    case = one_year("a.csv")
    assert indexed(write, case)[0] == approx([3e6 * 1.045**2 - 1e6])
    assert "`headers: {attachment: null}`" in printed(write(case))
    case["claims"] = {"file": "a.csv", "headers": {"attachment": None}}
    assert indexed(write, case)[0] == approx([2e6 * 1.045**2])
    assert "attachment" not in printed(write(case))


def above_attachments(**changes):
    """A loss just too small for the list is 100k + 1m then, and 331k above the 1m today."""
    claims = [{"year": 2024, "amount": x, "attachment": 1e6} for x in (2e5, 6e5, 2e6, 3e6)]
    return one_year(claims, version=2, indices={"claims": "10%"}, **changes)


def test_the_default_threshold_has_the_inflation_of_attachments(write):
    tables = output("calibrate", write(above_attachments()))
    assert tables["calibration"][0]["threshold"] == approx(1.1e6 * 1.1**2 - 1e6)
    assert "too small for the list" not in tables["warnings"]


def test_a_layer_or_a_threshold_below_that_gets_a_warning(write):
    low_layer = above_attachments(layers=["1m xs 200k"])
    low_threshold = above_attachments()
    low_threshold["experience"]["threshold"] = 2e5
    for case in (low_layer, low_threshold):
        assert "may be up to about 331k" in output("price", write(case))["warnings"]


def total_losses(date, values):
    """One risk a year, at 10% of inflation. The one claim destroyed 2024's."""
    claims = [{"date": date, "amount": values[2024]}]
    profiles = [{"year": year, "sum_insured": x, "premium": 1e8} for year, x in values.items()]
    keys = {"profiles": profiles, "curve": "Y2", "loss_ratio": 0.5, "indices": {"claims": "10%"}}
    return one_year(claims, **keys)


@pytest.mark.parametrize("date", ["2024-01-15", "2024-07-01", "2024-12-15"])
@pytest.mark.parametrize("today", [2e6 * 1.1**2, 5e6])
def test_a_total_loss_of_any_date_costs_what_an_undated_one_does(write, date, today):
    case = total_losses(date, {2024: 2e6, 2026: today})
    dated = output("price", write(case))
    undated = output("price", write(case | {"claims": [{"year": 2024, "amount": 2e6}]}))
    assert dated["price"][0]["hpe"] == approx(undated["price"][0]["hpe"], rel=1e-3)
    assert "largest risk" not in dated["warnings"]


def test_a_dated_total_loss_is_not_above_a_carried_profile(write):
    case = total_losses("2024-01-15", {2024: 2e6})
    assert "largest risk" not in output("price", write(case))["warnings"]
