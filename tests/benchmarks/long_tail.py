"""Long-tail cedents, whose claims are reported late and under-reserved."""

import json
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from scipy.special import ndtr

from ratexl import load_case
from ratexl.analysis.study import Study
from tests import long_tail as cedents
from tests.benchmarks import measure
from tests.benchmarks.measure import against, race, ratexl

CEDENTS = 1000
MU = 10.0
SIGMA = 2.0
LIMIT = 1e7
WORLDS = {
    "Pareto 1.5, claims alone": cedents.pareto(1.5),
    "Lognormal, with a profile": cedents.lognormal(MU, SIGMA),
}
CLAIMS_A_YEAR = (3, 10)


def _profile(claims):
    """The right curve, and the loss ratio of that many claims a year."""
    z = (np.log(LIMIT) - MU) / SIGMA
    mean_claim = np.exp(MU + SIGMA**2 / 2) * ndtr(z - SIGMA) + LIMIT * ndtr(-z)
    losses = mean_claim * claims / ndtr((MU - np.log(5e5)) / SIGMA)
    year = cedents.FIRST_YEAR + cedents.YEARS
    return {
        "curve": {"lognormal": {"mu": MU, "sigma": SIGMA}},
        "loss_ratio": losses / cedents.PREMIUM,
        "profiles": [{"year": year, "limit": LIMIT, "premium": cedents.PREMIUM}],
    }


def _priced(path, case):
    path.write_text(json.dumps(case))
    study = Study(load_case(path), level=0.9)
    return [[price.selected for price in study.prices], *zip(*study.intervals.ends)]


def _one_cedent(folder, world, claims, seed):
    """The true rates; the rates, lows and highs under `estimate`; and the rates without it."""
    generator = np.random.default_rng([16, seed, claims])
    has_profile = "profile" in world
    luck = generator.lognormal(-(0.25**2) / 2, 0.25) if has_profile else 1.0
    limit = LIMIT if has_profile else np.inf
    columns, truth = cedents.valuations(generator, claims * luck, WORLDS[world], limit)
    case = cedents.case_for(columns, folder, f"{seed}.csv")
    if has_profile:
        case |= _profile(claims)
    estimated = _priced(folder / f"{seed}.yaml", case)
    del case["experience"]["development"]
    case["claims"] = {"file": case["claims"], "combine": "latest"}
    return np.array([truth, *estimated, _priced(folder / f"{seed}.yaml", case)[0]], float)


def long_tail(folder, count=CEDENTS):
    """Print the table and the targets."""
    print("\nLong-tail cedents, for the low / middle / high layer\n")
    print("| World | Claims a year | Bias undeveloped | Bias with estimate | Coverage |")
    print("|---|---|---|---|---|")
    biases, coverages, unpriced = [], [], 0
    with ProcessPoolExecutor() as pool:
        for world in WORLDS:
            for claims in CLAIMS_A_YEAR:
                run = partial(_one_cedent, folder, world, claims)
                results = np.array(list(pool.map(run, range(count), chunksize=20)))
                has_rates = ~np.isnan(results).any(axis=(1, 2))
                unpriced += int((~has_rates).sum())
                truth, rate, low, high, undeveloped = np.swapaxes(results[has_rates], 0, 1)
                biases.append(rate.mean(axis=0) / truth.mean(axis=0) - 1)
                coverages.append(((low <= truth) & (truth <= high)).mean(axis=0))
                without = undeveloped.mean(axis=0) / truth.mean(axis=0) - 1
                styles = ((without, "+z.0%"), (biases[-1], "+z.0%"), (coverages[-1], ".0%"))
                cells = [" / ".join(format(x, style) for x in each) for each, style in styles]
                print(f"| {world} | {claims} | {' | '.join(cells)} |")
    print(f"\n{unpriced} cedents had a layer with no price, and are left out.")
    measure.show("largest bias under estimate", 100 * np.abs(biases).max(), 5, unit="%")
    measure.show("truth outside the interval, mean", 100 * (1 - np.mean(coverages)), 15, unit="%")


def valuations(folder):
    """A listing of 100,000 valuations, priced against being read."""
    generator = np.random.default_rng(1)
    columns, _ = cedents.valuations(generator, 1500, cedents.pareto(1.5))
    rows = len(columns["id"])
    case = folder / "case.yaml"
    case.write_text(json.dumps(cedents.case_for(columns, folder)))
    loading = [sys.executable, "-c", f"import ratexl; ratexl.load_case({str(case)!r})"]
    read, priced = race(loading, ratexl("price", case, "--interval", "90%"))
    against(f"{rows:,} valuations, priced / read", priced.seconds, read.seconds, 3)
    reading = measure.best(lambda: load_case(case))
    pricing = measure.best(lambda: Study(load_case(case), level=0.9).intervals)
    against("the same within one process", pricing, reading, 3)
