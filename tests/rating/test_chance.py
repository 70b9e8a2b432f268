import numpy as np
import pytest
from scipy.stats import poisson

from ratexl.rating.chance import is_beyond_chance


@pytest.mark.parametrize("chance", [0.05, 0.001])
def test_a_count_is_beyond_chance_as_the_poisson_tails_say(chance):
    counts = np.arange(60)
    for mean in (0.0, *np.geomspace(1e-4, 40, 25)):
        smaller_tail = np.minimum(poisson.cdf(counts, mean), poisson.sf(counts - 1, mean))
        found = [is_beyond_chance(count, mean, chance) for count in counts]
        assert found == (2 * smaller_tail < chance).tolist()
