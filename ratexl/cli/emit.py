"""Send a command's tables where its options say."""

import os
import sys
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import typer

from ratexl.cli import console
from ratexl.cli.options import FormatName
from ratexl.errors import refusal
from ratexl.notes import Notes

if TYPE_CHECKING:
    from ratexl.steps.pipeline import Pipeline
    from ratexl.tables.table import Table


def start(case: Path, settings: Sequence[str] | None) -> "Pipeline":
    from ratexl.case.load import load_case
    from ratexl.steps.pipeline import Pipeline

    return Pipeline(load_case(case, settings or ()))


def to_standard_output(write: Callable[[TextIO], Any]) -> None:
    try:
        write(sys.stdout)
        sys.stdout.flush()
    except BrokenPipeError:
        # The reader has all that it wanted. Python would complain of the pipe again at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    except OSError as error:
        raise refusal("standard output", f"cannot be written: {error.strerror}.") from None


class Destination:
    """`--format`, `--out` and `--plot`, checked before any work is done."""

    def __init__(self, form: FormatName | None, out: str | None, plot: Path | None = None) -> None:
        self.path, self.plot = None if out in (None, "-") else Path(str(out)), plot
        self.kind: str = form or "table"
        if plot and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
            raise refusal(
                "--plot", f'"{plot}" is not a picture\'s name.', "End it in .png, .svg or .pdf."
            )
        if out is None or self.path is None:
            return
        suffix = self.path.suffix.lower()[1:]
        is_folder = os.path.isdir(out) or out.endswith(("/", os.sep)) or not suffix.isalpha()
        self.kind = "folder" if is_folder else {"txt": form or "table"}.get(suffix, suffix)
        if self.kind not in ("folder", "csv", "json", "xlsx", "table") or not out:
            raise refusal(
                "--out",
                f'"{out}" is not a kind of file that this command writes.',
                "End it in .csv, .json, .xlsx or .txt, or in / for a folder.",
            )
        if form not in (None, "table", self.kind) and (self.kind, form) != ("folder", "csv"):
            raise refusal(
                "--out",
                f'"{out}" does not suit --format {form}.',
                f"Name it FILE.{form}, or drop --format.",
            )

    @property
    def wants_all_tables(self) -> bool:
        return self.kind != "csv"

    def draw(self, chart: Callable[[], Any], inputs: Iterable[Path]) -> None:
        """Save the chart as `--plot` asks. Only that option pays for importing matplotlib."""
        from ratexl.output import drawing
        from ratexl.output.files import refuse_inputs

        assert self.plot is not None
        refuse_inputs([self.plot], inputs)
        with drawing.style():
            figure = chart()
            if figure is None:
                raise refusal("--plot", "this case gives nothing to draw.", "Leave --plot out.")
            drawing.save(figure, self.plot)

    def _write(
        self,
        tables: "Sequence[Table]",
        shown: "Sequence[Table]",
        warnings: Iterable[str],
        file: TextIO,
    ) -> None:
        from ratexl.output import files, terminal

        if self.kind == "json":
            files.write_json(tables, warnings, file)
        elif self.kind == "csv":
            if file is sys.stdout and hasattr(file, "reconfigure"):
                file.reconfigure(
                    encoding="utf-8", errors="replace", newline="", write_through=False
                )
            files.write_csv(tables[0], file)
        else:
            bold = file is sys.stdout and console.has_colour()
            lines = [
                line
                for table in shown
                if not table.bulk
                for line in terminal.render(table, console.width(), bold)
            ]
            file.write("\n".join(lines))

    def write(
        self,
        tables: "Sequence[Table]",
        warnings: Iterable[str],
        inputs: Iterable[Path],
        shown: "Sequence[Table] | None" = None,
    ) -> None:
        """`tables` has the main one first; `shown` is what a terminal gets, if that differs."""
        from ratexl.output import files

        if self.path is None:
            to_standard_output(lambda file: self._write(tables, shown or tables, warnings, file))
        elif self.kind == "folder":
            files.write_folder(self.path, tables, inputs)
        else:
            files.refuse_inputs([self.path], inputs)
            if self.kind == "xlsx":
                from ratexl.output.workbook import write_tables

                write_tables(tables, warnings, self.path)
            else:
                with files.text_file(self.path) as file:
                    self._write(tables, shown or tables, warnings, file)

    def send(
        self,
        tables: "Sequence[Table]",
        notes: Notes,
        inputs: Iterable[Path],
        *,
        strict: bool = False,
        shown: "Sequence[Table] | None" = None,
    ) -> None:
        """Write the tables with the assumptions, then say the warnings."""
        from ratexl.tables.table import Table, assumptions

        defaults = "\n".join(
            f"- {each.key}: {each.text}" for each in notes.assumptions if not each.given
        )
        self.write(
            [*tables, assumptions(notes)],
            notes.warnings,
            inputs,
            [*(shown or tables), Table("", "Assumed", {}, [], defaults)],
        )
        for each in notes.assumptions if self.kind == "csv" else ():
            if each.key == "caveat":
                console.say(f"note: {each.text}")
        finish(notes, strict)


def finish(notes: Notes, strict: bool) -> None:
    for warning in notes.warnings:
        console.say(f"warning: {warning}")
    if strict and notes.warnings:
        raise typer.Exit(1)
