"""YAML as plain mappings, lists and raw text that remember their lines.

PyYAML's own loader reads `010` as 8 and `[1,050,000]` as three numbers, and lets a repeated key
win. This works from its parser's events instead, which also needs no recursion however deep the
nesting, and leaves every scalar as the text that was typed.
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

import yaml

from ratexl.errors import CaseError, Problem, refusal

MOST_DEPTH = 30
MOST_VALUES = 1_000_000
MOST_ALIASED = 200_000

Key: TypeAlias = Sequence[str | int]

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_NULLS = frozenset({"", "~", "null", "Null", "NULL"})
_ENDS_A_GROUP = re.compile(r"(?<![\w.])\d{1,3}$")
_STARTS_A_GROUP = re.compile(r"\d{3}(?![\d_]|[.\d]*%)")


class Map(dict[str, Any]):
    lines: dict[str, int]


class List(list[Any]):
    lines: list[int]


class Document(NamedTuple):
    name: str
    data: Any
    overridden: tuple[tuple[str | int, ...], ...] = ()

    def place(self, key: Key) -> str:
        """`case.yaml:14: layers[1].limit`; the line is that of the deepest part that exists."""
        node, line = self.data, 1
        for part in key:
            try:
                line, node = node.lines[part], node[part]
            except (AttributeError, LookupError, TypeError):
                break
        path = "".join(f"[{p}]" if isinstance(p, int) else f".{p[:60]}" for p in key).lstrip(".")
        if any(tuple(key[: len(each)]) == each for each in self.overridden):
            return f"--set {path}"
        return f"{self.name}:{line}: {path}" if path else f"{self.name}:{line}"

    def problem(self, key: Key, message: str) -> Problem:
        """`message` is what was found, then on a second line the mend."""
        found, _, mend = message.partition("\n")
        return Problem(self.place(key), found, mend)


class _Item(NamedTuple):
    value: Any
    line: int
    start: int = -1
    """Where an unquoted scalar starts and ends in the text."""
    end: int = -9

    def touches(self, after: "_Item") -> bool:
        return after.start == self.end + 1 and bool(self.value) and bool(after.value)

    def groups_with(self, after: "_Item") -> bool:
        """Whether the comma between them could be a thousands mark."""
        return bool(
            self.touches(after)
            and _ENDS_A_GROUP.search(self.value)
            and _STARTS_A_GROUP.match(after.value)
        )

    def joined(self, after: "_Item") -> "_Item":
        return self._replace(value=f"{self.value},{after.value}", end=after.end)


class _Builder:
    def __init__(self, name: str) -> None:
        self.name = name
        self.problems: list[Problem] = []

    def fault(self, line: int, found: str, mend: str) -> None:
        self.problems.append(Problem(f"{self.name}:{line}", found, mend))

    def sequence(self, items: list[_Item], flow: bool) -> List:
        if flow and any(b[2] == a[3] + 1 for a, b in pairwise(items)):
            items = self._rejoin_items(items)
        result = List([item[0] for item in items])
        result.lines = [item[1] for item in items]
        return result

    def _rejoin_items(self, items: list[_Item]) -> list[_Item]:
        runs = [[items[0]]]
        for item in items[1:]:
            if runs[-1][-1].touches(item):
                runs[-1].append(item)
            else:
                runs.append([item])
        result = []
        for run in runs:
            marks = [a.groups_with(b) for a, b in pairwise(run)]
            padded = any(mark and b.value[0] == "0" for mark, b in zip(marks, run[1:]))
            text = ",".join(str(item.value) for item in run)
            if not any(marks) or not (padded or all(marks)):
                result += run
            elif all(marks) and (len(runs) > 1 or (padded and (len(run) < 4 or "xs" in text))):
                result.append(run[0]._replace(value=text))
            else:
                self.fault(
                    run[0].line,
                    f"the commas in {text[:60]} could mark thousands or separate items.",
                    "Put a space after each comma between items, and write amounts like 1_500_000 "
                    "or 1.5m.",
                )
                result += run
        return result

    def _rejoin_pairs(self, items: list[_Item]) -> list[tuple[_Item, _Item]]:
        """`{amount: 500,000}` arrives as a value of 500 and a key 000 without one."""
        pairs: list[tuple[_Item, _Item]] = []
        for key, value in zip(items[::2], items[1::2]):
            if pairs and value.value is None and pairs[-1][1].touches(key):
                pairs[-1] = (pairs[-1][0], pairs[-1][1].joined(key))
            elif pairs and pairs[-1][1].value is None and pairs[-1][0].touches(key):
                pairs[-1] = (pairs[-1][0].joined(key), value)
            else:
                if pairs and pairs[-1][1].groups_with(key) and key.value[0] == "0":
                    self.fault(
                        key.line,
                        "these commas could mark thousands or separate entries.",
                        "Put a space between entries.",
                    )
                pairs.append((key, value))
        return pairs

    def mapping(self, items: list[_Item], flow: bool) -> Map:
        result = Map()
        result.lines = {}
        merges = []
        for key, value in self._rejoin_pairs(items) if flow else zip(items[::2], items[1::2]):
            if not isinstance(key.value, str):
                self.fault(
                    key.line, "a key is missing or is not plain text.", "Write `key: value`."
                )
            elif key.value == "<<":
                merges += value.value if isinstance(value.value, list) else [value.value]
            elif key.value in result:
                found = f'the key "{key.value}" is repeated from line {result.lines[key.value]}.'
                self.fault(key.line, found, "Keep one of them.")
            else:
                result[key.value], result.lines[key.value] = value.value, key.line
        for other in merges:
            if not isinstance(other, Map):
                self.fault(items[0].line, "`<<` merges only mappings.", "Point it at one.")
                continue
            for name in [name for name in other if name not in result]:
                result[name], result.lines[name] = other[name], other.lines[name]
        return result

    def build(self, loader: Any) -> Any:
        items: list[_Item] = []
        opened: list[tuple[Any, list[_Item], int]] = []
        anchors: dict[str, tuple[Any, int]] = {}
        count = aliased = 0
        while (event := loader.get_event()) is not None:
            kind, mark = type(event), event.start_mark
            count += 1
            if kind is yaml.ScalarEvent:
                if event.style:
                    item = _Item(event.value, mark.line + 1)
                else:
                    text = None if event.value in _NULLS else event.value
                    item = _Item(text, mark.line + 1, mark.index, event.end_mark.index)
                first = count
            elif kind in (yaml.SequenceStartEvent, yaml.MappingStartEvent):
                opened.append((event, items, count))
                items = []
                if len(opened) > MOST_DEPTH:
                    raise refusal(
                        f"{self.name}:{mark.line + 1}",
                        f"the nesting is over {MOST_DEPTH} deep.",
                        "Flatten it.",
                    )
                continue
            elif kind in (yaml.SequenceEndEvent, yaml.MappingEndEvent):
                make = self.sequence if kind is yaml.SequenceEndEvent else self.mapping
                inner, (event, items, first) = items, opened.pop()
                item = _Item(make(inner, event.flow_style), event.start_mark.line + 1)
            elif kind is yaml.AliasEvent:
                value, size = anchors.get(event.anchor, (None, MOST_ALIASED + 1))
                count, aliased = count + size, aliased + size
                if aliased > MOST_ALIASED:
                    found = f"aliases expand to over {MOST_ALIASED:,} values."
                    if event.anchor not in anchors:
                        found = f"*{event.anchor} refers to no finished &{event.anchor} above it."
                    raise refusal(f"{self.name}:{mark.line + 1}", found, "Write the values out.")
                items.append(_Item(value, mark.line + 1))
                continue
            else:
                continue
            if event.anchor:
                anchors[event.anchor] = (item.value, count - first + 1)
            if event.tag and not re.search(r":(?:str|int|float|map|seq)$", event.tag):
                self.fault(item.line, f"the tag {event.tag} is not read.", "Remove it.")
            if count > MOST_VALUES:
                raise refusal(
                    self.name,
                    f"the file has over {MOST_VALUES:,} values.",
                    "Move long tables to CSV files.",
                )
            items.append(item)
        documents = [item for item in items if item.value is not None]
        if len(documents) > 1:
            self.fault(
                documents[1].line, "a second YAML document starts here.", "Keep one case to a file."
            )
        return documents[0].value if documents else None


def parse_yaml(text: str, name: str, problems: list[Problem] | None = None) -> Document:
    """Faults that leave the rest readable go to `problems`, if given; others are raised."""
    builder = _Builder(name)
    try:
        data = builder.build(_LOADER(text))
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        line = mark.line + 1 if mark else 1
        began = error.context_mark.line + 1 if error.context_mark else line
        within = f", in what starts on line {began}" if began != line else ""
        mend = (
            "Check the indentation and brackets, and put quotes around text that has `: ` or `#`."
        )
        near = "".join(text.splitlines()[max(min(began, line) - 2, 0) : line])
        if "\xa0" in near:
            mend = "Replace the no-break spaces here, which pasting leaves, with ordinary ones."
        if "\t" in near:
            mend = "Indent with spaces, not tabs."
        raise refusal(
            f"{name}:{line}", f"this is not valid YAML: {error.problem}{within}.", mend
        ) from None
    except (yaml.YAMLError, ValueError) as error:
        if isinstance(error, CaseError):
            raise
        raise refusal(
            name, "the file holds a control character.", "Save it as plain UTF-8 text."
        ) from None
    if problems is not None:
        problems += builder.problems
    elif builder.problems:
        raise CaseError(*builder.problems)
    return Document(name, data)
