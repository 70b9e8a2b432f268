"""What a report holds, whether it becomes a page or a workbook."""

import hashlib
from typing import NamedTuple

from ratexl import __version__
from ratexl.analysis.sensitivity import Effect, sensitivities
from ratexl.analysis.study import Study
from ratexl.case.case import Origin
from ratexl.errors import CaseError
from ratexl.notes import Notes
from ratexl.review.study import review
from ratexl.review.treaty import of_missing_quote
from ratexl.tables.analysis import discount_sensitivity, sensitivity
from ratexl.tables.offer import offer_tables
from ratexl.tables.price import clauses, price, selection, tower
from ratexl.tables.profiles import exposure_by_row
from ratexl.tables.quote import quote_tables
from ratexl.tables.steps import STEPS
from ratexl.tables.table import Kind, Table, assumptions
from ratexl.treaty.quote import Quote

OF_THE_PRICE: dict[str, Kind] = {
    "selected": "rate",
    "low": "rate",
    "high": "rate",
    "expected_loss": "money",
}
OF_THE_QUOTE: dict[str, Kind] = {
    "premium": "money",
    "rate": "rate",
    "rol": "percent",
    "reinstatement_premium": "money",
}


class Section(NamedTuple):
    """A part of the page, or a sheet of the workbook."""

    name: str
    step: int | None
    tables: list[Table]


class Report(NamedTuple):
    """The answer, the sections behind it, and the results that their charts are drawn from."""

    run: Study
    summary: Table
    sections: list[Section]
    quotes: list[Quote]
    effects: list[Effect]
    notes: Notes
    offers: list[Table]
    """The verdict on the offered prices, which comes first; empty if there is none."""


def _summary(run: Study, rates: Table, quotes: list[Quote]) -> Table:
    quoted = {
        quote.layer: (quote.premium, quote.rate, quote.rol, quote.reinstatement_premium or None)
        for quote in quotes
    }
    unquoted = [None for _ in OF_THE_QUOTE]
    rows = [
        (layer.label, *map(record.get, OF_THE_PRICE), *quoted.get(layer.name, unquoted))
        for layer, record in zip(run.case.layers, rates.records())
    ]
    how_selected = rates.note.splitlines()[0]  # The rest explains columns that are not here.
    note = f"{how_selected} Low and high hold the expected rate with {run.level:.0%} probability."
    if quotes:
        loaded = "with loadings" if run.case.loadings else "with no loadings"
        note += f" The premium is payable in advance, after annual terms and {loaded}."
        if run.case.is_discounted:
            note += " It takes credit for the discount."
    columns: dict[str, Kind] = {"layer": "text", **OF_THE_PRICE, **OF_THE_QUOTE}
    return Table("summary", "The price", columns, rows, note)


def _inputs(origin: Origin) -> Table:
    rows = [("ratexl", __version__), *(("--set", setting) for setting in origin.settings)]
    for path in origin.files:
        with path.open("rb") as file:
            rows.append((path.name, f"SHA-256 {hashlib.file_digest(file, 'sha256').hexdigest()}"))
    return Table("inputs", "Version and inputs", {"input": "text", "identity": "text"}, rows)


def _steps(run: Study, rates: Table) -> list[Section]:
    case = run.case
    is_idle = {
        "Indices": len(case.years) == 1,
        "Indexation": len(case.years) == 1,
        "Evolution": len(case.profiles) < 2,
        "Working layers": case.claims is None,
        "Calibration": case.claims is None or not run.selection.is_modelled,
    }
    sections = [
        Section(name, number, tables_of(run))
        for number, (name, tables_of) in enumerate(STEPS.items(), start=1)
        if not is_idle.get(name)
    ]
    step_9 = [rates, *clauses(run), *tower(run), *selection(run)]
    if run.exposure and case.claims is None:
        step_9.append(exposure_by_row(run, run.exposure))
    return [*sections, Section("Price", 9, step_9)]


def _quotes_and_notes(run: Study) -> tuple[list[Quote], Notes]:
    """A case that asks for no quote has its report even if it cannot be quoted."""
    try:
        quotes = run.programme.quotes
    except CaseError as error:
        if run.case.wants_quote:
            raise
        notes = review(run)
        of_missing_quote(error, notes)
        return [], notes
    return quotes, review(run)


def _without_empty_tables(sections: list[Section]) -> list[Section]:
    kept = []
    for section in sections:
        tables = [table for table in section.tables if table.note or any(True for _ in table.rows)]
        if tables:
            kept.append(section._replace(tables=tables))
    return kept


def build_report(run: Study) -> Report:
    """Everything that the case gives. The run must have a level for its intervals."""
    rates = price(run)
    sections = _steps(run, rates)
    offers = offer_tables(run)
    quotes, notes = _quotes_and_notes(run)
    if quotes:
        sections.append(Section("Quote", None, quote_tables(run)))
    effects = sensitivities(run)
    if effects:
        tables = [sensitivity(run, effects), *discount_sensitivity(run)]
        sections.append(Section("Sensitivity", None, tables))
    sections.append(Section("Audit", None, [_inputs(run.case.origin), assumptions(notes)]))
    return Report(
        run=run,
        summary=_summary(run, rates, quotes),
        sections=_without_empty_tables(sections),
        quotes=quotes,
        effects=effects,
        notes=notes,
        offers=offers,
    )
