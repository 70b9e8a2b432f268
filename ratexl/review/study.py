"""All that a run has to tell its user."""

from collections.abc import Callable

from ratexl.analysis.study import Study
from ratexl.notes import Notes
from ratexl.review import calibration, indexation, interval, models, price, rate_changes, treaty


def _of_size_fit(run: Study, notes: Notes) -> None:
    from ratexl.review.by_size import of_size_fit  # Only a run that needs it loads it.

    of_size_fit(run, notes)


REVIEWS: dict[str, Callable[[Study, Notes], None]] = {
    "indices": indexation.of_indices,
    "indexation": indexation.of_indexation,
    "exposure": models.of_exposure,
    "frequency": models.of_frequency,
    "asif": models.of_asif,
    "pareto": models.of_pareto,
    "methods": models.of_methods,
    "burns": treaty.of_burns,
    "calibration": calibration.of_calibration,
    "size_fit": _of_size_fit,
    "rates": rate_changes.of_rates,
    "prices": price.of_prices,
    "intervals": interval.of_intervals,
    "programme": treaty.of_programme,
}
"""By the name of the result that each puts into words, in the order of their messages."""


def review(run: Study) -> Notes:
    """The notes from reading the case, then those on each result that has been worked out."""
    notes = Notes(run.case.origin.notes)
    for result, put_into_words in REVIEWS.items():
        if run.has_run(result):
            put_into_words(run, notes)
    return notes
