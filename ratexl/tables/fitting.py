"""All that `fit` works out and shows, for the command and for Python."""

from typing import NamedTuple

from ratexl.analysis import fit as fitting
from ratexl.arrays import Array
from ratexl.curves.fitting import Fit, Sample
from ratexl.notes import Notes
from ratexl.review import fit as review
from ratexl.tables.fit import by_size_table, fits_table, parameters_table
from ratexl.tables.table import Table


class Choices(NamedTuple):
    """What the user asks of a fit."""

    models: list[str]
    method: str
    by_size: bool
    bootstrap: int
    seed: int


def fit_and_tabulate(
    sample: Sample, sizes: Array, choices: Choices, place: str, notes: Notes
) -> tuple[list[Fit], list[Table]]:
    """The fits, the best first, and their tables. `place` names the losses in an error."""
    ranking = fitting.rank(choices.models, sample, choices.method)
    review.review_ranking(ranking, place, notes)
    resamples = choices.bootstrap
    estimates = [fitting.estimate(each, sample, resamples, choices.seed) for each in ranking.fits]
    review.review_resamples(estimates, resamples, notes)
    tables = [fits_table(ranking), parameters_table(estimates, resamples)]
    if choices.by_size:
        bands = fitting.fit_by_size(sample, sizes, choices.method)
        review.review_size_bands(bands, notes)
        tables.append(by_size_table(bands))
    return ranking.fits, tables
