"""The printed tables of Desmedt et al. (2012). docs/method.md says why the tolerances are these."""

import numpy as np
import pytest
from pytest import approx

from tests.helpers import PAPER, column, output, shipped


@pytest.fixture(scope="module")
def tables():
    return output("price", PAPER, "--steps")


def percents(rows, name):
    return [100 * value for value in column(rows, name)]


def test_table_7(tables):
    assert column(tables["indices"], "tariff_index") == approx(
        [100, 103, 101.3, 100.9, 101.3, 102], abs=0.1
    )
    assert column(tables["indices"], "premium_index") == approx(
        [100, 104.3, 105, 110.2, 114.8, 122.4], abs=0.1
    )


@pytest.mark.parametrize(
    ("threshold", "printed"),
    [
        (0, [7, 4, 4, -1, -4, 0, 2, 0, 2, 4, 3, 4]),
        (5e5, [24, 16, 19, 12, 4, 10, 11, 3, 8, 11, 18, 9]),
        (1.5e6, [27, 20, 21, 18, 8, 14, 15, 10, 11, 7, 6, 6]),
        (5e6, [11, 5, 14, 33, 32, 28, 16, 14, 14, 13, 13, 11]),
    ],
)
def test_table_8(tables, threshold, printed):
    rows = [row for row in tables["evolution"] if row["threshold"] == threshold][1:]
    assert [
        100 * row[f"{name}_growth"] for row in rows for name in ("premium", "risks", "sum_insured")
    ] == approx(printed, abs=2)


def test_table_10(tables):
    premiums = [77_331_390, 80_433_768, 80_829_650, 82_367_126, 85_475_603, 85_000_000]
    assert column(tables["indexed_premiums"], "indexed") == approx(premiums, rel=0.001)
    printed = [
        [3.53, 4.31, 4.68, 5.11, 5.92, 5.89],
        [2.52, 3.08, 3.43, 4.01, 4.28, 4.26],
        [1.99, 2.41, 2.69, 3.11, 3.38, 3.37],
        [0.59, 0.75, 0.87, 1.00, 1.07, 1.06],
        [0.06, 0.07, 0.09, 0.10, 0.12, 0.12],
    ]
    assert column(tables["frequency"], "measure") == approx(np.ravel(printed), abs=0.015)


def test_as_if_claims(tables):
    rows = tables["asif"]
    assert column(rows, "asif")[:4] == approx([1_809_718, 733_451, 611_650, 2_579_942], abs=1)
    assert column(rows[-4:], "asif") == column(rows[-4:], "indexed")


def test_table_11(tables):
    rows = tables["working_layers"]
    assert percents(rows, "trm") == approx([1.956, 2.169, 1.598, 1.811, 1.312, 1.525], abs=0.003)
    assert percents(rows, "hpe") == approx([2.308, 2.557, 1.889, 2.138, 1.549, 1.799], abs=0.003)
    assert percents(rows, "per") == approx([2.740, 3.020, 2.174, 2.453, 1.735, 2.015], abs=0.003)
    found = tables["calibration"][0]
    assert (found["lowest_ratio"], found["highest_ratio"]) == approx((0.842, 0.893), abs=0.001)


def test_table_12(tables):
    rows = tables["price"]
    assert percents(rows, "hpe") == approx([2.308, 0.594, 0, 0.569], abs=0.003)
    assert percents(rows, "per") == approx([2.740, 1.502, 0.351, 0.819], abs=0.003)
    assert percents(rows, "selected") == approx([2.308, 1.307, 0.305, 0.712], abs=0.003)
    assert percents(rows, "rrol") == approx([196.2, 31.7, 2.6, 60.5], abs=0.1)
    assert column(rows, "payback") == approx([0.51, 3.15, 38.51, 1.65], rel=0.006)
    assert column(rows, "method") == ["HPE", *["PER x 87%"] * 3]
    assert not tables["warnings"]


def test_equation_1(tables):
    in_layer = (
        902_321
        + 103_501
        + 12_456
        + 1e6
        + 284_014
        + 40_064
        + 952_647
        + 426_579
        + 242_895
        + 26_157
        + 1e6
        + 957_894
        + 525_678
        + 125_678
    )
    row = next(row for row in tables["burning_cost"] if row["method"] == "unindexed")
    assert row["rate"] == approx(
        in_layer / (63_163e3 + 68_536e3 + 69_341e3 + 74_169e3 + 0.75 * 80_142e3), rel=1e-4
    )


def test_equation_8(tables):
    first = tables["burning_cost"][0]
    exposure = 77_331_390 + 80_433_768 + 80_829_650 + 82_367_126 + 0.75 * 85_475_603
    assert first["frequency"] == approx(14 * 85e6 / exposure, rel=0.001)
    assert first["frequency"] * first["severity"] == approx(0.01956 * 85e6, rel=0.001)


def test_the_default_split_is_the_limit_of_finer_steps(write):
    default = output("price", write(shipped("desmedt", split=None)))["price"]
    assert percents(default[:2], "hpe") == approx([2.3032, 0.5965], rel=5e-4)
    assert percents(default[:2], "per") == approx([2.7409, 1.5023], rel=5e-4)
    fine = output("price", write(shipped("desmedt", split={"steps": [{"step": 250}]})))["price"]
    assert column(default, "selected") == approx(column(fine, "selected"), rel=5e-4)


def test_the_default_step_8(write):
    tables = output("price", write(shipped("desmedt", split=None, calibration=None)), "--steps")
    found = tables["calibration"][0]
    assert found["expected_claims"] == approx(21.99, abs=0.005)
    assert (found["credibility"], found["level"], found["ratio"]) == approx(
        (0.7332, 1e6, 0.8442), abs=1e-4
    )
    assert percents(tables["price"][:3], "selected") == approx([2.314, 1.268, 0.298], abs=0.0006)
