from itertools import combinations

import pytest
from matplotlib.text import Text

from ratexl.output import drawing
from ratexl.output.margins import fit_panels
from tests.helpers import invoke, simple


@pytest.mark.parametrize("count", [1, 2, 3])
def test_titles_and_ticks_are_inside_the_figure_and_apart(count):
    with drawing.style():
        figure, grid = drawing.panels(count)
        for axes in grid:
            drawing.bars(axes, [f"{n}.25m xs 1.25m" for n in range(8)], {"a": [123_456_789] * 8})
            drawing.finish(axes, drawing.label("LAYER " * 9))
        fit_panels(figure)
        figure.set_dpi(150)
        ticks = [each for each in figure.artists if isinstance(each, Text)]
        titles = figure.findobj(lambda each: isinstance(each, Text) and "LAYER" in each.get_text())
        boxes = [each.get_window_extent() for each in [*ticks, *titles, *grid]]
    assert {"0", "120000000", "7.25m xs 1.25m"} <= {each.get_text() for each in ticks}
    assert not [box for box in boxes if not all(figure.bbox.contains(*at) for at in box.corners())]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_a_log_axis_is_labelled_only_within_its_limits():
    with drawing.style():
        figure, (axes,) = drawing.panels(1)
        axes.set(xscale="log", xlim=(1e6, 1e7), yticks=[])
        drawing.finish(axes, "", x="money")
        fit_panels(figure)
    labels = [each.get_text() for each in figure.artists if isinstance(each, Text)]
    assert labels == ["1m", "2m", "5m", "10m"]


IN_NO_FONT = "Layer \u0378"  # Unicode has not assigned it.


@pytest.mark.parametrize(("kind", "count"), [("png", 1), ("pdf", 1), ("svg", 0)])
def test_a_name_that_no_font_has_gets_one_warning(write, tmp_path, kind, count):
    layers = [{"name": f"{IN_NO_FONT} {n}", "priority": n * 1e6, "cover": 1e6} for n in (1, 2)]
    result = invoke("price", write(simple(layers=layers)), "--plot", tmp_path / f"tower.{kind}")
    said = " ".join(result.stderr.split())
    assert result.exit_code == 0
    assert said.count("warning: No installed font") == count
    assert said.count(f'"{IN_NO_FONT} 1 1m xs 1m", "{IN_NO_FONT} 2 1m xs 2m"') == count
    assert said.count("SVG keeps the text") == count


@pytest.mark.parametrize("kind", ["png", "pdf"])
def test_another_font_gives_the_characters_that_ours_lacks(tmp_path, caplog, kind):
    with drawing.style():
        figure, (axes,) = drawing.panels(1)
        text = axes.text(0, 0, "Layer \N{CIRCLED LATIN CAPITAL LETTER A}", weight="bold")
        assert drawing.save(figure, tmp_path / f"chart.{kind}") == []  # matplotlib ships one.
    assert len(text.get_fontfamily()) == 2
    assert not caplog.records
