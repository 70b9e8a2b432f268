import io

import numpy as np
from pytest import approx

from ratexl.output import drawing
from ratexl.output.lettering import as_svg
from ratexl.output.margins import fit_panels


def chart():
    figure, (axes,) = drawing.panels(1)
    drawing.level_bars(axes, ["c -0.5", "Zürich", "c +0.5"], np.array([0.2, -0.1, 0.4]))
    axes.plot([0, 0.3], [0, 1], label="selected")
    axes.text(0.1, 1, "selected", size=14, weight="bold", ha="right", rotation=90)
    drawing.finish(axes, "XL1", x="percent")
    fit_panels(figure)
    return figure


def test_a_chart_is_written_as_matplotlib_itself_writes_it():
    theirs = io.StringIO()
    with drawing.style():
        ours = as_svg(chart())
        no_metadata = dict.fromkeys(("Date", "Creator", "Format", "Type"))
        chart().savefig(theirs, format="svg", metadata=no_metadata)
    assert ours == theirs.getvalue()


def test_level_bars_run_from_0_beside_their_names():
    with drawing.style():
        (axes,) = chart().axes
    falls, rises = (patch.get_path().get_extents() for patch in axes.patches)
    assert falls.extents == approx([-0.1, 0.6, 0, 1.4])
    assert rises.extents == approx([0, -0.4, 0.4, 2.4])
