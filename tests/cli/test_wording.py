"""Users' names within messages, and counts of one."""

import pytest

from tests.helpers import invoke, refused, simple


@pytest.mark.parametrize("name", ["a\x01b", "a\u202eb", "\x1b=b", "a\nb"])
def test_a_name_with_a_control_character_matches_its_own_baseline(write, tmp_path, name):
    case = write(simple(layers=[{"name": name, "priority": "1m", "cover": "4m"}]))
    invoke("batch", case, "--out", tmp_path / "base.csv")
    assert invoke("batch", case, "--baseline", tmp_path / "base.csv").exit_code == 0


def test_a_new_line_in_a_name_starts_no_line_of_a_message(write):
    layer = {"name": "Top\nerror: none", "priority": "20m", "cover": "4m"}
    warned = invoke("price", write(simple(layers=[layer]))).stderr
    assert warned.startswith("warning: Top error: none 4m xs 20m is above")
    found, mend = refused("price", write(simple(layers=[layer, layer]))).splitlines()
    assert found.endswith('named "Top error: none".')
    assert mend == "  Give each its own name."


@pytest.mark.parametrize(("rows", "words"), [(6, "the same fault.\n"), (7, "in 1 more row.")])
def test_further_rows_with_a_fault(write, rows, words):
    claims = [{"year": 2025, "amount": -1}] * rows
    assert words in refused(
        "price", write(simple(claims=claims, experience={"premiums": {2025: 1e6}}))
    )


def test_one_loss(write):
    assert "has 1 loss to fit" in refused("fit", write("rate\n0.5\n", "a.csv"), "--rate", "rate")
    losses = write("rate\n0\n0.1\n0.2\n0.4\n1\n", "b.csv")
    assert (
        "1 loss of 0 is skipped"
        in invoke("fit", losses, "--rate", "rate", "--model", "swissre").stderr
    )
