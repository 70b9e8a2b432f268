"""Price simulated cedents whose true rates are known. docs/uncertainty.md describes them."""

import json
import zlib
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from ratexl import load_case
from ratexl.analysis.study import Study
from tests.benchmarks import measure
from tests.benchmarks.long_tail import long_tail
from tests.benchmarks.plain_by_size import plain
from tests.benchmarks.worlds import CELLS, WORLDS

CEDENTS = 400

# The case formats whose default calibration is `ratio`, and `by_size`.
RATIO_VERSION = 1
BY_SIZE_VERSION = 2

# A rate of 0 has no logarithm, so a rate counts as at least this share of the truth.
LEAST_SHARE_OF_TRUTH = 0.01


class Scores(NamedTuple):
    """How one method did on many cedents. Each score is by layer."""

    error: np.ndarray
    bias: np.ndarray
    coverage: np.ndarray
    width: np.ndarray


def cedent(world, claims, seed):
    """The cedent of that seed in the named world, the same on every run."""
    generator = np.random.default_rng([seed, claims, zlib.crc32(world.encode())])
    return WORLDS[world](generator, claims)


def price(case, version, path):
    """ratexl's rates, and the low and high ends of their 90% intervals. It writes to `path`."""
    path.write_text(json.dumps({"version": version, **case}))
    study = Study(load_case(path), level=0.9)
    rates = np.array([each.selected for each in study.prices])
    lows, highs = np.transpose(study.intervals.ends)
    return rates, lows, highs


def score(estimates, truths):
    """`estimates` holds the rates, lows and highs of each cedent, and `truths` its true rates."""
    rates, lows, highs = np.swapaxes(estimates, 0, 1)
    floor = LEAST_SHARE_OF_TRUTH * np.asarray(truths)
    return Scores(
        error=np.abs(np.log(np.maximum(rates, floor) / truths)).mean(axis=0),
        bias=rates.mean(axis=0) / np.mean(truths, axis=0) - 1,
        coverage=((lows <= truths) & (truths <= highs)).mean(axis=0),
        width=np.log(np.maximum(highs, floor) / np.maximum(lows, floor)).mean(axis=0),
    )


def _one_cedent(folder, version, world, claims, seed):
    """The true rates, and each method's estimates of them."""
    drawn = cedent(world, claims, seed)
    path = folder / f"{seed}.yaml"
    return drawn.truth, {
        "ratio": price(drawn.case, RATIO_VERSION, path),
        "yardstick": plain(drawn),
        "by_size": price(drawn.case, version, path),
    }


def _score_cell(pool, run, cedents):
    """The scores of each method."""
    truths, estimates = zip(*pool.map(run, range(cedents), chunksize=20))
    return {method: score([each[method] for each in estimates], truths) for method in estimates[0]}


def _print_table(results, title, name, methods, style):
    print(f"\n{title}, for the low / middle / high layer\n")
    print(f"| World | Claims | {' | '.join(methods)} |")
    print("|" + "---|" * (2 + len(methods)))
    for (world, claims), scores in results.items():
        columns = [
            " / ".join(format(value, style) for value in getattr(scores[method], name))
            for method in methods
        ]
        print(f"| {world} | {claims} | {' | '.join(columns)} |")


def _show_against_yardstick(results, name):
    ours = np.mean([getattr(scores["by_size"], name) for scores in results.values()])
    theirs = np.mean([getattr(scores["yardstick"], name) for scores in results.values()])
    detail = f"{ours:.3f} against {theirs:.3f}"
    measure.show(f"mean {name} over the yardstick's", ours / theirs, 1, detail)


def _show_coverage(what, coverage, target_percent):
    """`measure.show` wants a value that is better when lower, so it gets the share missed."""
    missed_percent = round(100 * (1 - coverage), 6)
    detail = f"coverage {coverage:.1%}, at least {target_percent}%"
    measure.show(what, missed_percent, 100 - target_percent, detail, unit="%")


def _show_targets(results):
    by_size = {cell: scores["by_size"] for cell, scores in results.items()}
    coverages = [each.coverage for each in by_size.values()]
    with_100_claims = [each.coverage for (_, claims), each in by_size.items() if claims == 100]
    biases = [each.bias for (world, _), each in by_size.items() if world == "as assumed"]
    print()
    _show_against_yardstick(results, "error")
    _show_against_yardstick(results, "width")
    _show_coverage("truth outside the interval, mean", np.mean(coverages), 85)
    _show_coverage("truth outside it, worst with 100 claims", np.min(with_100_claims), 80)
    measure.show("largest bias in the assumed world", 100 * np.abs(biases).max(), 5, unit="%")


def truth(folder, version=BY_SIZE_VERSION, cedents=CEDENTS):
    """Print the tables and the targets. `version` is the case format of the `by_size` columns."""
    with ProcessPoolExecutor() as pool:
        results = {
            cell: _score_cell(pool, partial(_one_cedent, folder, version, *cell), cedents)
            for cell in CELLS
        }
    table = partial(_print_table, results)
    table("Mean absolute log error", "error", ("ratio", "yardstick", "by_size"), ".2f")
    table("Bias", "bias", ("ratio", "by_size"), "+z.0%")
    table("Coverage of the 90% interval", "coverage", ("yardstick", "by_size"), ".0%")
    table("Width, as the mean of log(high / low)", "width", ("yardstick", "by_size"), ".2f")
    _show_targets(results)
    long_tail(folder)
