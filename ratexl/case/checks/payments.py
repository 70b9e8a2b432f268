"""An index clause has the payments that it needs, and `payments` is used and is in years."""

from ratexl.case.case import Case
from ratexl.case.checks.base import Faults, needs
from ratexl.notes import Notes
from ratexl.rating.payments import Payments

LONGEST_MEAN_TIME = 20
"""In years. Hardly any book pays more slowly."""


@needs("layers", "payments")
def clauses_have_payments(case: Case, notes: Notes) -> Faults:
    """Each clause has a pattern and an index, and the index a clause."""
    clauses = {i: layer.index_clause for i, layer in enumerate(case.layers) if layer.index_clause}
    has_index = case.payments is not None and case.payments.inflation is not None
    if clauses and not has_index:
        yield (
            ["layers", min(clauses), "index_clause"],
            "the clause needs to know when claims are paid, and how its index will rise.\n"
            "Add `payments: {pattern: {1: 25%, 2: 55%, 3: 20%}, inflation: 4%}` or the like.",
        )
    if has_index and not clauses:
        notes.warn("`payments.inflation` is not used: no layer has an `index_clause`.")
    elif case.payments and case.payments.discount is None and not clauses:
        notes.warn("`payments` changes no price: it has no `discount`, and no layer has a clause.")
    for i, clause in clauses.items():
        if clause.kind == "full" and clause.margin:
            notes.warn(
                f"{case.layers[i].label}: `margin` is not used, since a full clause has none. For "
                "one that starts at a margin, write `kind: franchise` or `kind: severe`."
            )


def _looks_like_months(payments: Payments) -> bool:
    """Half-years up to 12 or more, quarters up to 24 or more, or far too slow for years."""
    times = payments.years
    in_half_years = times[-1] >= 12 and all(time % 6 == 0 for time in times)
    in_quarters = times[-1] >= 24 and all(time % 3 == 0 for time in times)
    return in_half_years or in_quarters or payments.mean_time > LONGEST_MEAN_TIME


@needs("payments")
def pattern_is_in_years(case: Case, notes: Notes) -> Faults:
    """Only a warning, since such times could be years."""
    if case.payments and _looks_like_months(case.payments):
        last = case.payments.years[-1]
        notes.warn(
            "The times of `payments.pattern` look like months, but are read as years: the last "
            f"payment is {last:g} years after inception. If they are months, divide each by 12."
        )
    yield from ()
