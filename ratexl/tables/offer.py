"""The tables that judge an offered price."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ratexl.amounts import percent
from ratexl.analysis.study import Study
from ratexl.tables.table import Kind, Row, Table, by_layer, cell_text, decimals

if TYPE_CHECKING:
    from ratexl.treaty.account import Outturn
    from ratexl.treaty.offer import Offer

OUTTURN: dict[str, Kind] = {
    "expected_premium": "money",
    "expected_loss": "money",
    "profit_commission": "money",
    "loss_ratio": "percent",
    "combined_ratio": "percent",
}
OFFER: dict[str, Kind] = {
    "layer": "text",
    "premium": "money",
    **OUTTURN,
    "p_loss": "percent",
    "adequacy": "percent",
}
LOSS_RATIOS: dict[str, Kind] = {"loss_ratio_low": "percent", "loss_ratio_high": "percent"}
FOR_A_READER = {
    "premium": "offered premium",
    "p_loss": "probability of a loss",
    "no_claims_bonus": "of which no-claims bonus",
    "loss_ratio_low": "loss ratio, low",
    "loss_ratio_high": "loss ratio, high",
}


def outturn_row(outturn: "Outturn") -> Row:
    """The columns of OUTTURN."""
    return [getattr(outturn, name) for name in OUTTURN]


def offer_record(offer: "Offer") -> dict[str, Any]:
    """The columns of OFFER and of LOSS_RATIOS."""
    figures = (
        offer.layer,
        offer.premium,
        *outturn_row(offer.outturn),
        offer.p_loss,
        offer.adequacy,
    )
    return dict(zip(OFFER | LOSS_RATIOS, (*figures, *offer.loss_ratios)))


def _running_down(table: Table, names: list[str]) -> Table:
    """With a brief that has a line for each of those columns that holds anything."""
    records = list(table.records())
    money = [name for name in names if table.columns.get(name) == "money"]
    places = decimals(record[name] for record in records for name in money)
    lines: list[Row] = []
    for name in names:
        figures = [record.get(name) for record in records]
        if any(figures) or name in ("expected_loss", "loss_ratio", "p_loss"):
            texts = [cell_text(figure, table.columns[name], places) for figure in figures]
            lines.append((FOR_A_READER.get(name, name.replace("_", " ")), *texts))
    layers = [record["layer"] for record in records]
    return table._replace(brief=by_layer(table.title, "item", layers, "number", lines))


def outturns(name: str, title: str, rows: Sequence[Row], note: str) -> Table:
    """Rows of a layer, its OUTTURN, and the share of its years that made a loss."""
    columns: dict[str, Kind] = {"layer": "text", **OUTTURN, "p_loss": "percent"}
    table = Table(name, title, columns, rows, note)
    to_read = list(columns)
    if not any(record["profit_commission"] for record in table.records()):
        to_read.remove("profit_commission")
    return table.with_brief(*to_read)


def _verdict(offer: "Offer") -> str:
    if offer.adequacy is None:
        return f"{offer.layer} has no expected loss to set it against."
    gap = offer.adequacy - 1
    if abs(gap) < 0.005:
        return f"{offer.layer} is offered at our quote."
    if gap > 1:
        return f"{offer.layer} is offered at {offer.adequacy:,.1f} times our quote."
    said = f"{offer.layer} is offered {abs(gap):.0%} {'above' if gap > 0 else 'below'} our quote"
    if (offer.outturn.combined_ratio or 0) > 1:
        said += ", and its outgo is expected to exceed its premium"
    return f"{said}."


def offer_tables(run: Study) -> list[Table]:
    """What to expect at the named prices; nothing if no layer has one."""
    offers = run.offers
    if not offers:
        return []
    columns = dict(OFFER)
    note = " ".join(map(_verdict, offers))
    note += "\nFor the placed share. Adequacy is the offered premium over the quoted one"
    if any(layer.swing for layer in run.case.layers):
        note += "; for a swing, its expected premium counts"
    note += "."
    if run.case.is_discounted:
        note += " Only adequacy allows for the discount."
    if run.level:
        columns |= LOSS_RATIOS
        note += f" Low and high hold the expected loss ratio with {percent(run.level)} probability."
    records = [offer_record(offer) for offer in offers]
    if any(offer.outturn.no_claims_bonus for offer in offers):
        columns["no_claims_bonus"] = "money"
        for record, offer in zip(records, offers):
            record["no_claims_bonus"] = offer.outturn.no_claims_bonus
    rows = [[record[name] for name in columns] for record in records]
    to_read = [
        *("premium", "expected_premium", "expected_loss", "profit_commission", "no_claims_bonus"),
        *("loss_ratio", *LOSS_RATIOS, "combined_ratio", "p_loss", "adequacy"),
    ]
    return [_running_down(Table("offer", "The offer", columns, rows, note), to_read)]
