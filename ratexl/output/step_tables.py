"""The tables of steps 1 to 8. A step that the case gives nothing for has none."""

from collections.abc import Callable, Sequence

import numpy as np

from ratexl.amounts import layer_label, percent, short
from ratexl.arrays import floats
from ratexl.output import profile_tables
from ratexl.output.table import Kind, Row, Table, across, each_as, ratio
from ratexl.steps.actual import Counts, poisson_p_value
from ratexl.steps.calibration import NAMES
from ratexl.steps.evolution import measure_evolution
from ratexl.steps.indexation import IndexedClaims
from ratexl.steps.pareto import alpha_above
from ratexl.steps.pipeline import Pipeline
from ratexl.steps.price import describe
from ratexl.steps.working_layers import working_layers


def indices(run: Pipeline) -> list[Table]:
    found, years = run.indices, run.case.years
    columns: dict[str, Kind] = {"year": "year", "claims_index": "index", "tariff_index": "index", "premium_index": "index"}
    rows = [(year, found.claims[year], found.tariff[year], found.premium(year)) for year in years]
    claims, tariff = found.claims_factor(years[0]) - 1, found.tariff_factor(years[0]) - 1
    note = f"From year {years[0]} to {years[-1]}, claims move by {claims:+z.1%} and premium rates by {tariff:+z.1%}."
    return [Table("indices", "Step 1. Indices", columns, rows, note if len(years) > 1 else "There is no past year to index.")]


_CLAIM: dict[str, Kind] = {"year": "year", "amount": "money", "indexed": "money"}
_LABELS: dict[str, Kind] = {"id": "text", "description": "text"}


def _claims_table(run: Pipeline, name: str, title: str, indexed: IndexedClaims | None, note: str, asif: bool = False) -> Table:
    loaded = run.case.alae.treatment == "pro_rata" and indexed is not None and bool((indexed.load != 1).any())
    extra: dict[str, Kind] = {"asif": "money"} if asif else {}
    load: dict[str, Kind] = {"alae_factor": "number"} if loaded else {}
    rows: list[Row] = []
    if indexed:
        claims = indexed.claims
        kept = np.flatnonzero(run.asif.large) if asif and run.asif else np.arange(len(indexed.amount))
        kept = kept[np.lexsort((-indexed.amount[kept], claims.year[kept]))]
        figures = [claims.year, claims.amount, indexed.amount, *([run.asif.amount] if asif and run.asif else []), *[indexed.load] * loaded]
        rows = across(*(column[kept] for column in (*figures, claims.id, claims.description)))
    table = Table(name, title, _CLAIM | extra | load | _LABELS, rows, note)
    return table._replace(brief=table.only())


def indexation(run: Pipeline) -> list[Table]:
    found, indexed = run.indexation, run.indexation.claims
    note = ""
    if indexed:
        note = f"{len(indexed.amount):,} claims in the money of year {run.case.year}; the list is whole above {short(indexed.floor)}."
    columns: dict[str, Kind] = {"year": "year", "premium": "money", "indexed": "money", "observed": "percent", "indexed_reporting_threshold": "money"}
    rows = [(y, premium, found.on_level[y], found.observed.get(y), indexed and indexed.reporting.get(y)) for y, premium in found.premiums.items()]
    premiums = Table("indexed_premiums", "Indexed premiums", columns, rows, "Premiums follow both inflation and rate changes.")
    claims = _claims_table(run, "indexed_claims", "Step 2. Indexed claims", indexed, note)
    return [claims, premiums._replace(brief=premiums.only()), *([profile_tables.indexed_profiles(run)] if run.case.profiles else [])]


def _drift(run: Pipeline) -> Table:
    assert run.exposure is not None
    layers, years = run.case.layers, run.exposure.years
    bounds = floats([(layer.priority, layer.top) for layer in layers]).T
    rates = {year: (each.model.layer_cost(*bounds) * run.case.alae.in_addition / each.premium).tolist() for year, each in years.items()}
    today = rates[run.exposure.latest]
    rows = [(year, layer.name, each[i] if run.case.has_loss_ratio else None, ratio(today[i], each[i])) for i, layer in enumerate(layers) for year, each in rates.items()]
    title, note = "Drift in each layer", "The latest profile's exposure rate over that year's."
    brief = Table("", title, {"layer": "text", **each_as("number", map(str, years))}, [(layer.name, *(ratio(today[i], each[i]) for each in rates.values())) for i, layer in enumerate(layers)])
    return Table("drift", title, {"year": "year", "layer": "text", "per": "rate", "factor": "number"}, rows, note, brief)


def evolution(run: Pipeline) -> list[Table]:
    if not run.exposure:
        return []
    found, rows = measure_evolution(run.case, run.indexation), []
    years = list(found.above)
    for i, threshold in enumerate(found.thresholds):
        for before, year in zip([None, *years], years):
            now = found.above[year][i].tolist()
            growth = [None] * 3 if before is None else [new / old - 1 if old else None for new, old in zip(now, found.above[before][i].tolist())]
            rows.append((year, threshold, *now, *growth))
    columns: dict[str, Kind] = {"year": "year", "threshold": "bound", "premium": "money", "risks": "count", "sum_insured": "money", "premium_growth": "change", "risks_growth": "change", "sum_insured_growth": "change"}
    first, last = found.above[years[0]], found.above[years[-1]]
    which = 1 if np.isnan(first[0, 0] + last[0, 0]) else 0
    moves = [f"{last[i, which] / first[i, which] - 1:+.0%} {f'above {short(z)}' if z else 'in all'}" for i, z in enumerate(found.thresholds[:4]) if first[i, which] > 0]
    note = f"From year {years[0]} to {years[-1]}, the {('indexed premium', 'number of policies')[which]} moves by {', '.join(moves)}."
    table = Table("evolution", "Step 3. The indexed portfolio above each threshold", columns, rows, note if len(years) > 1 else "With one profile there is no change to show.")
    return [table._replace(brief=table.only()), *([_drift(run)] if len(years) > 1 else [])]


def band_curves(run: Pipeline) -> list[Table]:
    return [profile_tables.band_curves(run), profile_tables.curve_properties(run)] if run.exposure else []


def frequency_thresholds(run: Pipeline) -> list[float]:
    case = run.case
    return sorted({run.indexation.threshold, *(p for p, _ in case.calibration.working_layers), *(layer.priority for layer in case.layers)})


def frequency(run: Pipeline, also: Sequence[float] = ()) -> list[Table]:
    case, thresholds = run.case, sorted({*frequency_thresholds(run), *also})
    model = run.exposure.today if run.exposure else run.pareto.model if run.pareto else case.event_curve
    if model is None:
        return []
    models = run.frequency.models if run.frequency else {case.year: model}
    at = np.where(floats(thresholds) >= model.lowest, thresholds, np.nan)
    known = ~np.isnan(at)
    measures = {year: np.where(known, each.frequency(thresholds), np.nan).tolist() for year, each in models.items()}
    first, premiums = measures[min(measures)], run.indexation.on_level
    rows = [(year, z, each[i], ratio(100 * each[i], first[i]), premiums.get(year)) for i, z in enumerate(thresholds) for year, each in measures.items()]
    columns: dict[str, Kind] = {"year": "year", "threshold": "bound", "measure": "number", "measure_index": "index", "indexed_premium": "money"}
    wide: dict[str, Kind] = {"year": "year", "indexed_premium": "money"}
    wide |= {f"above {short(z)}": "number" for z in thresholds}
    title = "Step 5. Expected claims a year above each threshold"
    note, i = "", thresholds.index(run.indexation.threshold)
    if len(measures) > 1 and first[i] > 0 and min(measures) in premiums:
        note = f"Since year {min(measures)}, claims above {short(thresholds[i])} move by {measures[case.year][i] / first[i] - 1:+z.0%} and the indexed premium by {case.premium / premiums[min(measures)] - 1:+z.0%}. "
    if case.profiles and not case.has_loss_ratio:
        note += "With no loss ratio, the measures assume 100%; only their ratios matter."
    brief = Table("", title, wide, [(year, premiums.get(year), *each) for year, each in measures.items()])
    claims = np.where(known, model.frequency(thresholds), np.nan).tolist()
    excess = model.layer_cost(thresholds, np.inf).tolist()
    sizes = [(z, n, z + loss / n if n else None, ratio(n, claims[0])) for z, n, loss in zip(thresholds, claims, excess)]
    above: dict[str, Kind] = {"threshold": "bound", "claims": "number", "mean_claim": "money", "share_of_claims": "percent"}
    return [
        Table("frequency", title, columns, rows, note.strip(), brief),
        Table("claims_above", f"Claims above each threshold in year {case.year}", above, sizes, "The model's number and mean size, before calibration."),
    ]


def asif(run: Pipeline) -> list[Table]:
    indexed = run.indexation.claims
    if run.asif is None or indexed is None:
        return []
    large = run.asif.large
    note = f"{large.sum():,} claims are above {short(run.indexation.threshold)} once indexed."
    if large.any():
        note += f" Today's portfolio moves their total by {run.asif.amount[large].sum() / indexed.amount[large].sum() - 1:+z.1%}."
    return [_claims_table(run, "asif", "Step 6. As-if claims", indexed, note, asif=True)]


def _working_rows(run: Pipeline) -> list[Row]:
    bounds = floats(working_layers(run.case, run.indexation.threshold)).T
    rates = across(*bounds, *(run.methods.rate(name, *bounds) for name in ("trm", "hpe", "per", "pareto")))
    return [(p, t, trm, hpe, per, ratio(trm, per), ratio(hpe, per), ratio(hpe, trm), pareto) for p, t, trm, hpe, per, pareto in rates]


def _ratio_range(run: Pipeline) -> tuple[float | None, float | None]:
    ratios = [row[6] for row in _working_rows(run) if row[6] is not None and np.isfinite(row[6])]
    return min(ratios, default=None), max(ratios, default=None)


def _frequency_and_severity(run: Pipeline, indexed: IndexedClaims) -> Table:
    """Equation 8, and the same for HPE."""
    rows = []
    for layer in run.case.layers:
        for name, weight in run.methods.weights.items():
            loss = float(run.methods.rate(name, layer.priority, layer.top)) * run.case.premium
            count = int(np.sum((run.asif.amount if name == "hpe" and run.asif else indexed.amount) > layer.priority))
            if not np.isnan(loss):
                rows.append((layer.name, NAMES[name], count, count * weight, ratio(loss, count * weight), loss, weight))
    columns: dict[str, Kind] = {"layer": "text", "method": "text", "claims": "count", "frequency": "number", "severity": "money", "expected_loss": "money", "weight": "number"}
    return Table("burning_cost", "Burning cost as frequency times severity", columns, rows, "The weight is how often a year each past claim is expected.")


def pareto(run: Pipeline) -> list[Table]:
    if not run.pareto:
        return []
    model, count, error = run.pareto
    columns: dict[str, Kind] = {"threshold": "bound", "alpha": "number", "alpha_se": "number", "claims": "count"}
    fit = Table("pareto", "The Pareto model", {**columns, "frequency": "number"}, [(model.lowest, model.alpha, error, count, model.claims)])
    rows = []
    for part in (0.5, 0.75, 1, 1.5, 2, 3, 5, 10, 20) if (indexed := run.indexation.claims) else ():
        assert indexed is not None
        alpha, claims = alpha_above(indexed, part * model.lowest)
        if claims > 2 and part * model.lowest >= min(model.lowest, *indexed.reporting.values()):
            rows.append((part * model.lowest, alpha, alpha / claims**0.5, claims))
    return [fit, *([Table("pareto_alpha", "Alpha against the threshold", columns, rows, "Alpha is steady where the tail is Pareto.")] if rows else [])]


def working(run: Pipeline) -> list[Table]:
    columns: dict[str, Kind] = {"priority": "bound", "top": "bound", "trm": "rate", "hpe": "rate", "per": "rate", "trm_over_per": "percent", "hpe_over_per": "percent", "hpe_over_trm": "percent", "pareto": "rate"}
    low, high = _ratio_range(run)
    note = "The methods that this case allows, side by side." if low is None or high is None else f"HPE / PER runs from {low:.1%} to {high:.1%}."
    table = Table("working_layers", "Step 7. Working layers", columns, _working_rows(run), note)
    indexed = run.indexation.claims
    return [table._replace(brief=table.only()), *([_frequency_and_severity(run, indexed)] if indexed else []), *pareto(run)]


def _actual_against_expected(run: Pipeline, counts: Counts, indexed: IndexedClaims) -> list[Table]:
    assert run.frequency is not None
    edges, scale = counts.edges, run.calibration.scale
    # The whole of each claim above an edge: what exceeds the edge, and the edge itself.
    models = [(part * scale, run.frequency.models[year]) for year, part in run.indexation.observed.items()]
    above = floats([part * (m.layer_cost(edges, np.inf) + edges * m.frequency(edges)) for part, m in models])
    expected = np.maximum(-np.diff(above, append=0.0), 0)
    ranges = np.searchsorted(edges * (1 + 1e-12), indexed.amount)
    actual = floats([np.bincount(ranges, indexed.amount * (indexed.claims.year == year), len(edges) + 1)[1:] for year in counts.years])
    figures: dict[str, Kind] = {"claims": "count", "expected_claims": "number", "p_value": "percent", "loss": "money", "expected_loss": "money"}

    def rows(axis: int, *keys: object) -> list[Row]:
        found, due = counts.actual.sum(axis=axis), counts.expected.sum(axis=axis)
        return across(*keys, found.astype(int), due, list(map(poisson_p_value, found, due)), actual.sum(axis=axis), expected.sum(axis=axis))

    total, due = counts.actual.sum(), counts.expected.sum()
    note = f"{total:.0f} claims above {short(edges[0])} against {due:.1f} expected; chance alone gives such a gap with probability {poisson_p_value(total, due):.0%}."
    return [
        Table("actual_by_year", "Actual against expected, by year", {"year": "year", **figures}, rows(1, counts.years), note),
        Table("actual_by_size", "Actual against expected, by indexed size", {"lower": "bound", "upper": "bound", **figures}, rows(0, edges, np.append(edges[1:], np.inf))),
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
        note += f" In {layer_label(found.threshold, found.level)}, experience gives {percent(burnt)} and the model {percent(modelled)}."
    if run.case.profiles and not run.case.has_loss_ratio and found.ratio is not None:
        implied = found.ratio * found.scale
    row = (found.level, found.ratio, found.credibility, found.threshold, found.observed_claims, found.expected_claims, *_ratio_range(run), burnt, modelled, implied)
    table = Table("calibration", "Step 8. Calibration", columns, [row], note)
    brief = table.only("threshold", *[name for name in columns if name not in ("threshold", "experience_rate", "model_rate")])
    indexed = run.indexation.claims
    return [table._replace(brief=brief), *(_actual_against_expected(run, run.counts, indexed) if run.counts and indexed else [])]


STEPS: dict[str, Callable[..., list[Table]]] = {
    "Indices": indices,
    "Indexation": indexation,
    "Evolution": evolution,
    "Curves": band_curves,
    "Frequency": frequency,
    "As-if claims": asif,
    "Working layers": working,
    "Calibration": calibration,
}
