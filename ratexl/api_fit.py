"""Fitting exposure curves from Python."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from numbers import Integral
from typing import Any

from ratexl.analysis.fit import model_names
from ratexl.case import fields as f
from ratexl.case.python_losses import read_python_losses
from ratexl.curves.base import ExposureCurve
from ratexl.curves.families import FAMILIES
from ratexl.errors import CaseError, Problem, refusal, suggest
from ratexl.limits import MOST_RESAMPLES
from ratexl.notes import Notes
from ratexl.output.notebook import as_html
from ratexl.tables.fitting import Choices, fit_and_tabulate
from ratexl.tables.table import Table, assumptions, records_by_name

_METHODS = ("mle", "tlmme")
_ARGUMENTS = {
    "--size COLUMN": "`size`",
    "--threshold": "`threshold`",
    "--by-size": "`by_size`",
    "--model": "`models`",
    "--method": "`method`",
}
"""The argument for each of the command's options that a message may name."""


@dataclass(frozen=True, eq=False)
class FittedCurves:
    """The curves that were fitted to one list of losses."""

    curves: dict[str, ExposureCurve]
    """By model, the best AIC first."""
    tables: dict[str, list[dict[str, Any]]]
    """By name, as `ratexl fit --format json` gives them."""
    warnings: list[str]
    _shown: list[Table] = field(repr=False)

    @property
    def best(self) -> ExposureCurve:
        """The curve with the best AIC."""
        return next(iter(self.curves.values()))

    def _repr_html_(self) -> str:
        return as_html(self._shown, self.warnings)

    def __repr__(self) -> str:
        ranked = ", ".join(f"{row['model']} {row['aic']:,.1f}" for row in self.tables["fits"])
        return f"<FittedCurves by AIC: {ranked}; warnings: {len(self.warnings)}>"


def _in_python(text: str) -> str:
    """A message of the command's, with our arguments for its options."""
    for option, argument in _ARGUMENTS.items():
        text = text.replace(option, argument)
    return re.sub(r"add --scale '.*'", "divide by 100", text)


def _model_names(models: str | Sequence[str] | None) -> list[str]:
    if models is None:
        return list(FAMILIES)
    names = model_names([models] if isinstance(models, str) else models, "models")
    if not names:
        raise refusal("models", "this is empty.", "Name one, or leave it out to fit them all.")
    return names


def _floor(threshold: float | str, method: str) -> float:
    try:
        floor = f.amount()(str(threshold))
    except ValueError as error:
        raise refusal("threshold", *str(error).rsplit("\n", 1)) from None
    if floor and method == "tlmme":
        raise refusal("threshold", "moment matching needs every loss.", 'Use method="mle".')
    return floor


def _check_options(method: str, bootstrap: int, seed: int) -> None:
    if method not in _METHODS:
        raise refusal("method", f'"{method}" is not a method.', suggest(str(method), _METHODS))
    is_count = isinstance(bootstrap, Integral) and not isinstance(bootstrap, bool)
    if not is_count or not 0 <= bootstrap <= MOST_RESAMPLES:
        mend = f"Write a whole number from 0 to {MOST_RESAMPLES:,}."
        raise refusal("bootstrap", f"{bootstrap!r} is not a number of resamples.", mend)
    if not isinstance(seed, Integral) or seed < 0:
        raise refusal("seed", f"{seed!r} is not a seed.", "Write a whole number, 0 or more.")


def fit(
    data: Any = None,
    *,
    loss: Any = None,
    size: Any = None,
    rate: Any = None,
    models: str | Sequence[str] | None = None,
    method: str = "mle",
    threshold: float | str = 0,
    by_size: bool = False,
    bootstrap: int = 0,
    seed: int = 1,
) -> FittedCurves:
    """Fit exposure curves to a list of losses, and rank them, as `ratexl fit` does.

    Give `loss` and `size` (the insured value), or `rate` (the one over the other). They are
    arrays, or the headers of columns of `data`, which is a data frame or a file's path.
    `threshold` says that only losses above it are listed. Raises CaseError.
    """
    names = _model_names(models)
    _check_options(method, bootstrap, seed)
    floor = _floor(threshold, method)
    notes = Notes()
    columns = {"rate": rate, "loss": loss, "size": size}
    try:
        sample, sizes = read_python_losses(data, columns, floor, by_size, notes)
        choices = Choices(names, method, by_size, bootstrap, seed)
        fits, tables = fit_and_tabulate(sample, sizes, choices, "data", notes)
    except CaseError as error:
        problems = [Problem(*map(_in_python, problem)) for problem in error.problems]
        raise CaseError(*problems) from None
    return FittedCurves(
        curves={each.model: each.curve for each in fits},
        tables=records_by_name([*tables, assumptions(notes)]),
        warnings=[_in_python(warning) for warning in notes.warnings],
        _shown=tables,
    )
