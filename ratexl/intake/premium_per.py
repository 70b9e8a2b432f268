"""A policy's premium, repeated on each of its sites, counted once and spread over them."""

import numpy as np

from ratexl.arrays import Array
from ratexl.boundary import NEAR
from ratexl.errors import CaseError
from ratexl.intake.frame import Frame
from ratexl.intake.grouping import Groups
from ratexl.notes import Notes

POLICY = "premium_per"
"""The column of a frame that holds each row's policy."""


def spread_premiums(frame: Frame, sites: Array, used: Array, notes: Notes) -> Frame:
    """By insured value, over each policy's `sites`. Those that are not `used` take their part away.

    Raises CaseError unless a policy states one premium, on any or all of its rows.
    """
    rows = np.flatnonzero(sites)
    keys = [frame.columns[name][rows] for name in (POLICY, "year") if name in frame.columns]
    policies = Groups.by(keys)
    stated = frame.numbers("premium")[rows]
    premiums = policies.spread(policies.largest(stated))
    differs = (stated != 0) & (np.abs(stated - premiums) > NEAR * np.abs(premiums))
    is_wanted = policies.spread(policies.total(used[rows]) > 0)

    def marked(some: Array) -> Array:
        mask = np.zeros(frame.rows, dtype=bool)
        mask[rows] = some
        return mask

    problems = [
        *frame.faults(marked(keys[0] == "") & used, "", "the row's policy is blank.", "Write it."),
        *frame.faults(
            marked(differs & is_wanted & (keys[0] != "")),
            "premium",
            "premium is {}, and another row of the same policy has a higher one.",
            "If each site has its own premium, remove `premium_per`.",
        ),
    ]
    if problems:
        raise CaseError(*problems)
    # A value that is blank or negative is refused later, if its row is used.
    weights = np.fmax(frame.numbers("sum_insured")[rows], 0.0)
    weights = np.where(policies.spread(policies.total(weights)) > 0, weights, 1.0)
    spread = frame.numbers("premium").copy()
    spread[rows] = premiums * weights / policies.spread(policies.total(weights))
    how = "by insured value" if "sum_insured" in frame.columns else "evenly"
    text = f"Each policy's premium is counted once, and spread over its rows {how}."
    if (is_wanted & ~used[rows]).any():
        text += " Rows that are left out take their part with them."
    notes.assume("premium_per", text, given=True)
    return frame._replace(columns={**frame.columns, "premium": spread})
