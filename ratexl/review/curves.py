"""What there is to tell about a curve."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from ratexl.amounts import short
from ratexl.curves.base import Choice
from ratexl.errors import refusal
from ratexl.notes import Notes

if TYPE_CHECKING:
    from ratexl.curves.shown import ShownCurve

STILL_PRICES = "It can price a layer, but implies negative probabilities."
LARGEST_SHARE = 10
"""A point above this many times the insured value was meant as an amount."""


def review_choice(choice: Choice, notes: Notes) -> None:
    """Say how the curves that are shown differ from what a case would price on."""
    for part in choice.walk():
        if part.is_blend:
            notes.assume(
                "curve",
                "A blend weights the exposure factors of its curves, which are shown one by one.",
            )
        if part.year is not None:
            notes.assume(
                "curve", f"The curve is shown in the money of {part.year}; a case trends it."
            )


def review_points(shown: "ShownCurve", notes: Notes) -> None:
    """Refuse points that the curve cannot answer, and say how it answers the others."""
    if shown.curve.in_money:
        _refuse_beyond_the_end(shown)
        _review_limits(shown, notes)
    elif shown.given_base or shown.points.max() > LARGEST_SHARE:
        raise refusal(
            "--base" if shown.given_base else "--at",
            f"{shown.name} is an exposure curve: it takes shares of the insured value, and no "
            "base limit.",
            "Write it like `--at 50%`.",
        )


def _refuse_beyond_the_end(shown: "ShownCurve") -> None:
    curve = shown.curve
    if not np.isnan(curve.ilf(shown.points, shown.base)).any():
        return
    _, last = curve.covers
    point_is_beyond = np.isnan(curve.lev(shown.points)).any()
    raise refusal(
        "--at" if point_is_beyond else "--base",
        f"the {shown.name} ends at {short(last)}.",
        "Stay within it; nothing is extrapolated.",
    )


def _review_limits(shown: "ShownCurve", notes: Notes) -> None:
    name = shown.name
    first, last = shown.curve.covers
    below_first = (shown.points > 0) & (shown.points < first)
    if below_first.any() or shown.base < first:
        notes.warn(f"The {name} starts at {short(first)}; below that it is drawn straight to 0.")
    if (shown.points > last).any():
        notes.warn(f"Above {short(last)}, the {name} are taken to decay exponentially.")
    base = short(shown.base)
    notes.assume("base", f"The ILF is based on {base}.")
    if not shown.curve.absolute:
        notes.assume(
            "survival",
            f"The {name} gives only ratios, so survival is that of a claim above {base}.",
        )


def review_consistency(curves: Sequence[tuple[str, Choice]], notes: Notes) -> None:
    """Warn of each table of factors that falls or steepens."""
    for _, curve in curves:
        table = curve.factor_table()
        if table and not table.consistent:
            notes.warn(f"{table.inconsistency()} {STILL_PRICES}")
