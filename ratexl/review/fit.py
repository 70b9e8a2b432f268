"""What there is to tell about fitted curves."""

from collections.abc import Sequence

from ratexl.analysis.fit import LOSSES_PER_BAND, Estimates, Observed, Ranking, SizeBand
from ratexl.curves.fitting import Fit
from ratexl.errors import refusal
from ratexl.notes import Notes
from ratexl.rating.chance import CHANCE, is_beyond_chance

FAR_APART = 0.2
"""A fitted figure is far from the observed one if it misses by more than this share of it."""


def review_ranking(ranking: Ranking, place: str, notes: Notes) -> None:
    """Warn of models that failed or fit badly, and refuse the file at `place` if all failed."""
    failures = [f"{model} by {ranking.method} {why}." for model, why in ranking.failures.items()]
    for failure in failures:
        notes.warn(f"{failure} It is not ranked.")
    if not ranking.fits:
        raise refusal(place, " ".join(failures), "Try another --model or --method, or more losses.")
    _review_means(ranking.fits, ranking.observed, notes)
    _review_total_losses(ranking.fits, ranking.observed, notes)
    if ranking.method == "mle":
        _review_standard_errors(ranking.fits, notes)


def _review_means(fits: Sequence[Fit], observed: Observed, notes: Notes) -> None:
    far = [fit for fit in fits if abs(fit.mean / observed.mean - 1) > FAR_APART]
    if not far:
        return
    means = ", ".join(f"{fit.model} {fit.mean:.3g}" for fit in far)
    advice = "" if observed.truncated else "; if only large losses are listed, give --threshold"
    notes.warn(
        f"The fitted mean is far from the observed {observed.mean:.3g}: {means}. "
        f"The mean sets the frequency{advice}."
    )


def _misses_total_losses(fit: Fit, observed: Observed) -> bool:
    actual = observed.total_losses
    expected = fit.total_loss * observed.losses
    beyond_chance = is_beyond_chance(actual, expected, 5 * CHANCE)
    return beyond_chance and abs(expected - actual) > FAR_APART * actual


def _review_total_losses(fits: Sequence[Fit], observed: Observed, notes: Notes) -> None:
    far = [fit for fit in fits if _misses_total_losses(fit, observed)]
    if not far:
        return
    shares = ", ".join(f"{fit.model} {fit.total_loss:.2%}" for fit in far)
    notes.warn(
        "The fitted share of total losses is far from the observed "
        f"{observed.total_loss_share:.2%}: {shares}."
    )


def _review_standard_errors(fits: Sequence[Fit], notes: Notes) -> None:
    loose = []
    for fit in fits:
        for name, value in fit.parameters.items():
            determined = fit.errors[name] < 2 * value  # Not so if the error is NaN.
            if value and not determined:
                loose.append(f"{name} of {fit.model}")
    if loose:
        notes.warn(
            f"The losses barely determine {', '.join(loose)}: very different values fit as well, "
            "so judge the curve and not those parameters or their intervals."
        )


def review_resamples(estimates: Sequence[Estimates], resamples: int, notes: Notes) -> None:
    """Warn of each model that some resamples could not be fitted to."""
    for each in estimates:
        if failed := resamples - each.converged:
            notes.warn(
                f"{failed:,} of {resamples:,} resamples of {each.model} gave no fit; "
                "the interval is that of the rest."
            )


def review_size_bands(bands: Sequence[SizeBand], notes: Notes) -> None:
    """Warn of bands that have no c, or a rough one."""
    for band in bands:
        if band.fit is None:
            notes.warn(f"c for sizes from {band.lower:,.6g} to {band.upper:,.6g} {band.failure}.")
    if any(band.fit and band.losses < LOSSES_PER_BAND for band in bands):
        notes.warn(f"A size band has fewer than {LOSSES_PER_BAND} losses, so its c is rough.")
