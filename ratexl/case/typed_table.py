"""A table that is typed in the case: from its cells to a frame."""

import re
from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any

import numpy as np

from ratexl.amounts import parse_amount, parse_number
from ratexl.arrays import Array, floats
from ratexl.case import fields as f
from ratexl.case.document import Document, Key
from ratexl.errors import CaseError, Problem
from ratexl.intake.exchange import code_of
from ratexl.intake.frame import SHARES_OF_VALUE, Frame, Kind, Shape
from ratexl.intake.source import Source
from ratexl.intake.texts import Coded
from ratexl.notes import Notes

ABSENT = object()
"""Stands in the cell of a row that does not name the column."""

_ONLY_IN_FILES = {
    "band": "band labels are read from files only.\nWrite `lower` and `upper`.",
    "id": "here an id serves only to combine a file's rows.\nRemove it.",
    "valuation": "here valuations are read from files only.\nKeep each row's latest, without it.",
}
_READERS: dict[Kind, Callable[[str], Any]] = {
    "money": parse_amount,
    "ceiling": lambda text: parse_amount(text, unlimited=True),
    "count": parse_amount,
    "number": parse_amount,
    "ratio": parse_number,
    "year": f.read_year,
    "text": str.strip,
}
_PLAIN_FIGURES = ("money", "ceiling", "count", "number", "ratio")
"""The kinds of column in which a run of digits is just that number."""
_DIGITS_IN_EACH_CELL = re.compile(r"[0-9]{1,15}(?:,[0-9]{1,15})*")


def _are_plain_digits(cells: list[Any]) -> bool:
    """Whether every cell is like 1500000, so that the column can be read at once."""
    try:
        joined = ",".join(cells)
    except TypeError:  # A blank, a list or a mapping.
        return False
    no_cell_has_a_comma = joined.count(",") == len(cells) - 1
    return no_cell_has_a_comma and bool(_DIGITS_IN_EACH_CELL.fullmatch(joined))


def only_in_files(shape: Shape) -> set[str]:
    """The columns that such a table cannot have in a case."""
    names = {"band", *shape.extras} & _ONLY_IN_FILES.keys()
    return names - {"valuation"} if "date" in shape.kinds else names


class TypedTable:
    """`key` gives a cell's key from its row and column; `source` says how any table is read."""

    def __init__(
        self,
        document: Document,
        key: Callable[[int, str], Key],
        shape: Shape,
        source: Source,
        notes: Notes,
    ) -> None:
        self.document = document
        self.key = key
        self.shape = shape
        self.source = source
        self.notes = notes

    def _where(self, row: int, name: str) -> str:
        return self.document.place([part for part in self.key(row, name) if part != ""])

    def frame(self, cells: dict[str, list[Any]], count: int, scale: dict[str, float]) -> Frame:
        """Raises CaseError for each cell that cannot be read."""
        for name in only_in_files(self.shape) & cells.keys():
            raise CaseError(self.document.problem(self.key(0, name), _ONLY_IN_FILES[name]))
        columns = {}
        percentages = {}
        problems: list[Problem] = []
        for name, column in cells.items():
            if name in SHARES_OF_VALUE and "sum_insured" in self.shape.kinds and name not in scale:
                column, percentages[name] = _shares_as_fractions(column)
            columns[name] = self._column(name, column, problems, scaled=name in scale)
        if problems:
            raise CaseError(*problems)
        columns |= {name: columns[name] * factor for name, factor in scale.items()}
        absent = {
            name: np.array([cell is ABSENT for cell in column])
            for name, column in cells.items()
            if ABSENT in column
        }
        frame = Frame(columns, count, self._where, absent, percentages)
        if "date" in cells:
            frame = self._dated(frame, cells["date"])
        return self._converted(frame) if "currency" in columns else frame

    def _column(
        self, name: str, cells: list[Any], problems: list[Problem], *, scaled: bool
    ) -> Array:
        """Each cell that cannot be read adds to `problems`."""
        kind = self.shape.kinds[name]
        if kind in _PLAIN_FIGURES and _are_plain_digits(cells):
            return floats(list(map(float, cells)))
        read = _READERS.get(kind) or (self._treaty_year if kind == "date" else _valuation)
        if kind in ("year", "date"):  # These repeat from row to row.
            read = cache(read)
        values: list[Any] = ["" if kind == "text" else np.nan] * len(cells)
        for row, cell in enumerate(cells):
            if cell is None or cell is ABSENT:
                continue
            try:
                values[row] = read(f.scalar(cell))
                if scaled and cell[-1] in "kKmMnN%":
                    raise ValueError(f"{cell} has a unit, and `scale` gives it another.\nKeep one.")
            except ValueError as error:
                problems.append(self.document.problem(self.key(row, name), str(error)))
        return np.array(values, dtype=object if kind == "text" else float)

    def _treaty_year(self, text: str) -> int:
        from ratexl.intake.dates import dates_by_order, possible_treaty_years

        self.source.on_dates()
        [years] = possible_treaty_years([text], None, self.source.start_month)
        days = {dates[0] for dates in dates_by_order([text], None)}
        if len(years) != 1 or (self.source.needs_days and len(days) != 1):
            raise ValueError(f'"{text[:40]}" is not a clear date.\nWrite it like 2024-03-31.')
        return years.pop()

    def _dated(self, frame: Frame, cells: list[Any]) -> Frame:
        """A row's `year` stands; a row without one takes the treaty year of its `date`."""
        from ratexl.intake.dates import days_by_order

        years = np.where(frame.given("year"), frame.numbers("year"), frame.columns["date"])
        absent = {**frame.absent, "year": ~(frame.given("year") | frame.given("date"))}
        texts = [cell if isinstance(cell, str) and self.source.needs_days else "" for cell in cells]
        days = {text: days_by_order([text], None)[0][0] for text in set(texts)}
        dated = {"year": years, "date": floats([days[text] for text in texts])}
        return frame._replace(columns=frame.columns | dated, absent=absent)

    def _converted(self, frame: Frame) -> Frame:
        """A row without a currency is in the case's."""
        assert self.source.exchange is not None
        stated = Coded.of([code_of(text) or text for text in frame.columns["currency"].tolist()])
        factors = self.source.exchange.factors(
            stated,
            frame.numbers("year"),
            used=np.ones(frame.rows, dtype=bool),
            place=lambda row: frame.where(row, "currency"),
            way_out="",
            notes=self.notes,
        )
        converted = {
            name: column * np.where(frame.percentages.get(name, False), 1.0, factors)
            for name, column in frame.columns.items()
            if self.shape.is_money(name)
        }
        return frame._replace(columns=frame.columns | converted)


@lru_cache(maxsize=4096)
def _valuation(text: str) -> float:
    from ratexl.intake.valuations import times_by_order

    times = {float(each[0]) for each in times_by_order([text], None)}
    if len(times) != 1 or np.isnan(min(times)):
        raise ValueError(f'"{text[:40]}" is not a clear valuation.\nWrite it like 2024-12-31.')
    return times.pop()


def _shares_as_fractions(column: list[Any]) -> tuple[list[Any], Array]:
    """The cells with 0.05 for 5%, and which of them were percentages."""
    cells = list(column)
    is_share = np.zeros(len(column), dtype=bool)
    for row, cell in enumerate(column):
        if isinstance(cell, str) and cell.rstrip().endswith("%"):
            with suppress(ValueError):
                cells[row] = f"{parse_number(cell):.20f}"
                is_share[row] = True
    return cells, is_share
