"""The past years' claims above each amount: those that came, the model's, and the selected."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.boundary import exceeds
from ratexl.portfolio.reweighted import part_by_size
from ratexl.rating.posterior import interval
from ratexl.steps.by_size import SizeFit

POINTS = 80


class Exceedance(NamedTuple):
    """Numbers of claims over all the years of the experience, above each of `amounts`."""

    amounts: Array
    modelled: Array
    selected: Array
    low: Array
    high: Array
    """With `low`, the interval of the expected number; the number that comes varies more."""
    claims: Array
    """The amounts of the claims above the threshold, rising."""


def exceedance(fit: SizeFit, level: float) -> Exceedance:
    """From the threshold to the last size range, or to the largest risk if that is lower."""
    threshold = fit.edges[0]
    end = min(fit.edges[-1] * 2, fit.period.largest * 0.999)
    amounts = np.geomspace(threshold, max(end, 1.1 * threshold), POINTS)
    past = part_by_size(fit.period, fit.edges[1:])
    by_range = past.claims(amounts) * fit.to_the_premium[:, None]
    low, high = floats([interval(fit.posterior, claims, level) for claims in by_range.T]).T
    return Exceedance(
        amounts=amounts,
        modelled=by_range.sum(axis=0),
        selected=fit.posterior.factors @ by_range,
        low=low,
        high=high,
        claims=np.sort(fit.amounts[exceeds(fit.amounts, threshold)]),
    )
