"""One case of a batch, as a worker process prices it and writes its files."""

from pathlib import Path
from typing import NamedTuple

from ratexl.analysis.outcomes import Outcome, Status
from ratexl.analysis.study import Study
from ratexl.case.load import load_noting_files
from ratexl.cli.options import REPORT_LEVEL
from ratexl.errors import CaseError
from ratexl.output.files import write_folder
from ratexl.output.replace import refuse_inputs
from ratexl.output.wishes import WISHES, Wishes
from ratexl.review.study import review
from ratexl.tables import price as price_tables
from ratexl.tables.table import Row, assumptions


class Options(NamedTuple):
    """What the command line asks of every case."""

    settings: tuple[str, ...]
    level: float | None
    strict: bool
    tables: Path | None
    reports: Path | None
    wishes: Wishes = Wishes()
    inputs: tuple[Path, ...] = ()
    """The files within those folders that any case of the batch names."""


class Job(NamedTuple):
    """One case to price."""

    path: Path
    stem: str
    """Where its own files go, within the folders for tables and reports."""
    options: Options


def _failed(job: Job, message: str, inputs: list[Path]) -> Outcome:
    return Outcome(
        case=job.path.as_posix(),
        status="error",
        rows=[],
        messages=[message],
        inputs=[str(path) for path in inputs],
    )


def worker_died(job: Job) -> Outcome:
    """The outcome of a job whose process ended without an answer."""
    message = f"{job.path}: its worker process died, perhaps for lack of memory."
    return _failed(job, message, [job.path])


def _layer_rows(run: Study) -> list[Row]:
    """Each layer's row of the price table, followed by its quoted premium."""
    rows = price_tables.price_rows(run)
    if not run.case.wants_quote:
        return [(*row, None) for row in rows]
    return [(*row, quote.premium) for row, quote in zip(rows, run.programme.quotes)]


def _write_own_files(job: Job, run: Study) -> None:
    options = job.options
    inputs = [*run.case.origin.files, *options.inputs]
    if options.tables:
        tables = price_tables.all_steps(run)
        write_folder(options.tables / job.stem, [*tables, assumptions(review(run))], inputs)
    if options.reports:
        from ratexl.output.page import write_page
        from ratexl.tables.report import build_report

        path = options.reports / f"{job.stem}.html"
        refuse_inputs([path], inputs)
        report = build_report(Study(run.case, options.level or REPORT_LEVEL))
        write_page(report, path)


def price_job(job: Job) -> Outcome:
    """Price a case and write its own files. A fault is returned as an outcome, not raised."""
    options = job.options
    inputs = [job.path]
    WISHES.set(options.wishes)  # A worker that is started afresh inherits nothing.
    try:
        run = Study(load_noting_files(job.path, options.settings, inputs), options.level)
        rows = _layer_rows(run)
        offers = {offer.layer: offer for offer in run.offers}
        warnings = review(run).warnings
        _write_own_files(job, run)
    except CaseError as error:
        one_line = " ".join(str(error).split())
        return _failed(job, one_line, inputs)
    except Exception as error:  # One case's fault may not stop the others.
        return _failed(job, f"ratexl failed: {error!r}", inputs)
    status: Status = "ok"
    if warnings and options.strict:
        status = "warning"
    return Outcome(
        case=job.path.as_posix(),
        status=status,
        rows=rows,
        messages=warnings,
        inputs=[str(path) for path in inputs],
        currency=run.case.currency,
        offers=offers,
    )
