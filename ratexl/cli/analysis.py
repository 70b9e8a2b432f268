"""The commands that look behind a price."""

from pathlib import Path
from typing import Annotated

import typer

from ratexl.cli.emit import Destination, start
from ratexl.cli.options import CaseFile, Format, Out, Plot, Seed, Settings, Strict
from ratexl.errors import refusal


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
    from ratexl.tables import treaty

    destination = Destination(form, out)
    run = start(case, settings)
    destination.send_run(run, treaty.burn(run), strict=strict)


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
    from ratexl.review.study import review
    from ratexl.review.treaty import of_simulation
    from ratexl.tables import treaty
    from ratexl.treaty.simulate import MOST_YEARS, Simulation

    if years > MOST_YEARS:
        raise refusal(
            "--years",
            f"{years:,} is over the limit of {MOST_YEARS:,}.",
            "Simulate fewer, or several times with other seeds.",
        )
    destination = Destination(form, out)
    run = start(case, settings)
    simulation = Simulation(run, years, seed, run.parameter_risk)
    tables = treaty.simulate(run, simulation)
    notes = review(run)
    of_simulation(run, simulation, notes)
    if destination.path:  # The terminal gets the summary all the same.
        Destination(None, None).write(tables, warnings=(), inputs=())
    destination.send(tables, notes, run.case.origin.files, strict=strict)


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

    destination = Destination(form, out, plot)
    run = start(case, settings)
    effects = sensitivities(run)
    if destination.plot:
        from ratexl.output import charts

        destination.draw(lambda: charts.sensitivity(effects), run.case.origin.files)
    tables = [analysis_tables.sensitivity(run, effects), *analysis_tables.discount_sensitivity(run)]
    destination.send_run(run, tables, strict=strict)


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
    from ratexl.review.compare import review_comparison
    from ratexl.tables import analysis as analysis_tables

    destination = Destination(form, out)
    before = start(old, None)
    after = start(new, settings)
    comparison = compare(before, after)
    destination.send(
        [analysis_tables.compare(comparison.walks), *analysis_tables.compare_quotes(before, after)],
        review_comparison(before, after, comparison),
        [*before.case.origin.files, *after.case.origin.files],
        strict=strict,
    )
