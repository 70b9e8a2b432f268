import numpy as np
from pytest import approx

import ratexl as r
from ratexl.case import curves as spelling
from ratexl.curves.choice import Blend, CTable, Dated

BY_SIZE = CTable(np.array([1e6, 3e6]), np.array([2.0, 4.0]))
STEEPENS = r.ILFTable([1e6, 2e6, 3e6], [1, 1.2, 1.6])


def test_a_blend_answers_for_its_parts():
    blend = Blend(((0.25, BY_SIZE), (0.75, r.MBBEFD.named("Y3"))))
    assert blend.needs_size
    assert blend.has_c
    assert not Blend(((0.5, blend), (0.5, r.Uniform()))).has_c
    assert [name for name, _ in blend.named_curves()] == [
        "25% c=2 at 1m",
        "25% c=4 at 3m",
        "75% Y3",
    ]
    assert [name for name, _ in blend.table_curves()] == ["c=2 at 1m", "c=4 at 3m"]
    assert blend.listed_curves() == []
    (_, by_size), (_, plain) = blend.resolve(np.array([2e6]), lambda _: 1.0, c_shift=0.5)
    assert by_size.c == approx([3.5])
    assert by_size.varies_by_row
    assert plain.c == 3.5
    assert not plain.varies_by_row


def test_only_a_dated_curve_without_a_trend_follows_the_index():
    blend = Blend(((0.5, Dated(STEEPENS, 2019, None)), (0.5, Dated(STEEPENS, 2020, 0.04))))
    assert blend.years_to_index() == {2019}
    assert not blend.needs_size


def test_a_trended_table_names_the_limits_as_given():
    [(_, trended)] = Dated(STEEPENS, 2019, None).resolve(None, lambda _: 2.0)
    assert trended.inconsistency() == "The ILF table is not consistent between 1m and 3m."
    assert trended.damage() == (None, None)


def test_every_key_of_a_curve_can_be_built():
    built = {*spelling._PARAMETRIC, *spelling.TABULATED, "blend", "year", "trend"}
    assert built == set(spelling.CurveModel.model_fields)
