"""How far each past year still has to go: the growth of its claims, and those still to come."""

from typing import NamedTuple

from ratexl.case.case import Case


class YearDevelopment(NamedTuple):
    """One year of the experience."""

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


def find_development(case: Case) -> Development:
    """From the factors that the case gives."""
    given = case.experience
    years = {
        year: YearDevelopment(
            observed=given.observed.get(year, 1.0),
            growth=given.development.get(year, 1.0),
            reported=given.reported.get(year, 1.0),
            in_layer=given.layer_development.get(year, 1.0),
        )
        for year in given.years
    }
    return Development(years)
