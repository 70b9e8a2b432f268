"""The report as one HTML file that needs nothing else."""

import re
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup
from matplotlib.figure import Figure

from ratexl import __version__
from ratexl.amounts import short
from ratexl.output import charts, drawing
from ratexl.output.files import text_file
from ratexl.tables.report import Report, Section
from ratexl.tables.table import Table, text_rows
from ratexl.text import printable

MOST_ROWS = 150


def _table(table: Table, section: str = "") -> dict[str, Any]:
    shown = table.brief or table
    rows, more = text_rows(shown, MOST_ROWS)
    title = re.sub(r"^Step \d\. ", "", shown.title)
    return {
        "title": "" if title == section else title,
        "heads": [shown.heading(name) for name in shown.columns],
        "is_text": [kind == "text" for kind in shown.columns.values()],
        "rows": rows,
        "more": more,
        "note": table.note,
    }


def _chart(report: Report, section: Section) -> Figure | None:
    if section.name == "Quote":
        return charts.annual_loss(report.quotes, report.run.case.alae.in_addition)
    if section.name == "Sensitivity":
        return charts.sensitivity(report.effects)
    return charts.OF_STEP[section.name](report.run) if section.name in charts.OF_STEP else None


def write_page(report: Report, path: Path) -> None:
    case = report.run.case

    def svg(figure: Figure | None, name: str) -> Markup | None:
        return Markup(drawing.inline_svg(figure, name)) if figure else None

    with drawing.style():
        tower = svg(charts.tower(report.run), "tower")
        sections = [
            {
                "name": each.name,
                "step": each.step,
                "tables": [_table(t, each.name) for t in each.tables],
                "chart": svg(_chart(report, each), f"chart{i}"),
            }
            for i, each in enumerate(report.sections)
        ]
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("ratexl.output", "templates"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    page = environment.get_template("report.html").render(
        case=case,
        premium=f"{case.currency} {short(case.premium)}".strip(),
        version=__version__,
        tower=tower,
        summary=_table(report.summary.only(), report.summary.title),
        warnings=report.run.notes.warnings,
        sections=sections,
    )
    with text_file(path) as file:
        file.write(page)
