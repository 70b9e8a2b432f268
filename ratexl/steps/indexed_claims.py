"""Step 2 for the claims: each one developed, and in the pricing year's money (equation 2)."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.case.case import Case, Claims
from ratexl.rating.adjustments import Adjusted, adjust
from ratexl.rating.indexation import known_above
from ratexl.steps.development import Development
from ratexl.steps.indices import Indices


class IndexedClaims(NamedTuple):
    """The claims list in the pricing year's money."""

    claims: Claims
    """As they are listed."""
    amount: Array
    """Developed, indexed, capped at the policy limit, and with any ALAE that is included."""
    capped: Array
    load: Array
    """The factor for ALAE that is paid in addition."""
    reporting: dict[int, float]
    """Each year's reporting threshold, adjusted like its claims."""
    floor: float
    """The highest of those: below it the list is not whole."""
    cut_off: float
    """The floor if the smallest claim listed were every year's reporting threshold."""
    times: Array
    """How many times each claim counts: the factor on its year's losses in a layer."""

    @property
    def weights(self) -> Array:
        """The whole factor on each claim's loss to a layer."""
        return floats(self.load * self.times)


def _adjust(
    case: Case,
    indices: Indices,
    development: Development,
    years: list[int],
    amounts: Array,
    **terms: Array,
) -> Adjusted:
    return adjust(
        amounts,
        development=floats([development.years[year].growth for year in years]),
        inflation=floats([indices.claims_factor(year) for year in years]),
        alae=case.alae,
        **terms,
    )


def index_claims(
    case: Case, claims: Claims, indices: Indices, development: Development
) -> IndexedClaims:
    """The list, and each year's reporting threshold, taken through the same adjustments."""
    of_claims = claims.year.tolist()
    adjusted = _adjust(
        case,
        indices,
        development,
        of_claims,
        claims.amount,
        limit=claims.limit,
        own_alae=claims.alae,
    )
    years = list(case.experience.years)
    stated = case.experience.reporting_thresholds(years)
    reporting = dict(zip(years, _adjust(case, indices, development, years, stated).amount.tolist()))
    smallest = claims.amount.min() if len(claims.amount) else 0.0
    cut_offs = _adjust(case, indices, development, years, np.full(len(years), smallest))
    return IndexedClaims(
        claims=claims,
        amount=adjusted.amount,
        capped=adjusted.capped,
        load=adjusted.load,
        reporting=reporting,
        floor=known_above(reporting.values()),
        cut_off=known_above(cut_offs.amount.tolist()),
        times=floats([development.years[year].in_layer for year in of_claims]),
    )
