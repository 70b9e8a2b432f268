"""YAML as plain mappings, lists and raw text that remember their lines.

PyYAML's own loader reads `010` as 8 and `[1,050,000]` as three numbers, and lets a repeated key
win. This works from its parser's events instead, which also stops at a limit however deep the
nesting, and leaves every scalar as the text that was typed.
"""

import re
from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import yaml

from ratexl.case.commas import NO_END, NO_START, Found, rejoin_items, rejoin_pairs
from ratexl.case.plain_rows import STAND_IN, PlainRow, without_plain_rows
from ratexl.errors import BACKSLASHES, CaseError, Problem, found_and_mend, refusal

MOST_DEPTH = 30
MOST_VALUES = 1_000_000
MOST_ALIASED = 200_000

Key: TypeAlias = Sequence[str | int]

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = frozenset({"", "~", "null", "Null", "NULL"})
_PLAIN_TAG = re.compile(r":(?:str|int|float|map|seq)$")


class Map(dict[str, Any]):
    """A mapping that knows the line of each key."""

    lines: dict[str, int]


class List(list[Any]):
    """A list that knows the line of each item."""

    lines: list[int]


class Document(NamedTuple):
    """A file's values, and the keys at which `--set` has changed them."""

    name: str
    data: Any
    overridden: tuple[tuple[str | int, ...], ...] = ()
    has_lines: bool = True
    """False for a case that was given in Python."""

    def place(self, key: Key) -> str:
        """`case.yaml:14: layers[1].limit`; the line is that of the deepest part that exists."""
        parts = (f"[{part}]" if isinstance(part, int) else f".{part[:60]}" for part in key)
        path = "".join(parts).lstrip(".")
        if any(tuple(key[: len(each)]) == each for each in self.overridden):
            return f"--set {path}"
        if not self.has_lines:
            return path or self.name
        place = f"{self.name}:{self.line(key)}"
        return f"{place}: {path}" if path else place

    def line(self, key: Key) -> int:
        """That of the deepest part of the key that exists."""
        node = self.data
        line = 1
        for part in key:
            try:
                child = node[part]
                line = node.lines[part]
            except (AttributeError, LookupError, TypeError):
                break
            node = child
        return line

    def problem(self, key: Key, message: str) -> Problem:
        """`message` is what was found, then on a second line the mend."""
        return Problem(self.place(key), *found_and_mend(message))


@dataclass(slots=True)
class _Open:
    """A list or mapping whose end has not come yet."""

    start: Any
    """The event that began it."""
    outer_items: list[Found]
    first: int
    """The count of values at its start."""


class _Anchor(NamedTuple):
    value: Any
    size: int


class _Builder:
    """Turns the parser's events into values, within the limits on size and depth."""

    def __init__(self, name: str, runs: Sequence[list[PlainRow]] = ()) -> None:
        self.name = name
        self.runs = deque(runs)
        """The plain rows whose stand-ins have not come yet."""
        self.problems: list[Problem] = []
        self.items: list[Found] = []
        """Those of the innermost open list or mapping, or the documents."""
        self.open: list[_Open] = []
        self.anchors: dict[str, _Anchor] = {}
        self.count = 0
        self.aliased = 0

    def fault(self, line: int, found: str, mend: str) -> None:
        self.problems.append(Problem(f"{self.name}:{line}", found, mend))

    def build(self, loader: Any) -> Any:
        while (event := loader.get_event()) is not None:
            kind = type(event)
            self.count += 1
            if kind is yaml.ScalarEvent:
                item = _scalar(event)
                if event.anchor or event.tag or self.count > MOST_VALUES:
                    self._add(item, event, self.count)
                elif event.value == STAND_IN and self.runs and not event.style:
                    self._put_back(self.runs.popleft(), event)
                else:
                    self.items.append(item)
            elif kind in (yaml.SequenceStartEvent, yaml.MappingStartEvent):
                self._start(event)
            elif kind in (yaml.SequenceEndEvent, yaml.MappingEndEvent):
                self._end(event)
            elif kind is yaml.AliasEvent:
                self._alias(event)
        return self._only_document()

    def _add(self, item: Found, event: Any, first: int) -> None:
        value, line, _, _ = item
        if event.anchor:
            self.anchors[event.anchor] = _Anchor(value, size=self.count - first + 1)
        if event.tag and not _PLAIN_TAG.search(event.tag):
            self.fault(line, f"the tag {event.tag} is not read.", "Remove it.")
        if self.count > MOST_VALUES:
            raise refusal(
                self.name,
                f"the file has over {MOST_VALUES:,} values.",
                "Move long tables to CSV files.",
            )
        self.items.append(item)

    def _put_back(self, rows: list[PlainRow], stand_in: Any) -> None:
        self._check_depth(len(self.open) + 1, stand_in)
        self.count -= 1
        for line, (words, is_mapping) in enumerate(rows, start=_line_of(stand_in)):
            row: Map | List
            if is_mapping:
                row = Map(zip(words[::2], words[1::2]))
                row.lines = dict.fromkeys(row, line)
                if 2 * len(row) < len(words):
                    self.fault(line, "a key is repeated.", "Keep one of them.")
            else:
                row = List(words)
                row.lines = [line] * len(words)
            self.count += len(words) + 2
            self.items.append((row, line, NO_START, NO_END))

    def _start(self, event: Any) -> None:
        self.open.append(_Open(event, self.items, self.count))
        self.items = []
        self._check_depth(len(self.open), event)

    def _check_depth(self, depth: int, event: Any) -> None:
        if depth > MOST_DEPTH:
            raise refusal(
                f"{self.name}:{_line_of(event)}",
                f"the nesting is over {MOST_DEPTH} deep.",
                "Flatten it.",
            )

    def _end(self, event: Any) -> None:
        closed = self.open.pop()
        start = closed.start
        make = self._sequence if type(event) is yaml.SequenceEndEvent else self._mapping
        value = make(self.items, start.flow_style)
        self.items = closed.outer_items
        self._add((value, _line_of(start), NO_START, NO_END), start, closed.first)

    def _alias(self, event: Any) -> None:
        line = _line_of(event)
        mend = "Write the values out."
        anchor = self.anchors.get(event.anchor)
        if anchor is None:
            found = f"*{event.anchor} refers to no finished &{event.anchor} above it."
            raise refusal(f"{self.name}:{line}", found, mend)
        self.count += anchor.size
        self.aliased += anchor.size
        if self.aliased > MOST_ALIASED:
            found = f"aliases expand to over {MOST_ALIASED:,} values."
            raise refusal(f"{self.name}:{line}", found, mend)
        self._check_depth(len(self.open) + _depth(anchor.value), event)
        self.items.append((anchor.value, line, NO_START, NO_END))

    def _only_document(self) -> Any:
        documents = [(value, line) for value, line, _, _ in self.items if value is not None]
        if len(documents) > 1:
            _, line = documents[1]
            self.fault(line, "a second YAML document starts here.", "Keep one case to a file.")
        return documents[0][0] if documents else None

    def _sequence(self, found: list[Found], in_brackets: bool) -> List:
        items = rejoin_items(found, self.fault) if in_brackets else found
        result = List()
        result.lines = []
        for value, line, _, _ in items:
            result.append(value)
            result.lines.append(line)
        return result

    def _mapping(self, found: list[Found], in_brackets: bool) -> Map:
        items = rejoin_pairs(found, self.fault) if in_brackets else found
        result = Map()
        result.lines = {}
        merged = []
        for (key, line, _, _), (value, _, _, _) in zip(items[::2], items[1::2]):
            if not isinstance(key, str):
                self.fault(line, "a key is missing or is not plain text.", "Write `key: value`.")
            elif key == "<<":
                merged += value if isinstance(value, list) else [value]
            elif key in result:
                repeated = f'the key "{key}" is repeated from line {result.lines[key]}.'
                self.fault(line, repeated, "Keep one of them.")
            else:
                result[key] = value
                result.lines[key] = line
        for other in merged:
            _, first_line, _, _ = items[0]
            self._merge(result, other, first_line)
        return result

    def _merge(self, result: Map, other: Any, line: int) -> None:
        if not isinstance(other, Map):
            self.fault(line, "`<<` merges only mappings.", "Point it at one.")
            return
        for name, value in other.items():
            if name not in result:
                result[name] = value
                result.lines[name] = other.lines[name]


def _depth(value: Any) -> int:
    """How many lists and mappings deep a finished value is, which is within the limit."""
    if isinstance(value, dict):
        value = list(value.values())
    if not isinstance(value, list):
        return 0
    return 1 + max(map(_depth, value), default=0)


def _line_of(event: Any) -> int:
    return int(event.start_mark.line) + 1


def _scalar(event: Any) -> Found:
    mark = event.start_mark
    if event.style:  # In quotes, or a block.
        return event.value, mark.line + 1, NO_START, NO_END
    text = None if event.value in _NULLS else event.value
    return text, mark.line + 1, mark.index, event.end_mark.index


def _syntax_error(error: yaml.MarkedYAMLError, text: str, name: str) -> CaseError:
    line = error.problem_mark.line + 1 if error.problem_mark else 1
    began = error.context_mark.line + 1 if error.context_mark else line
    found = f"this is not valid YAML: {error.problem}"
    if began != line:
        found += f", in what starts on line {began}"
    line_before = max(min(began, line) - 2, 0)
    near = "".join(text.splitlines()[line_before:line])
    if "double-quoted" in (error.context or "") or "escape" in (error.problem or ""):
        mend = BACKSLASHES if "\\" in near else "Close the quotes."
    elif re.search(r'"[^"\n]*\\[^"\n]*"', near):
        mend = BACKSLASHES
    elif "\t" in near:
        mend = "Indent with spaces, not tabs."
    elif "\xa0" in near:
        mend = "Replace the no-break spaces here, which pasting leaves, with ordinary ones."
    else:
        mend = (
            "Check the indentation and brackets, and put quotes around text that has `: ` or `#`."
        )
    return refusal(f"{name}:{line}", f"{found}.", mend)


def _read_quickly(text: str, name: str) -> Any:
    """The values, with the plain rows read apart. None if it has none, or if anything is amiss:
    the parser is then to see the text as it was typed."""
    shortened, runs = without_plain_rows(text)
    if not runs:
        return None
    builder = _Builder(name, runs)
    try:
        data = builder.build(_LOADER(shortened))
    except (CaseError, yaml.YAMLError, ValueError):
        return None
    return None if builder.runs or builder.problems else data


def parse_yaml(text: str, name: str, problems: list[Problem] | None = None) -> Document:
    """The text's one document.

    Faults that leave the rest readable go to `problems`, if given; others are raised.
    """
    if (data := _read_quickly(text, name)) is not None:
        return Document(name, data)
    builder = _Builder(name)
    try:
        data = builder.build(_LOADER(text))
    except CaseError:
        raise
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error, text, name) from None
    except (yaml.YAMLError, ValueError):
        raise refusal(
            name, "the file holds a control character.", "Save it as plain UTF-8 text."
        ) from None
    if problems is not None:
        problems += builder.problems
    elif builder.problems:
        raise CaseError(*builder.problems)
    return Document(name, data)
