"""The command that prices many cases."""

import os
from collections import Counter
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ratexl.cli import options as o
from ratexl.cli.console import say
from ratexl.cli.emit import Destination
from ratexl.errors import refusal
from ratexl.output.wishes import WISHES
from ratexl.progress import tracked
from ratexl.text import printable

if TYPE_CHECKING:
    from ratexl.analysis.baseline import Change
    from ratexl.analysis.outcomes import Outcome, Outcomes
    from ratexl.cli.batch_job import Options

TABLES = ("summary", "offers", "book", "changes")
LARGEST_CHUNK = 8
"""The most cases handed to a worker at once."""
CHUNKS_PER_WORKER = 8
"""Enough for the workers to finish at about the same time."""


def _stems(names: list[str]) -> Iterator[str]:
    """Each case's path below the folder that holds them all, without its suffix if it can be."""
    paths = [_without_drive(name) for name in names]
    root = os.path.commonpath([os.path.dirname(path) for path in paths])
    uses = Counter(_without_suffix(path).casefold() for path in paths)
    for path in paths:
        stem = _without_suffix(path)
        is_unique = uses[stem.casefold()] == 1
        is_below_root = len(stem) > len(root) + 1
        if is_unique and is_below_root:
            yield os.path.relpath(stem, root)
        else:
            yield os.path.relpath(path, root)


def _without_drive(name: str) -> str:
    _, path = os.path.splitdrive(os.path.abspath(name))
    return path


def _without_suffix(path: str) -> str:
    stem, _, _ = path.rpartition(".")
    return stem


def _allowed_move(tolerance: str) -> float:
    allowed = o.figure("--tolerance", tolerance, ratio=True)
    if allowed >= 1:
        raise refusal("--tolerance", f"{tolerance} would allow any fall.", "Write it like 0.1%.")
    return allowed


def _chunk_size(cases: int, workers: int, options: "Options") -> int:
    """Quick jobs go to a worker several at a time; those that write files go singly."""
    if options.reports or options.tables:
        return 1
    even_share = cases // (CHUNKS_PER_WORKER * workers)
    return max(1, min(LARGEST_CHUNK, even_share))


def _price_all(names: list[str], options: "Options", jobs: int | None) -> "Iterator[Outcome]":
    from ratexl.analysis.batch import cores, run_all
    from ratexl.cli.batch_job import Job, price_job, worker_died

    workers = min(jobs or cores(), len(names))
    work = (Job(Path(name), stem, options) for name, stem in zip(names, _stems(names)))
    chunk = _chunk_size(len(names), workers, options)
    results = run_all(price_job, work, workers, worker_died, chunk)
    return tracked(results, len(names), "Pricing")


def _refuse_shared_paths(
    destination: Destination, junit: Path | None, options: "Options", names: list[str]
) -> None:
    """No file of the whole batch may land on another, or among a case's own."""
    from ratexl.output.replace import real, refuse_twice

    files = [junit] if junit else []
    folders = {real(folder) for folder in (options.tables, options.reports) if folder}
    if destination.path and destination.kind == "folder":
        folders.add(real(destination.path))
        files += [destination.path / f"{table}.csv" for table in TABLES]
    elif destination.path:
        files.append(destination.path)
    if options.reports:
        files += [options.reports / f"{stem}.html" for stem in _stems(names)]
    refuse_twice([*folders, *files])
    if options.tables is None:
        return
    of_cases = {real(options.tables / stem) for stem in _stems(names)}
    for path in files:
        is_among_tables = real(path).parent in of_cases and path.suffix.lower() == ".csv"
        if real(path) in of_cases or (is_among_tables and path.stem not in TABLES):
            raise refusal(str(path), "a case's own tables go here.", "Choose another place.")


def _inputs_among_outputs(names: list[str], options: "Options") -> tuple[Path, ...]:
    """A worker knows only its own case's inputs, and may write where another case reads."""
    from ratexl.case.named_files import named_files
    from ratexl.output.replace import real

    folders = [real(each) for each in (options.tables, options.reports) if each and each.is_dir()]
    if not folders:
        return ()
    named = {real(path) for name in names for path in named_files(Path(name), (".csv", ".html"))}
    return tuple(path for path in named if any(map(path.is_relative_to, folders)))


def _say_faults(outcomes: "Outcomes", changes: "list[Change]", destination: Destination) -> None:
    for outcome in outcomes:
        for message in outcome.messages:
            if outcome.status == "error":
                say(f"error: {message}")
            else:
                say(f"warning: {printable(outcome.case)}: {message}")
    changes_are_on_screen = destination.path is None and destination.kind == "table"
    if not changes_are_on_screen:
        for change in changes:
            say(str(change))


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
    import tempfile

    from ratexl.analysis.baseline import differences, read_baseline
    from ratexl.analysis.batch import find_cases
    from ratexl.analysis.outcomes import Outcomes
    from ratexl.cli.batch_job import Options
    from ratexl.output.junit import write_junit
    from ratexl.output.replace import refuse_inputs, refuse_others
    from ratexl.tables.batch import book_tables, changes_table, summary_table
    from ratexl.tables.table import Stream

    destination = Destination(form, out)
    allowed = _allowed_move(tolerance)
    options = Options(
        settings=tuple(settings or ()),
        level=o.interval_level(interval),
        strict=strict,
        tables=tables,
        reports=reports,
        wishes=WISHES.get(),
    )
    names = find_cases(paths)
    options = options._replace(inputs=_inputs_among_outputs(names, options))
    earlier = read_baseline(baseline) if baseline else None
    targets = [path for path in (destination.path, junit) if path]
    baselines = [baseline] if baseline else []
    refuse_inputs(targets, chain(map(Path, names), baselines))
    _refuse_shared_paths(destination, junit, options, names)

    with tempfile.TemporaryFile() as scratch:
        outcomes = Outcomes(scratch)
        for outcome in _price_all(names, options, jobs):
            outcomes.add(outcome)

        summary = summary_table(outcomes, with_interval=options.level is not None)
        results = [summary, *book_tables(outcomes)]
        changes = []
        if earlier is not None:
            changes = list(differences(earlier, summary.records(), allowed))
            results.append(changes_table(changes, allowed))

        # Only now is it known which other files the cases read.
        inputs = Stream(lambda: chain(baselines, map(Path, outcomes.inputs())))
        refuse_inputs(targets, inputs)
        if junit:  # Before the summary is written.
            refuse_others(junit)
        destination.write(results, Stream(outcomes.warnings), inputs)
        if junit:
            write_junit(outcomes, changes, junit)
        _say_faults(outcomes, changes, destination)
    if outcomes.failures or changes:
        raise typer.Exit(1)
