"""Tables as CSV and JSON."""

import csv
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from ratexl.output.replace import refuse_inputs, replacing, replacing_all
from ratexl.output.wishes import WISHES
from ratexl.tables.table import Table, plain_value
from ratexl.text import printable

FORMULA_STARTS = ("=", "+", "-", "@", "'")
"""Text that starts with one of these gets a leading apostrophe in CSV."""


def as_csv_text(text: str) -> str:
    """Text that a spreadsheet will not take for a formula."""
    text = printable(text)
    if text.lstrip().startswith(FORMULA_STARTS):
        return f"'{text}"
    return text


def write_csv(table: Table, file: TextIO) -> None:
    """One table, under the names of its columns and with its figures unrounded."""
    if WISHES.get().bom:
        file.write("\ufeff")
    writer = csv.writer(file, lineterminator="\n")
    writer.writerow(map(as_csv_text, table.columns))
    if table.bulk:  # Only finite numbers, and millions of them.
        writer.writerows(table.rows)
        return
    for row in table.rows:
        cells = [as_csv_text(cell) if isinstance(cell, str) else plain_value(cell) for cell in row]
        writer.writerow(cells)


def _write_list(items: Iterable[object], indent: str, file: TextIO) -> None:
    """A JSON list with an item on each line, written as the items come."""
    file.write("[")
    separator = ""
    for item in items:
        file.write(f"{separator}\n{indent}  {json.dumps(item, allow_nan=False)}")
        separator = ","
    if separator:
        file.write(f"\n{indent}")
    file.write("]")


def write_json(tables: Sequence[Table], warnings: Iterable[str], file: TextIO) -> None:
    """The warnings and every table but the bulk ones, as one JSON object."""
    file.write('{\n  "tables": {')
    separator = ""
    for table in tables:
        if table.bulk:
            continue
        file.write(f'{separator}\n    "{table.name}": ')
        _write_list(table.records(), "    ", file)
        separator = ","
    file.write('\n  },\n  "warnings": ')
    _write_list(warnings, "  ", file)
    file.write("\n}\n")


def _open(scratch: Path) -> TextIO:
    return scratch.open("w", encoding="utf-8", errors="replace", newline="")


@contextmanager
def text_file(path: Path, columns: Sequence[str] = ()) -> Iterator[TextIO]:
    """A UTF-8 file that takes `path`'s place if the block ends well; `columns` if it is CSV."""
    with replacing(path, columns) as scratch, _open(scratch) as file:
        yield file


def write_folder(folder: Path, tables: Sequence[Table], inputs: Iterable[Path]) -> None:
    """A CSV file for each table, under its name: all of them, or none."""
    files = {folder / f"{table.name}.csv": list(table.columns) for table in tables}
    refuse_inputs(files, inputs)
    with replacing_all(files, folder) as scratches:
        for scratch, table in zip(scratches, tables, strict=True):
            with _open(scratch) as file:
                write_csv(table, file)
