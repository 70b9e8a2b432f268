"""Data frames and mappings of columns, known by what they can do, and copied into held tables."""

from collections.abc import Mapping, Set
from typing import Any

from ratexl.case.python_values import as_cells, as_text
from ratexl.errors import refusal
from ratexl.intake.held import HeldTable
from ratexl.intake.sheet import MOST_CELLS, MOST_COLUMNS, MOST_TEXT_FILE_ROWS, too_large

_Named = list[tuple[Any, Any]]
"""Each column with its header, which need not be the only one of its name."""


def is_frame(value: Any) -> bool:
    """Whether it is a data frame, of pandas, polars or the like."""
    return hasattr(value, "__len__") and hasattr(value, "columns")


def is_sequence(value: Any) -> bool:
    """Whether it has items in an order: a list, a tuple, a range, an array or a series."""
    if isinstance(value, str | bytes | Mapping | Set) or is_frame(value):
        return False
    has_items = hasattr(value, "__len__") and hasattr(value, "__iter__")
    return has_items and getattr(value, "ndim", 1) > 0


def has_index(value: Any) -> bool:
    """Whether its rows have labels, as in pandas."""
    return hasattr(getattr(value, "index", None), "names")


def has_columns(value: Any) -> bool:
    """Whether it is a data frame, or a mapping that is meant as one."""
    if not isinstance(value, Mapping):
        return is_frame(value)
    if any(key in value for key in ("file", "rows", "columns")):
        return False
    return any(map(is_sequence, value.values()))


def has_rows(value: Any) -> bool:
    """Whether it is a list of rows, each a mapping."""
    if not isinstance(value, list | tuple) or not value:
        return False
    return all(isinstance(row, Mapping) for row in value)


def _of_frame(frame: Any) -> _Named:
    if not has_index(frame):
        return [(header, frame[header]) for header in frame.columns]
    return [*_named_levels(frame.index, list(frame.columns)), *frame.items()]


def _named_levels(index: Any, headers: list[Any]) -> _Named:
    """The parts of an index that are not columns too, if they have a name or hold text.

    Text may label a total, as `frame.loc["Total"] = frame.sum()` does.
    """
    columns = []
    for level, name in enumerate(index.names):
        labels = index.get_level_values(level)
        if name is None and labels.dtype.kind == "O" and any(type(each) is str for each in labels):
            columns.append(("", labels))
        elif name is not None and name not in headers:
            columns.append((name, labels))
    return columns


def _of_mapping(columns: Mapping[Any, Any], place: str) -> _Named:
    for header, column in columns.items():
        if not is_sequence(column) or getattr(column, "ndim", 1) > 1:
            found = f'"{_header(header)[:60]}" is not a column.'
            raise refusal(place, found, "Give it a list or an array, with a value for each row.")
    _check_lengths(columns, place)
    indices = [column.index for column in columns.values() if has_index(column)]
    if not indices:
        return list(columns.items())
    if not all(index.equals(indices[0]) for index in indices):
        found = "the series have different indices, so their rows may not belong together."
        raise refusal(place, found, "Join them in one data frame.")
    return [*_named_levels(indices[0], list(columns)), *columns.items()]


def _check_lengths(columns: Mapping[Any, Any], place: str) -> None:
    (first, rows), *others = ((_header(name)[:60], len(each)) for name, each in columns.items())
    for header, length in others:
        if length != rows:
            found = f'"{header}" has {length:,} values, and "{first}" has {rows:,}.'
            raise refusal(place, found, "Give each column a value for each row, or None.")


def _of_rows(rows: Any, place: str) -> _Named:
    headers = dict.fromkeys(header for row in rows for header in row)
    _check_size(len(rows), len(headers), place)
    return [(header, [row.get(header) for row in rows]) for header in headers]


def _check_size(rows: int, columns: int, place: str) -> None:
    if columns > MOST_COLUMNS:
        raise too_large(place, f"the table has over {MOST_COLUMNS:,} columns")
    if rows > MOST_TEXT_FILE_ROWS:
        raise too_large(place, f"the table has over {MOST_TEXT_FILE_ROWS:,} rows")
    if rows * columns > MOST_CELLS:
        raise too_large(place, f"the table has over {MOST_CELLS:,} cells")


def _header(name: Any) -> str:
    """A header of several levels reads as their words in turn."""
    levels = name if isinstance(name, tuple) else (name,)
    return " ".join(filter(None, map(as_text, levels)))


def held_table(table: Any, place: str) -> HeldTable:
    """A copy of a data frame, a mapping of columns or a list of rows. Raises CaseError."""
    if is_frame(table):
        named = _of_frame(table)
    elif isinstance(table, Mapping):
        named = _of_mapping(table, place)
    else:
        named = _of_rows(table, place)
    if not named:
        raise refusal(place, "the table has no columns.", "Give it some, or remove the key.")
    _check_size(len(named[0][1]), len(named), place)
    headers = [_header(name) for name, _ in named]
    return HeldTable(headers, [as_cells(column) for _, column in named])
