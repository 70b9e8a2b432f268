"""The tables of `burn` and `simulate`."""

from collections.abc import Iterator

import numpy as np

from ratexl.analysis.study import Study
from ratexl.tables.table import Kind, Row, Stream, Table
from ratexl.treaty.burn import reinstatement_premiums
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


def burn(run: Study) -> list[Table]:
    """Each past year, and the burning cost over all of them."""
    burns = run.burns
    claims = "As-if" if run.asif else "Indexed"
    note = (
        f"{claims} claims, for the whole layer. "
        "Volume is the exposure that a year's claims came from, over today's."
    )
    to_read = [name for name in BURN if not name.startswith("reinstatement")]
    premiums = [0.0 for _ in burns.years]
    if any(year.reinstatements for year in burns.years):
        premiums = reinstatement_premiums(burns.years, run.case.layers, run.programme.quotes)
        note += " Reinstatement premiums follow from the quoted premium."
        to_read.append("reinstatement_premium")
    rows = [(*year, premium) for year, premium in zip(burns.years, premiums)]
    years = Table("burn", "Each past year through each layer", BURN, rows, note)
    rates = Table(
        name="burn_rates",
        title="Burning cost over all years",
        columns={"layer": "text", "rate": "rate", "rate_after_terms": "rate"},
        rows=burns.rates,
        note="The terms meet each year at its own volume; the quote sets them against today's.",
    )
    return [years.with_brief(*to_read), rates]


def _claim_rows(simulation: Simulation) -> Iterator[Row]:
    for batch in simulation.batches():
        first_of_year = np.searchsorted(batch.year, batch.year)
        number_in_year = np.arange(len(batch.year)) - first_of_year + 1
        year = batch.year + batch.first_year
        columns = (year, number_in_year, batch.gross, *simulation.recoveries(batch))
        yield from zip(*(column.tolist() for column in columns))


def _year_losses(simulation: Simulation) -> Table:
    of_claim: dict[str, Kind] = {"year": "year", "claim": "count", "gross": "money"}
    columns = dict(of_claim)
    for terms in simulation.terms:
        name = terms.layer.name
        columns[f"{name} recovery" if name in of_claim else name] = "money"
    rows = Stream(lambda: _claim_rows(simulation))
    return Table("year_losses", "Year-loss table", columns, rows, bulk=True)


def _layers_note(run: Study, layers: list[SimulatedLayer]) -> str:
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
            f" The model's rate differs from the selected rate in {', '.join(apart)}: all layers "
            "share one set of claims, scaled once, while each is selected on its own "
            f"({run.selection.describe()})."
        )
    return note


def simulate(run: Study, simulation: Simulation) -> list[Table]:
    """Every claim, each layer, and the whole programme."""
    summary = simulation.summarise()
    layers = Table(
        name="simulated_layers",
        title=f"{simulation.years:,} simulated years",
        columns=SIMULATED_LAYER,
        rows=summary.layers,
        note=_layers_note(run, summary.layers),
    )
    programme = Table("programme", "The whole programme", PROGRAMME, [summary.programme])
    tail = Table(
        name="programme_tail",
        title="Its annual loss by return period",
        columns={"return_period": "count", "var": "money", "tvar": "money"},
        rows=summary.tails,
        note="--out FILE.csv writes every claim with its recoveries.",
    )
    return [_year_losses(simulation), layers, programme, tail]
