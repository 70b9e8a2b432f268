"""A curve with the points at which `ratexl curve` shows it."""

from collections.abc import Sequence
from typing import NamedTuple

from ratexl.arrays import Array, floats
from ratexl.curves.base import Curve, NamedCurve


class ShownCurve(NamedTuple):
    """A curve, and where it is read."""

    name: str
    curve: Curve
    points: Array
    """Amounts, or shares of the insured value."""
    given_base: float | None

    @property
    def base(self) -> float:
        """The limit whose ILF is 1: the one given, or the first of the curve's usual limits."""
        return self.given_base or float(self.curve.usual_points()[0])


def at_points(
    curves: Sequence[NamedCurve], points: Sequence[float], base: float | None
) -> list[ShownCurve]:
    """Each curve at the points, or at its usual ones if none are given."""
    shown = []
    for name, curve in curves:
        own_points = floats(points) if points else curve.usual_points()
        shown.append(ShownCurve(name=name, curve=curve, points=own_points, given_base=base))
    return shown
