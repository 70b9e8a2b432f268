"""A tiny change of any amount makes only a tiny change of the selected rate.

The cases are in round figures, so that claims sit exactly at thresholds, limits and edges.
"""

from collections import defaultdict

import pytest

from ratexl import CaseError, load_case
from ratexl.steps.pipeline import Pipeline
from tests.sweeps import cases
from tests.sweeps.cases import changed
from tests.sweeps.known import expecting

KNOWN_FAULTS = {
    "By ratio, all the claims at a limit count or none do, as it is just above D or at it": (
        "threshold_at_limit-profiles.limit-v1 threshold_at_limit-experience.threshold-v1 "
        "priority_at_limit-profiles.limit-v1 priority_at_limit-layers.priority-v1"
    ),
    "A claim at a Pareto's threshold counts in full, and one a hair below it not at all": (
        "fitted_pareto-claims.amount-v1 fitted_pareto-pareto.threshold-v1 "
        "limited_pareto-pareto.threshold-v? limited_pareto-claims.amount-v? "
        "limited_claims_only-claims.amount-v2 limited_claims_only-experience.reporting_threshold-v2"
    ),
    "In a triangle, a claim at the threshold counts in full, and one a hair below it not at all": (
        "estimated_at_threshold-claims.amount-v? "
        "estimated_at_threshold-experience.reporting_threshold-v?"
    ),
}

NUDGE = 1e-6
TINY = 2e-3
"""Relative to the rate. By size, a claim at the threshold fades in over 0.25%, which is steep."""
SMALLEST_AMOUNT = 100_000
"""Any figure of a case that is this large is nudged, premiums and means apart."""

_UNLISTED_LIMITS = [{"year": c["year"], "amount": c["amount"]} for c in cases.CASUALTY["claims"]]
_LIMITS_ONLY = changed(cases.CASUALTY, {"profiles": None, "segments": None})
_ONCE_AT_THRESHOLD = [
    {"id": "T", "year": 2024, "valuation": 2024, "amount": 250_000},
    {"id": "T", "year": 2024, "valuation": 2025, "amount": 450_000},
]
_RISKS = [
    {"year": year, "sum_insured": risks * value, "risks": risks, "premium": risks * value // 250}
    for year in cases.YEARS
    for value, risks in {1_000_000: 2000, 2_000_000: 1000, 4_000_000: 100 * (year - 2019)}.items()
]


def _valued(claims):
    """Each claim at every year's end. It grows to its amount, and every fifth is known late."""
    rows = []
    for number, claim in enumerate(claims):
        last = cases.YEARS[-1]
        first = min(claim["year"] + (number % 5 == 4), last)
        for valuation in range(first, last + 1):
            amount = claim["amount"] * (10 - last + valuation) // 10
            rows.append(claim | {"id": f"C{number}", "valuation": valuation, "amount": amount})
    return rows


def _estimated(case, more_rows=()):
    claims = [*_valued(case["claims"]), *more_rows]
    return changed(case, {"experience.development": "estimate", "claims": claims})


def _with_clauses(case):
    """Every claim is paid when the index has doubled, so that bounds move on to claims."""
    clauses = ["full", {"kind": "franchise", "margin": 0.1}, {"kind": "severe", "margin": 0.6}]
    changes = {f"layers.{i}.index_clause": clause for i, clause in enumerate(clauses)}
    return changed(case, changes | {"payments": {"pattern": {"5": 1}, "inflation": 2**0.2 - 1}})


def _dated(case):
    days = ("01-01", "04-01", "07-02", "12-31")
    claims = [
        claim | {"date": f"{claim['year']}-{days[i % 4]}"} for i, claim in enumerate(case["claims"])
    ]
    return changed(case, {"indices.claims": "5%", "claims": claims})


CASES = {
    "bands": cases.PROFILE_AND_CLAIMS,
    "total_losses": changed(cases.PROFILE_AND_CLAIMS, {"profiles": _RISKS}),
    "no_loss_ratio": changed(cases.PROFILE_AND_CLAIMS, {"loss_ratio": None}),
    "level": changed(
        cases.PROFILE_AND_CLAIMS, {"calibration.level": 2_000_000, "experience.threshold": 500_000}
    ),
    "surplus": changed(
        cases.PROFILE_AND_CLAIMS,
        {"surplus.retention": 2_000_000, "claims": cases.CLAIMS_ONLY["claims"][:-3]},
    ),
    "lines": changed(
        cases.PROFILE_AND_CLAIMS,
        {"surplus": {"retention": {"2023": 1_000_000, "2025": 2_000_000}, "lines": 1}},
    ),
    "profile_only": changed(cases.PROFILE_ONLY, {"surplus.retention": 2_000_000}),
    "casualty": cases.CASUALTY,
    "unlisted_limits": changed(cases.CASUALTY, {"claims": _UNLISTED_LIMITS}),
    "limits_below_level": changed(cases.CASUALTY, {"calibration.level": 4_000_000}),
    "threshold_at_limit": changed(cases.CASUALTY, {"experience.threshold": 1_000_000}),
    "priority_at_limit": changed(cases.CASUALTY, {"layers": cases.LAYERS[1:]}),
    "claims_only": cases.CLAIMS_ONLY,
    "limited_claims_only": _LIMITS_ONLY,
    "fitted_pareto": changed(cases.CLAIMS_ONLY, {"pareto.threshold": 500_000}),
    "limited_pareto": changed(_LIMITS_ONLY, {"pareto.threshold": 500_000}),
    "pareto_only": cases.PARETO_ONLY,
    "event_curve": cases.EVENT_CURVE,
    "estimated": _estimated(cases.CLAIMS_ONLY),
    "estimated_casualty": _estimated(cases.CASUALTY),
    "estimated_at_threshold": _estimated(cases.CLAIMS_ONLY, _ONCE_AT_THRESHOLD),
    "clause_claims_only": _with_clauses(cases.CLAIMS_ONLY),
    "clause_casualty": _with_clauses(cases.CASUALTY),
    "dated_bands": _dated(cases.PROFILE_AND_CLAIMS),
    "dated_claims_only": _dated(cases.CLAIMS_ONLY),
    "dated_casualty": _dated(cases.CASUALTY),
}


def amounts(node, key=()):
    """Each amount in the case, with its key."""
    if isinstance(node, dict | list):
        children = node.items() if isinstance(node, dict) else enumerate(node)
        for part, child in children:
            if part not in ("premium", "premiums", "mean"):
                yield from amounts(child, (*key, str(part)))
    elif isinstance(node, int) and node >= SMALLEST_AMOUNT:
        yield key, node


def moves(case):
    """The keys that move together, by their name and amount: all claims of 1m are one move.

    A claim moves only if it sits on some other figure of the case.
    """
    groups = defaultdict(list)
    for key, amount in amounts(case):
        name = ".".join(part for part in key if not part.isdigit())
        groups[name, amount].append(".".join(key))
    edges = {amount for name, amount in groups if name != "claims.amount"}
    return {(name, amount): keys for (name, amount), keys in groups.items() if amount in edges}


def selected_rates(path):
    """None if the case is refused, as when a priority has slipped below the start of its model."""
    try:
        return [layer.selected for layer in Pipeline(load_case(path)).prices]
    except CaseError:
        return None


def allowance(case, amount):
    """By `ratio`, a claim counts in full above the threshold D, and not at all at it.

    That is the paper's method, and the first release's. So the one claim that these cases have at D
    may move a rate by its own worth. The many claims at a limit get no more than that.
    """
    by_ratio = case["version"] == 1 or "level" in case.get("calibration", {})
    lowest_priority = min(layer["priority"] for layer in case["layers"])
    threshold = case.get("experience", {}).get("threshold", lowest_priority)
    if not by_ratio or "claims" not in case or amount != threshold:
        return TINY
    return TINY + 1 / sum(claim["amount"] > threshold for claim in case["claims"])


def jumps(before, after, allowed):
    """The rates that moved too far. A layer that is left without one misleads nobody."""
    return [
        f"{old:.4%} to {new:.4%}"
        for old, new in zip(before, after or ())
        if new is not None and new != pytest.approx(old, rel=allowed, abs=1e-6)
    ]


RUNS = {
    f"{name}-{key}-v{version}": (case | {"version": version}, key)
    for name, case in CASES.items()
    for key in dict.fromkeys(key for key, _ in moves(case))
    for version in (1, 2)
}


@pytest.mark.parametrize(("case", "key"), expecting(KNOWN_FAULTS, RUNS))
def test_a_tiny_change_moves_the_price_a_tiny_way(write, case, key):
    before = selected_rates(write(case))
    assert before and None not in before
    found = []
    for (name, amount), keys in moves(case).items():
        if name != key:
            continue
        for nudged in (amount * (1 - NUDGE), amount * (1 + NUDGE)):
            after = selected_rates(write(changed(case, dict.fromkeys(keys, nudged))))
            if moved := jumps(before, after, allowance(case, amount)):
                found.append(f"at {nudged:,.2f}: {', '.join(moved)}")
    assert not found, "\n".join(found)
