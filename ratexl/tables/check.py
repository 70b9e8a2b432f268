"""The tables of `check`: how each file was understood."""

from ratexl.case.case import Case
from ratexl.curves.base import Curve
from ratexl.curves.choice import walk
from ratexl.notes import Notes
from ratexl.tables.curves import consistency_tables
from ratexl.tables.table import Kind, Row, Table


def _alike_once(table: Table) -> Table:
    """For a reader, what several sheets have in common is shown once."""
    files: dict[Row, list[str]] = {}
    for name, *rest in table.rows:
        files.setdefault(tuple(rest), []).append(name)
    labels = [
        names[0] + f" and {len(names) - 1} more" * (len(names) > 1) for names in files.values()
    ]
    rows = [
        (label * (label != before), *rest)
        for before, label, rest in zip(["", *labels], labels, files)
    ]
    return table._replace(brief=table._replace(rows=rows))


def check_tables(case: Case, notes: Notes) -> list[Table]:
    readings = case.origin.readings
    files: dict[str, Kind] = {
        "file": "text",
        "table": "text",
        "read_as": "text",
        "header_row": "year",
        "rows_used": "count",
        "rows_left_out": "count",
    }
    columns: dict[str, Kind] = {
        "file": "text",
        "column": "text",
        "header": "text",
        "read_as": "text",
        "factor": "bound",
    }
    mapped: list[Row] = [
        (r.name, letter, header, name, factor)
        for r in readings
        for name, header, letter, factor in r.columns
    ]
    mapped += [(r.name, None, header, "not used", None) for r in readings for header in r.unused]
    by_year: dict[str, Kind] = {
        "year": "year",
        "rows": "count",
        "risks": "count",
        "premium": "money",
        "sum_insured": "money",
        "claims": "count",
        "claims_amount": "money",
    }
    totals = []
    for year in case.years:
        profile, claims = case.profiles.get(year), case.claims
        sums = [
            None if each is None else each.sum()
            for each in (
                (profile.risks, profile.premium, profile.sum_insured) if profile else [None] * 3
            )
        ]
        amounts = (
            claims.amount[claims.year == year]
            if claims is not None and year in case.experience.years
            else None
        )
        if profile or amounts is not None:
            totals.append(
                (
                    year,
                    profile and profile.rows,
                    *sums,
                    *((None, None) if amounts is None else (len(amounts), amounts.sum())),
                )
            )
    choices = {
        "curve": case.curve,
        **case.curves,
        **{name: each.curve for name, each in case.segments.items()},
    }
    curves = {
        id(part): (name, part)
        for name, choice in choices.items()
        if choice
        for part in walk(choice)
        if isinstance(part, Curve)
    }
    left_out: list[Row] = [(r.name, *each) for r in readings for each in r.left_out]
    table = Table("totals", "Totals by year, as read", by_year, totals)
    return [
        table._replace(brief=table.only()),
        Table(
            "files",
            "Files",
            files,
            [(r.name, r.table, r.form, r.header_row, r.used, len(r.left_out)) for r in readings],
        ),
        _alike_once(Table("columns", "Columns", columns, mapped)),
        _alike_once(
            Table(
                "left_out",
                "Rows left out",
                {"file": "text", "row": "year", "reason": "text"},
                left_out,
            )
        ),
        *consistency_tables(list(curves.values()), notes),
    ]
