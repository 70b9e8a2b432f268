"""The tables of steps 1 to 6, and the list of steps. A step with nothing to show has none."""

from collections.abc import Callable, Sequence

import numpy as np

from ratexl.amounts import short
from ratexl.arrays import Array
from ratexl.portfolio.model import LossModel
from ratexl.steps.evolution import Drift, Evolution, growth, measure_drift, measure_evolution
from ratexl.steps.frequency import claims_above, measures_at, thresholds_to_show
from ratexl.steps.indexed_claims import IndexedClaims
from ratexl.steps.pipeline import Pipeline
from ratexl.tables import calibration, profiles
from ratexl.tables.development import development_tables
from ratexl.tables.table import Kind, Table, across, each_as, ratio
from ratexl.text import counted


def indices(run: Pipeline) -> list[Table]:
    """Step 1."""
    found = run.indices
    years = run.case.years
    columns: dict[str, Kind] = {
        "year": "year",
        "claims_index": "index",
        "tariff_index": "index",
        "premium_index": "index",
    }
    rows = [(year, found.claims[year], found.tariff[year], found.premium(year)) for year in years]
    note = "There is no past year to index."
    if len(years) > 1:
        inflation = found.claims_factor(years[0]) - 1
        rate_change = found.tariff_factor(years[0]) - 1
        note = (
            f"From year {years[0]} to {years[-1]}, claims move by {inflation:+z.1%} and premium "
            f"rates by {rate_change:+z.1%}."
        )
    return [Table("indices", "Step 1. Indices", columns, rows, note)]


CLAIM_COLUMNS: dict[str, Kind] = {
    "year": "year",
    "amount": "money",
    "indexed": "money",
    "asif": "money",
    "alae_factor": "number",
    "id": "text",
    "description": "text",
    "layer_development": "number",
    "attachment": "money",
    "segment": "text",
    "event": "text",
}


def _claims_table(
    name: str, title: str, indexed: IndexedClaims, shown: Array, asif: Array | None = None
) -> Table:
    """The claims that `shown` marks, by year and the largest first."""
    claims = indexed.claims
    figures = {"year": claims.year, "amount": claims.amount, "indexed": indexed.amount}
    if asif is not None:
        figures["asif"] = asif
    if (indexed.load != 1).any():
        figures["alae_factor"] = indexed.load
    figures |= {"id": claims.id, "description": claims.description}
    if (indexed.times != 1).any():
        figures["layer_development"] = indexed.times
    if not np.isnan(claims.attachment).all():
        figures["attachment"] = claims.attachment
    labels = {"segment": claims.segment, "event": claims.event}
    figures |= {column: texts for column, texts in labels.items() if any(texts)}
    rows = np.flatnonzero(shown)
    rows = rows[np.lexsort((-indexed.amount[rows], claims.year[rows]))]
    columns = {column: CLAIM_COLUMNS[column] for column in figures}
    table = Table(name, title, columns, across(*(each[rows] for each in figures.values())))
    return table.with_brief()


def _indexed_claims(run: Pipeline) -> Table:
    name = "indexed_claims"
    title = "Step 2. Indexed claims"
    indexed = run.indexation.claims
    if indexed is None:
        always = ("year", "amount", "indexed", "id", "description")
        return Table(name, title, {each: CLAIM_COLUMNS[each] for each in always}, []).with_brief()
    note = (
        f"{counted(len(indexed.amount), 'claim')} in the money of year {run.case.year}; "
        f"the list is whole above {short(indexed.floor)}."
    )
    every_claim = np.ones(len(indexed.amount), dtype=bool)
    return _claims_table(name, title, indexed, every_claim)._replace(note=note)


def _indexed_premiums(run: Pipeline) -> Table:
    found = run.indexation
    reporting = found.claims.reporting if found.claims else {}
    columns: dict[str, Kind] = {
        "year": "year",
        "premium": "money",
        "indexed": "money",
        "observed": "percent",
        "indexed_reporting_threshold": "money",
    }
    years = run.development.years
    observed = {year: each.observed for year, each in years.items()}
    stated = found.premiums
    note = "Premiums follow both inflation and rate changes."
    if run.case.experience.premiums_are_on_level:
        stated = stated | {
            year: found.on_level[year] for year in stated if year in run.case.experience.premiums
        }
        note = "The case gives its premiums on level."
    figures = [stated, found.on_level, observed, reporting]
    if any(each.reported != 1 for each in years.values()):
        columns["reported"] = "percent"
        figures.append({year: each.reported for year, each in years.items()})
    rows = [(year, *(by_year.get(year) for by_year in figures)) for year in found.premiums]
    return Table("indexed_premiums", "Indexed premiums", columns, rows, note).with_brief()


def indexation(run: Pipeline) -> list[Table]:
    """Step 2."""
    tables = [_indexed_claims(run), _indexed_premiums(run), *development_tables(run)]
    if run.case.profiles:
        tables.append(profiles.indexed_profiles(run))
    return tables


def _drift_table(layers: list[str], drift: Drift) -> Table:
    title = "Drift in each layer"
    rows = []
    for layer, rates, factors in zip(layers, drift.rates, drift.factors):
        rows += across(drift.years, layer, rates, factors)
    by_year: dict[str, Kind] = {"layer": "text", **each_as("number", map(str, drift.years))}
    return Table(
        name="drift",
        title=title,
        columns={"year": "year", "layer": "text", "per": "rate", "factor": "number"},
        rows=rows,
        note="The latest profile's exposure rate over that year's.",
        brief=Table("", title, by_year, across(layers, *drift.factors.T)),
    )


def _evolution_note(found: Evolution) -> str:
    if len(found.years) < 2:
        return "With one profile there is no change to show."
    what, figures = "indexed premium", found.premium
    if np.isnan(found.premium[0, [0, -1]]).any():
        what, figures = "number of policies", found.risks
    moves = []
    for threshold, by_year in zip(found.thresholds[:4], figures):
        where = f"above {short(threshold)}" if threshold else "in all"
        if by_year[0] > 0:
            moves.append(f"{by_year[-1] / by_year[0] - 1:+.0%} {where}")
    span = f"From year {found.years[0]} to {found.years[-1]}"
    return f"{span}, the {what} moves by {', '.join(moves)}."


def evolution(run: Pipeline) -> list[Table]:
    """Step 3."""
    if not run.exposure:
        return []
    found = measure_evolution(run.case, run.indexation)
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
    levels = (found.premium, found.risks, found.sum_insured)
    rows = []
    for threshold, *by_year in zip(found.thresholds, *levels, *map(growth, levels)):
        rows += across(found.years, threshold, *by_year)
    title = "Step 3. The indexed portfolio above each threshold"
    tables = [Table("evolution", title, columns, rows, _evolution_note(found)).with_brief()]
    if len(found.years) > 1:
        names = [layer.name for layer in run.case.layers]
        tables.append(_drift_table(names, measure_drift(run.case, run.exposure)))
    return tables


def band_curves(run: Pipeline) -> list[Table]:
    """Step 4."""
    if not run.exposure:
        return []
    return [profiles.band_curves(run), profiles.curve_properties(run)]


def _frequency_note(run: Pipeline, at_threshold: dict[int, float]) -> str:
    case = run.case
    premiums = run.indexation.on_level
    first = min(at_threshold)
    sentences = []
    if len(at_threshold) > 1 and at_threshold[first] > 0 and first in premiums:
        sentences.append(
            f"Since year {first}, claims above {short(run.indexation.threshold)} move by "
            f"{at_threshold[case.year] / at_threshold[first] - 1:+z.0%} and the indexed premium "
            f"by {case.premium / premiums[first] - 1:+z.0%}."
        )
    if case.profiles and not case.has_loss_ratio:
        sentences.append("With no loss ratio, the measures assume 100%; only their ratios matter.")
    return " ".join(sentences)


def _measures(run: Pipeline, models: dict[int, LossModel], thresholds: list[float]) -> Table:
    measures = {year: measures_at(model, thresholds) for year, model in models.items()}
    first = measures[min(measures)]
    premiums = run.indexation.on_level
    columns: dict[str, Kind] = {
        "year": "year",
        "threshold": "bound",
        "measure": "number",
        "measure_index": "index",
        "indexed_premium": "money",
    }
    rows = [
        (year, threshold, of_year[i], ratio(100 * of_year[i], first[i]), premiums.get(year))
        for i, threshold in enumerate(thresholds)
        for year, of_year in measures.items()
    ]
    wide: dict[str, Kind] = {"year": "year", "indexed_premium": "money"}
    wide |= each_as("number", (f"above {short(threshold)}" for threshold in thresholds))
    wide_rows = [(year, premiums.get(year), *of_year) for year, of_year in measures.items()]
    main = thresholds.index(run.indexation.threshold)
    title = "Step 5. Expected claims a year above each threshold"
    return Table(
        name="frequency",
        title=title,
        columns=columns,
        rows=rows,
        note=_frequency_note(run, {year: of_year[main] for year, of_year in measures.items()}),
        brief=Table("", title, wide, wide_rows),
    )


def _todays_model(run: Pipeline) -> LossModel | None:
    if run.exposure:
        return run.exposure.today
    if run.pareto:
        return run.pareto.model
    events = run.case.event_curve
    return events.times(run.case.alae.included) if events else None


def frequency(run: Pipeline, also: Sequence[float] = ()) -> list[Table]:
    """Step 5, with any further thresholds."""
    case = run.case
    thresholds = thresholds_to_show(case, run.indexation.threshold, also)
    today = _todays_model(run)
    if today is None:
        return []
    models = run.frequency.models if run.frequency else {case.year: today}
    sizes = Table(
        name="claims_above",
        title=f"Claims above each threshold in year {case.year}",
        columns={
            "threshold": "bound",
            "claims": "number",
            "mean_claim": "money",
            "share_of_claims": "percent",
        },
        rows=claims_above(today, thresholds),
        note="The model's number and mean size, before calibration.",
    )
    return [_measures(run, models, thresholds), sizes]


def asif(run: Pipeline) -> list[Table]:
    """Step 6."""
    indexed = run.indexation.claims
    if run.asif is None or indexed is None:
        return []
    large = run.asif.large
    claims_are = counted(large.sum(), "claim is", "claims are")
    note = f"{claims_are} above {short(run.indexation.threshold)} once indexed."
    if large.any():
        move = run.asif.amount[large].sum() / indexed.amount[large].sum() - 1
        note += f" Today's portfolio moves their total by {move:+z.1%}."
    table = _claims_table("asif", "Step 6. As-if claims", indexed, large, run.asif.amount)
    return [table._replace(note=note)]


STEPS: dict[str, Callable[..., list[Table]]] = {
    "Indices": indices,
    "Indexation": indexation,
    "Evolution": evolution,
    "Curves": band_curves,
    "Frequency": frequency,
    "As-if claims": asif,
    "Working layers": calibration.working,
    "Calibration": calibration.calibration,
}
