import mpmath
import numpy as np
import pytest
from pytest import approx
from scipy.integrate import quad

import ratexl as r
from tests import references

PARTIAL = [
    r.Uniform(),
    r.Beta(0.6, 3),
    r.GeneralisedBeta(1.5, 2, 0.4),
    r.ShiftedTruncatedPareto(1),
    r.ShiftedTruncatedPareto(7),
]
CONTINUOUS = [
    *PARTIAL,
    *(r.OneInflated(each, 0.15) for each in PARTIAL),
    *(r.MBBEFD.from_c(c) for c in (1.5, 4.07347, 8)),
    r.MBBEFD(1, 20),
    r.MBBEFD(1 / 49, 49),
    r.MBBEFD(1e-6, 3),
]
SCALE = r.FirstLossScale([0.1, 0.5, 1, 1.2], [0.5, 0.85, 0.98, 1])
FIGURE_5 = r.Empirical([1, 0.75, 0.5, 0.25], [10, 20, 40, 30])


@pytest.mark.parametrize(
    ("c", "total", "mean"),
    [
        (0, 1, 1),
        (1.5, 0.2369, 0.3485),
        (2, 0.13, 0.2261),
        (3, 0.0327, 0.0872),
        (4, 0.0065, 0.0319),
        (5, 0.001, 0.0121),
    ],
)
def test_desmedt_table_4(c, total, mean):
    curve = r.MBBEFD.from_c(c)
    assert (curve.total_loss_probability, curve.mean) == approx((total, mean), abs=5.1e-5)


def precise(b, g, x):
    with mpmath.workdps(120):
        b, g, x = mpmath.mpf(b) * (1 + mpmath.mpf(10) ** -50), mpmath.mpf(g), mpmath.mpf(x)
        exposure = mpmath.log(((g - 1) * b + (1 - g * b) * b**x) / (1 - b)) / mpmath.log(g * b)
        survival = (1 - b) / ((g - 1) * b ** (1 - x) + 1 - g * b)
        mean = mpmath.log(g * b) * (1 - b) / (mpmath.log(b) * (1 - g * b))
        return float(exposure), float(survival), float(mean)


@pytest.mark.parametrize("gap", [0, 1e-15, -1e-12, 1e-9, -1e-6, 1e-3])
@pytest.mark.parametrize(
    ("b", "g"), [(1, 170), (1 / 49, 49), (0.25, 4), (1, 1), (20, 1), (1e-12, 5), (1e-25, 1e3)]
)
def test_mbbefd_at_and_near_each_singular_point(b, g, gap):
    b, g = b * (1 + gap), g + abs(gap) * (g == 1)
    curve = r.MBBEFD(b, g)
    for x in (1e-9, 0.01, 0.5, 0.9, 1 - 1e-9):
        assert (curve.exposure(x), curve.survival(x), curve.mean) == approx(
            precise(b, g, x), abs=1e-13
        )


def test_mbbefd_in_each_spelling():
    assert r.MBBEFD.named("y5").exposure(0.5) == approx(0.9270620591, abs=1e-10)
    assert r.MBBEFD(1 / 49, 49).exposure(0.5) == approx(0.875)
    assert [r.MBBEFD.named(name).c for name in ("Y6-BI", "Y6 PD/BI", "y6_pd", "Lloyd's")] == [
        3.1,
        3.4,
        3.8,
        5,
    ]
    for a, b in ((0.5, 0.1), (-0.5, 3)):  # Dutang et al., equation 2
        assert r.MBBEFD.from_ab(a, b).exposure(0.3) == approx(
            np.log((a + b**0.3) / (a + 1)) / np.log((a + b) / (a + 1))
        )
    assert r.MBBEFD.from_c(np.array([2, 3.5])).exposure(0.2) == approx(
        references.exposure(np.array([2, 3.5]), 0.2)
    )


@pytest.mark.parametrize("curve", [*CONTINUOUS, SCALE, FIGURE_5], ids=repr)
def test_exposure_is_the_integral_of_survival(curve):
    def integral(x):
        return quad(
            curve.survival,
            0,
            x,
            points=[p for p in (1e-4, 0.01, 0.1, 0.25, 0.5, 0.75, 1) if p < x],
            limit=200,
        )[0]

    assert curve.mean == approx(integral(curve.reach), rel=1e-7)
    x = np.array([0.02, 0.3, 0.8, 1])
    assert curve.exposure(x) == approx([integral(each) / curve.mean for each in x], rel=1e-7)
    assert curve.exposure([0, curve.reach, 5]) == approx([0, 1, 1])


@pytest.mark.parametrize("curve", CONTINUOUS, ids=repr)
def test_density_quantile_and_total_loss_agree_with_the_distribution(curve):
    assert quad(curve.density, 0.1, 0.7)[0] == approx(curve.cdf(0.7) - curve.cdf(0.1))
    assert curve.survival(1 - 1e-12) == approx(curve.total_loss_probability, abs=1e-9)
    levels = np.array([0.05, 0.3, 0.6])
    assert curve.cdf(curve.quantile(levels)) == approx(levels)
    assert curve.quantile([0, 1]) == approx([0, 1])


@pytest.mark.parametrize("curve", [*CONTINUOUS, SCALE, FIGURE_5], ids=repr)
def test_samples_have_the_mean(curve):
    drawn = curve.sample(40_000, seed=1)
    assert drawn.mean() == approx(curve.mean, abs=4 * drawn.std() / 200)


def test_guggisberg_figures_4_to_6():
    assert r.Empirical([1]).exposure([0.25, 0.7]) == approx([0.25, 0.7])
    assert FIGURE_5.exposure([0.25, 0.5, 0.75]) == approx(np.array([0.25, 0.425, 0.5]) / 0.525)
    third = r.Empirical([1, 0.45, 0.35, 0.2], [5, 10, 15, 70])
    assert (third.exposure(0.2), third.total_loss_probability) == approx((0.2 / 0.2875, 0.05))


@pytest.mark.parametrize(
    ("x", "exposure", "fault"),
    [
        ([0.5, 1], [0.3, 1], "not concave"),
        ([0.5, 1], [0.7, 0.9], "ends at"),
        ([50, 100], [0.7, 1], "times the insured"),
        ([1, 1], [1, 1], "twice"),
    ],
)
def test_impossible_scales_are_refused(x, exposure, fault):
    with pytest.raises(ValueError, match=fault):
        r.FirstLossScale(x, exposure)
