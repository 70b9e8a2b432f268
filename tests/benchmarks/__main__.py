"""Run the named benchmarks, or all: python -m tests.benchmarks [NAME...]. Needs Linux or macOS."""

import compileall
import sys
import tempfile
from pathlib import Path

import ratexl
from tests.benchmarks import commands, files, long_tail, peers, scaling, truth

BENCHMARKS = {
    each.__name__: each
    for each in (
        commands.price,
        commands.report,
        commands.risks,
        files.as_sent,
        files.workbook,
        long_tail.valuations,
        commands.bootstrap,
        commands.simulate,
        commands.batch,
        peers.exposure,
        peers.terms,
        peers.slips,
        scaling.scaling,
        truth.truth,
    )
}

if __name__ == "__main__":
    if unknown := set(sys.argv[1:]) - set(BENCHMARKS):
        sys.exit(f"No benchmark is named {', '.join(unknown)}. There are: {', '.join(BENCHMARKS)}.")
    compileall.compile_dir(Path(ratexl.__file__).parent, quiet=1)  # As an installation does.
    for name in sys.argv[1:] or BENCHMARKS:
        with tempfile.TemporaryDirectory() as folder:
            BENCHMARKS[name](Path(folder))
