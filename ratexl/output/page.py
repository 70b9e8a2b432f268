"""The report as one HTML file that needs nothing else."""

import re
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup
from matplotlib.figure import Figure

from ratexl import __version__
from ratexl.amounts import short
from ratexl.output import charts, drawing, step_charts
from ratexl.output.files import text_file
from ratexl.tables.report import Report, Section
from ratexl.tables.table import Table, text_rows
from ratexl.text import printable

ROWS_PER_TABLE = 150


def _table(table: Table, section: str = "") -> dict[str, Any]:
    shown = table.brief or table
    rows, more = text_rows(shown, ROWS_PER_TABLE)
    title = re.sub(r"^Step \d\. ", "", shown.title)
    if title == section:
        title = ""
    return {
        "title": title,
        "heads": [shown.heading(name) for name in shown.columns],
        "is_text": [kind == "text" for kind in shown.columns.values()],
        "rows": rows,
        "more": more,
        "note": table.note,
    }


def _chart(report: Report, section: Section) -> Figure | None:
    if section.name == "Quote":
        return charts.annual_loss(report.quotes)
    if section.name == "Sensitivity":
        return charts.sensitivity(report.effects)
    if section.name in step_charts.OF_STEP:
        return step_charts.OF_STEP[section.name](report.run)
    return None


def _svg(figure: Figure | None, name: str) -> Markup | None:
    if figure is None:
        return None
    return Markup(drawing.inline_svg(figure, name))


def _section(report: Report, section: Section, number: int) -> dict[str, Any]:
    return {
        "name": section.name,
        "step": section.step,
        "tables": [_table(table, section.name) for table in section.tables],
        "chart": _svg(_chart(report, section), f"chart{number}"),
    }


def _printable_text(value: object) -> object:
    # Markup is a subclass of str, and would be escaped if it became a plain one.
    if type(value) is str:
        return printable(value)
    return value


def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("ratexl.output", "templates"),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
        undefined=jinja2.StrictUndefined,
        finalize=_printable_text,
    )
    return environment.get_template("report.html")


def write_page(report: Report, path: Path) -> None:
    """Write the report, with its charts drawn into it."""
    case = report.run.case
    with drawing.style():
        tower = _svg(charts.tower(report.run), "tower")
        sections = [_section(report, section, i) for i, section in enumerate(report.sections)]
    page = _template().render(
        case=case,
        premium=f"{case.currency} {short(case.premium)}".strip(),
        version=__version__,
        tower=tower,
        offers=[_table(table) for table in report.offers],
        summary=_table(report.summary.only(), "" if report.offers else report.summary.title),
        warnings=report.notes.warnings,
        sections=sections,
    )
    with text_file(path) as file:
        file.write(page)
