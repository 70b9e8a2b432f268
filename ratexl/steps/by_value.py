"""The premiums of a schedule that has none: the year's subject premium, at one rate on value."""

from contextlib import suppress

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.case.case import Case
from ratexl.curves.base import Choice
from ratexl.portfolio.exposure import make_rows
from ratexl.portfolio.profile import Profile
from ratexl.portfolio.split import TooFineError, split_bands


def value_covered(rows: Profile, choice: Choice) -> Array:
    """Each row's gross premium at a rate of 100%: value x share x (G(A + L) - G(A)).

    The attachment A and the limit L are shares of the value here, and G is the exposure curve.
    """
    if not np.ndim(rows.attachment) and not np.ndim(rows.limit):
        return floats(rows.sum_insured * rows.share)
    of_one_risk = np.zeros(rows.rows)
    for weight, curve in choice.resolve(rows.size, lambda _: 1.0):
        _, loss = make_rows(curve, rows.rows, rows.size, rows.attachment, rows.limit, rows.share)
        of_one_risk += weight * loss / curve.mean
    return of_one_risk * floats(rows.risks)


def with_premiums(case: Case, year: int) -> Profile | None:
    """That year's schedule with gross premiums, in its own money; None with nothing to spread."""
    profile = case.profiles[year]
    subject_premium = case.subject_premium(year)
    if subject_premium is None:
        return None
    split = profile
    with suppress(TooFineError):  # Step 2 refuses it.
        split = split_bands(profile, case.split)
    indexed = split.indexed(case.inflation(year))
    gross: Array = np.zeros(split.rows)
    for group in case.groups(indexed):
        assert group.curve is not None
        gross[group.rows] = value_covered(indexed.take(group.rows), group.curve)
    net = np.sum(gross * indexed.retained(case.surplus(year)))
    if not net:
        return None
    if split.origin is not None:
        gross = np.bincount(split.origin, gross)
    return profile._replace(premium=gross * (subject_premium / net))
