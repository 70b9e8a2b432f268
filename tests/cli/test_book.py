"""The offers of a batch."""

from pytest import approx

from tests.helpers import CASES, column, invoke, output
from tests.treaty.slips import LAYER, on_pareto


def book(write):
    layers = [LAYER | {"offered": {"premium": 40}}, "100 xs 200"]
    placed = [LAYER | {"offered": {"premium": 30}, "share": 0.5}]
    return [
        write(on_pareto(layers, currency="EUR"), "a.yaml"),
        write(on_pareto(placed, currency="€"), "b.yaml"),
        write(on_pareto(layers, currency="USD"), "c.yaml"),
    ]


def test_each_layer_has_its_offer_after_the_older_columns(write):
    rows = output("batch", *book(write), "--interval", "90%")["summary"]
    assert column(rows, "offered_premium") == [40, None, 15, 40, None]
    assert rows[0]["loss_ratio_low"] < rows[0]["loss_ratio"] == approx(0.809059)
    assert list(rows[0]).index("currency") == list(rows[0]).index("message") + 1
    assert "currency" not in output("batch", CASES / "morrill.yaml")["summary"][0]


def test_totals_by_currency(write):
    euros, dollars = output("batch", *book(write))["book"]
    assert (euros["currency"], euros["layers"], euros["premium"]) == ("EUR", 2, 55)
    assert euros["loss_ratio"] == approx(1.5 * 32.362359 / 55)
    assert (dollars["currency"], dollars["adequacy"]) == ("USD", approx(40 / 32.362359))


def test_totals_say_that_they_lack_a_case(write):
    result = invoke("batch", *book(write), write({"year": 2026}, "d.yaml"))
    assert "the cases with an error (1)" in " ".join(result.stdout.split())


def test_a_baseline_notices_a_new_offer(write, tmp_path):
    case = book(write)[1]
    invoke("batch", case, "--out", tmp_path / "baseline.csv")
    again = ("batch", case, "--baseline", tmp_path / "baseline.csv")
    assert invoke(*again).exit_code == 0
    assert invoke(*again, "--set", "layers.0.offered.premium=35").exit_code == 1
