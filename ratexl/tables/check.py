"""The tables of `check`: how each file was understood."""

from collections.abc import Sequence

from ratexl.case.case import Case
from ratexl.curves.base import Choice
from ratexl.intake.reading import Reading
from ratexl.tables.curves import consistency_tables
from ratexl.tables.table import Kind, Row, Table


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
    }
    rows = [
        (each.name, each.table, each.form, each.header_row, each.used, each.count_left_out)
        for each in readings
    ]
    return Table("files", "Files", columns, rows)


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


def _left_out_table(readings: Sequence[Reading]) -> Table:
    columns: dict[str, Kind] = {"file": "text", "row": "year", "reason": "text"}
    rows: list[Row] = []
    for reading in readings:
        each = [(int(line), reason) for lines, reason in reading.left_out for line in lines]
        rows += [(reading.name, line, reason) for line, reason in sorted(each)]
    return _alike_once(Table("left_out", "Rows left out", columns, rows))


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
        _left_out_table(readings),
        *consistency_tables(named_curves(case)),
    ]
