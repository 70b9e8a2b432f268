"""The tables of the index clause, and of the layers' payments."""

from ratexl.amounts import percent
from ratexl.rating.payments import Payments
from ratexl.steps.index_clause import clause_effects
from ratexl.steps.pipeline import Pipeline
from ratexl.tables.table import Kind, Row, Table, across, by_layer
from ratexl.treaty.quote import Quote

INDEX_CLAUSE: dict[str, Kind] = {
    "layer": "text",
    "kind": "text",
    "factor": "number",
    "priority": "money",
    "top": "money",
    "without_clause": "rate",
    "with_clause": "rate",
    "effect": "change",
}
PAYMENTS: dict[str, Kind] = {
    "layer": "text",
    "years": "bound",
    "claim_share": "percent",
    "layer_share": "percent",
    "payment": "money",
    "present_value": "money",
}


def index_clause(run: Pipeline) -> Table:
    """Each layer's moved bounds, and its rate with and without its clause."""
    note = "The factor moves both bounds and the annual terms. Rates are before those terms."
    return Table("index_clause", "The index clause", INDEX_CLAUSE, clause_effects(run), note)


def payments_by_year(quotes: list[Quote], payments: Payments) -> Table:
    """What each layer is expected to pay at each time."""
    timed = {quote.layer: quote.timing.recoveries for quote in quotes if quote.timing}
    rows: list[Row] = []
    for layer, amounts in timed.items():
        shares = amounts / (amounts.sum() or 1.0)
        values = amounts * payments.discount_factors
        rows += across(layer, list(payments.years), list(payments.shares), shares, amounts, values)
    title = "Each layer's expected payments"
    times = [
        f"{years:g} ({percent(share)})" for years, share in zip(payments.years, payments.shares)
    ]
    note = "By years after inception, with the share of each claim that is paid then."
    brief = by_layer(title, "years", list(timed), "money", across(times, *timed.values()))
    return Table("payments", title, PAYMENTS, rows, note, brief=brief)
