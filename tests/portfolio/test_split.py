import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from ratexl.portfolio.profile import Profile
from ratexl.portfolio.split import Split, TooFineError, split_bands, split_years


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


@pytest.mark.parametrize("step", [1, 1e-300])
def test_too_many_sub_bands_are_refused_before_they_are_made(step):
    with pytest.raises(TooFineError):
        split_bands(band(1e8, 1e15, 1e9, 10), Split(((np.inf, step),)))


@pytest.mark.parametrize("steps", [(), ((150, 10), (np.inf, 70))])
@pytest.mark.parametrize("min_one_risk", [False, True])
def test_a_year_is_split_the_same_whatever_years_are_beside_it(steps, min_one_risk):
    columns = [(10, 20, 30), (50, 400, 700), (0, 100, 400), (100, 400, 900), (9, 2, 40)]
    profiles = {
        1: band(100, 200, 130, 100),
        2: Profile(*np.array(columns, dtype=float)),  # Its second band cannot be cut.
        3: band(100, 200, 200, 5),
        4: Profile(premium=np.array([5.0]), size=np.array([80.0])),
        5: band(1000, 2000, 1100, 3)._replace(risks=None),
    }
    split = Split(steps, min_one_risk)
    together = split_years(profiles, split)
    for year, profile in profiles.items():
        np.testing.assert_equal(together[year], split_bands(profile, split))
        assert together[year].premium.sum() == approx(profile.premium.sum())
    assert [together[year].rows > profiles[year].rows for year in profiles] == [1, 1, 0, 0, 1]


def test_a_sparse_half_may_have_more_pieces_than_the_steps_have_cuts():
    # 588.2 risks lie below the mean, one to each 5,950, and 411.8 above it, one to each 12,143.
    steps = ((2e6, 5e3), (np.inf, 25e3))
    split = split_bands(band(1.5e6, 1e7, 5e6, 1000), Split(steps, min_one_risk=True))
    below = split.upper <= 5e6
    assert (split.upper - split.lower)[below] == approx(np.full(588, 3.5e6 / 588))
    assert split.lower[~below].tolist() == np.arange(5e6, 1e7, 25e3).tolist()
    assert (split.risks.sum(), split.sum_insured.sum()) == approx((1000, 5e9))


def test_the_gap_between_bands_does_not_count_towards_the_limit():
    profiles = {1: band(1e6, 2e6, 1.5e6, 10), 2: band(1e9, 1.001e9, 1.0005e9, 10)}
    split = split_years(profiles, Split(((np.inf, 100),)))
    for year, profile in profiles.items():
        np.testing.assert_equal(split[year].lower, profile.lower + 100 * np.arange(10_000))


@pytest.mark.parametrize("seed", range(20))
def test_bands_that_overlap_or_lie_apart_are_cut_at_every_step(seed):
    random = np.random.default_rng(seed)
    profiles = {}
    for year in range(5):
        lower, mean, upper = 3 * random.integers(0, 200) + np.cumsum(random.integers(1, 90, 3))
        profiles[year] = band(lower, upper, mean, 10)
    split = split_years(profiles, Split(((205, 10), (np.inf, 25))))
    steps = {*range(0, 205, 10), 205, *range(225, 1000, 25)}
    for year, profile in profiles.items():
        inside = {cut for cut in steps if profile.lower[0] < cut < profile.upper[0]}
        assert split[year].lower.tolist() == sorted({*profile.lower, *profile.size, *inside})


def test_a_band_from_zero_keeps_no_limit_beside_one_that_is_a_share_of_value():
    profile = Profile(
        size=np.array([1e6, 3e6]),
        limit=np.array([np.inf, 2.4e6]),
        limit_follows_value=np.array([False, True]),
    )
    assert profile.at_size(np.array([0, 2e6])).limit == approx([np.inf, 1.6e6])
