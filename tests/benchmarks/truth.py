"""Price simulated cedents whose true rates are known. docs/accuracy.md describes them."""

import json
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from ratexl import CaseError, load_case
from ratexl.analysis.study import Study
from ratexl.review.study import review
from ratexl.steps.pipeline import Pipeline
from tests import references

CEDENTS = 1000
YEARS, THRESHOLD, C, LOSS_RATIO = 8, 5e5, 3.5, 0.6
SIZES = np.geomspace(1e5, 2e7, 24)
LAYERS = {"low": (5e5, 1e6), "middle": (1e6, 3e6), "high": (3e6, 1e7)}
METHODS = ("trm", "hpe", "per", "pareto", "selected")
HEAVY_ALPHA = 0.8


def _premiums(generator, expected_claims):
    """By year and size. The large risks drift, by another amount at each cedent."""
    drift = generator.normal(0.03, 0.02) * np.arange(-YEARS, 1)[:, None]
    premiums = (SIZES / SIZES[0]) ** (drift - 0.6)
    return (
        premiums
        * expected_claims
        / references.claims_above(C, SIZES, LOSS_RATIO * premiums[:-1], THRESHOLD).sum()
    )


def _draw(generator, premiums, heavy):
    """The past claims, and the true rate of each layer."""
    c, loss_ratio = generator.normal(C, 0.4), LOSS_RATIO * generator.lognormal(-(0.25**2) / 2, 0.25)
    means = references.claims_above(c, SIZES, loss_ratio * premiums, THRESHOLD)
    year, band = np.divmod(
        np.repeat(np.arange(YEARS * len(SIZES)), generator.poisson(means[:-1]).ravel()), len(SIZES)
    )
    chance = 1 - generator.random(len(year))
    if heavy:
        amounts = np.minimum(THRESHOLD * chance ** (-1 / HEAVY_ALPHA), 1e8)
        costs = [
            means[-1].sum()
            * THRESHOLD**HEAVY_ALPHA
            * np.diff(np.array(layer) ** (1 - HEAVY_ALPHA))[0]
            / (1 - HEAVY_ALPHA)
            for layer in LAYERS.values()
        ]
    else:
        amounts = SIZES[band] * references.exceeded_with(
            c, chance * references.survival(c, THRESHOLD / SIZES[band])
        )
        costs = [
            references.layer_cost(c, SIZES, loss_ratio * premiums[-1], *layer)
            for layer in LAYERS.values()
        ]
    return list(zip(year.tolist(), amounts.tolist())), np.array(costs) / premiums[-1].sum()


def one_cedent(folder, expected_claims, heavy, seed):
    """For each layer: every method's rate, the interval and the truth."""
    generator = np.random.default_rng([seed, expected_claims, heavy])
    premiums = _premiums(generator, expected_claims)
    claims, truth = _draw(generator, premiums, heavy)
    rows = [
        [year, size, each]
        for year, row in enumerate(premiums.tolist())
        for size, each in zip(SIZES.tolist(), row)
    ]
    case = {
        "year": YEARS,
        "premium": premiums[-1].sum(),
        "loss_ratio": LOSS_RATIO,
        "curve": {"c": C},
        "layers": [{"priority": priority, "top": top} for priority, top in LAYERS.values()],
        "indices": {"tariff": dict.fromkeys(range(YEARS + 1), 100)},
        "profiles": {"columns": ["year", "mean", "premium"], "rows": rows},
        "claims": {"columns": ["year", "amount"], "rows": claims},
    }
    path = folder / f"{seed}.yaml"
    path.write_text(json.dumps(case))
    run = Study(load_case(path), level=0.9)
    try:
        fitted = [
            each.pareto for each in Pipeline(load_case(path, ["pareto.threshold=500k"])).prices
        ]
    except CaseError:
        fitted = [np.nan] * len(LAYERS)
    warned = run.prices and any("beyond chance" in each for each in review(run).warnings)
    return [
        (p.trm, p.hpe, p.per, pareto, p.selected, *ends, true, warned)
        for p, pareto, ends, true in zip(run.prices, fitted, run.intervals.ends, truth)
    ]


def truth(folder):
    for heavy, world in (
        (False, "The world that the defaults assume"),
        (True, "A heavier tail than any c gives"),
    ):
        print(f"\n{world}: bias / root-mean-square error, in % of the mean true rate\n")
        print(
            "| Claims | Layer | TRM | HPE | PER | Pareto | Selected | Coverage | Warned |\n|"
            + "---|" * 9
        )
        for expected_claims in (3, 20, 100):
            with ProcessPoolExecutor() as pool:
                results = np.array(
                    list(
                        pool.map(
                            partial(one_cedent, folder, expected_claims, heavy),
                            range(CEDENTS),
                            chunksize=50,
                        )
                    )
                )
            for name, layer in zip(LAYERS, results.transpose(1, 2, 0)):
                low, high, true, warned = layer[-4:]
                errors = (layer[: len(METHODS)] - true) / true.mean() * 100
                cells = [
                    f"{np.nanmean(each):+z.0f} / {np.sqrt(np.nanmean(each**2)):.0f}"
                    for each in errors
                ]
                print(
                    f"| {expected_claims} | {name} | {' | '.join(cells)} | "
                    f"{np.mean((low <= true) & (true <= high)):.1%} | {warned.mean():.0%} |",
                    flush=True,
                )
