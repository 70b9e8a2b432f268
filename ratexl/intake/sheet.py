"""A worksheet or a text file: its first rows, all its cells, and where each one is."""

import csv
import io
from collections.abc import Callable, Sequence
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from ratexl.errors import refusal
from ratexl.intake.books.worksheet import Worksheet
from ratexl.intake.cells import Row
from ratexl.intake.dialect import HEAD_CHARACTERS, Dialect, best_separator, declared_separator
from ratexl.intake.grid import Grid, StoredGrid
from ratexl.intake.text_grid import TextGrid, unsplittable

MOST_MEGABYTES = 200
MOST_TEXT_FILE_ROWS = 5_000_000
MOST_COLUMNS = 1_000
MOST_CELLS = 50_000_000
HEAD = 100
"""The header is looked for in this many rows."""
SAMPLE = 20
"""What a column holds is judged by this many rows under the header."""
HELD_HEADER = -1
"""The number of the header of a table in memory, whose rows count from 0."""


class Sheet(NamedTuple):
    """Rows of cells, with what is needed to point a user at one of them."""

    path: Path | None
    """None for a table in memory."""
    file: str
    title: str | None
    """The worksheet's name; None for a text file."""
    rows: Sequence[Row]
    """Only the first: enough to find the header, and a sample below it."""
    lines: Sequence[int]
    """The number that a user's editor shows for each row."""
    grid: Callable[[], Grid]
    """Gives every row; a text file is split only then."""
    form: str
    counts_days_from_1904: bool = False
    held_headers: Sequence[str] = ()
    """Those of a table in memory, which name its columns in place of letters."""

    @property
    def name(self) -> str:
        """The file, and the worksheet if it is one."""
        if self.title is None:
            return self.file
        return f'{self.file}, sheet "{self.title}"'

    def without_cells(self) -> "Sheet":
        """Enough to name its places."""
        return self._replace(rows=(), grid=lambda: StoredGrid(Worksheet("", {}), head=0))

    def place(self, line: int, column: int | None = None) -> str:
        """A row or a cell as an error names it."""
        if self.held_headers:
            return self._held_place(line, column)
        if self.title is None:
            if column is None:
                return f"{self.file}:{line}"
            return f"{self.file}:{line}, column {letter(column)}"
        if column is None:
            return f"{self.name}, row {line}"
        return f"{self.name}, cell {letter(column)}{line}"

    def _held_place(self, line: int, column: int | None) -> str:
        place = self.file
        if line != HELD_HEADER:
            place += f", row {line}"
        if column is not None:
            place += f', column "{self.held_headers[column][:60]}"'
        return place


def letter(column: int) -> str:
    """A spreadsheet's name for a column: A for 0, AA for 26."""
    alphabets, last = divmod(column, 26)
    prefix = letter(alphabets - 1) if alphabets else ""
    return prefix + chr(ord("A") + last)


def too_large(name: str, what: str) -> Exception:
    """The error for a file that is past one of the limits."""
    return refusal(name, f"{what}.", "Keep only the table that is needed, or group its rows.")


def stored_sheet(path: Path, file: str, worksheet: Worksheet) -> Sheet:
    """A sheet of a workbook."""
    grid = StoredGrid(worksheet, HEAD + SAMPLE)
    return Sheet(
        path=path,
        file=file,
        title=worksheet.title,
        rows=grid.head,
        lines=range(1, len(grid.head) + 1),
        grid=lambda: grid,
        form=worksheet.form,
        counts_days_from_1904=worksheet.counts_days_from_1904,
    )


class TextFile:
    """A decoded CSV file, or the like."""

    def __init__(self, path: Path, file: str, text: str, encoding: str) -> None:
        self.path = path
        self.file = file
        self.encoding = encoding
        self._head = text[:HEAD_CHARACTERS]
        self._data = text.encode(errors="replace")

    def sheet(self, given: str | None, score: Callable[[Sheet], tuple[int, int]]) -> Sheet:
        """With the given separator, or Excel's `sep=`, or the one that yields the best header."""
        separator = (
            given
            or declared_separator(self._head)
            or best_separator(self._head, lambda each: score(self._sheet(each)))
        )
        return self._sheet(separator)

    def _sheet(self, separator: str) -> Sheet:
        reader = csv.reader(io.StringIO(self._head, newline=""), Dialect, delimiter=separator)
        rows = []
        lines = []
        line = 1
        try:
            for row in islice(reader, HEAD + SAMPLE):
                self._check_width(len(row))
                rows.append(row)
                lines.append(line)
                line = reader.line_num + 1
        except csv.Error as error:
            raise unsplittable(self.file, line, error) from None
        named = "tab" if separator == "\t" else f'"{separator}"'
        return Sheet(
            path=self.path,
            file=self.file,
            title=None,
            rows=rows,
            lines=lines,
            grid=lambda: self._grid(separator),
            form=f"{self.encoding}, {named}",
        )

    def _check_width(self, cells: int) -> None:
        if cells > MOST_COLUMNS:
            raise too_large(self.file, f"a row has over {MOST_COLUMNS:,} columns")

    def _grid(self, separator: str) -> Grid:
        # Each cell ends in a byte of its own, so a short file cannot have too many.
        data = self._data
        if len(data) > MOST_CELLS:
            cells = data.count(separator.encode()) + max(data.count(b"\n"), data.count(b"\r"))
            if cells > MOST_CELLS:
                raise too_large(self.file, f"the file has over {MOST_CELLS:,} cells")
        grid = TextGrid(self.file, data, separator)
        if len(grid.lines) > MOST_TEXT_FILE_ROWS:
            raise too_large(self.file, f"the file has over {MOST_TEXT_FILE_ROWS:,} rows")
        self._check_width(grid.widths.max())
        return grid
