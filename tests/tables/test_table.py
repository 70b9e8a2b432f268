"""The one table type."""

from ratexl.output.terminal import render
from ratexl.tables.table import Table

TABLE = Table(
    "walk",
    "Walk",
    {"trm_over_per": "number", "above 500k": "count", "layer_0": "rate", "empty": "text"},
    [(1.0, 2, 0.01, ""), (3.0, 4, 0.02, "")],
    headings={"layer_0": "per_risk"},
)


def test_our_names_become_words_and_a_users_text_stays_as_it_is() -> None:
    headings = [TABLE.heading(name) for name in TABLE.columns]
    assert headings == ["TRM / PER", "above 500k", "per_risk", "empty"]


def test_a_brief_keeps_the_headings_and_leaves_the_table_whole() -> None:
    table = TABLE.with_brief("layer_0", "empty", where=lambda row: row["above 500k"] > 2)
    assert table.rows == TABLE.rows
    assert list(render(table, 80)) == ["Walk", "per_risk", "--------", "  2.000%", ""]
