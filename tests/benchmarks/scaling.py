"""What ten times the input costs, from reading the case to its price, without start-up."""

import tracemalloc

import ratexl
from tests import made_up
from tests.benchmarks.measure import best, show

SIZES = {"bands": 200, "years": 10, "claims": 2000, "layers": 100, "risks": 100_000}


def _cost(case):
    def run():
        ratexl.price(ratexl.load_case(case))

    seconds = best(run, 5)
    tracemalloc.start()
    run()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak


def scaling(folder):
    for name, size in SIZES.items():
        costs = []
        for count in (size, 10 * size):
            case = (
                made_up.risk_list_case(folder, count, 200)[0]
                if name == "risks"
                else made_up.banded_case(folder, **{name: count})
            )
            costs.append(_cost(case))
        (seconds, peak), (more_seconds, more_peak) = costs
        show(
            f"10 x {size:,} {name}, time",
            more_seconds / seconds,
            12,
            f"{more_seconds * 1000:,.0f} ms",
        )
        show(f"10 x {size:,} {name}, memory", more_peak / peak, 12, f"{more_peak / 1e6:,.0f} MB")
