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
from matplotlib.figure import Figure

from ratexl.amounts import short
from ratexl.curves.base import Curve, ExposureCurve
from ratexl.curves.fitting import Fit, Sample
from ratexl.output.files import replacing
from ratexl.tables.curves import usual_points
from ratexl.text import printable

# Okabe and Ito's colours, which the colour-blind can tell apart.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#52606d", "#000000"]
_STYLE: Any = {
    "axes.prop_cycle": f"cycler(color={COLOURS})",
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.titlesize": 9.5,
    "axes.titlelocation": "left",
    "grid.color": "#e4e7eb",
    "font.size": 8.5,
    "legend.frameon": False,
    "lines.markersize": 4,
    "svg.fonttype": "none",
    "svg.hashsalt": "ratexl",
    "text.parse_math": False,
}


@contextmanager
def style() -> Iterator[None]:
    """Charts are made and saved within this."""
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # A name in a script the font lacks.
        yield


def label(text: str) -> str:
    text = printable(text).lstrip("_")
    return text if len(text) <= 32 else text[:29] + "..."


def shades(count: int) -> Any:
    return matplotlib.colormaps["viridis"](np.linspace(0.85, 0.05, count))


def panels(count: int, height: float = 2.9) -> tuple[Figure, list[Axes]]:
    rows, columns = -(-count // 2), min(count, 2)
    figure = Figure((8, height * rows), layout="constrained")
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(count)]


def bars(axes: Axes, names: Sequence[object], series: Mapping[str, Any]) -> None:
    width = 0.8 / len(series)
    for i, (name, values) in enumerate(series.items()):
        axes.bar(np.arange(len(names)) - 0.4 + width * (i + 0.5), values, width, label=name)
    crowded = sum(len(str(name)) + 1 for name in names) > 100 / len(axes.figure.axes)
    axes.set_xticks(range(len(names)), [str(name) for name in names], rotation=90 if crowded else 0)
    axes.grid(visible=False, axis="x")
    axes.margins(y=0.15)


def finish(axes: Axes, title: str, x: str = "", y: str = "") -> None:
    """`x` and `y` say what the axis holds: year, money or percent."""
    for axis, kind in ((axes.xaxis, x), (axes.yaxis, y)):
        if kind == "year":
            axis.set_major_locator(ticker.MaxNLocator(integer=True))
        if kind == "money" and axis.get_scale() == "log":
            low, high = axis.get_view_interval()
            axis.set_major_locator(ticker.LogLocator(subs=(1, 2, 5) if high < 300 * low else (1,)))
        if kind:
            shown = {
                "year": lambda v, _: f"{v:.0f}",
                "money": lambda v, _: short(v),
                "percent": lambda v, _: f"{v * 100:z.4g}%",
            }
            axis.set_major_formatter(ticker.FuncFormatter(shown[kind]))
            axis.set_minor_formatter(ticker.NullFormatter())
    axes.set_title(title)
    if handles := axes.get_legend_handles_labels()[0]:
        axes.legend(ncols=len(handles) if axes.containers else 1)


def draw_curves(curves: Sequence[tuple[str, Curve]], up_to: float | None = None) -> Figure:
    kinds = sorted({isinstance(curve, ExposureCurve) for _, curve in curves}, reverse=True)
    figure, grid = panels(2 * len(kinds), height=3.3)
    for is_share, left, right in zip(kinds, grid[::2], grid[1::2]):
        own = [
            (name, curve) for name, curve in curves if isinstance(curve, ExposureCurve) == is_share
        ]
        end = (
            up_to
            if up_to and up_to < np.inf and not is_share
            else max(usual_points(curve)[-1] for _, curve in own)
        )
        base = min(end, *(curve.covers[1] for _, curve in own))
        x = (
            end * np.linspace(0, 1 - 1e-9, 400) ** 2
            if is_share
            else np.geomspace(end / 100, end * (1 - 1e-9), 400)
        )
        for name, curve in own:
            left.plot(
                x, curve.lev(x) / curve.lev(curve.reach if is_share else base), label=label(name)
            )
            above = curve.survival(x) / curve.survival(x[0])
            right.plot(x, np.where(above > 1e-9, above, np.nan))
        right.set_yscale("log")
        unit = "percent" if is_share else "money"
        finish(
            left,
            "Share of the loss below a share of the value"
            if is_share
            else f"ILF on a base of {short(base)}",
            x=unit,
            y="percent",
        )
        finish(
            right,
            "Chance that a loss exceeds it"
            if is_share
            else f"Chance that a claim above {short(x[0])} exceeds it",
            x=unit,
            y="percent",
        )
    return figure


def draw_fits(fits: Sequence[Fit], sample: Sample) -> Figure:
    """With a threshold, the fitted lines are those of reported losses, like the sample."""
    figure, (left, right) = panels(2, height=3.6)
    rates = np.sort(sample.rates)
    x = np.append(0, np.geomspace(min(rates[0], 0.01), 1 - 1e-9, 300))
    floors = np.quantile(sample.floors, np.linspace(0.005, 0.995, 100))[:, None]
    below = np.searchsorted(rates, x, side="right")
    limited = np.append(0, np.cumsum(rates))[below] + x * (len(rates) - below)
    left.step(x, below / len(rates), where="post", color="black", linewidth=2, label="observed")
    right.plot(x, limited / limited[-1], color="black", linewidth=2, label="observed")
    for fit in fits:
        curve, at = fit.curve, np.maximum(x, floors)
        with np.errstate(all="ignore"):
            left.plot(
                x,
                1 - (curve.survival(at) / curve.survival(floors)).mean(axis=0),
                label=fit.model,
                linewidth=1.2,
            )
            limited = (
                np.minimum(x, floors) + (curve.lev(at) - curve.lev(floors)) / curve.survival(floors)
            ).mean(axis=0)
        right.plot(x, limited / limited[-1], label=fit.model, linewidth=1.2)
    if np.median(rates) < 0.05:
        left.set_xscale("log")
        left.set_xlim(x[1], 1)
    finish(left, "Distribution of the destruction rate", x="percent", y="percent")
    finish(right, "Exposure curve", x="percent", y="percent")
    return figure


def save(figure: Figure, path: Path) -> None:
    kind = path.suffix.lower()[1:]
    undated = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}.get(kind)
    with replacing(path) as scratch:
        figure.savefig(scratch, format=kind, dpi=150, metadata=undated)


def inline_svg(figure: Figure, name: str) -> str:
    """For a page that holds several, so its ids start with `name`."""
    text = io.StringIO()
    figure.savefig(
        text, format="svg", metadata=dict.fromkeys(("Date", "Creator", "Format", "Type"))
    )
    svg = text.getvalue()

    def own_ids(tag: re.Match[str]) -> str:
        return re.sub(
            r'( id="|href="#|url\(#)', rf"\1{name}-", re.sub(r' xmlns(:\w+)?="[^"]*"', "", tag[0])
        )

    return re.sub(r"<[^>]+>", own_ids, svg[svg.index("<svg") :])
