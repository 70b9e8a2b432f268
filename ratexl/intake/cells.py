"""Turn the cells under each of our headers into a typed column."""

from collections.abc import Callable, Mapping, Sequence

import numpy as np

from ratexl.amounts import LARGEST, SMALLEST
from ratexl.arrays import Array, floats
from ratexl.errors import CaseError, Problem, refusal
from ratexl.intake.bands import split_label
from ratexl.intake.dates import AmbiguousDateError, read_year, readings, treaty_years
from ratexl.intake.frame import Kind, Source
from ratexl.intake.numbers import Mark, Numbers, is_figure, is_missing
from ratexl.intake.sheet import Cell, text_of

Where = Callable[[int, str], str]
"""The place of a cell, from its row and our name for its column."""
_OTHER_MARK = {".": ",", ",": "."}


def read_years(
    cells: Sequence[Cell], kind: Kind, source: Source, place: Callable[[int], str]
) -> Array:
    """Years, or the treaty years of dates. Raises CaseError for what is neither."""
    known = {cell: read_year(cell) for cell in set(cells)} if kind == "year" else {}
    years = [known.get(cell) for cell in cells]
    rest = [row for row, year in enumerate(years) if year is None and text_of(cells[row])]
    if rest:
        source.on_dates()
    try:
        dated = treaty_years([cells[row] for row in rest], source.date_order, source.start_month)
    except AmbiguousDateError as error:
        row = rest[error.row]
        raise refusal(
            place(row),
            f'the treaty year of "{cells[row]}" depends on the order of day, month and year.',
            "Write `date_order: dmy`, `mdy` or `ymd` beside `file:`.",
        ) from None
    problems = []
    for row, year in zip(rest, dated):
        years[row] = year
        if year is None and not is_missing(text_of(cells[row])):
            problems.append(_not_a_year(cells[row], kind, place(row)))
    if problems:
        raise CaseError(*problems[:5])
    return floats([np.nan if year is None else year for year in years])


def _not_a_year(cell: Cell, kind: Kind, place: str) -> Problem:
    clash = " in the order of the other rows" if readings(cell) else ""
    example = "2024-03-31" if kind == "date" else "2024"
    found = f'"{text_of(cell)[:40]}" is not a {kind}{clash}.'
    return Problem(place, found, f"Write it like {example}.")


def bounds_of(labels: Sequence[Cell], place: Callable[[int], str]) -> dict[str, list[Cell]]:
    """A column of band labels as columns of bounds; numbers alone are upper bounds."""
    bounds = {cell: split_label(text_of(cell)) for cell in set(labels)}
    figures = sum(is_figure(cell) for cell in bounds)
    ranges = sum(pair is not None for pair in bounds.values())
    if figures > ranges:
        numbers = [text_of(cell) for cell in labels if is_figure(cell)]
        if numbers[:3] == ["1", "2", "3"]:  # They only number the bands.
            return {}
        pairs = [bounds[cell] or (cell, cell) for cell in labels]
        return {"upper": [upper for _, upper in pairs]}
    mend = "Write it like `1m - 2m`, `up to 50k` or `> 15m`. `last_row:` ends a table early."
    wrong = [row for row, cell in enumerate(labels) if text_of(cell) and not bounds[cell]]
    problems = [
        Problem(place(row), f'"{text_of(labels[row])[:40]}" is not a band.', mend)
        for row in wrong[:5]
    ]
    if problems:
        raise CaseError(*problems)
    pairs = [bounds[cell] or ("", "") for cell in labels]
    return {"lower": [lower for lower, _ in pairs], "upper": [upper for _, upper in pairs]}


class _NumberColumn:
    """A column of figures, and the faults that its cells can have."""

    def __init__(self, name: str, cells: list[Cell], kind: Kind, where: Where) -> None:
        self.name = name
        self.cells = cells
        self.kind = kind
        self.where = where
        self.numbers = Numbers(cells, ceiling=kind == "ceiling")
        self.proofs = self.numbers.proofs()

    def read(
        self, given: str | None, table_marks: set[str], hints: Callable[[], set[str]]
    ) -> list[Problem]:
        """Fill in the values, and return what stands in the way."""
        if given:
            return self._read_with(given)
        if len(self.proofs) > 1:
            return [self._mixed_marks()]
        first = self.numbers.first_mark()
        if first is None:
            return self._read_with(".")
        marks = set(self.proofs) or table_marks or hints()
        if len(marks) != 1:
            return [self._doubtful_mark(first)]
        return self._read_with(next(iter(marks)))

    def excel_errors(self) -> list[Problem]:
        """A blank can mean an empty band or no limit, so an error must not pass for one."""
        # A ratio or mean of an empty band is often #DIV/0!, and a fit skips what is missing.
        if self.kind == "ratio" or self.name in ("mean", "loss", "size"):
            return []
        found = f"{self.name} is blank or an Excel error."
        return [self._problem(row, found, "Write its figure.") for row in self.numbers.errors[:5]]

    def _problem(self, row: int, found: str, mend: str) -> Problem:
        return Problem(self.where(row, self.name), found, mend)

    def _read_with(self, decimal: str) -> list[Problem]:
        values = self.numbers.read(decimal)
        sizes = np.abs(values)
        out_of_range = (sizes > LARGEST) | ((sizes > 0) & (sizes < SMALLEST))
        if self.kind == "ceiling":
            out_of_range &= np.isfinite(values)
        wrong = sorted([*self.numbers.unreadable, *np.flatnonzero(out_of_range).tolist()])
        return [
            self._problem(
                row,
                f'{self.name} "{text_of(self.cells[row])[:40]}" is not a number.',
                "Write a figure. If the table ends above this row, say so with `last_row:`.",
            )
            for row in wrong[:5]
        ]

    def _mixed_marks(self) -> Problem:
        earlier, later = sorted(self.proofs.values())
        found = f'"{self.cells[later]}" mixes decimal marks'
        if earlier != later:
            found += f' with "{self.cells[earlier]}" above it'
        return self._problem(later, f"{found}.", "Write every number of the column in one way.")

    def _doubtful_mark(self, first: Mark) -> Problem:
        return self._problem(
            first.row,
            f'in "{self.cells[first.row]}" the "{first.sign}" could mark decimals or thousands.',
            'Write `decimal: "."` or `decimal: ","` beside `file:` (`--decimal` for a bare file).',
        )


def read_numbers(
    cells: dict[str, list[Cell]],
    kinds: Mapping[str, Kind],
    source: Source,
    hints: Callable[[], set[str]],
    where: Where,
) -> dict[str, Numbers]:
    """Each column by its own decimal mark, else by the other columns', else by `hints`."""
    columns = {name: _NumberColumn(name, each, kinds[name], where) for name, each in cells.items()}
    table_marks = _proven_marks(columns)
    problems = []
    for column in columns.values():
        problems += column.read(source.decimal, table_marks, hints)
        problems += column.excel_errors()
    currencies = {each for column in columns.values() for each in column.numbers.currencies}
    currencies -= {"", "kr"}
    if _are_several(currencies):
        problems.append(mixed_currencies(where(0, ""), currencies))
    if problems:
        raise CaseError(*problems)
    return {name: column.numbers for name, column in columns.items()}


def _proven_marks(columns: dict[str, _NumberColumn]) -> set[str]:
    """The decimal marks that any column of the table proves."""
    marks = {mark for column in columns.values() for mark in column.proofs}
    if marks or "risks" not in columns:
        return marks
    # A count is whole, so its mark groups thousands.
    thousands = columns["risks"].numbers.first_mark()
    return {_OTHER_MARK[thousands.sign]} if thousands else set()


def _are_several(currencies: set[str]) -> bool:
    names_a_dollar = any(currency.endswith("d") for currency in currencies)
    if names_a_dollar:  # "$" beside USD or CAD is the same currency.
        currencies = currencies - {"$"}
    return len(currencies) > 1


def mixed_currencies(place: str, currencies: set[str]) -> Problem:
    """The problem of a table with amounts in several currencies."""
    names = ", ".join(sorted(currency.upper() for currency in currencies))
    return Problem(place, f"the table mixes currencies: {names}.", "Convert all to the treaty's.")
