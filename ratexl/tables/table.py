"""The one table type that feeds every format, and how its cells read."""

import math
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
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
        if " " in column:
            return printable(column.strip())
        return printable(" ".join(SPELLINGS.get(word, word) for word in column.split("_")))

    def records(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, map(plain_value, row))) for row in self.rows)

    def only(self, *names: str, where: Callable[[dict[str, Any]], bool] | None = None) -> "Table":
        """Those columns, less any that are empty."""
        records = [record for record in self.records() if where is None or where(record)]
        kept = [
            n
            for n in names or self.columns
            if n in self.columns and any(r[n] not in (None, "") for r in records)
        ]
        rows = [[record[name] for name in kept] for record in records]
        return self._replace(
            columns={name: self.columns[name] for name in kept}, rows=rows, brief=None
        )

    def with_brief(
        self, *names: str, where: Callable[[dict[str, Any]], bool] | None = None
    ) -> "Table":
        """The same table, of which a reader is shown only those columns and rows."""
        return self._replace(brief=self.only(*names, where=where))


class Stream(Generic[T]):
    """Rows that are made afresh each time, so that they need never be held at once."""

    def __init__(self, make: Callable[[], Iterable[T]]) -> None:
        self.make = make

    def __iter__(self) -> Iterator[T]:
        return iter(self.make())


def across(*columns: Any) -> list[Row]:
    """Rows from columns, where a single value stands for every row."""
    count = max(
        (len(each) for each in columns if isinstance(each, list) or np.ndim(each)), default=1
    )
    return list(
        zip(
            *(
                each
                if isinstance(each, list)
                else each.tolist()
                if np.ndim(each)
                else [each] * count
                for each in columns
            )
        )
    )


def each_as(kind: Kind, names: Iterable[str]) -> dict[str, Kind]:
    return dict.fromkeys(names, kind)


def ratio(top: float | None, bottom: float | None) -> float | None:
    return top / bottom if top is not None and bottom else None


def plain_value(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        value = value.item()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def decimals(values: Iterable[Any]) -> int:
    """For a column of money: none, unless its amounts are small."""
    largest = max((abs(value) for value in values if isinstance(value, float | int)), default=0)
    return min(max(4 - math.floor(math.log10(largest)), 0), 12) if 0 < largest < 1e4 else 0


def cell_text(value: Any, kind: Kind, places: int = 0) -> str:
    if value is None:
        return "" if kind == "text" else "-"
    if isinstance(value, str) or kind in ("text", "year"):
        return printable(str(value))
    match kind:
        case "money":
            return f"{value:z,.{places}f}"
        case "bound":
            return short(value)
        case "count":
            return f"{value:,.0f}" if value == round(value) or value >= 100 else f"{value:.3g}"
        case "rate":
            return f"{value * 100:.1e}%" if 0 < value < 5e-6 else f"{value:z.3%}"
        case "percent":
            return (
                f"{value * 100:.2g}%"
                if 0 < value < 0.001
                else f"{value:z,.{1 if abs(value) >= 0.01 or not value else 2}%}"
            )
        case "change":
            return f"{value:+z,.1%}"
        case "points":
            return f"{value:+z.3%}"
        case "index":
            return f"{value:,.1f}"
    return (
        f"{value:,.0f}"
        if 1e5 <= abs(value) < 1e15
        else f"{value:,.2f}"
        if 1e5 > abs(value) >= 10
        else f"{value:z#.4g}"
    )


def text_rows(table: Table, most: int) -> tuple[list[list[str]], int]:
    """The first rows as a reader sees them, and how many more there are."""
    rows: list[list[Any]] = []
    more = 0
    for row in table.rows:
        if len(rows) < most:
            rows.append([plain_value(value) for value in row])
        else:
            more += 1
    places = [decimals(column) for column in zip(*rows)]
    return [
        [cell_text(*each) for each in zip(row, table.columns.values(), places)] for row in rows
    ], more


def assumptions(notes: Notes) -> Table:
    rows = [
        (each.key, "case" if each.given else "default", each.text) for each in notes.assumptions
    ]
    return Table(
        "assumptions", "Assumptions", {"key": "text", "source": "text", "assumption": "text"}, rows
    )
