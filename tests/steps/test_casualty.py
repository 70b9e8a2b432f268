import numpy as np
import pytest
from pytest import approx

from tests.helpers import CASES, column, invoke, output, refused, shipped, simple

MORRILL = CASES / "morrill.yaml"
SLIDE_41 = {"ilf_table": {"100k": 1, "500k": 1.1, "1m": 1.25, "2m": 1.7}}
CONCAVE = {"ilf_table": {"100k": 1, "250k": 1.4, "500k": 1.7, "1m": 2, "2m": 2.3}}
EXPONENTIAL = {"mixed_exponential": {"means": [1e6], "weights": [1]}}


def limits(weights):
    return [
        {"year": year, "limit": limit, "premium": 1e4 * each}
        for year, row in weights.items()
        for limit, each in zip(("100k", "500k", "1m", "2m"), row)
    ]


DRIFTING = limits({2025: (2, 30, 60, 8), 2026: (2, 20, 65, 13)})


def policy(write, curve=EXPONENTIAL, **changes):
    case = simple(
        **{
            "curve": curve,
            "layers": ["1m xs 1m"],
            "profiles": [{"year": 2026, "limit": 3e6, "premium": 1e6}],
        }
        | changes
    )
    return output("price", write(case))["price"][0]


def exponential_rate(mean):
    return 0.5 * (np.exp(-1e6 / mean) - np.exp(-2e6 / mean)) / -np.expm1(-3e6 / mean)


def test_morrill_slides_17_to_20():
    tables = output("price", MORRILL)
    assert column(tables["exposure"], "exposure_factor") == approx([0.2, 0.16, 0], abs=5e-4)
    assert column(tables["exposure"], "loss_cost") == approx([1_050_000, 400_000, 0], abs=500)
    assert tables["price"][0]["selected"] == approx(0.0392, abs=5e-6)
    assert tables["price"][0]["expected_loss"] == approx(1_568_000, abs=500)


@pytest.mark.parametrize("form", ["table", "csv", "json"])
def test_clash_is_mentioned_once(form):
    assert (
        invoke("price", CASES / "casualty.yaml", "--steps", "--format", form).output.count("clash")
        == 1
    )


def test_morrill_slide_38(write):
    case = simple(
        layers=["250k xs 250k", "500k xs 500k", "750k xs 250k"],
        premium=4.5e6,
        curve={"ilf_table": {"250k": 64, "500k": 88, "1m": 100}},
        profiles=[{"year": 2025, "limit": "1m", "premium": 4.5e6}],
        claims=[
            {"year": 2025, "amount": each} for each in ("500k", "400k", "300k", "200k", "100k")
        ],
        calibration={"level": "500k", "credibility": "50%"},
    )
    rows = output("price", write(case))["price"]
    assert column(rows, "hpe") + column(rows, "per") == approx([0.1, 0, 0.1, 0.12, 0.06, 0.18])
    assert column(rows, "selected") == approx([0.11, 0.055, 0.165])


def test_morrill_slide_41_drifts_and_prices_but_gives_no_probabilities(write):
    case = simple(
        curve=SLIDE_41,
        layers=["1m xs 1m"],
        profiles=DRIFTING,
        indices={"claims": {2025: 100, 2026: 110}},
    )
    path = write(case)
    assert column(output("evolution", path)["drift"], "factor") == approx([1.625, 1])
    tables = output("price", path)
    assert tables["price"][0]["per"] == approx(0.5 * 0.13 * 0.45 / 1.7)
    assert "not consistent between 100k and 1m" in tables["warnings"]
    assert "fails: steepens" in column(output("check", path)["consistency"], "test")
    for arguments in (("quote", path), ("simulate", path), ("asif", write(case | {"claims": []}))):
        assert "negative probabilities" in refused(*arguments)


@pytest.mark.parametrize(
    "curve",
    [
        CONCAVE,
        EXPONENTIAL,
        {"riebesell": {"z": 0.2}},
        {"elf_table": {"100k": 0.6, "1m": 0.2, "2m": 0.1}},
    ],
    ids=lambda each: next(iter(each)),
)
def test_an_unchanged_profile_leaves_every_claim_unchanged(write, curve):
    amounts = [2e6, 1.7e6, 1e6, 8e5, 5e5, 3.7e5, 2.5e5]
    case = simple(
        curve=curve,
        layers=["1m xs 200k"],
        claims=[{"year": 2025, "amount": each} for each in amounts],
    )

    def moved(today):
        return column(
            output("asif", write(case | {"profiles": limits({2025: (2, 30, 60, 8), 2026: today})}))[
                "asif"
            ],
            "asif",
        )

    assert moved((2.2, 33, 66, 8.8)) == amounts
    assert moved((2, 30, 59.99, 8.01)) == approx(amounts, rel=0.002)
    assert all(new >= old for new, old in zip(moved((2, 10, 40, 48)), amounts))


def test_a_claim_is_developed_indexed_and_capped_at_its_limit(write):
    claims = [{"year": 2025, "amount": each, "limit": "1m"} for each in (9e5, 5e5)]
    case = simple(
        curve=CONCAVE,
        profiles=DRIFTING,
        claims=claims,
        indices={"claims": {2025: 100, 2026: 110}},
        experience={"development": {2025: 1.2}},
    )
    assert column(output("indexation", write(case))["indexed_claims"], "indexed") == approx(
        [1e6, 6.6e5]
    )


def test_a_dated_curve_is_trended(write):
    assert policy(write)["per"] == approx(exponential_rate(1e6))
    assert policy(write, EXPONENTIAL | {"year": 2024, "trend": "5%"})["per"] == approx(
        exponential_rate(1.1025e6)
    )
    assert policy(write, EXPONENTIAL | {"year": 2024}, indices={"claims": {2024: 100, 2026: 120}})[
        "per"
    ] == approx(exponential_rate(1.2e6))


def test_a_blend_weights_exposure_factors(write):
    blend = {
        "blend": [
            {"weight": "30%", "curve": EXPONENTIAL},
            {"weight": "70%", "curve": {"riebesell": {"z": 0.2}}},
        ]
    }
    assert policy(write, blend)["per"] == approx(
        0.3 * exponential_rate(1e6) + 0.7 * 0.5 * 0.2 / 3 ** np.log2(1.2)
    )


def test_alae_in_addition_and_included(write):
    changes = {"claims": [{"year": 2025, "amount": 1.5e6}], "experience": {"premiums": {2025: 1e6}}}
    added = policy(write, alae={"treatment": "pro_rata", "ratio": "20%"}, **changes)
    assert (added["per"], added["trm"]) == approx((1.2 * exponential_rate(1e6), 0.6))
    included = policy(write, alae={"treatment": "included", "ratio": "20%"}, **changes)
    assert (included["per"], included["trm"]) == approx(
        (0.6 * (np.exp(-1 / 1.2) - np.exp(-2 / 1.2)) / -np.expm1(-3), 0.8)
    )


def test_morrill_slide_36_counts_policies(write):
    rows = [
        {"year": 2011, "limit": "300k", "risks": 10},
        {"year": 2011, "limit": "150k", "risks": 30},
    ]
    rate = output("price", write(shipped("morrill", profiles=rows)))["price"][0]["per"]
    assert rate == approx(0.5 * (10 * 2400 + 30 * 1640) / (10 * 12_000 + 30 * 10_240))


def test_excess_loss_factors_need_no_limit(write):
    row = policy(
        write, {"elf_table": {"1m": "12%", "2m": "7%"}}, profiles=[{"year": 2026, "premium": 1e6}]
    )
    assert row["per"] == approx(0.5 * 0.05)


def test_waite_equations_7_3_and_7_4(write):
    case = simple(
        curve={"riebesell": {"z": 0.2}},
        layers=["1m xs 1m"],
        profiles=[{"year": 2026, "limit": 5e6, "premium": 1e6}],
    )
    first, second = output("frequency", write(case), "--at", "3m")["claims_above"]
    power = np.log2(1.2)
    assert first["claims"] == approx(5e5 * power / 1e6 / 5**power)
    assert first["mean_claim"] == approx(1e6 + 1e6 * (5**power - 1) / power)
    assert second["share_of_claims"] == approx(3 ** (power - 1))


def test_a_table_is_never_extrapolated_silently():
    assert "ends at 300k, and a policy of year 2011 reaches 500k" in refused(
        "price", MORRILL, "--set", "profiles.0.limit=500k"
    )
    assert "starts at 100k" in output("price", MORRILL, "--set", "layers=[50k xs 50k]")["warnings"]
