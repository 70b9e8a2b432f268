"""The tables of `check`: how each file was understood."""

from collections.abc import Iterator, Sequence

import numpy as np

from ratexl.arrays import Array
from ratexl.case.case import Case
from ratexl.curves.base import Choice
from ratexl.intake.reading import LeftOut, Reading
from ratexl.tables.curves import consistency_tables
from ratexl.tables.table import Kind, Row, Stream, Table, each_as

MOST_RUNS = 6


def _alike_once(table: Table) -> Table:
    """For a reader, what several sheets have in common is shown once."""
    files_with: dict[Row, list[str]] = {}
    for file, *cells in table.rows:
        files_with.setdefault(tuple(cells), []).append(file)
    rows = []
    label_above = ""
    for shared, (label, *others) in files_with.items():
        if others:
            label += f" and {len(others)} more"
        rows.append(("" if label == label_above else label, *shared))
        label_above = label
    return table._replace(brief=table._replace(rows=rows))


def _totals_of_year(case: Case, year: int) -> dict[str, object]:
    totals: dict[str, object] = {}
    if profile := case.profiles.get(year):
        totals["rows"] = profile.rows
        columns = {
            "risks": profile.risks,
            "premium": profile.premium,
            "sum_insured": profile.sum_insured,
        }
        totals |= {name: values.sum() for name, values in columns.items() if values is not None}
    if case.claims is not None and year in case.experience.years:
        amounts = case.claims.amount[case.claims.year == year]
        totals["claims"] = len(amounts)
        totals["claims_amount"] = amounts.sum()
    return totals


def _totals_table(case: Case) -> Table:
    columns: dict[str, Kind] = {
        "year": "year",
        "rows": "count",
        "risks": "count",
        "premium": "money",
        "sum_insured": "money",
        "claims": "count",
        "claims_amount": "money",
    }
    rows = []
    for year in case.years:
        if totals := _totals_of_year(case, year):
            totals["year"] = year
            rows.append([totals.get(column) for column in columns])
    return Table("totals", "Totals by year, as read", columns, rows).with_brief()


def _files_table(readings: Sequence[Reading]) -> Table:
    columns: dict[str, Kind] = {
        "file": "text",
        "table": "text",
        "read_as": "text",
        "header_row": "year",
        "rows_used": "count",
        "rows_left_out": "count",
        "rows_combined": "count",
    }
    rows = [
        (
            each.name,
            each.table,
            each.form,
            each.header_row,
            each.used,
            each.count_left_out,
            len(each.combined.lines),
        )
        for each in readings
    ]
    table = Table("files", "Files", columns, rows)
    if any(len(each.combined.lines) for each in readings):
        return table.with_brief(*(name for name in columns if name != "read_as"))
    return table.with_brief(*(name for name in columns if name != "rows_combined"))


def _columns_table(readings: Sequence[Reading]) -> Table:
    columns: dict[str, Kind] = {
        "file": "text",
        "column": "text",
        "header": "text",
        "read_as": "text",
        "factor": "bound",
    }
    rows: list[Row] = []
    for reading in readings:
        for name, header, letter, factor in reading.columns:
            rows.append((reading.name, letter, header, name, factor))
    for reading in readings:
        for header in reading.unused:
            rows.append((reading.name, None, header, "not used", None))
    return _alike_once(Table("columns", "Columns", columns, rows))


def _runs(lines: Array) -> str:
    """Such as "4, 7-9 and 120 more"."""
    ends = np.flatnonzero(np.diff(lines, append=-1) != 1)[:MOST_RUNS].tolist()
    starts = [0, *(end + 1 for end in ends)]
    runs = [f"{lines[a]}-{lines[b]}" if a < b else str(lines[a]) for a, b in zip(starts, ends)]
    more = len(lines) - ends[-1] - 1
    return ", ".join(runs) + (f" and {more:,} more" if more else "")


def _rows_table(name: str, title: str, sheets: Sequence[tuple[str, Sequence[LeftOut]]]) -> Table:
    """A row for each of theirs. A reader is shown one for each reason."""

    def rows() -> Iterator[Row]:
        for file, groups in sheets:
            each = [(int(line), reason) for lines, reason in groups for line in lines]
            yield from ((file, line, reason) for line, reason in sorted(each))

    by_reason = []
    for file, groups in sheets:
        lines_of: dict[str, list[int]] = {}
        for lines, reason in groups:
            lines_of.setdefault(reason, []).extend(np.asarray(lines).tolist())
        in_order = sorted((sorted(lines), reason) for reason, lines in lines_of.items() if lines)
        by_reason += [(file, _runs(np.array(lines)), reason) for lines, reason in in_order]
    brief = _alike_once(Table(name, title, each_as("text", ["file", "rows", "reason"]), by_reason))
    columns: dict[str, Kind] = {"file": "text", "row": "year", "reason": "text"}
    return Table(name, title, columns, Stream(rows), brief=brief.brief)


def _classes_table(readings: Sequence[Reading]) -> Table:
    columns: dict[str, Kind] = {
        "file": "text",
        "header": "text",
        "value": "text",
        "rows": "count",
        "rows_kept": "count",
    }
    rows = [(reading.name, *each) for reading in readings for each in reading.classes]
    # For a reader, the sheets of one table are added up.
    counts: dict[tuple[str, str], dict[str, Array]] = {}
    for reading in readings:
        for header, value, *figures in reading.classes:
            values = counts.setdefault((reading.table, header), {})
            values[value] = values.get(value, 0) + np.array(figures)
    added: list[Row] = []
    for labels, values in counts.items():
        for i, (value, sums) in enumerate(values.items()):
            added.append((*(("", "") if i else labels), value or "(blank)", *sums))
    title = "Classes"
    note = "Is every class under the treaty? `where` or `where_not` beside `file:` chooses rows."
    shown: dict[str, Kind] = {"table": "text", **{k: v for k, v in columns.items() if k != "file"}}
    return Table("classes", title, columns, rows, brief=Table("classes", title, shown, added, note))


def named_curves(case: Case) -> list[tuple[str, Choice]]:
    """Every curve and part of one, once, under the last name that the case uses it by."""
    choices = {"curve": case.curve, **case.curves}
    choices |= {name: segment.curve for name, segment in case.segments.items()}
    parts: dict[int, tuple[str, Choice]] = {}
    for name, choice in choices.items():
        if choice:
            parts |= {id(part): (name, part) for part in choice.walk()}
    return list(parts.values())


def check_tables(case: Case) -> list[Table]:
    """What was read, from where, and whether the case's tables of factors are consistent."""
    readings = case.origin.readings
    return [
        _totals_table(case),
        _files_table(readings),
        _columns_table(readings),
        _rows_table("left_out", "Rows left out", [(each.name, each.left_out) for each in readings]),
        _rows_table(
            "combined", "Rows combined", [(each.name, [each.combined]) for each in readings]
        ),
        _classes_table(readings),
        *consistency_tables(named_curves(case)),
    ]
