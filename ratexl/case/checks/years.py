"""Every year has the premium and the index that it needs."""

from ratexl.case.case import Case
from ratexl.case.checks.base import Faults, needs
from ratexl.errors import listed
from ratexl.notes import Notes

MOST_YEARS = 200
BY_YEAR_OF_EXPERIENCE = ("observed", "development", "reported", "layer_development")


@needs("profiles", "claims", "experience", "year")
def experience_years(case: Case, notes: Notes) -> Faults:
    """The experience has past years, each with a premium, and its keys name no others."""
    experience = case.experience
    late = [year for year in case.profiles if year > case.year]
    if late:
        yield (
            ["year"],
            f"there are profiles of later years: {listed(late)}.\nCorrect `year`, or remove them.",
        )
    if case.claims is None:
        return
    if not experience.years:
        yield (
            ["claims"],
            "no past year has a profile or a premium to set the claims against.\n"
            "Add `experience.premiums`, by year.",
        )
    yield from _years_are_past_with_premiums(case)
    for key in ("premiums", *BY_YEAR_OF_EXPERIENCE, "reporting_threshold"):
        yield from _idle_years(case, key, notes)
    yield from _thresholds_cover_every_year(case)


def _years_are_past_with_premiums(case: Case) -> Faults:
    profiled = {year for year, profile in case.profiles.items() if profile.premium is not None}
    without = []
    for year in case.experience.years:
        if year >= case.year:
            yield ["experience", "years"], f"{year} is not before the pricing year.\nRemove it."
        elif year not in case.experience.premiums and year not in profiled:
            without.append(year)
    if len(without) == 1:
        found = f"year {without[0]} has no premium.\nAdd it to `experience.premiums`."
        yield ["experience", "premiums"], found
    elif without:
        found = f"years {listed(without, 20)} have no premium.\nAdd them to `experience.premiums`."
        yield ["experience", "premiums"], found


def _idle_years(case: Case, key: str, notes: Notes) -> Faults:
    """The years under one key of `experience` that are not years of the experience."""
    experience = case.experience
    idle = sorted(set(getattr(experience, key) or ()) - set(experience.years))
    if key == "reporting_threshold" and experience.is_estimated:  # Older years lend their factors.
        idle = [year for year in idle if year > min(experience.years, default=0)]
    if not idle:
        return
    # A year that the case knows may have been left out on purpose; any other is a slip.
    known = {*case.profiles, *experience.premiums} - {case.year}
    if key in BY_YEAR_OF_EXPERIENCE and not known.issuperset(idle):
        yield (
            ["experience", key, str(idle[0])],
            f"{listed(idle)} is not a year of the experience.\n"
            f"Its years are {listed(experience.years, 20)}.",
        )
    elif key != "premiums" or idle[-1] >= case.year:
        notes.warn(
            f"`experience.{key}` of {listed(idle)} is not used: not a year of the experience."
        )


def _thresholds_cover_every_year(case: Case) -> Faults:
    thresholds = case.experience.reporting_threshold
    if thresholds is None:
        return
    gaps = [year for year in case.experience.years if year not in thresholds]
    if gaps:
        yield (
            ["experience", "reporting_threshold"],
            f"there is none for {listed(gaps)}.\nGive every year's, or one for all.",
        )


@needs("profiles", "experience", "indices", "year", "curve", "curves", "segments")
def index_covers_every_year(case: Case, notes: Notes) -> Faults:
    """The claims index has each year from which an amount must be moved."""
    dated = case.years_of_curves
    years = {year for year in case.years if year <= case.year} | dated
    if case.claims_index is None:
        if dated - {case.year}:
            yield (
                ["curve"],
                "a dated curve has nothing to be trended by.\n"
                "Give it a `trend`, or add `indices.claims`.",
            )
    elif len(years) > 1 and not years.issubset(case.claims_index):
        gaps = sorted(years.difference(case.claims_index))
        yield (
            ["indices", "claims"],
            f"the index has no value for {listed(gaps)}.\n"
            "It needs every year of the experience, of a profile or of a dated curve, and the "
            "pricing year.",
        )
    if len(case.years) > MOST_YEARS:
        yield ["profiles"], f"there are over {MOST_YEARS} years.\nCheck the year column."
