"""The arithmetic behind the annual loss's transform."""

import mpmath
import numpy as np
import pytest

from ratexl.treaty.aggregate import complex_expm1


@pytest.mark.parametrize("scale", [1e-200, 1e-12, 1e-3, 1, 30, 1e4])
def test_complex_expm1_keeps_its_digits(scale):
    random = np.random.default_rng(1)
    z = scale * (-random.random(200) + 1j * random.normal(size=200))
    z = np.append(z, [0, np.pi * 1j, -1 - np.pi * 1j, -1 + 2j * np.pi])
    with mpmath.workdps(40):
        exact = np.array([complex(mpmath.expm1(mpmath.mpc(each))) for each in z])
    np.testing.assert_allclose(complex_expm1(z), exact, rtol=2e-15)
