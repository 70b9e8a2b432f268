"""Step 1: the claims, tariff and premium indices (equations 4 and 5)."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ratexl.case.case import Case
from ratexl.errors import listed
from ratexl.notes import Notes


class Indices(NamedTuple):
    year: int
    claims: dict[int, float]
    tariff: dict[int, float]

    def premium(self, year: int) -> float:
        return self.claims[year] * self.tariff[year] / 100

    def claims_factor(self, year: int) -> float:
        """From that year's money to the pricing year's."""
        return self.claims[self.year] / self.claims[year]

    def tariff_factor(self, year: int) -> float:
        return self.tariff[self.year] / self.tariff[year]


def _derived_tariff(case: Case) -> dict[int, float]:
    tariffs = {}
    for year, profile in case.profiles.items():
        insured = profile.sum_insured
        if profile.premium is not None and insured is not None and not np.isnan(insured.sum()):
            tariffs[year] = float(profile.premium.sum() / np.sum(insured * profile.share))
    return tariffs


def _tariff(case: Case, notes: Notes) -> dict[int, float]:
    given, derived = dict(case.tariff_index), _derived_tariff(case)
    known = given
    if derived.keys() - given.keys():
        common = max(derived.keys() & given.keys(), default=None)
        base = min(derived) if common is None else common
        level = 100.0 if common is None else given[common]
        known = {year: level * tariff / derived[base] for year, tariff in derived.items()} | given
        if len(known) > 1:
            notes.assume(
                "indices.tariff",
                f"From the profiles' premium over sum insured, with year {base} at {level:g}.",
            )
    if given:
        notes.assume("indices.tariff", f"Given for {listed(given)}.", given=True)
    if len(known) == 1 and given and len(case.years) > 1:
        notes.warn(
            "The tariff index has one year only, so it shows no rate change. "
            "Give an earlier year too."
        )
    if len(known) < 2 and case.experience.years:
        notes.assume("indices.tariff", "Premium rates have not changed.")
    elif len(known) > 1 and (carried := [year for year in case.years if year not in known]):
        notes.assume("indices.tariff", f"The nearest earlier value holds for {listed(carried)}.")
    known = known or {case.year: 100.0}
    return {
        year: known[max((y for y in known if y <= year), default=min(known))] for year in case.years
    }


def _check_moves(case: Case, key: str, index: dict[int, float], notes: Notes) -> None:
    for (before, low), (after, high) in pairwise(sorted(index.items())):
        yearly = (high / low) ** (1 / (after - before))
        found = f"the {key} index goes from {low:.4g} in {before} to {high:.4g} in {after}."
        if not 1 / 20 < yearly < 20 or not 1e-9 < high / low < 1e9:
            raise case.refusal(
                f"indices.{key}",
                f"{found}\n"
                "Write index levels on one base, like 100 and 103.5, and every profile in the "
                "same units.",
            )
        if not 1 / 1.3 < yearly < 1.3:
            notes.warn(f"{found.capitalize()} Is that meant?")


def build_indices(case: Case, notes: Notes) -> Indices:
    claims = dict.fromkeys(case.years, 100.0) | dict(case.claims_index or {})
    if case.claims_index:
        notes.assume(
            "indices.claims", "Claims and insured values follow the claims index.", given=True
        )
    elif len(case.years) > 1:
        past = listed(case.years[:-1])
        notes.warn(f"There is no `indices.claims`, so no inflation is applied to {past}.")
    tariff = _tariff(case, notes)
    _check_moves(case, "claims", dict(case.claims_index or {}), notes)
    _check_moves(case, "tariff", tariff, notes)
    return Indices(case.year, claims, tariff)
