"""Made-up portfolios of any size, for tests and benchmarks."""

import json
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from tests import references

C, LOSS_RATIO, THRESHOLD, INFLATION = 3.0, 0.6, 5e5, 1.03


def _case(folder, years, premium, profiles, claims, layers):
    case = {
        "year": years + 1,
        "premium": premium,
        "loss_ratio": LOSS_RATIO,
        "curve": {"c": C},
        "layers": layers,
        "indices": {
            "claims": {year: INFLATION**year for year in range(1, years + 2)},
            "tariff": dict.fromkeys(range(1, years + 2), 100),
        },
        "profiles": profiles,
        "claims": {"columns": ["year", "amount"], "rows": claims},
    }
    (folder / "case.yaml").write_text(json.dumps(case))
    return folder / "case.yaml"


def _claims(generator, years, count):
    amounts = np.minimum(THRESHOLD * (1 + generator.pareto(1.3, count)), 8e6).round()
    return list(zip(generator.integers(1, years + 1, count).tolist(), amounts.tolist()))


def banded_case(folder, bands=25, years=5, claims=30, layers=4):
    generator, edges = np.random.default_rng(1), np.geomspace(1e4, 2e7, bands + 1).tolist()
    rows = [
        [
            year,
            low,
            high,
            4e7 / bands * (low / 1e6) ** (0.1 * year / years - 0.3),
            100,
            100 * (0.6 * low + 0.4 * high),
        ]
        for year in range(1, years + 1)
        for low, high in pairwise(edges)
    ]
    profiles = {
        "columns": ["year", "lower", "upper", "premium", "risks", "sum_insured"],
        "rows": rows,
    }
    programme = [
        {"priority": each, "cover": each} for each in np.geomspace(THRESHOLD, 5e6, layers).tolist()
    ]
    return _case(folder, years, 6e7, profiles, _claims(generator, years, claims), programme)


def risk_list_case(folder, risks, claims):
    """The case, its five years of single risks as columns, and its claims."""
    generator = np.random.default_rng(1)
    year = np.sort(generator.integers(1, 6, risks))
    size = np.ceil(generator.lognormal(12.5 + 0.05 * year, 1.1 + 0.02 * year))
    premium = np.ceil(size * generator.uniform(0.05, 0.15, risks)) / 100
    np.savetxt(
        folder / "risks.csv",
        np.column_stack([year, size, premium]),
        "%d,%d,%.2f",
        header="year,sum_insured,premium",
        comments="",
    )
    listed = _claims(generator, 5, claims)
    layers = ["500k xs 500k", "2m xs 1m", "7m xs 3m"]
    case = _case(folder, 5, premium[year == 5].sum() * INFLATION, "risks.csv", listed, layers)
    return case, (year, size, premium), listed


def exact_rates(columns, claims, layers):
    """HPE and PER of a `risk_list_case`, by summing over every risk and solving for every claim."""
    year, size, premium = columns
    size, premium = (each * INFLATION ** (6 - year) for each in (size, premium))
    years = {
        t: (
            size[(year == t) & (size > THRESHOLD)],
            LOSS_RATIO * premium[(year == t) & (size > THRESHOLD)],
        )
        for t in range(1, 6)
    }

    def above(t, amount):
        return references.claims_above(C, *years[t], amount).sum()

    measures, asif = {t: above(t, THRESHOLD) for t in years}, []
    for t, amount in claims:
        amount *= INFLATION ** (6 - t)
        target = above(t, amount) / measures[t] * measures[5]
        moved = brentq(
            lambda z, target=target: above(5, z) - target, THRESHOLD, size.max(), rtol=1e-9
        )
        asif.append(amount if t == 5 else moved)
    weight, total = measures[5] / sum(measures.values()), premium[year == 5].sum()
    return (
        np.array(
            [
                (
                    weight * (np.clip(asif, low, high) - low).sum(),
                    references.layer_cost(C, *years[5], low, high),
                )
                for low, high in layers
            ]
        )
        / total
    )
