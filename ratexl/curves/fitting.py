"""Fit an exposure curve to destruction rates, and say how well it fits.

The two methods are those of Dutang et al. (2016), section 3.1. Reporting floors are added here.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.curves.base import ExposureCurve
from ratexl.curves.families import FAMILIES, Family
from ratexl.curves.newton import Optimum, columns, maximise
from ratexl.progress import tracked

MOST_CELLS = 250_000
"""Rates times parameter sets that are held at once."""
MOST_SCOUTED = 2_000
"""The starts are tried on this many rates, and the best of them on all."""


class Sample(NamedTuple):
    """Losses as shares of their insured values. A rate of 1 is a total loss."""

    rates: Array
    floors: Array
    """The rate below which each loss would not have been reported."""

    @property
    def is_total(self) -> Array:
        """True for each total loss."""
        return self.rates >= 1

    @property
    def is_truncated(self) -> bool:
        """Whether small losses would not have been reported."""
        return bool(self.floors.any())

    def take(self, rows: Array | slice) -> "Sample":
        """The sample of those losses."""
        return Sample(rates=self.rates[rows], floors=self.floors[rows])


class Fit(NamedTuple):
    """One family's estimate from one sample, and its goodness of fit."""

    model: str
    method: str
    theta: Array
    """The free parameters."""
    curve: ExposureCurve
    parameters: dict[str, float]
    errors: dict[str, float]
    """The parameters' standard errors; NaN where there is none."""
    loglik: float
    aic: float
    bic: float
    ks: float
    """The Kolmogorov-Smirnov distance."""
    cvm: float
    """The Cramér-von Mises statistic."""
    mean: float
    """Of a reported loss, so that it compares with the sample's."""
    total_loss: float
    """The probability that a reported loss is total."""

    @property
    def spelling(self) -> str:
        """The curve as a case would give it."""
        figures = [f"{value:.7g}" for value in self.parameters.values()]
        return FAMILIES[self.model].spelling.format(*figures)


class NoFitError(ValueError):
    """The sample gives this family no estimate."""


def _loglik(family: Family, theta: Array, sample: Sample) -> Array:
    """The log-likelihood of each row of `theta`, given that every loss passed its floor."""
    curve = family.curve(*columns(theta))
    is_total = sample.is_total
    # The density is not used at a total loss, so any share inside the curve can stand in.
    log_density = curve.log_density(np.where(is_total, 0.5, sample.rates))
    terms = np.where(is_total, np.log(curve.total_loss_probability), log_density)
    if sample.is_truncated:
        terms = terms - np.log(curve.survival(sample.floors))
    return floats(terms.sum(axis=1))


def _loglik_of_resamples(family: Family, drawn: Sample, theta: Array, rows: Array) -> Array:
    return _loglik(family, theta, drawn.take(rows))


def _from_starts(family: Family, sample: Sample, starts: Array) -> Optimum:
    return maximise(lambda theta, _: _loglik(family, theta, sample), starts)


def _best_start(family: Family, sample: Sample) -> Array:
    # Evenly through the sorted rates, so that the order of the rows does not matter.
    order = np.lexsort((sample.floors, sample.rates))
    stride = math.ceil(len(order) / MOST_SCOUTED)
    scouts = sample.take(order[::-stride])
    found = _from_starts(family, scouts, floats(family.starts))
    # Of two that are as good, prefer the one that converged.
    best = np.argmax(found.value + 1e-6 * found.converged)
    return floats(found.theta[best])


def _standard_errors(family: Family, theta: Array, hessian: Array) -> Array:
    """By the delta method, from the observed information; NaN where that is singular."""
    if np.linalg.eigvalsh(hessian).max() >= 0:
        return np.full(len(theta), np.nan)
    step = 1e-6
    above = floats(family.natural(*(theta + step)))
    below = floats(family.natural(*(theta - step)))
    slope = (above - below) / (2 * step)
    free_variances = np.diag(np.linalg.inv(-hessian))
    return floats(np.sqrt(free_variances) * np.abs(slope))


def _total_loss_is_zero(family: Family, sample: Sample) -> bool:
    return family.is_inflated and not sample.is_total.any()


def _by_likelihood(family: Family, sample: Sample) -> tuple[Array, Array]:
    """The free parameters, and the standard errors of the natural ones."""
    found = _from_starts(family, sample, _best_start(family, sample)[None])
    if not found.converged[0] or np.abs(found.theta).max() > 600:
        raise NoFitError("did not converge: the likelihood still rises at the family's edge")
    theta = found.theta[0]
    hessian = found.hessian[0]
    if _total_loss_is_zero(family, sample):
        # The estimate is exactly 0, on the edge, where it has no curvature.
        theta[-1] = -np.inf
        hessian[-1, :] = 0.0
        hessian[:, -1] = 0.0
        hessian[-1, -1] = -1.0
    return theta, _standard_errors(family, theta, hessian)


def _by_moments(family: Family, sample: Sample) -> tuple[Array, Array]:
    """The free parameters, and NaN for the standard errors that this method does not give."""
    theta = family.match_moments(sample.rates[None])[0]
    if np.isfinite(theta).all():
        return theta, np.full(len(theta), np.nan)
    if sample.is_total.any():
        raise NoFitError("has no solution: no such curve has these moments")
    raise NoFitError("has no solution: no loss is total")


def _distances(curve: ExposureCurve, sample: Sample) -> tuple[float, float]:
    """Kolmogorov-Smirnov and Cramér-von Mises, with total losses spread evenly over their mass."""
    is_total = sample.is_total
    reported = curve.survival(sample.floors)
    above_partial = (curve.survival(sample.rates) / reported)[~is_total]
    total_mass = np.sort(curve.total_loss_probability / reported[is_total])
    above_total = total_mass * (np.arange(len(total_mass)) + 0.5) / max(len(total_mass), 1)
    fitted_cdf = np.sort(1 - np.append(above_partial, above_total))
    count = len(fitted_cdf)
    gaps = fitted_cdf - (np.arange(count) + 0.5) / count
    ks = np.abs(gaps).max() + 0.5 / count
    cvm = gaps @ gaps + 1 / (12 * count)
    return float(ks), float(cvm)


def _assess(model: str, method: str, sample: Sample, theta: Array, errors: Array) -> Fit:
    family = FAMILIES[model]
    curve = family.curve(*theta)
    reported = curve.survival(sample.floors)
    reported_means = sample.floors + (curve.mean - curve.lev(sample.floors)) / reported
    values = [float(value) for value in family.natural(*theta)]
    if _total_loss_is_zero(family, sample):
        values[-1] = 0.0
        errors[-1] = np.nan
    in_range = all(value == 0 or 1e-30 < value < 1e30 for value in values)
    if not (in_range and np.isfinite(reported_means).all()):
        raise NoFitError("did not converge: its parameters run to the family's edge")
    loglik = float(_loglik(family, theta[None], sample)[0])
    ks, cvm = _distances(curve, sample)
    return Fit(
        model=model,
        method=method,
        theta=theta,
        curve=curve,
        parameters=dict(zip(family.names, values)),
        errors=dict(zip(family.names, errors.tolist())),
        loglik=loglik,
        aic=2 * len(values) - 2 * loglik,
        bic=len(values) * math.log(len(sample.rates)) - 2 * loglik,
        ks=ks,
        cvm=cvm,
        mean=float(reported_means.mean()),
        total_loss=float(np.mean(curve.total_loss_probability / reported)),
    )


def fit(model: str, sample: Sample, method: str = "mle") -> Fit:
    """One family's fit by `mle` or `tlmme`. Raises NoFitError with the reason if there is none."""
    family = FAMILIES[model]
    needed = len(family.names)
    partial_losses = np.unique(sample.rates[sample.rates < 1])
    if len(partial_losses) < needed:
        raise NoFitError(f"has no solution: it needs {needed} or more different partial losses")
    estimate = _by_likelihood if method == "mle" else _by_moments
    with np.errstate(all="ignore"):
        theta, errors = estimate(family, sample)
        return _assess(model, method, sample, theta, errors)


def _refit(fitted: Fit, drawn: Sample) -> Array:
    """The free parameters of each row of `drawn` that has a fit."""
    family = FAMILIES[fitted.model]
    if fitted.method == "mle":
        start = np.maximum(fitted.theta, -200)  # A total loss of 0 is at minus infinity.
        starts = np.tile(start, (len(drawn.rates), 1))
        found = maximise(partial(_loglik_of_resamples, family, drawn), starts)
        return floats(found.theta[found.converged])
    theta = family.match_moments(drawn.rates)
    return floats(theta[np.isfinite(theta).all(axis=1)])


def bootstrap(fitted: Fit, sample: Sample, resamples: int, seed: int) -> Array:
    """A row for each resample of the losses that has a fit: its parameters, then its mean."""
    family = FAMILIES[fitted.model]
    count = len(sample.rates)
    generator = np.random.default_rng(seed)
    at_once = max(1, MOST_CELLS // count)
    firsts = range(0, resamples, at_once)
    estimates = []
    for first in tracked(firsts, len(firsts), f"Resampling {fitted.model}"):
        batch = min(at_once, resamples - first)
        drawn = sample.take(generator.integers(count, size=(batch, count)))
        with np.errstate(all="ignore"):
            theta = _refit(fitted, drawn)
            means = np.broadcast_to(family.curve(*theta.T).mean, len(theta))
            estimates.append(np.column_stack([*family.natural(*theta.T), means]))
    return np.concatenate(estimates)
