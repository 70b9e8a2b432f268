"""A worksheet or a text file as a grid of cells that knows where each one is."""

import csv
import io
import re
from collections.abc import Callable, Sequence
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from ratexl.errors import refusal
from ratexl.progress import tracked

Cell: TypeAlias = Any
Row: TypeAlias = Sequence[Cell]

MOST_MEGABYTES = 200
MOST_ROWS = 5_000_000
MOST_COLUMNS = 1_000
MOST_CELLS = 50_000_000
HEAD = 100
"""The header is looked for in this many rows."""
HEAD_CHARACTERS = 200_000


class Sheet(NamedTuple):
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
        return self.file if self.title is None else f'{self.file}, sheet "{self.title}"'

    def place(self, line: int, column: int | None = None) -> str:
        if self.title is None:
            return f"{self.file}:{line}" + ("" if column is None else f", column {letter(column)}")
        return self.name + (f", row {line}" if column is None else f", cell {letter(column)}{line}")


def letter(column: int) -> str:
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def text_of(cell: Cell) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).strip()


def too_large(name: str, what: str) -> Exception:
    return refusal(name, f"{what}.", "Keep only the table that is needed, or group its rows.")


class TextFile(NamedTuple):
    path: Path
    file: str
    text: str
    encoding: str
    separator: str = "\t"

    def sheet(self, most: int | None = None) -> Sheet:
        """The first `most` rows, or all of them."""
        text = self.text[:HEAD_CHARACTERS] if most else self.text
        reader = csv.reader(
            io.StringIO(text, newline=""),
            delimiter=self.separator,
            skipinitialspace=True,
            strict=not most,
        )
        rows, lines, line = [], [], 1
        total = 1 if most else text.count("\n") // 10_000 + 1
        try:
            for step in tracked(range(total), total, f"Reading {self.file}"):
                for row in islice(reader, most or (10_000 if step < total - 1 else None)):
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
        separator = {"\t": "tab"}.get(self.separator, f'"{self.separator}"')
        return Sheet(self.path, self.file, None, rows, lines, f"{self.encoding}, {separator}")

    def separated(self, given: str | None, score: Callable[[Sheet], tuple[int, int]]) -> "TextFile":
        """With the given separator, or Excel's `sep=`, or the one that yields the best header."""
        if self.text.count("\n" if "\n" in self.text[:HEAD_CHARACTERS] else "\r") > MOST_ROWS:
            raise too_large(self.file, f"the file has over {MOST_ROWS:,} rows")
        declared = re.match(r'"?sep=(.)', self.text)
        present = "".join(mark for mark in "\t;,|" if mark in self.text[:HEAD_CHARACTERS])
        # One column of decimal commas has no separator, which an absent tab stands for.
        present = (
            present if "," in self.text[: self.text.find("\n")] else "\t" + present.lstrip("\t")
        )
        choices = given or (declared[1] if declared else present)
        tries = [self._replace(separator=choice) for choice in choices]
        best = max(tries, key=lambda file: score(file.sheet(HEAD))) if tries[1:] else tries[0]
        if len(self.text) > MOST_CELLS and self.text.count(best.separator) > MOST_CELLS:
            raise too_large(self.file, f"the file has over {MOST_CELLS:,} cells")
        return best
