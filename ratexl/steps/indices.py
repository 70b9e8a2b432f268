"""Step 1: the claims, tariff and premium indices (equations 4 and 5)."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ratexl.case.case import Case
from ratexl.rating.indexation import index_factor, premium_index, tariff

MOST_YEARLY_MOVE = 20.0
"""An index that moves by this factor in a year is in mixed units."""


class Link(NamedTuple):
    """The year at which the profiles' tariffs join the tariff index, and its level there."""

    year: int
    level: float


class Indices(NamedTuple):
    """Index levels for every year of the case."""

    year: int
    """The pricing year."""
    claims: dict[int, float]
    tariff: dict[int, float]
    tariff_years: list[int]
    """The years whose tariff is given or derived; the others carry an earlier one."""
    link: Link | None
    """None if no tariff comes from the profiles."""

    def premium(self, year: int) -> float:
        """That year's premium index."""
        return premium_index(self.claims[year], self.tariff[year])

    def claims_factor(self, year: int) -> float:
        """The factor from that year's money to the pricing year's."""
        return index_factor(self.claims[year], self.claims[self.year])

    def tariff_factor(self, year: int) -> float:
        """The factor from that year's premium rates to the pricing year's."""
        return index_factor(self.tariff[year], self.tariff[self.year])


class Move(NamedTuple):
    """An index from one of its years to the next."""

    before: int
    after: int
    old: float
    new: float

    def is_within(self, factor: float) -> bool:
        """Whether it rises or falls by less than that factor a year."""
        yearly: float = (self.new / self.old) ** (1 / (self.after - self.before))
        return 1 / factor < yearly < factor

    def __str__(self) -> str:
        return f"from {self.old:.4g} in {self.before} to {self.new:.4g} in {self.after}"


def moves(index: Mapping[int, float]) -> Iterator[Move]:
    """Each step of a series by year, the earliest first."""
    for before, after in pairwise(sorted(index)):
        yield Move(before, after, index[before], index[after])


def _tariffs_of_profiles(case: Case) -> dict[int, float]:
    tariffs = {}
    for year, profile in case.profiles.items():
        insured = profile.sum_insured
        if profile.premium is not None and insured is not None and not np.isnan(insured.sum()):
            tariffs[year] = float(tariff(profile.premium.sum(), np.sum(insured * profile.share)))
    return tariffs


def _known_tariffs(case: Case) -> tuple[dict[int, float], Link | None]:
    """The given index, with the profiles' tariffs chained to it at the latest year they share."""
    given = dict(case.tariff_index)
    derived = _tariffs_of_profiles(case)
    if derived.keys() <= given.keys():
        return given, None
    shared = derived.keys() & given.keys()
    link = Link(max(shared), given[max(shared)]) if shared else Link(min(derived), 100.0)
    chained = {year: link.level * each / derived[link.year] for year, each in derived.items()}
    return chained | given, link


def _carried(known: Mapping[int, float], year: int) -> float:
    """The level of the latest year up to this one; before the first, that of the first."""
    if not known:
        return 100.0
    earlier = [each for each in known if each <= year]
    return known[max(earlier, default=min(known))]


def _refuse_mixed_units(case: Case, name: str, index: Mapping[int, float]) -> None:
    for move in moves(index):
        if not move.is_within(MOST_YEARLY_MOVE) or not 1e-9 < move.new / move.old < 1e9:
            raise case.refusal(
                f"indices.{name}",
                f"the {name} index goes {move}.\n"
                "Write index levels on one base, like 100 and 103.5, and every profile in the "
                "same units.",
            )


def build_indices(case: Case) -> Indices:
    """The indices of every year. Without a claims index, there is no inflation."""
    given_claims = dict(case.claims_index or {})
    known, link = _known_tariffs(case)
    tariffs = {year: _carried(known, year) for year in case.years}
    _refuse_mixed_units(case, "claims", given_claims)
    _refuse_mixed_units(case, "tariff", tariffs)
    return Indices(
        year=case.year,
        claims=dict.fromkeys(case.years, 100.0) | given_claims,
        tariff=tariffs,
        tariff_years=sorted(known),
        link=link,
    )
