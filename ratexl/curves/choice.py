"""A curve as a case chooses it: plain, by size, dated or blended."""

from collections.abc import Callable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from ratexl.arrays import Array
from ratexl.curves.base import Curve, ExposureCurve, SeverityCurve
from ratexl.curves.mbbefd import LARGEST_C, MBBEFD
from ratexl.curves.severity import Trended


class CTable(NamedTuple):
    """c by insured value, straight between the points: Desmedt et al. (2012), table 9."""

    sizes: Array
    c: Array
    name: str = "c by size"


class Dated(NamedTuple):
    """A severity curve in the money of `year`, to trend by `trend` a year or the claims index."""

    curve: "Choice"
    year: int
    trend: float | None

    @property
    def name(self) -> str:
        return f"{self.curve.name} of {self.year}"


class Blend(NamedTuple):
    """Curves whose exposure factors are weighted: Morrill (2011), slide 32."""

    parts: tuple[tuple[float, "Choice"], ...]

    @property
    def name(self) -> str:
        return " + ".join(f"{weight * 100:.4g}% {part.name}" for weight, part in self.parts)


Choice: TypeAlias = Curve | CTable | Dated | Blend


def walk(choice: Choice) -> Iterator[Choice]:
    """`choice` and everything in it."""
    yield choice
    if isinstance(choice, Dated):
        yield from walk(choice.curve)
    elif isinstance(choice, Blend):
        for _, part in choice.parts:
            yield from walk(part)


def needs_size(choice: Choice) -> bool:
    """Whether it describes shares of an insured value rather than amounts."""
    return any(isinstance(part, ExposureCurve | CTable) for part in walk(choice))


def has_c(choice: Choice) -> bool:
    return all(
        isinstance(part, CTable | Blend) or (isinstance(part, MBBEFD) and part.c is not None)
        for part in walk(choice)
    )


def resolve(
    choice: Choice, size: Array | None, trend: Callable[[Dated], float], c_shift: float = 0.0
) -> list[tuple[float, Curve]]:
    """The weighted curves for rows of that size, with every c moved by `c_shift`."""
    if isinstance(choice, Blend):
        return [
            (weight * share, curve)
            for weight, part in choice.parts
            for share, curve in resolve(part, size, trend, c_shift)
        ]
    if isinstance(choice, Dated):
        parts = resolve(choice.curve, size, trend, c_shift)
        return [(w, Trended(c, trend(choice))) for w, c in parts if isinstance(c, SeverityCurve)]
    if isinstance(choice, CTable):
        assert size is not None
        c = np.interp(size, choice.sizes, np.clip(choice.c + c_shift, 0, LARGEST_C))
        return [(1.0, MBBEFD.from_c(np.minimum(c, LARGEST_C)))]
    if c_shift and isinstance(choice, MBBEFD) and choice.c is not None:
        return [(1.0, MBBEFD.from_c(min(max(choice.c + c_shift, 0.0), LARGEST_C)))]
    return [(1.0, choice)]
