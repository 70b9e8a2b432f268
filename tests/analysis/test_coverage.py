"""A quick run of the truth benchmark's worlds."""

import json

import numpy as np
import pytest

from ratexl import load_case
from ratexl.analysis.study import Study
from tests.benchmarks import truth


@pytest.mark.parametrize("world", ["as assumed", "Pareto 0.8", "Pareto 2.4", "casualty"])
def test_the_interval_covers_simulated_cedents_without_being_vague(tmp_path, world):
    path = tmp_path / "case.yaml"
    covered, widths = [], []
    for seed in range(40):
        cedent = truth.cedent(world, 100, seed)
        path.write_text(json.dumps({"version": 2, **cedent.case}))
        lows, highs = np.transpose(Study(load_case(path), level=0.9).intervals.ends)
        covered.append((lows <= cedent.truth) & (cedent.truth <= highs))
        widths.append(highs[0] / lows[0])
    assert np.mean(covered) > 0.75
    assert np.mean(widths) < 1.6
