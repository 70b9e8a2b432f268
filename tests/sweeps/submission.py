"""The case that a made-up cedent sends: what it knows of itself, in ratexl's format."""

import csv
import json
from itertools import groupby

import numpy as np

from tests.sweeps.cedent import BANDS, PAST_YEARS, YEAR

LAYERS = ((500e3, 1e6), (1e6, 2e6), (2e6, 4e6))
"""Each priority and top."""
PARETO_THRESHOLD = 350e3
SEED = 1


def _profile_row(cedent, risks, year):
    """The row of some risks that have the same policy terms."""
    first = risks[0]
    row = {
        "year": year,
        "segment": first.segment.name,
        "risks": sum(cedent.count(risk, year) for risk in risks),
        "premium": sum(cedent.gross_premium(risk, year) for risk in risks),
    }
    prices = cedent.prices(year)
    if not cedent.is_casualty:
        row["sum_insured"] = prices * sum(cedent.count(risk, year) * risk.value for risk in risks)
    if cedent.in_bands:
        row["lower"] = prices * BANDS[first.band]
        row["upper"] = prices * BANDS[first.band + 1]
    if cedent.has_deductibles:
        row["attachment"] = first.deductible
    if cedent.has_limits or cedent.is_casualty:
        row["limit"] = first.limit
    if cedent.has_shares:
        row["share"] = first.share
    return row


def _profile_rows(cedent):
    groups = [[risk] for risk in cedent.risks]
    if cedent.in_bands:
        bands = groupby(cedent.risks, key=lambda risk: (risk.segment, risk.band))
        groups = [list(risks) for _, risks in bands]
    return [_profile_row(cedent, risks, year) for year in cedent.profile_years for risks in groups]


def _claim_rows(cedent):
    random = np.random.default_rng(SEED)
    starts = (random.permutation(len(PAST_YEARS)) + 0.5) / len(PAST_YEARS)
    rows = []
    for year, start in zip(PAST_YEARS, starts):
        amounts, limits = cedent.listed_claims(year, start)
        for amount, limit in zip(amounts.tolist(), limits.tolist()):
            row = {"year": year, "amount": amount}
            if cedent.has_limits or cedent.is_casualty:
                row["limit"] = limit
            rows.append(row)
    return rows


def _cell(value):
    if value == np.inf:
        return "unlimited"
    if isinstance(value, float):
        return f"{value:.2f}"
    return value


def _write_table(path, rows):
    with path.open("w", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(rows[0])
        writer.writerows(map(_cell, row.values()) for row in rows)
    return path.name


def _segment(cedent, segment):
    keys = {"curve": {"c": segment.c}}
    if cedent.is_casualty:
        keys["curve"] = {"lognormal": {"mu": segment.mu, "sigma": segment.sigma}}
    if cedent.loss_ratio_error is not None:
        keys["loss_ratio"] = cedent.loss_ratio(segment) * cedent.loss_ratio_error
    return keys


def _surplus(cedent):
    keys = {"retention": cedent.retentions or cedent.retention}
    if cedent.lines:
        keys["lines"] = cedent.lines
    return keys


def _exposure_keys(cedent, folder):
    keys = {"profiles": _write_table(folder / "profiles.csv", _profile_rows(cedent))}
    if cedent.has_segments:
        keys["segments"] = {each.name: _segment(cedent, each) for each in cedent.segments}
    else:
        keys |= _segment(cedent, cedent.segments[0])
    if cedent.retention or cedent.retentions:
        keys["surplus"] = _surplus(cedent)
    return keys


def _indices(cedent):
    years = (*PAST_YEARS, YEAR)
    indices = {"claims": {year: 100 * cedent.prices(year) for year in years}}
    if cedent.gives_tariff:
        indices["tariff"] = {year: 100 * cedent.rates(year) for year in years}
    return indices


def _experience(cedent):
    return {
        "premiums": {year: cedent.premium(year) for year in PAST_YEARS},
        "reporting_threshold": dict(zip(PAST_YEARS, cedent.reporting_thresholds)),
        "development": dict(zip(PAST_YEARS, cedent.development)),
        "observed": dict(zip(PAST_YEARS, cedent.observed)),
    }


def write_case(cedent, folder):
    """Write the case and its tables to the folder, and return the case's path."""
    case = {
        "year": YEAR,
        "premium": cedent.premium(YEAR),
        "layers": [{"priority": priority, "top": top} for priority, top in LAYERS],
        "indices": _indices(cedent),
        "experience": _experience(cedent),
        "claims": _write_table(folder / "claims.csv", _claim_rows(cedent)),
    }
    if cedent.profile_years:
        case |= _exposure_keys(cedent, folder)
    if cedent.severity == "pareto":
        case["pareto"] = {"threshold": PARETO_THRESHOLD}
    if cedent.alae:
        case["alae"] = {"treatment": cedent.alae, "ratio": cedent.alae_ratio}
    path = folder / "case.yaml"
    path.write_text(json.dumps(case, indent=1))
    return path
