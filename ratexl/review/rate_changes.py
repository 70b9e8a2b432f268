"""What step 1 assumed of premium rates, and where version 1 takes their changes for exposure."""

from ratexl.amounts import percent
from ratexl.analysis.study import Study
from ratexl.case.case import Case
from ratexl.errors import listed
from ratexl.notes import Notes
from ratexl.steps.indices import Indices

KEY = "indices.tariff"
ENOUGH_MATCHED = 0.25
"""Of a year's premium, in segments and sizes that the year before has too."""
NOTABLE_MOVE = 0.05
"""Of a selected rate, relatively."""


def _like_for_like(case: Case, indices: Indices, notes: Notes) -> None:
    assert indices.link is not None
    year, level = indices.link
    notes.assume(
        KEY,
        "From the profiles' premium over sum insured, like for like: by segment and indexed size "
        f"of risk, where one year and the next both have them. Year {year} is at {level:g}.",
    )
    if case.tariff_index and year not in case.tariff_index and len(case.tariff_index) > 1:
        text = "The given index has no year of the profiles, so it joins theirs with no change."
        notes.assume(KEY, text)
    if case.has_policy_terms:
        notes.assume(KEY, "Premium that moves with limits or attachments is a change of rate.")
    if indices.of_segments and case.frequency_source == "on_level":
        notes.assume(KEY, "Each segment's claims are expected at its own rate changes.")
    unlike = [year for year, share in indices.matched.items() if share < ENOUGH_MATCHED]
    if unlike and case.claims is not None:
        notes.warn(
            f"The profile of {listed(unlike)} has few segments and sizes of risk in common with "
            "the one before. Its rate change rests on those, else on size alone, else is taken "
            "as none. Name the segments alike in every year, or give `indices.tariff`."
        )


def _schedules(case: Case, indices: Indices, notes: Notes) -> None:
    derived = set(indices.tariff_years) - set(case.tariff_index)
    years = [year for year, each in case.profiles.items() if each.is_by_value and year in derived]
    if years:
        notes.assume(
            KEY,
            f"The profile of {listed(years)} is the whole book behind its subject premium. It has "
            "one rate, so a change of mix counts as a change of rate.",
        )


def of_tariff(case: Case, indices: Indices, notes: Notes) -> None:
    """Where each year's tariff comes from."""
    shows_changes = len(indices.tariff_years) > 1
    if indices.link and shows_changes and case.defaults.tariff_is_like_for_like:
        _like_for_like(case, indices, notes)
    elif indices.link and shows_changes:
        year, level = indices.link
        text = f"From the profiles' premium over sum insured, with year {year} at {level:g}."
        notes.assume(KEY, text)
    _schedules(case, indices, notes)
    if case.tariff_index:
        notes.assume(KEY, f"Given for {listed(case.tariff_index)}.", given=True)
    if case.tariff_index and not shows_changes and len(case.years) > 1:
        notes.warn(
            "The tariff index has one year only, so it shows no rate change. "
            "Give an earlier year too."
        )
    if indices.between:
        notes.assume(KEY, f"Rates moved evenly through {listed(indices.between)}.")
    found = [*indices.tariff_years, *indices.between]
    carried = [year for year in case.years if year not in found]
    if shows_changes and carried:
        notes.assume(KEY, f"The nearest earlier value holds for {listed(carried)}.")
    if not shows_changes and case.experience.years and not case.experience.premiums_are_on_level:
        notes.assume(KEY, "Premium rates have not changed.")


def of_on_level_premiums(case: Case, notes: Notes) -> None:
    """If the case gives them."""
    if case.experience.premiums_are_on_level:
        text = "They are in the pricing year's money and at its rates, and are not indexed."
        notes.assume("experience.on_level_premiums", text, given=True)
        if case.tariff_index and not case.profiles:
            notes.warn("`indices.tariff` is not used: the premiums are on level already.")


def of_rates(run: Study, notes: Notes) -> None:
    """The selected rates that version 2's treatment of rate changes would move."""
    if run.rates_on_level is None:
        return
    moved = [
        f"{layer.label} would cost {other:.3%}, not {rate:.3%}"
        for layer, rate, other in zip(run.case.layers, run.rates, run.rates_on_level)
        if layer.selected is None and abs(other - rate) > NOTABLE_MOVE * rate
    ]
    if not moved:
        return
    cause = "takes a change of mix for a change of premium rates"
    mend = "give `indices.tariff` for every year"
    if run.case.experience.frequency is None:
        cause = "takes a change of premium rates for a change of exposure"
        mend = "`experience.frequency: on_level` with `indices.tariff` for every year"
    notes.warn(
        f"Version 1 {cause}, which moves the price by over {percent(NOTABLE_MOVE)}. With rate "
        f"changes taken out like for like, {'; '.join(moved)}. Write `version: 2`, or {mend}."
    )
