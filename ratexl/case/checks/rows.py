"""Every row of the profiles has the curve, loss ratio and frequency that it needs."""

import numpy as np

from ratexl.amounts import percent, short
from ratexl.arrays import Array
from ratexl.case.case import Case
from ratexl.case.checks.base import Faults, needs
from ratexl.curves.base import Choice
from ratexl.errors import listed
from ratexl.notes import Notes
from ratexl.portfolio.profile import Profile


@needs("profiles", "curve", "curves", "segments")
def rows_suit_their_curves(case: Case, notes: Notes) -> Faults:
    """Each row has a sound curve, and the figures that its kind of curve needs."""
    years_with: dict[str, list[int]] = {}
    for year, profile in case.profiles.items():
        for group in case.groups(profile):
            if group.curve is None:
                yield (
                    ["curve"],
                    "some rows of the profiles have no curve.\n"
                    "Add one, like `curve: Y3`, or give each row or segment its own.",
                )
                continue
            yield from _negative_losses(group.curve)
            if fault := _misfit(group.curve, profile, group.rows):
                years_with.setdefault(fault, []).append(year)
    for fault, years in years_with.items():
        yield ["profiles"], fault.replace("{years}", listed(dict.fromkeys(years)))


def _misfit(curve: Choice, profile: Profile, rows: Array | slice) -> str | None:
    """Why those rows cannot be priced on the curve, with `{years}` for the years that have them."""
    unsized = np.True_ if profile.size is None else np.isnan(profile.size[rows])
    if curve.needs_size and unsized.any():
        return (
            f"{curve.name} is an exposure curve, and rows of year {{years}} have no insured value."
            "\nGive `sum_insured`, `mean` or bands; a limits profile needs a severity curve."
        )
    if curve.needs_size:
        return None
    if not unsized.all():
        return (
            f"{curve.name} is a severity curve, which would ignore the insured values of year "
            "{years}.\nGive `limit` in their place; in a file, name that column as the limit "
            "under `headers`."
        )
    if profile.is_by_value:
        return (
            "the premium of year {years} cannot be spread over both insured values and policy "
            "counts.\nGive each row its `premium`."
        )
    return None


@needs("profiles", "curve", "curves", "segments", "experience", "claims", "year")
def schedules_have_a_premium(case: Case, notes: Notes) -> Faults:
    """Say which years' premium is spread by value. Years compared by count each need one."""
    years = [year for year, profile in case.profiles.items() if profile.is_by_value]
    if not years:
        return
    with_terms = any(
        np.ndim(case.profiles[year].attachment) or np.ndim(case.profiles[year].limit)
        for year in years
    )
    terms = ", and each policy pays for its part of the loss" if with_terms else ""
    notes.warn(
        f"The profile of {listed(years)} has no premiums, so the subject premium is spread by "
        f"insured value: every risk has one rate{terms}. If large risks pay lower rates, that "
        "overprices the layers."
    )
    by_count = case.experience.frequency in ("uniform", "given")
    unstated = [
        year
        for year in years
        if case.subject_premium(year) is None and year not in case.experience.years
    ]
    if by_count and unstated and case.claims is not None and len(case.profiles) > 1:
        yield (
            ["experience", "frequency"],
            f"to compare numbers of risks, this needs the subject premium of {listed(unstated)}.\n"
            "Add it to `experience.premiums`, or remove that year's profile.",
        )


def _negative_losses(curve: Choice) -> Faults:
    for part in curve.walk():
        table = part.factor_table()
        if table and (table.slopes < 0).any():
            at = int(np.argmax(table.slopes < 0))
            yield (
                ["curve"],
                f"the {table.name} implies a negative loss between {short(table.knots[at])} "
                f"and {short(table.knots[at + 1])}.\n"
                "Correct it; `ratexl curve` shows its differences.",
            )


@needs("profiles", "segments")
def segments_are_known(case: Case, notes: Notes) -> Faults:
    """The case's segments and the profiles' are the same."""
    named = {
        name
        for profile in case.profiles.values()
        if profile.segment
        for name in profile.segment.names
    }
    of_claims = set() if case.claims is None else set(case.claims.segment.tolist())
    idle = [name for name in case.segments if name not in named | of_claims]
    if case.profiles and idle:
        yield (
            ["segments", idle[0]],
            f"no row of the profiles is in {listed(idle)}.\n"
            f"The profiles' segments are: {listed(sorted(named)) or 'none'}.",
        )
    unknown = sorted(named - set(case.segments))
    is_for_profiles = any(
        not each.moves_claims or each.curve or each.loss_ratio for each in case.segments.values()
    )
    if is_for_profiles and unknown:
        notes.warn(
            "Not under `segments`, so priced with the case's curve and loss ratio: "
            f"{listed(name or 'a blank segment' for name in unknown)}."
        )


def _rows_without(case: Case, profile: Profile, key: str) -> Array | None:
    """True for each row that gives no `curve`, or no `loss_ratio`; None if no row gives one."""
    if key == "loss_ratio":
        return None if profile.loss_ratio is None else np.isnan(profile.loss_ratio)
    if profile.curve is None:
        return None
    is_blank = np.array([name not in case.curves for name in profile.curve.names])
    return np.asarray(is_blank[profile.curve.codes])


def _segments_in_need(case: Case, key: str) -> set[str | None]:
    """The segments that have a row without that key; None stands for rows in no segment."""
    names: set[str | None] = set()
    for profile in case.profiles.values():
        without = _rows_without(case, profile, key)
        if without is not None and not without.any():
            continue
        if profile.segment is None or not case.segments:
            names.add(None)
            continue
        codes = profile.segment.codes if without is None else profile.segment.codes[without]
        names.update(profile.segment.names[code] for code in np.flatnonzero(np.bincount(codes)))
    return names


@needs("profiles", "loss_ratio", "curve", "curves", "segments")
def fallbacks_apply(case: Case, notes: Notes) -> Faults:
    """The case's curve and loss ratio, and each segment's, are those of some row."""
    for key in ("loss_ratio", "curve") if case.profiles else ():
        in_need = _segments_in_need(case, key)
        giving = [name for name, each in case.segments.items() if getattr(each, key) is not None]
        if getattr(case, key) is not None and in_need.issubset(giving):
            notes.warn(f"`{key}` is not used: every row has its own, or its segment's.")
        for name in giving:
            if name not in in_need:
                notes.warn(f"`segments.{name}.{key}` is not used: no row is left to take it.")
    return iter(())  # It only warns.


@needs("profiles", "loss_ratio", "segments", "claims", "calibration")
def loss_ratios(case: Case, notes: Notes) -> Faults:
    """Every row has a loss ratio, or none has and there are claims to stand in for it."""
    if not case.profiles:
        return
    if case.loss_ratio and not 0.05 <= case.loss_ratio <= 1.5:
        notes.warn(f"The loss ratio is {percent(case.loss_ratio)}. Is that meant?")
    if case.has_loss_ratio:
        if case.loss_ratio is None and any(
            np.isnan(group.loss_ratio).any() for group in case.all_groups()
        ):
            yield (
                ["loss_ratio"],
                "some rows of the profiles have a loss ratio and some have none.\n"
                "Add `loss_ratio` for the rest.",
            )
    elif case.claims is None:
        yield (
            ["loss_ratio"],
            "with no claims to calibrate on, exposure rating needs a loss ratio.\n"
            "Add one, like `loss_ratio: 60%`.",
        )
    else:
        for key in ("ratio", "credibility", "k"):
            if getattr(case.calibration, key) is not None:
                notes.warn(
                    f"With no loss ratio, `calibration.{key}` applies to the exposure model as "
                    "scaled to the observed number of claims."
                )


@needs("profiles", "experience")
def frequency_source(case: Case, notes: Notes) -> Faults:
    """The profiles have the columns that `experience.frequency` needs."""
    source = case.experience.frequency
    wanted = {"uniform": ["risks"], "given": ["risks", "claim_rate"]}.get(source or "", [])
    for name in wanted:
        columns = {year: getattr(profile, name) for year, profile in case.profiles.items()}
        gaps = [
            year for year, column in columns.items() if column is None or np.isnan(column).any()
        ]
        if gaps:
            yield (
                ["experience", "frequency"],
                f"`{source}` needs `{name}` in every row, and {listed(gaps)} lacks it.\n"
                "Add it, or remove the key.",
            )
    has_claim_rates = any(profile.claim_rate is not None for profile in case.profiles.values())
    if has_claim_rates and source != "given":
        notes.warn(
            "The profiles' `claim_rate` is not used. Write `experience.frequency: "
            "given` to apply it."
        )
