"""Every year has the premium and the index that it needs."""

from ratexl.case.case import Case
from ratexl.case.checks.base import Faults, needs
from ratexl.curves.choice import Dated, walk
from ratexl.errors import listed
from ratexl.notes import Notes

MOST_YEARS = 200


@needs("profiles", "claims", "experience", "year")
def experience_years(case: Case, notes: Notes) -> Faults:
    experience = case.experience
    if late := [year for year in case.profiles if year > case.year]:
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
    for year in experience.years:
        if year >= case.year:
            yield ["experience", "years"], f"{year} is not before the pricing year.\nRemove it."
        elif year not in experience.premiums and (
            year not in case.profiles or case.profiles[year].premium is None
        ):
            yield (
                ["experience", "premiums"],
                f"year {year} has no premium.\nAdd it to `experience.premiums`.",
            )
    for key in ("premiums", "observed", "development", "reporting_threshold"):
        if idle := sorted(set(getattr(experience, key) or ()) - set(experience.years)):
            if key in ("observed", "development") and not set(idle) <= {
                *case.profiles,
                *experience.premiums,
            } - {case.year}:
                yield (
                    ["experience", key, str(idle[0])],
                    f"{listed(idle)} is not a year of the experience.\n"
                    f"Its years are {listed(experience.years, 20)}.",
                )
            elif key != "premiums" or idle[-1] >= case.year:
                notes.warn(
                    f"`experience.{key}` of {listed(idle)} is not used: "
                    "not a year of the experience."
                )
    if experience.reporting_threshold is not None and (
        gaps := [y for y in experience.years if y not in experience.reporting_threshold]
    ):
        yield (
            ["experience", "reporting_threshold"],
            f"there is none for {listed(gaps)}.\nGive every year's, or one for all.",
        )


@needs("profiles", "experience", "indices", "year", "curve", "curves", "segments")
def index_covers_every_year(case: Case, notes: Notes) -> Faults:
    chosen = [
        case.curve,
        *case.curves.values(),
        *(segment.curve for segment in case.segments.values()),
    ]
    dated = {
        part.year
        for curve in chosen
        if curve
        for part in walk(curve)
        if isinstance(part, Dated) and part.trend is None
    }
    years = {year for year in case.years if year <= case.year} | dated
    if case.claims_index is None:
        if dated - {case.year}:
            yield (
                ["curve"],
                "a dated curve has nothing to be trended by.\n"
                "Give it a `trend`, or add `indices.claims`.",
            )
    elif len(years) > 1 and (gaps := sorted(years - set(case.claims_index))):
        yield (
            ["indices", "claims"],
            f"the index has no value for {listed(gaps)}.\n"
            "It needs every year with a profile, claims or a dated curve, and the pricing year.",
        )
    if len(case.years) > MOST_YEARS:
        yield ["profiles"], f"there are over {MOST_YEARS} years.\nCheck the year column."
