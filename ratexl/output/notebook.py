"""Tables and warnings as a piece of HTML, for a notebook to show."""

from collections.abc import Iterable, Sequence
from html import escape

from ratexl.tables.table import Table, text_rows
from ratexl.text import printable

ROWS_SHOWN = 60
_NOT_MATHEMATICS = "tex2jax_ignore mathjax_ignore"
"""Without these classes, a notebook sets what lies between two dollar signs as a formula."""


def _text(text: str) -> str:
    return "<br>".join(escape(printable(line)) for line in text.split("\n"))


def _row(tag: str, cells: Iterable[str], sides: Sequence[str]) -> str:
    parts = [
        f'<{tag} style="text-align: {side}">{_text(cell)}</{tag}>'
        for cell, side in zip(cells, sides)
    ]
    return f"<tr>{''.join(parts)}</tr>"


def _table(table: Table) -> list[str]:
    shown = table.brief or table
    rows, more = text_rows(shown, ROWS_SHOWN)
    sides = ["left" if kind == "text" else "right" for kind in shown.columns.values()]
    lines = [
        f"<p><strong>{_text(shown.title)}</strong></p>",
        f"<table><thead>{_row('th', map(shown.heading, shown.columns), sides)}</thead><tbody>",
        *(_row("td", row, sides) for row in rows),
        "</tbody></table>",
    ]
    if more:
        lines.append(f"<p>... and {more:,} more rows.</p>")
    if table.note:
        lines.append(f"<p><small>{_text(table.note)}</small></p>")
    return lines


def as_html(tables: Iterable[Table], warnings: Sequence[str]) -> str:
    """Every text is escaped."""
    lines = [line for table in tables for line in _table(table)]
    if warnings:
        items = [f"<li>{_text(warning)}</li>" for warning in warnings]
        lines += ["<p><strong>Warnings</strong></p>", "<ul>", *items, "</ul>"]
    return "\n".join([f'<div class="{_NOT_MATHEMATICS}">', *lines, "</div>"])
