"""An index clause has the payments that it needs, and `payments` something to apply to."""

from ratexl.case.case import Case
from ratexl.case.checks.base import Faults, needs
from ratexl.notes import Notes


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
