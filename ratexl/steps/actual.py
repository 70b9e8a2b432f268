"""Step 8's check: the claims that came against those that the exposure model expects."""

from typing import NamedTuple

import numpy as np

from ratexl.amounts import short
from ratexl.arrays import Array, floats
from ratexl.boundary import just_above
from ratexl.case.case import Case
from ratexl.errors import listed
from ratexl.notes import Notes
from ratexl.rating.chance import CHANCE as CHANCE
from ratexl.rating.chance import poisson_p_value as poisson_p_value
from ratexl.rating.chance import size_p_value
from ratexl.steps.frequency import Frequency
from ratexl.steps.indexation import Indexation, IndexedClaims

RANGES = (1.0, 1.5, 2.0, 3.0, 5.0, 10.0)
"""The size ranges start at these multiples of the threshold."""


class Counts(NamedTuple):
    """Claims by year (rows) and by range of indexed size (columns)."""

    years: list[int]
    edges: Array
    actual: Array
    expected: Array


def in_ranges(above: Array) -> Array:
    """From what lies above each edge to what lies in its range, along the last axis."""
    return floats(np.maximum(-np.diff(above, append=0.0), 0.0))


def expected_counts(frequency: Frequency, indexation: Indexation, edges: Array) -> Array:
    above = floats(
        [
            part * frequency.models[year].frequency(edges)
            for year, part in indexation.observed.items()
        ]
    )
    return in_ranges(above)


def count_claims(
    indexation: Indexation, indexed: IndexedClaims, frequency: Frequency, scale: float
) -> Counts:
    years, threshold = list(indexation.observed), indexation.threshold
    edges = threshold * floats(RANGES)
    if not threshold:
        edges = np.append(0.0, float(indexed.amount.max(initial=1e-30)) * floats([0.01, 0.1, 0.3]))
    edges = edges[
        (edges == threshold)
        | (edges < max(frequency.period.largest, indexed.amount.max(initial=0)))
    ]
    ranges = np.searchsorted(just_above(edges), indexed.amount)
    actual = floats(
        [
            np.bincount(ranges[indexed.claims.year == year], minlength=len(edges) + 1)[1:]
            for year in years
        ]
    )
    return Counts(years, edges, actual, scale * expected_counts(frequency, indexation, edges))


def warn_beyond_chance(counts: Counts, notes: Notes) -> None:
    above = f"above {short(counts.edges[0])}"
    actual, expected = counts.actual.sum(), counts.expected.sum()
    if poisson_p_value(actual, expected) < CHANCE:
        notes.warn(
            f"{actual:.0f} claims {above} came where {expected:.3g} were expected, which is "
            "beyond chance. Check the loss ratio, the curve and the claims list."
        )
    found, due = counts.actual.sum(axis=0), counts.expected.sum(axis=0)
    if size_p_value(found, due) < CHANCE:
        ranks = np.arange(len(due))
        how = "larger" if found @ ranks / actual > due @ ranks / expected else "smaller"
        notes.warn(
            f"The claims {above} are {how} than the curve gives, beyond chance. "
            "The curve may be wrong, and with it the higher layers."
        )
    # Years and sizes are judged on their shares, so that one wrong level warns only once.
    level = actual / expected if expected else 1.0
    views = (
        (1, [f"year {year}" for year in counts.years], "Check that year's list and profile."),
        (0, [f"the range from {short(edge)}" for edge in counts.edges], "The curve may be wrong."),
    )
    for axis, names, advice in views:
        found, due = counts.actual.sum(axis=axis), counts.expected.sum(axis=axis)
        odd = [
            f"{name} has {a:.0f} against {e:.3g} expected"
            for name, a, e in zip(names, found, due)
            if poisson_p_value(a, e * level) < CHANCE / len(names)
        ]
        if odd:
            notes.warn(f"Claims {above} are spread beyond chance: {listed(odd)}. {advice}")


def warn_of_empty_years(
    case: Case, indexation: Indexation, indexed: IndexedClaims, counts: Counts | None, notes: Notes
) -> None:
    volumes = floats(
        [part * indexation.on_level[year] for year, part in indexation.observed.items()]
    )
    expected = (
        counts.expected.sum(axis=1) if counts else len(indexed.amount) * volumes / volumes.sum()
    )
    listed_years = set(indexed.claims.year.tolist())
    empty = [
        f"{year} ({due:.1f} expected)"
        for year, due in zip(indexation.observed, expected)
        if due >= 3 and year not in listed_years
    ]
    if empty:
        notes.warn(
            f"No claims are listed for year {listed(empty)}. Such a year counts as exposure; "
            "if the list does not cover it, leave it out of `experience.years`."
        )
