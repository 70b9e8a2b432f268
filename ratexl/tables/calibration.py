"""The tables of steps 7 and 8, where the methods meet."""

import numpy as np

from ratexl.amounts import layer_label, percent, short
from ratexl.arrays import floats
from ratexl.boundary import just_above, reaches
from ratexl.portfolio.model import in_layer
from ratexl.steps.actual import Counts, in_ranges, poisson_p_value
from ratexl.steps.indexation import IndexedClaims
from ratexl.steps.pareto import alpha_above
from ratexl.steps.pipeline import Pipeline
from ratexl.steps.price import describe
from ratexl.steps.working_layers import working_layers
from ratexl.tables.table import Kind, Row, Table, across, ratio


def _working_rows(run: Pipeline) -> list[Row]:
    bounds = floats(working_layers(run.case, run.indexation.threshold)).T
    rates = across(
        *bounds, *(run.methods.rate(name, *bounds) for name in ("trm", "hpe", "per", "pareto"))
    )
    return [
        (p, t, trm, hpe, per, ratio(trm, per), ratio(hpe, per), ratio(hpe, trm), pareto)
        for p, t, trm, hpe, per, pareto in rates
    ]


def _ratio_range(rows: list[Row]) -> tuple[float | None, float | None]:
    ratios = [row[6] for row in rows if row[6] is not None and np.isfinite(row[6])]
    return min(ratios, default=None), max(ratios, default=None)


def _frequency_and_severity(run: Pipeline, indexed: IndexedClaims) -> Table:
    """Equation 8; the same for HPE; and equation 1, in which nothing is indexed."""
    premium, weights = run.case.premium, run.methods.weights
    stated = sum(
        part * run.indexation.premiums[year] for year, part in run.indexation.observed.items()
    )
    views = [("TRM", indexed.amount, weights["trm"], indexed.floor)]
    if run.asif and "hpe" in weights:
        views.append(("HPE", run.asif.amount, weights["hpe"], run.indexation.threshold))
    views.append(("unindexed", indexed.claims.amount, premium / stated, indexed.floor))
    rows = []
    for layer in run.case.layers:
        for name, amounts, weight, lowest in views:
            if reaches(layer.priority, lowest):
                parts = in_layer(amounts, layer.priority, layer.top) * indexed.load
                count, loss = int(np.count_nonzero(parts)), weight * float(parts.sum())
                rows.append(
                    (
                        layer.name,
                        name,
                        count,
                        count * weight,
                        ratio(loss, count * weight),
                        loss,
                        loss / premium,
                        weight,
                    )
                )
    columns: dict[str, Kind] = {
        "layer": "text",
        "method": "text",
        "claims": "count",
        "frequency": "number",
        "severity": "money",
        "expected_loss": "money",
        "rate": "rate",
        "weight": "number",
    }
    note = "The weight is how often a year each past claim is expected."
    return Table("burning_cost", "Burning cost as frequency times severity", columns, rows, note)


def pareto(run: Pipeline) -> list[Table]:
    if not run.pareto:
        return []
    model, count, error = run.pareto
    columns: dict[str, Kind] = {
        "threshold": "bound",
        "alpha": "number",
        "alpha_se": "number",
        "claims": "count",
    }
    fit = Table(
        "pareto",
        "The Pareto model",
        {**columns, "frequency": "number"},
        [(model.lowest, model.alpha, error, count, model.claims)],
    )
    rows = []
    for part in (0.5, 0.75, 1, 1.5, 2, 3, 5, 10, 20) if (indexed := run.indexation.claims) else ():
        assert indexed is not None
        alpha, claims = alpha_above(indexed, part * model.lowest)
        if claims > 2 and part * model.lowest >= min(model.lowest, *indexed.reporting.values()):
            rows.append((part * model.lowest, alpha, alpha / claims**0.5, claims))
    return [
        fit,
        *(
            [
                Table(
                    "pareto_alpha",
                    "Alpha against the threshold",
                    columns,
                    rows,
                    "Alpha is steady where the tail is Pareto.",
                )
            ]
            if rows
            else []
        ),
    ]


def working(run: Pipeline) -> list[Table]:
    columns: dict[str, Kind] = {
        "priority": "bound",
        "top": "bound",
        "trm": "rate",
        "hpe": "rate",
        "per": "rate",
        "trm_over_per": "percent",
        "hpe_over_per": "percent",
        "hpe_over_trm": "percent",
        "pareto": "rate",
    }
    rows = _working_rows(run)
    low, high = _ratio_range(rows)
    note = (
        "The methods that this case allows, side by side."
        if low is None or high is None
        else f"HPE / PER runs from {low:.1%} to {high:.1%}."
    )
    table = Table("working_layers", "Step 7. Working layers", columns, rows, note)
    indexed = run.indexation.claims
    return [
        table._replace(brief=table.only()),
        *([_frequency_and_severity(run, indexed)] if indexed else []),
        *pareto(run),
    ]


def _actual_against_expected(run: Pipeline, counts: Counts, indexed: IndexedClaims) -> list[Table]:
    assert run.frequency is not None
    edges, scale = counts.edges, run.calibration.scale
    # The whole of each claim above an edge: what exceeds the edge, and the edge itself.
    models = [
        (part * scale, run.frequency.models[year]) for year, part in run.indexation.observed.items()
    ]
    above = floats(
        [part * (m.layer_cost(edges, np.inf) + edges * m.frequency(edges)) for part, m in models]
    )
    expected = in_ranges(above)
    ranges = np.searchsorted(just_above(edges), indexed.amount)
    actual = floats(
        [
            np.bincount(ranges, indexed.amount * (indexed.claims.year == year), len(edges) + 1)[1:]
            for year in counts.years
        ]
    )
    figures: dict[str, Kind] = {
        "claims": "count",
        "expected_claims": "number",
        "p_value": "percent",
        "loss": "money",
        "expected_loss": "money",
    }

    def rows(axis: int, *keys: object) -> list[Row]:
        found, due = counts.actual.sum(axis=axis), counts.expected.sum(axis=axis)
        return across(
            *keys,
            found.astype(int),
            due,
            list(map(poisson_p_value, found, due)),
            actual.sum(axis=axis),
            expected.sum(axis=axis),
        )

    total, due = counts.actual.sum(), counts.expected.sum()
    note = (
        f"{total:.0f} claims above {short(edges[0])} against {due:.1f} expected; "
        f"chance alone gives such a gap with probability {poisson_p_value(total, due):.0%}."
    )
    return [
        Table(
            "actual_by_year",
            "Actual against expected, by year",
            {"year": "year", **figures},
            rows(1, counts.years),
            note,
        ),
        Table(
            "actual_by_size",
            "Actual against expected, by indexed size",
            {"lower": "bound", "upper": "bound", **figures},
            rows(0, edges, np.append(edges[1:], np.inf)),
        ),
    ]


def calibration(run: Pipeline) -> list[Table]:
    found = run.calibration
    columns: dict[str, Kind] = {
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
    burnt = modelled = implied = None
    note = f"Selected: {describe(found)}."
    if found.model and found.experience and found.threshold is not None and found.level is not None:
        burnt = float(run.methods.rate(found.experience, found.threshold, found.level))
        modelled = float(found.model.layer_cost(found.threshold, found.level)) / run.case.premium
        note += (
            f" In {layer_label(found.threshold, found.level)}, experience gives {percent(burnt)} "
            f"and the model {percent(modelled)}."
        )
    if run.case.profiles and not run.case.has_loss_ratio and found.ratio is not None:
        implied = found.ratio * found.scale
    row = (
        found.level,
        found.ratio,
        found.credibility,
        found.threshold,
        found.observed_claims,
        found.expected_claims,
        *_ratio_range(_working_rows(run)),
        burnt,
        modelled,
        implied,
    )
    table = Table("calibration", "Step 8. Calibration", columns, [row], note)
    brief = table.only(
        "threshold",
        *[name for name in columns if name not in ("threshold", "experience_rate", "model_rate")],
    )
    indexed = run.indexation.claims
    return [
        table._replace(brief=brief),
        *(_actual_against_expected(run, run.counts, indexed) if run.counts and indexed else []),
    ]
