"""The one table type that feeds every format, and how its cells read."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any, Generic, Literal, NamedTuple, TypeVar

import numpy as np

from ratexl.amounts import short
from ratexl.notes import Notes
from ratexl.rating.methods import SIDE_BY_SIDE
from ratexl.text import printable

Kind = Literal[
    "text",
    "year",
    "count",
    "money",
    "bound",
    "rate",
    "percent",
    "change",
    "points",
    "index",
    "number",
]
"""A `rate` is a share of the premium, and `points` a difference of two; a `bound` reads 1.5m."""

Row = Sequence[Any]
T = TypeVar("T")
MOST_DECIMALS = 12
SPELLINGS = {
    **{method.value: method.label for method in SIDE_BY_SIDE},
    "rrol": "RROL",
    "rol": "ROL",
    "sd": "SD",
    "var": "VaR",
    "tvar": "TVaR",
    "lev": "LEV",
    "ilf": "ILF",
    "aic": "AIC",
    "bic": "BIC",
    "ks": "KS",
    "cvm": "CvM",
    "asif": "as-if",
    "alae": "ALAE",
    "over": "/",
}
"""How a word of a column's name is written in its heading."""


class Table(NamedTuple):
    """Named columns of figures, each of a kind that says how it reads."""

    name: str
    title: str
    columns: Mapping[str, Kind]
    rows: Iterable[Row]
    """Can be run through more than once. None or NaN stands for a figure that does not exist."""
    note: str = ""
    """What the table shows in this case."""
    brief: "Table | None" = None
    """The same, arranged for a reader, where the full table is too wide or too long."""
    bulk: bool = False
    """Too long for anything but CSV."""
    headings: Mapping[str, str] = {}
    """By column, a user's own text that heads it, such as a layer's name."""

    def heading(self, column: str) -> str:
        """What a reader sees above a column: a user's text as it is, or our name as words."""
        if column in self.headings:
            return printable(self.headings[column])
        words = [SPELLINGS.get(word, word) for word in column.split("_")]
        return printable(" ".join(words))

    def records(self) -> Iterator[dict[str, Any]]:
        """Each row as plain Python values, by column."""
        names = [str(name) for name in self.columns]  # Some are members of an enumeration.
        return (dict(zip(names, map(plain_value, row))) for row in self.rows)

    def only(self, *names: str, where: Callable[[dict[str, Any]], bool] | None = None) -> "Table":
        """Those columns (all, if none is named), less any that are absent or empty."""
        records = [record for record in self.records() if where is None or where(record)]
        present = [name for name in names or self.columns if name in self.columns]
        kept = [name for name in present if not _is_empty(name, records)]
        columns = {name: self.columns[name] for name in kept}
        rows = [[record[name] for name in kept] for record in records]
        return self._replace(columns=columns, rows=rows, brief=None)

    def with_brief(
        self, *names: str, where: Callable[[dict[str, Any]], bool] | None = None
    ) -> "Table":
        """The same table, of which a reader is shown only those columns and rows."""
        return self._replace(brief=self.only(*names, where=where))


def records_by_name(tables: Iterable[Table]) -> dict[str, list[dict[str, Any]]]:
    """Each table's rows as plain Python values."""
    return {table.name: list(table.records()) for table in tables}


def _is_empty(column: str, records: list[dict[str, Any]]) -> bool:
    return all(record[column] in (None, "") for record in records)


class Stream(Generic[T]):
    """Rows that are made afresh each time, so that they need never be held at once."""

    def __init__(self, make: Callable[[], Iterable[T]]) -> None:
        self.make = make

    def __iter__(self) -> Iterator[T]:
        return iter(self.make())


def _is_column(values: Any) -> bool:
    return isinstance(values, list) or np.ndim(values) > 0


def _as_list(values: Any, count: int) -> Any:
    if isinstance(values, list):
        return values
    if _is_column(values):
        return values.tolist()
    return [values] * count


def across(*columns: Any) -> list[Row]:
    """Rows from columns, where a single value stands for every row."""
    count = max((len(each) for each in columns if _is_column(each)), default=1)
    lists = [_as_list(each, count) for each in columns]
    return list(zip(*lists))


def each_as(kind: Kind, names: Iterable[str]) -> dict[str, Kind]:
    """Columns that are all of one kind."""
    return dict.fromkeys(names, kind)


def by_layer(
    title: str, first: str, layers: Sequence[str], kind: Kind, rows: Sequence[Row]
) -> Table:
    """For a reader: a column of text named `first`, then a column of that kind for each layer."""
    headings = {f"layer_{i}": name for i, name in enumerate(layers)}
    columns: dict[str, Kind] = {first: "text", **each_as(kind, headings)}
    return Table(name="", title=title, columns=columns, rows=rows, headings=headings)


def ratio(top: float | None, bottom: float | None) -> float | None:
    """The quotient, or None if a figure is missing or the divisor is 0."""
    if top is None or not bottom:
        return None
    return top / bottom


def plain_value(value: Any) -> Any:
    """A cell as a Python value rather than numpy's, with None for NaN and infinity."""
    if isinstance(value, np.generic | np.ndarray):
        value = value.item()
    if isinstance(value, float) and not math.isfinite(value):
        return None
    return value


def decimals(values: Iterable[Any]) -> int:
    """For a column of money: none, unless its largest amount needs them to show five digits."""
    largest = max((abs(value) for value in values if isinstance(value, float | int)), default=0)
    if not 0 < largest < 1e4:
        return 0
    magnitude = math.floor(math.log10(largest))
    return min(4 - magnitude, MOST_DECIMALS)


def _count_text(value: float) -> str:
    if value == round(value) or value >= 100:
        return f"{value:,.0f}"
    return f"{value:.3g}"


def _rate_text(value: float) -> str:
    if 0 < value < 5e-6:  # It would read 0.000%.
        return f"{value * 100:.1e}%"
    return f"{value:z.3%}"


def _percent_text(value: float) -> str:
    if 0 < value < 0.001:
        return f"{value * 100:.2g}%"
    if value == 0 or abs(value) >= 0.01:
        return f"{value:z,.1%}"
    return f"{value:z,.2%}"


def _number_text(value: float) -> str:
    if 1e5 <= abs(value) < 1e15:
        return f"{value:,.0f}"
    if 10 <= abs(value) < 1e5:
        return f"{value:,.2f}"
    return f"{value:z#.4g}"


_FIGURE_TEXTS: dict[Kind, Callable[[float], str]] = {
    "bound": short,
    "count": _count_text,
    "rate": _rate_text,
    "percent": _percent_text,
    "change": "{:+z,.1%}".format,
    "points": "{:+z.3%}".format,
    "index": "{:,.1f}".format,
    "number": _number_text,
}


def cell_text(value: Any, kind: Kind, places: int = 0) -> str:
    """A cell as a reader sees it. `places` is the number of decimals of money."""
    if value is None:
        return "" if kind == "text" else "-"
    if isinstance(value, str) or kind in ("text", "year"):
        return printable(str(value))
    if kind == "money":
        return f"{value:z,.{places}f}"
    return _FIGURE_TEXTS[kind](value)


def text_rows(table: Table, most: int) -> tuple[list[list[str]], int]:
    """The first rows as a reader sees them, and how many more there are."""
    remaining = iter(table.rows)
    rows = [[plain_value(value) for value in row] for row in islice(remaining, most)]
    more = sum(1 for _ in remaining)
    kinds = table.columns.values()
    places = [decimals(column) for column in zip(*rows)]
    texts = [list(map(cell_text, row, kinds, places)) for row in rows]
    return texts, more


def assumptions(notes: Notes) -> Table:
    """What a run assumed, and whether the case or a default said so."""
    rows = []
    for each in notes.assumptions:
        source = "case" if each.given else "default"
        rows.append((each.key, source, each.text))
    columns = each_as("text", ["key", "source", "assumption"])
    return Table(name="assumptions", title="Assumptions", columns=columns, rows=rows)
