import json

import numpy as np

from ratexl import load_case
from ratexl.analysis.study import Study
from tests.benchmarks import worlds


def test_the_interval_covers_simulated_cedents(tmp_path):
    path = tmp_path / "case.yaml"
    covered = []
    for seed in range(100):
        cedent = worlds.as_assumed(np.random.default_rng(seed), 20)
        path.write_text(json.dumps({"version": 1, **cedent.case}))
        lows, highs = np.transpose(Study(load_case(path), level=0.9).intervals.ends)
        covered.append((lows <= cedent.truth) & (cedent.truth <= highs))
    assert 0.82 < np.mean(covered) < 0.97
