"""The tables of steps 7 and 8, where the methods meet."""

import numpy as np

from ratexl.amounts import layer_label, percent, short
from ratexl.arrays import Array
from ratexl.rating.chance import poisson_p_value
from ratexl.rating.methods import ALWAYS_SHOWN
from ratexl.rating.selection import BySize
from ratexl.steps.actual import Counts, sum_claims
from ratexl.steps.calibration import calibration_figures
from ratexl.steps.indexed_claims import IndexedClaims
from ratexl.steps.pareto import alpha_by_threshold
from ratexl.steps.pipeline import Pipeline
from ratexl.steps.side_by_side import burning_costs, range_of_ratios, rate_working_layers
from ratexl.tables.table import Kind, Table, across, each_as
from ratexl.text import counted

WORKING_LAYER: dict[str, Kind] = {
    "priority": "bound",
    "top": "bound",
    **each_as("rate", ALWAYS_SHOWN),
    "trm_over_per": "percent",
    "hpe_over_per": "percent",
    "hpe_over_trm": "percent",
    "pareto": "rate",
}
BURNING_COST: dict[str, Kind] = {
    "layer": "text",
    "method": "text",
    "claims": "count",
    "frequency": "number",
    "severity": "money",
    "expected_loss": "money",
    "rate": "rate",
    "weight": "number",
}
ALPHA: dict[str, Kind] = {
    "threshold": "bound",
    "alpha": "number",
    "alpha_se": "number",
    "claims": "count",
}
ACTUAL_AND_EXPECTED: dict[str, Kind] = {
    "claims": "count",
    "expected_claims": "number",
    "p_value": "percent",
    "loss": "money",
    "expected_loss": "money",
}
BY_SIZE: dict[str, Kind] = {
    "lower": "money",
    "upper": "money",
    "actual": "count",
    "expected": "number",
    "factor": "number",
}
CALIBRATION: dict[str, Kind] = {
    "level": "bound",
    "ratio": "percent",
    "credibility": "percent",
    "threshold": "bound",
    "claims": "count",
    "expected_claims": "number",
    "lowest_ratio": "percent",
    "highest_ratio": "percent",
    "experience_rate": "rate",
    "model_rate": "rate",
    "implied_loss_ratio": "percent",
}


def pareto(run: Pipeline) -> list[Table]:
    """The Pareto model, and its alpha above other thresholds."""
    if not run.pareto:
        return []
    model, fit, claims = run.pareto
    error = fit.standard_error if fit else None
    columns: dict[str, Kind] = {**ALPHA, "frequency": "number"}
    row = [model.lowest, model.alpha, error, claims, model.claims]
    if np.isfinite(model.truncation):
        columns["truncation"] = "bound"
        row.append(model.truncation)
    tables = [Table("pareto", "The Pareto model", columns, [tuple(row)])]
    indexed = run.indexation.claims
    others = alpha_by_threshold(indexed, model.lowest, model.truncation) if indexed else []
    if others:
        note = "Alpha is steady where the tail is Pareto."
        tables.append(Table("pareto_alpha", "Alpha against the threshold", ALPHA, others, note))
    return tables


def working(run: Pipeline) -> list[Table]:
    """Step 7."""
    layers = rate_working_layers(run)
    ratios = range_of_ratios(layers)
    note = "The methods that this case allows, side by side."
    if ratios:
        lowest, highest = ratios
        note = f"HPE / PER runs from {lowest:.1%} to {highest:.1%}."
    table = Table("working_layers", "Step 7. Working layers", WORKING_LAYER, layers, note)
    tables = [table.with_brief()]
    if run.indexation.claims:
        burning = Table(
            name="burning_cost",
            title="Burning cost as frequency times severity",
            columns=BURNING_COST,
            rows=burning_costs(run, run.indexation.claims),
            note="The weight is how often a year each past claim is expected.",
        )
        tables.append(burning)
    return [*tables, *pareto(run)]


def _against_expected(claims: tuple[Array, Array], losses: tuple[Array, Array]) -> list[object]:
    """The columns of ACTUAL_AND_EXPECTED."""
    actual, expected = claims
    return [actual.astype(int), expected, list(map(poisson_p_value, actual, expected)), *losses]


def _actual_against_expected(run: Pipeline, counts: Counts, indexed: IndexedClaims) -> list[Table]:
    assert run.frequency is not None
    losses = sum_claims(counts, run.indexation, indexed, run.frequency)
    actual = counts.actual.sum()
    expected = counts.expected.sum()
    by_year = Table(
        name="actual_by_year",
        title="Actual against expected, by year",
        columns={"year": "year", **ACTUAL_AND_EXPECTED},
        rows=across(counts.years, *_against_expected(counts.by_year(), losses.by_year())),
        note=(
            f"{counted(round(actual), 'claim')} above {short(counts.edges[0])} against "
            f"{expected:.1f} expected; chance alone gives such a gap with probability "
            f"{poisson_p_value(actual, expected):.0%}."
        ),
    )
    upper = np.append(counts.edges[1:], np.inf)
    by_size = Table(
        name="actual_by_size",
        title="Actual against expected, by indexed size",
        columns={"lower": "bound", "upper": "bound", **ACTUAL_AND_EXPECTED},
        rows=across(counts.edges, upper, *_against_expected(counts.by_size(), losses.by_size())),
    )
    return [by_year, by_size]


def _choices(run: Pipeline) -> Table:
    figures = calibration_figures(run)
    ratios = range_of_ratios(rate_working_layers(run))
    if ratios:
        figures["lowest_ratio"], figures["highest_ratio"] = ratios
    note = f"Selected: {run.selection.describe()}."
    if "experience_rate" in figures:
        note += (
            f" In {layer_label(figures['threshold'], figures['level'])}, experience gives "
            f"{percent(figures['experience_rate'])} and the model {percent(figures['model_rate'])}."
        )
    row = [figures.get(column) for column in CALIBRATION]
    table = Table("calibration", "Step 8. Calibration", CALIBRATION, [row], note)
    elsewhere = ("threshold", "experience_rate", "model_rate")
    return table.with_brief("threshold", *(name for name in CALIBRATION if name not in elsewhere))


def _by_size(run: Pipeline) -> Table:
    from ratexl.review.by_size import verdict

    fit = run.size_fit
    upper = np.append(fit.edges[1:], np.inf)
    return Table(
        name="by_size",
        title="The factor on each size of claim",
        columns=BY_SIZE,
        rows=across(fit.edges, upper, fit.actual.astype(int), fit.expected, fit.posterior.factors),
        note=(
            f"{verdict(run)} A factor leans from 1 towards actual over expected, as far as the "
            "claims of its range and its neighbours warrant."
        ),
    )


def calibration(run: Pipeline) -> list[Table]:
    """Step 8."""
    tables = [_choices(run)]
    if isinstance(run.selection, BySize):
        tables.append(_by_size(run))
    if run.counts and run.indexation.claims:
        tables += _actual_against_expected(run, run.counts, run.indexation.claims)
    return tables
