"""How far each past year still has to go: the growth of its claims, and those still to come."""

from typing import TYPE_CHECKING, NamedTuple

from ratexl.case.case import Case

if TYPE_CHECKING:
    from ratexl.steps.estimate import Estimate


class YearDevelopment(NamedTuple):
    """One year of the experience."""

    age: float
    """In years from its start: to the latest valuation, or else to the pricing year."""
    observed: float
    """The part of the year that the list covers."""
    growth: float
    """The factor to ultimate on each known claim."""
    reported: float
    """The share of the final number of large claims that is known."""
    in_layer: float
    """The factor to ultimate on the year's losses in a layer."""


class Development(NamedTuple):
    """That of every year of the experience."""

    years: dict[int, YearDevelopment]
    estimate: "Estimate | None" = None


def _as_given(case: Case, year: int) -> YearDevelopment:
    given = case.experience
    return YearDevelopment(
        age=case.year - year,
        observed=given.observed.get(year, 1.0),
        growth=given.development.get(year, 1.0),
        reported=given.reported.get(year, 1.0),
        in_layer=given.layer_development.get(year, 1.0),
    )


def _estimated(case: Case, year: int, estimate: "Estimate") -> YearDevelopment:
    """A share that the case gives for the year comes before the estimate's."""
    age = estimate.triangle.age(year)
    growth, reported = estimate.at(age)
    found = _as_given(case, year)._replace(age=age, growth=growth)
    if year in case.experience.reported:
        return found
    # The estimate is a share of the whole year's claims, whether or not the year is over.
    return found._replace(reported=reported, observed=found.observed if age >= 1 else 1.0)


def find_development(case: Case) -> Development:
    """From the factors that the case gives, or from the claims' valuations."""
    years = case.experience.years
    if not case.experience.is_estimated or case.claims is None:
        return Development({year: _as_given(case, year) for year in years})
    from ratexl.steps.estimate import estimate_development

    estimate = estimate_development(case)
    return Development({year: _estimated(case, year, estimate) for year in years}, estimate)
