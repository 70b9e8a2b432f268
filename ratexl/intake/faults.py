"""Faults in cells. They are noted for every row, and count only in the rows that are used."""

from collections.abc import Callable

import numpy as np

from ratexl.arrays import Array, Values
from ratexl.errors import CaseError, Problem

MOST_OF_A_KIND = 5


class Faults:
    """Those of one table."""

    def __init__(self) -> None:
        self._noted: list[tuple[Values, Callable[[int], Problem], int]] = []

    def note(
        self, rows: Values, problem: Callable[[int], Problem], most: int = MOST_OF_A_KIND
    ) -> None:
        """`problem` describes the fault of a marked row; it is asked of the first `most`."""
        if np.any(rows):
            self._noted.append((rows, problem, most))

    def stop(self, used: Array) -> None:
        """Raises CaseError if any of the marked rows has a fault."""
        problems = [
            problem(row)
            for rows, problem, most in self._noted
            for row in np.flatnonzero(rows & used)[:most].tolist()
        ]
        if problems:
            raise CaseError(*problems)
