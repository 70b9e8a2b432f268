"""The commands that look behind a price."""

from pathlib import Path
from typing import Annotated

import typer

from ratexl.cli.emit import Destination, start
from ratexl.cli.options import CaseFile, Format, Out, Plot, Seed, Settings, Strict
from ratexl.errors import refusal
from ratexl.notes import Notes


def burn(
    case: CaseFile,
    settings: Settings = None,
    form: Format = None,
    out: Out = None,
    strict: Strict = False,
) -> None:
    """Each past year through each layer and its terms.

    Example: ratexl burn case.yaml
    """
    from ratexl.tables import analysis as analysis_tables

    destination, run = Destination(form, out), start(case, settings)
    destination.send(analysis_tables.burn(run), run.notes, run.case.origin.files, strict=strict)


def simulate(
    case: CaseFile,
    years: Annotated[
        int, typer.Option("--years", min=1, metavar="N", help="How many years to draw.")
    ] = 100_000,
    seed: Seed = 1,
    settings: Settings = None,
    form: Format = None,
    out: Out = None,
    strict: Strict = False,
) -> None:
    """A year-loss table, and the whole programme's distribution.

    CSV output is the year-loss table; the other formats summarise it.

    Example: ratexl simulate case.yaml --years 100000 --seed 1 --out years.csv
    """
    from ratexl.tables import analysis as analysis_tables
    from ratexl.treaty.simulate import MOST_YEARS

    if years > MOST_YEARS:
        raise refusal(
            "--years",
            f"{years:,} is over the limit of {MOST_YEARS:,}.",
            "Simulate fewer, or several times with other seeds.",
        )
    destination, run = Destination(form, out), start(case, settings)
    tables = analysis_tables.simulate(run, years, seed)
    if destination.path:
        Destination(None, None).write(tables, (), ())
    destination.send(tables, run.notes, run.case.origin.files, strict=strict)


def sensitivity(
    case: CaseFile,
    settings: Settings = None,
    form: Format = None,
    out: Out = None,
    plot: Plot = None,
    strict: Strict = False,
) -> None:
    """Each rate as one thing moves at a time, ranked by effect.

    Example: ratexl sensitivity case.yaml --plot sensitivity.png
    """
    from ratexl.analysis.sensitivity import sensitivities
    from ratexl.tables import analysis as analysis_tables

    destination, run = Destination(form, out, plot), start(case, settings)
    effects = sensitivities(run)
    if destination.plot:
        from ratexl.output import charts

        destination.draw(lambda: charts.sensitivity(effects), run.case.origin.files)
    destination.send(
        [analysis_tables.sensitivity(run, effects)], run.notes, run.case.origin.files, strict=strict
    )


def compare(
    old: Annotated[Path, typer.Argument(metavar="OLD", help="The earlier case.")],
    new: Annotated[
        Path, typer.Argument(metavar="NEW", help="The later case, which --set changes.")
    ],
    settings: Settings = None,
    form: Format = None,
    out: Out = None,
    strict: Strict = False,
) -> None:
    """Why each rate moved from one case to another.

    Example: ratexl compare 2026.yaml 2027.yaml
    """
    from ratexl.analysis.compare import compare
    from ratexl.tables import analysis as analysis_tables

    destination, notes = Destination(form, out), Notes()
    runs = {"old": start(old, None), "new": start(new, settings)}
    walks = compare(runs["old"], runs["new"], notes)
    for name, run in runs.items():
        for warning in run.notes.warnings:
            notes.warn(f"In the {name} case: {warning}")
    destination.send(
        [analysis_tables.compare(walks)],
        notes,
        [path for run in runs.values() for path in run.case.origin.files],
        strict=strict,
    )
