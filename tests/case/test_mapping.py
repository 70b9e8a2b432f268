"""A case given as a Python mapping. All figures are made up."""

import copy
import datetime
import re
from decimal import Decimal
from pathlib import Path

import numpy as np
import pytest
import yaml

import ratexl
from ratexl.analysis.study import Study
from ratexl.tables.report import build_report
from tests.helpers import CASES, shipped, simple


def priced(case, settings=()):
    return ratexl.price(ratexl.load_case(case, settings))


@pytest.mark.parametrize("path", sorted(CASES.glob("*.yaml")), ids=lambda path: path.stem)
def test_a_shipped_case_has_the_same_prices_as_a_mapping(path, monkeypatch):
    monkeypatch.chdir(CASES)
    case = yaml.safe_load(path.read_text(encoding="utf-8"))
    before = copy.deepcopy(case)
    assert priced(case).layers == priced(path).layers
    assert case == before


def test_values_of_numpy_and_the_standard_library():
    case = simple(
        year=np.float64(2026),
        premium=Decimal("1E+6"),
        loss_ratio=np.float32(0.6),
        layers=({"priority": np.int64(1_000_000), "cover": "4m"},),
        split={"min_one_risk": np.False_, "steps": [{"step": 5000}]},
    )
    assert priced(case).layers == priced(simple(loss_ratio="60%")).layers


def test_dates_of_every_kind():
    case = shipped("slip")
    kinds = [datetime.date.fromisoformat, datetime.datetime.fromisoformat, np.datetime64]
    for i, claim in enumerate(case["claims"]):
        claim["date"] = kinds[i % 3](claim["date"])
    assert priced(case).layers == priced(CASES / "slip.yaml").layers


def test_settings_change_the_case_and_not_the_mapping():
    case = simple()
    assert priced(case, ["loss_ratio=65%"]).layers == priced(simple(loss_ratio=0.65)).layers
    assert case == simple()


def test_a_curve_may_be_an_object():
    curve = ratexl.MBBEFD.from_c(3.5)
    expected = priced(simple(curve={"c": 3.5})).layers
    assert priced(simple(curve=curve)).layers == expected
    assert priced(simple(curve="own", curves={"own": curve})).layers == expected


def test_only_real_files_are_inputs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("profile.csv").write_text("year,sum_insured,premium\n2026,10000000,1000000\n")
    case = ratexl.load_case(simple(profiles=Path("profile.csv")))
    assert case.origin.files == [tmp_path / "profile.csv"]
    case = ratexl.load_case(
        simple(profiles={"year": [2026], "sum_insured": [1e7], "premium": [1e6]})
    )
    assert case.origin.files == []
    assert build_report(Study(case, 0.9)).sections


def circular():
    case = simple()
    case["layers"] = [case]
    return case


def nested(depth, width):
    value = [1]
    for _ in range(depth):
        value = [value] * width
    return simple(layers=value)


@pytest.mark.parametrize(
    ("case", "message"),
    [
        (simple(loss_ratio=60), "loss_ratio: 60 would be"),
        (simple(premium=np.nan), "premium: this is blank"),
        (simple(premium=True), 'premium: "true" is not a number'),
        (simple(premium=10**5000), 'premium: "1000'),
        (simple(layers={"1m xs 1m"}), "layers: a value of type set"),
        (simple(profiles=[{"year": 2026, "premium": "x"}]), "profiles[0].premium: "),
        (simple(indices={"claims": {2026: 1, "2026": 2}}), 'indices.claims: the key "2026"'),
        (simple(indices={"claims": {None: 1}}), "indices.claims: a key is blank"),
        (simple(curve=ratexl.MBBEFD.from_c(np.array([2, 3]))), "curve: this is several curves"),
        (simple(profiles=[{"curve": ratexl.Uniform()}]), "profiles[0].curve: a curve is not"),
        (circular(), "layers[0]: this contains itself"),
        (nested(40, 1), "layers" + "[0]" * 29 + ": the nesting is over 30"),
        (nested(5, 1000), "layers: the case has over 1,000,000 values"),
        (None, "case: a value of type NoneType is not a case"),
    ],
    ids=lambda each: each[:30] if isinstance(each, str) else "",
)
def test_an_error_names_the_key_and_no_line(case, message):
    with pytest.raises(ratexl.CaseError, match=f"^{re.escape(message)}"):
        ratexl.load_case(case)
