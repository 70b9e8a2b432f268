"""`ratexl.fit`, beside the command. The losses are made up."""

import pickle
import re

import numpy as np
import pytest
from pytest import approx

import ratexl
from tests.helpers import ROOT, output, simple

FILE = ROOT / "tests" / "release" / "made-up-losses.csv"
LOSS, SIZE = np.loadtxt(FILE, delimiter=",", skiprows=1, unpack=True)


def test_the_tables_are_those_of_the_command():
    options = ["--model", "swissre,oibeta", "--by-size", "--bootstrap", 20, "--threshold", "1k"]
    expected = output("fit", FILE, "--loss", "loss", "--size", "size", *options)
    result = ratexl.fit(
        loss=LOSS,
        size=SIZE,
        models=["swissre", "oibeta"],
        by_size=True,
        bootstrap=20,
        threshold="1k",
    )
    assert len(result.warnings) == len(expected.pop("warnings").splitlines())
    assert result.tables == expected


def test_every_form_of_the_losses_gives_one_fit():
    expected = ratexl.fit(rate=LOSS / SIZE, models="swissre").tables["fits"]
    columns = {"Paid": LOSS, "TIV": SIZE, "Rate": SIZE * 0 + 0.001}
    marked = {"Paid": [*LOSS, 5], "TIV": [*SIZE, 5], "Class": ["Fire"] * len(LOSS) + ["Marine"]}
    for data in (columns, {"file": marked, "where": {"Class": "Fire"}}):
        assert (
            ratexl.fit(data, loss="Paid", size="TIV", models="swissre").tables["fits"] == expected
        )
    assert ratexl.fit(FILE, loss="loss", size="size", models="swissre").tables["fits"] == expected


def test_a_fitted_curve_prices_a_case():
    result = pickle.loads(pickle.dumps(ratexl.fit(loss=LOSS, size=SIZE)))
    assert result.best is result.curves[result.tables["fits"][0]["model"]]
    assert isinstance(result.curves["mbbefd"], ratexl.MBBEFD)
    for row in result.tables["fits"]:
        as_object = ratexl.price(simple(curve=result.curves[row["model"]]), interval=0.9)
        as_text = ratexl.price(ratexl.load_case(simple(), [f"curve={row['curve']}"]))
        assert as_object.tables["price"][0]["selected"] == approx(as_text[0][0].selected, rel=1e-4)
    assert "Fits by mle" in result._repr_html_()
    assert repr(result).startswith("<FittedCurves by AIC: ")


def test_a_blank_is_skipped_with_a_warning():
    result = ratexl.fit(loss=[None, *LOSS], size=[1e6, *SIZE], models="swissre")
    assert "1 row with a blank is skipped." in result.warnings


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"loss": LOSS}, "data: the columns to fit are not clear"),
        ({"rate": "Rate"}, "rate: this is not an array"),
        ({"data": LOSS, "rate": "Rate"}, "data: this is not a table"),
        ({"data": FILE, "rate": LOSS}, "rate: this is not a header"),
        ({"loss": LOSS, "size": SIZE[1:]}, 'data: "size" has'),
        ({"rate": [0.1, -0.2, 0.3]}, 'data, row 1, column "rate": rate is -0.2'),
        ({"rate": [10, 20, 35]}, "for percentages divide by 100."),
        ({"rate": LOSS / SIZE, "by_size": True}, "`threshold` and `by_size` need the size"),
        ({"models": "mbbef"}, "Did you mean `mbbefd`?"),
        ({"method": "ml"}, 'method: "ml" is not a method'),
        ({"method": "tlmme", "threshold": 5}, "threshold: moment matching"),
        ({"threshold": -1}, "threshold: -1 is too low"),
        ({"bootstrap": 0.5}, "bootstrap: 0.5 is not"),
        ({"seed": -1}, "seed: -1 is not"),
    ],
)
def test_refusals(arguments, message):
    with pytest.raises(ratexl.CaseError, match=re.escape(message)):
        ratexl.fit(**arguments)
