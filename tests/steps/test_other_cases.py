"""What the paper's example does not meet."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from ratexl.rating.chance import poisson_p_value, size_p_value
from tests import references as ref
from tests.helpers import CASES, PAPER, column, output, refused, shipped, simple


def paper(years=range(1, 6), **changes):
    case = shipped("desmedt", **changes)
    case["profiles"]["rows"] = [row for row in case["profiles"]["rows"] if row[0] in years]
    return case


def two_years(**changes):
    profiles = [
        {"year": 2025, "mean": 2e6, "risks": 100, "premium": 4e5, "claim_rate": 0.01},
        {"year": 2026, "mean": 4e6, "risks": 150, "premium": 1e6, "claim_rate": 0.03},
    ]
    return simple(
        **{
            "profiles": profiles,
            "claims": [{"year": 2025, "amount": 1.5e6}],
            "indices": {"claims": {2025: 100, 2026: 100}},
        }
        | changes
    )


def test_one_risk_is_a_facultative_quote(write):
    risk = {
        "year": 2026,
        "sum_insured": 1e7,
        "premium": 1e6,
        "attachment": 5e5,
        "limit": 8e6,
        "share": 0.5,
    }
    start, low, high, end = ref.exposure(3, np.array([0.05, 0.25, 0.85, 0.85]))
    assert output("price", write(simple(profiles=[risk])))["price"][0]["selected"] == approx(
        0.5 * (high - low) / (end - start)
    )


def test_guggisberg_rating_example():
    tables = output("price", CASES / "swiss-re.yaml")
    assert tables["price"][0]["selected"] == approx(0.016471, abs=5e-7)
    assert tables["price"][0]["expected_loss"] == approx(1_580_803, abs=1)
    assert sum(column(tables["exposure"], "net_premium")) == approx(76_301_451, abs=1)
    assert sum(column(tables["exposure"], "loss_cost")) / 0.55 == approx(2_285_000, abs=500)


def test_dutang_rates_each_band_at_its_upper_bound(write):
    case = shipped("swiss-re")
    case["profiles"]["rows"] = [
        [year, upper, upper, *rest] for year, upper, _, *rest in case["profiles"]["rows"]
    ]
    assert output("price", write(case))["price"][0]["selected"] == approx(0.015487, abs=5e-7)


def test_a_row_outranks_its_segment_and_a_segment_the_case(write):
    rows = [
        {"segment": "shops"},
        {"segment": "plants"},
        {"segment": "plants", "curve": {"c": 5}, "loss_ratio": 0.9},
    ]
    case = simple(
        profiles=[{"year": 2026, "sum_insured": 1e7, "premium": 1e6 / 3} | row for row in rows],
        segments={"plants": {"curve": "mine", "loss_ratio": 0.7}, "shops": {}},
        curves={"mine": "Y4"},
    )
    expected = np.mean(
        [ref.layer_cost(c, 1e7, ratio, 1e6, 5e6) for c, ratio in ((3, 0.5), (4, 0.7), (5, 0.9))]
    )
    assert output("price", write(case))["price"][0]["per"] == approx(expected)


@pytest.mark.parametrize(
    ("source", "losses"),
    [
        ("tariff", (4e5, 1e6)),
        ("on_level", (4e5 / 1.2, 1e6)),
        ("uniform", (100 * 2e6, 150 * 4e6)),
        ("given", (1 * 2e6, 4.5 * 4e6)),
    ],
)
def test_each_source_of_frequency(write, source, losses):
    tables = output("price", write(two_years(experience={"frequency": source})), "--steps")
    before, after = column(tables["frequency"], "measure")
    expected = ref.claims_above(3, np.array([2e6, 4e6]), np.array(losses), 1e6)
    assert after / before == approx(expected[1] / expected[0])
    asif = 4e6 * ref.exceeded_with(
        3, ref.survival(3, 0.75) / ref.survival(3, 0.5) * ref.survival(3, 0.25)
    )
    assert tables["price"][0]["hpe"] == approx(after / before * (asif - 1e6) / 1e6)
    assert tables["price"][0]["per"] == approx(ref.layer_cost(3, 4e6, 0.5, 1e6, 5e6))


def test_a_layer_that_straddles_the_level(write):
    rows = output("price", write(paper(layers=["1m xs 1m", "500k xs 1m", "500k xs 1.5m"])))["price"]
    assert rows[0]["selected"] == approx(rows[1]["hpe"] + 0.87 * rows[2]["per"])


def test_the_default_level_has_ten_expected_claims_above_it(write):
    case = write(paper(calibration=None, loss_ratio=1.5, split=None))
    level = output("calibrate", case)["calibration"][0]["level"]
    measures = [
        row["measure"]
        for row in output("frequency", case, "--at", level)["frequency"]
        if row["threshold"] == level
    ]
    assert np.dot(measures, [1, 1, 1, 1, 0.75, 0]) == approx(10)


def test_a_year_with_no_claims_counts_as_exposure(write):
    case = paper()
    case["claims"] = [claim for claim in case["claims"] if claim["year"] != 2]
    tables = output("price", write(case))
    assert "No claims are listed for year 2" in tables["warnings"]
    assert tables["price"][0]["trm"] == approx(
        output("price", PAPER)["price"][0]["trm"] - 1e6 / 384.98e6, rel=1e-4
    )


def test_no_claims_at_all_is_experience(write):
    tables = output("price", write(paper(claims=[], calibration=None)), "--steps")
    weight = tables["calibration"][0]["credibility"]
    assert column(tables["price"], "selected") == approx(
        [(1 - weight) * per for per in column(tables["price"], "per")]
    )


def test_with_one_profile_hpe_is_trm(write):
    case = paper([5])
    case["experience"]["premiums"] = {1: "63m", 2: "68m", 3: "69m", 4: "74m", 5: "95m"}
    tables = output("price", write(case))
    assert column(tables["price"], "hpe") == approx(column(tables["price"], "trm"))
    assert "1 (from 5)" in tables["warnings"]
    assert "The premium of year 5 is 95m" in tables["warnings"]


def test_a_claim_above_its_years_largest_risk_moves_with_it(write):
    tables = output("asif", write(two_years(claims=[{"year": 2025, "amount": 3e6, "id": "F1"}])))
    assert tables["asif"][0]["asif"] == approx(6e6)
    assert "F1 of year 2025" in tables["warnings"]


def test_a_layer_below_the_reporting_threshold_is_calibrated_exposure(write):
    tables = output("price", write(paper(layers=["300k xs 200k"])))
    row = tables["price"][0]
    assert (row["trm"], row["hpe"], row["selected"]) == (None, None, approx(0.87 * row["per"]))
    assert "300k xs 200k starts below 360k" in tables["warnings"]


def test_an_open_top_band_ends_at_twice_the_mean_less_the_lower_bound(write):
    band = {"year": 2026, "lower": 2e6, "premium": 1e6, "risks": 10, "sum_insured": 3e7}
    opened, closed = (
        output("price", write(simple(profiles=[band | {"upper": upper}])))
        for upper in ("unlimited", 4e6)
    )
    assert opened["price"] == closed["price"]
    assert "open top band" in opened["warnings"]


def test_a_band_whose_mean_is_outside_is_priced_at_its_mean(write):
    bands = [
        {"year": 2026, "lower": low, "upper": low + 3e5, "mean": mean, "premium": 1e6 / 3}
        for low, mean in ((0, 1e5), (3e5, 4e5), (6e5, 2e6))
    ]
    tables = output("price", write(simple(profiles=bands)))
    assert tables["price"][0]["per"] == approx(ref.layer_cost(3, 2e6, 0.5 / 3, 1e6, 5e6))
    assert "profiles[2]: the band's mean is outside" in tables["warnings"]


def test_a_layer_above_every_risk_is_zero(write):
    tables = output("price", write(simple(layers=["5m xs 10m"])))
    assert (
        tables["price"][0]["selected"],
        tables["price"][0]["payback"],
        tables["price"][0]["method"],
    ) == (0, None, "no exposure")
    assert "above every risk" in tables["warnings"]


def test_a_given_tariff_is_chained_at_the_latest_common_year():
    index = column(
        output("indices", PAPER, "--set", "indices.tariff={5: 50, 6: 51}")["indices"],
        "tariff_index",
    )
    assert index == approx(
        [50 * each / 101.3 for each in (100, 103, 101.3, 100.9, 101.3)] + [51], rel=0.001
    )


def test_without_a_loss_ratio_exposure_is_calibrated_on_experience(write):
    rows = output("price", write(paper(loss_ratio=None, calibration={"level": "1.5m"})))["price"]
    first, second = output("price", PAPER)["price"][:2]
    assert column(rows, "per") == [None] * 4
    assert column(rows, "selected")[:2] == approx(
        [first["hpe"], second["per"] * first["hpe"] / first["per"]]
    )


def experience_only(**changes):
    case = shipped(
        "desmedt",
        profiles=None,
        curve=None,
        split=None,
        loss_ratio=None,
        calibration=None,
        **changes,
    )
    case["experience"]["premiums"] = dict(
        zip(range(1, 6), [63_165e3, 68_539e3, 69_341e3, 74_172e3, 80_142e3])
    )
    case["indices"]["tariff"] = dict(zip(range(1, 7), [100, 103, 101.3, 100.9, 101.3, 102]))
    return case


def test_claims_and_premiums_alone_give_the_burning_cost(write):
    tables = output("price", write(experience_only()))
    assert tables["price"][0]["selected"] == approx(0.01956, abs=3e-5)
    assert "XL3 10m xs 5m: no claim reaches it" in tables["warnings"]


def test_pareto_prices_the_free_cover(write):
    tables = output("price", write(experience_only(pareto={"threshold": "500k"})), "--steps")
    large = np.array(
        [amount for amount in column(tables["indexed_claims"], "indexed") if amount > 5e5]
    )
    alpha = stats.pareto.fit(large, floc=0, fscale=5e5)[0]
    assert (tables["pareto"][0]["alpha"], tables["pareto"][0]["alpha_se"]) == approx(
        (alpha, alpha / 14**0.5), rel=1e-4
    )
    assert tables["price"][2]["selected"] == tables["price"][2]["pareto"] > 0


def test_pareto_is_truncated_at_each_years_own_threshold(write):
    amounts = 100 * (1 + np.random.default_rng(1).pareto(1.5, (2, 3000)))
    claims = [
        [year, each]
        for year, floor in ((1, 100), (2, 300))
        for each in amounts[year - 1].tolist()
        if each > floor
    ]
    experience = {"premiums": {1: 1e6, 2: 1e6}, "reporting_threshold": {1: 100, 2: 300}}
    case = {
        "year": 3,
        "premium": 1e6,
        "layers": ["500 xs 500"],
        "pareto": {"threshold": 100},
        "experience": experience,
        "claims": {"columns": ["year", "amount"], "rows": claims},
    }
    found = output("price", write(case))["pareto"][0]
    assert (found["alpha"], found["frequency"]) == approx((1.5, 3000), rel=0.04)


@pytest.mark.parametrize(
    ("name", "setting", "said"),
    [
        ("event-curve", "layers.1.cover=80m", "above the event curve's last point"),
        ("event-curve", "layers.0.priority=1m", "starts at 4m"),
        ("reinstatements", "layers=[100 xs 50]", "starts at 100"),
    ],
)
def test_nothing_is_extrapolated(name, setting, said):
    assert said in refused("price", CASES / f"{name}.yaml", "--set", setting)


def test_a_wrong_curve_shows_beyond_chance(write):
    case = paper(claims=[{"year": 1 + i % 5, "amount": 5e6} for i in range(22)])
    warnings = output("calibrate", write(case))["warnings"]
    assert "the range from 5m has 22" in warnings
    assert "larger than the curve gives" in warnings


def test_the_check_of_sizes_is_binomial_with_two_ranges():
    assert size_p_value(np.array([11, 9]), np.array([4.0, 1.0])) == approx(
        2 * stats.binom.sf(8, 20, 0.2)
    )


@pytest.mark.parametrize(
    ("actual", "expected"), [(0, 3.2), (14, 22.1), (40, 22.1), (3, 3), (10_300, 10_000)]
)
def test_poisson_tails_agree_with_scipy(actual, expected):
    tail = min(stats.poisson.cdf(actual, expected), stats.poisson.sf(actual - 1, expected))
    assert poisson_p_value(actual, expected) == approx(min(1, 2 * tail))
