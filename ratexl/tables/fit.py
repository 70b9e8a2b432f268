"""The tables of `fit`."""

from collections.abc import Sequence

import numpy as np

from ratexl.arrays import Array
from ratexl.curves.fitting import Fit, NoFitError, Sample, bootstrap, fit, fit_by_size
from ratexl.errors import refusal
from ratexl.notes import Notes
from ratexl.steps.actual import CHANCE, poisson_p_value
from ratexl.tables.table import Kind, Row, Table

FAR_APART = 0.2


def fit_all(
    models: Sequence[str], sample: Sample, method: str, place: str, notes: Notes
) -> list[Fit]:
    """The fits that worked, the best AIC first."""
    fits, failures = [], []
    for model in models:
        try:
            fits.append(fit(model, sample, method))
        except NoFitError as error:
            failures.append(f"{model} by {method} {error}.")
            notes.warn(f"{failures[-1]} It is not ranked.")
    if not fits:
        raise refusal(place, " ".join(failures), "Try another --model or --method, or more losses.")
    mean, total = float(sample.rates.mean()), int((sample.rates >= 1).sum())
    fits.sort(key=lambda each: each.aic)
    if apart := [
        f"{each.model} {each.mean:.3g}" for each in fits if abs(each.mean / mean - 1) > FAR_APART
    ]:
        advice = (
            "." if sample.floors.any() else "; if only large losses are listed, give --threshold."
        )
        notes.warn(
            f"The fitted mean is far from the observed {mean:.3g}: {', '.join(apart)}. "
            f"The mean sets the frequency{advice}"
        )
    count = len(sample.rates)
    if apart := [
        f"{each.model} {each.total_loss:.2%}"
        for each in fits
        if poisson_p_value(total, each.total_loss * count) < 5 * CHANCE
        and abs(each.total_loss * count - total) > FAR_APART * total
    ]:
        notes.warn(
            f"The fitted share of total losses is far from the observed {total / count:.2%}: "
            f"{', '.join(apart)}."
        )
    if loose := [
        f"{name} of {each.model}"
        for each in fits
        for name, value in each.parameters.items()
        if value and not each.errors[name] < 2 * value and method == "mle"
    ]:
        notes.warn(
            f"The losses barely determine {', '.join(loose)}: very different values fit as well, "
            "so judge the curve and not those parameters or their intervals."
        )
    return fits


def fits_table(fits: list[Fit], sample: Sample) -> Table:
    columns: dict[str, Kind] = {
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
    mean, total, count = sample.rates.mean(), np.mean(sample.rates >= 1), len(sample.rates)
    truncated = bool(sample.floors.any())
    rows = [
        (
            f.model,
            f.method,
            f.loglik,
            f.aic,
            f.curve.mean,
            mean,
            f.bic,
            f.ks,
            f.cvm,
            f.curve.total_loss_probability,
            total,
            *((f.mean, f.total_loss) if truncated else (None, None)),
            count,
            f.spelling,
        )
        for f in fits
    ]
    note = f"Observed: {count:,} losses, with a mean of {mean:.4g} and {total:.2%} total losses."
    note += " Compare those with the fitted figures above the threshold." * truncated
    note += "\nTo use one, paste its line into a case:" + "".join(
        f"\n  # {f.model}\n  curve: {f.spelling}" for f in fits
    )
    table = Table("fits", f"Fits by {fits[0].method}, the best AIC first", columns, rows, note)
    return table._replace(
        brief=table.only(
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
    )


def parameters_table(
    fits: list[Fit], sample: Sample, resamples: int, seed: int, notes: Notes
) -> Table:
    columns: dict[str, Kind] = {
        "model": "text",
        "parameter": "text",
        "estimate": "number",
        "standard_error": "number",
        "low": "number",
        "high": "number",
        "converged": "count",
    }
    rows: list[Row] = []
    for each in fits:
        estimates = each.parameters | ({"mean": float(each.curve.mean)} if resamples else {})
        drawn = bootstrap(each, sample, resamples, seed) if resamples else np.empty((0, 0))
        if len(drawn) < resamples:
            notes.warn(
                f"{resamples - len(drawn):,} of {resamples:,} resamples of {each.model} gave no "
                "fit; the interval is that of the rest."
            )
        ends = (
            np.quantile(drawn, [0.025, 0.975], axis=0).T
            if len(drawn)
            else [(None, None)] * len(estimates)
        )
        rows += [
            (
                each.model,
                name,
                value,
                each.errors.get(name),
                *end,
                len(drawn) if resamples else None,
            )
            for (name, value), end in zip(estimates.items(), ends)
        ]
    table = Table(
        "parameters",
        "Parameters",
        columns,
        rows,
        f"low and high hold 95% of {resamples:,} resamples of the losses." * bool(resamples),
    )
    return table._replace(brief=table.only())


def by_size_table(sample: Sample, sizes: Array, method: str, notes: Notes) -> Table:
    rows = []
    for band, result in fit_by_size(sample, sizes, method):
        if isinstance(result, NoFitError):
            notes.warn(f"c for sizes from {band.min():,.6g} to {band.max():,.6g} {result}.")
        else:
            rows.append(
                (
                    float(np.median(band)),
                    result.parameters["c"],
                    result.errors["c"],
                    band.min(),
                    band.max(),
                    len(band),
                )
            )
    if any(row[-1] < 30 for row in rows):
        notes.warn("A size band has fewer than 30 losses, so its c is rough.")
    points = "".join(
        f"\n      {f'{row[0]:_.0f}' if row[0] > 1e4 else f'{row[0]:.6g}'}: {row[1]:.3f}"
        for row in rows
    )
    note = (
        "Sizes are each band's median, in the file's money; index them to the pricing year.\n"
        f"  curve:\n    c_table:{points}"
    )
    columns: dict[str, Kind] = {
        "size": "money",
        "c": "number",
        "standard_error": "number",
        "lower": "money",
        "upper": "money",
        "losses": "count",
    }
    return Table(
        "c_table", "c by size", columns, rows, note if rows else "No size band could be fitted."
    )
