"""Whole commands against the import floor."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

import ratexl as api
from tests import made_up
from tests.benchmarks.measure import FLOOR, IMPORTS, against, race, ratexl, show

PAPER = Path(__file__).parents[2] / "cases" / "desmedt.yaml"


def price(folder):
    floor, run, interval, helped, version = race(
        FLOOR,
        ratexl("price", PAPER),
        ratexl("price", PAPER, "--interval", "90%"),
        ratexl("--help"),
        ratexl("--version"),
        runs=15,
    )
    against("price / import floor", run.seconds, floor.seconds, 1.3)
    show("price, memory", run.megabytes, 100, unit=" MB")
    against("price --interval / price", interval.seconds, run.seconds, 1.5)
    against("--help / import floor", helped.seconds, floor.seconds, 1)
    against("--version / import floor", version.seconds, floor.seconds, 1)


def report(folder):
    for name in ("desmedt", "workbook", "slip"):
        case = PAPER.with_stem(name)
        priced, reported = race(
            ratexl("price", case), ratexl("report", case, "--out", folder / "report.html")
        )
        against(f"report / price, {case.name}", reported.seconds, priced.seconds, 4)


def risks(folder):
    case, columns, claims = made_up.risk_list_case(folder, risks=1_000_000, claims=200)
    loading = f"{IMPORTS}numpy.loadtxt({str(folder / 'risks.csv')!r}, delimiter=',', skiprows=1)"
    floor, run = race([sys.executable, "-c", loading], ratexl("price", case, "--steps"), runs=5)
    against("1,000,000 risks, nine steps / loadtxt", run.seconds, floor.seconds, 2)
    show("1,000,000 risks, memory", run.megabytes, 1000, unit=" MB")
    priced = api.price(api.load_case(case)).layers
    exact = made_up.exact_rates(columns, claims, [(layer.priority, layer.top) for layer in priced])
    error = np.abs(np.array([(layer.hpe, layer.per) for layer in priced]) / exact - 1).max()
    show("1,000,000 risks, error against exact sums", 100 * error, 0.1, unit="%")


def bootstrap(folder):
    rates = api.MBBEFD.from_c(3).sample(100, seed=1)
    np.savetxt(folder / "rates.csv", rates, header="rate", comments="")
    command = ratexl(
        "fit", folder / "rates.csv", "--rate", "rate", "--model", "mbbefd", "--bootstrap", 200
    )
    floor, run = race(FLOOR, command)
    against("200 bootstrap fits / import floor", run.seconds, floor.seconds, 4)
    tables = json.loads(
        subprocess.run([*command, "--format", "json"], capture_output=True, check=True).stdout
    )["tables"]
    show(
        "200 bootstrap fits, not converged", 200 - tables["parameters"][0]["converged"], 0, unit=""
    )


def simulate(folder):
    (run,) = race(
        ratexl("simulate", PAPER, "--years", 1_000_000, "--out", folder / "years.csv"), runs=1
    )
    show(
        "1,000,000 simulated years to CSV, memory",
        run.megabytes,
        500,
        f"{run.seconds:.1f} s",
        " MB",
    )


def batch(folder):
    for i in range(10_000):
        part = folder / ("first" if i < 1000 else "rest")
        part.mkdir(exist_ok=True)
        shutil.copy(PAPER, part / f"{i}.yaml")
    options = ("--jobs", 2, "--format", "csv")
    floor, small = race(FLOOR, ratexl("batch", folder / "first", *options), runs=3)
    (large,) = race(ratexl("batch", folder, *options), runs=1)
    against("1,000 cases on two cores / import floor", small.seconds, floor.seconds, 30)
    show(
        "10,000 cases / 1,000 cases, memory",
        large.megabytes / small.megabytes,
        1.25,
        f"{large.megabytes:.0f} MB against {small.megabytes:.0f} MB",
    )
