"""Fit several families to one list of losses: their ranking, their intervals, and c by size."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array
from ratexl.curves.families import FAMILIES
from ratexl.curves.fitting import Fit, NoFitError, Sample, bootstrap, fit
from ratexl.errors import refusal, suggest

LOSSES_PER_BAND = 30
"""A size band is given at least this many, where there are enough for two bands."""
MOST_BANDS = 6


class Observed(NamedTuple):
    """What the fits are compared with."""

    losses: int
    total_losses: int
    mean: float
    truncated: bool
    """Whether only losses above a threshold are listed."""

    @property
    def total_loss_share(self) -> float:
        """The share of the losses that are total."""
        return self.total_losses / self.losses


class Ranking(NamedTuple):
    """The families fitted to one list of losses, beside what that list shows."""

    method: str
    observed: Observed
    fits: list[Fit]
    """The best AIC first."""
    failures: dict[str, str]
    """By model, why it has no fit."""


class Estimate(NamedTuple):
    """A parameter, with the range that holds 95% of its resamples if there are any."""

    name: str
    value: float
    standard_error: float | None
    low: float | None
    high: float | None


class Estimates(NamedTuple):
    """The parameters of one fitted family."""

    model: str
    parameters: list[Estimate]
    """With resamples, the curve's mean follows them."""
    converged: int
    """The resamples that gave a fit."""


class SizeBand(NamedTuple):
    """The losses on risks from `lower` to `upper`, in the file's money."""

    lower: float
    upper: float
    median: float
    losses: int
    fit: Fit | None
    failure: str = ""
    """Why it has no fit."""


def rank(models: Sequence[str], sample: Sample, method: str) -> Ranking:
    """Fit each model, and order those that worked."""
    fits = []
    failures = {}
    for model in models:
        try:
            fits.append(fit(model, sample, method))
        except NoFitError as error:
            failures[model] = str(error)
    fits.sort(key=lambda each: each.aic)
    observed = Observed(
        losses=len(sample.rates),
        total_losses=int(sample.is_total.sum()),
        mean=float(sample.rates.mean()),
        truncated=sample.is_truncated,
    )
    return Ranking(method=method, observed=observed, fits=fits, failures=failures)


def estimate(fitted: Fit, sample: Sample, resamples: int, seed: int) -> Estimates:
    """A fit's parameters, with percentile intervals from that many resamples."""
    values = dict(fitted.parameters)
    drawn = np.empty((0, 0))
    if resamples:
        values["mean"] = float(fitted.curve.mean)
        drawn = bootstrap(fitted, sample, resamples, seed)
    parameters = []
    for column, (name, value) in enumerate(values.items()):
        low = high = None
        if len(drawn):
            low, high = np.quantile(drawn[:, column], [0.025, 0.975])
        error = fitted.errors.get(name)
        parameters.append(
            Estimate(name=name, value=value, standard_error=error, low=low, high=high)
        )
    return Estimates(model=fitted.model, parameters=parameters, converged=len(drawn))


def _fit_band(sample: Sample, sizes: Array, method: str) -> SizeBand:
    band = SizeBand(
        lower=sizes.min(),
        upper=sizes.max(),
        median=float(np.median(sizes)),
        losses=len(sizes),
        fit=None,
    )
    try:
        return band._replace(fit=fit("swissre", sample, method))
    except NoFitError as error:
        return band._replace(failure=str(error))


def fit_by_size(sample: Sample, sizes: Array, method: str) -> list[SizeBand]:
    """The Swiss Re c in rising bands of insured value, with about as many losses in each."""
    count = min(MOST_BANDS, max(2, len(sizes) // LOSSES_PER_BAND))
    edges = np.quantile(sizes, np.arange(1, count) / count, method="lower")
    band_of_loss = np.searchsorted(edges, sizes)
    bands = []
    for band in np.unique(band_of_loss):
        rows = band_of_loss == band
        bands.append(_fit_band(sample.take(rows), sizes[rows], method))
    return bands


def model_names(models: Sequence[str], place: str) -> list[str]:
    """The families that are named, each once; one text may name several, with commas."""
    names = [name.strip().lower() for each in models for name in str(each).split(",")]
    for name in names:
        if name not in FAMILIES:
            raise refusal(place, f'"{name[:40]}" is not a model.', suggest(name, FAMILIES))
    return list(dict.fromkeys(names))
