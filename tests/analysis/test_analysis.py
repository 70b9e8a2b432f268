import numpy as np
import pytest
from pytest import approx
from scipy import stats

from ratexl.analysis.stages import STAGES
from tests import references
from tests.helpers import CASES, PAPER, column, output, shipped, simple


def ends(path, *options, level="90%"):
    return np.array(
        [
            (row["low"], row["selected"], row["high"])
            for row in output("price", path, "--interval", level, *options)["price"]
        ]
    )


def test_with_a_known_curve_and_no_claims_the_interval_is_the_loss_ratios(write):
    rate = 0.5 * (references.exposure(3, 0.5) - references.exposure(3, 0.1))
    true_rate = stats.lognorm(0.2, scale=rate * np.exp(-(0.2**2) / 2))
    found = ends(write(simple(uncertainty={"loss_ratio": 0.2, "c": 0})))
    assert found[0, ::2] == approx(true_rate.ppf([0.05, 0.95]), rel=1e-3)


def test_the_interval_allows_for_more_than_a_wrong_c(write):
    generator = np.random.default_rng(1)
    c = generator.normal(3, 0.4, 200_000)
    ratio = 0.5 * generator.lognormal(-(0.25**2) / 2, 0.25, 200_000)
    rates = ratio * (references.exposure(c, 0.5) - references.exposure(c, 0.1))
    low, _, high = ends(write(simple()))[0]
    assert low < np.quantile(rates, 0.02)
    assert high > np.quantile(rates, 0.98)


@pytest.mark.parametrize(
    ("case", "key", "values"),
    [
        ("workbook", "loss_ratio", (0.1, 0.5)),
        ("workbook", "c", (0.1, 1)),
        ("morrill", "tail", (0, 0.3)),
    ],
)
def test_more_uncertainty_gives_a_wider_interval(case, key, values):
    narrow, wide = (
        ends(CASES / f"{case}.yaml", "--set", f"uncertainty.{key}={value}") for value in values
    )
    assert (wide[:, 2] / wide[:, 0] > 1.05 * narrow[:, 2] / narrow[:, 0]).all()


def test_one_interval_serves_both_methods_and_warns_when_stretched():
    path = CASES / "workbook.yaml"
    by_ratio = ends(path, "--set", "calibration.method=ratio")
    assert by_ratio[:, ::2] == approx(ends(path)[:, ::2])
    own = output("price", path, "--interval", "90%", "--set", "layers.0.selected=30%")
    assert own["price"][0]["high"] == 0.3
    assert "stretched to hold it: First" in own["warnings"]


def test_with_a_known_curve_and_no_loss_ratio_the_interval_is_poissons():
    low, _, high = ends(
        PAPER, "--set", "loss_ratio=null", "--set", "calibration=null", "--set", "uncertainty.c=0"
    )[1]
    assert high / low == approx(stats.gamma.ppf(0.95, 14) / stats.gamma.ppf(0.05, 14), rel=0.02)


@pytest.mark.parametrize("path", sorted(CASES.glob("*.yaml")), ids=lambda path: path.stem)
def test_intervals_hold_the_rate_and_grow_with_the_level(path):
    narrow, wide = ends(path, level="80%"), ends(path, level="99%")
    # An interval that had to be stretched would end at the selected rate.
    assert (np.diff(narrow) > 0).all()
    assert (wide[:, 0] > 0).all()
    assert (wide[:, 0] < narrow[:, 0]).all()
    assert (wide[:, 2] > narrow[:, 2]).all()


def test_no_claims_and_a_layer_never_hit_keep_an_interval(write):
    assert (ends(write(shipped("desmedt", claims=[], calibration=None))) > 0).all()
    case = simple(
        profiles=None, curve=None, loss_ratio=None, claims=[], experience={"premiums": {2025: 1e6}}
    )
    assert ends(write(case))[0] == approx([0, 0, 4 * stats.gamma.ppf(0.95, 0.5)], rel=1e-3)


@pytest.mark.parametrize(
    ("model", "key"),
    [({}, "loss_ratio"), ({}, "c"), ({}, "tail"), ({"pareto": {"threshold": 1e6}}, "loss_ratio")],
)
def test_uncertainty_that_cannot_apply_is_named(write, model, key):
    claims = [{"year": 2025, "amount": amount} for amount in (1.2e6, 2e6, 3e6)]
    case = simple(profiles=None, curve=None, loss_ratio=None, claims=claims, **model)
    path = write(case | {"experience": {"premiums": {2025: 1e6}}})
    plain = output("price", path, "--interval", "90%")
    given = output("price", path, "--interval", "90%", "--set", f"uncertainty.{key}=0.1")
    assert given["price"] == plain["price"]
    assert "`uncertainty" in given["warnings"]
    assert "`uncertainty" not in plain["warnings"]


def test_each_sensitivity_is_the_price_of_its_what_if(write):
    case = shipped("desmedt", calibration=None)
    rows = [
        row for row in output("sensitivity", write(case))["sensitivity"] if row["layer"] == "XL1"
    ]
    found = {(row["factor"], row["change"]): row for row in rows}
    what_ifs = {
        ("loss ratio", "x 1.1"): {"loss_ratio": 0.66},
        ("c", "+0.5"): {
            "curve": {"c_table": {size: c + 0.5 for size, c in case["curve"]["c_table"].items()}}
        },
        ("split", "none"): {"split": "none"},
        ("largest claim", "left out"): {
            "claims": [each for each in case["claims"] if each["amount"] < 2e6]
        },
        ("year 3", "left out"): {"experience": case["experience"] | {"years": [1, 2, 4, 5]}},
    }
    for name, changes in what_ifs.items():
        assert found[name]["selected"] == approx(
            output("price", write(case | changes))["price"][0]["selected"]
        )
    assert found["threshold", "500k"]["note"] == "pinned by the case"
    sizes = [abs(row["effect"]) for row in rows]
    assert sizes == sorted(sizes, reverse=True)


@pytest.mark.parametrize(
    ("setting", "stage"),
    [
        ("layers.XL1.top=2m", "structure"),
        ("indices.claims.6=125", "indices"),
        ("profiles.rows.120.3=900", "profile"),
        ("claims.1.amount=900k", "claims"),
        ("curve=Y3", "curves"),
        ("loss_ratio=70%", "loss_ratio"),
        ("calibration.level=1m", "selections"),
    ],
)
def test_compare_puts_a_change_in_its_own_step(setting, stage):
    rows = output("compare", PAPER, PAPER, "--set", setting)["compare"]
    assert {name for row in rows for name in STAGES if abs(row[name]) > 1e-12} == {stage}


def test_compare_adds_up_over_a_renewal(write):
    old = shipped("desmedt", year=5, premium="78m", calibration=None, loss_ratio=0.55, curve="Y3")
    old["layers"] = ["1m xs 500k", {"name": "XL2", "priority": "2m", "top": "5m"}, "1m xs 9m"]
    old["claims"] = [each for each in old["claims"] if each["year"] < 5]
    old["profiles"]["rows"] = [row for row in old["profiles"]["rows"] if row[0] < 5]
    old["experience"]["observed"], old["indices"]["tariff"] = {4: 0.75}, {5: 101}
    tables = output("compare", write(old), PAPER)
    rows = tables["compare"]
    assert column(rows, "status") == ["renewed", "renewed", "added", "added", "dropped"]
    assert column(rows[:4], "new") == column(output("price", PAPER)["price"], "selected")
    for row in rows[:2]:
        assert row["old"] + sum(row[name] for name in STAGES) == approx(row["new"], abs=1e-15)
    assert all(rows[1][name] for name in STAGES)
    assert "cannot be priced on its own" not in tables["warnings"]
