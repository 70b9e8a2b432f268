"""The options with which `fit` and `split-bands` read a file."""

import shlex

from pytest import approx

from tests.helpers import column, output, refused

MOVES = [
    "Claim no,Class,Ccy,Paid,Reserve,Building,Contents",
    "1,Fire,EUR,100,100,600,400",
    "1,Fire,EUR,50,-50,600,400",
    "2,Fire,USD,500,0,1000,0",
    "3,Fire,EUR,700,100,500,500",
    "4,Motor,EUR,tbc,0,1000,0",
]
OPTIONS = ["--loss", "[Paid, Reserve]", "--size", "[Building, Contents]", "--model", "swissre"]


def test_a_fit_filters_adds_and_combines(folder):
    path = folder.path / folder.csv(*MOVES)
    found = output("fit", path, *OPTIONS, "--where", "{Class: Fire}", "--combine", "sum")
    assert (found["fits"][0]["losses"], found["fits"][0]["observed_mean"]) == (3, approx(0.5))


def test_a_fit_needs_rates_only_where_amounts_matter(folder):
    path = folder.path / folder.csv(*MOVES)
    options = [*OPTIONS, "--where-not", "{Class: Motor}", "--combine", "sum", "--threshold", "150"]
    assert "--exchange-rates for USD" in refused("fit", path, *options)
    assert "2 losses to fit" in refused("fit", path, *options, "--exchange-rates", "{USD: 0.2}")


def test_a_fit_passes_over_a_heading(folder):
    path = folder.path / folder.csv("Loss,TIV", "2024", "1,10", "2,10", "6,10")
    found = output("fit", path, "--loss", "Loss", "--size", "TIV", "--model", "swissre")
    assert found["fits"][0]["losses"] == 3


def test_the_option_that_is_proposed_works(folder):
    path = folder.path / folder.csv("From,To,Risks,GWP,Net premium", "0,10000,9,500,400")
    options = [part for part in refused("split-bands", path).split("`") if "--headers" in part]
    bands = [output("split-bands", path, *shlex.split(each))["bands"] for each in options]
    assert [sum(column(each, "premium")) for each in bands] == approx([500, 400])
