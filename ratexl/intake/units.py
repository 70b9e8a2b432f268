"""Bring a column's figures to whole units: by `scale`, by its header, or by the title."""

from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, Values, pick
from ratexl.intake.figures import FigureColumn
from ratexl.intake.frame import SHARES_OF_VALUE
from ratexl.intake.header_cells import Column
from ratexl.intake.numbers import Figures
from ratexl.intake.source import Source
from ratexl.notes import Notes

_FRACTIONS_UP_TO = {"loss_ratio": 3.0, "attachment": 0.2, "claim_rate": 0.0}
"""Under a `%` header, figures that are none of them above 1, or above this, are fractions."""


class Scaled(NamedTuple):
    """A column in whole units."""

    values: Array
    factor: float
    """On the figures that state no unit of their own."""
    is_percentage: Values


class Units:
    """Those of one table. `title_unit` is None unless only the title states a unit."""

    def __init__(
        self,
        name: str,
        group: dict[str, Column],
        source: Source,
        title_unit: float | None,
        notes: Notes,
    ) -> None:
        self.name = name
        self.group = group
        self.scale = source.scale
        self.title_unit = title_unit
        self.notes = notes

    def apply(self, column: FigureColumn, figures: Figures, data: Array) -> Scaled:
        """`data` marks the rows that are no totals."""
        given = self.scale.get(column.name)
        if given is None and column.name in ("lower", "upper"):
            given = self.scale.get("band")
        if given is not None:
            return self._by_scale(column, figures, given)
        lacks_unit = ~figures.has_unit
        unit = self._stated_unit(column)
        if unit == 1 or not np.any(lacks_unit & data):
            return Scaled(figures.values, 1.0, figures.is_percentage)
        if unit < 1:
            factor = self._percent_factor(column, figures.values[lacks_unit & data], unit)
            values = figures.values * np.where(lacks_unit, factor, 1.0)
            return Scaled(values, factor, figures.is_percentage | lacks_unit)
        # A format that shows whole amounts in thousands is what the header's unit refers to.
        factors = np.where(lacks_unit, np.maximum(unit / figures.divisor, 1.0), 1.0)
        factor = float(np.max(pick(factors, data & np.isfinite(figures.values)), initial=1.0))
        if factor != 1 and self._is_from_title(column):
            self.notes.warn(
                f"{self.name}: amounts are multiplied by {factor:,.0f}, as the title says. "
                "`scale:` overrides that."
            )
        return Scaled(figures.values * factors, factor, figures.is_percentage)

    def _header_unit(self, column: FigureColumn) -> float | None:
        """A unit over one bound holds for both."""
        units = [column.column.unit]
        if column.name in ("lower", "upper"):
            units += [self.group[name].unit for name in ("lower", "upper") if name in self.group]
        return next(filter(None, units), None)

    def _is_from_title(self, column: FigureColumn) -> bool:
        return column.kind in ("money", "ceiling") and self._header_unit(column) in (None, 1)

    def _stated_unit(self, column: FigureColumn) -> float:
        return (self.title_unit if self._is_from_title(column) else self._header_unit(column)) or 1

    def _percent_factor(self, column: FigureColumn, values: Array, unit: float) -> float:
        most = _FRACTIONS_UP_TO.get(column.name, 1.0)
        if unit != 0.01 or (values[np.isfinite(values)] > most).any() or not (values > 0).any():
            return unit
        is_typed_as_fraction = column.numbers.cells.stored is not None and np.nanmax(values) <= 1
        if not is_typed_as_fraction or column.kind != "ratio":
            self.notes.warn(
                f'{self.name}: no figure under "{column.column.header}" is above {most:g}, so '
                f"they are read as fractions. `scale: {{{column.name}: 0.01}}` reads them as "
                "percentages."
            )
        return 1.0

    def _by_scale(self, column: FigureColumn, figures: Figures, factor: float) -> Scaled:
        """It multiplies what a workbook stores, and any text without a unit of its own."""
        cells = column.numbers.cells
        is_stored = cells.is_stored
        values = figures.values
        if cells.stored is not None:
            if column.name in SHARES_OF_VALUE:
                is_stored = is_stored & ~figures.is_percentage
            values = np.where(is_stored & ~np.isnan(values), cells.stored, values)
            is_formatted = is_stored & (figures.has_unit | (figures.divisor != 1))
            if column.kind != "ratio":
                is_formatted &= ~figures.is_percentage
            if factor != 1 and is_formatted.any():
                row = int(np.argmax(is_formatted))
                self.notes.warn(
                    f"{column.place(row)}: `scale` multiplies the {column.text(row)} that this "
                    "cell holds, not the figure that its format shows."
                )
        # Percentages in a column of money are shares of the total that `scale` gives.
        is_of_total = figures.is_percentage & (column.kind != "ratio" and factor > 1)
        is_scaled = is_stored | ~figures.has_unit
        if column.name not in SHARES_OF_VALUE:
            is_scaled |= is_of_total
        is_headed_as_share = column.name in SHARES_OF_VALUE and (column.column.unit or 1) < 1
        is_percentage = figures.is_percentage | is_headed_as_share
        return Scaled(values * np.where(is_scaled, factor, 1.0), factor, is_percentage)
