"""Progress of long work. The library reports it; only the command line shows it."""

from collections.abc import Callable, Iterable, Iterator
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")

listener: ContextVar[Callable[[str, int, int], None] | None] = ContextVar("listener", default=None)


def tracked(items: Iterable[T], total: int, label: str) -> Iterator[T]:
    """Yield `items`, telling the listener, if there is one, how many are done."""
    tell = listener.get()
    for done, item in enumerate(items):
        if tell:
            tell(label, done, total)
        yield item
    if tell:
        tell(label, total, total)
