"""What was made of a list's valuations, and where they are not those of a whole triangle."""

import numpy as np

from ratexl.arrays import distinct
from ratexl.boundary import falls_short, just_below, reaches
from ratexl.errors import listed
from ratexl.notes import Notes
from ratexl.steps.diagonals import month_name
from ratexl.steps.estimate import KEY, Estimate
from ratexl.steps.triangle import Triangle

SURELY_SOME = 10
"""Where so many claims should have fallen below the threshold, none is not chance."""


def _dates(triangle: Triangle, notes: Notes) -> None:
    dates = triangle.dates
    is_later = triangle.last_listed > dates.latest
    if is_later.any():
        notes.warn(
            f"The list is taken as valued at {month_name(dates.latest)}, since few claims have a "
            f"later date: {triangle.named(is_later)}. Their later amounts are priced. If the "
            "whole list is that recent, give every claim a row at that date."
        )
    if triangle.months_early:
        notes.warn(
            f"The latest valuation reads {month_name(dates.latest + triangle.months_early)}, and "
            f"is taken as {month_name(dates.latest)}, where `experience.observed` ends. The "
            "earlier ones are not moved. Give each valuation its true date; if this one is right, "
            "remove `observed` and give that part of the year's premium."
        )
    if (dates.valued != dates.diagonals).any():
        notes.assume(KEY, "The yearly valuations vary in their month, and count as a year apart.")


def _jumps(estimate: Estimate, notes: Notes) -> None:
    for jump in estimate.jumps:
        cause = "They seem to be listed without their history: ask for their earlier valuations."
        if jump.has_new_ids:
            cause = (
                f"As {jump.gone:,} others leave the list then, their ids may have changed. If so "
                "they count twice: give each claim one id throughout."
            )
        notes.warn(
            f"At {month_name(jump.month)}, {jump.is_new.sum():,} large claims of "
            f"{listed(jump.years)} are new to the list, where about {jump.expected:,.0f} would be "
            f"late ones: {estimate.triangle.named(jump.is_new)}. They are priced, but no factor "
            f"rests on that step of those years. {cause}"
        )


def _expected_to_fall(triangle: Triangle) -> float:
    """The claims that would end below the threshold, if each fared like others of its age."""
    starts = np.array([triangle.starts[year] for year in triangle.year.tolist()])
    ages = (triangle.dates.diagonals - starts[:, None]) // 12
    was_large = reaches(triangle.amounts, triangle.threshold[:, None])
    was_large &= triangle.dates.valued < triangle.dates.latest
    chance = np.zeros(len(starts))
    for age in distinct(ages[was_large]):
        claims, diagonals = np.nonzero(was_large & (ages == age))
        amounts = triangle.amounts[claims, diagonals]
        changes = np.sort(triangle.latest_amounts[claims] / amounts)
        falling = changes.searchsorted(just_below(triangle.threshold[claims] / amounts))
        chance[claims] = np.maximum(chance[claims], falling / len(claims))
    return float(chance.sum())


def _fallen(triangle: Triangle, notes: Notes) -> None:
    was_large = reaches(triangle.amounts, triangle.threshold[:, None]).any(axis=1)
    if (was_large & falls_short(triangle.latest_amounts, triangle.threshold)).any():
        return
    expected = _expected_to_fall(triangle)
    if expected >= SURELY_SOME:
        notes.warn(
            "No claim ends below the reporting threshold, though claims fall so often that about "
            f"{expected:,.0f} should. If the list drops those, the price may be too high. Ask "
            "for every claim that was ever above the threshold, with its later amounts."
        )


def of_triangle(estimate: Estimate, notes: Notes) -> None:
    """For `development: estimate`."""
    _dates(estimate.triangle, notes)
    _jumps(estimate, notes)
    _fallen(estimate.triangle, notes)
