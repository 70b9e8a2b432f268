"""The tables of `quote`."""

from ratexl.amounts import percent
from ratexl.analysis.study import Study
from ratexl.case.case import Case, Loadings
from ratexl.tables.payments import payments_by_year
from ratexl.tables.table import Kind, Table, by_layer, each_as
from ratexl.treaty.quote import Quote

QUOTE: dict[str, Kind] = {
    "layer": "text",
    "expected_loss": "money",
    "sd": "money",
    "p_attach": "percent",
    "p_exhaust": "percent",
    "pure_premium": "money",
    "premium": "money",
    "rate": "rate",
    "rol": "percent",
    "var": "money",
    "tvar": "money",
    "reinstatement_premium": "money",
}


def _optional_lines(case: Case) -> dict[str, bool]:
    """Whether the walk has each of the lines that only some cases have. They are its last."""
    return {
        "discount": case.payments is not None,
        "profit_commission": any(layer.profit_commission for layer in case.layers),
        "no_claims_bonus": any(layer.no_claims_bonus for layer in case.layers),
        "fixed_expense": bool(case.loadings and case.loadings.fixed_expense),
    }


def _walk(quotes: list[Quote], loadings: Loadings, optional: dict[str, bool]) -> Table:
    title = "From expected loss to premium"
    walks = [quote.walk(loadings) for quote in quotes]
    lines = []
    for name in walks[0]:
        amounts = [walk[name] for walk in walks]
        if any(amounts) or name == "premium":
            lines.append((name.replace("_", " "), *amounts))
    names = [name for name in walks[0] if name not in optional]
    names += [name for name, is_there in optional.items() if is_there]
    return Table(
        name="quote_walk",
        title=title,
        columns={"layer": "text", **each_as("money", names)},
        rows=[(quote.layer, *map(walk.get, names)) for quote, walk in zip(quotes, walks)],
        brief=by_layer(title, "item", [quote.layer for quote in quotes], "money", lines),
    )


def quote_tables(run: Study) -> list[Table]:
    """The premiums, the walk to them, and the annual loss."""
    quotes = run.programme.quotes
    loadings = run.case.loadings or Loadings()
    note = "After annual terms, for the placed share. The premium is payable in advance."
    if any(layer.swing for layer in run.case.layers):
        note += " Under a swing, it is what the swing should bring in on average."
    table = Table(
        name="quote",
        title="Quote",
        columns=QUOTE,
        rows=[[getattr(quote, name) for name in QUOTE] for quote in quotes],
        note=note,
    )
    risk = table.only(
        "layer", "sd", "p_attach", "p_exhaust", "var", "tvar", "reinstatement_premium"
    )._replace(
        name="quote_risk",
        title="The annual loss after terms",
        note=f"VaR and TVaR are at {percent(loadings.confidence)}.",
    )
    premiums = table.with_brief("layer", "expected_loss", "pure_premium", "premium", "rate", "rol")
    payments = run.case.payments
    tables = [premiums, _walk(quotes, loadings, _optional_lines(run.case)), risk]
    if payments:
        tables.append(payments_by_year(quotes, payments))
    return tables
