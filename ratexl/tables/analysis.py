"""The tables of `burn`, `simulate`, `sensitivity` and `compare`."""

from collections.abc import Iterator

import numpy as np

from ratexl.analysis.compare import STAGES, Walk
from ratexl.analysis.sensitivity import PINNED, Effect
from ratexl.steps.pipeline import Pipeline
from ratexl.steps.price import describe
from ratexl.tables.table import Kind, Row, Stream, Table, cell_text, ratio
from ratexl.treaty.burn import burn_years
from ratexl.treaty.quote import quote_programme
from ratexl.treaty.simulate import Simulation

RETURN_PERIODS = (2, 5, 10, 20, 50, 100, 200, 500, 1000)


def burn(run: Pipeline) -> list[Table]:
    burns = burn_years(run)
    paid = any(each.reinstatements for each in burns)
    premiums = (
        {
            q.layer: q.premium / layer.share
            for q, layer in zip(quote_programme(run), run.case.layers)
        }
        if paid
        else {}
    )
    columns: dict[str, Kind] = {
        "layer": "text",
        "year": "year",
        "claims": "count",
        "loss": "money",
        "loss_after_terms": "money",
        "reinstatements": "percent",
        "volume": "number",
        "reinstatement_premium": "money",
    }
    rows = [(*each, each.reinstatements * premiums.get(each.layer, 0.0)) for each in burns]
    note = (
        f"{'As-if' if run.asif else 'Indexed'} claims, for the whole layer. "
        "Volume is the exposure that a year's claims came from, over today's."
    )
    table = Table(
        "burn",
        "Each past year through each layer",
        columns,
        rows,
        note + " Reinstatement premiums follow from the quoted premium." * paid,
    )
    totals = []
    for name in dict.fromkeys(each.layer for each in burns):
        own = [each for each in burns if each.layer == name]
        premium = run.case.premium * sum(each.volume for each in own)
        totals.append(
            (
                name,
                ratio(sum(each.loss for each in own), premium),
                ratio(sum(each.loss_after_terms for each in own), premium),
            )
        )
    return [
        table._replace(
            brief=table.only(
                *(
                    name
                    for name in columns
                    if name != "reinstatements" and (paid or name != "reinstatement_premium")
                )
            )
        ),
        Table(
            "burn_rates",
            "Burning cost over all years",
            {"layer": "text", "rate": "rate", "rate_after_terms": "rate"},
            totals,
            "The terms meet each year at its own volume; the quote sets them against today's.",
        ),
    ]


def _year_losses(simulation: Simulation) -> Iterator[Row]:
    for batch in simulation.batches():
        number = np.arange(len(batch.year)) - np.searchsorted(batch.year, batch.year) + 1
        recoveries = (simulation.recoveries(batch, layer) for layer in simulation.layers)
        yield from zip(
            *(
                each.tolist()
                for each in (batch.year + batch.first_year, number, batch.gross, *recoveries)
            )
        )


def simulate(run: Pipeline, years: int, seed: int) -> list[Table]:
    simulation = Simulation(run, years, seed)
    summary, layers, premium = simulation.summarise(), run.case.layers, run.case.premium
    columns: dict[str, Kind] = {"year": "year", "claim": "count", "gross": "money"}
    columns |= {
        f"{layer.name} recovery" if layer.name in columns else layer.name: "money"
        for layer in layers
    }
    rows = [
        (
            layer.name,
            summary.mean[i],
            summary.sd[i] / years**0.5,
            summary.sd[i],
            summary.before_terms[i] / premium,
            simulation.expected[i] / premium,
            price.selected,
        )
        for i, (layer, price) in enumerate(zip(layers, run.prices))
    ]
    apart = [
        f"{row[0]} ({row[5] / row[6] - 1:+.1%})" if row[6] else row[0]
        for row in rows
        if abs(row[5] - (row[6] or 0)) > 0.001 * row[5]
    ]
    note = (
        "Recoveries are after terms; rates are before. "
        "Simulated and model rates differ only by sampling."
    )
    if apart:
        note += (
            f" The model's rate differs from the selected rate in {', '.join(apart)}: all layers "
            "share one set of claims, scaled once, while each is selected on its own "
            f"({describe(run.calibration)})."
        )
    figures: dict[str, Kind] = {
        "layer": "text",
        "mean": "money",
        "standard_error": "money",
        "sd": "money",
        "simulated_rate": "rate",
        "model_rate": "rate",
        "selected": "rate",
    }
    totals = np.sort(summary.totals)
    tails = [
        (period, totals[years - years // period - 1], totals[years - years // period :].mean())
        for period in RETURN_PERIODS
        if years >= 10 * period
    ]
    whole = (years, totals.mean(), totals.std(), np.mean(totals > 0), totals[-1])
    return [
        Table(
            "year_losses",
            "Year-loss table",
            columns,
            Stream(lambda: _year_losses(simulation)),
            bulk=True,
        ),
        Table("simulated_layers", f"{years:,} simulated years", figures, rows, note),
        Table(
            "programme",
            "The whole programme",
            {
                "years": "count",
                "mean": "money",
                "sd": "money",
                "p_attach": "percent",
                "largest": "money",
            },
            [whole],
        ),
        Table(
            "programme_tail",
            "Its annual loss by return period",
            {"return_period": "count", "var": "money", "tvar": "money"},
            tails,
            "--out FILE.csv writes every claim with its recoveries.",
        ),
    ]


def sensitivity(run: Pipeline, effects: list[Effect]) -> Table:
    columns: dict[str, Kind] = {
        "layer": "text",
        "factor": "text",
        "change": "text",
        "selected": "rate",
        "effect": "change",
        "note": "text",
    }
    table = Table("sensitivity", "The selected rate as one thing moves", columns, effects)
    pinned = list(
        dict.fromkeys(f"{each.factor} ({each.change})" for each in effects if each.note == PINNED)
    )
    pinned += [
        f"the rate of {layer.name}" for layer in run.case.layers if layer.selected is not None
    ]
    moves: dict[str, dict[str, float | None]] = {}
    for each in sorted(effects, key=lambda each: -abs(each.effect or 0)):
        if each.note != PINNED:
            moves.setdefault(f"{each.factor} {each.change}", {})[each.layer] = each.effect
    wide: dict[str, Kind] = {"what_moves": "text"}
    wide |= {f"{price.layer} ": "change" for price in run.prices}
    rows: list[Row] = [
        ("selected rate", *(cell_text(price.selected, "rate") for price in run.prices))
    ]
    rows += [
        (name, *(by_layer[price.layer] for price in run.prices)) for name, by_layer in moves.items()
    ]
    note = "Relative changes, the largest first." + (
        f" Pinned by the case, so not moved: {', '.join(pinned)}." if pinned else ""
    )
    return table._replace(note=note, brief=Table("", table.title, wide, rows))


def compare(walks: list[Walk]) -> Table:
    columns: dict[str, Kind] = {"layer": "text", "status": "text", "old": "rate"}
    columns |= dict.fromkeys(STAGES, "points")
    columns["new"] = "rate"
    rows = [
        (walk.layer, walk.status, walk.old, *(walk.moves.get(stage) for stage in STAGES), walk.new)
        for walk in walks
    ]
    wide: dict[str, Kind] = {"step": "text"}
    wide |= {
        f"{walk.layer} " + f"({walk.status})" * (walk.status != "renewed"): "rate" for walk in walks
    }
    turned = [
        (name.replace("_", " "), *(cell_text(row[i], kind) for row in rows))
        for i, (name, kind) in enumerate(columns.items())
        if i > 1
    ]
    title = "From the old selected rate to the new"
    return Table(
        "compare",
        title,
        columns,
        rows,
        "In points of premium. Each step is made on top of those above it, so they add up.",
        Table("", title, wide, turned),
    )
