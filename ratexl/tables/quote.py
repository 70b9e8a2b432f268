"""The tables of `quote`."""

from ratexl.amounts import percent
from ratexl.analysis.study import Study
from ratexl.case.case import Loadings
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


def _walk(quotes: list[Quote], loadings: Loadings, *, is_discounted: bool) -> Table:
    title = "From expected loss to premium"
    walks = [quote.walk(loadings) for quote in quotes]
    lines = []
    for name in walks[0]:
        amounts = [walk[name] for walk in walks]
        if any(amounts) or name == "premium":
            lines.append((name.replace("_", " "), *amounts))
    names = [name for name in walks[0] if name != "discount"]
    if is_discounted:  # A new column goes last.
        names.append("discount")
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
    table = Table(
        name="quote",
        title="Quote",
        columns=QUOTE,
        rows=[[getattr(quote, name) for name in QUOTE] for quote in quotes],
        note="After annual terms, for the placed share. The premium is payable in advance.",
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
    tables = [premiums, _walk(quotes, loadings, is_discounted=payments is not None), risk]
    if payments:
        tables.append(payments_by_year(quotes, payments))
    return tables
