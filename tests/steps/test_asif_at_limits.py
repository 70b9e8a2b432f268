"""Claims at a policy limit, in a book whose limits have risen."""

import numpy as np
import pytest
from pytest import approx

from tests.helpers import column, output, simple

MEAN = 1e6
LIMITS = np.array([1e6, 3e6])
POLICIES = {2025: np.array([700, 300]), 2026: np.array([550, 450])}
"""Each has one exponential claim a year."""


def cedent(version):
    profiles, claims = [], []
    for year, counts in POLICIES.items():
        premiums = counts * MEAN * -np.expm1(-LIMITS / MEAN) / 0.5
        for limit, premium in zip(LIMITS.tolist(), premiums.tolist()):
            profiles.append({"year": year, "limit": limit, "premium": premium})
    for limit, count in zip(LIMITS, POLICIES[2025]):
        losses = np.minimum(-MEAN * np.log((np.arange(count) + 0.5) / count), limit)
        claims += [{"year": 2025, "amount": loss} for loss in losses.tolist() if loss > 5e5]
    return simple(
        version=version,
        premium=float(premiums.sum()),
        layers=["1m xs 1m"],
        curve={"mixed_exponential": {"means": [MEAN], "weights": [1]}},
        indices={"claims": {2025: 1, 2026: 1}},
        experience={"reporting_threshold": 5e5, "threshold": 5e5},
        profiles=profiles,
        claims=claims,
    )


@pytest.mark.parametrize("version", [1, 2])
def test_some_of_them_go_on_under_the_higher_limit(write, version):
    case = cedent(version)
    truth = POLICIES[2026][1] * MEAN * (np.exp(-1) - np.exp(-2)) / case["premium"]
    tables = output("price", write(case), "--steps")
    (price,) = tables["price"]
    assert (price["hpe"], price["selected"]) == approx((truth, truth), rel=0.015)
    assert price["trm"] < 0.8 * truth
    assert column(tables["burning_cost"], "rate")[1] == approx(price["hpe"])
    assert output("burn", write(case))["burn_rates"][0]["rate"] == approx(price["hpe"])
