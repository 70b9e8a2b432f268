"""Steps 1 to 8, a command each."""

from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from ratexl.cli.emit import Destination, start
from ratexl.cli.options import CaseFile, Format, Out, Plot, Settings, Strict, figure


def _show(
    step: str,
    case: Path,
    settings: list[str] | None,
    destination: Destination,
    strict: bool,
    *extra: Any,
) -> None:
    from ratexl.tables.steps import STEPS

    run = start(case, settings)
    tables = STEPS[step](run, *extra)
    if not tables:
        lacks = "claims" if run.case.profiles else "profiles"
        raise run.case.refusal(
            lacks,
            f"this step needs {lacks}, and the case has none.\n"
            "Add them; `ratexl price` uses what the case has.",
        )
    if destination.plot:
        from ratexl.output import step_charts

        destination.draw(lambda: step_charts.OF_STEP[step](run), run.case.origin.files)
    destination.send_run(run, tables, strict=strict)


def _command(name: str, step: str, summary: str) -> Callable[..., None]:
    def command(
        case: CaseFile,
        settings: Settings = None,
        form: Format = None,
        out: Out = None,
        plot: Plot = None,
        strict: Strict = False,
    ) -> None:
        _show(step, case, settings, Destination(form, out, plot), strict)

    command.__name__ = name
    command.__doc__ = f"{summary}\n\nExample: ratexl {name} case.yaml --plot {name}.png"
    return command


indices = _command("indices", "Indices", "Step 1: the claims, tariff and premium indices.")
indexation = _command(
    "indexation", "Indexation", "Step 2: claims, premiums and profiles in today's money."
)
evolution = _command(
    "evolution", "Evolution", "Step 3: growth above each priority, and limits drift."
)
band_curves = _command("band-curves", "Curves", "Step 4: the curve of each band.")
asif = _command("asif", "As-if claims", "Step 6: past claims as if from today's portfolio.")
working_layers = _command(
    "working-layers", "Working layers", "Step 7: TRM, HPE and PER on the working layers."
)
calibrate = _command("calibrate", "Calibration", "Step 8: how the claims correct the model.")


def frequency(
    case: CaseFile,
    at: Annotated[
        list[str] | None,
        typer.Option("--at", metavar="AMOUNT", help="Another threshold. Can be repeated."),
    ] = None,
    settings: Settings = None,
    form: Format = None,
    out: Out = None,
    plot: Plot = None,
    strict: Strict = False,
) -> None:
    """Step 5: each year's expected claims above a threshold.

    Example: ratexl frequency case.yaml --at 2.5m
    """
    destination = Destination(form, out, plot)
    thresholds = [figure("--at", each) for each in at or ()]
    _show("Frequency", case, settings, destination, strict, thresholds)
