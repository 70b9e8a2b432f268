"""A case with one thing changed."""

from typing import NamedTuple

from ratexl.case.case import Case

A_TENTH_EITHER_WAY = (0.9, 1.1)
A_QUARTER_EITHER_WAY = (0.8, 1.25)


class WhatIf(NamedTuple):
    """What was changed, how, and the case that this gives."""

    factor: str
    change: str
    case: Case | None
    """None for a choice that the case pins."""
    c_shift: float = 0.0
