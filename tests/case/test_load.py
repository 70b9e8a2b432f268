import json

import jsonschema
import pytest

import ratexl
from tests.helpers import CASES, PAPER, ROOT, invoke, output, refused, shipped, simple

TEXT = PAPER.read_text()


def test_all_errors_come_together_with_line_key_and_mend(write):
    text = TEXT
    for old, new in (
        ("60%", "60"),
        ("top: 5m", "limit: 5m"),
        ("currency", "curency"),
        ("year: 2, amount: 420", "year: 9, amount: 420"),
        ("[1,   100,   200", "[1,    50,   200"),
    ):
        text = text.replace(old, new)
    message = refused("price", write(text, "acme.yaml"))
    for expected in (
        "acme.yaml:4: curency: this key is not known.\n  Did you mean `currency`?",
        "acme.yaml:7: loss_ratio: 60 would be 6,000%.\n  Write `60%` or `0.6`.",
        'acme.yaml:11: layers[1].limit: "limit" can mean the width or the top of a layer.\n'
        "  Write `cover: 5m` for 5m xs 1.5m, or `top: 5m` for 3.5m xs 1.5m.",
        "claims[4].year: the claim is in year 9",
        "profiles.rows[1].lower: this band overlaps",
    ):
        assert expected in message


@pytest.mark.parametrize(
    ("setting", "said"),
    [
        ("premium=85", "far from"),
        ("premium=85%", "is a percentage"),
        ("version=3", "reads formats 1 and 2"),
        ("year=4", "profiles of later years"),
        ("layers=[3.5 xs 1.5]", "Write amounts in full"),
        ("layers=[3.5m xs 1.5]", "forgotten unit"),
        ("layers=[]", "empty"),
        ("layers.0.top=400k", "not above the priority"),
        ("layers.0.cover=2m", "not the priority plus the cover"),
        ("layers.1.name=XL1", "another layer is named"),
        ("layers.0.selected=2.3", "Write `2.3%`"),
        ("layers.0.reinstatements=2", "what each costs"),
        (
            "layers.0={priority: 1m, cover: 1m, aal: 5m, reinstatements: [100%]}",
            "annual aggregate limit is 2m",
        ),
        ("layers.0={priority: 1m, cover: unlimited, reinstatements: []}", "no cover to reinstate"),
        ("layers.7.aad=1", "not one of the 4 items"),
        ("profiles.scale.sum_insured=1k", "The units differ"),
        ("profiles.rows.3=[1, 300, 400, 3770]", "does not have 6 values"),
        ("profiles.rows.3=[1, 300, 400, ~, 9826, 3393]", "premium is blank"),
        ("profiles.rows.3.3=-5", "premium is -5,000"),
        ("profiles.rows.3.3=3.7m", "`scale` gives it another"),
        ("claims=[{year: 1, amount: 1402}]", "far below"),
        ("claims=[{year: 1, paid: 1m}]", "both `paid` and `outstanding`"),
        ("claims=[{year: 1, amount: ~}]", "amount is blank"),
        ("claims=[{year: 1, amount: 1m, alae: 5k}]", "does not say how the treaty treats it"),
        ("claims=nowhere.csv", 'no file "nowhere.csv"'),
        ("indices.claims.3=null", "no value for 3"),
        ("indices.tariff.6=1.02", "on one base"),
        ("experience.observed={7: 50%}", "not a year of the experience"),
        ("experience.threshold=300k", "known only above 360k"),
        ("experience.frequency=given", "needs `claim_rate`"),
        ("experience.reporting_threshold={1: 300k}", "none for 2, 3, 4, 5"),
        ("calibration.level=400k", "not above the threshold"),
        ("calibration.k=5", "would have no effect"),
        ("curve=Y9", 'no curve is named "Y9"'),
        ("curve=null", "have no curve"),
        ("curve={c: 3, riebesell: {z: 0.2}}", "at once"),
        ("curve={riebesell: {z: 0.2}}", "would ignore the insured values"),
        ("curve={c: 3, year: 2}", "no money in it"),
        ("curves={a: b, b: a}", "made of itself"),
        ("segments={shops: {loss_ratio: 50%}}", "no row of the profiles is in shops"),
        ("split={steps: [{step: 5}]}", "sub-bands"),
        ("split={steps: [{up_to: 2m, step: 5k}]}", "do not cover every size"),
        ("loadings={brokerage: 60%, profit: 40%}", "all of the premium"),
        ("calibration", "not key=value"),
    ],
)
def test_slips_are_caught(setting, said):
    assert said in refused("price", PAPER, "--set", setting)


@pytest.mark.parametrize("key", ["loss_ratio", "claims", "split", "experience"])
def test_a_blank_key_is_not_taken_for_a_missing_one(write, key):
    assert f"{key}: this is blank" in refused("price", write(simple() | {key: None}))


def test_a_key_with_nothing_to_apply_to_is_said(write):
    assert (
        "calibration.level"
        in output("price", write(simple(calibration={"level": "2m"})))["warnings"]
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings(write, encoding):
    case = ratexl.load_case(
        write(TEXT.replace("Fire per", "Zürich €").replace("\n", "\r\n").encode(encoding))
    )
    assert (case.name, case.premium) == ("Zürich € risk, year 6", 85e6)


def test_set_is_the_same_as_editing_the_file(write):
    edited = write(TEXT.replace("60%", "65%").replace("level: 1.5m", "level: 2m"))
    assert output(
        "price", PAPER, "--set", "loss_ratio=65%", "--set", "calibration.level=2,000,000"
    ) == output("price", edited)
    assert refused("price", PAPER, "--set", "loss_ratio=65").startswith("--set loss_ratio:")


def test_the_committed_schema_is_current():
    assert (ROOT / "schemas" / "case.schema.json").read_text() == invoke("schema").stdout, (
        "run `make schema`"
    )


@pytest.mark.parametrize("path", sorted(CASES.glob("*.yaml")), ids=lambda path: path.stem)
def test_the_schema_accepts_each_shipped_case_and_not_a_slip(path):
    validator = jsonschema.Draft202012Validator(json.loads(invoke("schema").stdout))
    validator.check_schema(validator.schema)
    case = json.loads(json.dumps(shipped(path.stem)))
    validator.validate(case)
    for slip in (
        {"layer": []},
        {"layers": [{"priority": 1, "limit": 2}]},
        {"curve": {"cc": 3}},
        {"claims": [{"amont": 1}]},
    ):
        assert not validator.is_valid(case | slip)


def test_the_public_api():
    assert [getattr(ratexl, name).__name__ for name in ratexl.__all__] == ratexl.__all__
    priced = ratexl.price(ratexl.load_case(CASES / "reinstatements.yaml"))
    assert (priced.layers[1].layer, priced.quotes[1].premium) == ("Paid", pytest.approx(24.979771))
    with pytest.raises(ratexl.CaseError, match="cannot be read"):
        ratexl.load_case("nowhere.yaml")


@pytest.mark.parametrize("second", ["2000000", "2,000,000", "2_000_000", "02000000", "2m"])
def test_a_column_of_plain_digits_is_read_as_any_other(write, second):
    rows = [[2026, "1000000", "3000"], [2026, second, "4000"]]
    table = {"columns": ["year", "sum_insured", "premium"], "rows": rows}
    profile = ratexl.load_case(write(simple(profiles=table))).profiles[2026]
    assert profile.size.tolist() == [1e6, 2e6]


@pytest.mark.parametrize("second", ["1,5", "", "\u0662", "9" * 40])
def test_a_cell_that_only_resembles_plain_digits_is_refused(write, second):
    rows = [[2026, "1000000", "3000"], [2026, second, "4000"]]
    table = {"columns": ["year", "sum_insured", "premium"], "rows": rows}
    with pytest.raises(ratexl.CaseError, match=r"profiles.rows\[1\].sum_insured"):
        ratexl.load_case(write(simple(profiles=table)))


@pytest.mark.parametrize("parameters", [{"mean": "65k", "cv": 5}, {"mu": 9, "sigma": 2}])
def test_a_blank_parameter_of_a_lognormal_is_refused(write, parameters):
    for name in parameters:
        case = write(simple(curve={"lognormal": parameters | {name: None}}))
        assert f"`{name}` is blank" in refused("price", case)
