"""A schedule with no premium, against the textbook formula and the same with premiums typed in."""

import numpy as np
import pytest

import ratexl
from tests import references
from tests.helpers import column, output, refused, simple

VALUES = np.array([2e6, 5e6, 12e6])
SPREAD = "spread by insured value"


def priced(write, case):
    pricing = ratexl.price(ratexl.load_case(write(case)))
    return [layer.selected for layer in pricing.layers], list(pricing.warnings)


def risks(year=2026, values=VALUES, **columns):
    return [
        {"year": year, "sum_insured": value, **{name: each[i] for name, each in columns.items()}}
        for i, value in enumerate(values)
    ]


def expected(attachment=0.0, limit=np.inf, share=1.0, loss_ratio=0.5, c=3):
    """The rate of 4m xs 1m where every risk pays one rate on the value that it covers."""

    def covered(paid):
        ground_up = attachment + np.minimum(limit, paid / share)
        return VALUES * share * references.exposure(c, ground_up / VALUES)

    in_layer = np.sum(loss_ratio * (covered(5e6) - covered(1e6)))
    return [pytest.approx(in_layer / np.sum(covered(np.inf) - covered(0.0)))]


def test_one_warning_says_that_the_premium_is_spread(write):
    rates, [warning] = priced(write, simple(profiles=risks()))
    assert rates == expected()
    assert SPREAD in warning


def test_a_policy_pays_for_its_part_of_the_loss(write):
    terms = {
        "attachment": np.array([0, 1e5, 6e6]),
        "limit": np.array([2e6, 3e6, 4e6]),
        "share": np.array([1, 0.5, 0.8]),
    }
    assert priced(write, simple(profiles=risks(**terms)))[0] == expected(**terms)


def test_segments_share_the_rate_and_keep_their_loss_ratios(write):
    segments = {"A": {"loss_ratio": 0.3}, "B": {"loss_ratio": 0.9, "curve": "Y4"}}
    case = simple(profiles=risks(segment="ABB"), segments=segments, loss_ratio=None)
    by_hand = expected(loss_ratio=np.array([0.3, 0.9, 0.9]), c=np.array([3, 4, 4]))
    assert priced(write, case)[0] == by_hand


def test_the_premium_is_net_of_a_surplus_treaty(write):
    case = simple(profiles=risks(), surplus={"retention": 3e6})
    rates, [_] = priced(write, case)
    assert rates == expected(share=np.minimum(3e6 / VALUES, 1))


def test_a_band_is_like_its_risks(write):
    band = {"year": 2026, "lower": 2e6, "upper": 10e6, "risks": 400, "mean": 6e6, "attachment": 2e6}
    singles = risks(values=2e6 + 2e4 * (np.arange(400) + 0.5), attachment=[2e6] * 400)
    rates, _ = priced(write, simple(profiles=[band]))
    assert rates == pytest.approx(priced(write, simple(profiles=singles))[0], rel=1e-3)


def test_a_carried_schedule_is_indexed(write):
    indices = {"claims": {2025: 100, 2026: 125}}
    rates, [_] = priced(write, simple(profiles=risks(2025, VALUES / 1.25), indices=indices))
    assert rates == expected()


def history(typed_in, version, frequency, retention):
    """Three years of a growing book at falling rates; those years have a premium in each row."""
    premiums = {2023: 9e6, 2024: 9.5e6, 2025: 9.8e6}
    index = {2023: 100, 2024: 104, 2025: 108, 2026: 112}
    rows = []
    for year, growth in zip(premiums, (1.0, 1.15, 1.3)):
        values = VALUES * growth
        counts = np.array([500, 200, 60 * growth])
        net = np.minimum(values, retention[2023 if year < 2025 else 2025] if retention else np.inf)
        gross = premiums[year] * values * counts / (net @ counts)
        for value, count, premium in zip(values, counts, gross):
            rows.append({"year": year, "mean": value, "risks": count})
            if year in typed_in:
                rows[-1]["premium"] = premium
    amounts = [1.1e6, 1.3e6, 1.7e6, 2.2e6, 2.9e6, 1.2e6]
    return simple(
        version=version,
        premium=10e6,
        profiles=rows,
        indices={"claims": index},
        surplus=retention and {"retention": retention},
        claims=[{"year": 2023 + i % 3, "amount": amount} for i, amount in enumerate(amounts)],
        experience={"premiums": premiums, "reporting_threshold": 8e5, "frequency": frequency},
    )


@pytest.mark.parametrize("retention", [None, {2023: 4e6, 2025: 6e6}])
@pytest.mark.parametrize("frequency", ["tariff", "on_level", "uniform"])
@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize("typed_in", [(), (2024,)])
def test_past_years_price_as_with_premiums_typed_in(write, typed_in, version, frequency, retention):
    rates, warnings = priced(write, history(typed_in, version, frequency, retention))
    by_hand, usual = priced(write, history((2023, 2024, 2025), version, frequency, retention))
    assert rates == pytest.approx(by_hand, rel=1e-6)
    assert [each for each in warnings if SPREAD not in each] == usual


def test_one_schedule_leaves_a_given_tariff_alone(write):
    case = history((), 1, "tariff", None) | {"profiles": risks()}
    case["indices"]["tariff"] = {2023: 1.0, 2024: 0.9, 2025: 0.8}
    assert column(output("indices", write(case))["indices"], "tariff_index")[-1] == 0.8


def test_every_command_takes_a_schedule(write):
    case = history((), 2, "on_level", None)
    assert column(output("check", write(case))["totals"], "premium") == [None] * 3
    output("price", write(case), "--steps", "--interval", "90%")
    output("sensitivity", write(case))
    output("compare", write(history((2023, 2024, 2025), 2, "on_level", None)), write(case))
    band = {"year": 2026, "lower": 0, "upper": 4e6, "sum_insured": 2e8, "risks": 100}
    tables = output("split-bands", write(simple(profiles=[band])), "--step", "1m")
    assert column(tables["bands"], "risks") == pytest.approx([25] * 4)


def problems(write, case):
    with pytest.raises(ratexl.CaseError) as error:
        ratexl.load_case(write(case))
    return [str(problem) for problem in error.value.problems]


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"profiles": [{"year": 2026, "mean": 2e6}] * 9}, "the table has no premium"),
        ({"profiles": [{"sum_insured": 2e6}] * 9, "claims": []}, "the table has no year"),
        (
            {"profiles": risks(2025) * 3 + risks(premium=[1] * 3) + risks() * 3},
            "this row and the 8 after it have no premium, and others of that year do",
        ),
        (
            {"profiles": [{"year": 2020 + i, "limit": 2e6, "premium": 1e6} for i in range(6)]},
            "have no insured value",
        ),
        (
            {
                "profiles": [
                    {"year": 2020 + i, "lower": 0, "upper": "unlimited", "premium": 1e6}
                    for i in range(6)
                ]
            },
            "an open top band needs a mean",
        ),
        (
            {"profiles": risks(2023) + risks(2024), "claims": []},
            "years 2023, 2024 have no premium",
        ),
        (
            {"profiles": risks(values=[2e6, None], limit=[1e6, 1e6])},
            "sum_insured is blank",
        ),
        (
            {
                "profiles": [
                    *risks(),
                    {"year": 2026, "risks": 9, "limit": 2e6, "curve": {"riebesell": {"z": 0.2}}},
                ]
            },
            "cannot be spread over both",
        ),
        (
            {
                "profiles": risks(2023) + risks(2025),
                "claims": [],
                "experience": {
                    "years": [2024],
                    "premiums": {2023: 1e6, 2024: 1e6},
                    "frequency": "uniform",
                },
            },
            "the subject premium of 2025",
        ),
    ],
)
def test_what_is_missing_is_one_error(write, changes, said):
    [problem] = problems(write, simple(**changes))
    assert said in problem


def test_no_mend_has_a_placeholder(write):
    message = refused("price", write(simple(curve={"riebesell": {"z": 0.2}})))
    assert "headers: {" not in message
