"""The report as a workbook whose burning cost, selection and quote walk are live formulas."""

from pathlib import Path

from ratexl.case.case import Loadings
from ratexl.output.workbook import INPUT, Book, warnings_table
from ratexl.steps.pipeline import Pipeline
from ratexl.tables.report import Report
from ratexl.tables.table import Kind, Table

SHARES = list(Loadings().shares)


def _burning_cost(book: Book, run: Pipeline, method: str, priority: str, top: str | None) -> str:
    claims, name = ("asif", "asif") if method == "hpe" else ("indexed_claims", "indexed")
    if not book.tables[claims].rows:
        return "0"
    x = book.column(claims, name)
    loss = f"({x}>{priority})*({x}-{priority})" + (f"-({x}>{top})*({x}-{top})" if top else "")
    if "alae_factor" in book.tables[claims].columns:
        loss = f"({loss})*{book.column(claims, 'alae_factor')}"
    weight, premium = book.cell("basis", f"{method}_weight"), book.cell("basis", "premium")
    return f"SUMPRODUCT({loss})*{weight}/{premium}"


def _experience(book: Book, run: Pipeline) -> None:
    def rate(table: str, row: int, column: str, method: str, low: str, high: str) -> None:
        top = None if book.value(table, high, row) is None else book.cell(table, high, row)
        if book.value(table, low, row) is not None:
            book.formula(
                table,
                column,
                row,
                _burning_cost(book, run, method, book.cell(table, low, row), top),
            )

    premiums, observed = (book.column("indexed_premiums", name) for name in ("indexed", "observed"))
    exposure = f"SUMPRODUCT({premiums},{observed})"
    book.formula("basis", "trm_weight", 0, f"{book.cell('basis', 'premium')}/{exposure}")
    for table in ("working_layers", "price"):
        for row in range(len(book.tables[table].rows)):
            for method in run.methods.weights:
                rate(table, row, method, method, "priority", "top")
    if (chosen := run.calibration.experience) and run.calibration.model:
        rate("calibration", 0, "experience_rate", chosen, "threshold", "level")
        for row in range(len(run.prices)):
            rate("selection", row, "experience_rate", chosen, "working_from", "working_to")


def _selection(book: Book, run: Pipeline) -> None:
    found, weight, ratio = (
        run.calibration,
        book.cell("basis", "credibility"),
        book.cell("basis", "ratio"),
    )
    book.mark_input("basis", "credibility")
    book.mark_input("basis", "ratio")
    if "calibration" in book.tables:
        for name in ("credibility", "ratio"):
            book.formula("calibration", name, 0, book.cell("basis", name))
        if (
            found.experience == "hpe"
            and run.case.calibration.ratio is None
            and book.value("calibration", "model_rate")
        ):
            burnt, modelled = (
                book.cell("calibration", name) for name in ("experience_rate", "model_rate")
            )
            book.formula("basis", "ratio", 0, f"{weight}*{burnt}/{modelled}+1-{weight}", **INPUT)
    for row, layer in enumerate(run.case.layers):
        price = {name: book.cell("price", name, row) for name in book.tables["price"].columns}
        if layer.selected is not None:
            book.mark_input("price", "selected", row)
        elif found.model is None:
            book.formula("price", "selected", row, price["trm"])
        else:
            burnt, modelled, rest = (
                book.cell("selection", name, row)
                for name in ("experience_rate", "model_rate", "model_rate_elsewhere")
            )
            book.formula(
                "price",
                "selected",
                row,
                f"{weight}*{burnt}+(1-{weight})*{modelled}+" * bool(found.experience)
                + f"{ratio}*{rest}",
            )
        book.formula(
            "price", "expected_loss", row, f"{price['selected']}*{book.cell('basis', 'premium')}"
        )
        book.formula(
            "price", "rrol", row, f"{price['expected_loss']}/({price['top']}-{price['priority']})"
        )
        book.formula("price", "payback", row, f'IF({price["rrol"]}>0,1/{price["rrol"]},"")')
        for name in ("selected", "expected_loss"):
            book.formula("summary", name, row, price[name])


def _quote_terms(report: Report) -> Table:
    loadings = report.run.case.loadings or Loadings()
    columns: dict[str, Kind] = {
        "layer": "text",
        "share": "percent",
        "kept_by_terms": "percent",
        "reinstatements": "percent",
        "risk_load": "percent",
    }
    rows = [
        (
            q.layer,
            layer.share,
            q.expected_loss / q.loss_before_terms if q.loss_before_terms else 1.0,
            q.reinstatements,
            q.risk_load / q.pure_premium if q.pure_premium else 0.0,
            *loadings.shares.values(),
        )
        for q, layer in zip(report.quotes, report.run.case.layers)
    ]
    note = (
        "The three figures after the share come from the annual loss distribution, and stay fixed "
        "here. After a large change of rate, quote again."
    )
    return Table(
        "quote_terms",
        "What the walk rests on",
        columns | dict.fromkeys(SHARES, "percent"),
        rows,
        note,
    )


def _quote(book: Book, row: int) -> None:
    walk, terms = (
        {name: book.cell(table, name, row) for name in book.tables[table].columns}
        for table in ("quote_walk", "quote_terms")
    )
    reinstated, shares = terms["reinstatements"], "-".join(terms[name] for name in SHARES)
    formulas = {
        "loss_before_terms": f"{book.cell('price', 'expected_loss', row)}*{terms['share']}",
        "annual_terms": f"{walk['loss_before_terms']}*({terms['kept_by_terms']}-1)",
        "expected_loss": f"{walk['loss_before_terms']}+{walk['annual_terms']}",
        "reinstatement_credit": f"-{walk['expected_loss']}*{reinstated}/(1+{reinstated})",
        "pure_premium": f"{walk['expected_loss']}+{walk['reinstatement_credit']}",
        "risk_load": f"{walk['pure_premium']}*{terms['risk_load']}",
        "premium": f"({walk['pure_premium']}+{walk['risk_load']})/(1-{shares})",
    }
    for name in SHARES:
        formulas[name] = f"{walk['premium']}*{terms[name]}"
        book.mark_input("quote_terms", name, row)
    for name, formula in formulas.items():
        book.formula("quote_walk", name, row, formula)
    cover = f"({book.cell('price', 'top', row)}-{book.cell('price', 'priority', row)})"
    for name in ("expected_loss", "pure_premium", "premium"):
        book.formula("quote", name, row, walk[name])
    book.formula(
        "quote", "reinstatement_premium", row, f"{walk['premium']}*{terms['reinstatements']}"
    )
    book.formula("quote", "rate", row, f"{walk['premium']}/{book.cell('basis', 'premium')}")
    book.formula("quote", "rol", row, f"{walk['premium']}/{cover}/{terms['share']}")
    for name in ("premium", "rate", "rol", "reinstatement_premium"):
        book.formula("summary", name, row, book.cell("quote", name, row))


def _basis(run: Pipeline) -> Table:
    found, weights = run.calibration, run.methods.weights
    columns: dict[str, Kind] = {
        "premium": "money",
        "credibility": "percent",
        "ratio": "percent",
        "trm_weight": "number",
        "hpe_weight": "number",
    }
    row = (
        run.case.premium,
        found.credibility if found.model else None,
        found.ratio,
        weights.get("trm"),
        weights.get("hpe"),
    )
    note = (
        "Type over the credibility or the ratio: the rates and premiums follow, and the intervals "
        "do not. A weight is how often a year each past claim is expected."
    )
    return Table("basis", "What the price rests on", columns, [row], note)


def _chart(book: Book) -> None:
    chart = book.book.add_chart({"type": "column"})
    for name in ("trm", "hpe", "per", "pareto", "selected"):
        if name in book.tables["price"].columns and any(
            book.value("price", name, i) is not None for i in range(len(book.tables["price"].rows))
        ):
            chart.add_series(
                {
                    "name": "=" + book.cell("price", name, -1),
                    "categories": "=" + book.column("price", "layer"),
                    "values": "=" + book.column("price", name),
                }
            )
    chart.set_title({"name": "The methods side by side", "name_font": {"size": 12}})
    chart.set_y_axis({"num_format": "0.0%"})
    chart.set_size({"width": 720, "height": 320})
    warnings = book.tables["warnings"]
    warnings.sheet.insert_chart(warnings.first + len(warnings.rows) + 1, 0, chart)


def write_workbook(report: Report, path: Path) -> None:
    book, run = Book(), report.run
    summary = report.summary._replace(title=run.case.name)
    book.add_sheet("Summary", [summary, _basis(run), warnings_table(run.notes.warnings)])
    for name, step, tables in report.sections:
        book.add_sheet(
            f"{step} {name}" if step else name,
            [*tables, _quote_terms(report)] if name == "Quote" else tables,
        )
    if run.methods.weights:
        _experience(book, run)
    _selection(book, run)
    for row in range(len(report.quotes)):
        _quote(book, row)
    _chart(book)
    book.save(path)
