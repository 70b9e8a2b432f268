"""A figure that was written with every digit is read back as it was."""

import numpy as np

from ratexl.intake.cells import Cells
from ratexl.intake.numbers import Numbers


def test_a_float_survives_being_written():
    figures = 10 ** np.random.default_rng(1).uniform(-3, 15, 100_000)
    cells = Cells.of([repr(figure) for figure in figures.tolist()])
    assert np.array_equal(Numbers.of(cells).read(".").values, figures)
