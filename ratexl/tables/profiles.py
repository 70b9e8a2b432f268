"""The tables that have a row for each band, risk or policy."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ratexl.amounts import percent, short
from ratexl.arrays import Array, Values
from ratexl.case.case import Case
from ratexl.errors import listed
from ratexl.portfolio.profile import Labels, Profile
from ratexl.steps.band_curves import Exposure
from ratexl.steps.by_row import Listing, RatedRows, cost_by_row, listings, rated_rows
from ratexl.steps.pipeline import Pipeline
from ratexl.tables.table import Kind, Row, Table, across

POLICY_TERMS: dict[str, Kind] = {"attachment": "bound", "limit": "bound", "share": "percent"}
BAND: dict[str, Kind] = {
    "year": "year",
    "lower": "money",
    "upper": "money",
    "premium": "money",
    "risks": "count",
    "sum_insured": "money",
}
BAND_CURVE: dict[str, Kind] = {
    "year": "year",
    "lower": "money",
    "upper": "money",
    "mean": "money",
    "limit": "bound",
    "segment": "text",
    "curve": "text",
    "c": "number",
    "mean_damage": "percent",
    "total_loss_probability": "percent",
    "loss_ratio": "percent",
    "claim_rate": "number",
}
EXPOSURE: dict[str, Kind] = {
    "layer": "text",
    "segment": "text",
    "lower": "bound",
    "upper": "bound",
    "mean": "money",
    "net_mean": "money",
    **POLICY_TERMS,
    "premium": "money",
    "net_premium": "money",
    "curve": "text",
    "exposure_factor": "percent",
    "loss_ratio": "percent",
    "burn": "rate",
    "loss_cost": "money",
}
FEW_ROWS = 30
"""A reader of a longer exposure table is spared the rows that cost the layer nothing."""


def _texts(labels: Labels | None) -> Array | None:
    return None if labels is None else labels.texts()


def _if_given(term: Values) -> Array | None:
    """A policy term that the profile has no column for is one number, and is not shown."""
    return term if np.ndim(term) else None


def _policy_terms(profile: Profile) -> list[Array | None]:
    return [_if_given(getattr(profile, name)) for name in POLICY_TERMS]


def _classes_note(listing: Listing) -> str:
    if not listing.in_classes:
        return ""
    count = len(listing.row_of)
    return f"The list's {count:,} rows are priced one by one, and shown in size classes."


def bands_table(name: str, title: str, profiles: Mapping[Any, Profile], note: str = "") -> Table:
    """Profiles by year. Segments and policy terms have a column only if some row gives them."""
    optional: dict[str, Kind] = {"segment": "text", **POLICY_TERMS}
    rows: list[Row] = []
    for year, profile in profiles.items():
        rows += across(
            year,
            profile.lower,
            profile.upper,
            profile.premium,
            profile.risks,
            profile.sum_insured,
            _texts(profile.segment),
            *_policy_terms(profile),
        )
    columns = BAND | optional
    kept = {
        column: i
        for i, column in enumerate(columns)
        if column in BAND or any(row[i] is not None for row in rows)
    }
    return Table(
        name=name,
        title=title,
        columns={column: columns[column] for column in kept},
        rows=[[row[i] for i in kept.values()] for row in rows],
        note=note,
    )


def _of_one_year(table: Table, year: int, columns: list[str], title: str) -> Table:
    """The table, of which a reader is shown that year."""
    brief = table.only(*columns, where=lambda row: row["year"] == year)
    return table._replace(brief=brief._replace(title=title))


def indexed_profiles(run: Pipeline) -> Table:
    """Step 2's profiles, before they are split."""
    shown = listings(run.case)
    profiles = {
        year: listing.profile.indexed(run.indices.claims_factor(year))
        for year, listing in shown.items()
    }
    latest = max(shown)
    note = _classes_note(shown[latest])
    table = bands_table("indexed_profiles", "Indexed profiles", profiles, note)
    columns = [column for column in table.columns if column != "year"]
    return _of_one_year(table, latest, columns, f"Indexed profile of year {latest}")


def _curve_records(rated: RatedRows, year: int) -> list[dict[str, Any]]:
    name = rated.choice.name
    if rated.weight != 1:
        name = f"{percent(rated.weight)} {rated.curve.name}"
    rows = across(
        np.full(rated.rows.rows, year),
        rated.rows.lower,
        rated.rows.upper,
        rated.rows.size,
        _if_given(rated.rows.limit),
        _texts(rated.rows.segment),
        name,
        rated.curve.c,
        *rated.curve.damage(),
        rated.loss_ratio,
        rated.claim_rate,
    )
    return [dict(zip(BAND_CURVE, row)) for row in rows]


def _size_of(record: dict[str, Any]) -> float:
    return float(np.nan_to_num(record["mean"] or record["limit"] or 0))


def band_curves(run: Pipeline) -> Table:
    """Step 4: each row's curve, by year and by size."""
    records: list[dict[str, Any]] = []
    for year in run.case.profiles:
        of_year = [each for rated in rated_rows(run, year) for each in _curve_records(rated, year)]
        records += sorted(of_year, key=_size_of)
    note = f"The rows are rated on {listed(dict.fromkeys(each['curve'] for each in records))}."
    c = [each["c"] for each in records if each["c"] is not None]
    if c and min(c) < max(c):
        note += (
            f" c runs from {min(c):.3g} to {max(c):.3g}; the higher it is, the rarer a total loss."
        )
    rows = [list(record.values()) for record in records]
    table = Table("band_curves", "Step 4. Curves by band", BAND_CURVE, rows, note)
    latest = max(run.case.profiles)
    columns = [column for column in BAND_CURVE if column not in ("year", "lower", "upper")]
    return _of_one_year(table, latest, columns, f"{table.title}, year {latest} indexed")


def curve_properties(run: Pipeline) -> Table:
    """Table 4 of the paper, for the exposure curves that the case uses."""
    columns: dict[str, Kind] = {
        "curve": "text",
        "c": "number",
        "total_loss_probability": "percent",
        "mean_damage": "percent",
    }
    choices = dict.fromkeys(group.curve for group in run.case.all_groups() if group.curve)
    rows = [
        (name, curve.c, float(curve.total_loss_probability), float(curve.mean))
        for choice in choices
        for name, curve in choice.listed_curves()
    ]
    return Table("curves", "The curves", columns, list(dict.fromkeys(rows)))


def _curve_names(case: Case, profile: Profile) -> Array:
    names = np.empty(profile.rows, dtype=object)
    for group in case.groups(profile):
        assert group.curve is not None
        names[group.rows] = group.curve.name
    return names


def _exposure_columns_to_read(case: Case, profile: Profile, curves: Array) -> list[str]:
    spared = {"lower", "loss_ratio"}
    spared.add("mean" if case.retention else "net_mean")
    spared.add("premium" if case.retention or profile.premium is None else "net_premium")
    if len(case.layers) == 1:
        spared.add("layer")
    if len(set(curves)) == 1:
        spared.add("curve")
    return [column for column in EXPOSURE if column not in spared]


def exposure_by_row(run: Pipeline, exposure: Exposure) -> Table:
    """Guggisberg's table 1 and Morrill's slides 17 to 20, in the profile's own money."""
    case = run.case
    costs = cost_by_row(run, exposure)
    profile = costs.listing.profile
    curves = _curve_names(case, profile)
    rows: list[Row] = []
    for i, layer in enumerate(case.layers):
        rows += across(
            layer.name,
            _texts(profile.segment),
            profile.lower,
            profile.upper,
            profile.size,
            costs.net_mean,
            *_policy_terms(profile),
            profile.premium,
            costs.net_premium,
            curves,
            costs.exposure_factor[i],
            costs.loss_ratio,
            costs.burn[i],
            costs.loss_cost[i],
        )
    premium = "premium" if case.retention is None else "net premium"
    note = (
        f"In the money of year {exposure.latest}: a {premium} of "
        f"{short(float(costs.net_premium.sum()))}. Loss cost over that premium is PER. "
        f"{_classes_note(costs.listing)}"
    )
    table = Table("exposure", "Exposure by row", EXPOSURE, rows, note.strip())
    return table.with_brief(
        *_exposure_columns_to_read(case, profile, curves),
        where=lambda row: len(rows) <= FEW_ROWS or bool(row["exposure_factor"]),
    )
