"""The tables of `burn` and `simulate`."""

from collections.abc import Iterator

import numpy as np

from ratexl.analysis.study import Study
from ratexl.tables.offer import outturn_row, outturns
from ratexl.tables.table import Kind, Row, Stream, Table, across, each_as
from ratexl.treaty.account import Account, Outturn
from ratexl.treaty.burn import settle_years
from ratexl.treaty.offer import is_a_loss, slip_of
from ratexl.treaty.quote import Quote
from ratexl.treaty.simulate import SimulatedLayer, Simulation

BURN: dict[str, Kind] = {
    "layer": "text",
    "year": "year",
    "claims": "count",
    "loss": "money",
    "loss_after_terms": "money",
    "reinstatements": "percent",
    "volume": "number",
    "reinstatement_premium": "money",
}
PAST_ACCOUNT = each_as("money", ["premium", "profit_commission", "result"])
SIMULATED_LAYER: dict[str, Kind] = {
    "layer": "text",
    "mean": "money",
    "standard_error": "money",
    "sd": "money",
    "simulated_rate": "rate",
    "model_rate": "rate",
    "selected": "rate",
}
PROGRAMME: dict[str, Kind] = {
    "years": "count",
    "mean": "money",
    "sd": "money",
    "p_attach": "percent",
    "largest": "money",
}


def _quote_of(run: Study, index: int) -> Quote | None:
    """None if the layer's price is named, so that nothing need be quoted."""
    return None if run.case.layers[index].has_offer else run.programme.quotes[index]


def _past_accounts(run: Study) -> dict[str, Account]:
    """By layer, for those with a named price or a loss-sensitive premium."""
    accounts = {}
    for i, layer in enumerate(run.case.layers):
        years = [year for year in run.burns.years if year.layer == layer.name]
        if years and layer.has_account:
            accounts[layer.name] = settle_years(years, slip_of(run.case, layer), _quote_of(run, i))
    return accounts


def _burn_rows(run: Study, accounts: dict[str, Account]) -> Iterator[Row]:
    """The columns of BURN, then those of PAST_ACCOUNT if any layer has one."""
    for i, layer in enumerate(run.case.layers):
        years = [year for year in run.burns.years if year.layer == layer.name]
        if layer.name in accounts:
            account = accounts[layer.name]
            lines = account.reinstatement_premium, account.premium, account.returned, account.result
            yield from ((*year, *figures) for year, figures in zip(years, across(*lines)))
            continue
        premium = 0.0
        if any(year.reinstatements for year in years):
            premium = run.programme.quotes[i].premium / layer.share
        no_account = [None for _ in PAST_ACCOUNT] if accounts else []
        yield from ((*year, year.reinstatements * premium, *no_account) for year in years)


def _at_the_price(years: Table, accounts: dict[str, Account]) -> list[Table]:
    if not accounts:
        return []
    shown = "layer", "year", "premium", "reinstatement_premium", "loss_after_terms", *PAST_ACCOUNT
    by_year = years.only(
        *dict.fromkeys(shown), where=lambda row: row["layer"] in accounts
    )._replace(
        name="burn_accounts",
        title="Each past year at the slip's price",
        note="The offered price, or else the quoted one, is a rate on the year's volume. "
        "The result is after brokerage, commission and all expenses.",
    )
    rows = []
    for layer, account in accounts.items():
        count = len(account.loss)
        outturn = Outturn.of(account, np.full(count, 1 / count))
        losing = float(is_a_loss(account.result, account.premium).mean())
        rows.append((layer, *outturn_row(outturn), losing))
    title = "The mean of those years"
    note = "For the whole layer. P loss is the share of the years that made a loss."
    return [by_year, outturns("burn_offer", title, rows, note)]


def burn(run: Study) -> list[Table]:
    """Each past year, and the burning cost over all of them."""
    burns = run.burns
    accounts = _past_accounts(run)
    claims = "As-if" if run.asif else "Indexed"
    note = (
        f"{claims} claims, for the whole layer. "
        "Volume is the exposure that a year's claims came from, over today's."
    )
    to_read = [name for name in BURN if not name.startswith("reinstatement")]
    if any(year.reinstatements and year.layer not in accounts for year in burns.years):
        note += " Reinstatement premiums follow from the quoted premium"
        note += ", or from the slip's price below." if accounts else "."
        to_read.append("reinstatement_premium")
    columns = BURN | PAST_ACCOUNT if accounts else BURN
    rows = list(_burn_rows(run, accounts))
    years = Table("burn", "Each past year through each layer", columns, rows, note)
    rates = Table(
        name="burn_rates",
        title="Burning cost over all years",
        columns={"layer": "text", "rate": "rate", "rate_after_terms": "rate"},
        rows=burns.rates,
        note="The terms meet each year at its own volume; the quote sets them against today's.",
    )
    return [years.with_brief(*to_read), rates, *_at_the_price(years, accounts)]


def _claim_rows(simulation: Simulation) -> Iterator[Row]:
    for batch in simulation.batches():
        first_of_year = np.searchsorted(batch.year, batch.year)
        number_in_year = np.arange(len(batch.year)) - first_of_year + 1
        year = batch.year + batch.first_year
        columns = [year, number_in_year, batch.gross, *simulation.recoveries(batch)]
        if batch.date is not None:
            columns.append(batch.date)
        yield from zip(*(column.tolist() for column in columns))


def _year_losses(simulation: Simulation) -> Table:
    of_claim: dict[str, Kind] = {"year": "year", "claim": "count", "gross": "money"}
    dated: dict[str, Kind] = {"time": "number"} if simulation.has_dates else {}
    columns = dict(of_claim)
    for terms in simulation.terms:
        name = terms.layer.name
        columns[f"{name} recovery" if name in of_claim | dated else name] = "money"
    rows = Stream(lambda: _claim_rows(simulation))
    return Table("year_losses", "Year-loss table", columns | dated, rows, bulk=True)


def _layers_note(layers: list[SimulatedLayer]) -> str:
    note = (
        "Recoveries are after terms; rates are before. "
        "Simulated and model rates differ only by sampling."
    )
    apart = []
    for each in layers:
        if abs(each.model_rate - (each.selected or 0)) <= 0.001 * each.model_rate:
            continue
        gap = f" ({each.model_rate / each.selected - 1:+.1%})" if each.selected else ""
        apart.append(each.layer + gap)
    if apart:
        note += (
            f" The model's rate differs from the selected rate in {', '.join(apart)}: no one "
            "set of claims gives every layer its own, so only the whole programme has its mean."
        )
    return note


def _simulated_offers(run: Study, simulation: Simulation) -> list[Table]:
    rows = []
    for i, layer in enumerate(run.case.layers):
        if layer.has_account:
            outturn, losing = simulation.outturn(slip_of(run.case, layer), _quote_of(run, i))
            rows.append((layer.name, *outturn_row(outturn), losing))
    note = "For the placed share, at the offered price or else the quoted one."
    title = "Those years at the slip's price"
    return [outturns("simulated_offer", title, rows, note)] if rows else []


def simulate(run: Study, simulation: Simulation) -> list[Table]:
    """Every claim, each layer, and the whole programme."""
    summary = simulation.summarise()
    layers = Table(
        name="simulated_layers",
        title=f"{simulation.years:,} simulated years",
        columns=SIMULATED_LAYER,
        rows=summary.layers,
        note=_layers_note(summary.layers),
    )
    programme = Table("programme", "The whole programme", PROGRAMME, [summary.programme])
    tail = Table(
        name="programme_tail",
        title="Its annual loss by return period",
        columns={"return_period": "count", "var": "money", "tvar": "money"},
        rows=summary.tails,
        note="--out FILE.csv writes every claim with its recoveries.",
    )
    return [_year_losses(simulation), layers, *_simulated_offers(run, simulation), programme, tail]
