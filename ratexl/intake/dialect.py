"""How a text file is split into cells: its quoting, its separator and Excel's `sep=` line."""

import csv
import re
from collections.abc import Callable

SEPARATORS = "\t;,|"
HEAD_CHARACTERS = 200_000
"""The separator and the header are looked for in this much of a file."""

_DECLARATION = re.compile(r'"?sep=(.)?')


class Dialect(csv.excel):
    """Excel's quoting, and people's spaces after a separator."""

    skipinitialspace = True


def declared_separator(text: str) -> str | None:
    """The separator that a first line such as `sep=;` names."""
    declaration = _DECLARATION.match(text)
    return declaration[1] if declaration else None


def without_declaration(text: str) -> str:
    """The text after its `sep=` line; all of it if it has none."""
    if not _DECLARATION.match(text):
        return text
    _, _, rest = text.partition("\n")
    return rest


def best_separator(text: str, score: Callable[[str], tuple[int, int]]) -> str:
    """Of the separators that occur in the text, the first with the highest score."""
    head = text[:HEAD_CHARACTERS]
    candidates = [mark for mark in SEPARATORS if mark in head]
    first_line = text[: text.find("\n")]
    if "," not in first_line and "\t" not in candidates:
        # One column of decimal commas has no separator, which an absent tab stands for.
        candidates.insert(0, "\t")
    if len(candidates) == 1:
        return candidates[0]
    return max(candidates, key=score, default="\t")
