"""Messages and progress on standard error."""

import os
import shutil
import sys
import textwrap
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from ratexl import progress
from ratexl.text import printable

PATIENCE = 0.3
"""Seconds of a run after which work shows a progress bar."""


def width() -> int:
    return max(shutil.get_terminal_size().columns, 40)


def has_colour() -> bool:
    # The old Windows console would print the codes themselves.
    capable = os.environ.get("TERM") != "dumb" and (os.name != "nt" or "WT_SESSION" in os.environ)
    return sys.stdout.isatty() and capable and not os.environ.get("NO_COLOR")


def say(text: str) -> None:
    """Wrapped on a terminal; in a log, a message stays on its line."""
    for line in map(printable, text.split("\n")):
        wrapped = textwrap.fill(
            line, width(), subsequent_indent="  ", break_long_words=False, break_on_hyphens=False
        )
        print(wrapped if sys.stderr.isatty() else line, file=sys.stderr)


class _Bar:
    def __init__(self) -> None:
        self._next = time.monotonic() + PATIENCE
        self._label = ""
        self._bar: Any = None

    def tell(self, label: str, done: int, total: int) -> None:
        if done >= total and label == self._label:
            self.close()
        elif (
            done < total
            and total > 1
            and time.monotonic() > self._next
            and self._label in ("", label)
        ):
            if self._bar is None:
                from rich.console import Console
                from rich.markup import escape
                from rich.progress import Progress

                # No thread of its own, since a batch forks while the bar is up.
                self._bar = Progress(
                    console=Console(stderr=True),
                    transient=True,
                    auto_refresh=False,
                    redirect_stdout=False,
                )
                self._label, self._task = (
                    label,
                    self._bar.add_task(escape(printable(label)), total=total),
                )
                self._bar.start()
            self._bar.update(self._task, completed=done, refresh=True)
            self._next = time.monotonic() + 0.1

    def close(self) -> None:
        if self._bar:
            self._bar.stop()
        self._bar, self._label = None, ""


@contextmanager
def showing_progress() -> Iterator[None]:
    bar, process = _Bar(), os.getpid()

    def tell(label: str, done: int, total: int) -> None:
        if os.getpid() == process:  # A forked worker inherits the listener.
            bar.tell(label, done, total)

    token = progress.listener.set(tell if sys.stderr.isatty() else None)
    try:
        yield
    finally:
        progress.listener.reset(token)
        bar.close()
