"""Step 2: claims, premiums and profiles in the pricing year's money (equations 2, 3 and 6)."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ratexl.amounts import percent, short
from ratexl.arrays import Array, floats
from ratexl.boundary import falls_short
from ratexl.case.case import Case, Claims
from ratexl.errors import listed
from ratexl.notes import Notes
from ratexl.portfolio.profile import Profile
from ratexl.portfolio.split import TooFineError, split_years
from ratexl.steps.indices import Indices


class IndexedClaims(NamedTuple):
    claims: Claims
    amount: Array
    """Developed, indexed, capped at the policy limit, and with any ALAE that is included."""
    capped: Array
    load: Array
    """The factor for ALAE that is paid in addition."""
    reporting: dict[int, float]
    floor: float
    """The highest indexed reporting threshold: below it the list is not whole."""


class Indexation(NamedTuple):
    profiles: dict[int, Profile]
    """Split in their own year's money, then indexed; before any surplus treaty."""
    premiums: dict[int, float]
    """The subject premium of each year that has one, in its money, after any surplus treaty."""
    on_level: dict[int, float]
    observed: dict[int, float]
    claims: IndexedClaims | None
    threshold: float
    """The paper's D."""


def _split_profiles(case: Case) -> dict[int, Profile]:
    try:
        return split_years(case.profiles, case.split)
    except TooFineError as error:
        raise case.refusal(
            "split", f"{error}\nUse larger steps, written in full like `5k`, or `split: none`."
        ) from None


def _index_claims(case: Case, claims: Claims, indices: Indices, notes: Notes) -> IndexedClaims:
    experience = case.experience
    factors = {
        y: indices.claims_factor(y) * experience.development.get(y, 1.0) for y in experience.years
    }
    given = experience.reporting_threshold or dict.fromkeys(experience.years, 0.0)
    years = claims.year.tolist()
    factor = floats([factors[year] for year in years])
    loss = np.minimum(claims.amount * factor, claims.limit)
    own = np.divide(claims.alae * factor, loss, out=np.zeros_like(loss), where=loss > 0)
    with_alae = 1 + np.where(np.isnan(claims.alae), case.alae.ratio, own)
    included = case.alae.treatment == "included"
    reporting = {year: given[year] * factors[year] * case.alae.included for year in factors}
    under = claims.amount < floats([given[year] for year in years])
    if under.any():
        notes.warn(
            "Claims under the reporting threshold, which do not count: "
            f"{name_claims(claims, under)}."
        )
    if experience.development:
        notes.assume(
            "experience.development",
            "Amounts and reporting thresholds are developed to ultimate.",
            given=True,
        )
    else:
        notes.assume("experience.development", "The claims are at their final cost.")
    return IndexedClaims(
        claims,
        loss * with_alae if included else loss,
        claims.amount * factor >= claims.limit,
        np.ones_like(loss) if included else with_alae,
        reporting,
        max(reporting.values()),
    )


def name_claims(claims: Claims, rows: Array) -> str:
    some = claims.take(rows)
    return listed(
        f"{name or short(amount)} of year {year}"
        for name, amount, year in zip(some.id, some.amount, some.year)
    )


def _threshold(case: Case, indexed: IndexedClaims | None, indices: Indices, notes: Notes) -> float:
    given, floor = case.experience.threshold, indexed.floor if indexed else 0.0
    threshold = max(case.lowest_priority, floor) if given is None else given
    if indexed is None:
        return threshold
    if falls_short(threshold, floor):
        raise case.refusal(
            "experience.threshold",
            f"claims are known only above {short(floor)}, the highest reporting threshold once "
            "indexed.\nWrite that or more, or remove the key.",
        )
    why = (
        ""
        if given is not None
        else ", the lowest priority"
        if threshold > floor
        else ", the highest indexed reporting threshold"
    )
    if case.has_model:
        notes.assume(
            "experience.threshold",
            f"Experience counts above {short(threshold)}{why}.",
            given=given is not None,
        )
    if case.experience.reporting_threshold is None:
        notes.assume(
            "experience.reporting_threshold", "The list holds every claim that reaches a layer."
        )
        smallest = indexed.claims.amount.min(initial=np.inf)
        cut = smallest * max(map(indices.claims_factor, case.experience.years))
        if len(indexed.amount) and cut > threshold:
            notes.warn(
                f"The smallest claim listed is {short(smallest)}, up to {short(cut)} once "
                f"indexed, so claims just above {short(threshold)} may be missing. "
                "Give `experience.reporting_threshold`."
            )
    return threshold


def _note_profiles(case: Case, notes: Notes) -> None:
    if any(profile.lower is not None for profile in case.profiles.values()):
        split = case.split
        text = (
            "Bands are priced at their means."
            if split is None
            else "Bands are split ever finer."
            if split.continuous
            else "Bands are split as given."
        )
        notes.assume("split", text, given=split is None or not split.continuous)
    if case.retention is not None and case.profiles:
        notes.assume(
            "surplus",
            "The profiles are gross; premiums and claims are net of a surplus treaty with a line "
            f"of {short(case.retention)}.",
            given=True,
        )
    if len(case.years) > 1 and any(
        np.ndim(p.limit) or np.ndim(p.attachment) for p in case.profiles.values()
    ):
        notes.assume(
            "profiles", "Policy limits and attachments are contract amounts, and are not indexed."
        )
    if case.alae.ratio:
        how = (
            "is part of each claim"
            if case.alae.treatment == "included"
            else "is paid pro rata in addition"
        )
        notes.assume(
            "alae",
            f"ALAE of {percent(case.alae.ratio)} {how}; the loss ratio and curves exclude it.",
            given=True,
        )


def index_everything(case: Case, indices: Indices, notes: Notes) -> Indexation:
    profiles = {
        year: each.indexed(indices.claims_factor(year))
        for year, each in _split_profiles(case).items()
    }
    totals = {
        year: float(np.sum(each.premium * each.retained(case.retention)))
        / indices.claims_factor(year)
        for year, each in profiles.items()
        if each.premium is not None
    }
    stated = {
        year: each
        for year, each in case.experience.premiums.items()
        if year in case.experience.years
    }
    premiums = dict(sorted((totals | stated | {case.year: case.premium}).items()))
    for year, total in totals.items():
        if abs(premiums[year] / total - 1) > 0.1:
            notes.warn(
                f"The premium of year {year} is {short(premiums[year])}, and its profile adds up "
                f"to {short(total)}; the profile is scaled to the premium."
            )
    on_level = {
        y: each * indices.claims_factor(y) * indices.tariff_factor(y)
        for y, each in premiums.items()
    }
    for (before, low), (after, high) in pairwise(on_level.items()):
        if (case.claims is not None or after in totals) and not 1 / 1.5 < (high / low) ** (
            1 / (after - before)
        ) < 1.5:
            notes.warn(
                f"The indexed premium jumps by {high / low - 1:+.0%} from year {before} to {after}."
            )
    observed = {year: case.experience.observed.get(year, 1.0) for year in case.experience.years}
    if observed:
        partly = [f"{percent(part)} of {year}" for year, part in observed.items() if part < 1]
        notes.assume(
            "experience.years",
            f"The claims list covers {listed(observed, 12)}.",
            given="years" in case.origin.document.data.get("experience", ()),
        )
        notes.assume(
            "experience.observed",
            f"It covers {listed(partly) or 'each of those years in full'}.",
            given=bool(partly),
        )
    _note_profiles(case, notes)
    claims = None if case.claims is None else _index_claims(case, case.claims, indices, notes)
    return Indexation(
        profiles,
        premiums,
        on_level,
        observed,
        claims,
        _threshold(case, claims, indices, notes),
    )
