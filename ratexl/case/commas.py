"""Commas in YAML's brackets: `[1,050,000]` is parsed as three items, and means one amount."""

import re
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

_ENDS_A_GROUP = re.compile(r"(?<![\w.])\d{1,3}$")
_STARTS_A_GROUP = re.compile(r"\d{3}(?![\d_]|[.\d]*%)")
LONGEST_JOINED = 10_000
"""In characters. Each join copies the text, so a run without end would take too long."""
NO_START = -1
NO_END = -9

Found = tuple[Any, int, int, int]
"""The fields of an `Item`. There is one for every value, and a plain tuple is far quicker."""
Fault = Callable[[int, str, str], None]
"""Notes a line, what was found there and the mend."""


class Item(NamedTuple):
    """A value of a YAML document, and where it is."""

    value: Any
    line: int
    start: int = NO_START
    """Where an unquoted scalar starts and ends in the text. Other values touch nothing."""
    end: int = NO_END

    def touches(self, after: "Item") -> bool:
        """Whether there is only a comma between them."""
        return after.start == self.end + 1 and bool(self.value) and bool(after.value)

    def can_join(self, after: "Item") -> bool:
        """Whether the two may be parts of one text."""
        return self.touches(after) and len(self.value) < LONGEST_JOINED

    def groups_with(self, after: "Item") -> bool:
        """Whether the comma between them could be a thousands mark."""
        return bool(
            self.touches(after)
            and _ENDS_A_GROUP.search(self.value)
            and _STARTS_A_GROUP.match(after.value)
        )

    def joined(self, after: "Item") -> "Item":
        """The two as one text, with their comma."""
        return Item(f"{self.value},{after.value}", self.line, self.start, after.end)


def _any_touch(found: list[Found]) -> bool:
    """Whether there is only a comma between any two of the values."""
    last_end = NO_END
    for _, _, start, end in found:
        if start == last_end + 1:
            return True
        last_end = end
    return False


def rejoin_items(found: list[Found], fault: Fault) -> Sequence[Found]:
    """A list's items, with the parts of each amount put together again."""
    if not _any_touch(found):
        return found
    runs = _runs([Item(*each) for each in found])
    result = []
    for run in runs:
        result += _rejoin_run(run, fault, spaced_elsewhere=len(runs) > 1)
    return result


def _runs(items: list[Item]) -> list[list[Item]]:
    """The items, parted wherever there is more than a comma between two."""
    runs = [[items[0]]]
    for before, item in pairwise(items):
        if before.touches(item):
            runs[-1].append(item)
        else:
            runs.append([item])
    return runs


def _rejoin_run(run: list[Item], fault: Fault, *, spaced_elsewhere: bool) -> list[Item]:
    groups = [after for before, after in pairwise(run) if before.groups_with(after)]
    all_are_groups = len(groups) == len(run) - 1
    # Nobody writes an item as 050.
    zero_padded = any(group.value.startswith("0") for group in groups)
    if not groups or not (zero_padded or all_are_groups):
        return run
    text = ",".join(str(item.value) for item in run)
    is_one_amount = spaced_elsewhere or (zero_padded and (len(run) < 4 or "xs" in text))
    if all_are_groups and is_one_amount:
        return [Item(text, run[0].line)]
    fault(
        run[0].line,
        f"the commas in {text[:60]} could mark thousands or separate items.",
        "Put a space after each comma between items, and write amounts like 1_500_000 or 1.5m.",
    )
    return run


def rejoin_pairs(found: list[Found], fault: Fault) -> Sequence[Found]:
    """A mapping's keys and values in turn, likewise.

    `{amount: 500,000}` arrives as a value of 500 and a key 000 without one.
    """
    if not _any_touch(found) and all(value is not None for value, _, _, _ in found):
        return found
    items = [Item(*each) for each in found]
    pairs = list(zip(items[::2], items[1::2]))
    result = pairs[:1]
    for key, value in pairs[1:]:
        last_key, last_value = result[-1]
        if value.value is None and last_value.can_join(key):
            result[-1] = (last_key, last_value.joined(key))
        elif last_value.value is None and last_key.can_join(key):
            result[-1] = (last_key.joined(key), value)
        else:
            if last_value.groups_with(key) and key.value.startswith("0"):
                fault(
                    key.line,
                    "these commas could mark thousands or separate entries.",
                    "Put a space between entries.",
                )
            result.append((key, value))
    return [item for pair in result for item in pair]
