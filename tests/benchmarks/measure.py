"""Timing and reporting for the benchmarks."""

import os
import subprocess
import sys
import time
from typing import NamedTuple

IMPORTS = "import numpy, typer, yaml, pydantic\nclass Model(pydantic.BaseModel):\n    x: int\n"
FLOOR = [sys.executable, "-c", IMPORTS]

# A child's peak memory starts from its parent's, so a small process stands between.
_LAUNCHER = """
import os, subprocess, sys, time
start = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(time.perf_counter() - start, usage.ru_maxrss, status)
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def ratexl(*arguments):
    return [sys.executable, "-m", "ratexl", *map(str, arguments)]


def _once(command):
    # The floor gets the same single BLAS thread that ratexl asks for.
    environment = {**os.environ, "OPENBLAS_NUM_THREADS": "1"}
    launched = subprocess.run(
        [sys.executable, "-S", "-c", _LAUNCHER, *command],
        env=environment,
        capture_output=True,
        check=True,
    )
    seconds, peak, status = map(float, launched.stdout.split())
    if status:
        raise SystemExit(f"failed: {' '.join(command)}")
    return Cost(seconds, peak / (1e6 if sys.platform == "darwin" else 1e3))


def race(*commands, runs=9):
    """The best time and the peak memory of each command, taking turns."""
    rounds = [[_once(command) for command in commands] for _ in range(runs)]
    return [
        Cost(min(c.seconds for c in costs), max(c.megabytes for c in costs))
        for costs in zip(*rounds)
    ]


def best(function, runs=7):
    """The least seconds that a call takes."""
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        function()
        times.append(time.perf_counter() - start)
    return min(times)


def in_turns(ours, theirs, runs, turns=10):
    """The least seconds of each. Taking turns, both meet the machine's slow and quick spells."""
    rounds = [(best(ours, runs), best(theirs, runs)) for _ in range(turns)]
    return [min(times) for times in zip(*rounds)]


def show(what, value, target, detail="", unit="x"):
    verdict = "ok" if value <= target else "MISSED"
    print(f"{what:<44}{value:>8.3g}{unit:<3} target {target:<6.3g}{verdict:<7}{detail}", flush=True)


def against(what, ours, theirs, target):
    show(what, ours / theirs, target, f"{ours * 1000:,.4g} ms against {theirs * 1000:,.4g} ms")
