"""With many claims, every method must find the true cost of a layer, whatever features meet."""

import ast
import re
from itertools import combinations
from pathlib import Path

import pytest

from ratexl import load_case, price
from ratexl.steps.pipeline import Pipeline
from tests.sweeps.cedent import PAST_YEARS, YEAR, Cedent
from tests.sweeps.known import expecting
from tests.sweeps.submission import LAYERS, write_case

KNOWN_FAULTS = {
    "With claims only, a pile in the tail is spread in its range: 3.1% off": "lines+claims_only-v2",
    "Above large deductibles, a Pareto by size is 5.6% off, where the plain fit is 1.9% off": (
        "pareto+attachments-v2"
    ),
    "With claims only, the tail is too thin where a clause has moved the top layer: 4.1% off": (
        "claims_only+index_clause-v2"
    ),
}

TOLERANCE = 0.03
UNWARNED_TOLERANCE = 0.055
"""Version 1 keeps its figures under rate changes, and must warn if they are about 5% off."""
RATE_WARNING = re.compile("^Version 1 .* rate changes")

REPORTED = (1.0, 0.95, 0.85, 0.7, 0.5)
FEATURES = {
    "deductibles": {"has_deductibles": True},
    "limits": {"has_limits": True},
    "shares": {"has_shares": True},
    "surplus": {"retention": 3e6},
    "lines": {"retention": 1.2e6, "lines": 2},
    "retention_by_year": {"retentions": {2021: 1.5e6, 2024: 2.2e6, 2026: 3.5e6}},
    "inflation": {"inflation": 0.06},
    "tariff_index": {"rate_change": -0.06, "gives_tariff": True},
    "rates_in_profiles": {"rate_change": -0.06, "gives_tariff": False},
    "growth": {"growth": 0.12},
    "drift": {"drifts": True},
    "alae_pro_rata": {"alae": "pro_rata"},
    "alae_included": {"alae": "included"},
    "thresholds": {"reporting_thresholds": (330e3, 300e3, 150e3, 150e3, 250e3)},
    "old_threshold": {"reporting_thresholds": (700e3, 200e3, 200e3, 200e3, 200e3)},
    "development": {"development": (1.0, 1.05, 1.1, 1.25, 1.4)},
    "part_year": {"observed": (1.0, 1.0, 1.0, 1.0, 0.4)},
    "segments": {"has_segments": True},
    "bands": {"in_bands": True},
    "casualty": {"severity": "lognormal"},
    "pareto": {"severity": "pareto", "profile_years": ()},
    "no_loss_ratio": {"loss_ratio_error": None},
    "wrong_loss_ratio": {"loss_ratio_error": 0.75},
    "carried_profile": {"profile_years": PAST_YEARS},
    "one_profile": {"profile_years": (YEAR,)},
    "claims_only": {"profile_years": ()},
    "late_claims": {"reported": REPORTED, "gives_excess_factors": False},
    "excess_factors": {"reported": REPORTED, "gives_excess_factors": True},
    "index_clause": {"index_clauses": ("full", "franchise", "severe")},
    "on_level": {"gives_on_level_premiums": True, "inflation": 0.06},
    "dated_trend": {"is_dated": True, "inflation": 0.1},
    "attachments": {
        "has_deductibles": True,
        "lowest_deductible": 40e3,
        "lists_attachments": True,
        "inflation": 0.06,
    },
}
"""The fields of `Cedent` that each feature sets. Two that set a field differently never meet."""

LARGER_MIXES = [
    ("lines", "retention_by_year", "inflation"),
    ("limits", "surplus", "inflation"),
    ("limits", "retention_by_year", "inflation"),
    ("casualty", "retention_by_year", "inflation"),
    ("rates_in_profiles", "drift", "segments"),
    ("rates_in_profiles", "inflation", "drift", "bands"),
    ("inflation", "drift", "casualty"),
    ("inflation", "drift", "alae_included", "development", "casualty"),
    ("inflation", "tariff_index", "drift", "segments", "casualty", "carried_profile"),
    ("inflation", "alae_included", "thresholds", "development", "pareto"),
    ("deductibles", "limits", "shares", "lines", "drift", "alae_pro_rata", "part_year"),
    ("development", "pareto", "excess_factors"),
    ("rates_in_profiles", "claims_only", "on_level"),
    ("attachments", "dated_trend"),
    ("tariff_index", "claims_only", "excess_factors", "on_level", "dated_trend"),
    ("development", "drift", "casualty", "late_claims", "index_clause", "dated_trend"),
]


def cedent_with(features):
    fields = {}
    for feature in features:
        fields |= FEATURES[feature]
    return Cedent(**fields)


def contradict(first, second):
    shared = FEATURES[first].keys() & FEATURES[second].keys()
    return any(FEATURES[first][field] != FEATURES[second][field] for field in shared)


def are_a_pair(first, second):
    """Whether they can meet, and neither holds the other already."""
    holds_the_other = any(
        FEATURES[one].items() <= FEATURES[other].items()
        for one, other in [(first, second), (second, first)]
    )
    return not contradict(first, second) and not holds_the_other


def can_be_priced(cedent):
    """Whether the submission holds enough for anyone to find the truth."""
    has_history = len(cedent.profile_years) > 1
    if not cedent.is_stable and not has_history:
        return False
    if cedent.gives_excess_factors and max(cedent.development) > 1:
        return cedent.severity == "pareto"  # Only then does growth raise every layer alike.
    if cedent.rate_change and not cedent.gives_tariff and not cedent.gives_on_level_premiums:
        return has_history and not cedent.is_casualty  # A rate needs a sum insured.
    return True


def adds_nothing(cedent):
    """Whether one of its features has nothing to apply to."""
    if cedent.is_casualty and (cedent.in_bands or cedent.has_limits):
        return True
    return not cedent.profile_years and (cedent.in_bands or cedent.loss_ratio_error != 1)


def mixes():
    pairs = [pair for pair in combinations(FEATURES, 2) if are_a_pair(*pair)]
    for features in [*combinations(FEATURES, 1), *pairs, *LARGER_MIXES]:
        cedent = cedent_with(features)
        if can_be_priced(cedent) and not adds_nothing(cedent):
            yield features


def methods_that_apply(cedent):
    methods = ["selected"]
    if cedent.is_stable:
        methods.append("trm")
    if cedent.profile_years:
        methods.append("hpe")
    if cedent.profile_years and cedent.loss_ratio_error == 1:
        methods.append("per")
    if cedent.severity == "pareto":
        methods.append("pareto")
    return methods


def may_be_missing(cedent, layer, method):
    """Below a reporting threshold, only a profile is sure to give a rate."""
    if cedent.profile_years and method in ("per", "selected"):
        return False
    return layer.priority < cedent.whole_above


def misses(cedent, case, tolerance):
    """A line for each rate that is further from the truth than the tolerance."""
    lines = []
    for layer, truth in zip(Pipeline(case).prices, cedent.true_rates(LAYERS), strict=True):
        for method in methods_that_apply(cedent):
            rate = getattr(layer, method)
            if rate is None:
                if not may_be_missing(cedent, layer, method):
                    lines.append(f"{layer.layer}: no {method}")
            elif rate != pytest.approx(truth, rel=tolerance, abs=1e-5):
                lines.append(f"{layer.layer}: {method} is {rate:.3%}, not {truth:.3%}")
    return lines


@pytest.fixture(scope="module")
def submit(tmp_path_factory):
    """Gives the cedent with those features and its case, which both versions share."""
    latest = {}

    def cedent_and_case(features):
        if features not in latest:
            latest.clear()
            cedent = cedent_with(features)
            latest[features] = (cedent, write_case(cedent, tmp_path_factory.mktemp("cedent")))
        return latest[features]

    return cedent_and_case


RUNS = {
    f"{'+'.join(features)}-v{version}": (features, version)
    for features in mixes()
    for version in (1, 2)
}


@pytest.mark.parametrize(("features", "version"), expecting(KNOWN_FAULTS, RUNS))
def test_each_method_finds_the_true_cost(submit, features, version):
    cedent, path = submit(features)
    case = load_case(path, [f"version={version}"])
    tolerance = TOLERANCE
    if version == 1 and cedent.rate_change and not cedent.gives_on_level_premiums:
        if any(RATE_WARNING.search(warning) for warning in price(case).warnings):
            return
        tolerance = UNWARNED_TOLERANCE
    found = misses(cedent, case, tolerance)
    assert not found, "\n".join(found)


@pytest.mark.parametrize("version", [1, 2])
def test_a_planted_fault_is_caught(tmp_path, version):
    """One year of five is left undeveloped."""
    cedent = cedent_with(["inflation", "development"])
    path = write_case(cedent, tmp_path)
    assert not misses(cedent, load_case(path, [f"version={version}"]), TOLERANCE)
    forgotten = [f"version={version}", "experience.development.2025=1"]
    assert misses(cedent, load_case(path, forgotten), TOLERANCE)


def test_the_simulator_shares_no_code_with_the_package():
    here = Path(__file__).parent
    for path in (here / "cedent.py", here / "submission.py", here.parent / "references.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                assert "ratexl" not in ast.unparse(node)
