"""The case's Poisson-Pareto model, given or fitted to the indexed claims."""

import math
from typing import NamedTuple

import numpy as np

from ratexl.amounts import short
from ratexl.arrays import floats
from ratexl.boundary import reaches
from ratexl.case.case import Case, ParetoTerms
from ratexl.notes import Notes
from ratexl.portfolio.pareto import Pareto, fit_alpha
from ratexl.steps.indexation import Indexation, IndexedClaims


class ParetoFit(NamedTuple):
    model: Pareto
    claims: int | None = None
    alpha_error: float | None = None


def alpha_above(indexed: IndexedClaims, threshold: float) -> tuple[float, int]:
    """Alpha and its number of claims, with each year truncated at its own reporting threshold."""
    floors = floats(
        [max(threshold, indexed.reporting[year]) for year in indexed.claims.year.tolist()]
    )
    return fit_alpha(indexed.amount, floors, indexed.capped)


def fit_pareto(case: Case, terms: ParetoTerms, indexation: Indexation, notes: Notes) -> ParetoFit:
    threshold, alpha, frequency = terms
    indexed, count, error = indexation.claims, None, None
    if indexed and alpha is None:
        alpha, count = alpha_above(indexed, threshold)
        if not 0.05 <= alpha <= 50:
            raise case.refusal(
                "pareto",
                f"the {count} claims above {short(threshold)} do not determine alpha.\n"
                "Lower `threshold`, or give `alpha`.",
            )
        error = alpha / math.sqrt(count)
        if count < 10:
            notes.warn(
                f"Pareto's alpha of {alpha:.3g} rests on {count} claims; "
                f"its standard error is {error:.2g}."
            )
    assert alpha is not None
    if indexed and frequency is None:
        count, years = 0, 0.0
        for year, part in indexation.observed.items():
            floor = max(threshold, indexed.reporting[year])
            count += int(np.sum((indexed.claims.year == year) & reaches(indexed.amount, floor)))
            years += part * indexation.on_level[year] / case.premium * (threshold / floor) ** alpha
        if not count or not years:
            raise case.refusal(
                "pareto",
                f"no claim reaches {short(threshold)}, so there is no frequency to fit.\n"
                "Lower `threshold`, or give `frequency`.",
            )
        frequency = count / years
    assert frequency is not None
    fitted = " and ".join(name for name in ("alpha", "frequency") if getattr(terms, name) is None)
    text = f"{frequency:.4g} claims a year above {short(threshold)}, with alpha {alpha:.4g}"
    notes.assume(
        "pareto", text + (f"; {fitted} fitted to the claims." if fitted else "."), given=not fitted
    )
    return ParetoFit(Pareto(threshold, alpha, frequency), count, error)
