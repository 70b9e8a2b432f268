"""Simulated cedents whose true rates are known, written without ratexl.

A world is a function of a random generator and the number of claims to expect above the threshold
over the past years. Years 0 to 7 are the past and year 8 is priced, so an array by year ends with
the pricing year.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy.special import ndtr, ndtri

from tests import references

YEARS = 8
THRESHOLD = 5e5
LAYERS = {"low": (5e5, 1e6), "middle": (1e6, 3e6), "high": (3e6, 1e7)}
LOSS_RATIO = 0.6

C = 3.5
# No size is just above the threshold, where its total losses would be a sixth of the claims and
# cost the layers nothing.
SIZES = np.geomspace(1.2e5, 2e7, 24)
LARGEST_PARETO_CLAIM = 1e8

LIMITS = np.array([1e6, 2e6, 5e6, 1e7])
INFLATION = 0.04
MU = 10.0
SIGMA = 2.0
# The mixed exponential that a casualty case states. It is close to the lognormal of MU and SIGMA.
MEANS = np.array([1e4, 1e5, 5e5, 2e6, 1e7])
WEIGHTS = np.array([0.512, 0.366, 0.098, 0.0214, 0.0026])


@dataclass(frozen=True)
class PropertyModel:
    """Risks of 24 sizes on a Swiss Re curve. `losses` are those expected, by year and size."""

    c: float
    losses: np.ndarray
    largest = SIZES[-1]

    def claims_above(self, amount):
        return references.claims_above(self.c, SIZES, self.losses, amount).sum(axis=1)

    def layer_cost(self, priority, top):
        return references.layer_cost(self.c, SIZES, self.losses[-1], priority, top)


@dataclass(frozen=True)
class ParetoModel:
    """Pareto from the threshold. `counts` are the claims expected above that, by year."""

    alpha: float
    counts: np.ndarray
    largest = SIZES[-1]

    def claims_above(self, amount):
        return self.counts * (THRESHOLD / amount) ** self.alpha

    def layer_cost(self, priority, top):
        power = 1 - self.alpha
        per_claim = THRESHOLD**self.alpha * (top**power - priority**power) / power
        return self.counts[-1] * per_claim


@dataclass(frozen=True)
class CasualtyModel:
    """The stated mixed exponential. `counts` are ground-up claims, by year and policy limit."""

    counts: np.ndarray
    largest = LIMITS[-1]

    def claims_above(self, amount):
        chance = np.exp(-amount / MEANS) @ WEIGHTS
        return chance * self.counts[:, amount < LIMITS].sum(axis=1)

    def layer_cost(self, priority, top):
        return self.counts[-1] @ _cost_by_limit(_mixed_exponential_lev, priority, top)


@dataclass(frozen=True)
class Cedent:
    """One simulated cedent.

    `case` is a case file's content, without `version` or `calibration`, and `truth` the true rate
    of each layer. `years` and `amounts` are the claims, in the pricing year's money. `stated` is
    the model that the case states: its `claims_above(amount)` is by year, its
    `layer_cost(priority, top)` is for the pricing year, and `largest` is its largest risk.
    """

    case: dict
    truth: np.ndarray
    years: np.ndarray
    amounts: np.ndarray
    stated: PropertyModel | ParetoModel | CasualtyModel


def _true_loss_ratio(generator):
    return LOSS_RATIO * generator.lognormal(-(0.25**2) / 2, 0.25)


def _usual_c(generator):
    return generator.normal(C, 0.4)


def _draw_cells(generator, means):
    """The year and the column of each claim, for Poisson counts with a mean by year and column."""
    counts = generator.poisson(means)
    cells = np.repeat(np.arange(means.size), counts.ravel())
    return np.divmod(cells, means.shape[1])


def _chances(generator, count):
    """Uniform, and never 0."""
    return 1 - generator.random(count)


def _layer_costs(model):
    return np.array([model.layer_cost(*layer) for layer in LAYERS.values()])


def _table(**columns):
    lists = [column.tolist() for column in columns.values()]
    return {"columns": list(columns), "rows": [list(row) for row in zip(*lists)]}


def _profiles(name, sizes, premiums):
    """A row for each year and size. `name` is the column that holds the size."""
    years, columns = np.indices(premiums.shape).reshape(2, -1)
    return _table(year=years, **{name: sizes[columns]}, premium=premiums.ravel())


def _by_year(values):
    return dict(enumerate(values.tolist()))


def _common_keys(premiums):
    return {
        "year": YEARS,
        "premium": float(premiums[-1].sum()),
        "layers": [{"priority": priority, "top": top} for priority, top in LAYERS.values()],
        "indices": {
            "claims": dict.fromkeys(range(YEARS + 1), 100),
            "tariff": dict.fromkeys(range(YEARS + 1), 100),
        },
        "experience": {"reporting_threshold": THRESHOLD},
    }


def _property_premiums(generator, expected_claims, c=C, drifts=True):
    """By year and size. The large risks drift, by another amount at each cedent."""
    drift = np.zeros(YEARS + 1)
    if drifts:
        drift = generator.normal(0.03, 0.02) * np.arange(-YEARS, 1)
    premiums = (SIZES / SIZES[0]) ** (drift[:, None] - 0.6)
    counts = PropertyModel(c, LOSS_RATIO * premiums).claims_above(THRESHOLD)
    return premiums * expected_claims / counts[:-1].sum()


def _claims_on_curve(generator, premiums, c, luck=1.0):
    """The claims' years and amounts, and the layers' true costs. `luck` scales each past year."""
    model = PropertyModel(c, _true_loss_ratio(generator) * premiums)
    means = references.claims_above(c, SIZES, model.losses[:-1], THRESHOLD)
    years, bands = _draw_cells(generator, means * luck)
    chances = _chances(generator, len(years)) * references.survival(c, THRESHOLD / SIZES[bands])
    amounts = SIZES[bands] * references.exceeded_with(c, chances)
    return years, amounts, _layer_costs(model)


def _true_counts(generator, premiums):
    """The claims to expect above the threshold by year, with the usual errors in the case."""
    model = PropertyModel(_usual_c(generator), _true_loss_ratio(generator) * premiums)
    return model.claims_above(THRESHOLD)


def _draw_years(generator, counts):
    return np.repeat(np.arange(YEARS), generator.poisson(counts[:-1]))


def _pareto_claims(generator, premiums, alpha):
    """As many claims as the curve brings, but of Pareto sizes whatever the size of the risk."""
    counts = _true_counts(generator, premiums)
    years = _draw_years(generator, counts)
    amounts = THRESHOLD * _chances(generator, len(years)) ** (-1 / alpha)
    costs = _layer_costs(ParetoModel(alpha, counts))
    return years, np.minimum(amounts, LARGEST_PARETO_CLAIM), costs


def _property_cedent(premiums, years, amounts, costs):
    case = _common_keys(premiums) | {
        "loss_ratio": LOSS_RATIO,
        "curve": {"c": C},
        "profiles": _profiles("mean", SIZES, premiums),
        "claims": _table(year=years, amount=amounts),
    }
    stated = PropertyModel(C, LOSS_RATIO * premiums)
    return Cedent(case, costs / case["premium"], years, amounts, stated)


def as_assumed(generator, expected_claims):
    """The loss ratio is off by 25% and c by 0.4, as standard deviations."""
    premiums = _property_premiums(generator, expected_claims)
    claims = _claims_on_curve(generator, premiums, _usual_c(generator))
    return _property_cedent(premiums, *claims)


def pareto(alpha, generator, expected_claims):
    """The sizes of the claims have nothing to do with the stated curve."""
    premiums = _property_premiums(generator, expected_claims)
    return _property_cedent(premiums, *_pareto_claims(generator, premiums, alpha))


def years_vary(generator, expected_claims):
    """Each year's frequency has a gamma factor with mean 1 and standard deviation 50%."""
    premiums = _property_premiums(generator, expected_claims)
    luck = generator.gamma(shape=4, scale=1 / 4, size=(YEARS, 1))
    claims = _claims_on_curve(generator, premiums, _usual_c(generator), luck)
    return _property_cedent(premiums, *claims)


def c_is_off(generator, expected_claims):
    """The true c is 1 to 2.5 above or below the stated one."""
    c = C + generator.choice([-1, 1]) * generator.uniform(1, 2.5)
    premiums = _property_premiums(generator, expected_claims, c)
    return _property_cedent(premiums, *_claims_on_curve(generator, premiums, c))


def _resampled(sizes, generator, expected_claims):
    premiums = _property_premiums(generator, expected_claims)
    counts = _true_counts(generator, premiums)
    years = _draw_years(generator, counts)
    amounts = generator.choice(sizes, len(years))
    per_claim = [np.mean(np.clip(sizes, low, top) - low) for low, top in LAYERS.values()]
    return _property_cedent(premiums, years, amounts, counts[-1] * np.array(per_claim))


def with_sizes(sizes):
    """A world whose claims are drawn from `sizes`, which are multiples of the threshold above 1."""
    return partial(_resampled, THRESHOLD * np.asarray(sizes, dtype=float))


def no_profile(generator, expected_claims):
    """Only claims and premiums, of a stable book. Its model is the maximum-likelihood Pareto."""
    premiums = _property_premiums(generator, expected_claims, drifts=False)
    if generator.random() < 0.5:
        years, amounts, costs = _pareto_claims(generator, premiums, generator.uniform(1, 2.2))
    else:
        years, amounts, costs = _claims_on_curve(generator, premiums, _usual_c(generator))
    case = _common_keys(premiums) | {"claims": _table(year=years, amount=amounts)}
    case["experience"]["premiums"] = _by_year(premiums[:-1].sum(axis=1))
    alpha = len(amounts) / np.log(amounts / THRESHOLD).sum()
    stated = ParetoModel(alpha, np.full(YEARS + 1, len(amounts) / YEARS))
    return Cedent(case, costs / case["premium"], years, amounts, stated)


def _mixed_exponential_lev(limits):
    return -np.expm1(-limits[:, None] / MEANS) @ (WEIGHTS * MEANS)


def _lognormal_lev(sigma, limits):
    z = (np.log(limits) - MU) / sigma
    return np.exp(MU + sigma**2 / 2) * ndtr(z - sigma) + limits * ndtr(-z)


def _cost_by_limit(lev, priority, top):
    """What a ground-up claim costs the layer, on a policy of each limit."""
    return lev(np.minimum(LIMITS, top)) - lev(np.minimum(LIMITS, priority))


def _policy_mix(generator):
    """The share of the policies at each limit, by year. It drifts towards the high limits."""
    drift = generator.normal(0.06, 0.03) * np.arange(-YEARS, 1)
    mix = np.array([0.4, 0.3, 0.2, 0.1]) * (LIMITS / LIMITS[0]) ** drift[:, None]
    return mix / mix.sum(axis=1, keepdims=True)


def casualty(generator, expected_claims):
    """Limits that drift and are not indexed, and lognormal claims with a tail of their own.

    Every policy has a claim equally often. Its premium follows the stated curve and inflation.
    """
    sigma = generator.normal(SIGMA, 0.3)
    true_lev = partial(_lognormal_lev, sigma)
    chance_above = ndtr((MU - np.log(THRESHOLD)) / sigma)

    # The book is sized so that, at the stated loss ratio, it brings the expected claims.
    counts = _policy_mix(generator) * expected_claims / (YEARS * chance_above)
    true_over_stated = counts[-1] @ true_lev(LIMITS) / (counts[-1] @ _mixed_exponential_lev(LIMITS))
    stated = CasualtyModel(counts * true_over_stated)
    index = (1 + INFLATION) ** np.arange(-YEARS, 1)
    premiums = index[:, None] * stated.counts * _mixed_exponential_lev(LIMITS) / LOSS_RATIO

    true_counts = counts * _true_loss_ratio(generator) / LOSS_RATIO
    years, policies = _draw_cells(generator, true_counts[:-1] * chance_above)
    ground_up = np.exp(MU - sigma * ndtri(_chances(generator, len(years)) * chance_above))
    limits = LIMITS[policies]
    paid = np.minimum(ground_up * index[years], limits)
    costs = [true_counts[-1] @ _cost_by_limit(true_lev, *layer) for layer in LAYERS.values()]

    case = _common_keys(premiums) | {
        "loss_ratio": LOSS_RATIO,
        "curve": {"mixed_exponential": {"means": MEANS.tolist(), "weights": WEIGHTS.tolist()}},
        "profiles": _profiles("limit", LIMITS, premiums),
        "claims": _table(year=years, amount=paid, limit=limits),
    }
    case["indices"]["claims"] = _by_year(100 * index)
    case["experience"]["reporting_threshold"] = _by_year(THRESHOLD * index[:-1])
    return Cedent(
        case, np.array(costs) / case["premium"], years, np.minimum(ground_up, limits), stated
    )


WORLDS = {
    "as assumed": as_assumed,
    "Pareto 0.8": partial(pareto, 0.8),
    "Pareto 2.4": partial(pareto, 2.4),
    "years vary": years_vary,
    "c is off": c_is_off,
    "casualty": casualty,
    "no profile": no_profile,
}
CELLS = [("as assumed", 3)] + [(world, claims) for world in WORLDS for claims in (20, 100)]
