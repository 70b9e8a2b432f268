"""A table that is held in memory, and the sheet as which it is read."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ratexl.intake.books.worksheet import StoredColumn, Worksheet
from ratexl.intake.cells import Cell
from ratexl.intake.grid import StoredGrid
from ratexl.intake.sheet import HEAD, HELD_HEADER, SAMPLE, Sheet


@dataclass(frozen=True, repr=False)
class HeldTable:
    """Columns of one length. A cell is a number or a text, which is empty for a blank."""

    headers: Sequence[str]
    columns: Sequence[Sequence[Cell]]

    def sheet(self, name: str) -> Sheet:
        """With the headers above rows that count from 0, as Python counts them."""
        columns = {
            place: StoredColumn(np.arange(len(cells) + 1), [header, *cells])
            for place, (header, cells) in enumerate(zip(self.headers, self.columns))
        }
        grid = StoredGrid(Worksheet(name, columns), HEAD + SAMPLE)
        grid.lines = np.arange(len(grid.lines)) + HELD_HEADER
        return Sheet(
            path=None,
            file=name,
            title=None,
            rows=grid.head,
            lines=grid.lines[: len(grid.head)].tolist(),
            grid=lambda: grid,
            form="in memory",
            held_headers=self.headers,
        )
