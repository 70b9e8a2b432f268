"""The command that prices many cases."""

import os
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from ratexl.cli import options as o
from ratexl.cli.console import say
from ratexl.cli.emit import Destination
from ratexl.errors import refusal
from ratexl.progress import tracked


def _stems(names: list[str]) -> Iterator[str]:
    """Each case's path below the folder that holds them all, without its suffix if it can be."""
    full = [os.path.splitdrive(os.path.abspath(name))[1] for name in names]
    root = os.path.commonpath([os.path.dirname(name) for name in full])
    stems = Counter(name.rpartition(".")[0].casefold() for name in full)
    for name in full:
        stem = name.rpartition(".")[0]
        yield os.path.relpath(
            stem if stems[stem.casefold()] == 1 and len(stem) > len(root) + 1 else name, root
        )


def batch(
    paths: Annotated[
        list[str], typer.Argument(metavar="PATH...", help="Case files, folders or patterns.")
    ],
    jobs: Annotated[
        int | None,
        typer.Option("--jobs", min=1, metavar="N", help="Processes; one for each core by default."),
    ] = None,
    baseline: Annotated[
        Path | None,
        typer.Option(
            "--baseline", metavar="FILE", help="An earlier summary in CSV, to compare with."
        ),
    ] = None,
    tolerance: Annotated[
        str, typer.Option("--tolerance", metavar="RATIO", help="The relative move that is allowed.")
    ] = "0.1%",
    junit: Annotated[
        Path | None,
        typer.Option("--junit", metavar="FILE", help="Write each case as a JUnit test."),
    ] = None,
    tables: Annotated[
        Path | None,
        typer.Option("--tables", metavar="FOLDER", help="Write each case's tables here."),
    ] = None,
    reports: Annotated[
        Path | None,
        typer.Option("--reports", metavar="FOLDER", help="Write each case's HTML report here."),
    ] = None,
    interval: o.Interval = None,
    settings: o.Settings = None,
    form: o.Format = None,
    out: o.Out = None,
    strict: o.Strict = False,
) -> None:
    """Price many cases, and check them against a baseline.

    Example: ratexl batch cases --baseline baseline.csv --junit junit.xml
    """
    from ratexl.analysis.baseline import differences, read_baseline
    from ratexl.analysis.batch import cores, find_cases, run_all
    from ratexl.output import batch_job
    from ratexl.output.files import refuse_inputs
    from ratexl.tables.table import Stream

    destination, allowed = Destination(form, out), o.figure("--tolerance", tolerance, ratio=True)
    if allowed >= 1:
        raise refusal("--tolerance", f"{tolerance} would allow any fall.", "Write it like 0.1%.")
    options = batch_job.Options(
        tuple(settings or ()), o.interval_level(interval), strict, tables, reports
    )
    names, earlier = find_cases(paths), read_baseline(baseline) if baseline else None
    targets = [path for path in (destination.path, junit) if path]
    refuse_inputs(targets, map(Path, [*names, *([str(baseline)] if baseline else [])]))
    workers = min(jobs or cores(), len(names))
    work = (batch_job.Job(Path(name), stem, options) for name, stem in zip(names, _stems(names)))
    chunk = 1 if reports or tables else max(1, min(8, len(names) // (8 * workers)))
    results = run_all(
        batch_job.price_job,
        work,
        workers,
        lambda job: batch_job.failed(
            job, f"{job.path}: its worker process died, perhaps for lack of memory."
        ),
        chunk,
    )
    outcomes = batch_job.Outcomes(options)
    for outcome in tracked(results, len(names), "Pricing"):
        outcomes.add(outcome)
    summary = outcomes.summary()
    changes = [] if earlier is None else list(differences(earlier, summary.records(), allowed))

    def inputs() -> Iterator[Path]:
        yield from [baseline] if baseline else ()
        yield from (Path(name) for each in outcomes for name in each.inputs)

    refuse_inputs(targets, inputs())
    warnings = Stream(
        lambda: (
            f"{each.case}: {text}"
            for each in outcomes
            if each.status != "error"
            for text in each.messages
        )
    )
    destination.write(
        [summary, *([] if earlier is None else [batch_job.changes_table(changes, allowed)])],
        warnings,
        inputs(),
    )
    if junit:
        batch_job.write_junit(outcomes, changes, junit)
    for each in outcomes:
        for text in each.messages:
            say(f"error: {text}" if each.status == "error" else f"warning: {each.case}: {text}")
    for change in changes if destination.path or destination.kind != "table" else ():
        say(str(change))
    if outcomes.failures or changes:
        raise typer.Exit(1)
