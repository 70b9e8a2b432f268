"""What all charts share, the charts of curves, and saving a chart."""

import io
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path as Outline
from matplotlib.transforms import Affine2D

from ratexl.amounts import short
from ratexl.arrays import Array, floats
from ratexl.curves.base import ExposureCurve, NamedCurve
from ratexl.curves.fitting import Fit, Sample
from ratexl.output import fonts
from ratexl.output.lettering import as_svg
from ratexl.output.margins import POINTS_PER_INCH, fit_panels, shape
from ratexl.output.replace import replacing
from ratexl.text import printable

# Okabe and Ito's colours, which the colour-blind can tell apart.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#52606d", "#000000"]
_STYLE: Any = {
    "axes.prop_cycle": f"cycler(color={COLOURS})",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.facecolor": "none",  # The grid is behind the panel.
    "axes.formatter.limits": (-99, 99),  # Each tick's label is its whole figure.
    "axes.formatter.useoffset": False,
    "axes.grid": True,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "axes.titley": 1.0,  # Or else every drawing measures all the ticks, to place the title.
    "figure.autolayout": False,
    "figure.constrained_layout.use": False,
    "grid.color": "#e4e7eb",
    "font.size": 8.5,
    "legend.frameon": False,
    "lines.markersize": 4,
    "svg.fonttype": "none",
    "svg.hashsalt": "ratexl",
    "text.hinting": "no_hinting",  # So that a text is as wide in a PNG as it was measured.
    "text.parse_math": False,
}
_TICK_TEXT = {
    "year": lambda value, _: f"{value:.0f}",
    "money": lambda value, _: short(value),
    "percent": lambda value, _: f"{value * 100:z.4g}%",
}
_SHORT_OF_END = 1 - 1e-9
"""A curve is drawn up to this share of its end, since survival drops to 0 at the end itself."""


@contextmanager
def style() -> Iterator[None]:
    """Charts are made and saved within this."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings(), fonts.any_weight():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # `save` has its own warning.
        yield


def label(text: str) -> str:
    """A user's text as a legend can show it: short, and not hidden by a leading underscore."""
    text = printable(text).lstrip("_")
    if len(text) <= 32:
        return text
    return text[:29] + "..."


def shades(count: int) -> Any:
    """That many colours, from light to dark."""
    return matplotlib.colormaps["viridis"](np.linspace(0.85, 0.05, count))


def panels(count: int, height: float = 2.9) -> tuple[Figure, list[Axes]]:
    """A figure with that many panels, two to a row of `height` inches."""
    rows, columns = shape(count)
    figure = Figure((8, height * rows), dpi=POINTS_PER_INCH)
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def name_ticks(axis: Axis, names: Sequence[str]) -> None:
    """Put the names at 0, 1, 2 and so on. `set_ticks` would make artists that are never drawn."""
    axis.set_major_locator(ticker.FixedLocator(range(len(names))))
    axis.set_major_formatter(ticker.FixedFormatter(names))


def _outline_of_bars(lefts: Array, width: float, heights: Array) -> Outline:
    """A series as one shape, which is much quicker to make and draw than a patch for each bar."""
    heights = np.where(np.isfinite(heights), heights, 0.0)
    x = lefts[:, None] + floats([0, width, width, 0])
    y = heights[:, None] * floats([0, 0, 1, 1])
    return Outline.make_compound_path_from_polys(np.stack([x, y], axis=-1))


def level_bars(axes: Axes, names: Sequence[str], lengths: Array) -> None:
    """A bar from 0 for each name, from the bottom up; in one colour if above 0, else another."""
    lower_edges = np.arange(len(names)) - 0.4
    for colour, rows in ((COLOURS[0], lengths <= 0), (COLOURS[1], lengths > 0)):
        if rows.any():
            upright = _outline_of_bars(lower_edges[rows], 0.8, lengths[rows])
            outline = upright.transformed(Affine2D.from_values(0, 1, 1, 0, 0, 0))
            patch = PathPatch(outline, facecolor=colour, linewidth=0)
            patch.sticky_edges.x.append(0)
            axes.add_artist(patch)
            axes.update_datalim(outline.vertices)
    axes.autoscale()
    name_ticks(axes.yaxis, names)


def bars(axes: Axes, names: Sequence[object], series: Mapping[str, Any]) -> None:
    """A group of bars for each name, with one bar for each series."""
    width = 0.8 / len(series)
    left_edges = np.arange(len(names)) - 0.4
    for i, (name, values) in enumerate(series.items()):
        outline = _outline_of_bars(left_edges + width * i, width, floats(values))
        patch = PathPatch(outline, facecolor=f"C{i}", linewidth=0, label=name)
        patch.sticky_edges.y.append(0)
        axes.add_artist(patch)
        axes.update_datalim(outline.vertices)
    axes.autoscale()
    texts = [str(name) for name in names]
    characters = sum(len(text) + 1 for text in texts)
    crowded = characters > 100 / len(axes.figure.axes)
    name_ticks(axes.xaxis, texts)
    if crowded:
        axes.tick_params(axis="x", labelrotation=90)
    axes.grid(visible=False, axis="x")
    axes.margins(y=0.15)


def _set_ticks(axis: Axis, kind: str) -> None:
    if kind == "year":
        axis.set_major_locator(ticker.MaxNLocator(integer=True))
    if kind == "money" and axis.get_scale() == "log":
        low, high = axis.get_view_interval()
        per_decade = (1, 2, 5) if high < 300 * low else (1,)
        axis.set_major_locator(ticker.LogLocator(subs=per_decade))
    if kind:
        axis.set_major_formatter(ticker.FuncFormatter(_TICK_TEXT[kind]))
        axis.set_minor_formatter(ticker.NullFormatter())


def finish(axes: Axes, title: str, x: str = "", y: str = "") -> None:
    """Add the ticks, title and legend. `x` and `y` are each year, money or percent."""
    _set_ticks(axes.xaxis, x)
    _set_ticks(axes.yaxis, y)
    axes.set_title(title)
    handles, _ = axes.get_legend_handles_labels()
    if handles:
        has_bars = bool(axes.patches)
        axes.legend(ncols=len(handles) if has_bars else 1)


def _last_usual_point(curves: Sequence[NamedCurve]) -> float:
    return float(max(curve.usual_points()[-1] for _, curve in curves))


def _draw_survival(axes: Axes, curves: Sequence[NamedCurve], x: Array) -> None:
    for _, curve in curves:
        above = curve.survival(x) / curve.survival(x[0])
        axes.plot(x, np.where(above > 1e-9, above, np.nan))
    axes.set_yscale("log")


def _draw_exposure_curves(left: Axes, right: Axes, curves: Sequence[NamedCurve]) -> None:
    # Squared, so that the points are closest where the curves are steepest.
    x = _last_usual_point(curves) * np.linspace(0, _SHORT_OF_END, 400) ** 2
    for name, curve in curves:
        left.plot(x, curve.lev(x) / curve.lev(curve.reach), label=label(name))
    _draw_survival(right, curves, x)
    finish(left, "Share of the loss below a share of the value", x="percent", y="percent")
    finish(right, "Chance that a loss exceeds it", x="percent", y="percent")


def _draw_severity_curves(
    left: Axes, right: Axes, curves: Sequence[NamedCurve], up_to: float | None
) -> None:
    end = up_to if up_to and up_to < np.inf else _last_usual_point(curves)
    base = end
    for _, curve in curves:
        _, last = curve.covers
        base = min(base, last)
    x = np.geomspace(end / 100, end * _SHORT_OF_END, 400)
    for name, curve in curves:
        left.plot(x, curve.ilf(x, base), label=label(name))
    _draw_survival(right, curves, x)
    finish(left, f"ILF on a base of {short(base)}", x="money", y="percent")
    finish(right, f"Chance that a claim above {short(x[0])} exceeds it", x="money", y="percent")


def draw_curves(curves: Sequence[NamedCurve], up_to: float | None = None) -> Figure:
    """A row of two panels for the exposure curves, and one for those in money up to `up_to`."""
    in_shares = [(name, curve) for name, curve in curves if not curve.in_money]
    in_money = [(name, curve) for name, curve in curves if curve.in_money]
    rows = len({curve.in_money for _, curve in curves})
    figure, grid = panels(2 * rows, height=3.3)
    if in_shares:
        left, right = grid[:2]
        _draw_exposure_curves(left, right, in_shares)
    if in_money:
        left, right = grid[-2:]
        _draw_severity_curves(left, right, in_money, up_to)
    return figure


def _as_reported(curve: ExposureCurve, x: Array, floors: Array) -> tuple[Array, Array]:
    """The distribution and limited expected value at x, averaged over a column of floors."""
    at = np.maximum(x, floors)
    with np.errstate(all="ignore"):
        reported = curve.survival(floors)
        survival = curve.survival(at) / reported
        above_floor = (curve.lev(at) - curve.lev(floors)) / reported
        limited = np.minimum(x, floors) + above_floor
        return floats(1 - survival.mean(axis=0)), floats(limited.mean(axis=0))


def draw_fits(fits: Sequence[Fit], sample: Sample) -> Figure:
    """With a threshold, the fitted lines are those of reported losses, like the sample."""
    figure, (left, right) = panels(2, height=3.6)
    rates = np.sort(sample.rates)
    x = np.append(0, np.geomspace(min(rates[0], 0.01), _SHORT_OF_END, 300))
    below = np.searchsorted(rates, x, side="right")
    sum_below = np.append(0, np.cumsum(rates))[below]
    limited = sum_below + x * (len(rates) - below)
    left.step(x, below / len(rates), where="post", color="black", linewidth=2, label="observed")
    right.plot(x, limited / limited[-1], color="black", linewidth=2, label="observed")
    floors = np.quantile(sample.floors, np.linspace(0.005, 0.995, 100))[:, None]
    for fit in fits:
        cdf, limited = _as_reported(fit.curve, x, floors)
        left.plot(x, cdf, label=fit.model, linewidth=1.2)
        right.plot(x, limited / limited[-1], label=fit.model, linewidth=1.2)
    if np.median(rates) < 0.05:
        left.set_xscale("log")
        left.set_xlim(x[1], 1)
    finish(left, "Distribution of the destruction rate", x="percent", y="percent")
    finish(right, "Exposure curve", x="percent", y="percent")
    return figure


def _of_missing_fonts(texts: Sequence[str], path: Path) -> list[str]:
    if not texts:
        return []
    named = ", ".join(f'"{text}"' for text in texts)
    return [
        f"No installed font has all the characters of {named}, so {path.name} shows boxes for "
        "them. A chart in SVG keeps the text, and so does `ratexl report`."
    ]


def save(figure: Figure, path: Path) -> list[str]:
    """Write the figure in the format of the path's suffix, without a date so that it repeats.

    Returns the warnings to say.
    """
    kind = path.suffix.lower()[1:]
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    unshown = []
    if kind != "svg":  # That holds text, for which the viewer finds fonts.
        unshown = fonts.find_fonts(figure)
    fit_panels(figure)
    picture = io.BytesIO()  # The PDF writer fails obscurely on a full disk.
    figure.savefig(picture, format=kind, dpi=150, metadata=undated)
    with replacing(path) as scratch:
        scratch.write_bytes(picture.getvalue())
    return _of_missing_fonts(unshown, path)


def inline_svg(figure: Figure, name: str) -> str:
    """For a page that holds several, so its ids start with `name`."""
    fit_panels(figure)
    svg = as_svg(figure)

    def own_ids(tag: re.Match[str]) -> str:
        without_namespaces = re.sub(r' xmlns(:\w+)?="[^"]*"', "", tag[0])
        return re.sub(r'( id="|href="#|url\(#)', rf"\1{name}-", without_namespaces)

    return re.sub(r"<[^>]+>", own_ids, svg[svg.index("<svg") :])
