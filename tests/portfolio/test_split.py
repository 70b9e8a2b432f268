import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from ratexl.portfolio.profile import Profile
from ratexl.portfolio.split import Split, TooFineError, split_bands


def band(lower, upper, mean, risks):
    return Profile(*(np.array([float(each)]) for each in (1000, mean, lower, upper, risks)))


def test_appendix_b_by_hand():
    # 70 risks lie evenly from 100 to 130, and 30 from 130 to 200.
    split = split_bands(band(100, 200, 130, 100), Split(((np.inf, 25),)))
    assert split.lower.tolist() == [100, 125, 130, 150, 175]
    assert split.risks == approx(
        [70 * 25 / 30, 70 * 5 / 30, 30 * 20 / 70, 30 * 25 / 70, 30 * 25 / 70]
    )
    assert split.premium / split.sum_insured == approx(1000 / 13_000)


def test_each_range_has_its_own_step():
    split = split_bands(band(0, 100, 50, 10), Split(((30, 10), (np.inf, 25))))
    assert split.upper.tolist() == [10, 20, 30, 50, 75, 100]


@given(
    st.integers(0, 1000),
    st.integers(1, 1000),
    st.floats(0, 1),
    st.integers(1, 500),
    st.sampled_from([None, 3.7, 50, 5000]),
    st.booleans(),
)
def test_count_sum_insured_and_premium_are_conserved(
    lower, width, place, risks, step, min_one_risk
):
    mean = lower + max(place, 1e-6) * width
    split = split_bands(
        band(lower, lower + width, mean, risks),
        Split(((np.inf, step),) if step else (), min_one_risk),
    )
    assert (split.risks.sum(), split.sum_insured.sum(), split.premium.sum()) == approx(
        (risks, risks * mean, 1000)
    )
    assert split.lower[1:] == approx(split.upper[:-1])
    assert split.risks.min() >= (1 - 1e-9 if min_one_risk else 0)
    if step and not min_one_risk and split.rows > 1:
        assert (split.upper - split.lower).max() <= step * (1 + 1e-9)


def test_too_many_sub_bands_are_refused_before_they_are_made():
    with pytest.raises(TooFineError):
        split_bands(band(0, 1e15, 1e9, 10), Split(((np.inf, 1),)))
