"""Tables as CSV and JSON, and files that are written whole or not at all."""

import csv
import json
import os
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from ratexl.errors import refusal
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


def refuse_inputs(paths: Iterable[Path], inputs: Iterable[Path]) -> None:
    """Raise a `CaseError` if writing to any of `paths` would overwrite an input."""
    present = [path for path in paths if os.path.exists(path)]
    if not present:
        return
    for source in inputs:
        for path in present:
            if source.exists() and path.samefile(source):
                raise refusal(
                    str(path),
                    "this is one of the inputs, and is not overwritten.",
                    "Choose another name.",
                )


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """A scratch file that takes `path`'s place if the block ends well."""
    scratch = None
    try:
        if path.is_dir():
            raise refusal(
                str(path), "this is a folder, and a file is needed.", "Choose another name."
            )
        if path.exists() and not path.is_file():  # A device or a pipe cannot be replaced.
            yield path
            return
        target = path.resolve()
        target.parent.mkdir(parents=True, exist_ok=True)
        scratch = target.with_name(f".{target.name[:100]}.{os.getpid()}.part")
        scratch.touch()
        yield scratch
        scratch.replace(target)
    except OSError as error:
        mend = "Close it if it is open elsewhere, or choose another place."
        raise refusal(str(path), f"cannot be written: {error.strerror}.", mend) from None
    finally:
        if scratch:
            with suppress(OSError):
                scratch.unlink()


@contextmanager
def text_file(path: Path) -> Iterator[TextIO]:
    """A UTF-8 file that takes `path`'s place if the block ends well."""
    with (
        replacing(path) as scratch,
        scratch.open("w", encoding="utf-8", errors="replace", newline="") as file,
    ):
        yield file


def write_folder(folder: Path, tables: Sequence[Table], inputs: Iterable[Path]) -> None:
    """A CSV file for each table, under its name."""
    paths = [folder / f"{table.name}.csv" for table in tables]
    refuse_inputs(paths, inputs)
    for path, table in zip(paths, tables):
        with text_file(path) as file:
            write_csv(table, file)
