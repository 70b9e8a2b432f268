"""A worksheet or a text file as a grid of cells that knows where each one is."""

import csv
import io
from collections.abc import Callable, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from ratexl.errors import refusal
from ratexl.intake.dialect import HEAD_CHARACTERS, Dialect, best_separator, declared_separator
from ratexl.progress import tracked

Cell: TypeAlias = Any
Row: TypeAlias = Sequence[Cell]

MOST_MEGABYTES = 200
MOST_TEXT_FILE_ROWS = 5_000_000
MOST_COLUMNS = 1_000
MOST_CELLS = 50_000_000
HEAD = 100
"""The header is looked for in this many rows."""
_ROWS_PER_PROGRESS_STEP = 10_000


class Sheet(NamedTuple):
    """Rows of cells, with what is needed to point a user at one of them."""

    path: Path
    file: str
    title: str | None
    """The worksheet's name; None for a text file."""
    rows: Sequence[Row]
    lines: Sequence[int]
    """The number that a user's editor shows for each row."""
    form: str = "workbook"
    merged: Sequence[tuple[tuple[int, int], tuple[int, int]]] = ()

    @property
    def name(self) -> str:
        """The file, and the worksheet if it is one."""
        if self.title is None:
            return self.file
        return f'{self.file}, sheet "{self.title}"'

    def place(self, line: int, column: int | None = None) -> str:
        """A row or a cell as an error names it."""
        if self.title is None:
            if column is None:
                return f"{self.file}:{line}"
            return f"{self.file}:{line}, column {letter(column)}"
        if column is None:
            return f"{self.name}, row {line}"
        return f"{self.name}, cell {letter(column)}{line}"


def letter(column: int) -> str:
    """A spreadsheet's name for a column: A for 0, AA for 26."""
    alphabets, last = divmod(column, 26)
    prefix = letter(alphabets - 1) if alphabets else ""
    return prefix + chr(ord("A") + last)


def text_of(cell: Cell) -> str:
    """A cell as trimmed text, in which 2024.0 is 2024."""
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).strip()


def too_large(name: str, what: str) -> Exception:
    """The error for a file that is past one of the limits."""
    return refusal(name, f"{what}.", "Keep only the table that is needed, or group its rows.")


class TextFile(NamedTuple):
    """A decoded CSV file, or the like."""

    path: Path
    file: str
    text: str
    encoding: str
    separator: str = "\t"

    def sheet(self, most: int | None = None) -> Sheet:
        """The first `most` rows, or all of them."""
        text = self.text[:HEAD_CHARACTERS] if most else self.text
        reader = csv.reader(
            io.StringIO(text, newline=""), Dialect, delimiter=self.separator, strict=not most
        )
        batches = [most] if most else _batches(text)
        rows = []
        lines = []
        line = 1
        try:
            for batch in tracked(batches, len(batches), f"Reading {self.file}"):
                for row in islice(reader, batch):
                    if len(row) > MOST_COLUMNS:
                        raise too_large(self.file, f"a row has over {MOST_COLUMNS:,} columns")
                    rows.append(row)
                    lines.append(line)
                    line = reader.line_num + 1
        except csv.Error as error:
            raise refusal(
                f"{self.file}:{line}",
                f"this row cannot be split into cells ({error}).",
                "Close the quotation mark, or save the file again from the spreadsheet.",
            ) from None
        separator = "tab" if self.separator == "\t" else f'"{self.separator}"'
        return Sheet(
            path=self.path,
            file=self.file,
            title=None,
            rows=rows,
            lines=lines,
            form=f"{self.encoding}, {separator}",
        )

    def separated(self, given: str | None, score: Callable[[Sheet], tuple[int, int]]) -> "TextFile":
        """With the given separator, or Excel's `sep=`, or the one that yields the best header."""
        line_end = "\n" if "\n" in self.text[:HEAD_CHARACTERS] else "\r"
        if self.text.count(line_end) > MOST_TEXT_FILE_ROWS:
            raise too_large(self.file, f"the file has over {MOST_TEXT_FILE_ROWS:,} rows")

        def score_with(separator: str) -> tuple[int, int]:
            return score(self._replace(separator=separator).sheet(HEAD))

        separator = given or declared_separator(self.text) or best_separator(self.text, score_with)
        if len(self.text) > MOST_CELLS and self.text.count(separator) > MOST_CELLS:
            raise too_large(self.file, f"the file has over {MOST_CELLS:,} cells")
        return self._replace(separator=separator)


def _batches(text: str) -> Sequence[int | None]:
    """The rows to read at each step of the progress bar; None for all that remain."""
    full = text.count("\n") // _ROWS_PER_PROGRESS_STEP
    return [_ROWS_PER_PROGRESS_STEP] * full + [None]
