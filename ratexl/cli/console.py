"""Messages and progress on standard error."""

import os
import shutil
import sys
import textwrap
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

from ratexl import progress
from ratexl.text import printable

SECONDS_BEFORE_BAR = 0.3
"""A run that is quicker than this shows no progress bar."""
SECONDS_BETWEEN_REDRAWS = 0.1
NARROWEST_TERMINAL = 40


def width() -> int:
    """The terminal's width, in characters."""
    return max(shutil.get_terminal_size().columns, NARROWEST_TERMINAL)


def has_colour() -> bool:
    """Whether standard output may be sent the codes for bold type."""
    if os.environ.get("NO_COLOR") or os.environ.get("TERM") == "dumb":
        return False
    # The old Windows console would print the codes themselves.
    if os.name == "nt" and "WT_SESSION" not in os.environ:
        return False
    return sys.stdout.isatty()


def say(text: str) -> None:
    """Wrapped on a terminal; in a log, a message stays on its line."""
    for line in map(printable, text.split("\n")):
        if sys.stderr.isatty():
            line = textwrap.fill(
                line,
                width(),
                subsequent_indent="  ",
                break_long_words=False,
                break_on_hyphens=False,
            )
        with suppress(OSError):  # There is nowhere left to say so.
            print(line, file=sys.stderr)


class _Bar:
    """One bar at a time: while it is up, work under any other label is not shown."""

    def __init__(self) -> None:
        self._next_draw = time.monotonic() + SECONDS_BEFORE_BAR
        self._label = ""
        self._bar: Any = None
        self._task: Any = None

    def tell(self, label: str, done: int, total: int) -> None:
        if done >= total:
            if label == self._label:
                self.close()
            return
        is_free = self._label in ("", label)
        is_due = time.monotonic() > self._next_draw
        if total > 1 and is_free and is_due:
            if self._bar is None:
                self._open(label, total)
            self._bar.update(self._task, completed=done, refresh=True)
            self._next_draw = time.monotonic() + SECONDS_BETWEEN_REDRAWS

    def _open(self, label: str, total: int) -> None:
        from rich.console import Console
        from rich.markup import escape
        from rich.progress import Progress

        # No thread of its own, since a batch forks while the bar is up.
        self._bar = Progress(
            console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False
        )
        self._label = label
        self._task = self._bar.add_task(escape(printable(label)), total=total)
        self._bar.start()

    def close(self) -> None:
        if self._bar:
            self._bar.stop()
        self._bar = None
        self._label = ""


@contextmanager
def showing_progress() -> Iterator[None]:
    """Within the block, long work shows a bar if standard error is a terminal."""
    bar = _Bar()
    process = os.getpid()

    def tell(label: str, done: int, total: int) -> None:
        if os.getpid() == process:  # A forked worker inherits the listener.
            bar.tell(label, done, total)

    listener = tell if sys.stderr.isatty() else None
    token = progress.listener.set(listener)
    try:
        yield
    finally:
        progress.listener.reset(token)
        bar.close()
