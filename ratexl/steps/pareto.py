"""The case's Poisson-Pareto model, given or fitted to the indexed claims (section 3.2)."""

import math
from typing import NamedTuple

import numpy as np

from ratexl.amounts import short
from ratexl.arrays import floats
from ratexl.boundary import exceeds, reaches
from ratexl.case.case import Case, ParetoTerms
from ratexl.portfolio.pareto import LimitedPareto, Pareto, fit_alpha, share_above
from ratexl.portfolio.truncated_alpha import HIGHEST_ALPHA, LOWEST_ALPHA, fit_truncated_alpha
from ratexl.rating.experience import frequency_by_premium
from ratexl.rating.size_ranges import PHASE_IN, phased_in
from ratexl.steps.indexation import ENOUGH_CLAIMS, Indexation
from ratexl.steps.indexed_claims import IndexedClaims
from ratexl.text import counted

USUAL_ALPHA = 1.5
"""Where a tail is expected before any claim is seen."""
CLAIMS_OF_USUAL_ALPHA = 3
FEWEST_IN_A_TAIL = 20
TAIL_OF_A_LONG_LIST = 100
"""These three are for a Pareto that the case did not ask for."""
OTHER_THRESHOLDS = (0.5, 0.75, 1, 1.5, 2, 3, 5, 10, 20)
"""Alpha is also shown above these multiples of the threshold."""


class Alpha(NamedTuple):
    """Alpha by maximum likelihood, from the claims above a threshold."""

    threshold: float
    alpha: float
    standard_error: float
    claims: int
    """Those that are not capped at a policy limit."""


class ParetoFit(NamedTuple):
    """The model, and what its fitted parts rest on."""

    model: Pareto
    alpha: Alpha | None
    """None if the case gives alpha."""
    claims: int | None
    """The claims behind the frequency if that is fitted, or else behind alpha."""


def _alpha_above(indexed: IndexedClaims, threshold: float, truncation: float) -> Alpha:
    """Each year is known only above its own reporting threshold."""
    reporting = floats([indexed.reporting[year] for year in indexed.claims.year.tolist()])
    floors = np.maximum(reporting, threshold)
    if math.isfinite(truncation):
        fit = fit_truncated_alpha(indexed.amount, floors, indexed.capped, truncation)
        return Alpha(threshold, *fit)
    alpha, claims = fit_alpha(indexed.amount, floors, indexed.capped)
    error = alpha / math.sqrt(claims) if claims else math.nan
    return Alpha(threshold, alpha, error, claims)


def alpha_by_threshold(indexed: IndexedClaims, threshold: float, truncation: float) -> list[Alpha]:
    """Alpha above other thresholds, wherever three claims or more give one."""
    lowest = min(threshold, *indexed.reporting.values())
    fits = (
        _alpha_above(indexed, multiple * threshold, truncation) for multiple in OTHER_THRESHOLDS
    )
    found = (fit for fit in fits if math.isfinite(fit.alpha))
    return [fit for fit in found if fit.claims > 2 and fit.threshold >= lowest]


def _fitted_alpha(case: Case, indexed: IndexedClaims, threshold: float, truncation: float) -> Alpha:
    fit = _alpha_above(indexed, threshold, truncation)
    if not LOWEST_ALPHA <= fit.alpha <= HIGHEST_ALPHA:
        mend = "Lower `threshold`"
        if math.isfinite(truncation):
            mend += ", raise `truncation`"
        raise case.refusal(
            "pareto",
            f"{counted(fit.claims, 'claim')} above {short(threshold)} cannot determine alpha.\n"
            f"{mend}, or give `alpha`.",
        )
    return fit


def _fitted_frequency(
    case: Case,
    indexation: Indexation,
    indexed: IndexedClaims,
    threshold: float,
    alpha: float,
    truncation: float,
) -> tuple[float, int]:
    """Claims a year above the threshold, and the number of past claims behind that."""
    claims = 0
    developed = 0.0
    years_of_today = 0.0
    for year, part in indexation.counted.items():
        floor = max(threshold, indexed.reporting[year])
        # A claim that its limit holds below the indexed reporting threshold was reported too.
        (reported_above,) = case.experience.reporting_thresholds([year])
        was_reported = indexed.capped & reaches(indexed.claims.amount, reported_above)
        counts = reaches(indexed.amount, floor) | was_reported & reaches(indexed.amount, threshold)
        counts &= indexed.claims.year == year
        claims += int(counts.sum())
        developed += float(indexed.times @ counts)
        share_reported = float(share_above(floor, threshold, alpha, truncation))
        years_of_today += part * indexation.on_level[year] / case.premium * share_reported
    if not claims or not years_of_today:
        raise case.refusal(
            "pareto",
            f"no claim reaches {short(threshold)}, so there is no frequency to fit.\n"
            "Lower `threshold`, or give `frequency`.",
        )
    return developed / years_of_today, claims


def _model(
    case: Case,
    indexed: IndexedClaims | None,
    threshold: float,
    alpha: float,
    frequency: float,
    truncation: float = math.inf,
) -> Pareto:
    """With the policy limits of the claims above the threshold, if the list gives any."""
    if indexed is not None:
        limits = indexed.claims.limit * case.alae.included
        limits = limits[reaches(indexed.amount, threshold) & reaches(limits, threshold)]
        if np.isfinite(limits).any():
            return LimitedPareto(threshold, alpha, frequency, limits, truncation)
    return Pareto(threshold, alpha, frequency, truncation)


def _require_claims_within(case: Case, indexed: IndexedClaims, truncation: float) -> None:
    largest = float(indexed.amount.max(initial=0.0))
    if exceeds(largest, truncation):
        raise case.refusal(
            "pareto.truncation",
            f"a claim is {short(largest)} once indexed, so a Pareto that ends at "
            f"{short(truncation)} cannot be fitted.\nRaise `truncation`, or remove it.",
        )


def fit_pareto(case: Case, terms: ParetoTerms, indexation: Indexation) -> ParetoFit:
    """The Pareto model, with whatever `terms` leaves out fitted to the claims."""
    threshold, alpha, frequency, _ = terms
    truncation = terms.truncation or math.inf
    if frequency is not None:  # It counts losses, and each meets the layers with its ALAE.
        threshold *= case.alae.included
        truncation *= case.alae.included
    indexed = indexation.claims
    if indexed is not None and terms.fitted:
        _require_claims_within(case, indexed, truncation)
    fit = claims = None
    if alpha is None:
        assert indexed is not None
        fit = _fitted_alpha(case, indexed, threshold, truncation)
        alpha = fit.alpha
        claims = fit.claims
    if frequency is None:
        assert indexed is not None
        frequency, claims = _fitted_frequency(
            case, indexation, indexed, threshold, alpha, truncation
        )
    model = _model(case, indexed, threshold, alpha, frequency, truncation)
    return ParetoFit(model, fit, claims)


def _clear_of_a_limit(indexed: IndexedClaims, start: float) -> float:
    """That start; but below it if claims pile up there, since a pile says nothing of alpha.

    The tail then holds the whole pile, and some claims that no limit stopped.
    """
    at_start = reaches(indexed.amount, start) & (phased_in(indexed.amount, start) < 1)
    if np.sum(at_start & indexed.capped) < 2:
        return start
    uncapped = np.sort(indexed.amount[~indexed.capped & (indexed.amount > 0)])
    below_the_pile = start / (1 + PHASE_IN)
    return float(uncapped[-FEWEST_IN_A_TAIL - 1 :].min(initial=below_the_pile))


def _start_of_the_tail(case: Case, indexation: Indexation, indexed: IndexedClaims) -> float:
    """The threshold; but of a long list, or one from the ground up, only the largest are a tail.

    Below it there are so many claims that their burning cost is better than any curve.
    """
    start = indexation.start
    amounts = np.sort(indexed.amount)
    if start == case.experience.threshold:
        return start
    if np.sum(reaches(amounts, start)) > ENOUGH_CLAIMS + 1:
        in_the_tail = TAIL_OF_A_LONG_LIST
    elif indexed.floor or start == case.lowest_priority:
        return start
    else:
        in_the_tail = max(FEWEST_IN_A_TAIL, len(amounts) // 10)
    largest = amounts[-in_the_tail - 1 :]
    if not len(largest):
        return start
    return max(start, _clear_of_a_limit(indexed, float(largest[0])))


def imply_pareto(case: Case, indexation: Indexation) -> ParetoFit:
    """A Pareto for a case with claims and no model. However few the claims, it never refuses.

    Alpha is fitted as if three more claims had shown an alpha of 1.5. Where there is no claim,
    half a one stands in (Jeffreys' prior), so that no cover is free.
    """
    indexed = indexation.claims
    assert indexed is not None
    threshold = _start_of_the_tail(case, indexation, indexed)
    large = reaches(indexed.amount, threshold)
    excess = indexed.amount[large] / threshold - 1
    capped = indexed.capped[large]
    # A claim is phased in as in the size ranges, so that alpha does not jump.
    uncapped = float(phased_in(indexed.amount[large], threshold) @ ~capped)
    weight = uncapped + CLAIMS_OF_USUAL_ALPHA
    alpha = weight / (float(np.log1p(excess).sum()) + CLAIMS_OF_USUAL_ALPHA / USUAL_ALPHA)
    fit = Alpha(threshold, alpha, alpha / math.sqrt(weight), claims=round(uncapped))
    claims = uncapped + int(capped.sum())
    past_premium = indexation.over_the_experience(indexation.on_level)
    shares = np.where(capped, 1.0, phased_in(indexed.amount[large], threshold))
    developed = float(shares @ indexed.times[large])
    frequency = frequency_by_premium(max(developed, 0.5), past_premium, case.premium)
    return ParetoFit(_model(case, indexed, threshold, alpha, frequency), fit, round(claims))
