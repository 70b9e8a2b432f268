"""A curve or a loss ratio that applies to no row, and a list that is cut off, get a warning."""

import pytest

from tests.helpers import output, simple

ROW = {"year": 2026, "sum_insured": 1e7, "premium": 5e5}
SHOPS = ROW | {"segment": "shops"}
OWN = {"loss_ratio": 0.7, "curve": "Y2"}


@pytest.mark.parametrize(
    ("changes", "idle"),
    [
        ({"profiles": [ROW | OWN, ROW | OWN]}, ["`loss_ratio`", "`curve`"]),
        ({"profiles": [ROW | OWN, ROW]}, []),
        ({"profiles": [SHOPS, SHOPS], "segments": {"shops": OWN}}, ["`loss_ratio`", "`curve`"]),
        ({"profiles": [SHOPS, SHOPS], "segments": {"shops": {"curve": "Y2"}}}, ["`curve`"]),
        (
            {"profiles": [SHOPS | OWN, ROW], "segments": {"shops": OWN}},
            ["`segments.shops.loss_ratio`", "`segments.shops.curve`"],
        ),
        ({"curves": {"a": {"c": 2}, "b": {"c": 4}}, "curve": "a"}, ["Under `curves`, b"]),
        ({"curves": {"a": {"c": 2}}, "profiles": [ROW | {"curve": "a"}, ROW]}, []),
    ],
)
def test_a_key_that_applies_to_no_row(write, changes, idle):
    warnings = output("price", write(simple(**changes)))["warnings"].splitlines()
    assert [text.split(" is not used")[0] for text in warnings if "is not used" in text] == idle


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(("development", "is_cut_off"), [(1.1, False), (1.6, True)])
def test_a_cut_off_list_is_judged_once_developed(write, version, development, is_cut_off):
    case = simple(
        version=version,
        premium=2e7,
        layers=["500k xs 400k"],
        indices={"claims": {2024: 100, 2025: 100, 2026: 100}},
        experience={"premiums": {2024: 2e7, 2025: 2e7}, "development": {2025: development}},
        claims=[{"year": year, "amount": each} for year in (2024, 2025) for each in (3e5, 1e6)],
    )
    path = write(case)
    warnings = output("price", path)["warnings"]
    assert ("up to 480k once developed and indexed" in warnings) == is_cut_off
    assert ("may be missing" in warnings) == is_cut_off
