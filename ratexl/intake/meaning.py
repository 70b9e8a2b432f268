"""Figures that are not plain amounts: percentages, merged cells, and the parts of a sum."""

from collections.abc import Callable, Sequence

import numpy as np

from ratexl.arrays import Array
from ratexl.errors import Problem, listed
from ratexl.intake import oed
from ratexl.intake.columns import Columns
from ratexl.intake.faults import Faults
from ratexl.intake.figures import FigureColumn
from ratexl.intake.frame import ADDITIVE, SHARES_OF_VALUE
from ratexl.intake.header_cells import Column
from ratexl.intake.layout import Layout
from ratexl.intake.units import Scaled
from ratexl.notes import Notes

NIL_MEND = "Write 0 for nil. If all such blanks are nil, add `blank_is_nil: true` beside `file:`."


class Meaning:
    """Notes the faults of one table's figures."""

    def __init__(self, cells: Columns, layout: Layout, faults: Faults, notes: Notes) -> None:
        self.cells = cells
        self.header = layout.proposals.cells
        self.shape = layout.proposals.shape
        self.source = layout.proposals.source
        self.faults = faults
        self.notes = notes

    def of(
        self,
        column: FigureColumn,
        scaled: Scaled,
        data: Array,
        figures_of: Callable[[Column], Array],
    ) -> Scaled:
        """The column, in which only an attachment, a limit or a ratio is still a percentage."""
        self._check_merges(column)
        if column.kind == "ratio":
            return scaled
        if column.name not in SHARES_OF_VALUE or "sum_insured" not in self.shape.kinds:
            self._check_percentages(column, scaled)
            return scaled._replace(is_percentage=np.False_)
        if oed.is_term(column.column.header):
            return self._oed_term(column, scaled, data, figures_of)
        return scaled

    def _check_merges(self, column: FigureColumn) -> None:
        """A merged limit holds for each row. A merged premium may be each row's, or their sum."""
        merged = self.cells.merged(column.column.place)
        is_spread = column.name == "premium" and self.source.premium_per
        if merged is None or column.name not in ADDITIVE or is_spread:
            return
        mend = "Unmerge the cells, and give each row its own figure."
        if column.name == "premium":
            mend += " For a policy's premium, name the policy's column in `premium_per`."
        found = (
            f"{column.name} is merged with the cell above, so it may be each row's or their sum."
        )
        self.faults.note(
            merged & column.numbers.holds_figure(),
            lambda row: Problem(column.place(row), found, mend),
        )

    def _check_percentages(self, column: FigureColumn, scaled: Scaled) -> None:
        name = column.name
        if not np.any(scaled.is_percentage) or self.source.scale.get(name, 0) > 1:
            return
        what = "a count" if column.kind == "count" else "an amount"
        self.faults.note(
            scaled.is_percentage & np.isfinite(scaled.values),
            lambda row: Problem(
                column.place(row),
                f"{name} is a percentage, where {what} is needed.",
                "Write the figures themselves. If these are shares of a total, give that total as "
                f"the column's `scale`, like `scale: {{{name}: 10m}}`.",
            ),
            most=1,
        )

    def _oed_term(
        self,
        column: FigureColumn,
        scaled: Scaled,
        data: Array,
        figures_of: Callable[[Column], Array],
    ) -> Scaled:
        header = column.column.header
        values = scaled.values
        if column.name == "limit" and ((values == 0) & data).any():
            self.notes.assume("limit", f'A limit of 0 under "{header}" means none, as in OED.')
            values = np.where(values == 0, np.inf, values)
        typed = oed.type_of_term(self.header, header)
        if typed is None:
            return scaled._replace(values=values)
        types = np.nan_to_num(figures_of(typed.column))  # OED's default is an amount.
        applies = np.isfinite(values) & (values != 0)
        self.faults.note(
            applies & (types != 0) & (types != oed.SHARE_OF_VALUE),
            lambda row: Problem(
                self.cells.place(row, typed.place),
                f"{column.name} is of type {types[row]:g}, neither an amount nor a share of value.",
                "Write it as an amount, of type 0.",
            ),
        )
        is_share = scaled.is_percentage | (applies & (types == oed.SHARE_OF_VALUE))
        return Scaled(values, scaled.factor, is_share)

    def check_parts(self, parts: Sequence[tuple[FigureColumn, Scaled]], data: Array) -> None:
        """Those of their columns that add up to one of ours."""
        name = parts[0][0].name
        headers = listed((f'"{column.column.header}"' for column, _ in parts), 8)
        is_standard = name not in self.source.headers
        if is_standard:
            self.notes.assume(name, f"{self.cells.sheet.name}: it is the sum of {headers}.")
        for column, scaled in parts:
            figures = scaled.values[data]
            if column.column.sign < 0 and (figures < 0).sum() > (figures > 0).sum():
                self.notes.warn(
                    f'{self.cells.sheet.name}: "{column.column.header}" is negative already, so '
                    "its minus sign under `headers` adds it. Remove that sign to take it off."
                )
        blanks = np.isnan([scaled.values for _, scaled in parts])
        among_figures = blanks & ~blanks.all(axis=0)
        if (among_figures & data).any() and (is_standard or self.source.blank_is_nil):
            why = "as in OED" if is_standard else "as `blank_is_nil` says"
            self.notes.assume(
                name, f"A blank among {headers} is nil, {why}.", given=not is_standard
            )
        else:
            for (column, _), blank in zip(parts, among_figures):
                self._note_blank_part(column, blank)
        shares = [scaled.is_percentage & (scaled.values > 0) for _, scaled in parts]
        amounts = [~scaled.is_percentage & (scaled.values > 0) for _, scaled in parts]
        found = f"{name} adds a percentage to an amount."
        self.faults.note(
            np.any(shares, axis=0) & np.any(amounts, axis=0),
            lambda row: Problem(self.cells.place(row), found, "Write both as amounts."),
        )

    def _note_blank_part(self, column: FigureColumn, blank: Array) -> None:
        found = f'"{column.column.header}", a part of {column.name}, is blank.'
        is_empty = column.numbers.patterns.test(lambda text: not text.strip())
        self.faults.note(
            blank & is_empty, lambda row: Problem(column.place(row), found, NIL_MEND), most=2
        )
