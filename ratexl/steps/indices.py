"""Step 1: the claims, tariff and premium indices (equations 4 and 5)."""

from collections.abc import Iterator, Mapping
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from ratexl.arrays import floats
from ratexl.boundary import NEAR
from ratexl.case.case import Case
from ratexl.portfolio.profile import Profile
from ratexl.portfolio.split import Split, TooFineError, split_years
from ratexl.rating.indexation import index_factor, premium_index, tariff
from ratexl.rating.like_for_like import Cells, into_cells, own_changes, rate_change
from ratexl.steps.by_value import with_premiums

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
    """The years whose tariff is given or derived."""
    between: list[int]
    """The years whose tariff lies evenly between two of those; the others carry an earlier one."""
    link: Link | None
    """None if no tariff comes from the profiles."""
    matched: dict[int, float]
    """Where a year's rate change is derived like for like, the share of premium it rests on."""
    of_segments: dict[int, dict[str, float]]
    """By a profile's year, each segment's own tariff factor over the whole book's."""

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


class _Tariffs(NamedTuple):
    """The levels of the years whose tariff is given or derived."""

    known: dict[int, float]
    link: Link | None
    matched: dict[int, float]
    of_segments: dict[int, dict[str, float]]


def _profiles_with_tariffs(case: Case) -> dict[int, Profile]:
    profiles = {}
    for year, profile in sorted(case.profiles.items()):
        insured = profile.sum_insured
        if profile.premium is not None and insured is not None and not np.isnan(insured.sum()):
            profiles[year] = profile
    schedules = [
        year
        for year, profile in case.profiles.items()
        if profile.is_by_value and case.subject_premium(year) is not None
    ]
    if len(profiles) + len(schedules) < 2:  # One schedule alone shows no change of rates.
        return profiles
    for year in schedules:
        if spread := with_premiums(case, year):
            profiles[year] = spread
    return dict(sorted(profiles.items()))


def _of_the_whole_book(given: dict[int, float], profiles: dict[int, Profile]) -> _Tariffs:
    """The given index, with the profiles' tariffs chained to it at the latest year they share."""
    derived = {}
    for year, profile in profiles.items():
        insured = (floats(profile.sum_insured) * profile.share).sum()
        derived[year] = float(tariff(floats(profile.premium).sum(), insured))
    shared = derived.keys() & given.keys()
    link = Link(max(shared), given[max(shared)]) if shared else Link(min(derived), 100.0)
    chained = {year: link.level * each / derived[link.year] for year, each in derived.items()}
    return _Tariffs(chained | given, link, matched={}, of_segments={})


def _in_sub_bands(profiles: dict[int, Profile]) -> dict[int, Profile]:
    """Split bands can be compared with bands that have other bounds."""
    try:
        return split_years(profiles, Split())
    except TooFineError:  # So many bands are fine enough as they are.
        return profiles


def _cells(profile: Profile, inflation: float) -> Cells:
    return into_cells(
        premium=floats(profile.premium) * inflation,
        insured=floats(profile.sum_insured) * (profile.share * inflation),
        size=floats(profile.size) * inflation,
        segment=profile.segment,
    )


def _links(given: dict[int, float], derived_years: list[int]) -> list[Link]:
    """Every year that both have. Without one, the nearest two years are taken to be level.

    A single given year shows no change of its own, so its base is the first profile, at 100.
    """
    shared = [Link(year, given[year]) for year in derived_years if year in given]
    if shared:
        return shared
    if len(given) < 2:
        return [Link(derived_years[0], 100.0)]
    year, given_year = min(product(derived_years, given), key=lambda pair: abs(pair[0] - pair[1]))
    return [Link(year, given[given_year])]


def _of_segments(cells: dict[int, Cells], given: dict[int, float]) -> dict[int, dict[str, float]]:
    """How much more than the book's each segment's rates have risen since each profile.

    Between two years that the given index has, it holds for every segment.
    """
    since: dict[str, float] = {}
    of_segments = {}
    for year, before in pairwise(reversed(cells)):
        if before not in given or year not in given:
            own = own_changes(cells[before], cells[year])
            since = {name: since.get(name, 1.0) * own.get(name, 1.0) for name in since | own}
        if any(abs(each - 1) > NEAR for each in since.values()):
            of_segments[before] = since
    return of_segments


def _like_for_like(
    given: dict[int, float], profiles: dict[int, Profile], inflation: Mapping[int, float]
) -> _Tariffs:
    """The given index, with the rate changes of like risks before, between and after its years."""
    split = _in_sub_bands(profiles)
    cells = {year: _cells(profile, inflation[year]) for year, profile in split.items()}
    years = list(profiles)
    derived = {years[0]: 1.0}
    matched = {}
    for before, year in pairwise(years):
        change = rate_change(cells[before], cells[year])
        derived[year] = derived[before] * change.factor
        if before not in given or year not in given:
            matched[year] = change.matched
    # Between two given years, what the profiles do not explain is spread evenly.
    links = _links(given, years)
    gaps = [np.log(link.level / derived[link.year]) for link in links]
    bases = np.exp(np.interp(years, [link.year for link in links], gaps))
    chained = {year: float(base * derived[year]) for year, base in zip(years, bases)}
    return _Tariffs(chained | given, links[-1], matched, _of_segments(cells, given))


def _known_tariffs(case: Case, claims_index: Mapping[int, float]) -> _Tariffs:
    given = dict(case.tariff_index)
    profiles = _profiles_with_tariffs(case)
    if profiles.keys() <= given.keys():
        return _Tariffs(given, link=None, matched={}, of_segments={})
    if not case.defaults.tariff_is_like_for_like:
        return _of_the_whole_book(given, profiles)
    today = claims_index[case.year]
    inflation = {year: index_factor(claims_index[year], today) for year in profiles}
    return _like_for_like(given, profiles, inflation)


def _carried(known: Mapping[int, float], year: int) -> float:
    """The level of the latest year up to this one; before the first, that of the first."""
    if not known:
        return 100.0
    earlier = [each for each in known if each <= year]
    return known[max(earlier, default=min(known))]


def _between(case: Case, known: Mapping[int, float]) -> dict[int, float]:
    """The change that a profile shows came at an even pace. A given level holds until the next."""
    if not case.defaults.tariff_is_like_for_like:
        return {}
    levels = {}
    for move in moves(known):
        if move.before not in case.tariff_index or move.after not in case.tariff_index:
            for year in case.years:
                if move.before < year < move.after:
                    part = (year - move.before) / (move.after - move.before)
                    levels[year] = move.old * (move.new / move.old) ** part
    return levels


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
    _refuse_mixed_units(case, "claims", given_claims)
    claims = dict.fromkeys(case.years, 100.0) | given_claims
    known, link, matched, of_segments = _known_tariffs(case, claims)
    between = _between(case, known)
    tariffs = {year: _carried(known, year) for year in case.years} | between
    _refuse_mixed_units(case, "tariff", tariffs)
    return Indices(
        year=case.year,
        claims=claims,
        tariff=tariffs,
        tariff_years=sorted(known),
        between=sorted(between),
        link=link,
        matched=matched,
        of_segments=of_segments,
    )
