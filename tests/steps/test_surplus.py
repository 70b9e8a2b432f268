"""A surplus treaty has lines, and each year's claims are net of that year's treaty."""

import json

import numpy as np
import pytest
from pytest import approx

from ratexl import CaseError, load_case
from ratexl.analysis.compare import compare
from ratexl.analysis.sensitivity import sensitivities
from ratexl.analysis.study import Study
from ratexl.portfolio.profile import Surplus
from ratexl.review.compare import review_comparison
from ratexl.review.study import review
from ratexl.steps.by_row import cost_by_row
from tests import references
from tests.helpers import simple

YEARS = range(2021, 2026)
SIZES = np.array([2.5e5, 3e6, 9e6])
PREMIUMS = np.array([3e7, 8e7, 4e7])
CHANGE = {"retention": {2021: "1.5m", 2026: "4m"}}


@pytest.fixture
def study(tmp_path):
    def make(case):
        (tmp_path / "case.yaml").write_text(json.dumps(case))
        return Study(load_case(tmp_path / "case.yaml"))

    return make


def net(line, lines=np.inf):
    """The sizes and premiums that the cedent keeps."""
    kept = 1 - np.minimum(np.maximum(SIZES - line, 0), lines * line) / SIZES
    return SIZES * kept, PREMIUMS * kept


def true_rate(line, priority, top, lines=np.inf):
    sizes, premiums = net(line, lines)
    return references.layer_cost(3, sizes, 0.6 * premiums, priority, top) / premiums.sum()


def book(year):
    pairs = zip(SIZES.tolist(), PREMIUMS.tolist())
    return [{"year": year, "mean": size, "risks": 1e3, "premium": each} for size, each in pairs]


def claims_net_of(line):
    """The claims above 300k that five years should bring, evenly spread."""
    sizes, premiums = net(line)
    amounts = np.linspace(3e5, line * (1 - 1e-9), 2000)
    above = 5 * np.array(
        [
            references.claims_above(3, sizes[sizes > z], 0.6 * premiums[sizes > z], z).sum()
            for z in amounts
        ]
    )
    listed = np.interp(np.arange(0.5, above[0]), above[::-1], amounts[::-1]).round()
    return [[2021 + i % 5, amount] for i, amount in enumerate(listed.tolist())]


def renewal(profile_years, **changes):
    case = {
        "version": 2,
        "year": 2026,
        "premium": net(4e6)[1].sum(),
        "loss_ratio": 0.6,
        "curve": {"c": 3},
        "layers": ["700k xs 500k", "1m xs 1.5m"],
        "indices": {"claims": dict.fromkeys(range(2021, 2027), 100)},
        "experience": {
            "reporting_threshold": 3e5,
            "premiums": dict.fromkeys(YEARS, net(1.5e6)[1].sum()),
        },
        "profiles": [row for year in profile_years for row in book(year)],
        "claims": {"columns": ["year", "amount"], "rows": claims_net_of(1.5e6)},
        "surplus": CHANGE,
    }
    return case | changes


def test_lines_cap_the_cession():
    assert Surplus(2.0, 3).kept(np.array([1.0, 2, 5, 8, 10])) == approx([1, 1, 0.4, 0.25, 0.4])


@pytest.mark.parametrize("lines", [{}, {"lines": 2}, {"lines": 0}])
def test_a_net_premium_is_set_against_the_net_profile(study, lines):
    most = lines.get("lines", np.inf)
    case = simple(loss_ratio=0.6, curve={"c": 3}, layers=["1m xs 100k"], profiles=book(2026))
    run = study(case | {"premium": net(3e5, most)[1].sum(), "surplus": {"retention": 3e5, **lines}})
    assert run.prices[0].selected == approx(true_rate(3e5, 1e5, 1.1e6, most))
    assert not review(run).warnings


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("profile_years", [YEARS, range(2021, 2027), [2026], [2023]])
def test_past_claims_are_net_of_their_own_years_line(study, profile_years, version):
    run = study(renewal(profile_years, version=version))
    truth = [true_rate(4e6, 5e5, 1.2e6), true_rate(4e6, 1.5e6, 2.5e6)]
    assert [price.per for price in run.prices] == approx(truth)
    assert [price.selected for price in run.prices] == approx(truth, rel=0.03)
    below, above_the_old_line = run.prices
    assert below.hpe == approx(truth[0], rel=0.02)
    assert above_the_old_line.trm == 0 < above_the_old_line.hpe
    notes = review(run)
    assert [text for text in notes.warnings if "take the nearest" not in text] == []
    assert any("TRM cannot" in each.text for each in notes.assumptions)
    rows = cost_by_row(run, run.exposure)
    assert rows.net_mean == approx(net(4e6)[0])
    assert rows.loss_cost.sum(axis=1) / rows.net_premium.sum() == approx(truth)


def test_a_line_is_in_its_years_money_and_holds_until_the_next(study):
    index = {year: 1.1 ** (year - 2026) for year in range(2021, 2027)}
    case = study(renewal(YEARS, indices={"claims": index})).case
    assert [case.surplus(year).retention for year in (2024, 2026)] == approx([1.815e6, 4e6])
    assert case.retention == 4e6


def test_a_higher_line_is_a_change_of_structure(study):
    old = study(renewal(YEARS, surplus={"retention": "1.5m"}, premium=net(1.5e6)[1].sum()))
    new = study(renewal(YEARS))
    walk = compare(old, new).walks[1]
    assert walk.moves["structure"] == approx(walk.new - walk.old, rel=1e-4)
    assert walk.moves["structure"] == approx(true_rate(4e6, 1.5e6, 2.5e6), rel=0.03)
    assert all(each.selected for each in sensitivities(new))


@pytest.mark.parametrize(
    ("retention", "message"),
    [({2023: "2m"}, "the case starts in 2021"), ({}, "no year is given"), (0, "surplus.retention")],
)
def test_a_line_must_hold_in_every_year(study, retention, message):
    with pytest.raises(CaseError, match=message):
        study(renewal(YEARS, surplus={"retention": retention}))


def test_a_new_line_for_every_year_is_a_warning_in_compare(study):
    def warned(new_surplus):
        old = study(renewal(YEARS, surplus={"retention": "1.5m"}))
        new = study(renewal(YEARS, surplus=new_surplus))
        notes = review_comparison(old, new, compare(old, new))
        return any("same claims" in text for text in notes.warnings)

    assert warned({"retention": "4m"})
    assert not warned({"retention": "1.5m"})
    assert not warned(CHANGE)


@pytest.mark.parametrize("rounded", [1_499_999, 1_500_001])
def test_a_claim_that_is_a_rounding_off_the_line_is_at_it(study, rounded):
    def hpe(total_loss):
        claims = claims_net_of(1.5e6)
        rows = [[year, total_loss if amount == 1.5e6 else amount] for year, amount in claims]
        run = study(renewal(YEARS, claims={"columns": ["year", "amount"], "rows": rows}))
        return run.prices[1].hpe

    assert hpe(rounded) == approx(hpe(1.5e6), rel=1e-4)
