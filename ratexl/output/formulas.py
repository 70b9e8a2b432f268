"""The report as a workbook whose burning cost, selection and quote walk are live formulas."""

from pathlib import Path

from ratexl.output.quote_formulas import quote_formulas, quote_terms
from ratexl.output.workbook import INPUT, Book, warnings_table
from ratexl.rating.methods import SIDE_BY_SIDE, Method
from ratexl.rating.parts import Weight
from ratexl.rating.selection import BySize, Selection
from ratexl.steps.pipeline import Pipeline
from ratexl.tables.report import Report
from ratexl.tables.table import Kind, Table, across, each_as

CLAIMS_OF = {Method.TRM: ("indexed_claims", "indexed"), Method.HPE: ("asif", "asif")}
"""The table and the column that hold each burning cost's claims."""


def _burning_cost(book: Book, method: Method, priority: str, top: str | None) -> str:
    table, column = CLAIMS_OF[method]
    if method is Method.HPE and "asif_pieces" in book.tables:
        table = "asif_pieces"
    if not book.tables[table].rows:
        return "0"
    claims = book.column(table, column)
    losses = f"({claims}>{priority})*({claims}-{priority})"
    if top:
        losses += f"-({claims}>{top})*({claims}-{top})"
    for factor in ("alae_factor", "share", "layer_development"):
        if factor in book.tables[table].columns:
            losses = f"({losses})*{book.column(table, factor)}"
    basis = book.cells("basis", 0)
    return f"SUMPRODUCT({losses})*{basis[f'{method}_weight']}/{basis['premium']}"


def _bounds_row(book: Book, table: str, row: int) -> tuple[str, int]:
    """Where a row's bounds stand: a layer's are those that its index clause has moved."""
    if table == "price" and "index_clause" in book.tables:
        moved = [each[0] for each in book.tables["index_clause"].rows]
        layer = book.value(table, "layer", row)
        if layer in moved:
            return "index_clause", moved.index(layer)
    return table, row


def _burn_column(book: Book, table: str, column: str, method: Method, low: str, high: str) -> None:
    """Make a column the burning cost between the amounts in the columns `low` and `high`."""
    for row in range(len(book.tables[table].rows)):
        bounds, at = _bounds_row(book, table, row)
        if book.value(bounds, low, at) is None:
            continue
        is_unlimited = book.value(bounds, high, at) is None
        top = None if is_unlimited else book.cell(bounds, high, at)
        formula = _burning_cost(book, method, book.cell(bounds, low, at), top)
        book.formula(table, column, row, formula)


def _experience(book: Book, run: Pipeline) -> None:
    premiums = book.column("indexed_premiums", "indexed")
    observed = book.column("indexed_premiums", "observed")
    if "reported" in book.tables["indexed_premiums"].columns:
        observed += f",{book.column('indexed_premiums', 'reported')}"
    premium = book.cell("basis", "premium")
    book.formula("basis", "trm_weight", 0, f"{premium}/SUMPRODUCT({premiums},{observed})")
    for method in run.methods.weights:
        for table in ("working_layers", "price"):
            _burn_column(book, table, method, method, "priority", "top")
    if not run.selection.is_modelled:
        return
    for part in run.selection.parts():
        if part.experience is None:
            continue
        _burn_column(book, "selection", part.column, part.experience, "working_from", "working_to")
        if part.column in book.tables["calibration"].columns:
            _burn_column(book, "calibration", part.column, part.experience, "threshold", "level")


def _weights(selection: Selection) -> list[Weight]:
    """The figures that the actuary may type over."""
    return [part.weight for part in selection.parts() if part.weight.name]


def _place(weight: Weight) -> tuple[str, str, int]:
    """The table, column and row of a weight's figure."""
    if weight.row is None:
        return "basis", weight.name, 0
    return "by_size", weight.name, weight.row


def _choices(book: Book, run: Pipeline) -> None:
    for weight in _weights(run.selection):
        book.mark_input(*_place(weight))
        if "calibration" in book.tables and weight.name in book.tables["calibration"].columns:
            book.formula("calibration", weight.name, 0, book.cell(*_place(weight)))
    rules = run.calibration.rules
    if rules and rules.derives_ratio and book.value("calibration", "model_rate"):
        z = book.cell("basis", "credibility")
        working = book.cells("calibration", 0)
        equation_20 = f"{z}*{working['experience_rate']}/{working['model_rate']}+1-{z}"
        book.formula("basis", "ratio", 0, equation_20, **INPUT)


def _weighted(book: Book, weight: Weight, rate: str) -> str:
    if not weight.name:
        return rate
    figure = book.cell(*_place(weight))
    return f"(1-{figure})*{rate}" if weight.is_complement else f"{figure}*{rate}"


def _selected_rate(book: Book, selection: Selection, row: int) -> str:
    """The sum over the selection's parts of each one's weight times its rate."""
    rates = book.cells("selection" if selection.is_modelled else "price", row)
    weights = {part.column: part.weight for part in selection.parts()}
    return "+".join(_weighted(book, weight, rates[column]) for column, weight in weights.items())


def _prices(book: Book, run: Pipeline) -> None:
    premium = book.cell("basis", "premium")
    for row, layer in enumerate(run.case.layers):
        price = book.cells("price", row)
        if layer.selected is None:
            book.formula("price", "selected", row, _selected_rate(book, run.selection, row))
        else:
            book.mark_input("price", "selected", row)
        formulas = {
            "expected_loss": f"{price['selected']}*{premium}",
            "rrol": f"{price['expected_loss']}/({price['top']}-{price['priority']})",
            "payback": f'IF({price["rrol"]}>0,1/{price["rrol"]},"")',
        }
        for name, formula in formulas.items():
            book.formula("price", name, row, formula)
        for name in ("selected", "expected_loss"):
            book.formula("summary", name, row, price[name])


def _asif_pieces(run: Pipeline) -> Table:
    indexed = run.indexation.claims
    assert run.asif is not None
    assert indexed is not None
    is_large = run.asif.large[run.asif.pieces.claim]
    claim, amount, share = (column[is_large] for column in run.asif.pieces)
    columns: dict[str, Kind] = {
        "year": "year",
        **each_as("money", ["indexed", "asif"]),
        **each_as("number", ["share", "alae_factor", "layer_development"]),
    }
    rows = across(
        indexed.claims.year[claim],
        indexed.amount[claim],
        amount,
        share,
        indexed.load[claim],
        indexed.times[claim],
    )
    note = "A claim at a limit is spread over the amounts that it could be today. HPE uses these."
    return Table("asif_pieces", "The as-if claims in pieces", columns, rows, note)


def _basis(run: Pipeline) -> Table:
    columns: dict[str, Kind] = {
        "premium": "money",
        "credibility": "percent",
        "ratio": "percent",
        "trm_weight": "number",
        "hpe_weight": "number",
    }
    figures = {"premium": run.case.premium}
    figures |= {f"{method}_weight": weight for method, weight in run.methods.weights.items()}
    weights = [weight for weight in _weights(run.selection) if weight.row is None]
    figures |= {weight.name: weight.figure for weight in weights}
    columns |= each_as("percent", (weight.name for weight in weights))
    inputs = "the credibility or the ratio"
    if isinstance(run.selection, BySize):
        inputs = "the factors on the calibration's sheet"
    note = (
        f"Type over {inputs}: the rates and premiums follow, and the intervals do not. "
        "A weight is how often a year each past claim is expected."
    )
    row = [figures.get(name) for name in columns]
    return Table("basis", "What the price rests on", columns, [row], note)


def _chart(book: Book) -> None:
    chart = book.book.add_chart({"type": "column"})
    price = book.tables["price"]
    for name in (*SIDE_BY_SIDE, "selected"):
        if name not in price.columns:
            continue
        if all(book.value("price", name, row) is None for row in range(len(price.rows))):
            continue
        series = {
            "name": "=" + book.cell("price", name, -1),
            "categories": "=" + book.column("price", "layer"),
            "values": "=" + book.column("price", name),
        }
        chart.add_series(series)
    chart.set_title({"name": "The methods side by side", "name_font": {"size": 12}})
    chart.set_y_axis({"num_format": "0.0%"})
    chart.set_size({"width": 720, "height": 320})
    warnings = book.tables["warnings"]
    warnings.sheet.insert_chart(warnings.first + len(warnings.rows) + 1, 0, chart)


def write_workbook(report: Report, path: Path) -> None:
    """A summary sheet and one for each section, with formulas behind the figures that follow."""
    book = Book()
    run = report.run
    first, *others = *report.offers, report.summary
    answer = [first._replace(title=run.case.name), *others]
    warnings = warnings_table(report.notes.warnings)
    book.add_sheet("Summary", [*answer, _basis(run), warnings])
    for name, step, tables in report.sections:
        if name == "Quote":
            tables = [*tables, quote_terms(report)]
        if name == "As-if claims" and run.asif and run.asif.is_spread:
            tables = [*tables, _asif_pieces(run)]
        book.add_sheet(f"{step} {name}" if step else name, tables)
    if run.methods.weights:
        _experience(book, run)
    _choices(book, run)
    _prices(book, run)
    quote_formulas(book, report)
    _chart(book)
    book.save(path)
