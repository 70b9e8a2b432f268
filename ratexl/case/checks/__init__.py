"""Checks that span the sections of a case."""

from ratexl.case.case import Case
from ratexl.case.checks import keys, payments, rows, slip, units, years
from ratexl.errors import Problem
from ratexl.notes import Notes

CHECKS = (
    keys.something_to_price_from,
    keys.every_key_applies,
    keys.split_and_threshold_apply,
    keys.layers_have_their_own_names,
    payments.clauses_have_payments,
    payments.pattern_is_in_years,
    slip.slips_hold_together,
    units.layers_share_units,
    years.experience_years,
    years.index_covers_every_year,
    rows.rows_suit_their_curves,
    rows.schedules_have_a_premium,
    rows.segments_are_known,
    keys.segments_have_claims,
    rows.fallbacks_apply,
    rows.loss_ratios,
    rows.frequency_source,
    units.premiums_share_units,
    units.amounts_share_units,
)
"""In the order of their messages."""


def run_checks(case: Case, broken: set[str], notes: Notes) -> list[Problem]:
    """Every fault found. A check that needs a section which could not be read is skipped."""
    problems = []
    for check in CHECKS:
        if check.sections.isdisjoint(broken):
            for key, message in check.find(case, notes):
                problems.append(case.origin.document.problem(key, message))
    return problems
