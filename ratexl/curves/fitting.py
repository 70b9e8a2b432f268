"""Fit an exposure curve to destruction rates, and say how well it fits."""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.curves.base import ExposureCurve
from ratexl.curves.families import FAMILIES, Family, columns
from ratexl.curves.moments import match_moments
from ratexl.curves.newton import Optimum, maximise
from ratexl.progress import tracked

MOST_CELLS = 250_000
"""Rates times parameter sets that are held at once."""
SCOUTED = 2_000
"""The starts are tried on this many rates, and the best of them on all."""


class Sample(NamedTuple):
    rates: Array
    floors: Array
    """The rate below which each loss would not have been reported."""

    def take(self, rows: Array | slice) -> "Sample":
        return Sample(self.rates[rows], self.floors[rows])


class Fit(NamedTuple):
    model: str
    method: str
    theta: Array
    curve: ExposureCurve
    parameters: dict[str, float]
    errors: dict[str, float]
    loglik: float
    aic: float
    bic: float
    ks: float
    cvm: float
    mean: float
    """Of a reported loss, so that it compares with the sample's."""
    total_loss: float

    @property
    def spelling(self) -> str:
        return FAMILIES[self.model].spelling.format(*(f"{v:.7g}" for v in self.parameters.values()))


class NoFitError(ValueError):
    """The sample gives this family no estimate."""


def _loglik(family: Family, theta: Array, sample: Sample) -> Array:
    curve, total = family.curve(*columns(theta)), sample.rates >= 1
    density = curve.log_density(np.where(total, 0.5, sample.rates))
    terms = np.where(total, np.log(curve.total_loss_probability), density)
    if sample.floors.any():
        terms = terms - np.log(curve.survival(sample.floors))
    return floats(terms.sum(axis=1))


def _loglik_of_resamples(family: Family, drawn: Sample, theta: Array, rows: Array) -> Array:
    return _loglik(family, theta, drawn.take(rows))


def _from_starts(family: Family, sample: Sample, starts: Array) -> Optimum:
    return maximise(lambda theta, _: _loglik(family, theta, sample), starts)


def _maximum_likelihood(family: Family, sample: Sample) -> tuple[Array, Array]:
    # Evenly through the sorted rates, so that the order of the rows does not matter.
    order = np.lexsort((sample.floors, sample.rates))
    scouts = sample.take(order[:: -math.ceil(len(order) / SCOUTED)])
    found = _from_starts(family, scouts, floats(family.starts))
    best = found.theta[np.argmax(found.value + 1e-6 * found.converged)]
    found = _from_starts(family, sample, best[None])
    if not found.converged[0] or np.abs(found.theta).max() > 600:
        raise NoFitError("did not converge: the likelihood still rises at the family's edge")
    return found.theta[0], found.hessian[0]


def _standard_errors(family: Family, theta: Array, hessian: Array) -> Array:
    """By the delta method, from the observed information; NaN where that is singular."""
    if np.linalg.eigvalsh(hessian).max() >= 0:
        return np.full(len(theta), np.nan)
    slope = (floats(family.natural(*theta + 1e-6)) - floats(family.natural(*theta - 1e-6))) / 2e-6
    return floats(np.sqrt(np.diag(np.linalg.inv(-hessian))) * np.abs(slope))


def _distances(curve: ExposureCurve, sample: Sample) -> tuple[float, float]:
    """Kolmogorov-Smirnov and Cramér-von Mises, with total losses spread evenly over their mass."""
    reported, total = curve.survival(sample.floors), sample.rates >= 1
    mass = np.sort(curve.total_loss_probability / reported[total])
    spread = mass * (np.arange(len(mass)) + 0.5) / max(len(mass), 1)
    u = np.sort(1 - np.append((curve.survival(sample.rates) / reported)[~total], spread))
    gap = u - (np.arange(len(u)) + 0.5) / len(u)
    return float(np.abs(gap).max() + 0.5 / len(u)), float(gap @ gap + 1 / (12 * len(u)))


def fit(model: str, sample: Sample, method: str = "mle") -> Fit:
    """Fit one family by `mle` or `tlmme`. Raises NoFitError with the reason if that fails."""
    family, count = FAMILIES[model], len(sample.rates)
    size, has_total = len(family.names), bool((sample.rates >= 1).any())
    if len(np.unique(sample.rates[sample.rates < 1])) < size:
        raise NoFitError(f"has no solution: it needs {size} or more different partial losses")
    errors = np.full(size, np.nan)
    with np.errstate(all="ignore"):
        if method == "mle":
            theta, hessian = _maximum_likelihood(family, sample)
            if family.names[-1] == "total_loss" and not has_total:
                # The estimate is exactly 0, on the edge, where it has no curvature.
                theta[-1], hessian[-1], hessian[:, -1] = -np.inf, 0.0, 0.0
                hessian[-1, -1] = -1.0
            errors = _standard_errors(family, theta, hessian)
        else:
            theta = match_moments(model, sample.rates[None])[0]
            if not np.isfinite(theta).all():
                why = "no such curve has these moments" if has_total else "no loss is total"
                raise NoFitError(f"has no solution: {why}")
        curve = family.curve(*theta)
        loglik = float(_loglik(family, theta[None], sample)[0])
        reported = curve.survival(sample.floors)
        mean = sample.floors + (curve.mean - curve.lev(sample.floors)) / reported
        values = [float(value) for value in family.natural(*theta)]
        if family.names[-1] == "total_loss" and not has_total:
            values[-1], errors[-1] = 0.0, np.nan
        if not np.isfinite(mean).all() or any(v and not 1e-30 < v < 1e30 for v in values):
            raise NoFitError("did not converge: its parameters run to the family's edge")
        return Fit(
            model,
            method,
            theta,
            curve,
            dict(zip(family.names, values)),
            dict(zip(family.names, errors.tolist())),
            loglik,
            2 * size - 2 * loglik,
            size * math.log(count) - 2 * loglik,
            *_distances(curve, sample),
            float(mean.mean()),
            float(np.mean(curve.total_loss_probability / reported)),
        )


def bootstrap(fitted: Fit, sample: Sample, resamples: int, seed: int) -> Array:
    """The parameters, then the mean, of each resample of the rows whose fit converged."""
    family, count = FAMILIES[fitted.model], len(sample.rates)
    generator, batch = np.random.default_rng(seed), max(1, MOST_CELLS // count)
    firsts, estimates = range(0, resamples, batch), []
    for first in tracked(firsts, len(firsts), f"Resampling {fitted.model}"):
        drawn = sample.take(generator.integers(count, size=(min(batch, resamples - first), count)))
        if fitted.method == "mle":
            found = maximise(
                partial(_loglik_of_resamples, family, drawn),
                np.tile(np.maximum(fitted.theta, -200), (len(drawn.rates), 1)),
            )
            theta = found.theta[found.converged]
        else:
            theta = match_moments(fitted.model, drawn.rates)
            theta = theta[np.isfinite(theta).all(axis=1)]
        with np.errstate(all="ignore"):
            mean = np.broadcast_to(family.curve(*theta.T).mean, len(theta))
            estimates.append(np.column_stack([*family.natural(*theta.T), mean]))
    return np.concatenate(estimates)


def fit_by_size(sample: Sample, sizes: Array, method: str) -> list[tuple[Array, Fit | NoFitError]]:
    """c in up to six bands of about equal count, with 30 losses or more in each where possible."""
    bands = min(6, max(2, len(sizes) // 30))
    edges = np.quantile(sizes, np.arange(1, bands) / bands, method="lower")
    band = np.searchsorted(edges, sizes)
    results: list[tuple[Array, Fit | NoFitError]] = []
    for rows in (band == each for each in np.unique(band)):
        try:
            results.append((sizes[rows], fit("swissre", sample.take(rows), method)))
        except NoFitError as error:
            results.append((sizes[rows], error))
    return results
