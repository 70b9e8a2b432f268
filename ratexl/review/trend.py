"""What there is to say of a steady trend, and of claims above an attachment."""

import math

import numpy as np

from ratexl.amounts import percent, short
from ratexl.boundary import reaches
from ratexl.case.case import Case
from ratexl.notes import Notes
from ratexl.rating.indexation import first_day
from ratexl.steps.indexed_claims import IndexedClaims
from ratexl.text import counted

MANY_LATE = 0.2
"""A share of the claims."""
NOTABLE_GAP = 0.05
"""Of the amount from which the claims count."""


def _dates(case: Case, indexed: IndexedClaims, notes: Notes) -> None:
    claims = indexed.claims
    key = "indices.claims"
    if np.isnan(claims.day).any():
        notes.assume(key, "A claim without a date is trended from the middle of its year.")
    if np.isnan(claims.day).all():
        return
    notes.assume(
        key,
        "A dated claim is trended from its date to the middle of the pricing year, and a reporting "
        "threshold from its year's first day.",
    )
    month = case.experience.start_month
    ends = np.array([first_day(year + 1, month) for year in case.experience.years])
    is_late = claims.day >= ends[np.searchsorted(case.experience.years, claims.year)]
    if is_late.mean() > MANY_LATE:
        notes.warn(
            f"{counted(is_late.sum(), 'claim is', 'claims are')} dated after the end of the year, "
            "as in a treaty on "
            "risks attaching. Its claims will fall later than the middle of the pricing year, so "
            "the trend is too short. To trend by whole years, leave out the claims' `date`."
        )


def _counts_from(case: Case, indexed: IndexedClaims, threshold: float) -> float:
    """The lowest amount at which the claims are used: by a burning cost, or by a calibration."""
    priorities = [layer.priority for layer in case.layers]
    used = [priority for priority in priorities if reaches(priority, indexed.floor)]
    if case.has_model:
        used.append(threshold)
    return min(used, default=math.inf)


def _attachments(case: Case, indexed: IndexedClaims, threshold: float, notes: Notes) -> None:
    if not (indexed.claims.attachment > 0).any():
        return
    notes.assume(
        "claims.attachment",
        "Each claim lies above its attachment, and the whole loss is trended. To trend only the "
        "listed amount, leave that column out: write `headers: {attachment: null}` beside `file:`.",
    )
    rounded = float(f"{indexed.whole_above:.3g}")
    if indexed.whole_above > (1 + NOTABLE_GAP) * _counts_from(case, indexed, threshold):
        notes.warn(
            f"Above attachments like those listed, a claim too small for the list may be up to "
            f"about {short(rounded)} today. Such claims are missing, so the experience below "
            "that is too low. Ask for a list from a lower threshold."
        )


def of_trend(case: Case, indexed: IndexedClaims, threshold: float, notes: Notes) -> None:
    """For a case with claims, which count above `threshold`."""
    own = {name: each.trend for name, each in case.segments.items() if each.trend is not None}
    for name, trend in own.items():
        text = f"The claims of {name} rise by {percent(trend)} a year; premiums follow the case's."
        notes.assume("segments", text, given=True)
    if case.trend or any(own.values()):
        _dates(case, indexed, notes)
    _attachments(case, indexed, threshold, notes)
