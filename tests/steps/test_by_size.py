"""`calibration.method: by_size`, through the commands."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy.stats import norm

from tests import references
from tests.helpers import CASES, column, invoke, output, refused, shipped, simple

YEARS = range(2021, 2026)
SIZES = np.array([7e5, 2.5e6, 9e6])
PREMIUMS = np.array([5e6, 3e6, 2e6])
TOWER = ["500k xs 500k", "1m xs 1m", "2m xs 2m", "5m xs 4m", "8.5m xs 500k"]


def book(amounts, volume=1.0, **changes):
    """Five alike years of three sizes of risk, with the claims dealt out over them."""
    case = simple(
        version=2,
        premium=1e7 * volume,
        layers=TOWER,
        indices={"claims": dict.fromkeys([*YEARS, 2026], 100)},
        experience={"reporting_threshold": 4e5},
        profiles=[
            {"year": year, "mean": size, "premium": premium * volume}
            for year in YEARS
            for size, premium in zip(SIZES.tolist(), PREMIUMS.tolist())
        ],
        claims=[{"year": 2021 + i % 5, "amount": float(each)} for i, each in enumerate(amounts)],
    )
    return {key: value for key, value in (case | changes).items() if value is not None}


def claims_on(c, loss_ratio, volume):
    """The claims above 400k that five years bring on average, evenly through their sizes."""
    amounts = []
    for size, premium in zip(SIZES, PREMIUMS):
        count = round(5 * references.claims_above(c, size, loss_ratio * premium * volume, 4e5))
        chances = (np.arange(count) + 0.5) / count * references.survival(c, 4e5 / size)
        amounts += (size * references.exceeded_with(c, chances)).tolist()
    return amounts


HEAVY = (4e5 / np.linspace(0.05, 0.99, 40) ** 1.6).clip(max=9e6).tolist()
NO_PROFILE = {
    "profiles": None,
    "curve": None,
    "loss_ratio": None,
    "experience": {"reporting_threshold": 4e5, "premiums": dict.fromkeys(YEARS, 1e7)},
}
LIMITS = [{"year": y, "limit": limit, "premium": 5e6} for y in YEARS for limit in (1e6, 9e6)]
KINDS = {
    "property": {},
    "no loss ratio": {"loss_ratio": None},
    "casualty": {"profiles": LIMITS, "curve": {"lognormal": {"mean": 1e5, "cv": 5}}},
    "ILF table": {"profiles": LIMITS, "curve": {"ilf_table": {2e5: 1, 1e6: 1.7, 9e6: 2.6}}},
    "no profile": NO_PROFILE,
    "Pareto": NO_PROFILE | {"pareto": {"threshold": 3e5, "alpha": 1.5, "frequency": 9}},
    "Pareto from higher up": NO_PROFILE | {"pareto": {"threshold": 8e5}},
    "events": NO_PROFILE
    | {"event_curve": [{"loss": 4e5, "frequency": 6}, {"loss": 2e7, "frequency": 0.05}]},
    "ALAE in addition": {"alae": {"treatment": "pro_rata", "ratio": 0.1}},
    "surplus": {"surplus": {"retention": 6e6}},
}
each_kind = pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)


def rates(path, *options):
    return np.array(column(output("price", path, *options)["price"], "selected"))


@each_kind
def test_one_model_prices_every_layer(write, kind):
    path = write(book(HEAVY, **kind))
    tables = output("price", path, "--steps", "--interval", "90%")
    *tower, whole = tables["price"]
    assert "by size" in whole["method"]
    assert sum(column(tower, "selected")) == approx(whole["selected"], rel=1e-9)
    assert (np.diff(column(tower, "rrol")) < 1e-12).all()
    assert all(row["low"] < row["selected"] < row["high"] for row in tables["price"])
    assert sum(column(tables["by_size"], "actual")) == tables["calibration"][0]["claims"]

    for row in output("simulate", path, "--years", 20_000)["simulated_layers"]:
        assert row["model_rate"] == approx(row["selected"], rel=1e-9)
        assert abs(row["simulated_rate"] - row["selected"]) < 4 * row["standard_error"] / 1e7
    assert column(output("quote", path)["quote"], "rate") == approx(rates(path), rel=1e-6)


@each_kind
def test_a_layer_does_not_depend_on_the_others(write, kind):
    path = write(book(HEAVY, **kind))
    assert rates(path, "--set", "layers=[2m xs 2m]")[0] == approx(rates(path)[2], rel=1e-9)


@each_kind
@pytest.mark.parametrize("amount", [4e5, 8e5, 1e6, 1.6e6, 9e6])
def test_no_jump_as_a_claim_passes_a_threshold_an_edge_or_a_limit(write, kind, amount):
    below, above = (rates(write(book([*HEAVY, amount + step], **kind))) for step in (-1, 1))
    assert above == approx(below, rel=1e-3)


def test_no_jump_as_the_threshold_passes_a_limit_full_of_claims(write):
    path = write(book([*HEAVY, *[1e6] * 20], **KINDS["casualty"]))
    for threshold in (5e5, 1e6):
        below, at, above = (
            rates(path, "--set", f"experience.threshold={threshold + step}") for step in (-1, 0, 1)
        )
        assert below == approx(at, rel=1e-3)
        assert above == approx(at, rel=1e-3)


def test_with_no_experience_it_is_per(write):
    per = column(output("price", write(book([])))["price"], "per")
    assert rates(write(book([], claims=None, experience=None))) == approx(per, rel=1e-12)
    barely = {"reporting_threshold": 4e5, "observed": dict.fromkeys(YEARS, 1e-9)}
    assert rates(write(book([], experience=barely))) == approx(per, rel=1e-5)
    assert (rates(write(book([]))) < np.array(per)).all()


@pytest.mark.parametrize("stated", ["Y1", "Y3", "Y5"])
def test_many_claims_overrule_the_curve_and_the_loss_ratio(write, stated):
    path = write(book(claims_on(3.5, 0.8, 100), volume=100, curve=stated))
    bounds = [(5e5, 1e6), (1e6, 2e6), (2e6, 4e6), (4e6, 9e6)]
    truth = [references.layer_cost(3.5, SIZES, 0.8 * PREMIUMS, *each) / 1e7 for each in bounds]
    # Within a range the sizes stay the curve's, which tells on a book of only three sizes.
    assert rates(path)[:4] == approx(truth, rel=0.1)
    assert column(output("price", path)["price"], "per")[:4] != approx(truth, rel=0.2)


def test_the_table_shows_actual_and_expected_by_range(write):
    rows = output("calibrate", write(book(HEAVY)))["by_size"]
    assert list(rows[0]) == ["lower", "upper", "actual", "expected", "factor"]
    edges = 4e5 * 2 ** (np.arange(len(rows)) / 2)
    above = [5 * references.claims_above(3, SIZES, 0.5 * PREMIUMS, z).sum() for z in edges]
    assert column(rows, "lower") == approx(edges)
    assert column(rows, "expected") == approx(-np.diff(above, append=0))
    assert column(rows, "actual") == np.histogram(HEAVY, [*edges, np.inf])[0].tolist()


@pytest.mark.parametrize(
    ("amounts", "volume", "verdict"),
    [
        (claims_on(3, 0.5, 3), 3, "bear the curve out"),
        (HEAVY * 3, 3, "reject the curve"),
        ([6e5], 0.05, "are too few to test"),
    ],
)
def test_the_sentence_on_the_curve(write, amounts, volume, verdict):
    assert f"The claims {verdict}" in invoke("calibrate", write(book(amounts, volume))).stdout


def test_a_claim_at_a_policy_limit_stays_there(write):
    inflation = {"claims": {year: 1.07**year / 1.07**2021 for year in [*YEARS, 2026]}}
    case = book([6e5, 2e6, *[1e6] * 20], indices=inflation, **KINDS["casualty"])
    unstated = rates(write(case))
    for claim in case["claims"]:
        claim["limit"] = 1e6 if claim["amount"] == 1e6 else 9e6
    assert unstated == approx(rates(write(case)), rel=0.01)


def test_the_size_of_given_claim_rates_cancels(write):
    def priced(claim_rate):
        case = book(HEAVY, experience={"reporting_threshold": 4e5, "frequency": "given"})
        for row in case["profiles"]:
            row |= {"risks": 100, "claim_rate": claim_rate}
        rows = output("price", write(case), "--interval", "90%")["price"]
        return [row[name] for row in rows for name in ("selected", "low", "high")]

    assert priced(0.1) == approx(priced(0.2), rel=1e-6)


def test_bad_years_count_for_less_than_bad_risks(write):
    steady = book(claims_on(3, 1.0, 1))
    one_year = book([], claims=[claim | {"year": 2023} for claim in steady["claims"]])
    per = output("price", write(steady))["price"][0]["per"]
    assert per < rates(write(one_year))[0] < 0.8 * rates(write(steady))[0]


def test_own_alae_far_from_the_ratio_is_named(write):
    case = book(HEAVY, **KINDS["ALAE in addition"])
    for share, is_named in ((0.11, False), (0.4, True)):
        for claim in case["claims"]:
            claim["alae"] = share * claim["amount"]
        assert ("own ALAE" in output("price", write(case))["warnings"]) == is_named


@pytest.mark.parametrize("key", ["level: 1m", "ratio: 90%", "credibility: 50%", "k: 3"])
def test_a_figure_of_the_papers_step_8_means_the_ratio(key):
    path = CASES / "workbook.yaml"
    chosen = ["--set", f"calibration={{{key}}}", "--set", "experience.threshold=500k"]
    assert rates(path, *chosen) == approx(rates(path, *chosen, "--set", "calibration.method=ratio"))
    assert "method: ratio" in refused("price", path, *chosen, "--set", "calibration.method=by_size")


def test_each_method_works_in_either_version(write):
    case = book(HEAVY, experience={"reporting_threshold": 4e5, "threshold": 5e5})
    for method, version in (("ratio", 1), ("by_size", 2)):
        other = case | {"version": 3 - version, "calibration": {"method": method}}
        assert rates(write(other)) == approx(rates(write(case | {"version": version})))


def quoted_rates(warnings):
    return [float(rate) / 100 for rate in re.findall(r"[km] (\d+\.\d{3})%[,;]", warnings)]


def test_version_1_is_told_the_rate_by_size_when_its_claims_reject_the_curve(write):
    warnings = output("price", write(book(HEAVY, 4, version=1)))["warnings"]
    assert "write `version: 2`" in warnings
    assert quoted_rates(warnings) == approx(rates(write(book(HEAVY, 4))), abs=5e-6)
    assert output("price", write(book(HEAVY, 4)))["warnings"] == ""
    assert output("price", write(book(claims_on(3, 0.5, 1), version=1)))["warnings"] == ""


def test_layers_that_cost_more_than_the_loss_ratio(write):
    case = book(claims_on(3, 0.5, 1), version=1, calibration={"ratio": 9})
    warnings = output("price", write(case))["warnings"]
    assert "more than the whole loss ratio of 50.0%" in warnings
    assert "write `version: 2` and remove `calibration.ratio`" in warnings
    alternatives = case | {"calibration": {"ratio": 2}, "layers": ["8m xs 1m"] * 9}
    assert sum(rates(write(alternatives))) > 0.5
    assert output("price", write(alternatives))["warnings"] == ""


@pytest.mark.parametrize(
    ("reporting", "priority", "threshold"),
    [(4e5, "1m", 4e5), (0, "1m", 7e5), (0, "200k", 2e5), (None, "1m", 7e5)],
)
def test_the_threshold_of_version_2(write, reporting, priority, threshold):
    amounts = [amount for amount in range(1000, 1_000_001, 1000) if amount > (reporting or 0)]
    experience = None if reporting is None else {"reporting_threshold": reporting}
    case = book(amounts, experience=experience, layers=[f"1m xs {priority}"])
    assert output("calibrate", write(case))["calibration"][0]["threshold"] == threshold


def test_a_short_list_that_may_be_cut_off_counts_from_the_lowest_priority(write):
    case = book([9e4, *HEAVY], experience=None)
    assert output("calibrate", write(case))["calibration"][0]["threshold"] == 5e5


@pytest.mark.parametrize("amounts", [[], [6e5], [6e5, 6e5, 6e5], [4e5] * 4])
def test_without_a_profile_no_cover_is_free(write, amounts):
    tables = output("price", write(book(amounts, **NO_PROFILE)))
    assert min(column(tables["price"], "selected")) > 0
    assert "alpha" in tables["warnings"]


def test_without_a_profile_a_layer_below_the_list_has_no_price(write):
    tables = output("price", write(book(HEAVY, **NO_PROFILE, layers=["1m xs 300k", "1m xs 2m"])))
    assert [row["selected"] is None for row in tables["price"]] == [True, False]
    assert "it has no price" in tables["warnings"]


def test_compare_and_sensitivity_use_it(write):
    path = write(book(HEAVY))
    old = write(book(HEAVY, version=1))
    for row, before, after in zip(output("compare", old, path)["compare"], rates(old), rates(path)):
        assert row["selections"] == approx(after - before)
    rows = output("sensitivity", path)["sensitivity"]
    moved = [row["selected"] for row in rows if (row["factor"], row["change"]) == ("c", "+0.5")]
    assert moved == approx(rates(path, "--set", "curve={c: 3.5}"))


def test_the_claim_count_holds_at_the_threshold(write):
    case = shipped("casualty", claim_count={"variance_to_mean": 3})
    alone = output("quote", write(case | {"layers": case["layers"][1:]}))["quote"]
    assert alone[0] == approx(output("quote", write(case))["quote"][1])


@pytest.mark.parametrize("kind", [KINDS["no profile"], KINDS["no loss ratio"]])
def test_claims_bunched_in_one_year_widen_the_interval_and_leave_the_price(write, kind):
    spread = book(HEAVY[::4], **kind)
    bunched = spread | {"claims": [claim | {"year": 2023} for claim in spread["claims"]]}
    steady, erratic = (
        output("price", write(case), "--interval", "90%")["price"][0] for case in (spread, bunched)
    )
    assert erratic["selected"] == approx(steady["selected"], rel=0.03)
    assert erratic["high"] > 1.3 * steady["high"]


def test_a_short_list_from_the_ground_up_has_its_pareto_in_the_tail(write):
    sizes = np.exp(11 + 1.6 * norm.ppf((np.arange(225) + 0.5) / 225))
    case = book(sizes, **NO_PROFILE)
    case["experience"] = case["experience"] | {"reporting_threshold": 0}
    whole = output("price", write(case))["price"][-1]
    assert whole["selected"] == approx(whole["trm"], rel=0.5)


@pytest.mark.parametrize("amounts", [[5e5, 6e5], [4.6e5, 4.7e5, 4.8e5]])
def test_a_pareto_on_a_few_claims_does_not_jump(write, amounts):
    below, above = (rates(write(book([*amounts, 4e5 + step], **NO_PROFILE))) for step in (-1, 1))
    assert above == approx(below, rel=0.01)


def test_the_interval_widens_below_the_threshold(write):
    case = book(claims_on(3, 0.5, 30), 30, layers=["300k xs 100k", "300k xs 400k"])
    below, above = output("price", write(case), "--interval", "90%")["price"]
    assert below["high"] / below["low"] > 1.5 * above["high"] / above["low"]


def test_inflation_on_large_attachments_is_named(write):
    inflation = {"claims": {year: 1.06**year / 1.06**2021 for year in [*YEARS, 2026]}}
    for attachment, is_named in ((1e4, False), (1e6, True)):
        rows = [row | {"attachment": attachment} for row in LIMITS]
        case = book(HEAVY, indices=inflation, **KINDS["casualty"] | {"profiles": rows})
        assert ("attachments" in output("price", write(case))["warnings"]) == is_named


def test_with_no_claim_and_no_model_half_a_claim_stands_in(write):
    first, *_ = output("price", write(book([], **NO_PROFILE)))["price"]
    half_a_claim = 0.5 / 5 * 4e5**1.5 * 2 * (5e5**-0.5 - 1e6**-0.5) / 1e7
    assert first["selected"] == approx(half_a_claim, rel=0.15)


@pytest.mark.parametrize(
    ("amounts", "changes", "warning"),
    [
        (
            [6e5, 6e5, 6e5, 8e5, 9e5],
            {"layers": ["100k xs 500k", "100k xs 900k", "100k xs 1m"], "calibration": {"k": 0}},
            "costs more for each unit of cover",
        ),
        ([5.2e5, 5.3e5, 5.5e5], {"loss_ratio": None}, "the sizes of 3 claims"),
        (claims_on(3, 0.95, 3), {"volume": 3, "layers": ["4m xs 5m"]}, "a lower layer would"),
    ],
)
def test_the_ratios_weaknesses_are_named_in_version_1(write, amounts, changes, warning):
    warnings = output("price", write(book(amounts, version=1, **changes)))["warnings"]
    assert warning in warnings
    assert "write `version: 2`" in warnings
    assert (
        warning
        not in output("price", write(book(amounts, **changes | {"calibration": None})))["warnings"]
    )


@pytest.mark.parametrize("version", [1, 2])
def test_a_layer_below_an_old_years_threshold_is_told_which_years_to_keep(write, version):
    thresholds = dict.fromkeys(YEARS, 4e5) | {2021: 7e5, 2022: 6e5}
    case = book([each for each in HEAVY if each > 7e5], version=version, **NO_PROFILE)
    case["experience"] = case["experience"] | {"reporting_threshold": thresholds}
    tables = output("price", write(case))
    assert tables["price"][0]["selected"] is None
    assert (
        "leave out 2021, 2022: write `experience.years: [2023, 2024, 2025]`" in tables["warnings"]
    )
    assert rates(write(case), "--set", "experience.years=[2023, 2024, 2025]")[0] > 0


def test_a_long_list_is_not_trusted_below_its_smallest_claim(write):
    case = book(claims_on(3, 0.6, 100), volume=100, experience={})
    upper = ["1m xs 1m", "2m xs 2m"]
    alone = rates(write(case | {"layers": upper}))
    beside = write(case | {"layers": ["100k xs 100k", *upper]})
    assert rates(beside)[1:] == approx(alone, rel=0.03)
    assert "may be missing" in invoke("price", beside).stderr


def test_claims_indexed_past_their_limit_are_a_warning_by_ratio(write):
    inflation = {"claims": {year: 1.07**year / 1.07**2021 for year in [*YEARS, 2026]}}
    case = book([6e5, 2e6, *[1e6] * 20], indices=inflation, **KINDS["casualty"]) | {"version": 1}
    assert "`limit` column" in invoke("price", write(case)).stderr
    for claim in case["claims"]:
        claim["limit"] = 1e6 if claim["amount"] == 1e6 else 9e6
    assert "`limit` column" not in invoke("price", write(case)).stderr
