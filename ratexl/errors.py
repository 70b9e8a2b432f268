"""Bad input: where it is, what was found and what to write."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import NamedTuple

from ratexl.text import one_message, printable

MOST_SHOWN = 40
BACKSLASHES = (
    "In double quotes a backslash has a meaning of its own. Write the path with forward slashes, "
    "or in single quotes."
)


class Problem(NamedTuple):
    place: str
    found: str
    mend: str = ""

    def __str__(self) -> str:
        line = f"{printable(self.place)}: {self.found}" if self.place else self.found
        return one_message(f"{line}\n  {self.mend}" if self.mend else line)


class CaseError(ValueError):
    """Input that cannot be priced. `problems` holds every fault found."""

    warnings: Sequence[str] = ()
    """Those that came before it, such as an unused column, which may be its cause."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = tuple(dict.fromkeys(problems))

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems[:MOST_SHOWN]]
        if len(self.problems) > MOST_SHOWN:
            lines.append(f"... and {len(self.problems) - MOST_SHOWN:,} more.")
        return "\n".join(lines)


def found_and_mend(message: str) -> tuple[str, str]:
    """They are parted by a new line after a sentence; any other is within a user's text."""
    found, *mend = re.split(r"(?<=[.?])\n", message, maxsplit=1)
    return found, "".join(mend)


def refusal(place: str, found: str, mend: str = "") -> CaseError:
    return CaseError(Problem(place, found, mend))


def suggest(word: str, known: Iterable[str]) -> str:
    """The mend for a name that is not one of `known`."""
    names = list(known)
    close = get_close_matches(word.lower(), names, n=1, cutoff=0.7)
    return f"Did you mean `{close[0]}`?" if close else f"Use one of: {', '.join(names)}."


UNSHOWN_MEND = "Correct it, or remove it."
"""In place of a suggestion, which takes time, for the names after the first MOST_SHOWN."""


def listed(items: Iterable[object], most: int = 6) -> str:
    words = [str(item) for item in items]
    more = f" and {len(words) - most:,} more" if len(words) > most else ""
    return ", ".join(words[:most]) + more
