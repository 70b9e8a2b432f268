"""The case that a made-up cedent sends: what it knows of itself, in ratexl's format."""

import csv
import json
from datetime import date, timedelta
from itertools import groupby

import numpy as np

from tests.sweeps.cedent import BANDS, CLAUSE_INFLATION, CLAUSE_MARGIN, PAST_YEARS, PAYMENTS, YEAR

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
        columns = [column.tolist() for column in cedent.listed_claims(year, start)]
        for amount, limit, attachment, time in zip(*columns):
            row = {"year": year, "amount": amount}
            if cedent.has_limits or cedent.is_casualty:
                row["limit"] = limit
            if cedent.lists_attachments:
                row["attachment"] = attachment
            if cedent.is_dated:
                row["date"] = date(year, 1, 1) + timedelta(days=int(365 * time))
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
    if cedent.is_dated:
        indices["claims"] = f"{cedent.inflation:.2%}"
    if cedent.gives_tariff:
        indices["tariff"] = {year: 100 * cedent.rates(year) for year in years}
    return indices


def _premiums(cedent):
    if cedent.gives_on_level_premiums:
        return {"on_level_premiums": {year: cedent.on_level_premium(year) for year in PAST_YEARS}}
    return {"premiums": {year: cedent.premium(year) for year in PAST_YEARS}}


def _development(cedent):
    if cedent.gives_excess_factors:
        factors = {year: cedent.excess_factor(year, *LAYERS[0]) for year in PAST_YEARS}
        return {"layer_development": factors}
    keys = {"development": dict(zip(PAST_YEARS, cedent.development))}
    if min(cedent.reported) < 1:
        keys["reported"] = dict(zip(PAST_YEARS, cedent.reported))
    return keys


def _experience(cedent):
    return {
        **_premiums(cedent),
        **_development(cedent),
        "reporting_threshold": dict(zip(PAST_YEARS, cedent.reporting_thresholds)),
        "observed": dict(zip(PAST_YEARS, cedent.observed)),
    }


def _layer(priority, top, clause):
    layer = {"priority": priority, "top": top}
    if clause == "full":
        layer["index_clause"] = clause
    elif clause:
        layer["index_clause"] = {"kind": clause, "margin": CLAUSE_MARGIN}
    return layer


def write_case(cedent, folder):
    """Write the case and its tables to the folder, and return the case's path."""
    case = {
        "year": YEAR,
        "premium": cedent.premium(YEAR),
        "layers": [_layer(*bounds, clause) for bounds, clause in zip(LAYERS, cedent.index_clauses)],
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
    if any(cedent.index_clauses):
        case["payments"] = {"pattern": PAYMENTS, "inflation": CLAUSE_INFLATION}
    path = folder / "case.yaml"
    path.write_text(json.dumps(case, indent=1))
    return path
