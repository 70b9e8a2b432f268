"""For every key that a case accepts, a change of it that ought to matter."""

import io
from collections.abc import Mapping
from typing import Any, NamedTuple

import openpyxl


class Change(NamedTuple):
    """The key is set to `value`. The case has `beside` both before and after."""

    value: Any
    beside: Mapping[str, Any] = {}


def _by_year(*values):
    return {str(year): value for year, value in enumerate(values, start=2023)}


_STEPS = {"split.steps": [{"up_to": "1m", "step": "100k"}, {"step": "2m"}]}
_WORKING = {"calibration.working_layers": {"priorities": ["600k"], "tops": ["2m"]}}
_PARETO = {"pareto": {"threshold": "500k", "alpha": 1.5, "frequency": 6}}
_ALAE = {"alae": {"treatment": "pro_rata", "ratio": 0.1}}
_SURPLUS = {"surplus.retention": "1.5m"}
_COUNT = {"claim_count.variance_to_mean": 2}
_LOADED = {"loadings.brokerage": 0.1}
_CORRIDOR = {"layers.0.corridor": {"from": "100k", "to": "300k"}}
_SWING = {"layers.0.swing": {"load": 1.25, "minimum": 0.01, "maximum": 0.2}}
_COMMISSION = {"layers.0.profit_commission": {"share": 0.2}}
_DATED = {"claims.1": {"date": "2024-03-01", "amount": "900k"}}

_PAID = {"payments": {"pattern": {1: 0.3, 4: 0.7}, "inflation": 0.05, "discount": 0.03}}
_CLAUSE = _PAID | {"layers.0.index_clause": {"kind": "franchise", "margin": 0.1}}

_IN_MOTOR = {"claims": [{"year": 2024, "amount": "900k", "segment": "Motor"}]}
_VALUED = {
    "experience.development": "estimate",
    "claims": [
        {"id": year, "year": year, "valuation": valued, "amount": 400_000 * (valued - year + 2)}
        for year in (2024, 2025)
        for valued in range(year, 2026)
    ],
}
OF_THE_CASE = {
    "experience.age_factors.growth": Change({1: 1.1}, _VALUED),
    "experience.age_factors.number": Change({"tail": 1.2}, _VALUED),
    "experience.on_level_premiums": Change(
        {2023: "9m", 2024: "9m", 2025: "9m"}, {"experience.premiums": None}
    ),
    "segments.Motor.trend": Change(0.1, _IN_MOTOR),
    "segments.Motor.development": Change({2024: 1.3}, _IN_MOTOR),
    "segments.Motor.layer_development": Change({2024: 1.3}, _IN_MOTOR),
    "experience.reported": Change({2025: 0.5}),
    "experience.layer_development": Change({2025: 1.5}),
    "payments.pattern": Change({2: 1}, _PAID),
    "payments.inflation": Change(0.08, _CLAUSE),
    "payments.discount": Change(0.05, _PAID),
    "layers.0.index_clause.kind": Change("severe", _CLAUSE),
    "layers.0.index_clause.margin": Change(0.01, _CLAUSE),
    "name": Change("Another"),
    "currency": Change("CHF"),
    "exchange_rates": Change({"USD": 0.9}, {"currency": "EUR"}),
    "year": Change(2027),
    "premium": Change("30m"),
    "loss_ratio": Change(0.8),
    "layers.0.name": Change("First"),
    "layers.0.priority": Change("600k"),
    "layers.0.cover": Change("400k", {"layers.0": {"priority": "500k", "cover": "500k"}}),
    "layers.0.top": Change("900k"),
    "layers.0.aad": Change("500k"),
    "layers.0.aal": Change("1m"),
    "layers.0.reinstatements": Change([1]),
    "layers.0.corridor.from": Change("200k", _CORRIDOR),
    "layers.0.corridor.to": Change("400k", _CORRIDOR),
    "layers.0.corridor.share": Change(0.5, _CORRIDOR),
    "layers.0.event_limit": Change("50m"),
    "layers.0.offered.rate": Change(0.05),
    "layers.0.offered.rol": Change(0.2),
    "layers.0.offered.premium": Change("100k"),
    "layers.0.swing.load": Change(1.5, _SWING),
    "layers.0.swing.minimum": Change(0.02, _SWING),
    "layers.0.swing.maximum": Change(0.03, _SWING),
    "layers.0.profit_commission.share": Change(0.3, _COMMISSION),
    "layers.0.profit_commission.expenses": Change(0.2, _COMMISSION),
    "layers.0.no_claims_bonus": Change(0.1),
    "layers.0.share": Change(0.5),
    "layers.0.selected": Change(0.05),
    "indices.claims": Change(_by_year(100, 105, 110, 115)),
    "indices.tariff": Change(_by_year(100, 95, 90, 85)),
    "profiles": Change([{"year": 2026, "sum_insured": "5m", "premium": "26m"}]),
    "claims": Change([{"year": 2025, "amount": "3m"}]),
    "curve": Change("Y2"),
    "curves": Change({"Spare": {"c": 2}}),
    "segments.Motor.curve": Change({"riebesell": {"z": 0.2}}),
    "segments.Motor.loss_ratio": Change(0.9),
    "split.steps.0.up_to": Change("3m", _STEPS),
    "split.steps.0.step": Change("500k", _STEPS),
    "split.min_one_risk": Change(True, {"split.steps": [{"step": "2k"}]}),
    "surplus.retention": Change("1.5m"),
    "surplus.lines": Change(0.5, _SURPLUS),
    "experience.years": Change([2024, 2025]),
    "experience.premiums": Change(_by_year("20m", "21m", "22m")),
    "experience.reporting_threshold": Change("700k"),
    "experience.observed": Change({"2025": 0.5}),
    "experience.development": Change({"2025": 1.3}),
    "experience.threshold": Change("700k"),
    "experience.frequency": Change("uniform"),
    "experience.start_month": Change(7),
    "calibration.method": Change("by_size", {"calibration.method": "ratio"}),
    "calibration.working_layers.priorities": Change(["700k"], _WORKING),
    "calibration.working_layers.tops": Change(["3m"], _WORKING),
    "calibration.level": Change("1.5m"),
    "calibration.ratio": Change(1.3),
    "calibration.credibility": Change(0.4),
    "calibration.k": Change(30),
    "pareto.threshold": Change("400k", _PARETO),
    "pareto.alpha": Change(2, _PARETO),
    "pareto.frequency": Change(3, _PARETO),
    "pareto.truncation": Change("3m", _PARETO),
    "event_curve": Change([{"loss": "100k", "frequency": 9}, {"loss": "9m", "frequency": 0.01}]),
    "alae.treatment": Change("included", _ALAE),
    "alae.ratio": Change(0.2, _ALAE),
    "claim_count.variance_to_mean": Change(2),
    "claim_count.threshold": Change("1m", _COUNT),
    "loadings.brokerage": Change(0.2, _LOADED),
    "loadings.commission": Change(0.1, _LOADED),
    "loadings.expenses": Change(0.1, _LOADED),
    "loadings.profit": Change(0.1, _LOADED),
    "loadings.fixed_expense": Change("5k", _LOADED),
    "loadings.parameter_risk": Change(True, _LOADED),
    "loadings.sd": Change(0.1, _LOADED),
    "loadings.cost_of_capital": Change(0.1, _LOADED),
    "loadings.confidence": Change(0.9, _LOADED),
    "uncertainty.loss_ratio": Change(0.05),
    "uncertainty.c": Change(1),
    "uncertainty.tail": Change(0.4),
}
"""Tried on every kind of case. A list's item is `0`, and a mapping's is `Motor`."""

_PARTS = {"claims.1": {"year": 2024, "paid": "500k", "outstanding": "400k"}}
_RATED = {"currency": "EUR", "exchange_rates": {"USD": 0.8}}

OF_THE_ROWS = {
    "profiles.2.year": Change(2022),
    "profiles.2.band": Change("2m - 6m"),
    "profiles.2.lower": Change("2.5m"),
    "profiles.2.upper": Change("6m"),
    "profiles.2.premium": Change("9m"),
    "profiles.2.risks": Change(300),
    "profiles.2.sum_insured": Change("2bn", {"profiles.2.mean": None}),
    "profiles.2.mean": Change("4m"),
    "profiles.2.segment": Change("Other"),
    "profiles.2.curve": Change("Y2"),
    "profiles.2.loss_ratio": Change(0.9),
    "profiles.2.claim_rate": Change(0.1),
    "profiles.2.attachment": Change("100k"),
    "profiles.2.limit": Change("1.5m"),
    "profiles.2.share": Change(0.5),
    "profiles.2.id": Change("A7"),
    "profiles.2.valuation": Change(2025),
    "profiles.2.currency": Change("USD", _RATED),
    "claims.1.attachment": Change("500k", {"claims.1.amount": "900k"}),
    "claims.1.segment": Change("Motor", {"claims.1.amount": "900k"}),
    "claims.1.event": Change("Storm", {"claims.1.amount": "900k"}),
    "claims.1.valuation": Change(2026, _VALUED | {"claims.1.amount": "5m"}),
    "claims.1.currency": Change("USD", _RATED | {"claims.1.amount": "900k"}),
    "event_curve.1.currency": Change("USD", _RATED),
    "claims.1.year": Change(2025),
    "claims.1.date": Change("2025-03-01", _DATED),
    "claims.1.amount": Change("900k"),
    "claims.1.paid": Change("300k", _PARTS),
    "claims.1.outstanding": Change("200k", _PARTS),
    "claims.1.limit": Change("280k"),
    "claims.1.alae": Change("300k", _ALAE | {"claims.1.amount": "900k"}),
    "claims.1.id": Change("A7", {"claims.1.amount": "900k"}),
    "claims.1.description": Change("Fire", {"claims.1.amount": "900k"}),
    "event_curve.1.loss": Change("1.5m"),
    "event_curve.1.frequency": Change(0.4),
    "event_curve.1.return_period": Change(5, {"event_curve.1": {"loss": "2m", "return_period": 4}}),
}
"""The tables' columns. Tried on every kind of case that has the table."""


def _parameters(kind, first, other):
    """A change for each parameter of a curve, from its first value to the other."""
    curve = {"curve": {kind: first}}
    return {f"curve.{kind}.{name}": Change(value, curve) for name, value in other.items()}


def _points(kind, first, other):
    return {f"curve.{kind}": Change(other, {"curve": {kind: first}})}


_LOGNORMAL = {"lognormal": {"mu": 10, "sigma": 2}}
_BLEND = {"curve": {"blend": [{"weight": 0.5, "curve": "Y2"}, {"weight": 0.5, "curve": "Y4"}]}}

OF_A_CURVE = {
    "curve.c": Change(3),
    **_points("c_table", {"1m": 2, "5m": 3}, {"1m": 2, "5m": 4}),
    **_parameters("mbbefd", {"a": 0.2, "b": 0.04}, {"a": 0.3}),
    **_parameters("mbbefd", {"b": 3, "g": 30}, {"b": 4, "g": 40}),
    **_parameters("uniform", {"total_loss": 0.1}, {"total_loss": 0.2}),
    **_parameters("beta", {"a": 1, "b": 3}, {"a": 2, "b": 4, "total_loss": 0.1}),
    **_parameters(
        "generalised_beta",
        {"a": 1, "b": 3, "power": 2},
        {"a": 2, "b": 4, "power": 1, "total_loss": 0.1},
    ),
    **_parameters("shifted_truncated_pareto", {"a": 2}, {"a": 3, "total_loss": 0.1}),
    **_points("table", {"0": 0, "0.5": 0.8, "1": 1}, {"0": 0, "0.5": 0.9, "1": 1}),
    **_points("empirical", [0.1, 0.5, 1], [0.1, 0.3, 1]),
    **_parameters(
        "mixed_exponential",
        {"means": ["10k", "500k"], "weights": [0.9, 0.1]},
        {"means": ["10k", "900k"], "weights": [0.8, 0.2]},
    ),
    **_parameters(
        "five_parameter_pareto",
        {"b": 57584, "q": 1.39, "p": 0.97, "s": 5131, "t": 58557},
        {"b": 50000, "q": 1.5, "p": 0.95, "s": 6000, "t": 70000},
    ),
    **_parameters("riebesell", {"z": 0.2}, {"z": 0.3}),
    **_parameters("pareto_ilf", {"beta": 0.7}, {"beta": 0.6}),
    **_parameters("lognormal", {"mu": 10, "sigma": 2}, {"mu": 11, "sigma": 1.5}),
    **_parameters("lognormal", {"mean": "65k", "cv": 3}, {"mean": "90k", "cv": 4}),
    **_points("ilf_table", {"500k": 1, "5m": 2}, {"500k": 1, "5m": 3}),
    **_points("lev_table", {"500k": 9000, "5m": 12000}, {"500k": 9000, "5m": 15000}),
    **_points("elf_table", {"500k": 0.3, "5m": 0.1}, {"500k": 0.3, "5m": 0.05}),
    **_points("empirical_lev", ["16k", "900k", "3m"], ["16k", "700k", "3m"]),
    "curve.blend.0.weight": Change(0.5005, _BLEND),
    "curve.blend.0.curve": Change("Y1", _BLEND),
    "curve.year": Change(2020, {"curve": _LOGNORMAL | {"year": 2023, "trend": 0.05}}),
    "curve.trend": Change(0.1, {"curve": _LOGNORMAL | {"year": 2023, "trend": 0.05}}),
}
"""Tried on a profile of one row, since every case reads a curve in the same way."""


def _with_a_hidden_row():
    book = openpyxl.Workbook()
    for row in (["year", "amount"], [2024, 900000], [2025, 700000]):
        book.active.append(row)
    book.active.row_dimensions[2].hidden = True
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


FILES = {
    "plain.csv": b"year,amount,other\n2024,900000,600000\n2025,700000,800000\n",
    "moves.csv": b"id,year,amount,other\nA,2024,900000,\nA,2024,,5\nB,2025,700000,8\n",
    "hidden.xlsx": _with_a_hidden_row(),
    "undated.csv": b"amount\n900000\n700000\n",
    "marks.csv": b"year;amount\n2024;900.125\n2025;700.125\n",
    "dates.csv": b"date,amount\n01/09/2024,900000\n02/10/2024,700000\n",
    "labels.csv": "year,amount,id\n2024,900000,Łódź\n".encode("cp1250"),
}
_PLAIN = {"claims": {"file": "plain.csv"}}
_INLINE = {"claims": {"columns": ["year", "amount", "limit"], "rows": [[2024, 900000, 950000]]}}

OF_A_TABLE = {
    "claims.file": Change("dates.csv", _PLAIN),
    "claims.sheet": Change("Losses", _PLAIN),
    "claims.year": Change(2025, {"claims": {"file": "undated.csv", "year": 2024}}),
    "claims.headers": Change({"amount": "other"}, _PLAIN),
    "claims.scale": Change({"amount": 2}, _PLAIN),
    "claims.encoding": Change("cp1250", {"claims": {"file": "labels.csv"}}),
    "claims.separator": Change(";", _PLAIN),
    "claims.decimal": Change(",", {"claims": {"file": "marks.csv", "decimal": "."}}),
    "claims.date_order": Change(
        "mdy", {"claims": {"file": "dates.csv", "date_order": "dmy"}, "experience.start_month": 7}
    ),
    "claims.header_row": Change(2, _PLAIN),
    "claims.last_row": Change(2, _PLAIN),
    "claims.where": Change({"other": "> 700k"}, _PLAIN),
    "claims.where_not": Change({"year": 2024}, _PLAIN),
    "claims.hidden": Change("skip", {"claims": {"file": "hidden.xlsx"}}),
    "claims.combine": Change("sum", {"claims": {"file": "moves.csv", "blank_is_nil": True}}),
    "claims.blank_is_nil": Change(True, {"claims": {"file": "moves.csv", "combine": "sum"}}),
    "claims.premium_per": Change("other", _PLAIN),
    "claims.columns": Change(["year", "limit", "amount"], _INLINE | {"claims.rows.0.2": 800000}),
    "claims.rows": Change([[2024, 600000, 950000]], _INLINE),
}
"""Tried on a claims list alone, with FILES beside it: every table is read in the same way."""
