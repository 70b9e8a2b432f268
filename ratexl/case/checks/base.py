"""What a check is: it yields faults, may add warnings, and names the sections that it needs."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ratexl.case.case import Case
from ratexl.case.document import Key
from ratexl.notes import Notes

Faults = Iterator[tuple[Key, str]]
Find = Callable[[Case, Notes], Faults]


class Check(NamedTuple):
    """A way to find faults, and the sections that must have been read for it to run."""

    sections: set[str]
    find: Find


def needs(*sections: str) -> Callable[[Find], Check]:
    """A decorator that makes a function a `Check` of these sections."""
    return lambda find: Check(set(sections), find)
