"""Faults in cells. They are noted for every row, and count only in the rows that are used."""

from collections.abc import Callable
from functools import partial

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

    def among(self, kept: Array) -> "Faults":
        """The same, for the marked rows numbered anew."""
        faults = Faults()
        old_rows = np.flatnonzero(kept) if self._noted else np.empty(0, int)
        for rows, problem, most in self._noted:
            faults.note((rows & kept)[kept], partial(_of_old_row, problem, old_rows), most)
        return faults


def _of_old_row(problem: Callable[[int], Problem], old_rows: Array, row: int) -> Problem:
    return problem(int(old_rows[row]))
