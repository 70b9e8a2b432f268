"""What `ratexl.price` returns."""

import copy
import pickle
import subprocess
import sys

import pytest

import ratexl
from tests.helpers import CASES, PAPER, ROOT, output, shipped, simple


@pytest.mark.parametrize("path", sorted(CASES.glob("*.yaml")), ids=lambda path: path.stem)
def test_the_tables_are_those_of_the_command(path):
    result = ratexl.price(path)
    expected = output("price", path, "--steps")
    assert "\n".join(result.warnings) == expected.pop("warnings")
    assert result.tables == expected


def test_an_interval_is_that_of_the_command():
    result = ratexl.price(CASES / "slip.yaml", interval=0.9)
    expected = output("price", CASES / "slip.yaml", "--steps", "--interval", "90%")
    assert "\n".join(result.warnings) == expected.pop("warnings")
    assert result.tables == expected
    assert {"low", "high"} <= set(result.tables["price"][0])


@pytest.mark.parametrize("interval", [90, 1, 0, True, "high", float("nan"), [0.9]])
def test_a_bad_interval_is_refused(interval):
    with pytest.raises(ratexl.CaseError, match=r"interval: .*\n.*like 0.9"):
        ratexl.price(simple(), interval)


def test_it_is_still_a_tuple_of_four():
    result = ratexl.price(PAPER, interval="80%")
    layers, quotes, warnings, assumptions = result
    assert result == (layers, quotes, warnings, assumptions)
    for again in (pickle.loads(pickle.dumps(result)), copy.deepcopy(result)):
        assert again == result
        assert again.tables == result.tables
    changed = pickle.loads(pickle.dumps(result._replace(warnings=["x"])))
    assert repr(changed).startswith("<Pricing: 'XL1' 2.3")
    assert changed._repr_html_() is None


def test_the_display_escapes_a_users_text():
    case = shipped("slip", name="<script>", curve="Y3")
    case["layers"][0]["name"] = "<img src=x>"
    page = ratexl.price(case, interval=0.9)._repr_html_()
    assert "<script" not in page
    assert "<img" not in page
    for text in ("&lt;script&gt;", "&lt;img", ">low<", "Quote", "The offer", "is not used"):
        assert text in page


def test_tables_and_charts_are_not_loaded_unasked():
    script = (
        "import sys, ratexl; result = ratexl.price('cases/desmedt.yaml');"
        "assert 'ratexl.tables.table' not in sys.modules;"
        "result.tables; result._repr_html_(); assert 'matplotlib' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, check=True)


def test_a_layer_without_a_price_is_shown_as_such():
    case = {
        "year": 2026,
        "premium": 1e6,
        "layers": ["100 xs 100"],
        "experience": {"premiums": {2025: 1e6}, "reporting_threshold": 500},
        "claims": [{"year": 2025, "amount": 900}],
    }
    assert "'100 xs 100' -" in repr(ratexl.price(case))


def test_sorting_or_emptying_a_results_lists_leaves_its_tables_right():
    expected = ratexl.price(CASES / "slip.yaml", interval=0.9).tables
    result = ratexl.price(CASES / "slip.yaml", interval=0.9)
    result.layers.reverse()
    for each in (result.quotes, result.warnings, result.assumptions):
        each.clear()
    assert result.tables == expected
