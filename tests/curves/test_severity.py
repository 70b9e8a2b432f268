import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import ratexl as r

SLIDE_25 = r.MixedExponential(
    [1366, 6823, 31157, 98452, 500542, 2074148, 9146627],
    [0.492762, 0.316992, 0.113027, 0.056507, 0.018238, 0.002036, 0.000438],
)
SLIDE_26 = r.FiveParameterPareto(b=57584, q=1.39, p=0.97, s=5131, t=58557)


def test_morrill_slides_25_and_26():
    assert SLIDE_25.lev([1e5, 1e6]) == approx([11659.40, 21841.61], abs=0.006)
    assert SLIDE_26.lev([1e5, 1e6]) == approx([7736.18, 11892.82], abs=0.006)


def test_morrill_slide_28():
    curve = r.EmpiricalSeverity(1e3 * np.array([141, 16, 46, 40, 351, 259, 317, 1511, 107, 567]))
    low, high = curve.lev([5e5, 1e6])
    assert (low, high) == approx((227_700, 284_400))
    assert 1 - low / high == approx(0.1994, abs=5e-5)


@pytest.mark.parametrize(
    ("curve", "cost", "ilf"),
    [
        (r.Lognormal(4.13, 0.29), 2.158244, 1.03481),
        (r.Lognormal.from_mean(65, 0.3), 2.228140, 1.035920),
    ],
)
def test_dutang_sections_1_4_and_1_5(curve, cost, ilf):
    assert curve.lev(100) - curve.lev(80) == approx(cost, abs=1e-6)
    assert curve.ilf(100, 80) == approx(ilf, abs=5e-6)


def test_waite_section_4():
    assert r.Riebesell(0.2).ilf([2e6, 4e6], 1e6) == approx([1.2, 1.44])
    assert r.Riebesell.from_pareto(0.7).ilf(5e6, 1e6) == approx(5**0.3)


def test_waite_section_3_fails_between_3m_and_5m():
    table = r.ILFTable(1e6 * np.arange(1, 7), [1, 1.2, 1.4, 1.45, 1.527, 1.602])
    assert table.failures() == [(3e6, 5e6)]
    assert table.survival([1e6, 2e6, 3e6, 4e6, 5e6]) == approx([2e-7, 2e-7, 5e-8, 7.7e-8, 7.5e-8])
    assert np.isnan(table.lev(7e6))


@pytest.mark.parametrize(
    "curve",
    [
        SLIDE_25,
        SLIDE_26,
        r.FiveParameterPareto(1e4, 1, 0.9, 5e3, 5e4),
        r.Riebesell(0.3),
        r.Lognormal(10, 2),
        r.ExcessLossFactors([1e5, 5e5], [0.4, 0.15]),
    ],
    ids=repr,
)
def test_lev_is_the_integral_of_survival(curve):
    assert curve.lev(2e6) - curve.lev(2e4) == approx(
        quad(curve.survival, 2e4, 2e6, points=[5e4, 58557, 1e5, 5e5])[0], rel=1e-7
    )
