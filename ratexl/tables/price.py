"""The tables of step 9 and of the quote."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from ratexl.amounts import percent, short
from ratexl.case.case import Loadings
from ratexl.steps.pipeline import Pipeline
from ratexl.steps.price import describe, part_costs, working_part
from ratexl.tables.table import Kind, Row, Table, across, each_as

if TYPE_CHECKING:
    from ratexl.treaty.quote import Quote

PRICE: dict[str, Kind] = {
    "layer": "text",
    "priority": "bound",
    "top": "bound",
    "trm": "rate",
    "hpe": "rate",
    "per": "rate",
    "selected": "rate",
    "expected_loss": "money",
    "rrol": "percent",
    "payback": "number",
    "method": "text",
}
INTERVAL: dict[str, Kind] = {"low": "rate", "high": "rate"}


def labelled(run: Pipeline, table: Table) -> Table:
    """With each layer's bounds beside its name."""
    labels = {layer.name: layer.label for layer in run.case.layers}
    return table._replace(rows=[(labels[row[0]], *row[1:]) for row in table.rows])


def price_rows(run: Pipeline, level: float | None) -> list[Row]:
    """The columns of PRICE, then of INTERVAL if there is a level, then the Pareto rate."""
    ranges: Sequence[Row] = [()] * len(run.prices)
    if level:
        from ratexl.analysis.interval import intervals

        ranges = intervals(run, level)
    return [
        (*(getattr(price, name) for name in PRICE), *ends, price.pareto)
        for price, ends in zip(run.prices, ranges)
    ]


def price(run: Pipeline, level: float | None = None) -> Table:
    case = run.case
    columns: dict[str, Kind] = PRICE | (INTERVAL if level else {})
    if case.pareto:
        columns["pareto"] = "rate"
    note = f"Selected: {describe(run.calibration)}"
    if own := [layer.name for layer in case.layers if layer.selected is not None]:
        note += f"; the actuary's own rate for {', '.join(own)}"
    note += ". Before annual terms." if any(layer.has_terms for layer in case.layers) else "."
    title = f"{case.name}: rates on a premium of {case.currency} {short(case.premium)}".replace(
        "  ", " "
    )
    table = Table(
        "price", title, columns, [row[: len(columns)] for row in price_rows(run, level)], note
    )
    brief = table.only(
        "layer",
        "trm",
        "hpe",
        "per",
        "pareto",
        "selected",
        "low",
        "high",
        "expected_loss",
        *([] if level else ["rrol", "payback"]),
    )
    rows = [
        [
            f"{value:,.2f}" if name == "payback" and value else value
            for name, value in record.items()
        ]
        for record in brief.records()
    ]
    return table._replace(brief=labelled(run, brief._replace(rows=rows)))


def selection(run: Pipeline) -> list[Table]:
    """The parts from which each selected rate is put together."""
    found, layers = run.calibration, run.case.layers
    if found.model is None:
        return []
    bounds = run.case.bounds
    low, high = working_part(found, *bounds)
    rates = (each / run.case.premium for each in part_costs(found, run.methods, *bounds))
    columns: dict[str, Kind] = {
        "layer": "text",
        "working_from": "bound",
        "working_to": "bound",
        "experience_rate": "rate",
        "model_rate": "rate",
        "model_rate_elsewhere": "rate",
    }
    note = (
        "Selected = credibility x experience + (1 - credibility) x model + ratio x model elsewhere."
    )
    return [
        Table(
            "selection",
            "The parts of each selected rate",
            columns,
            across([layer.name for layer in layers], low, high, *rates),
            note,
        )
    ]


def quote(run: Pipeline, quotes: "Sequence[Quote]") -> list[Table]:
    loadings = run.case.loadings or Loadings()
    columns: dict[str, Kind] = {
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
    }
    rows = [(*(getattr(q, name) for name in columns), q.reinstatement_premium) for q in quotes]
    note = "After annual terms, for the placed share. The premium is payable in advance."
    table = Table("quote", "Quote", {**columns, "reinstatement_premium": "money"}, rows, note)
    steps = (
        "loss_before_terms",
        "annual_terms",
        "expected_loss",
        "reinstatement_credit",
        "pure_premium",
        "risk_load",
        *loadings.shares,
        "premium",
    )
    walks = [
        (
            q.layer,
            q.loss_before_terms,
            q.expected_loss - q.loss_before_terms,
            q.expected_loss,
            q.pure_premium - q.expected_loss,
            q.pure_premium,
            q.risk_load,
            *(q.premium * part for part in loadings.shares.values()),
            q.premium,
        )
        for q in quotes
    ]
    title = "From expected loss to premium"
    wide: dict[str, Kind] = {"item": "text"}
    wide |= {f"{q.layer} ": "money" for q in quotes}
    items = [
        (name.replace("_", " "), *values)
        for name, *values in zip(steps, *(walk[1:] for walk in walks))
        if any(values) or name == "premium"
    ]
    walk = Table(
        "quote_walk",
        title,
        {"layer": "text", **each_as("money", steps)},
        walks,
        brief=Table("", title, wide, items),
    )
    risk = table.only(
        "layer", "sd", "p_attach", "p_exhaust", "var", "tvar", "reinstatement_premium"
    )
    return [
        table._replace(
            brief=table.only("layer", "expected_loss", "pure_premium", "premium", "rate", "rol")
        ),
        walk,
        risk._replace(
            name="quote_risk",
            title="The annual loss after terms",
            note=f"VaR and TVaR are at {percent(loadings.confidence)}.",
        ),
    ]


def everything(
    run: Pipeline, level: float | None, *, steps: bool = False, detail: bool = True
) -> list[Table]:
    """What `price` shows, in reading order. Modules load only for the cases that need them."""
    main, has_claims = price(run, level), run.case.claims is not None
    before: list[Table] = []
    after: list[Table] = []
    if run.case.wants_quote:
        from ratexl.treaty.quote import quote_programme

        after += quote(run, quote_programme(run))
    if detail and run.exposure and (steps or not has_claims):
        from ratexl.tables.profiles import exposure_by_row

        (before if steps else after).append(exposure_by_row(run, run.exposure))
    if detail and (steps or (run.pareto and has_claims)):
        from ratexl.tables.calibration import pareto
        from ratexl.tables.steps import STEPS

        if steps:
            before = [
                *(table for make in STEPS.values() for table in make(run)),
                *before,
                *selection(run),
            ]
            main = main._replace(
                brief=main.brief and main.brief._replace(title=f"Step 9. {main.title}")
            )
        else:
            after += pareto(run)
    return [*before, main, *after]
