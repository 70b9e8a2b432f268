"""An axis's marks, grid and labels, drawn with few artists.

matplotlib chooses the ticks and words them. It would then make five artists of each one, which
is a third of the time that a chart takes.
"""

import numpy as np
from matplotlib import rcParams
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.lines import Line2D
from matplotlib.markers import TICKDOWN, TICKLEFT
from matplotlib.text import Text

from ratexl.arrays import Array, floats
from ratexl.output.lettering import text_width

_BEHIND_THE_PANELS = -1
_ROUNDING = 1e-9


class Ticks:
    """Those of one of a panel's axes, as chosen for the size that the panel has now."""

    def __init__(self, panel: Axes, axis: Axis) -> None:
        self.panel = panel
        self.axis = axis
        self.is_x = axis is panel.xaxis
        self.model = axis.get_major_ticks(1)[0]
        """matplotlib's own first tick, whose look the others take."""
        places = floats(axis.get_majorticklocs())
        texts = axis.get_major_formatter().format_ticks(places.tolist())
        in_view = self._in_view(places)
        self.places = places[in_view]
        self.texts = [text for text, is_shown in zip(texts, in_view) if is_shown]

    def _shares(self, places: Array) -> Array:
        """How far along the axis each place is, from 0 to 1."""
        scale = self.axis.get_transform()
        start, end = scale.transform(floats(self.axis.get_view_interval()))
        return floats((scale.transform(places) - start) / (end - start))

    def _in_view(self, places: Array) -> Array:
        shares = self._shares(places)
        return (shares > -_ROUNDING) & (shares < 1 + _ROUNDING)

    def _sizes(self) -> tuple[Array, Array]:
        """Each label's size in points: along the axis, and across it."""
        size = rcParams["font.size"]
        widths = floats([text_width(text, size) for text in self.texts])
        heights = np.full(len(widths), size)
        is_level = self.model.label1.get_rotation() == 0
        if self.is_x == is_level:
            return widths, heights
        return heights, widths

    def depth(self) -> float:
        """How many points the labels reach out from the axis."""
        _, across = self._sizes()
        if not len(across):
            return 0.0
        gap = rcParams["xtick.major.pad" if self.is_x else "ytick.major.pad"]
        return float(self.model.get_tick_padding() + gap + across.max())

    def overhangs(self, length: float) -> tuple[float, float]:
        """How many points the labels reach past the start and the end of an axis that long."""
        along, _ = self._sizes()
        middles = length * self._shares(self.places)
        before = np.max(along / 2 - middles, initial=0.0)
        after = np.max(middles + along / 2 - length, initial=0.0)
        return float(before), float(after)

    def _line(self, along: Array, across: Array) -> Line2D:
        """`along` is in the axis's units, and `across` in shares of the panel."""
        if self.is_x:
            return Line2D(along, across, transform=self.panel.get_xaxis_transform())
        return Line2D(across, along, transform=self.panel.get_yaxis_transform())

    def _draw_grid(self) -> None:
        ends_and_a_gap = floats([0, 1, np.nan])
        grid = self._line(np.repeat(self.places, 3), np.tile(ends_and_a_gap, len(self.places)))
        grid.set_color(rcParams["grid.color"])
        grid.set_linewidth(rcParams["grid.linewidth"])
        grid.set_zorder(_BEHIND_THE_PANELS)
        grid.set_snap(True)
        # As the panel's own, the grid would be one more line for the legend to keep clear of.
        self.panel.figure.add_artist(grid)

    def _draw_marks(self, places: Array, length: float, width: float) -> None:
        if not len(places):
            return
        marks = self._line(places, np.zeros(len(places)))
        marks.set_linestyle("none")
        marks.set(marker=TICKDOWN if self.is_x else TICKLEFT)
        marks.set_color("black")
        marks.set_markersize(length)
        marks.set_markeredgewidth(width)
        self.panel.figure.add_artist(marks)

    def _draw_labels(self) -> None:
        for place, text in zip(self.places, self.texts):
            x, y = (place, 0) if self.is_x else (0, place)
            label = Text(x, y, text)
            label.update_from(self.model.label1)
            self.panel.figure.add_artist(label)

    def draw(self) -> None:
        """Add them to the figure, in place of the axis's own."""
        if self.model.gridline.get_visible():
            self._draw_grid()
        self._draw_marks(self.places, length=self.model.get_tick_padding(), width=0.8)
        if self.axis.get_scale() == "log":
            minor = floats(self.axis.get_minorticklocs())
            self._draw_marks(minor[self._in_view(minor)], length=2, width=0.6)
        self._draw_labels()
        self.axis.set_visible(False)
