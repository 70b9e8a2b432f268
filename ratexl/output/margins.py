"""Place a figure's panels, with room for their titles and ticks.

matplotlib's layout engines measure every tick several times and have the figure drawn twice,
which takes longer than all the rest of a report. Our panels need only one measurement.
"""

import math

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from ratexl.arrays import Array
from ratexl.output.lettering import text_width
from ratexl.output.ticks import Ticks

POINTS_PER_INCH = 72
"""A figure has this many dots to the inch until it is saved, so that all lengths are in points."""
MOST_COLUMNS = 2
PAD = 3.5
"""Around each panel with its title and ticks."""
USUAL_LEFT = 30.0
USUAL_BOTTOM = 15.5
"""About what ticks take. A panel's size decides which ticks it gets, so it starts with these."""


def shape(panels: int) -> tuple[int, int]:
    """The rows and columns that hold that many panels."""
    return math.ceil(panels / MOST_COLUMNS), min(panels, MOST_COLUMNS)


def _share_out(length: float, before: Array, after: Array) -> tuple[Array, float]:
    """Where equal panels in a line start, and their size, given the margins of each."""
    margins = before + after + 2 * PAD
    size = max(length - margins.sum(), length / 4) / len(margins)
    ends = np.cumsum(margins + size)
    return ends - PAD - after - size, size


class _Grid:
    """The margins of the columns from the left, and of the rows from the bottom."""

    def __init__(self, figure: Figure) -> None:
        self.figure = figure
        rows, columns = shape(len(figure.axes))
        self.cells = [
            (panel, rows - 1 - i // columns, i % columns) for i, panel in enumerate(figure.axes)
        ]
        self.left = np.full(columns, USUAL_LEFT)
        self.right = np.zeros(columns)
        self.bottom = np.full(rows, USUAL_BOTTOM)
        self.top = np.full(rows, rcParams["axes.titlepad"] + 0.8 * rcParams["axes.titlesize"])

    def place(self) -> None:
        full_width, full_height = self.figure.bbox.size
        lefts, width = _share_out(full_width, self.left, self.right)
        bottoms, height = _share_out(full_height, self.bottom, self.top)
        for panel, row, column in self.cells:
            box = Bbox.from_bounds(lefts[column], bottoms[row], width, height)
            panel.set_position(box.transformed(self.figure.transFigure.inverted()))

    def add_y_ticks(self) -> None:
        self.left[:] = 0
        for panel, _, column in self.cells:
            ticks = Ticks(panel, panel.yaxis)
            ticks.draw()
            self.left[column] = max(self.left[column], ticks.depth())

    def add_x_ticks(self) -> None:
        self.bottom[:] = PAD  # For half of the lowest y label.
        for panel, row, column in self.cells:
            ticks = Ticks(panel, panel.xaxis)
            ticks.draw()
            before, after = ticks.overhangs(panel.bbox.width)
            self.bottom[row] = max(self.bottom[row], ticks.depth())
            self.left[column] = max(self.left[column], before)
            self.right[column] = max(self.right[column], after)


def _keep_title_in(panel: Axes, end: float) -> None:
    """A title that would run past `end` starts further left, above the ticks."""
    title = panel.get_title("left")
    excess = panel.bbox.x0 + text_width(title, rcParams["axes.titlesize"]) - end
    if excess > 0:
        panel.set_title(title, x=-excess / panel.bbox.width)


def fit_panels(figure: Figure) -> None:
    """Add a finished figure's ticks, and make its panels as large as they allow."""
    grid = _Grid(figure)
    grid.place()
    grid.add_y_ticks()
    grid.place()
    grid.add_x_ticks()
    grid.place()
    for panel, _, column in grid.cells:
        _keep_title_in(panel, end=panel.bbox.x1 + grid.right[column])
