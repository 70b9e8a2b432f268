"""What the user has asked of every file that a command writes."""

from contextvars import ContextVar
from typing import NamedTuple


class Wishes(NamedTuple):
    """The options that all commands with `--out` share."""

    force: bool = False
    """Replace a file even if ratexl did not write it."""
    bom: bool = False
    """Start CSV with a byte-order mark, by which Excel knows it for UTF-8."""


WISHES = ContextVar("wishes", default=Wishes())  # noqa: B039 (it cannot be changed)
