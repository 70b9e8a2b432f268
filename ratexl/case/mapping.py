"""A case given as a Python mapping, copied into the document that its YAML would give."""

from collections.abc import Iterable, Mapping
from typing import Any

from ratexl.case.curves import TABULATED
from ratexl.case.document import MOST_DEPTH, MOST_VALUES, Document
from ratexl.case.fields import MAY_BE_IN_A_FILE
from ratexl.case.python_tables import (
    has_columns,
    has_index,
    has_rows,
    held_table,
    is_frame,
    is_sequence,
)
from ratexl.case.python_values import as_text, is_single, items_of
from ratexl.curves.base import Curve
from ratexl.errors import CaseError, Problem

NAME = "case"
"""Stands for the file's name."""
LOSSES_KEY = "data"
"""Stands for the key of a table of losses to fit, which is in no case."""
_KEYS_MEND = 'A data frame takes such keys as a file does: {"file": frame, "headers": {...}}.'
_TABLES = ("profiles", "claims", "event_curve")
_LISTS = frozenset(
    {"layers", "reinstatements", "years", "year", "priorities", "tops", "means", "weights"}
    | {"empirical", "empirical_lev", "file", "sheet"}
)
"""The keys at which a series is a list of its values. Elsewhere it maps its index to them."""

_Key = tuple[str | int, ...]


def _holds_a_table(key: _Key) -> bool:
    if not key or key[0] in (*_TABLES, LOSSES_KEY):
        return len(key) == 1
    is_a_users_name = len(key) == 2 and key[0] in ("curves", "segments")
    return key in MAY_BE_IN_A_FILE or (key[-1] in TABULATED and not is_a_users_name)


def _holds_a_curve(key: _Key) -> bool:
    if key[0] in _TABLES:
        return False
    return key[-1] == "curve" or key[:-1] == ("curves",)


def _holds_a_list(key: _Key) -> bool:
    return key[-1] in _LISTS or "where" in key or "where_not" in key


class _Copier:
    """Copies values as plain mappings, lists and texts, within the limits on size and depth."""

    def __init__(self) -> None:
        self.document = Document(NAME, None, has_lines=False)
        self.count = 0
        self.open: list[int] = []
        """The identities of the lists and mappings that are being copied."""

    def _error(self, key: _Key, message: str) -> CaseError:
        return CaseError(self.document.problem(key, message))

    def copy(self, value: Any, key: _Key) -> Any:
        if is_single(value):
            return as_text(value)
        if _holds_a_table(key):
            return self._table(value, key)
        if key[-1:] == ("file",) and _holds_a_table(key[:-1]):
            return self._file(value, key)
        if isinstance(value, Curve) and _holds_a_curve(key):
            return value
        return self._nested(value, key)

    def _table(self, value: Any, key: _Key) -> Any:
        """Columns stand where a file's name would, and are read as a file is."""
        if key[0] in _TABLES and has_index(value) and not is_frame(value):
            value = {value.name: value}
        if has_columns(value) or (key in MAY_BE_IN_A_FILE and has_rows(value)):
            return {"file": held_table(value, self.document.place(key))}
        return self._nested(value, key)

    def _file(self, value: Any, key: _Key) -> Any:
        if has_columns(value) or has_rows(value):
            return held_table(value, self.document.place(key[:-1]))
        return self._nested(value, key)

    def _nested(self, value: Any, key: _Key) -> Any:
        if id(value) in self.open:
            raise self._error(key, "this contains itself.\nWrite the values out.")
        if len(self.open) >= MOST_DEPTH:
            raise self._error(key, f"the nesting is over {MOST_DEPTH} deep.\nFlatten it.")
        if not isinstance(value, Mapping) and not is_sequence(value):
            raise self._error(key, _not_read(value))
        self._count(len(value), key)
        self.open.append(id(value))
        copied = self._contents(value, key)
        self.open.pop()
        return copied

    def _count(self, values: int, key: _Key) -> None:
        self.count += values
        if self.count > MOST_VALUES:
            raise self._error(
                key[:1],
                f"the case has over {MOST_VALUES:,} values.\n"
                "Give a long table as a data frame, or as a mapping of columns.",
            )

    def _contents(self, value: Any, key: _Key) -> Any:
        if isinstance(value, Mapping):
            return self._mapping(value.items(), key)
        if has_index(value) and not _holds_a_list(key):
            return self._mapping(zip(items_of(value.index), items_of(value)), key)
        return [self.copy(item, (*key, i)) for i, item in enumerate(items_of(value))]

    def _mapping(self, pairs: Iterable[tuple[Any, Any]], key: _Key) -> dict[str, Any]:
        copied = {}
        for given, value in pairs:
            name = as_text(given) if is_single(given) else None
            if name is None:
                message = "a key is blank, or is not a single value.\nUse a text or a number."
                raise self._error(key, message)
            if name in copied:
                raise self._error(key, f'the key "{name[:40]}" is repeated.\nKeep one of them.')
            copied[name] = self.copy(value, (*key, name))
        return copied


def _not_read(value: Any) -> str:
    if is_frame(value):
        return "a data frame is not read here.\nGive a list or a mapping, or one of its columns."
    if isinstance(value, Curve):
        return "a curve is not read here.\nPut it under `curves`, and give its name."
    return (
        f"a value of type {type(value).__name__} is not read.\n"
        "Give a number, a text, a date, a list or a mapping; or a data frame for a table."
    )


def with_python_mend(error: CaseError) -> CaseError:
    """With a line on where the keys go, after the first mend that asks for one beside `file:`."""
    problems: list[Problem] = list(error.problems)
    for i, problem in enumerate(problems):
        if "`file:`" in problem.mend or "`last_row:`" in problem.mend:
            problems[i] = problem._replace(mend=f"{problem.mend}\n  {_KEYS_MEND}")
            break
    mended = CaseError(*problems)
    mended.warnings = error.warnings
    return mended


def losses_table(table: Any) -> Any:
    """A table of losses to fit, copied as a case's table is. Raises CaseError."""
    return _Copier().copy(table, (LOSSES_KEY,))


def document_of(case: Mapping[Any, Any]) -> Document:
    """Later changes to the mapping do not reach it. Raises CaseError."""
    copier = _Copier()
    return copier.document._replace(data=copier.copy(case, ()))
