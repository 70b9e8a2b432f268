"""Take a typed table's plain rows out of YAML, since the parser spends most of its time on them.

A plain row is a line like `- [2025, 1.5m]` or `- {year: 2025, amount: 1.5m}`: single words, with a
space after each comma. Each run of them becomes one item, the stand-in, and then empty lines.
Whether they really were items of a list is for the parser to find.
"""

import re
from typing import NamedTuple

STAND_IN = "\ue000"
"""A character of Unicode's private use area."""

LONGEST_TEXT = 2_000_000
"""A longer one may have too many values, which the parser finds before it has read them all."""

_WORD = r"\w[\w.%]{0,40}"
_PAIR = rf"{_WORD}: +{_WORD}"
_ROW = rf"- (?:\[ *{_WORD}(?:, +{_WORD})*\]|\{{{_PAIR}(?:, +{_PAIR})*\}})\r?\n"
_RUN = re.compile(rf"^(?=( *))(?:\1{_ROW})+", re.ASCII | re.MULTILINE)
_MARKS_AS_SPACES = str.maketrans("-[]{}:,", " " * 7)


class PlainRow(NamedTuple):
    """One line's values; in a mapping, its keys and values in turn."""

    words: list[str]
    is_mapping: bool


def without_plain_rows(text: str) -> tuple[str, list[list[PlainRow]]]:
    """The text with a stand-in for each run of plain rows, and those runs in order."""
    runs: list[list[PlainRow]] = []

    def take(run: re.Match[str]) -> str:
        if "null" in run[0].lower():
            return run[0]
        lines = run[0].splitlines()
        words = run[0].translate(_MARKS_AS_SPACES).splitlines()
        runs.append([PlainRow(each.split(), line[-1] == "}") for each, line in zip(words, lines)])
        return f"{run[1]}- {STAND_IN}" + "\n" * len(lines)

    # The parser allows a tab after a word where it allows none after a bracket.
    if STAND_IN in text or "\t" in text or len(text) > LONGEST_TEXT:
        return text, runs
    return _RUN.sub(take, text), runs
