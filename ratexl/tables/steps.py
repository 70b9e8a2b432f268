"""The tables of steps 1 to 6, and the list of steps. A step with nothing to show has none."""

from collections.abc import Callable, Sequence

import numpy as np

from ratexl.amounts import short
from ratexl.arrays import floats
from ratexl.steps.evolution import measure_evolution
from ratexl.steps.indexation import IndexedClaims
from ratexl.steps.pipeline import Pipeline
from ratexl.tables import calibration as calibration_tables
from ratexl.tables import profiles as profile_tables
from ratexl.tables.table import Kind, Row, Table, across, each_as, ratio


def indices(run: Pipeline) -> list[Table]:
    found, years = run.indices, run.case.years
    columns: dict[str, Kind] = {
        "year": "year",
        "claims_index": "index",
        "tariff_index": "index",
        "premium_index": "index",
    }
    rows = [(year, found.claims[year], found.tariff[year], found.premium(year)) for year in years]
    claims, tariff = found.claims_factor(years[0]) - 1, found.tariff_factor(years[0]) - 1
    note = (
        f"From year {years[0]} to {years[-1]}, claims move by {claims:+z.1%} and premium rates by "
        f"{tariff:+z.1%}."
    )
    return [
        Table(
            "indices",
            "Step 1. Indices",
            columns,
            rows,
            note if len(years) > 1 else "There is no past year to index.",
        )
    ]


_CLAIM: dict[str, Kind] = {"year": "year", "amount": "money", "indexed": "money"}
_LABELS: dict[str, Kind] = {"id": "text", "description": "text"}


def _claims_table(
    run: Pipeline,
    name: str,
    title: str,
    indexed: IndexedClaims | None,
    note: str,
    asif: bool = False,
) -> Table:
    loaded = (
        run.case.alae.treatment == "pro_rata"
        and indexed is not None
        and bool((indexed.load != 1).any())
    )
    extra: dict[str, Kind] = {"asif": "money"} if asif else {}
    load: dict[str, Kind] = {"alae_factor": "number"} if loaded else {}
    rows: list[Row] = []
    if indexed:
        claims = indexed.claims
        kept = (
            np.flatnonzero(run.asif.large) if asif and run.asif else np.arange(len(indexed.amount))
        )
        kept = kept[np.lexsort((-indexed.amount[kept], claims.year[kept]))]
        figures = [
            claims.year,
            claims.amount,
            indexed.amount,
            *([run.asif.amount] if asif and run.asif else []),
            *[indexed.load] * loaded,
        ]
        rows = across(*(column[kept] for column in (*figures, claims.id, claims.description)))
    table = Table(name, title, _CLAIM | extra | load | _LABELS, rows, note)
    return table._replace(brief=table.only())


def indexation(run: Pipeline) -> list[Table]:
    found, indexed = run.indexation, run.indexation.claims
    note = ""
    if indexed:
        note = (
            f"{len(indexed.amount):,} claims in the money of year {run.case.year}; "
            f"the list is whole above {short(indexed.floor)}."
        )
    columns: dict[str, Kind] = {
        "year": "year",
        "premium": "money",
        "indexed": "money",
        "observed": "percent",
        "indexed_reporting_threshold": "money",
    }
    rows = [
        (y, premium, found.on_level[y], found.observed.get(y), indexed and indexed.reporting.get(y))
        for y, premium in found.premiums.items()
    ]
    premiums = Table(
        "indexed_premiums",
        "Indexed premiums",
        columns,
        rows,
        "Premiums follow both inflation and rate changes.",
    )
    claims = _claims_table(run, "indexed_claims", "Step 2. Indexed claims", indexed, note)
    return [
        claims,
        premiums._replace(brief=premiums.only()),
        *([profile_tables.indexed_profiles(run)] if run.case.profiles else []),
    ]


def _drift(run: Pipeline) -> Table:
    assert run.exposure is not None
    layers, years = run.case.layers, run.exposure.years
    bounds = run.case.bounds
    rates = {
        year: (each.model.layer_cost(*bounds) * run.case.alae.in_addition / each.premium).tolist()
        for year, each in years.items()
    }
    today = rates[run.exposure.latest]
    rows = [
        (year, layer.name, each[i] if run.case.has_loss_ratio else None, ratio(today[i], each[i]))
        for i, layer in enumerate(layers)
        for year, each in rates.items()
    ]
    title, note = "Drift in each layer", "The latest profile's exposure rate over that year's."
    brief = Table(
        "",
        title,
        {"layer": "text", **each_as("number", map(str, years))},
        [
            (layer.name, *(ratio(today[i], each[i]) for each in rates.values()))
            for i, layer in enumerate(layers)
        ],
    )
    return Table(
        "drift",
        title,
        {"year": "year", "layer": "text", "per": "rate", "factor": "number"},
        rows,
        note,
        brief,
    )


def evolution(run: Pipeline) -> list[Table]:
    if not run.exposure:
        return []
    found, rows = measure_evolution(run.case, run.indexation), []
    years = list(found.above)
    for i, threshold in enumerate(found.thresholds):
        for before, year in zip([None, *years], years):
            now = found.above[year][i].tolist()
            growth = (
                [None] * 3
                if before is None
                else [
                    new / old - 1 if old else None
                    for new, old in zip(now, found.above[before][i].tolist())
                ]
            )
            rows.append((year, threshold, *now, *growth))
    columns: dict[str, Kind] = {
        "year": "year",
        "threshold": "bound",
        "premium": "money",
        "risks": "count",
        "sum_insured": "money",
        "premium_growth": "change",
        "risks_growth": "change",
        "sum_insured_growth": "change",
    }
    first, last = found.above[years[0]], found.above[years[-1]]
    which = 1 if np.isnan(first[0, 0] + last[0, 0]) else 0
    moves = [
        f"{last[i, which] / first[i, which] - 1:+.0%} {f'above {short(z)}' if z else 'in all'}"
        for i, z in enumerate(found.thresholds[:4])
        if first[i, which] > 0
    ]
    note = (
        f"From year {years[0]} to {years[-1]}, the "
        f"{('indexed premium', 'number of policies')[which]} moves by {', '.join(moves)}."
    )
    table = Table(
        "evolution",
        "Step 3. The indexed portfolio above each threshold",
        columns,
        rows,
        note if len(years) > 1 else "With one profile there is no change to show.",
    )
    return [table._replace(brief=table.only()), *([_drift(run)] if len(years) > 1 else [])]


def band_curves(run: Pipeline) -> list[Table]:
    return (
        [profile_tables.band_curves(run), profile_tables.curve_properties(run)]
        if run.exposure
        else []
    )


def frequency_thresholds(run: Pipeline) -> list[float]:
    case = run.case
    return sorted(
        {
            run.indexation.threshold,
            *(p for p, _ in case.calibration.working_layers),
            *(layer.priority for layer in case.layers),
        }
    )


def frequency(run: Pipeline, also: Sequence[float] = ()) -> list[Table]:
    case, thresholds = run.case, sorted({*frequency_thresholds(run), *also})
    model = (
        run.exposure.today if run.exposure else run.pareto.model if run.pareto else case.event_curve
    )
    if model is None:
        return []
    models = run.frequency.models if run.frequency else {case.year: model}
    at = np.where(floats(thresholds) >= model.lowest, thresholds, np.nan)
    known = ~np.isnan(at)
    measures = {
        year: np.where(known, each.frequency(thresholds), np.nan).tolist()
        for year, each in models.items()
    }
    first, premiums = measures[min(measures)], run.indexation.on_level
    rows = [
        (year, z, each[i], ratio(100 * each[i], first[i]), premiums.get(year))
        for i, z in enumerate(thresholds)
        for year, each in measures.items()
    ]
    columns: dict[str, Kind] = {
        "year": "year",
        "threshold": "bound",
        "measure": "number",
        "measure_index": "index",
        "indexed_premium": "money",
    }
    wide: dict[str, Kind] = {"year": "year", "indexed_premium": "money"}
    wide |= {f"above {short(z)}": "number" for z in thresholds}
    title = "Step 5. Expected claims a year above each threshold"
    note, i = "", thresholds.index(run.indexation.threshold)
    if len(measures) > 1 and first[i] > 0 and min(measures) in premiums:
        note = (
            f"Since year {min(measures)}, claims above {short(thresholds[i])} move by "
            f"{measures[case.year][i] / first[i] - 1:+z.0%} and the indexed premium by "
            f"{case.premium / premiums[min(measures)] - 1:+z.0%}. "
        )
    if case.profiles and not case.has_loss_ratio:
        note += "With no loss ratio, the measures assume 100%; only their ratios matter."
    brief = Table(
        "", title, wide, [(year, premiums.get(year), *each) for year, each in measures.items()]
    )
    claims = np.where(known, model.frequency(thresholds), np.nan).tolist()
    excess = model.layer_cost(thresholds, np.inf).tolist()
    sizes = [
        (z, n, z + loss / n if n else None, ratio(n, claims[0]))
        for z, n, loss in zip(thresholds, claims, excess)
    ]
    above: dict[str, Kind] = {
        "threshold": "bound",
        "claims": "number",
        "mean_claim": "money",
        "share_of_claims": "percent",
    }
    return [
        Table("frequency", title, columns, rows, note.strip(), brief),
        Table(
            "claims_above",
            f"Claims above each threshold in year {case.year}",
            above,
            sizes,
            "The model's number and mean size, before calibration.",
        ),
    ]


def asif(run: Pipeline) -> list[Table]:
    indexed = run.indexation.claims
    if run.asif is None or indexed is None:
        return []
    large = run.asif.large
    note = f"{large.sum():,} claims are above {short(run.indexation.threshold)} once indexed."
    if large.any():
        note += (
            " Today's portfolio moves their total by "
            f"{run.asif.amount[large].sum() / indexed.amount[large].sum() - 1:+z.1%}."
        )
    return [_claims_table(run, "asif", "Step 6. As-if claims", indexed, note, asif=True)]


STEPS: dict[str, Callable[..., list[Table]]] = {
    "Indices": indices,
    "Indexation": indexation,
    "Evolution": evolution,
    "Curves": band_curves,
    "Frequency": frequency,
    "As-if claims": asif,
    "Working layers": calibration_tables.working,
    "Calibration": calibration_tables.calibration,
}
