"""The tables that have a row for each band, risk or policy."""

from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ratexl.amounts import percent, short
from ratexl.arrays import Array, floats, pick
from ratexl.case.case import Case
from ratexl.curves.base import ExposureCurve
from ratexl.curves.choice import CTable, resolve
from ratexl.curves.mbbefd import MBBEFD
from ratexl.errors import listed
from ratexl.portfolio.profile import Labels, Profile
from ratexl.steps.band_curves import Exposure, claims_from_premium
from ratexl.steps.pipeline import Pipeline
from ratexl.tables.table import Kind, Row, Table, across

MOST_LISTED = 1_000
"""A longer list is shown in size classes. It is priced row by row all the same."""
_CLASSES = np.outer(10.0 ** np.arange(-10, 31), [1, 2, 5]).ravel()
_TERMS: dict[str, Kind] = {"attachment": "bound", "limit": "bound", "share": "percent"}


class Shown(NamedTuple):
    profile: Profile
    """In its own year's money."""
    row_of: Array
    """The shown row of each of the case's rows."""
    note: str = ""


def _group(profile: Profile) -> Shown:
    if profile.rows <= MOST_LISTED:
        return Shown(profile, np.arange(profile.rows))
    logs = np.log10(profile.extent().clip(1e-9, 1e30)) + (10 - 1e-9)
    decades = logs.astype(int)
    logs -= decades
    classes = 3 * decades + 1 + (logs > np.log10(2)) + (logs > np.log10(5))
    key = classes
    for labels in (profile.segment, profile.curve):
        key = key if labels is None else key + labels.codes * (key.max() + 1)
    row_of = (np.cumsum(np.bincount(key) > 0) - 1)[key]
    sample = np.zeros(row_of.max() + 1, dtype=int)
    sample[row_of] = np.arange(profile.rows)
    count = (
        np.ones(profile.rows)
        if profile.risks is None
        else np.where(np.isnan(profile.risks), 1, profile.risks)
    )
    risks, some = np.bincount(row_of, count), profile.take(sample)
    grouped = Profile(
        None if profile.premium is None else np.bincount(row_of, profile.premium),
        None if profile.size is None else np.bincount(row_of, count * profile.size) / risks,
        _CLASSES[classes[sample] - 1],
        _CLASSES[classes[sample]],
        risks,
        segment=some.segment,
        curve=some.curve,
    )
    return Shown(
        grouped,
        row_of,
        f"The list's {profile.rows:,} rows are priced one by one, and shown in size classes.",
    )


@lru_cache(maxsize=1)
def _shown(case: Case) -> dict[int, Shown]:
    return {year: _group(profile) for year, profile in case.profiles.items()}


def _texts(labels: Labels | None) -> Array | None:
    return None if labels is None else labels.texts()


def _terms(profile: Profile) -> list[Array | None]:
    return [
        each if np.ndim(each) else None
        for each in (profile.attachment, profile.limit, profile.share)
    ]


def bands_table(name: str, title: str, profiles: Mapping[Any, Profile], note: str = "") -> Table:
    columns: dict[str, Kind] = {
        "year": "year",
        "lower": "money",
        "upper": "money",
        "premium": "money",
        "risks": "count",
        "sum_insured": "money",
        "segment": "text",
        **_TERMS,
    }
    rows = [
        row
        for year, p in profiles.items()
        for row in across(
            year, p.lower, p.upper, p.premium, p.risks, p.sum_insured, _texts(p.segment), *_terms(p)
        )
    ]
    table = Table(name, title, columns, rows, note)
    used = [i for i in range(len(columns)) if i < 6 or any(row[i] is not None for row in rows)]
    names = list(columns)
    return table._replace(
        columns={names[i]: columns[names[i]] for i in used},
        rows=[[row[i] for i in used] for row in rows],
    )


def indexed_profiles(run: Pipeline) -> Table:
    shown = _shown(run.case)
    profiles = {
        year: each.profile.indexed(run.indices.claims_factor(year)) for year, each in shown.items()
    }
    latest = max(shown)
    table = bands_table("indexed_profiles", "Indexed profiles", profiles, shown[latest].note)
    brief = table.only(*list(table.columns)[1:], where=lambda row: row["year"] == latest)
    return table._replace(brief=brief._replace(title=f"Indexed profile of year {latest}"))


def _curve_rows(run: Pipeline, year: int) -> Iterator[Row]:
    profile = _shown(run.case)[year].profile.indexed(run.indices.claims_factor(year))
    for group in run.case.groups(profile):
        assert group.curve is not None
        part = profile.take(group.rows)
        for weight, curve in resolve(group.curve, part.size, lambda _: 1.0):
            damage = (
                (curve.mean, curve.total_loss_probability)
                if isinstance(curve, ExposureCurve)
                else (None, None)
            )
            rate = None
            if (
                damage[0] is not None
                and part.sum_insured is not None
                and part.premium is not None
                and not any(map(np.ndim, (part.attachment, part.limit)))
            ):
                rate = group.loss_ratio * part.premium / (part.sum_insured * part.share * damage[0])
            yield from across(
                np.full(part.rows, year),
                part.lower,
                part.upper,
                part.size,
                _terms(part)[1],
                _texts(part.segment),
                group.curve.name if weight == 1 else f"{percent(weight)} {curve.name}",
                getattr(curve, "c", None),
                *damage,
                group.loss_ratio,
                rate,
            )


def band_curves(run: Pipeline) -> Table:
    columns: dict[str, Kind] = {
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
    latest = max(run.case.profiles)
    rows = [
        row
        for year in run.case.profiles
        for row in sorted(
            _curve_rows(run, year), key=lambda row: np.nan_to_num(row[3] or row[4] or 0)
        )
    ]
    table = Table("band_curves", "Step 4. Curves by band", columns, rows)
    brief = table.only(
        "mean",
        "limit",
        "segment",
        "curve",
        "c",
        "mean_damage",
        "total_loss_probability",
        "loss_ratio",
        "claim_rate",
        where=lambda row: row["year"] == latest,
    )
    names = list(dict.fromkeys(row[6] for row in rows))
    note = f"The rows are rated on {listed(names)}."
    if "c" in brief.columns:
        c = [row[7] for row in rows if row[7] is not None]
        note += (
            f" c runs from {min(c):.3g} to {max(c):.3g}; the higher it is, the rarer a total loss."
            if min(c) < max(c)
            else ""
        )
    return table._replace(
        note=note, brief=brief._replace(title=f"Step 4. Curves by band, year {latest} indexed")
    )


def curve_properties(run: Pipeline) -> Table:
    """Table 4 of the paper, for the exposure curves that the case uses."""
    curves: list[tuple[str, ExposureCurve]] = []
    for choice in {id(group.curve): group.curve for group in run.case.all_groups()}.values():
        if isinstance(choice, CTable):
            curves += [
                (f"at {short(size)}", MBBEFD.from_c(c)) for size, c in zip(choice.sizes, choice.c)
            ]
        elif isinstance(choice, ExposureCurve):
            curves.append((choice.name, choice))
    columns: dict[str, Kind] = {
        "curve": "text",
        "c": "number",
        "total_loss_probability": "percent",
        "mean_damage": "percent",
    }
    rows = [
        (name, getattr(each, "c", None), float(each.total_loss_probability), float(each.mean))
        for name, each in curves
    ]
    return Table("curves", "The curves", columns, list(dict.fromkeys(rows)))


def exposure_by_row(run: Pipeline, exposure: Exposure) -> Table:
    """Guggisberg's table 1 and Morrill's slides 17 to 20, in the profile's own money."""
    case, year = run.case, exposure.latest
    shown, split, factor = (
        _shown(case)[year],
        run.indexation.profiles[year],
        run.indices.claims_factor(year),
    )
    row_of = shown.row_of if split.origin is None else shown.row_of[split.origin]
    profile, blocks = shown.profile, exposure.years[year].blocks

    def added(values: list[Array]) -> Array:
        return (
            floats(
                sum(
                    np.bincount(pick(row_of, b.members), each, profile.rows)
                    for b, each in zip(blocks, values)
                )
            )
            / factor
        )

    net, gross_loss = (
        added([b.premium for b in blocks]),
        added([b.premium * b.loss_ratio for b in blocks]),
    )
    names = np.empty(profile.rows, dtype=object)
    for group in case.groups(profile):
        names[group.rows] = group.curve and group.curve.name
    kept = profile.indexed(factor).retained(case.retention)
    net_mean = None if case.retention is None or profile.size is None else profile.size * kept
    known = 1.0 if case.has_loss_ratio else np.nan
    rows: list[Row] = []
    for layer in case.layers:
        loss = added(
            [b.rows.in_layer(layer.priority, layer.top) * claims_from_premium(b) for b in blocks]
        )
        cost = loss * case.alae.in_addition * known
        with np.errstate(invalid="ignore"):
            figures = (loss / gross_loss, gross_loss / net * known, cost / net, cost)
        rows += across(
            layer.name,
            _texts(profile.segment),
            profile.lower,
            profile.upper,
            profile.size,
            net_mean,
            *_terms(profile),
            profile.premium,
            net,
            names,
            *figures,
        )
    columns: dict[str, Kind] = {
        "layer": "text",
        "segment": "text",
        "lower": "bound",
        "upper": "bound",
        "mean": "money",
        "net_mean": "money",
        **_TERMS,
        "premium": "money",
        "net_premium": "money",
        "curve": "text",
        "exposure_factor": "percent",
        "loss_ratio": "percent",
        "burn": "rate",
        "loss_cost": "money",
    }
    money = (
        f"In the money of year {year}: a {'net ' * (case.retention is not None)}premium of "
        f"{short(float(net.sum()))}"
    )
    table = Table(
        "exposure",
        "Exposure by row",
        columns,
        rows,
        f"{money}. Loss cost over that premium is PER. {shown.note}".strip(),
    )
    wanted = ["layer"] * (len(case.layers) > 1) + [
        "segment",
        "upper",
        "net_mean" if case.retention else "mean",
        *_TERMS,
    ]
    wanted += [
        "net_premium" if case.retention or profile.premium is None else "premium",
        *["curve"] * (len(set(names)) > 1),
        "exposure_factor",
        "burn",
        "loss_cost",
    ]
    return table._replace(
        brief=table.only(*wanted, where=lambda row: len(rows) <= 30 or bool(row["exposure_factor"]))
    )
