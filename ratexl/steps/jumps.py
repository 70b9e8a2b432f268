"""Valuations at which old years gain far more new claims than they do at the others.

Such claims are seldom late ones: they are listed without their history, or under a new id.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.boundary import reaches
from ratexl.steps.triangle import Triangle

ENOUGH_TO_COMPARE = 30
"""Claims. An age with fewer borrows those of younger ages, which have more newcomers."""
MOST_NEW_WHEN_OLD = 0.3
OLD = 4
"""With nothing to compare, that share of the large claims may be new from this age on."""
USUAL_SWING = 2.0
"""The odds that a claim is new may differ by this factor from one valuation to another."""
LEAST_SURPRISE = 8.0
"""Minus the log of a chance: about 1 in 3,000."""


class Jump(NamedTuple):
    """Some years' large claims, from one valuation to the next."""

    month: int
    """Of the later valuation."""
    years: list[int]
    is_new: Array
    """By claim."""
    expected: float
    """The number of new claims that the other valuations suggest."""
    before: int
    gone: int
    """Of the claims before, those that are never listed again; in a ledger, none."""

    @property
    def has_new_ids(self) -> bool:
        """Whether enough claims leave to account for the new ones."""
        return self.gone >= int(self.is_new.sum()) / 2


class _Counts(NamedTuple):
    """By year, at the end of one step."""

    age: Array
    large: Array
    new: Array


def _usual_share(age: int, others: list[_Counts]) -> float:
    """Of the large claims at that age, those that are new at the other valuations."""
    large = new = 0
    for younger in range(age, 1, -1):
        large += sum(int(each.large[each.age == younger].sum()) for each in others)
        new += sum(int(each.new[each.age == younger].sum()) for each in others)
        if large >= ENOUGH_TO_COMPARE:
            break
    if not large and age >= OLD:
        return MOST_NEW_WHEN_OLD
    return (new + 1) / (large + 1)


def _surprise(new: Array, large: Array, expected: Array) -> Array:
    """Minus the log of Chernoff's bound on the binomial chance of so many new claims."""
    known = large - new
    with np.errstate(all="ignore"):
        of_new = new * np.log(new / expected)
        of_known = np.where(known > 0, known * np.log(known / (large - expected)), 0.0)
    return floats(np.where(new > expected, of_new + of_known, 0.0))


def _surprising_years(counts: _Counts, usual: Array) -> Array:
    """Marks each run of years that has too many new claims, starting with the worst."""
    allowed = USUAL_SWING * usual / (1 + (USUAL_SWING - 1) * usual)
    is_marked = np.zeros(len(usual), dtype=bool)
    first, last = np.triu_indices(len(usual))
    while True:
        figures = floats([counts.new, counts.large, allowed * counts.large]) * ~is_marked
        sums = np.cumsum(figures, axis=1)
        surprise = _surprise(*(sums[:, last] - sums[:, first] + figures[:, first]))
        worst = int(np.argmax(surprise))
        if surprise[worst] < LEAST_SURPRISE:
            return np.asarray(is_marked & (counts.large > 0))
        is_marked[first[worst] : last[worst] + 1] = True


def find_jumps(triangle: Triangle) -> Iterator[Jump]:
    """At each diagonal after the first, and at a latest valuation that is none."""
    dates = triangle.dates
    years = np.array(list(triangle.starts))
    of_claim = years.searchsorted(triangle.year)
    months = np.append(dates.valued, dates.latest)
    nominal = np.append(dates.diagonals, dates.latest)
    amounts = np.column_stack([triangle.amounts, triangle.latest_amounts])
    is_large = reaches(amounts, triangle.threshold[:, None])
    is_new = is_large[:, 1:] & (amounts[:, :-1] == 0)
    starts = np.array(list(triangle.starts.values()))
    steps = [
        _Counts(
            age=-((starts - month) // 12),
            large=np.bincount(of_claim[is_large[:, i + 1]], minlength=len(years)),
            new=np.bincount(of_claim[is_new[:, i]], minlength=len(years)),
        )
        for i, month in enumerate(nominal[1:])
    ]
    yearly = np.flatnonzero(np.diff(dates.diagonals) == 12).tolist()
    for i, counts in enumerate(steps):
        others = [steps[other] for other in yearly if other != i]
        usual = floats([_usual_share(age, others) for age in counts.age.tolist()])
        is_marked = _surprising_years(counts, usual)
        if not is_marked.any():
            continue
        was_large = is_large[:, i] & is_marked[of_claim]
        is_gone = was_large & (triangle.last_listed <= months[i])
        yield Jump(
            month=int(months[i + 1]),
            years=years[is_marked].tolist(),
            is_new=is_new[:, i] & is_marked[of_claim],
            expected=float(usual[is_marked] @ counts.large[is_marked]),
            before=int(was_large.sum()),
            gone=0 if dates.is_ledger else int(is_gone.sum()),
        )
