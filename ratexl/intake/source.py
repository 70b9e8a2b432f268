"""Where a table is, and what the user says about reading it."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from ratexl.intake.exchange import Exchange

if TYPE_CHECKING:
    from ratexl.intake.held import HeldTable

Chosen = str | Sequence[str] | None
"""Their header for one of our columns, or those of its parts; None leaves ours out."""
Combine = Literal["latest", "sum"]


class Source(NamedTuple):
    """The keys beside `file:`, and what the case adds to them."""

    place: str
    folder: Path
    files: Sequence[str]
    held: "HeldTable | None" = None
    """A table in memory, which is read in place of the files."""
    sheets: Sequence[str] = ()
    years: Sequence[int] = ()
    headers: Mapping[str, Chosen] = {}
    scale: Mapping[str, float] = {}
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    header_row: int | None = None
    last_row: int | None = None
    where: Mapping[str, Sequence[str]] = {}
    """By header, values such as `Fire` or comparisons such as `> 0`."""
    where_not: Mapping[str, Sequence[str]] = {}
    hidden: Literal["include", "skip"] | None = None
    combine: Combine | None = None
    premium_per: str | None = None
    blank_is_nil: bool = False
    exchange: Exchange | None = None
    is_bare: bool = False
    """Whether these come from a command's options, and not from a case."""
    keeps_history: bool = False
    """Whether every valuation of the rows that are combined is wanted too."""
    start_month: int = 1
    needs_days: bool = False
    """Whether a claim's own day matters, and not only its year."""
    on_dates: Callable[[], None] = lambda: None
    """Called if any year comes from a date."""

    @property
    def chosen(self) -> dict[str, list[str]]:
        """The headers of each column that `headers` names."""
        return {
            name: [theirs] if isinstance(theirs, str) else list(theirs)
            for name, theirs in self.headers.items()
            if theirs
        }
