"""One case of a batch, as a worker prices it, and the batch's results as tables and JUnit."""

import pickle
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple
from xml.sax.saxutils import escape, quoteattr

from ratexl.analysis.baseline import Change
from ratexl.case.load import load_noting_files
from ratexl.errors import CaseError
from ratexl.output.files import refuse_inputs, text_file, write_folder
from ratexl.steps.pipeline import Pipeline
from ratexl.tables import price as price_tables
from ratexl.tables.table import Kind, Row, Stream, Table, assumptions
from ratexl.text import printable


class Options(NamedTuple):
    settings: tuple[str, ...]
    level: float | None
    strict: bool
    tables: Path | None
    reports: Path | None

    @property
    def columns(self) -> dict[str, Kind]:
        last: dict[str, Kind] = {"pareto": "rate", "quoted_premium": "money", "message": "text"}
        return {
            "case": "text",
            "status": "text",
            **price_tables.PRICE,
            **(price_tables.INTERVAL if self.level else {}),
            **last,
        }


class Job(NamedTuple):
    path: Path
    stem: str
    """Where its own files go, within the folders for tables and reports."""
    options: Options


class Outcome(NamedTuple):
    case: str
    status: str
    """ok, error, or with --strict, warning."""
    rows: list[Row]
    messages: list[str]
    inputs: list[str]


def failed(job: Job, message: str, inputs: list[str] | None = None) -> Outcome:
    blank = [None] * (len(job.options.columns) - 3)
    return Outcome(job.path.as_posix(), "error", [blank], [message], inputs or [str(job.path)])


def _write_own_files(job: Job, run: Pipeline) -> None:
    options, inputs = job.options, run.case.origin.files
    if options.tables:
        write_folder(
            options.tables / job.stem,
            [*price_tables.everything(run, options.level, steps=True), assumptions(run.notes)],
            inputs,
        )
    if options.reports:
        from ratexl.output.page import write_page
        from ratexl.tables.report import build_report

        path = options.reports / f"{job.stem}.html"
        refuse_inputs([path], inputs)
        write_page(build_report(Pipeline(run.case), options.level or 0.9), path)


def price_job(job: Job) -> Outcome:
    options, inputs = job.options, [job.path]
    try:
        run = Pipeline(load_noting_files(job.path, options.settings, inputs))
        rows = price_tables.price_rows(run, options.level)
        premiums: list[float | None] = [None] * len(rows)
        if run.case.wants_quote:
            from ratexl.treaty.quote import quote_programme

            premiums = [quote.premium for quote in quote_programme(run)]
        warnings = run.notes.warnings
        _write_own_files(job, run)
    except CaseError as error:
        return failed(job, " ".join(str(error).split()), list(map(str, inputs)))
    except Exception as error:  # One case's fault may not stop the others.
        return failed(job, f"ratexl failed: {error!r}", list(map(str, inputs)))
    status = "warning" if warnings and options.strict else "ok"
    return Outcome(
        job.path.as_posix(),
        status,
        [(*row, premium) for row, premium in zip(rows, premiums)],
        warnings,
        list(map(str, inputs)),
    )


class Outcomes:
    """Kept on disk, so that memory does not grow with the batch."""

    def __init__(self, options: Options) -> None:
        self.options, self.count, self.failures = options, 0, 0
        self._file = tempfile.TemporaryFile()  # noqa: SIM115

    def add(self, outcome: Outcome) -> None:
        pickle.dump(outcome, self._file)
        self.count += 1
        self.failures += outcome.status != "ok"

    def __iter__(self) -> Iterator[Outcome]:
        self._file.seek(0)
        return (pickle.load(self._file) for _ in range(self.count))

    def summary(self) -> Table:
        def rows() -> Iterator[Row]:
            return (
                (each.case, each.status, *row, " | ".join(each.messages))
                for each in self
                for row in each.rows
            )

        columns = self.options.columns
        table = Table(
            "summary",
            "Summary",
            columns,
            Stream(rows),
            f"{self.count - self.failures:,} of {self.count:,} cases passed.",
        )
        shown = [
            i
            for i, name in enumerate(columns)
            if name in ("case", "status", "layer", "selected", "low", "high", "expected_loss")
        ]
        names = list(columns)
        return table._replace(
            brief=table._replace(
                columns={names[i]: columns[names[i]] for i in shown},
                rows=Stream(lambda: ([row[i] for i in shown] for row in rows())),
            )
        )


def changes_table(changes: list[Change], tolerance: float) -> Table:
    columns: dict[str, Kind] = {
        "case": "text",
        "layer": "text",
        "change": "text",
        "figure": "text",
        "old": "number",
        "new": "number",
        "relative": "change",
    }
    return Table(
        "changes",
        "Against the baseline",
        columns,
        changes,
        f"{len(changes):,} layers differ by more than {tolerance * 100:g}%.",
    )


def write_junit(outcomes: Outcomes, changes: list[Change], path: Path) -> None:
    moved: dict[str, list[str]] = {}
    for change in changes:
        moved.setdefault(change.case, []).append(str(change))
    statuses = {each.case: each.status for each in outcomes}
    gone = [Outcome(name, "ok", [], [], []) for name in moved if name not in statuses]
    errors = sum(status == "error" for status in statuses.values())
    failures = sum(
        status == "warning" or (status == "ok" and name in moved)
        for name, status in statuses.items()
    ) + len(gone)
    with text_file(path) as file:
        file.write('<?xml version="1.0" encoding="utf-8"?>\n<testsuites>\n')
        file.write(
            f'<testsuite name="ratexl" tests="{outcomes.count + len(gone)}" failures="{failures}" '
            f'errors="{errors}">\n'
        )
        for group in (outcomes, gone):
            for each in group:
                lines = [
                    printable(line)
                    for line in (*each.messages * (each.status != "ok"), *moved.get(each.case, ()))
                ]
                tag, text = (
                    "error" if each.status == "error" else "failure",
                    escape("\n".join(lines)),
                )
                body = f"<{tag} message={quoteattr(lines[0])}>{text}</{tag}>" if lines else ""
                file.write(
                    '<testcase classname="ratexl" '
                    f"name={quoteattr(printable(each.case))}>{body}</testcase>\n"
                )
        file.write("</testsuite>\n</testsuites>\n")
