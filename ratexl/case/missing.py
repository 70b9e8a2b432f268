"""A column that a whole table lacks, or one of its files, is one fault however many rows it has."""

import numpy as np

from ratexl.arrays import Array
from ratexl.errors import Problem
from ratexl.intake.frame import Frame

MOST_RUNS = 5


def missing_column(
    frame: Frame, rows: Array, what: str, mend: str, used: Array | None = None
) -> list[Problem]:
    """A problem for each of the first few runs of marked rows, which have no `what`.

    Given `used`, a run with none of those rows is no fault.
    """
    if not rows.any():
        return []
    edges = np.flatnonzero(np.diff(rows, prepend=False, append=False))
    problems = []
    for first, end in edges.reshape(-1, 2).tolist():
        if used is not None and not used[first:end].any():
            continue
        subject = "this row has"
        if end - first == frame.rows:
            subject = "the table has"
        elif end - first > 1:
            subject = f"this row and the {end - first - 1:,} after it have"
        problems.append(Problem(frame.where(first, ""), f"{subject} no {what}.", mend))
        if len(problems) == MOST_RUNS:
            break
    return problems
