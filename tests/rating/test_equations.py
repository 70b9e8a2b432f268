"""Each equation of Desmedt et al. (2012) on figures that can be worked by hand."""

import numpy as np
from pytest import approx

from ratexl import Uniform
from ratexl.portfolio.exposure import make_rows
from ratexl.portfolio.pareto import Pareto
from ratexl.rating import asif, credibility, experience, exposure, indexation
from ratexl.rating.adjustments import Alae, adjust


def uniform_risks(sizes, premiums, loss_ratio=0.5, limit=np.inf):
    sizes = np.array(sizes, dtype=float)
    rows, claim_size = make_rows(Uniform(), len(sizes), sizes, limit=limit)
    claims = exposure.ground_up_claims(np.array(premiums), loss_ratio, claim_size)
    return exposure.exposure_rating([(rows, claims)])


def test_equations_2_to_6():
    inflation = indexation.index_factor(100, 120)
    rate_change = indexation.index_factor(indexation.tariff(2, 1000), indexation.tariff(3, 2000))
    assert (inflation, rate_change) == approx((1.2, 0.75))
    assert indexation.indexed_premium(50, inflation, rate_change) == approx(45)
    assert indexation.premium_index(120, 75) == approx(90)
    assert indexation.known_above([300, 360, 330]) == 360


def test_equations_7_8_and_19():
    claims, loads = np.array([80.0, 150.0, 400.0]), np.ones(3)
    weight = experience.frequency_by_premium(1, past_premium=5000, premium=2000)
    model = experience.burning_cost(claims, loads, weight, known_above=50)
    assert experience.layer_rate(model, 100, 300, premium=2000) == approx((50 + 200) / 5000)
    assert experience.frequency_and_severity(claims, loads, weight, 100, 300) == approx(
        (2, 0.8, 125, 100)
    )


def test_equations_10_13_and_26():
    model = uniform_risks([100, 400], [10, 40])
    # G(x) = 2x - x^2: the layer takes 25% of the first risk's loss and 51.5625% of the second's.
    assert model.layer_cost(50, 200) == approx(0.5 * (0.25 * 10 + 0.515625 * 40))
    assert exposure.frequency_measure(model, 50) == approx(0.1 * 0.5 + 0.1 * 0.875)


def test_equations_15_and_18():
    assert experience.frequency_by_measure(12, past_measure=8, measure=2) == approx(3)
    claims, is_large = np.array([150.0, 400.0, 120.0]), np.array([True, True, False])
    model = experience.asif_cost(claims, np.ones(3), is_large, weight=0.25, threshold=100)
    assert model.layer_cost(100, 300) == approx(0.25 * (50 + 200))


def test_equations_16_and_17():
    past, today = uniform_risks([300], [1]), uniform_risks([500], [1])
    rarities = asif.rarity(past, np.array([150.0, 250.0]), threshold=100).middle
    assert rarities == approx([0.75, 0.25])
    assert asif.asif_claims(rarities, today, threshold=100) == approx([200, 400])


def test_a_claim_at_a_limit_stands_for_all_the_rarities_of_those_at_it():
    limited = uniform_risks([300], [1], limit=np.array([200.0]))
    _, rarities, shares = asif.in_pieces(asif.rarity(limited, np.array([200.0]), threshold=100))
    assert (rarities.min(), rarities.max(), shares.sum()) == approx((0, 0.5, 1), abs=0.005)


def test_equation_20():
    assert credibility.calibration_ratio(87, 100, weight=1) == approx(0.87)
    assert credibility.calibration_ratio(50, 100, credibility.credibility(24, k=8)) == approx(0.625)


def test_equations_21_and_22():
    assert exposure.at_premium(Pareto(100, 2, 4), 80, 100).frequency(200) == approx(1.25)
    assert [exposure.nearest_profile(year, [1, 3]) for year in range(5)] == [1, 1, 3, 3, 3]


def test_a_claim_is_developed_indexed_capped_and_then_given_its_alae():
    chain = {
        "development": 1.5,
        "inflation": 2.0,
        "limit": np.array([np.inf, 450.0]),
        "own_alae": np.array([np.nan, 30.0]),
    }
    amounts = np.array([100.0, 200.0])
    included = adjust(amounts, alae=Alae("included", 0.1), **chain)
    assert (included.amount, included.load) == (approx([330, 540]), approx([1, 1]))
    assert included.capped.tolist() == [False, True]
    in_addition = adjust(amounts, alae=Alae("pro_rata", 0.1), **chain)
    assert (in_addition.amount, in_addition.load) == (approx([300, 450]), approx([1.1, 1.2]))
