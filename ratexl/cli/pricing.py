"""The commands that give the answer."""

from pathlib import Path
from typing import Annotated

import typer

from ratexl.cli.console import say
from ratexl.cli.emit import Destination, finish, start
from ratexl.cli.options import (
    REPORT_LEVEL,
    CaseFile,
    Format,
    Interval,
    Out,
    Plot,
    Settings,
    Strict,
    interval_level,
)
from ratexl.errors import refusal


def price(
    case: CaseFile,
    steps: Annotated[bool, typer.Option("--steps", help="Show all nine steps.")] = False,
    interval: Interval = None,
    settings: Settings = None,
    form: Format = None,
    out: Out = None,
    plot: Plot = None,
    strict: Strict = False,
) -> None:
    """Step 9: each layer's rate, with a quote if it has terms.

    Example: ratexl price case.yaml --interval 90%
    """
    from ratexl.tables import price as price_tables

    destination = Destination(form, out, plot)
    run = start(case, settings, interval_level(interval))
    if not destination.wants_all_tables:
        tables = price_tables.answer(run)
    elif steps:
        tables = price_tables.all_steps(run)
    else:
        tables = price_tables.answer_with_detail(run)
    if destination.kind == "csv" and run.case.wants_quote:
        say(
            "note: these rates are before annual terms and loadings; "
            "`ratexl quote` has the premiums."
        )
    if destination.plot:
        from ratexl.output import charts

        destination.draw(lambda: charts.tower(run), run.case.origin.files)
    main_first = sorted(tables, key=lambda table: table.name != "price")
    destination.send_run(run, main_first, strict=strict, shown=tables)


def quote(
    case: CaseFile,
    interval: Interval = None,
    settings: Settings = None,
    form: Format = None,
    out: Out = None,
    plot: Plot = None,
    strict: Strict = False,
) -> None:
    """From expected loss to premium, and a verdict on an offer.

    Example: ratexl quote case.yaml --set loadings.brokerage=10%
    """
    from ratexl.tables.offer import offer_tables
    from ratexl.tables.price import clauses
    from ratexl.tables.quote import quote_tables

    destination = Destination(form, out, plot)
    run = start(case, settings, interval_level(interval))
    if run.level and not run.case.has_offer:
        raise refusal(
            "--interval",
            "it gives the range of an offer's loss ratio, and no layer has `offered` or `swing`.",
            "For the range of the rates, use `ratexl price --interval`.",
        )
    tables = [*quote_tables(run), *clauses(run), *offer_tables(run)]
    if destination.kind == "csv" and run.case.has_offer:
        say("note: CSV holds the quote alone; `--out FOLDER/` writes offer.csv too.")
    if destination.plot:
        from ratexl.output import charts

        destination.draw(lambda: charts.annual_loss(run.programme.quotes), run.case.origin.files)
    destination.send_run(run, tables, strict=strict)


def report(
    case: CaseFile,
    out: Annotated[
        Path, typer.Option("--out", metavar="FILE", help="FILE.html or FILE.xlsx.")
    ] = Path("report.html"),
    interval: Interval = "90%",
    settings: Settings = None,
    strict: Strict = False,
) -> None:
    """The whole pricing as one HTML page or a live workbook.

    Example: ratexl report case.yaml --out report.html
    """
    from ratexl.output.replace import refuse_inputs
    from ratexl.tables.report import build_report

    if out.suffix.lower() not in (".html", ".htm", ".xlsx"):
        raise refusal(
            "--out",
            f'"{out}" is not a report\'s name.',
            "End it in .html or .xlsx. For a PDF, print the page.",
        )
    run = start(case, settings, interval_level(interval) or REPORT_LEVEL)
    refuse_inputs([out], run.case.origin.files)
    built = build_report(run)
    if out.suffix.lower() == ".xlsx":
        from ratexl.output.formulas import write_workbook

        write_workbook(built, out)
    else:
        from ratexl.output.page import write_page

        write_page(built, out)
    say(f"Wrote {out}")
    finish(built.notes, strict)
