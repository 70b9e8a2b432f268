"""The charts of the price, the quote and the sensitivities; None if there is nothing to draw."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ratexl.amounts import short
from ratexl.analysis.sensitivity import Effect
from ratexl.arrays import floats
from ratexl.case.layer import Layer
from ratexl.output.drawing import COLOURS, finish, label, level_bars, name_ticks, panels
from ratexl.steps.pipeline import Pipeline
from ratexl.treaty.quote import Quote

MOST_LAYERS = 6
"""In the charts that have a panel or a line for each layer."""
MOST_LAYERS_IN_A_TOWER = 30
MOST_EFFECTS = 8
GREY = "#52606d"
LEAST_CHANCE = 1e-12
"""A log axis has no 0."""


def _columns(layers: Sequence[Layer]) -> dict[int, int]:
    """By each layer's number, its column in the tower: layers that overlap stand side by side."""
    tops: list[float] = []
    columns = {}
    for i in sorted(range(len(layers)), key=lambda i: layers[i].priority):
        free = [column for column, top in enumerate(tops) if top <= layers[i].priority]
        if not free:
            free.append(len(tops))
            tops.append(0.0)
        columns[i] = free[0]
        tops[free[0]] = layers[i].top
    return columns


def _retention(axes: Axes, columns: int, height: int) -> None:
    middle = (columns - 1) / 2
    axes.bar(middle, height, columns - 0.04, color="#e4e7eb", edgecolor="white", linewidth=2)
    axes.text(middle, height / 2, "retention", ha="center", va="center")


def tower(run: Pipeline) -> Figure:
    """The layers, with each bound one step above the last."""
    layers = [layer.as_written for layer in run.case.layers[:MOST_LAYERS_IN_A_TOWER]]
    marks = sorted({0.0, *(bound for layer in layers for bound in (layer.priority, layer.top))})
    columns = _columns(layers)
    width = max(columns.values()) + 1
    figure, (axes,) = panels(1, height=min(max(2.4, 0.5 * len(marks)), 9))
    for i, column in columns.items():
        low = marks.index(layers[i].priority)
        high = marks.index(layers[i].top)
        axes.bar(
            column,
            height=high - low,
            width=0.96,
            bottom=low,
            color=COLOURS[0],
            alpha=1 - 0.45 * low / len(marks),
            edgecolor="white",
            linewidth=2,
        )
        rate = run.prices[i].selected
        price = "no price" if rate is None else f"{rate:.3%}"
        axes.text(
            column,
            (low + high) / 2,
            f"{label(layers[i].label)}\n{price}",
            ha="center",
            va="center",
            color="white",
            weight="bold",
            size=9 if width < 5 else 6,
        )
    retention = marks.index(min(layer.priority for layer in layers))
    if retention:
        _retention(axes, width, retention)
    name_ticks(axes.xaxis, [])
    name_ticks(axes.yaxis, [short(mark) for mark in marks])
    axes.set_title("The programme and its selected rates (not to scale)")
    axes.grid(visible=False)
    return figure


def annual_loss(quotes: Sequence[Quote]) -> Figure | None:
    """Each layer's chance of paying more than an amount in a year."""
    distributions = [quote.distribution for quote in quotes if quote.distribution]
    if not distributions:
        return None
    figure, (axes,) = panels(1)
    likeliest = LEAST_CHANCE
    for annual in distributions[:MOST_LAYERS]:
        terms = annual.terms
        far = max(annual.quantile(0.999), terms.attaches_at + annual.cap)
        losses = np.linspace(terms.attaches_at, min(terms.exhausted_at, far), 400)[:-1]
        chances = np.maximum(np.interp(losses, annual.amounts, annual.tail), LEAST_CHANCE)
        axes.plot(terms.recovery(losses) * terms.placed, chances, label=label(terms.layer.name))
        likeliest = max(likeliest, chances.max())
    axes.set_yscale("log")
    axes.set_ylim(min(1e-3, likeliest / 100), 1.2)
    title = "The chance that the annual loss after terms exceeds an amount"
    finish(axes, title, x="money", y="percent")
    return figure


def sensitivity(effects: Sequence[Effect]) -> Figure | None:
    """Each layer's largest effects."""
    moved = [each for each in effects if each.effect and abs(each.effect) > 1e-6]
    layers = list(dict.fromkeys(each.layer for each in moved))[:MOST_LAYERS]
    if not layers:
        return None
    figure, grid = panels(len(layers), height=2.3)
    for axes, layer in zip(grid, layers):
        largest = [each for each in moved if each.layer == layer][:MOST_EFFECTS]
        largest.reverse()  # Bars are drawn from the bottom up.
        names = [f"{each.factor} {each.change}" for each in largest]
        sizes = floats([each.effect for each in largest])
        level_bars(axes, names, sizes)
        axes.axvline(0, color=GREY, linewidth=0.8)
        finish(axes, label(layer), x="percent")
    return figure
