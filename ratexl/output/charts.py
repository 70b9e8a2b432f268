"""The charts of a pricing. Each is None where the case gives it nothing to draw."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from ratexl.amounts import layer_label, short
from ratexl.analysis.sensitivity import Effect
from ratexl.arrays import floats
from ratexl.curves.base import ExposureCurve
from ratexl.curves.choice import CTable, walk
from ratexl.notes import Notes
from ratexl.output import drawing
from ratexl.output.drawing import COLOURS, bars, finish, label, panels
from ratexl.steps.calibration import NAMES
from ratexl.steps.evolution import measure_evolution
from ratexl.steps.pipeline import Pipeline
from ratexl.tables.curves import plain_curves
from ratexl.treaty.quote import Quote

MOST_LAYERS = 6
"""In the charts that have a panel or a line for each layer."""


def tower(run: Pipeline) -> Figure:
    layers = run.case.layers[:30]
    marks = sorted({0.0, *(bound for layer in layers for bound in (layer.priority, layer.top))})
    columns: list[float] = []
    placed = []
    for i in sorted(range(len(layers)), key=lambda i: layers[i].priority):
        column = next(
            (c for c, top in enumerate(columns) if top <= layers[i].priority), len(columns)
        )
        columns[column : column + 1] = [layers[i].top]
        placed.append((i, column))
    figure, (axes,) = panels(1, height=min(max(2.4, 0.5 * len(marks)), 9))
    for i, column in placed:
        low, high, rate = (
            marks.index(layers[i].priority),
            marks.index(layers[i].top),
            run.prices[i].selected,
        )
        axes.bar(
            column,
            high - low,
            0.96,
            low,
            color=COLOURS[0],
            alpha=1 - 0.45 * low / len(marks),
            edgecolor="white",
            linewidth=2,
        )
        text = f"{label(layers[i].label)}\n{'no price' if rate is None else f'{rate:.3%}'}"
        axes.text(
            column,
            (low + high) / 2,
            text,
            ha="center",
            va="center",
            color="white",
            weight="bold",
            size=9 if len(columns) < 5 else 6,
        )
    if retention := marks.index(min(layer.priority for layer in layers)):
        axes.bar(
            (len(columns) - 1) / 2,
            retention,
            len(columns) - 0.04,
            color="#e4e7eb",
            edgecolor="white",
            linewidth=2,
        )
        axes.text((len(columns) - 1) / 2, retention / 2, "retention", ha="center", va="center")
    axes.set(
        xticks=[],
        yticks=range(len(marks)),
        yticklabels=[short(mark) for mark in marks],
        title="The programme and its selected rates (not to scale)",
    )
    axes.grid(visible=False)
    return figure


def indices(run: Pipeline) -> Figure | None:
    years, found = run.case.years, run.indices
    if len(years) < 2:
        return None
    figure, (axes,) = panels(1)
    for name, index in (
        ("claims", found.claims.get),
        ("tariff", found.tariff.get),
        ("premium", found.premium),
    ):
        values = floats([index(year) for year in years])
        axes.plot(years, 100 * values / values[0], marker="o", label=name)
    finish(axes, f"Indices (year {years[0]} = 100)", x="year")
    return figure


def indexation(run: Pipeline) -> Figure | None:
    found = run.indexation
    if len(found.premiums) < 2:
        return None
    figure, (axes,) = panels(1)
    bars(
        axes,
        list(found.premiums),
        {"as stated": list(found.premiums.values()), "indexed": list(found.on_level.values())},
    )
    finish(axes, "Subject premium by year", y="money")
    return figure


def growth(run: Pipeline) -> Figure | None:
    if len(run.case.profiles) < 2:
        return None
    found = measure_evolution(run.case, run.indexation)
    table = floats(list(found.above.values()))
    which = 1 if np.isnan(table[:, 0, 0]).any() else 0
    figure, (axes,) = panels(1)
    for i, threshold in enumerate(found.thresholds[:MOST_LAYERS]):
        if table[0, i, which] > 0:
            axes.plot(
                list(found.above),
                100 * table[:, i, which] / table[0, i, which],
                marker="o",
                label=f"above {short(threshold)}" if threshold else "all risks",
            )
    finish(
        axes,
        f"{('Indexed premium', 'Policies')[which]} by size of risk (year {min(found.above)} = 100)",
        x="year",
    )
    return figure


def curves(run: Pipeline) -> Figure | None:
    if not run.exposure:
        return None
    latest = run.exposure.latest
    profile, used = run.indexation.profiles[latest], {}
    for block in run.exposure.years[latest].blocks:
        curve, segment = block.rows.curve, profile.take(block.members).segment
        own = f"{segment.names[segment.codes[0]]}: " if segment and run.case.segments else ""
        # Curves that differ may share a name; one with a c for each row is drawn from its table.
        if not np.ndim(getattr(curve, "mean", 0)):
            used[own + curve.name, float(curve.survival(np.min(block.rows.end) / 3))] = curve
    for group in run.case.groups(profile):
        tables = (
            [part for part in walk(group.curve) if isinstance(part, CTable)] if group.curve else []
        )
        used |= {
            (name, 0.0): curve for table in tables for name, curve in plain_curves(table, Notes())
        }
    ends = [
        float(np.max(b.rows.end))
        for b in run.exposure.years[latest].blocks
        if not isinstance(b.rows.curve, ExposureCurve)
    ]
    named = [(name, curve) for (name, _), curve in used.items()]
    return drawing.draw_curves(named[:8], max(ends, default=None))


def frequency(run: Pipeline) -> Figure | None:
    years = [year for year in run.case.years if year in run.indexation.on_level]
    if not run.frequency or len(years) < 2:
        return None
    figure, (axes,) = panels(1)
    premiums = floats([run.indexation.on_level[year] for year in years])
    axes.plot(
        years,
        100 * premiums / premiums[0],
        color="#52606d",
        linestyle="--",
        marker="s",
        label="indexed premium",
    )
    for threshold in sorted(
        {run.indexation.threshold, *(layer.priority for layer in run.case.layers)}
    )[:MOST_LAYERS]:
        measures = floats([run.frequency.models[year].frequency(threshold) for year in years])
        if 0 < measures[0] < np.inf:
            axes.plot(
                years,
                100 * measures / measures[0],
                marker="o",
                label=f"claims above {short(threshold)}",
            )
    finish(axes, f"Frequency measures against premium (year {years[0]} = 100)", x="year")
    return figure


def asif(run: Pipeline) -> Figure | None:
    indexed, threshold = run.indexation.claims, run.indexation.threshold
    if not (run.asif and run.frequency and indexed and run.asif.large.any()):
        return None
    figure, (left, right) = panels(2)
    top = max(run.asif.amount.max(), indexed.amount.max())
    amounts = np.geomspace(threshold or top / 1000, 2 * top, 60)
    years = run.case.experience.years
    for year, colour in zip(shown := years[:: -(-len(years) // 6)], drawing.shades(len(shown))):
        above = run.frequency.models[year].smoothed().frequency(amounts)
        if above[0] > 0:
            left.plot(amounts, 1 - above / above[0], color=colour, label=f"year {year}")
    left.set_xscale("log")
    finish(
        left,
        f"Distribution of claims above {short(threshold)}",
        x="money",
        y="percent",
    )
    rows = np.flatnonzero(run.asif.large)
    rows = rows[np.argsort(-indexed.amount[rows])[:20]]
    rows = rows[np.argsort(indexed.claims.year[rows], kind="stable")]
    bars(
        right,
        indexed.claims.year[rows].tolist(),
        {"indexed": indexed.amount[rows], "as-if": run.asif.amount[rows]},
    )
    finish(right, "The largest claims, by year", y="money")
    return figure


def methods(run: Pipeline) -> Figure:
    layers = run.case.layers[:12]
    bounds = run.case.bounds[:, : len(layers)]
    rates: dict[str, Any] = {
        NAMES[name]: run.methods.rate(name, *bounds)
        for name in ("trm", "hpe", "per", "pareto", "event")
        if name in run.methods.costs
    }
    rates["selected"] = floats([price.selected for price in run.prices[:12]])
    figure, (axes,) = panels(1)
    bars(axes, [layer_label(*each) for each in bounds.T], rates)
    finish(axes, "The methods side by side", y="percent")
    return figure


def actual(run: Pipeline) -> Figure | None:
    if not (counts := run.counts):
        return None
    figure, both = panels(2)
    views: tuple[tuple[int, Sequence[object], str], ...] = (
        (1, counts.years, "year"),
        (0, [f"{short(edge)}+" for edge in counts.edges], "size"),
    )
    for axes, (axis, names, by) in zip(both, views):
        bars(
            axes,
            names,
            {"actual": counts.actual.sum(axis=axis), "expected": counts.expected.sum(axis=axis)},
        )
        finish(axes, f"Claims above {short(counts.edges[0])}, by {by}")
    return figure


def annual_loss(quotes: Sequence[Quote], alae: float) -> Figure | None:
    figure, (axes,) = panels(1)
    for quote in [each for each in quotes if each.distribution][:MOST_LAYERS]:
        annual = quote.distribution
        assert annual is not None
        layer = annual.layer
        end = min(layer.aal, max(annual.quantile(0.999) - layer.aad, annual.cap))
        paid = np.linspace(0, end, 400)[:-1]
        above = np.interp(layer.aad + paid, annual.amounts, annual.tail)
        axes.plot(paid * layer.share * alae, np.maximum(above, 1e-12), label=label(layer.name))
    if not axes.lines:
        return None
    axes.set_yscale("log")
    axes.set_ylim(min(1e-3, max(float(np.max(line.get_ydata())) for line in axes.lines) / 100), 1.2)
    finish(
        axes,
        "The chance that the annual loss after terms exceeds an amount",
        x="money",
        y="percent",
    )
    return figure


def sensitivity(effects: Sequence[Effect]) -> Figure | None:
    moved = [each for each in effects if each.effect and abs(each.effect) > 1e-6]
    layers = list(dict.fromkeys(each.layer for each in moved))[:MOST_LAYERS]
    if not layers:
        return None
    figure, grid = panels(len(layers), height=2.3)
    for axes, layer in zip(grid, layers):
        own = [each for each in moved if each.layer == layer][:8][::-1]
        sizes = floats([each.effect for each in own])
        axes.barh(
            [f"{each.factor} {each.change}" for each in own],
            sizes,
            color=np.where(sizes > 0, COLOURS[1], COLOURS[0]),
        )
        axes.axvline(0, color="#52606d", linewidth=0.8)
        finish(axes, label(layer), x="percent")
    return figure


OF_STEP: dict[str, Callable[[Pipeline], Figure | None]] = {
    "Indices": indices,
    "Indexation": indexation,
    "Evolution": growth,
    "Curves": curves,
    "Frequency": frequency,
    "As-if claims": asif,
    "Working layers": methods,
    "Calibration": actual,
}
