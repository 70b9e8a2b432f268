"""The commands that get a case ready."""

import os
from pathlib import Path
from typing import Annotated

import typer

from ratexl.cli.console import say
from ratexl.cli.emit import Destination, finish, start, to_standard_output
from ratexl.cli.options import CaseFile, Format, Out, Settings, Strict
from ratexl.errors import CaseError, refusal
from ratexl.notes import Notes
from ratexl.suffixes import CASE_SUFFIXES


def _new_case_path(named: list[Path]) -> Path:
    if len(named) > 1:
        raise refusal("init", "there are several cases to write.", "Name one, with --out.")
    target = named[0] if named else Path("case.yaml")
    if target.is_dir():
        target /= "case.yaml"
    if target.exists() or target.is_symlink():
        raise refusal(
            str(target),
            "this file exists, and is not overwritten.",
            "Choose another name with --out.",
        )
    return target


def _without_patterns(files: list[Path]) -> list[Path]:
    """Windows' shells leave `*.xlsx` to the program. Excel's lock files are no tables."""
    import glob

    found = []
    for path in files:
        matches = [] if os.path.exists(path) else sorted(glob.glob(str(path)))
        found += [Path(name) for name in matches] or [path]
    return [path for path in found if not path.name.startswith("~$")] or found


def init(
    files: Annotated[
        list[Path] | None,
        typer.Argument(metavar="[FILE...]", help="The cedent's workbook or CSV files."),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option("--out", metavar="CASE", help="The case to write; case.yaml by default."),
    ] = None,
) -> None:
    """Write a case to start from, pointing at any files given.

    Example: ratexl init submission.xlsx --out acme.yaml
    """
    from ratexl.case.starter import starter_case
    from ratexl.output.files import text_file

    files = _without_patterns(files or [])
    cases = [path for path in files if path.suffix.lower() in CASE_SUFFIXES]
    sources = [path for path in files if path not in cases]
    if out:
        cases.append(out)
    target = _new_case_path(cases)
    notes = Notes()
    text = starter_case(target, sources, notes)
    with text_file(target) as file:
        file.write(text)
    if sources:
        say(f"Wrote {target}. Complete the lines marked FILL IN, then run: ratexl check {target}")
    else:
        say(f"Wrote {target}. Now run: ratexl price {target}")
    finish(notes, strict=False)


def check(
    case: CaseFile,
    settings: Settings = None,
    form: Format = None,
    out: Out = None,
    strict: Strict = False,
) -> None:
    """Show how each file was read, and every warning.

    Example: ratexl check case.yaml --strict
    """
    from ratexl.review.curves import review_consistency
    from ratexl.review.study import review
    from ratexl.tables.check import check_tables, named_curves
    from ratexl.tables.price import answer
    from ratexl.tables.table import Table

    destination = Destination(form, out)
    run = start(case, settings)
    inputs = run.case.origin.files
    tables = check_tables(run.case)
    failure = None
    try:
        answer(run)
    except CaseError as error:
        failure = error
    notes = review(run)
    review_consistency(named_curves(run.case), notes)
    if failure:
        failure.warnings = notes.warnings
        destination.write(tables, notes.warnings, inputs)
        raise failure
    count = len(notes.warnings)
    warnings = {0: "no warnings", 1: "1 warning"}.get(count, f"{count} warnings")
    verdict = Table("", "Result", {}, [], note=f"The case prices, with {warnings}.")
    destination.send(tables, notes, inputs, strict=strict, shown=[*tables, verdict])


def schema(
    out: Annotated[
        Path | None, typer.Option("--out", metavar="FILE", help="A .json file to write it to.")
    ] = None,
) -> None:
    """Print the JSON schema of a case, for an editor's completion.

    Example: ratexl schema --out case.schema.json
    """
    from ratexl.case.schema import case_schema
    from ratexl.output.files import text_file

    if out is None:
        to_standard_output(lambda file: file.write(case_schema()))
    elif out.suffix.lower() != ".json":
        raise refusal("--out", f'"{out}" is not a JSON file\'s name.', "End it in .json.")
    else:
        with text_file(out) as file:
            file.write(case_schema())
