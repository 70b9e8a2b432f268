"""The sizes of texts, each measured once however many charts and ticks show it."""

import io
from functools import lru_cache
from typing import Any

from matplotlib.backends.backend_svg import RendererSVG
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

Size = tuple[float, float, float]
"""The width, the height, and the part of that below the baseline, in points."""


@lru_cache(maxsize=4096)
def _measured(text: str, font: FontProperties) -> Size:
    return text_to_path.get_text_width_height_descent(text, font, ismath=False)


def text_width(text: str, size: float) -> float:
    """In points, as is the size of the font."""
    width, _, _ = _measured(text, FontProperties(size=size))
    return float(width)


class _MeasuredSVG(RendererSVG):
    """matplotlib's own renderer measures each text afresh for each figure."""

    def get_text_width_height_descent(self, s: str, prop: FontProperties, ismath: object) -> Size:
        """The charts' style has no mathematics."""
        return _measured(s, prop.copy())


def as_svg(figure: Figure) -> str:
    """A figure of 72 dots to the inch, as `savefig` writes it when given no metadata."""
    text = io.StringIO()
    width, height = figure.bbox.size
    no_metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
    untyped_renderer: Any = _MeasuredSVG
    renderer = untyped_renderer(width, height, text, metadata=no_metadata)
    figure.draw(renderer)
    renderer.finalize()
    return text.getvalue()
