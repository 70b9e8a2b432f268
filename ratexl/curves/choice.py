"""The choices of curve that are not one plain curve: by size, dated or blended."""

from collections.abc import Iterator

import numpy as np

from ratexl.amounts import percent, short
from ratexl.arrays import Array
from ratexl.curves.base import Choice, ExposureCurve, NamedCurve, TrendFactor, WeightedCurve
from ratexl.curves.mbbefd import LARGEST_C, MBBEFD
from ratexl.curves.severity import Trended


class CTable(Choice):
    """c by insured value, straight between the points: Desmedt et al. (2012), table 9."""

    name = "c by size"

    def __init__(self, sizes: Array, c: Array) -> None:
        self.sizes = sizes
        self.c = c

    @property
    def needs_size(self) -> bool:
        return True

    @property
    def has_c(self) -> bool:
        return True

    def resolve(
        self, size: Array | None, trend: TrendFactor, c_shift: float = 0.0
    ) -> list[WeightedCurve]:
        """One curve with a c for each row. Beyond the table's ends, c stays level."""
        assert size is not None
        shifted = (self.c + c_shift).clip(0, LARGEST_C)
        c = np.interp(size, self.sizes, shifted)
        return [(1.0, MBBEFD.from_c(np.minimum(c, LARGEST_C)))]

    def named_curves(self) -> list[NamedCurve]:
        """The curve at each point, named like "c=3 at 1m"."""
        points = zip(self.sizes, self.c)
        return [(f"c={c:g} at {short(size)}", MBBEFD.from_c(c)) for size, c in points]

    def listed_curves(self) -> list[tuple[str, ExposureCurve]]:
        """The curve at each point, named like "at 1m"."""
        points = zip(self.sizes, self.c)
        return [(f"at {short(size)}", MBBEFD.from_c(c)) for size, c in points]

    def table_curves(self) -> list[NamedCurve]:
        return self.named_curves()


class Dated(Choice):
    """A severity curve in the money of `year`, to trend by `trend` a year or the claims index."""

    year: int

    def __init__(self, curve: Choice, year: int, trend: float | None) -> None:
        self.curve = curve
        self.year = year
        self.trend = trend
        self.name = f"{curve.name} of {year}"

    @property
    def needs_size(self) -> bool:
        return self.curve.needs_size

    def resolve(
        self, size: Array | None, trend: TrendFactor, c_shift: float = 0.0
    ) -> list[WeightedCurve]:
        """Its curves in the pricing year's money."""
        parts = self.curve.resolve(size, trend, c_shift)
        return [(weight, Trended(curve, trend(self))) for weight, curve in parts]

    def named_curves(self) -> list[NamedCurve]:
        return self.curve.named_curves()

    def walk(self) -> Iterator[Choice]:
        yield self
        yield from self.curve.walk()

    def years_to_index(self) -> set[int]:
        years = self.curve.years_to_index()
        if self.trend is None:
            years.add(self.year)
        return years


class Blend(Choice):
    """Curves whose exposure factors are weighted: Morrill (2011), slide 32."""

    is_blend = True

    def __init__(self, parts: tuple[tuple[float, Choice], ...]) -> None:
        self.parts = parts
        self.name = " + ".join(f"{weight * 100:.4g}% {part.name}" for weight, part in parts)

    @property
    def needs_size(self) -> bool:
        return any(part.needs_size for _, part in self.parts)

    @property
    def has_c(self) -> bool:
        return all(part.has_c for _, part in self.parts)

    def resolve(
        self, size: Array | None, trend: TrendFactor, c_shift: float = 0.0
    ) -> list[WeightedCurve]:
        """The curves of every part; in a blend of blends the weights multiply."""
        return [
            (weight * share, curve)
            for weight, part in self.parts
            for share, curve in part.resolve(size, trend, c_shift)
        ]

    def named_curves(self) -> list[NamedCurve]:
        """The curves of every part, named like "40% Y3"."""
        return [
            (f"{percent(weight)} {name}", curve)
            for weight, part in self.parts
            for name, curve in part.named_curves()
        ]

    def walk(self) -> Iterator[Choice]:
        yield self
        for _, part in self.parts:
            yield from part.walk()

    def years_to_index(self) -> set[int]:
        return {year for _, part in self.parts for year in part.years_to_index()}

    def table_curves(self) -> list[NamedCurve]:
        return [named for _, part in self.parts for named in part.table_curves()]
