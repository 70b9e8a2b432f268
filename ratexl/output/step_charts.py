"""The charts of steps 1 to 8. Each is None where the case gives it nothing to draw."""

import math
from collections.abc import Callable

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ratexl.amounts import layer_label, short
from ratexl.analysis.exceedance import exceedance
from ratexl.arrays import Array, floats
from ratexl.curves.base import Curve
from ratexl.output import drawing
from ratexl.output.charts import GREY, MOST_LAYERS
from ratexl.output.drawing import bars, finish, panels
from ratexl.rating.methods import Method
from ratexl.rating.selection import BySize
from ratexl.steps.actual import Counts
from ratexl.steps.asif import AsIf
from ratexl.steps.evolution import measure_evolution
from ratexl.steps.frequency import Frequency
from ratexl.steps.indexed_claims import IndexedClaims
from ratexl.steps.pipeline import Pipeline

MOST_CURVES = 8
MOST_YEARS = 6
MOST_CLAIMS = 20
MOST_LAYERS_AS_BARS = 12
BAND_LEVEL = 0.9
BAND_NAME = f"its {BAND_LEVEL:.0%} band"
FEWEST_CLAIMS_SHOWN = 0.03


def _from_100(values: Array) -> Array:
    return floats(100 * values / values[0])


def indices(run: Pipeline) -> Figure | None:
    """Step 1."""
    years = run.case.years
    if len(years) < 2:
        return None
    figure, (axes,) = panels(1)
    series = {
        "claims": [run.indices.claims[year] for year in years],
        "tariff": [run.indices.tariff[year] for year in years],
        "premium": [run.indices.premium(year) for year in years],
    }
    for name, levels in series.items():
        axes.plot(years, _from_100(floats(levels)), marker="o", label=name)
    finish(axes, f"Indices (year {years[0]} = 100)", x="year")
    return figure


def indexation(run: Pipeline) -> Figure | None:
    """Step 2."""
    found = run.indexation
    if len(found.premiums) < 2:
        return None
    years = run.development.years
    is_developed = any(each.growth != 1 or each.reported != 1 for each in years.values())
    figure, (axes, *right) = panels(2 if is_developed else 1)
    series = {"as stated": list(found.premiums.values()), "indexed": list(found.on_level.values())}
    if run.case.experience.premiums_are_on_level:
        series = {"on level": series["indexed"]}
    bars(axes, list(found.premiums), series)
    finish(axes, "Subject premium by year", y="money")
    if is_developed:
        _development(right[0], run)
    return figure


def _development(axes: Axes, run: Pipeline) -> None:
    years = run.development.years
    known = {
        "number of large claims": [each.reported for each in years.values()],
        "amount of each known claim": [1 / each.growth for each in years.values()],
    }
    for name, shares in known.items():
        axes.plot(list(years), shares, marker="o", label=name)
    axes.set_ylim(bottom=0)
    finish(axes, "Known so far, as a share of the ultimate", x="year", y="percent")


def growth(run: Pipeline) -> Figure | None:
    """Step 3."""
    if len(run.case.profiles) < 2:
        return None
    found = measure_evolution(run.case, run.indexation)
    what, figures = "Indexed premium", found.premium
    if np.isnan(found.premium[0]).any():
        what, figures = "Policies", found.risks
    figure, (axes,) = panels(1)
    for threshold, by_year in zip(found.thresholds[:MOST_LAYERS], figures):
        name = f"above {short(threshold)}" if threshold else "all risks"
        if by_year[0] > 0:
            axes.plot(found.years, _from_100(by_year), marker="o", label=name)
    finish(axes, f"{what} by size of risk (year {found.years[0]} = 100)", x="year")
    return figure


def curves(run: Pipeline) -> Figure | None:
    """Step 4."""
    if not run.exposure:
        return None
    profile = run.indexation.profiles[run.exposure.latest]
    blocks = run.exposure.years[run.exposure.latest].blocks
    # Curves that differ may share a name, so a point of each tells them apart.
    used: dict[tuple[str, float], Curve] = {}
    for block in blocks:
        curve = block.rows.curve
        if curve.varies_by_row:  # It is drawn from its table.
            continue
        name = curve.name
        segment = profile.take(block.members).segment
        if segment and run.case.segments:
            name = f"{segment.names[segment.codes[0]]}: {name}"
        used[name, float(curve.survival(np.min(block.rows.end) / 3))] = curve
    for group in run.case.groups(profile):
        assert group.curve is not None
        used |= {(name, 0.0): curve for name, curve in group.curve.table_curves()}
    named = [(name, curve) for (name, _), curve in used.items()]
    limits = [float(np.max(block.rows.end)) for block in blocks if block.rows.curve.in_money]
    return drawing.draw_curves(named[:MOST_CURVES], max(limits, default=None))


def frequency(run: Pipeline) -> Figure | None:
    """Step 5."""
    years = [year for year in run.case.years if year in run.indexation.on_level]
    if not run.frequency or len(years) < 2:
        return None
    figure, (axes,) = panels(1)
    premiums = _from_100(floats([run.indexation.on_level[year] for year in years]))
    axes.plot(years, premiums, color=GREY, linestyle="--", marker="s", label="indexed premium")
    thresholds = {run.indexation.threshold, *(layer.priority for layer in run.case.layers)}
    for threshold in sorted(thresholds)[:MOST_LAYERS]:
        measures = floats([run.frequency.models[year].frequency(threshold) for year in years])
        if 0 < measures[0] < np.inf:
            name = f"claims above {short(threshold)}"
            axes.plot(years, _from_100(measures), marker="o", label=name)
    finish(axes, f"Frequency measures against premium (year {years[0]} = 100)", x="year")
    return figure


def _distributions(axes: Axes, run: Pipeline, measures: Frequency, largest: float) -> None:
    threshold = run.indexation.threshold
    amounts = np.geomspace(threshold or largest / 1000, 2 * largest, 60)
    years = run.case.experience.years
    shown = years[:: math.ceil(len(years) / MOST_YEARS)]
    for year, colour in zip(shown, drawing.shades(len(shown))):
        above = measures.models[year].smoothed().frequency(amounts)
        if above[0] > 0:
            axes.plot(amounts, 1 - above / above[0], color=colour, label=f"year {year}")
    axes.set_xscale("log")
    finish(axes, f"Distribution of claims above {short(threshold)}", x="money", y="percent")


def _largest_claims(axes: Axes, indexed: IndexedClaims, moved: AsIf) -> None:
    large = np.flatnonzero(moved.large)
    largest = large[np.argsort(-indexed.amount[large])[:MOST_CLAIMS]]
    rows = largest[np.argsort(indexed.claims.year[largest], kind="stable")]
    series = {"indexed": indexed.amount[rows], "as-if": moved.amount[rows]}
    bars(axes, indexed.claims.year[rows].tolist(), series)
    finish(axes, "The largest claims, by year", y="money")


def asif(run: Pipeline) -> Figure | None:
    """Step 6."""
    indexed = run.indexation.claims
    if not (run.asif and run.frequency and indexed and run.asif.large.any()):
        return None
    figure, (left, right) = panels(2)
    _distributions(left, run, run.frequency, max(run.asif.amount.max(), indexed.amount.max()))
    _largest_claims(right, indexed, run.asif)
    return figure


def methods(run: Pipeline) -> Figure:
    """Step 7."""
    bounds = run.case.bounds[:, :MOST_LAYERS_AS_BARS]
    allowed = [method for method in Method if method in run.methods.costs]
    rates = {method.label: run.methods.rate(method, *bounds) for method in allowed}
    rates["selected"] = floats([price.selected for price in run.prices[:MOST_LAYERS_AS_BARS]])
    figure, (axes,) = panels(1)
    written = run.prices[:MOST_LAYERS_AS_BARS]
    bars(axes, [layer_label(price.priority, price.top) for price in written], rates)
    finish(axes, "The methods side by side", y="percent")
    return figure


def _actual_and_expected(axes: Axes, counts: Counts, by: str) -> None:
    if by == "year":
        names, figures = [str(year) for year in counts.years], counts.by_year()
    else:
        names, figures = [f"{short(edge)}+" for edge in counts.edges], counts.by_size()
    bars(axes, names, dict(zip(("actual", "expected"), figures)))
    finish(axes, f"Claims above {short(counts.edges[0])}, by {by}")


def _claims_above(axes: Axes, run: Pipeline) -> None:
    found = exceedance(run.size_fit, BAND_LEVEL)
    amounts = found.amounts
    selected, curve = drawing.COLOURS[:2]
    axes.plot(amounts, found.selected, color=selected, label="selected")
    axes.fill_between(
        amounts, found.low, found.high, color=selected, alpha=0.15, lw=0, label=BAND_NAME
    )
    name = "the curve" if run.case.profiles else "the model"
    axes.plot(amounts, found.modelled, color=curve, linestyle="--", label=name)
    claims = found.claims
    if len(claims):
        still_above = np.arange(len(claims), 0, -1)
        steps = np.append(amounts[0], claims), np.append(len(claims), still_above)
        axes.step(*steps, where="pre", color="black", linewidth=1.2, label="observed")
    axes.set(xscale="log", yscale="log")
    most = max(len(claims), found.high[0], found.modelled[0])
    axes.set_ylim(min(FEWEST_CLAIMS_SHOWN, most / 100), 1.5 * most)
    axes.yaxis.set_major_formatter("{x:,.6g}")
    finish(axes, "Claims above each amount, in all past years", x="money")


def actual(run: Pipeline) -> Figure | None:
    """Step 8."""
    if run.indexation.claims is None:
        return None
    counts = run.counts
    if isinstance(run.selection, BySize):
        figure, (left, *right) = panels(2 if counts else 1, height=3.4)
        _claims_above(left, run)
        if counts:
            _actual_and_expected(right[0], counts, "year")
        return figure
    if not counts:
        return None
    figure, both = panels(2)
    for axes, by in zip(both, ("year", "size")):
        _actual_and_expected(axes, counts, by)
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
