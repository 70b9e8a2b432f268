"""The results of a batch, and how they differ from a baseline."""

from collections.abc import Iterator

from ratexl.analysis.baseline import Change
from ratexl.analysis.outcomes import Outcomes
from ratexl.tables import price as price_tables
from ratexl.tables.table import Kind, Row, Stream, Table

BRIEF = ("case", "status", "layer", "selected", "low", "high", "expected_loss")


def _layer_columns(with_interval: bool) -> dict[str, Kind]:
    """The columns of an outcome's rows."""
    columns = dict(price_tables.PRICE)
    if with_interval:
        columns |= price_tables.INTERVAL
    return {**columns, "pareto": "rate", "quoted_premium": "money"}


def summary_table(outcomes: Outcomes, with_interval: bool) -> Table:
    """A row for each layer of each case, and one without figures for a case that failed."""
    layer_columns = _layer_columns(with_interval)
    columns: dict[str, Kind] = {
        "case": "text",
        "status": "text",
        **layer_columns,
        "message": "text",
    }
    no_figures = [None] * len(layer_columns)

    def rows() -> Iterator[Row]:
        for outcome in outcomes:
            message = " | ".join(outcome.messages)
            for figures in outcome.rows or [no_figures]:
                yield (outcome.case, outcome.status, *figures, message)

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
        note=f"{passed:,} of {outcomes.count:,} cases passed.",
    )
    brief = table._replace(columns=brief_columns, rows=Stream(brief_rows))
    return table._replace(brief=brief)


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
    return Table(
        name="changes",
        title="Against the baseline",
        columns=columns,
        rows=changes,
        note=f"{len(changes):,} layers differ by more than {tolerance * 100:g}%.",
    )
