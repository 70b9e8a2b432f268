"""Find case files, and run a job for each on all cores."""

import glob
import os
import signal
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from itertools import islice
from multiprocessing.context import BaseContext
from pathlib import Path
from typing import TypeVar

from ratexl.ending import clean_up_on_ending
from ratexl.errors import refusal
from ratexl.suffixes import CASE_SUFFIXES

J = TypeVar("J")
R = TypeVar("R")
MOST_WORKERS = 61
"""Windows allows a pool no more."""
CHUNKS_QUEUED_PER_WORKER = 4
"""Enough to keep each worker busy, without holding every job and result at once."""


def _candidates(pattern: str) -> Iterator[str]:
    """What a name or a pattern matches, with everything inside a folder in the folder's place."""
    matches = [pattern] if os.path.exists(pattern) else glob.glob(pattern, recursive=True)
    for name in matches:
        if Path(name).is_dir():
            yield from glob.iglob(f"{glob.escape(name)}/**/*", recursive=True)
        else:
            yield name


def _is_case_file(name: str) -> bool:
    return name.lower().endswith(CASE_SUFFIXES) and not Path(name).is_dir()


def find_cases(patterns: Sequence[str]) -> list[str]:
    """Each file once, sorted by its path. Folders are searched in depth, hidden ones apart."""
    found: dict[str, str] = {}
    for pattern in patterns:
        # A file that is named outright is a case, whatever its suffix.
        names = [name for name in _candidates(pattern) if name == pattern or _is_case_file(name)]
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
    """The number of cores that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def _stop_worker(number: int, _: object) -> None:
    clean_up_on_ending(lambda *_: None)  # A second signal must not cut the cleaning short.
    raise SystemExit(128 + number)


def _start_worker() -> None:
    """An interrupt is left to the parent. Told to end, a worker first removes its scratch files."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    clean_up_on_ending(_stop_worker)


def _run_chunk(work: Callable[[J], R], chunk: list[J]) -> list[R]:
    try:
        return [work(job) for job in chunk]
    except SystemExit:  # The pool would pass it on as a result, and keep the worker.
        os._exit(1)


def _pool(workers: int, context: BaseContext | None) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(
        max_workers=min(workers, MOST_WORKERS),
        mp_context=context,
        initializer=_start_worker,
    )


def _chunks(jobs: Iterable[J], size: int) -> Iterator[list[J]]:
    remaining = iter(jobs)
    while chunk := list(islice(remaining, size)):
        yield chunk


def _run_until_a_death(
    work: Callable[[J], R], chunks: Iterator[list[J]], workers: int, context: BaseContext | None
) -> Generator[R, None, list[J]]:
    """Yield results in order. If a worker dies, return the jobs that were taken and not done."""
    taken: deque[list[J]] = deque()
    running: deque[Future[list[R]]] = deque()
    executor = _pool(workers, context)
    try:
        while True:
            places = CHUNKS_QUEUED_PER_WORKER * workers - len(taken)
            for chunk in islice(chunks, places):
                taken.append(chunk)
                running.append(executor.submit(_run_chunk, work, chunk))
            if not taken:
                return []
            yield from running.popleft().result()
            taken.popleft()
    except BrokenProcessPool:
        return [job for chunk in taken for job in chunk]
    finally:
        # Workers finish what they have begun, so an interrupt leaves no half-written file.
        executor.shutdown(cancel_futures=True)


def _run_alone(
    work: Callable[[J], R], job: J, died: Callable[[J], R], context: BaseContext | None
) -> R:
    with _pool(1, context) as executor:
        try:
            return executor.submit(work, job).result()
        except BrokenProcessPool:
            return died(job)


def run_all(
    work: Callable[[J], R],
    jobs: Iterable[J],
    workers: int,
    died: Callable[[J], R],
    chunk: int = 1,
    context: BaseContext | None = None,
) -> Iterator[R]:
    """The results in the order of `jobs`. A job that kills its worker gets `died`'s result."""
    chunks = _chunks(jobs, chunk)
    while True:
        undone = yield from _run_until_a_death(work, chunks, workers, context)
        if not undone:
            return
        # A death breaks the whole pool without saying whose it was.
        for job in undone:
            yield _run_alone(work, job, died, context)
