"""Where a table is, and what the user says about reading it."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple


class Source(NamedTuple):
    """The keys beside `file:`, and what the case adds to them."""

    place: str
    folder: Path
    files: Sequence[str]
    sheets: Sequence[str] = ()
    years: Sequence[int] = ()
    headers: Mapping[str, str | None] = {}
    scale: Mapping[str, float] = {}
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    header_row: int | None = None
    last_row: int | None = None
    start_month: int = 1
    on_dates: Callable[[], None] = lambda: None
    """Called if any year comes from a date."""
