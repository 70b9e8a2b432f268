"""The tables of `curve`."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from ratexl.curves.base import Choice, ExposureCurve
from ratexl.curves.shown import ShownCurve
from ratexl.curves.tabulated import TABLE_NOISE, ILFTable
from ratexl.errors import listed
from ratexl.tables.table import Kind, Row, Table, across

_FIGURES: dict[str, Kind] = {
    "exposure": "number",
    "survival": "number",
    "density": "number",
    "lev": "money",
    "ilf": "number",
}
_PROPERTIES: dict[str, Kind] = {
    "curve": "text",
    "mean": "number",
    "total_loss_probability": "number",
    "median": "number",
    "c": "number",
    "b": "number",
    "g": "number",
}
_CONSISTENCY: dict[str, Kind] = {
    "curve": "text",
    "limit": "bound",
    "factor": "number",
    "first_difference": "number",
    "second_difference": "number",
    "test": "text",
}


def _severity_figures(shown: ShownCurve) -> dict[str, object]:
    curve = shown.curve
    x = shown.points
    figures: dict[str, object] = {"ilf": curve.ilf(x, shown.base)}
    mean = float(curve.lev(np.inf))
    if np.isfinite(mean):
        figures["exposure"] = curve.lev(x) / mean
    if curve.absolute:
        figures["lev"] = curve.lev(x)
        figures["survival"] = curve.survival(x)
    else:
        with np.errstate(all="ignore"):
            given_above_base = curve.survival(x) / curve.survival(shown.base)
        figures["survival"] = np.where(x >= shown.base, given_above_base, np.nan)
    return figures


def _exposure_figures(shown: ShownCurve) -> dict[str, object]:
    curve = cast(ExposureCurve, shown.curve)
    return {
        "exposure": curve.exposure(shown.points),
        "survival": curve.survival(shown.points),
        "density": curve.density(shown.points),
    }


def _figures_table(curves: Sequence[ShownCurve]) -> Table:
    rows: list[Row] = []
    for shown in curves:
        figures = _severity_figures(shown) if shown.curve.in_money else _exposure_figures(shown)
        rows += across(shown.points, *map(figures.get, _FIGURES), shown.name)
    in_money = any(shown.curve.in_money for shown in curves)
    columns: dict[str, Kind] = {
        "x": "bound" if in_money else "percent",
        **_FIGURES,
        "curve": "text",
    }
    table = Table("curve", listed(shown.name for shown in curves), columns, rows)
    if len(curves) > 1:
        return table.with_brief("curve", "x", *_FIGURES)
    return table.with_brief("x", *_FIGURES)


def _properties_row(shown: ShownCurve) -> Row:
    cells: dict[str, object] = {"curve": shown.name}
    if not shown.curve.in_money:
        curve = cast(ExposureCurve, shown.curve)
        cells |= {
            "mean": curve.mean,
            "total_loss_probability": curve.total_loss_probability,
            "median": curve.quantile(0.5),
            "c": curve.c,
            "b": curve.b,
            "g": curve.g,
        }
    elif shown.curve.absolute:
        cells["mean"] = float(shown.curve.lev(np.inf))
    return [cells.get(column) for column in _PROPERTIES]


def _consistency_rows(name: str, table: ILFTable) -> list[Row]:
    first, second = table.differences()
    noise = TABLE_NOISE * np.abs(first)
    verdicts = np.select(
        [first < 0, second > noise, np.abs(second) <= noise],
        ["fails: falls", "fails: steepens", "no claims end here"],
        "",
    )
    return across(name, table.knots[1:], table.values[1:], first, second, verdicts)


def consistency_tables(curves: Sequence[tuple[str, Choice]]) -> list[Table]:
    """The test of Waite et al. (2008), section 3, if any of the curves is a table of factors."""
    rows: list[Row] = []
    failures = []
    for name, curve in curves:
        if table := curve.factor_table():
            rows += _consistency_rows(name, table)
            if not table.consistent:
                failures.append(table.inconsistency())
    if not rows:
        return []
    note = " ".join(failures) or "The factors rise, and ever more slowly."
    return [Table("consistency", "Consistency of the factors", _CONSISTENCY, rows, note)]


def curve_tables(curves: Sequence[ShownCurve]) -> list[Table]:
    """The curves at their points, their properties, and the consistency of their factors."""
    rows = [_properties_row(shown) for shown in curves]
    properties = Table("properties", "Properties", _PROPERTIES, rows)
    return [
        _figures_table(curves),
        properties.with_brief(where=lambda row: row["mean"] is not None),
        *consistency_tables([(shown.name, shown.curve) for shown in curves]),
    ]
