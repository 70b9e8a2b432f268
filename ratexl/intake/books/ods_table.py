"""Put the cells of one OpenDocument sheet in their places, with their formats."""

from bisect import bisect_right
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array
from ratexl.intake.books.gathering import SHEET_COLUMNS, SHEET_ROWS, Batch, Gathering
from ratexl.intake.books.number_formats import PERCENTAGE, NumberFormat
from ratexl.intake.books.ods_cells import count_of
from ratexl.intake.books.ods_steps import Step, Steps
from ratexl.intake.books.ods_styles import Styles
from ratexl.intake.books.worksheet import Merge, Worksheet

_USUAL_COPIES = 20
"""Equal neighbours, such as zeros across a row, are written once with a count."""


class _Blocks(NamedTuple):
    """Cells that are repeated down and across."""

    firsts: Batch
    heights: Array
    widths: Array

    @property
    def sizes(self) -> Array:
        return np.asarray(self.heights * self.widths)

    def expanded(self) -> Batch:
        sizes = self.sizes
        cells = Batch(*(each.repeat(sizes) for each in self.firsts))
        within = np.arange(sizes.sum()) - (sizes.cumsum() - sizes).repeat(sizes)
        down, across = np.divmod(within, self.widths.repeat(sizes))
        return cells._replace(rows=cells.rows + down, columns=cells.columns + across)


class Table:
    """One sheet. Repeated cells are expanded only when it is asked for, and only if they fit."""

    def __init__(self, gathering: Gathering, styles: Styles) -> None:
        self._gathering = gathering
        self._styles = styles
        self._blocks: list[_Blocks] = []
        self._next_row = 0
        self._column_starts = [0]
        self._column_styles: list[str] = []

    def add_columns(self, stated: dict[str, str]) -> None:
        """The next column, and its repeats."""
        self._column_starts.append(self._column_starts[-1] + count_of(stated, "columns-repeated"))
        self._column_styles.append(stated.get("default-cell-style-name", ""))

    def add_rows(self, steps: Steps) -> None:
        """The next rows."""
        is_row = np.array([each.content is None for each in steps.kinds])[steps.used]
        starts = np.flatnonzero(is_row)
        row_of = np.cumsum(is_row) - 1
        heights = _counts(steps, "rows-repeated", SHEET_ROWS)[starts]
        tops = self._next_row + np.cumsum(heights) - heights
        self._next_row += int(heights.sum())
        widths = _counts(steps, "columns-repeated", SHEET_COLUMNS) * ~is_row
        passed = np.cumsum(widths) - widths
        rows = tops[row_of]
        columns = passed - passed[starts][row_of]

        is_hidden = np.array(list(map(self._is_hidden, steps.kinds)))[steps.used[starts]]
        for top, height in zip(tops[is_hidden].tolist(), heights[is_hidden].tolist()):
            self._gathering.hide(top, height)
        self._add_merges(steps, rows, columns)

        formats = self._formats(steps, steps.used[starts][row_of], columns)
        cells = Batch(rows, columns, steps.values, formats, np.zeros(len(rows), bool))
        is_filled = steps.values != ""
        is_repeated = heights[row_of] * widths > 1
        self._gathering.add_batch(cells.take(is_filled & ~is_repeated))
        at = np.flatnonzero(is_filled & is_repeated)
        if len(at):
            self._blocks.append(_Blocks(cells.take(at), heights[row_of[at]], widths[at]))

    def _is_hidden(self, row: Step) -> bool:
        is_flat = row.stated.get("style-name") in self._styles.flat_rows
        return is_flat or row.stated.get("visibility", "visible") != "visible"

    def _add_merges(self, steps: Steps, rows: Array, columns: Array) -> None:
        bottoms = rows + _counts(steps, "rows-spanned", SHEET_ROWS) - 1
        rights = columns + _counts(steps, "columns-spanned", SHEET_COLUMNS) - 1
        corners = np.column_stack([rows, columns, bottoms, rights])
        merged = corners[(bottoms > rows) | (rights > columns)]
        self._gathering.merges += map(Merge._make, merged.tolist())

    def _formats(self, steps: Steps, row_kinds: Array, columns: Array) -> Array:
        """A number without a style takes that of its row, or else that of its column."""
        count = len(steps.values)
        at = np.flatnonzero(np.fromiter(map(type, steps.values), object, count) == float)  # noqa: E721
        defaults = [each.stated.get("default-cell-style-name", "") for each in steps.kinds]
        names, name_codes = np.unique(defaults, return_inverse=True)
        choices = (
            steps.used[at],
            name_codes[row_kinds[at]],
            np.minimum(columns[at], SHEET_COLUMNS),
        )
        shape = (len(steps.kinds), len(names), SHEET_COLUMNS + 1)
        keys, key_of = np.unique(np.ravel_multi_index(choices, shape), return_inverse=True)
        codes = []
        for kind, name, column in zip(*np.unravel_index(keys, shape)):
            stated = steps.kinds[kind].stated
            style = stated.get("style-name") or names[name] or self._column_style(int(column))
            codes.append(self._gathering.code_of(_as_stated(self._styles.format_of(style), stated)))
        formats = np.zeros(count, np.int32)
        formats[at] = np.array(codes, np.int32)[key_of]
        return formats

    def _column_style(self, column: int) -> str:
        at = bisect_right(self._column_starts, column) - 1
        return self._column_styles[at] if at < len(self._column_styles) else ""

    def copies(self) -> int:
        """How many cells the long repeats add to those that are written out."""
        extra = (np.maximum(each.sizes - _USUAL_COPIES, 0) for each in self._blocks)
        return sum(int(each.sum()) for each in extra)

    def worksheet(self) -> Worksheet:
        """With the repeats expanded."""
        self._gathering.check_size(sum(int(each.sizes.sum()) for each in self._blocks), 0, 0)
        while self._blocks:
            self._gathering.add_batch(self._blocks.pop().expanded())
        return self._gathering.worksheet()


def _counts(steps: Steps, what: str, limit: int) -> Array:
    """For each step. One past the limit is as good as any more, and cannot overflow."""
    counts = [min(count_of(each.stated, what), limit + 1) for each in steps.kinds]
    return np.asarray(np.array(counts)[steps.used])


def _as_stated(shown: NumberFormat, stated: dict[str, str]) -> NumberFormat:
    """A cell can say that it is a percentage, or in a currency, where its style does not."""
    if shown.cases:
        return shown
    if stated.get("value-type") == "percentage" and shown.look.unit is None:
        return PERCENTAGE
    if "currency" in stated and not shown.look.currency:
        return NumberFormat(shown.look._replace(currency=stated["currency"]))
    return shown
