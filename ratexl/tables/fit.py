"""The tables of `fit`."""

from collections.abc import Sequence

from ratexl.analysis.fit import Estimates, Observed, Ranking, SizeBand
from ratexl.curves.fitting import Fit
from ratexl.tables.table import Kind, Row, Table

_FITS: dict[str, Kind] = {
    "model": "text",
    "method": "text",
    "loglik": "number",
    "aic": "number",
    "fitted_mean": "number",
    "observed_mean": "number",
    "bic": "number",
    "ks": "number",
    "cvm": "number",
    "fitted_total_loss": "percent",
    "observed_total_loss": "percent",
    "mean_above_threshold": "number",
    "total_loss_above_threshold": "percent",
    "losses": "count",
    "curve": "text",
}
_PARAMETERS: dict[str, Kind] = {
    "model": "text",
    "parameter": "text",
    "estimate": "number",
    "standard_error": "number",
    "low": "number",
    "high": "number",
    "converged": "count",
}
_BY_SIZE: dict[str, Kind] = {
    "size": "money",
    "c": "number",
    "standard_error": "number",
    "lower": "money",
    "upper": "money",
    "losses": "count",
}


def _fit_row(fit: Fit, observed: Observed) -> Row:
    cells = {
        "model": fit.model,
        "method": fit.method,
        "loglik": fit.loglik,
        "aic": fit.aic,
        "fitted_mean": fit.curve.mean,
        "observed_mean": observed.mean,
        "bic": fit.bic,
        "ks": fit.ks,
        "cvm": fit.cvm,
        "fitted_total_loss": fit.curve.total_loss_probability,
        "observed_total_loss": observed.total_loss_share,
        "losses": observed.losses,
        "curve": fit.spelling,
    }
    if observed.truncated:
        cells["mean_above_threshold"] = fit.mean
        cells["total_loss_above_threshold"] = fit.total_loss
    return [cells.get(column) for column in _FITS]


def _fits_note(ranking: Ranking) -> str:
    observed = ranking.observed
    note = (
        f"Observed: {observed.losses:,} losses, with a mean of {observed.mean:.4g} and "
        f"{observed.total_loss_share:.2%} total losses."
    )
    if observed.truncated:
        note += " Compare those with the fitted figures above the threshold."
    note += "\nTo use one, paste its line into a case:"
    for fit in ranking.fits:
        note += f"\n  # {fit.model}\n  curve: {fit.spelling}"
    return note


def fits_table(ranking: Ranking) -> Table:
    """Each fit beside what was observed."""
    rows = [_fit_row(fit, ranking.observed) for fit in ranking.fits]
    title = f"Fits by {ranking.method}, the best AIC first"
    return Table("fits", title, _FITS, rows, _fits_note(ranking)).with_brief(
        "model",
        "loglik",
        "aic",
        "bic",
        "ks",
        "cvm",
        "fitted_mean",
        "fitted_total_loss",
        "mean_above_threshold",
        "total_loss_above_threshold",
    )


def parameters_table(estimates: Sequence[Estimates], resamples: int) -> Table:
    """Every parameter of every fit."""
    rows: list[Row] = []
    for fit in estimates:
        converged = fit.converged if resamples else None
        rows += [
            (fit.model, each.name, each.value, each.standard_error, each.low, each.high, converged)
            for each in fit.parameters
        ]
    note = ""
    if resamples:
        note = f"low and high hold 95% of {resamples:,} resamples of the losses."
    return Table("parameters", "Parameters", _PARAMETERS, rows, note).with_brief()


def _as_in_a_case(size: float) -> str:
    if size > 1e4:
        return f"{size:_.0f}"
    return f"{size:.6g}"


def by_size_table(bands: Sequence[SizeBand]) -> Table:
    """c by size band, with a `c_table` to paste into a case."""
    rows = []
    note = (
        "Sizes are each band's median, in the file's money; index them to the pricing year.\n"
        "  curve:\n    c_table:"
    )
    for band in bands:
        if band.fit is None:
            continue
        c = band.fit.parameters["c"]
        rows.append((band.median, c, band.fit.errors["c"], band.lower, band.upper, band.losses))
        note += f"\n      {_as_in_a_case(band.median)}: {c:.3f}"
    if not rows:
        note = "No size band could be fitted."
    return Table("c_table", "c by size", _BY_SIZE, rows, note)
