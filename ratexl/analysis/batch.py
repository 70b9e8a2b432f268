"""Find case files, and run a job for each on all cores."""

import glob
import os
import signal
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from itertools import islice
from multiprocessing.context import BaseContext
from pathlib import Path
from typing import TypeVar

from ratexl.errors import refusal

J = TypeVar("J")
R = TypeVar("R")
SUFFIXES = (".yaml", ".yml")


def find_cases(patterns: Sequence[str]) -> list[str]:
    """Each file once, sorted by its path. Folders are searched in depth, hidden ones apart."""
    found: dict[str, str] = {}
    for pattern in patterns:
        names = []
        for name in [pattern] if os.path.exists(pattern) else glob.glob(pattern, recursive=True):
            inside = (
                glob.iglob(f"{glob.escape(name)}/**/*", recursive=True)
                if Path(name).is_dir()
                else [name]
            )
            names += [
                each
                for each in inside
                if each == pattern or (each.lower().endswith(SUFFIXES) and not Path(each).is_dir())
            ]
        if not names:
            raise refusal(
                pattern,
                "no case file is here.",
                "Give YAML files, folders that hold them, or patterns.",
            )
        for name in sorted(names):
            found.setdefault(os.path.realpath(name), Path(name).as_posix())
    return sorted(found.values())


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _leave_interrupts_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _run_chunk(work: Callable[[J], R], chunk: list[J]) -> list[R]:
    return [work(job) for job in chunk]


def run_all(
    work: Callable[[J], R],
    jobs: Iterable[J],
    workers: int,
    died: Callable[[J], R],
    chunk: int = 1,
    context: BaseContext | None = None,
) -> Iterator[R]:
    """The results in the order of `jobs`. A job that kills its worker gets `died`'s result."""

    def pool(size: int) -> ProcessPoolExecutor:
        return ProcessPoolExecutor(
            min(size, 61), context, _leave_interrupts_to_the_parent
        )  # Windows' limit

    def alone(job: J) -> R:
        with pool(1) as own:
            try:
                return own.submit(work, job).result()
            except BrokenProcessPool:
                return died(job)

    waiting = iter(jobs)
    while True:
        chunks: deque[list[J]] = deque()
        running: deque[Future[list[R]]] = deque()
        executor = pool(workers)
        try:
            while True:
                while len(chunks) < 4 * workers and (some := list(islice(waiting, chunk))):
                    chunks.append(some)
                    running.append(executor.submit(_run_chunk, work, some))
                if not chunks:
                    return
                yield from running.popleft().result()
                chunks.popleft()
        except BrokenProcessPool:
            pass
        finally:
            # Workers finish what they have begun, so an interrupt leaves no half-written file.
            executor.shutdown(cancel_futures=True)
        # A death breaks the whole pool without saying whose it was.
        yield from (alone(job) for some in chunks for job in some)
