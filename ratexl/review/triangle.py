"""What was made of a list's valuations, and where they are not those of a whole triangle."""

from ratexl.arrays import Array
from ratexl.errors import listed
from ratexl.notes import Notes
from ratexl.steps.diagonals import month_name
from ratexl.steps.estimate import KEY
from ratexl.steps.triangle import Triangle


def _named(triangle: Triangle, claims: Array) -> str:
    """The first few of the marked claims."""
    names = zip(triangle.id[claims].tolist(), triangle.year[claims].tolist())
    return listed((f"{name or 'a claim'} of {year}" for name, year in names), 3)


def _dates(triangle: Triangle, notes: Notes) -> None:
    dates = triangle.dates
    is_later = triangle.last_listed > dates.latest
    if is_later.any():
        notes.warn(
            f"The list is taken as valued at {month_name(dates.latest)}, since few claims have a "
            f"later date: {_named(triangle, is_later)}. Their later amounts are priced. If the "
            "whole list is that recent, give every claim a row at that date."
        )
    if (dates.valued != dates.diagonals).any():
        notes.assume(KEY, "The yearly valuations vary in their month, and count as a year apart.")


def of_triangle(triangle: Triangle, notes: Notes) -> None:
    """For `development: estimate`."""
    _dates(triangle, notes)
