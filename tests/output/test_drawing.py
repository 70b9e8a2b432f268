from itertools import combinations

import pytest
from matplotlib.text import Text

from ratexl.output import drawing
from ratexl.output.margins import fit_panels


@pytest.mark.parametrize("count", [1, 2, 3])
def test_titles_and_ticks_are_inside_the_figure_and_apart(count):
    with drawing.style():
        figure, grid = drawing.panels(count)
        for axes in grid:
            drawing.bars(axes, [f"{n}.25m xs 1.25m" for n in range(8)], {"a": [123_456_789] * 8})
            drawing.finish(axes, drawing.label("LAYER " * 9))
        fit_panels(figure)
        ticks = [each for each in figure.artists if isinstance(each, Text)]
        titles = figure.findobj(lambda each: isinstance(each, Text) and "LAYER" in each.get_text())
        boxes = [each.get_window_extent() for each in [*ticks, *titles, *grid]]
    assert {"0", "120000000", "7.25m xs 1.25m"} <= {each.get_text() for each in ticks}
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_a_log_axis_is_labelled_only_within_its_limits():
    with drawing.style():
        figure, (axes,) = drawing.panels(1)
        axes.set(xscale="log", xlim=(1e6, 1e7), yticks=[])
        drawing.finish(axes, "", x="money")
        fit_panels(figure)
    labels = [each.get_text() for each in figure.artists if isinstance(each, Text)]
    assert labels == ["1m", "2m", "5m", "10m"]
