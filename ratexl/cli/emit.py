"""Send a command's tables where its options say."""

import errno
import os
import sys
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

import typer

from ratexl.cli import console
from ratexl.cli.options import FormatName
from ratexl.errors import listed, refusal
from ratexl.notes import Notes

if TYPE_CHECKING:
    from ratexl.analysis.study import Study
    from ratexl.tables.table import Table

CLOSED_PIPE = (errno.EPIPE, errno.EINVAL)
"""Windows reports one as an invalid argument."""


def start(case: Path, settings: Sequence[str] | None, level: float | None = None) -> "Study":
    """Load a case with its `--set` changes, ready to be priced, with intervals at `level`."""
    from ratexl.analysis.study import Study
    from ratexl.case.load import load_case

    return Study(load_case(case, settings or ()), level)


def to_standard_output(write: Callable[[TextIO], Any]) -> None:
    """Call `write` on standard output. A reader that stops early, like `head`, is no error."""
    try:
        write(sys.stdout)
        sys.stdout.flush()
    except OSError as error:
        with suppress(OSError, ValueError):  # Python would try the same write again at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno not in CLOSED_PIPE:
            raise refusal("standard output", f"cannot be written: {error.strerror}.") from None


def _kind_named(out: str, form: FormatName | None) -> str:
    """What the name after `--out` asks for: folder, table, or else its suffix."""
    suffix = Path(out).suffix.lower().removeprefix(".")
    if os.path.isdir(out) or out.endswith(("/", os.sep)) or not suffix.isalpha():
        return "folder"
    if suffix == "txt":
        return form or "table"
    return suffix


def _checked_kind(out: str, form: FormatName | None) -> str:
    kind = _kind_named(out, form)
    if not out or kind not in ("folder", "csv", "json", "xlsx", "table"):
        raise refusal(
            "--out",
            f'"{out}" is not a kind of file that this command writes.',
            "End it in .csv, .json, .xlsx or .txt, or in / for a folder.",
        )
    written_as = "csv" if kind == "folder" else kind
    if form not in (None, "table", written_as):
        raise refusal(
            "--out",
            f'"{out}" does not suit --format {form}.',
            f"Name it FILE.{form}, or drop --format.",
        )
    return kind


def _note_other_tables(folder: Path, tables: "Sequence[Table]", inputs: Iterable[Path]) -> None:
    """An earlier run's quote beside a new price could be taken for this run's."""
    known = {f"{table.name}.csv" for table in tables} | {path.name for path in inputs}
    others = sorted(path.name for path in folder.glob("*.csv") if path.name not in known)
    if others:
        console.say(f"note: {folder} also holds {listed(others)}, which this run did not write.")


class Destination:
    """`--format`, `--out` and `--plot`, checked before any work is done."""

    def __init__(self, form: FormatName | None, out: str | None, plot: Path | None = None) -> None:
        if plot and plot.suffix.lower() not in (".png", ".svg", ".pdf"):
            raise refusal(
                "--plot", f'"{plot}" is not a picture\'s name.', "End it in .png, .svg or .pdf."
            )
        self.plot = plot
        self._figure: Any = None
        self.path: Path | None = None  # Standard output.
        self.kind: str = form or "table"
        if out is not None and out != "-":
            self.path = Path(out)
            self.kind = _checked_kind(out, form)
        if self.path and plot:
            from ratexl.output.replace import refuse_twice

            refuse_twice([self.path, plot])

    @property
    def wants_all_tables(self) -> bool:
        """A CSV file holds the main table alone, so the others need not be made."""
        return self.kind != "csv"

    def draw(self, chart: Callable[[], Any], inputs: Iterable[Path]) -> None:
        """Draw the chart that `--plot` asks for. Only that option pays for importing matplotlib.

        Beside `--out` it is saved once the tables are, so that a refusal changes neither.
        """
        from ratexl.output import drawing
        from ratexl.output.replace import refuse_inputs, refuse_others

        assert self.plot is not None
        refuse_inputs([self.plot], inputs)
        refuse_others(self.plot)
        with drawing.style():
            self._figure = chart()
        if self._figure is None:
            raise refusal("--plot", "this case gives nothing to draw.", "Leave --plot out.")
        if self.path is None:
            self._save_chart()

    def _save_chart(self) -> None:
        from ratexl.output import drawing

        assert self.plot is not None
        with drawing.style():
            for warning in drawing.save(self._figure, self.plot):
                console.say(f"warning: {warning}")
        self._figure = None

    def _write(
        self,
        tables: "Sequence[Table]",
        shown: "Sequence[Table]",
        warnings: Iterable[str],
        file: TextIO,
    ) -> None:
        if self.kind == "json":
            from ratexl.output.files import write_json

            write_json(tables, warnings, file)
        elif self.kind == "csv":
            from ratexl.output.files import write_csv

            if file is sys.stdout and hasattr(file, "reconfigure"):
                file.reconfigure(
                    encoding="utf-8", errors="replace", newline="", write_through=False
                )
            main_table = tables[0]
            write_csv(main_table, file)
        else:
            from ratexl.output import terminal

            bold = file is sys.stdout and console.has_colour()
            lines: list[str] = []
            for table in shown:
                if not table.bulk:
                    lines += terminal.render(table, console.width(), bold)
            file.write("\n".join(lines))

    def write(
        self,
        tables: "Sequence[Table]",
        warnings: Iterable[str],
        inputs: Iterable[Path],
        shown: "Sequence[Table] | None" = None,
    ) -> None:
        """`tables` has the main one first; `shown` is what a terminal gets, if that differs."""
        shown = shown or tables
        if self.path is None:
            to_standard_output(lambda file: self._write(tables, shown, warnings, file))
            return
        from ratexl.output import files, replace

        if self.kind == "folder":
            files.write_folder(self.path, tables, inputs)
            _note_other_tables(self.path, tables, inputs)
        elif self.kind == "xlsx":
            from ratexl.output.workbook import write_tables

            replace.refuse_inputs([self.path], inputs)
            write_tables(tables, warnings, self.path)
        else:
            replace.refuse_inputs([self.path], inputs)
            columns = list(tables[0].columns) if self.kind == "csv" else []
            with files.text_file(self.path, columns) as file:
                self._write(tables, shown, warnings, file)
        if self._figure is not None:
            self._save_chart()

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

        defaults = [f"- {each.key}: {each.text}" for each in notes.assumptions if not each.given]
        assumed = Table(name="", title="Assumed", columns={}, rows=[], note="\n".join(defaults))
        shown = shown or tables
        self.write([*tables, assumptions(notes)], notes.warnings, inputs, shown=[*shown, assumed])
        if self.kind == "csv":  # It has no place for the assumptions.
            for each in notes.assumptions:
                if each.key == "caveat":
                    console.say(f"note: {each.text}")
        finish(notes, strict)

    def send_run(
        self,
        run: "Study",
        tables: "Sequence[Table]",
        *,
        strict: bool,
        shown: "Sequence[Table] | None" = None,
    ) -> None:
        """`send`, with the notes on whatever the run has worked out for these tables."""
        from ratexl.review.study import review

        self.send(tables, review(run), run.case.origin.files, strict=strict, shown=shown)


def finish(notes: Notes, strict: bool) -> None:
    """Say the warnings, and under `--strict` exit with status 1 if there are any."""
    for warning in notes.warnings:
        console.say(f"warning: {warning}")
    if strict and notes.warnings:
        raise typer.Exit(1)
