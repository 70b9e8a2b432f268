"""The commands that get a case ready."""

from pathlib import Path
from typing import Annotated

import typer

from ratexl.cli.console import say
from ratexl.cli.emit import Destination, finish, start, to_standard_output
from ratexl.cli.options import CaseFile, Format, Out, Settings, Strict
from ratexl.errors import CaseError, refusal
from ratexl.notes import Notes

YAML = (".yaml", ".yml")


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

    targets = [path for path in files or () if path.suffix.lower() in YAML] + ([out] if out else [])
    if len(targets) > 1:
        raise refusal("init", "there are several cases to write.", "Name one, with --out.")
    target, notes = targets[0] if targets else Path("case.yaml"), Notes()
    if target.is_dir():
        target /= "case.yaml"
    if target.exists() or target.is_symlink():
        raise refusal(
            str(target),
            "this file exists, and is not overwritten.",
            "Choose another name with --out.",
        )
    sources = [path for path in files or () if path.suffix.lower() not in YAML]
    text = starter_case(target, sources, notes)
    with text_file(target) as file:
        file.write(text)
    then = (
        "Complete the lines marked FILL IN, then run: ratexl check"
        if sources
        else "Now run: ratexl price"
    )
    say(f"Wrote {target}. {then} {target}")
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
    from ratexl.tables import price as price_tables
    from ratexl.tables.check import check_tables
    from ratexl.tables.table import Table

    destination, run = Destination(form, out), start(case, settings)
    tables = check_tables(run.case, run.notes)
    try:
        price_tables.everything(run, None, detail=False)
    except CaseError as error:
        error.warnings = run.notes.warnings
        destination.write(tables, error.warnings, run.case.origin.files)
        raise
    count = len(run.notes.warnings)
    verdict = Table(
        "", "Result", {}, [], f"The case prices, with {count or 'no'} warning{'s' * (count != 1)}."
    )
    destination.send(
        tables, run.notes, run.case.origin.files, strict=strict, shown=[*tables, verdict]
    )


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
