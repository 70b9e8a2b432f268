"""A made-up long-tail cedent whose claims are reported late and under-reserved, without ratexl."""

import numpy as np
from scipy.special import ndtr, ndtri

FIRST_YEAR = 2015
YEARS = 10
THRESHOLD = 250_000
LAYERS = {"low": (5e5, 1e6), "middle": (1e6, 3e6), "high": (3e6, 1e7)}
INFLATION = 1.03
PREMIUM = 1e8
REPORTED = np.array([0.3, 0.55, 0.73, 0.85, 0.93, 0.98, 1, 1, 1, 1])
"""The share of the claims that is reported by the end of each year of development."""
RESERVED = np.array([0.6, 0.72, 0.82, 0.9, 0.95, 0.98, 1, 1, 1, 1])
"""The median share of its final cost at which a claim stands then."""
NOISE = np.array([0.3, 0.25, 0.2, 0.15, 0.1, 0.05, 0, 0, 0, 0])
"""The standard deviation of the log of the next year's change."""
SMALLEST = 30_000
"""Hardly a claim below this is ever reserved at the threshold."""


def pareto(alpha):
    """The chance that a claim is above an amount, and the amount that is so rare."""
    return (lambda x: (SMALLEST / x) ** alpha), (lambda chance: SMALLEST * chance ** (-1 / alpha))


def lognormal(mu, sigma):
    above_smallest = ndtr((mu - np.log(SMALLEST)) / sigma)
    return (
        lambda x: ndtr((mu - np.log(x)) / sigma) / above_smallest,
        lambda chance: np.exp(mu - sigma * ndtri(chance * above_smallest)),
    )


def valuations(generator, claims, sizes, limit=np.inf, from_the_start=False):
    """The listing's columns, and each layer's true rate.

    `claims` are those a year that end above 500,000 in today's money. A claim is listed from the
    first valuation at which it reaches the threshold, or then `from_the_start`.
    """
    survival, inverse = sizes
    a_year = claims / survival(5e5)
    year = np.repeat(np.arange(YEARS), generator.poisson(a_year, YEARS))
    final = inverse(1 - generator.random(len(year))) / INFLATION ** (YEARS - year)
    # Each change is independent of what stood before, as far as the sizes allow.
    changes = generator.normal(size=(len(year), YEARS)) * NOISE
    to_come = np.cumsum(changes[:, ::-1], axis=1)[:, ::-1]
    amounts = np.minimum(final[:, None] * RESERVED * np.exp(-to_come), limit)
    age = np.arange(YEARS)
    is_known = (generator.random(len(year))[:, None] < REPORTED) & (year[:, None] + age < YEARS)
    has_been_large = np.maximum.accumulate(is_known & (amounts >= THRESHOLD), axis=1)
    is_listed = is_known & (has_been_large[:, -1:] if from_the_start else has_been_large)
    claim, age = np.nonzero(is_listed)
    columns = {
        "id": claim + 1,
        "year": FIRST_YEAR + year[claim],
        "valuation": FIRST_YEAR + year[claim] + age,
        "amount": amounts[claim, age].round(),
    }
    if limit < np.inf:
        columns["limit"] = np.full(len(claim), limit)
    rates = []
    for priority, top in LAYERS.values():
        amounts = np.geomspace(priority, min(top, limit), 2001)
        rates.append(a_year * np.trapezoid(survival(amounts), amounts) / PREMIUM)
    return columns, np.array(rates)


def case_for(columns, folder, name="claims.csv", **experience):
    """The case, whose listing is written into `folder`."""
    table = np.column_stack(list(columns.values()))
    np.savetxt(folder / name, table, "%d", ",", header=",".join(columns), comments="")
    years = range(FIRST_YEAR, FIRST_YEAR + YEARS)
    return {
        "version": 2,
        "year": FIRST_YEAR + YEARS,
        "premium": PREMIUM,
        "layers": [{"name": k, "priority": low, "top": top} for k, (low, top) in LAYERS.items()],
        "indices": {"claims": INFLATION - 1},
        "experience": {
            "on_level_premiums": dict.fromkeys(years, PREMIUM),
            "reporting_threshold": THRESHOLD,
            "development": "estimate",
            **experience,
        },
        "claims": name,
    }
