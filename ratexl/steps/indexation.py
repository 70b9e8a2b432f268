"""Step 2: claims, premiums and profiles in the pricing year's money (equations 2, 3 and 6)."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ratexl.amounts import short
from ratexl.boundary import falls_short
from ratexl.case.case import Case
from ratexl.portfolio.profile import Profile
from ratexl.portfolio.split import TooFineError, split_years
from ratexl.rating.indexation import indexed_premium
from ratexl.steps.development import Development
from ratexl.steps.indexed_claims import IndexedClaims, index_claims
from ratexl.steps.indices import Indices

ENOUGH_CLAIMS = 300
"""Of a list from the ground up, so many count. Smaller ones say little about the layers."""


class Indexation(NamedTuple):
    """Everything that the past years give, made comparable with the pricing year."""

    profiles: dict[int, Profile]
    """Split in their own year's money, then indexed; before any surplus treaty."""
    profile_premiums: dict[int, float]
    """What each profile's premiums add up to, in its year's money, after any surplus treaty."""
    premiums: dict[int, float]
    """The subject premium of each year that has one, in its money, after any surplus treaty."""
    on_level: dict[int, float]
    """The same in the pricing year's money, and at its premium rates."""
    counted: dict[int, float]
    """The share of each year's exposure that its claims are set against: as far as the year is
    observed and reported. So a young year counts for less, as in the Cape Cod method."""
    listed: dict[int, float]
    """The share of each year's claims that is on the list. It is less than `counted` where a
    factor on the year's losses in the layer makes up for the rest."""
    claims: IndexedClaims | None
    threshold: float
    """The paper's D."""
    start: float
    """Where size ranges start: D, or if that is 0, an amount that leaves enough claims above it."""

    def over_the_experience(self, by_year: Mapping[int, float]) -> float:
        """The sum of a yearly figure over the years of the experience, as far as they count."""
        return sum(part * by_year[year] for year, part in self.counted.items())

    @property
    def dispersion(self) -> float:
        """The variance over the mean of the number of claims, once each counts its `times`."""
        weights = {year: part * self.on_level[year] for year, part in self.counted.items()}
        times = {year: part / self.listed[year] for year, part in self.counted.items()}
        total = sum(weights.values())
        return sum(weights[year] * times[year] for year in weights) / total if total else 1.0


def _indexed_profiles(case: Case, indices: Indices) -> dict[int, Profile]:
    try:
        split = split_years(case.profiles, case.split)
    except TooFineError as error:
        raise case.refusal(
            "split", f"{error}\nUse larger steps, written in full like `5k`, or `split: none`."
        ) from None
    return {year: profile.indexed(indices.claims_factor(year)) for year, profile in split.items()}


def _profile_premiums(
    case: Case, indices: Indices, profiles: Mapping[int, Profile]
) -> dict[int, float]:
    totals = {}
    for year, profile in profiles.items():
        if profile.premium is not None:
            net = float((profile.premium * profile.retained(case.surplus(year))).sum())
            totals[year] = net / indices.claims_factor(year)
    return totals


def _stated_premiums(case: Case) -> dict[int, float]:
    experience = case.experience
    return {year: each for year, each in experience.premiums.items() if year in experience.years}


def _subject_premiums(
    case: Case, indices: Indices, of_profiles: dict[int, float]
) -> dict[int, float]:
    """A premium that the case states comes before its profile's total."""
    stated = _stated_premiums(case)
    if case.experience.premiums_are_on_level:
        stated = {year: each / _on_level(1.0, year, indices) for year, each in stated.items()}
    return dict(sorted((of_profiles | stated | {case.year: case.premium}).items()))


def _leaving_enough(indexed: IndexedClaims) -> float:
    """The amount above which ENOUGH_CLAIMS lie; on a shorter list, the smallest claim, or 0."""
    largest = np.sort(indexed.amount[indexed.amount > 0])[-ENOUGH_CLAIMS - 1 :]
    return float(largest[0]) if len(largest) else 0.0


def _threshold_from_the_ground(case: Case, indexed: IndexedClaims) -> float:
    """A list that states no reporting threshold may have one all the same.

    So it is trusted below the lowest priority only if it is long; and a long one, wherever the
    layers are, only above its smallest claim.
    """
    if case.experience.reporting_threshold is not None:
        return min(_leaving_enough(indexed), case.lowest_priority) or case.lowest_priority
    if len(indexed.amount) <= ENOUGH_CLAIMS:
        return case.lowest_priority
    return max(min(_leaving_enough(indexed), case.lowest_priority), indexed.cut_off)


def _start_from_the_ground(case: Case, indexed: IndexedClaims | None) -> float:
    from_claims = _leaving_enough(indexed) if indexed else 0.0
    return from_claims or min(case.lowest_top, case.premium) / 100


def _threshold(case: Case, indexed: IndexedClaims | None) -> float:
    floor = indexed.floor if indexed else 0.0
    given = case.experience.threshold
    if given is None and indexed and not case.defaults.thresholds_follow_the_layers:
        return indexed.whole_above or _threshold_from_the_ground(case, indexed)
    if given is None:
        return max(case.lowest_priority, floor)
    if falls_short(given, floor):
        raise case.refusal(
            "experience.threshold",
            f"claims are known only above {short(floor)}, the highest reporting threshold once "
            "indexed.\nWrite that or more, or remove the key.",
        )
    return given


def _on_level(premium: float, year: int, indices: Indices) -> float:
    return indexed_premium(premium, indices.claims_factor(year), indices.tariff_factor(year))


def bring_on_level(case: Case, premiums: Mapping[int, float], indices: Indices) -> dict[int, float]:
    """Each year's premium in the pricing year's money, and at its premium rates."""
    on_level = {year: _on_level(premium, year, indices) for year, premium in premiums.items()}
    return on_level | _stated_premiums(case) if case.experience.premiums_are_on_level else on_level


def _times(indexed: IndexedClaims | None, year: int, development: Development) -> float:
    """How many times a claim of that year counts; the mean, where segments differ."""
    times = indexed.times[indexed.claims.year == year] if indexed else np.empty(0)
    return float(times.mean()) if len(times) else development.years[year].in_layer


def index_everything(case: Case, indices: Indices, development: Development) -> Indexation:
    """The case's profiles, premiums and claims, indexed."""
    profiles = _indexed_profiles(case, indices)
    profile_premiums = _profile_premiums(case, indices, profiles)
    premiums = _subject_premiums(case, indices, profile_premiums)
    claims = None if case.claims is None else index_claims(case, case.claims, indices, development)
    threshold = _threshold(case, claims)
    counted = {year: each.observed * each.reported for year, each in development.years.items()}
    return Indexation(
        profiles=profiles,
        profile_premiums=profile_premiums,
        premiums=premiums,
        on_level=bring_on_level(case, premiums, indices),
        counted=counted,
        listed={year: counted[year] / _times(claims, year, development) for year in counted},
        claims=claims,
        threshold=threshold,
        start=threshold or _start_from_the_ground(case, claims),
    )
