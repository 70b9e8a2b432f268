"""What a report holds, whether it becomes a page or a workbook."""

import hashlib
from typing import NamedTuple

from ratexl import __version__
from ratexl.analysis.sensitivity import Effect, sensitivities
from ratexl.errors import CaseError
from ratexl.steps.pipeline import Pipeline
from ratexl.tables import analysis as analysis_tables
from ratexl.tables import price as price_tables
from ratexl.tables import profiles as profile_tables
from ratexl.tables.steps import STEPS
from ratexl.tables.table import Kind, Table, assumptions
from ratexl.treaty.quote import Quote, quote_programme


class Section(NamedTuple):
    name: str
    step: int | None
    tables: list[Table]


class Report(NamedTuple):
    run: Pipeline
    summary: Table
    sections: list[Section]
    quotes: list[Quote]
    effects: list[Effect]


def _summary(run: Pipeline, price: Table, quotes: list[Quote], level: float) -> Table:
    columns: dict[str, Kind] = {
        "layer": "text",
        "selected": "rate",
        "low": "rate",
        "high": "rate",
        "expected_loss": "money",
        "premium": "money",
        "rate": "rate",
        "rol": "percent",
        "reinstatement_premium": "money",
    }
    quoted = {q.layer: (q.premium, q.rate, q.rol, q.reinstatement_premium or None) for q in quotes}
    rows = [
        (
            layer.label,
            *(record[name] for name in ("selected", "low", "high", "expected_loss")),
            *quoted.get(layer.name, (None,) * 4),
        )
        for layer, record in zip(run.case.layers, price.records())
    ]
    loaded = "with loadings" if run.case.loadings else "with no loadings"
    note = f"{price.note} Low and high hold the expected rate with {level:.0%} probability."
    return Table(
        "summary",
        "The price",
        columns,
        rows,
        note
        + f" The premium is payable in advance, after annual terms and {loaded}." * bool(quotes),
    )


def _audit(run: Pipeline) -> list[Table]:
    origin = run.case.origin
    rows = [("ratexl", __version__), *(("--set", setting) for setting in origin.settings)]
    for path in origin.files:
        with path.open("rb") as file:
            rows.append((path.name, f"SHA-256 {hashlib.file_digest(file, 'sha256').hexdigest()}"))
    return [
        Table("inputs", "Version and inputs", {"input": "text", "identity": "text"}, rows),
        assumptions(run.notes),
    ]


def build_report(run: Pipeline, level: float) -> Report:
    case, price = run.case, price_tables.price(run, level)
    one_year = len(case.years) == 1
    idle = {
        "Indices": one_year,
        "Indexation": one_year,
        "Evolution": len(case.profiles) < 2,
        "Working layers": case.claims is None,
        "Calibration": case.claims is None or run.calibration.model is None,
    }
    sections = [
        Section(name, i + 1, make(run))
        for i, (name, make) in enumerate(STEPS.items())
        if not idle.get(name)
    ]
    detail = (
        [profile_tables.exposure_by_row(run, run.exposure)]
        if run.exposure and case.claims is None
        else []
    )
    sections.append(Section("Price", 9, [price, *price_tables.selection(run), *detail]))
    quotes = []
    try:
        quotes = quote_programme(run)
        sections.append(Section("Quote", None, price_tables.quote(run, quotes)))
    except CaseError as error:
        if case.wants_quote:
            raise
        run.notes.warn(f"The report has no quote: {error.problems[0].found}")
    if effects := sensitivities(run):
        sections.append(Section("Sensitivity", None, [analysis_tables.sensitivity(run, effects)]))
    sections.append(Section("Audit", None, _audit(run)))
    filled = [
        each._replace(
            tables=[table for table in each.tables if table.note or any(True for _ in table.rows)]
        )
        for each in sections
    ]
    return Report(
        run,
        _summary(run, price, quotes, level),
        [each for each in filled if each.tables],
        quotes,
        effects,
    )
