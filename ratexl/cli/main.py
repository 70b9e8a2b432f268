"""The `ratexl` command. Each command imports what it needs when it runs, so help is quick."""

import gc
import inspect
import os
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import wraps
from typing import Annotated, Any

import typer

from ratexl import __version__
from ratexl.cli import analysis, batch, curves, pricing, setup, steps
from ratexl.cli.console import say, showing_progress
from ratexl.cli.emit import to_standard_output
from ratexl.cli.options import Bom, Force
from ratexl.ending import clean_up_on_ending
from ratexl.errors import CaseError
from ratexl.output.wishes import WISHES, Wishes

GROUPS: dict[str, list[Any]] = {
    "Price": [pricing.price, pricing.quote, pricing.report, batch.batch],
    "The nine steps (step 9 is price)": [
        steps.indices,
        steps.indexation,
        steps.evolution,
        steps.band_curves,
        steps.frequency,
        steps.asif,
        steps.working_layers,
        steps.calibrate,
    ],
    "Curves and profiles": [curves.curve, curves.fit, curves.split_bands],
    "Analysis": [analysis.burn, analysis.simulate, analysis.sensitivity, analysis.compare],
    "Set-up": [setup.init, setup.check, setup.schema],
}
COMMANDS = {
    command.__name__.replace("_", "-"): (group, command)
    for group, commands in GROUPS.items()
    for command in commands
}


def _with_shared_options(command: Callable[..., None]) -> inspect.Signature:
    """The command's own, then `--force` if it replaces files and `--bom` if it writes CSV."""
    signature = inspect.signature(command)
    shared: dict[str, Any] = {}
    if "out" in signature.parameters and command is not setup.init:
        shared["force"] = Force
    if "form" in signature.parameters:
        shared["bom"] = Bom
    added = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=False, annotation=option)
        for name, option in shared.items()
    ]
    return signature.replace(parameters=[*signature.parameters.values(), *added])


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    """The command with a progress bar, and with bad input ending in a message and status 2."""

    @wraps(command)
    def run(force: bool = False, bom: bool = False, **options: Any) -> None:
        earlier_wishes = WISHES.set(Wishes(force, bom))
        try:
            with showing_progress():
                command(**options)
        except CaseError as error:
            say(str(error))
            for warning in error.warnings:
                say(f"warning: {warning}")
            raise typer.Exit(2) from None
        except MemoryError:
            say("There is not enough memory for this input.\n  Use fewer rows, sub-bands or years.")
            raise typer.Exit(2) from None
        finally:
            WISHES.reset(earlier_wishes)

    signature = _with_shared_options(command)
    vars(run)["__signature__"] = signature
    run.__annotations__ = {name: each.annotation for name, each in signature.parameters.items()}
    return run


def _version(asked: bool) -> None:
    if asked:
        print(f"ratexl {__version__}", flush=True)
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Price per-risk excess-of-loss reinsurance from a YAML case.

    Start with: ratexl init, then ratexl price case.yaml
    """


def build_app(only: str | None = None) -> typer.Typer:
    """Typer inspects every command that it is given, so a run registers only its own."""
    app = typer.Typer(
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for name, (group, command) in COMMANDS.items():
        if only not in COMMANDS or name == only:
            app.command(name, rich_help_panel=group)(_guarded(command))
    return app


def _stop(number: int, _: object) -> None:
    """End the workers, and then this process by an exception, so that scratch files are removed."""
    clean_up_on_ending(lambda *_: None)
    if "multiprocessing" in sys.modules:
        for worker in sys.modules["multiprocessing"].active_children():
            worker.terminate()
    sys.exit(128 + number)


def main() -> None:
    """Run the command that the process was started with."""
    # Our arrays are too small for threads to help, and starting them takes time.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # We use no plugin of Pydantic's, and it would search every installed package for them.
    os.environ.setdefault("PYDANTIC_DISABLE_PLUGINS", "__all__")
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    clean_up_on_ending(_stop)
    command = sys.argv[1] if len(sys.argv) > 1 else None
    # A run is short, so frequent collections would only slow it. A batch has to keep its memory.
    gc.set_threshold(100_000 if command == "batch" else 1_000_000)
    try:
        app = build_app(command)
        # On Windows, Typer would expand the `*` of `--sheet "Profile *"` into the names of files.
        app(prog_name="ratexl", windows_expand_args=False)
    except OSError as error:  # A full disk, say, under a scratch file or the help text.
        say(f"ratexl cannot go on: {error.strerror or error}.\n  Check the disk's free space.")
        with suppress(CaseError):
            to_standard_output(lambda _: None)
        sys.exit(2)
    finally:
        gc.freeze()  # The process is ending, so a last collection would only delay it.
