"""The tables of `sensitivity` and `compare`."""

from ratexl.analysis.compare import Walk
from ratexl.analysis.discount import discount_effects, quote_walks
from ratexl.analysis.sensitivity import PINNED, Effect
from ratexl.analysis.stages import STAGES
from ratexl.analysis.study import Study
from ratexl.steps.pipeline import Pipeline
from ratexl.tables.table import Kind, Row, Table, by_layer, cell_text, each_as

EFFECT: dict[str, Kind] = {
    "layer": "text",
    "factor": "text",
    "change": "text",
    "selected": "rate",
    "effect": "change",
    "note": "text",
}


def _sensitivity_note(run: Pipeline, effects: list[Effect]) -> str:
    choices = (f"{each.factor} ({each.change})" for each in effects if each.note == PINNED)
    rates = (f"the rate of {each.name}" for each in run.case.layers if each.selected is not None)
    pinned = [*dict.fromkeys(choices), *rates]
    note = "Relative changes, the largest first."
    if pinned:
        note += f" Pinned by the case, so not moved: {', '.join(pinned)}."
    return note


def sensitivity(run: Pipeline, effects: list[Effect]) -> Table:
    """Each change's effect on each layer; for a reader, with the layers side by side."""
    title = "The selected rate as one thing moves"
    layers = [price.layer for price in run.prices]
    moves: dict[str, dict[str, float | None]] = {}
    for each in sorted(effects, key=lambda each: -abs(each.effect or 0)):
        if each.note != PINNED:
            moves.setdefault(f"{each.factor} {each.change}", {})[each.layer] = each.effect
    rates = [cell_text(price.selected, "rate") for price in run.prices]
    lines: list[Row] = [("selected rate", *rates)]
    lines += [(name, *(effect[layer] for layer in layers)) for name, effect in moves.items()]
    return Table(
        name="sensitivity",
        title=title,
        columns=EFFECT,
        rows=effects,
        note=_sensitivity_note(run, effects),
        brief=by_layer(title, "what_moves", layers, "change", lines),
    )


def _heading(walk: Walk) -> str:
    return walk.layer if walk.status == "renewed" else f"{walk.layer} ({walk.status})"


def compare(walks: list[Walk]) -> Table:
    """Each layer's walk; for a reader, with the steps running down."""
    title = "From the old selected rate to the new"
    steps: dict[str, Kind] = {"old": "rate", **each_as("points", STAGES), "new": "rate"}
    figures = [{"old": walk.old, **walk.moves, "new": walk.new} for walk in walks]
    lines = [
        (step.replace("_", " "), *(cell_text(each.get(step), kind) for each in figures))
        for step, kind in steps.items()
    ]
    return Table(
        name="compare",
        title=title,
        columns={"layer": "text", "status": "text", **steps},
        rows=[
            (walk.layer, walk.status, *map(each.get, steps)) for walk, each in zip(walks, figures)
        ],
        note="In points of premium. Each step is made on top of those above it, so they add up.",
        brief=by_layer(title, "step", [_heading(walk) for walk in walks], "rate", lines),
    )


def discount_sensitivity(run: Study) -> list[Table]:
    """The quoted rates at other interest rates, if the case has a discount."""
    columns: dict[str, Kind] = {
        "layer": "text",
        "discount": "percent",
        "rate": "rate",
        "effect": "change",
    }
    effects = discount_effects(run)
    title = "The quoted rate at another discount"
    return [Table("discount_sensitivity", title, columns, effects)] if effects else []


def compare_quotes(old: Study, new: Study) -> list[Table]:
    """The walk between the quoted rates, if a discount or a change of terms moves them."""
    columns: dict[str, Kind] = {
        "layer": "text",
        "old": "rate",
        **each_as("points", ["other_changes", "discount"]),
        "new": "rate",
    }
    walks = quote_walks(old, new)
    title = "From the old quoted rate to the new"
    return [Table("compare_quotes", title, columns, walks)] if walks else []
