"""The results of a batch, and how they differ from a baseline."""

from collections.abc import Iterator
from typing import Any

from ratexl.analysis.baseline import Change
from ratexl.analysis.outcomes import Outcome, Outcomes
from ratexl.intake.currency_names import currency_of
from ratexl.tables import price as price_tables
from ratexl.tables.offer import LOSS_RATIOS, OFFER, OUTTURN, offer_record, outturn_row
from ratexl.tables.table import Kind, Row, Stream, Table, ratio
from ratexl.text import counted
from ratexl.treaty.account import Outturn

BRIEF = ("case", "status", "layer", "selected", "low", "high", "expected_loss")
NO_CURRENCY = "not stated"
RENAMED = {"premium": "offered_premium", "expected_loss": "loss_after_terms"}
"""The columns of an offer whose own names would mislead in the summary."""


def _layer_columns(with_interval: bool) -> dict[str, Kind]:
    """The columns of an outcome's rows."""
    columns = dict(price_tables.PRICE)
    if with_interval:
        columns |= price_tables.INTERVAL
    return {**columns, "pareto": "rate", "quoted_premium": "money"}


def _offer_columns(with_interval: bool) -> dict[str, Kind]:
    columns: dict[str, Kind] = {"currency": "text"}
    for name, kind in (OFFER | LOSS_RATIOS if with_interval else OFFER).items():
        if name != "layer":
            columns[RENAMED.get(name, name)] = kind
    return columns


def _offer_figures(outcome: Outcome, layer: Any) -> dict[str, Any]:
    record = offer_record(outcome.offers[layer]) if layer in outcome.offers else {}
    figures = {RENAMED.get(name, name): figure for name, figure in record.items()}
    return {"currency": outcome.currency, **figures}


def summary_table(outcomes: Outcomes, with_interval: bool) -> Table:
    """A row for each layer of each case, and one without figures for a case that failed."""
    layer_columns = _layer_columns(with_interval)
    columns: dict[str, Kind] = {
        "case": "text",
        "status": "text",
        **layer_columns,
        "message": "text",
    }
    of_offers = _offer_columns(with_interval) if outcomes.has_offers else {}
    columns |= of_offers
    no_figures = [None] * len(layer_columns)

    def rows() -> Iterator[Row]:
        for outcome in outcomes:
            message = " | ".join(outcome.messages)
            for figures in outcome.rows or [no_figures]:
                offered = _offer_figures(outcome, figures[0])
                yield (
                    outcome.case,
                    outcome.status,
                    *figures,
                    message,
                    *map(offered.get, of_offers),
                )

    # `Table.with_brief` would hold every row at once.
    brief_columns = {name: kind for name, kind in columns.items() if name in BRIEF}
    positions = [i for i, name in enumerate(columns) if name in BRIEF]

    def brief_rows() -> Iterator[Row]:
        for row in rows():
            yield [row[i] for i in positions]

    passed = outcomes.count - outcomes.failures
    table = Table(
        name="summary",
        title="Summary",
        columns=columns,
        rows=Stream(rows),
        note=f"{passed:,} of {counted(outcomes.count, 'case')} passed.",
    )
    brief = table._replace(columns=brief_columns, rows=Stream(brief_rows))
    return table._replace(brief=brief)


def _book(outcomes: Outcomes) -> Table:
    """Money is never added up across currencies."""
    totals: dict[str, list[float]] = {}
    for outcome in outcomes:
        for offer in outcome.offers.values():
            figures = [1, offer.premium, offer.judged, offer.quoted, *offer.outturn]
            currency = currency_of(outcome.currency) or outcome.currency.upper()
            so_far = totals.get(currency, [0] * len(figures))
            totals[currency] = [total + figure for total, figure in zip(so_far, figures)]
    rows = []
    for currency, (layers, premium, judged, quoted, *sums) in sorted(totals.items()):
        figures_of_book = outturn_row(Outturn(*sums))
        rows.append(
            (currency or NO_CURRENCY, layers, premium, *figures_of_book, ratio(judged, quoted))
        )
    note = "The layers with an offer, for their placed shares."
    if "" in totals:
        note += " Cases that state no `currency` are added up as if they had the same."
    if outcomes.errors:
        note += f" Not in these totals: the cases with an error ({outcomes.errors:,})."
    columns: dict[str, Kind] = {"currency": "text", "layers": "count", "premium": "money"}
    columns |= {**OUTTURN, "adequacy": "percent"}
    table = Table("book", "The renewal book", columns, rows, note)
    return table.with_brief(
        *(name for name in columns if name not in ("premium", "profit_commission"))
    )


def book_tables(outcomes: Outcomes) -> list[Table]:
    """Each offer in short, and their totals by currency; nothing if there is no offer."""
    if not outcomes.has_offers:
        return []
    verdict = ["premium", "loss_ratio", "combined_ratio", "adequacy"]

    def rows() -> Iterator[Row]:
        for outcome in outcomes:
            for layer, offer in outcome.offers.items():
                yield (outcome.case, layer, *map(offer_record(offer).get, verdict))

    columns: dict[str, Kind] = {"case": "text", "layer": "text"}
    columns |= {name: OFFER[name] for name in verdict}
    return [Table("offers", "The offers", columns, Stream(rows)), _book(outcomes)]


def changes_table(changes: list[Change], tolerance: float) -> Table:
    """The layers that moved, appeared or vanished since the baseline."""
    columns: dict[str, Kind] = {
        "case": "text",
        "layer": "text",
        "change": "text",
        "figure": "text",
        "old": "number",
        "new": "number",
        "relative": "change",
    }
    differ = counted(len(changes), "layer differs", "layers differ")
    return Table(
        name="changes",
        title="Against the baseline",
        columns=columns,
        rows=changes,
        note=f"{differ} by more than {tolerance * 100:g}%.",
    )
