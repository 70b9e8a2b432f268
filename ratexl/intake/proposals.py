"""What an error offers where a column is missing or in doubt: lines that work when pasted."""

import json
import shlex
from collections.abc import Mapping, Sequence

from ratexl.errors import listed
from ratexl.intake.frame import Shape
from ratexl.intake.header_cells import Column, HeaderCell, meant, way_to_name
from ratexl.intake.headers import is_identifier, year_in
from ratexl.intake.sample import are_serial_numbers, sample_of, suits
from ratexl.intake.sheet import Sheet, letter
from ratexl.intake.source import Chosen, Source

MOST_OFFERED = 12


def quoted(value: Chosen) -> str:
    """As YAML."""
    return json.dumps(value, ensure_ascii=False)


def headers_mapping(source: Source, changes: Mapping[str, Chosen]) -> str:
    """The whole of `headers`, since a pasted line replaces the one that is there."""
    merged = {**source.headers, **changes}
    return "{" + ", ".join(f"{name}: {quoted(theirs)}" for name, theirs in merged.items()) + "}"


def headers_line(source: Source, changes: Mapping[str, Chosen]) -> str:
    """In backquotes, as a case or the command line takes it."""
    mapping = headers_mapping(source, changes)
    return f"`--headers {shlex.quote(mapping)}`" if source.is_bare else f"`headers: {mapping}`"


def described(column: Column) -> str:
    """Its header and its letter."""
    return f'"{column.header[:60]}" (column {letter(column.place)})'


class Proposals:
    """Those for one header row."""

    def __init__(
        self, sheet: Sheet, row: int, cells: Sequence[HeaderCell], shape: Shape, source: Source
    ) -> None:
        self.sheet = sheet
        self.row = row
        self.cells = cells
        self.shape = shape
        self.source = source

    def sample(self, column: Column) -> list[str]:
        """A column's first texts."""
        return sample_of(self.sheet, self.row, column.place)

    def shown(self, column: Column) -> str:
        """A column with a few of its values."""
        values = [" ".join(text.split())[:20] for text in dict.fromkeys(self.sample(column))]
        return f"{described(column)} holds {'; '.join(values[:3]) or 'nothing'}"

    def naming(self, column: Column) -> str:
        """What to write for it in a case."""
        return way_to_name(self.cells, column.place)

    def line(self, name: str, column: Column | None) -> str:
        """The one that makes it our column `name`; with None, that leaves ours out."""
        return headers_line(self.source, {name: column and self.naming(column)})

    def suited(self, name: str, columns: Sequence[Column]) -> list[Column]:
        """Those whose cells can be read as our column `name`."""
        kind = self.shape.kinds[name]
        return [each for each in columns if suits(self.sample(each), kind, each.header)]

    def objection(self, name: str, column: Column) -> str:
        """Why a column is not offered as ours, if it is not."""
        if not self.suited(name, [column]):
            return f"which cannot be read as {name}"
        is_amount = self.shape.kinds[name] in ("money", "ceiling")
        if is_amount and suits(self.sample(column), "date", column.header):
            return "which look like years or dates"
        are_references = are_serial_numbers(self.sample(column)) or (
            is_identifier(column.header) and not self._has_figures_besides(column)
        )
        return "which look like reference numbers" if is_amount and are_references else ""

    def _has_figures_besides(self, column: Column) -> bool:
        """Whether a header that speaks of a number or a risk has a word for money in it too."""
        words = ("value", "sum", "prem", "amount", "limit", "tiv", "insured", "cost")
        return any(word in column.header.lower() for word in words)

    def _series(self, name: str, column: Column) -> str | None:
        """The header that names a column in every year or valuation, where those run across."""
        cell = next((each for each in self.cells if each.place == column.place), None)
        if cell is None:
            return None
        is_valued = self.source.combine == "latest" and name != "valuation"
        is_dated = bool(cell.year or year_in(cell.spanning))
        if not is_valued and not (is_dated and "band" in self.shape.kinds):
            return None
        header = cell.without_time
        alike = meant(self.cells, header, by_year=True) if header else []
        times = {(each.text, each.spanning) for each in alike}
        return header if cell in alike and len(times) == len(alike) > 1 else None

    def choice(self, name: str, columns: Sequence[Column]) -> str:
        """A mend with each column's first values and its line. It recommends none."""
        lines = []
        named = {self._series(name, each) or self.naming(each): each for each in columns[::-1]}
        columns = sorted(named.values(), key=lambda column: column.place)
        for column in columns[:MOST_OFFERED]:
            objection = self.objection(name, column)
            line = headers_line(
                self.source, {name: self._series(name, column) or self.naming(column)}
            )
            ending = f", {objection}." if objection else f":\n    {line}"
            lines.append(self.shown(column) + ending)
        if len(columns) > MOST_OFFERED:
            others = listed((f'"{each.header}"' for each in columns[MOST_OFFERED:]), 15)
            lines.append(f"There are also {others}.")
        if not lines:
            return "No column's cells suit it. Add one, or check the sheet and `header_row`."
        where = "to the command" if self.source.is_bare else "beside `file:`"
        return "\n  ".join([f"Add the line of the right column {where}.", *lines])
