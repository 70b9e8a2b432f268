"""The tables of step 9, and all that `price` shows."""

from ratexl.amounts import short
from ratexl.analysis.study import Study
from ratexl.case.case import Case
from ratexl.rating.methods import ALWAYS_SHOWN, SIDE_BY_SIDE
from ratexl.rating.parts import describe_sum
from ratexl.rating.tower import implied_alpha, neighbours
from ratexl.steps.price import costs_of, rates_of_parts
from ratexl.tables.table import Kind, Row, Table, across, by_layer, each_as

PRICE: dict[str, Kind] = {
    "layer": "text",
    "priority": "bound",
    "top": "bound",
    **each_as("rate", ALWAYS_SHOWN),
    "selected": "rate",
    "expected_loss": "money",
    "rrol": "percent",
    "payback": "number",
    "method": "text",
}
INTERVAL: dict[str, Kind] = {"low": "rate", "high": "rate"}
PARTS: dict[str, Kind] = {
    "working_from": "bound",
    "working_to": "bound",
    "experience_rate": "rate",
    "model_rate": "rate",
    "model_rate_elsewhere": "rate",
}
MEANINGS = {
    "trm": "burning cost",
    "hpe": "as-if burning cost",
    "per": "exposure",
    "rrol": "loss / cover",
}
"""Of the columns that are headed by initials. Together they just fit a line of 80."""


def price_rows(run: Study) -> list[Row]:
    """The columns of PRICE, then of INTERVAL if there is one, then the Pareto rate."""
    rows: list[Row] = []
    for i, price in enumerate(run.prices):
        ends = run.intervals.ends[i] if run.intervals else ()
        rows.append((*(getattr(price, name) for name in PRICE), *ends, price.pareto))
    return rows


def _price_note(run: Study) -> str:
    layers = run.case.layers
    note = f"Selected: {run.selection.describe()}"
    own = [layer.name for layer in layers if layer.selected is not None]
    if own:
        note += f"; the actuary's own rate for {', '.join(own)}"
    if run.case.has_index_clause:
        note += ". With the index clause"
    if any(layer.has_terms for layer in layers):
        note += ". Before annual terms"
    return f"{note}."


def _for_a_reader(case: Case, table: Table) -> Table:
    """With each layer's bounds beside its name, in few enough columns for a terminal."""
    columns = ["layer", *SIDE_BY_SIDE, "selected", *INTERVAL, "expected_loss"]
    if "low" not in table.columns:
        columns += ["rrol", "payback"]
    brief = table.only(*columns)
    rows = []
    for layer, record in zip(case.layers, brief.records()):
        record["layer"] = layer.label
        if record.get("payback"):
            record["payback"] = f"{record['payback']:,.2f}"
        rows.append(list(record.values()))
    return brief._replace(rows=rows)


def _legend(shown: Table) -> str:
    """What the initials above a table's columns stand for; empty if it has none."""
    initialled = [name for name in shown.columns if name in MEANINGS]
    return " ".join(f"{shown.heading(name)}: {MEANINGS[name]}." for name in initialled)


def price(run: Study) -> Table:
    """Each layer's rates."""
    case = run.case
    columns = dict(PRICE)
    if run.level:
        columns |= INTERVAL
    if run.pareto:
        columns["pareto"] = "rate"
    premium = f"{case.currency} {short(case.premium)}".strip()
    table = Table(
        name="price",
        title=f"{case.name}: rates on a premium of {premium}",
        columns=columns,
        rows=[row[: len(columns)] for row in price_rows(run)],
    )
    brief = _for_a_reader(case, table)
    lines = filter(None, [_price_note(run), _legend(brief)])
    return table._replace(brief=brief, note="\n".join(lines))


def tower(run: Study) -> list[Table]:
    """The Pareto alpha that each pair of neighbouring layers implies, if there is such a pair."""
    pairs = neighbours(costs_of(run.case, run.prices))
    rows = [(lower.layer, upper.layer, implied_alpha(lower, upper)) for lower, upper in pairs]
    if not rows:
        return []
    note = "The lower alpha is, the dearer the upper layer is beside the lower."
    if any(alpha is None for _, _, alpha in rows):
        note += " A dash means that no Pareto gives both rates."
    columns: dict[str, Kind] = {"lower": "text", "upper": "text", "alpha": "number"}
    return [Table("tower", "The Pareto alpha between neighbouring layers", columns, rows, note)]


def selection(run: Study) -> list[Table]:
    """The parts from which each selected rate is put together."""
    if not run.selection.is_modelled:
        return []
    parts = run.selection.parts()
    layers = [layer.name for layer in run.case.layers]
    figures = rates_of_parts(run.case, run.selection)
    if figures.keys() <= PARTS.keys():  # A model alone has these columns too.
        priority, _ = run.case.bounds
        bounds = {"working_from": priority, "working_to": priority}
        figures = dict.fromkeys(PARTS, 0 * priority) | bounds | figures
    table = Table(
        name="selection",
        title="The parts of each selected rate",
        columns={"layer": "text", **{name: PARTS.get(name, "rate") for name in figures}},
        rows=across(layers, *figures.values()),
        note=f"Selected = {describe_sum(parts)}.",
        headings={part.column: part.heading for part in parts if part.heading},
    )
    if table.headings:  # There are many parts, so a reader has them running down.
        lines: list[Row] = [(table.heading(name), *rates) for name, rates in figures.items()]
        table = table._replace(brief=by_layer(table.title, "claims", layers, "rate", lines))
    return [table]


# What follows loads a module only for the cases that need it, to keep a run short.


def _quotes(run: Study) -> list[Table]:
    if not run.case.wants_quote:
        return []
    from ratexl.tables.offer import offer_tables
    from ratexl.tables.quote import quote_tables

    return [*quote_tables(run), *offer_tables(run)]


def clauses(run: Study) -> list[Table]:
    """What the index clauses do, if there are any."""
    if not run.case.has_index_clause:
        return []
    from ratexl.tables.payments import index_clause

    return [index_clause(run)]


def _exposure(run: Study) -> list[Table]:
    if not run.exposure:
        return []
    from ratexl.tables.profiles import exposure_by_row

    return [exposure_by_row(run, run.exposure)]


def answer(run: Study) -> list[Table]:
    """The price, and the quote if the case has terms or loadings."""
    return [price(run), *clauses(run), *tower(run), *_quotes(run)]


def answer_with_detail(run: Study) -> list[Table]:
    """The same, and what it rests on if that is exposure alone or a Pareto beside claims."""
    tables = answer(run)
    if run.case.claims is None:
        tables += _exposure(run)
    elif run.pareto:
        from ratexl.tables.calibration import pareto

        tables += pareto(run)
    return tables


def all_steps(run: Study) -> list[Table]:
    """The nine steps in reading order, and the quote if the case has terms or loadings."""
    from ratexl.tables.steps import STEPS

    rates, *quotes = answer(run)
    assert rates.brief is not None
    step_9 = rates._replace(brief=rates.brief._replace(title=f"Step 9. {rates.title}"))
    steps = [table for tables_of in STEPS.values() for table in tables_of(run)]
    return [*steps, *_exposure(run), *selection(run), step_9, *quotes]
