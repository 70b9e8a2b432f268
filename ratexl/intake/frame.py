"""The tables that a case can hold, and one of them as typed columns."""

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from ratexl.arrays import Array
from ratexl.errors import Problem

Kind = Literal["money", "ceiling", "count", "ratio", "number", "year", "date", "band", "text"]
"""A `ceiling` is an amount that may be unlimited."""


class Shape(NamedTuple):
    name: str
    kinds: Mapping[str, Kind]
    needs: tuple[tuple[str, ...], ...]
    """Sets of columns, any one of which makes a table."""
    points: bool = False
    """Whether its columns can be told by their order alone."""

    def enough(self, columns: Sequence[str] | set[str]) -> bool:
        return any(set(need) <= set(columns) for need in self.needs)


PROFILES = Shape(
    "profile",
    {
        "year": "year",
        "band": "band",
        "lower": "money",
        "upper": "ceiling",
        "premium": "money",
        "risks": "count",
        "sum_insured": "money",
        "mean": "money",
        "segment": "text",
        "curve": "text",
        "loss_ratio": "ratio",
        "claim_rate": "ratio",
        "attachment": "money",
        "limit": "ceiling",
        "share": "ratio",
    },
    (("premium",), ("risks", "limit")),
)
CLAIMS = Shape(
    "claims list",
    {
        "year": "year",
        "date": "date",
        "amount": "money",
        "paid": "money",
        "outstanding": "money",
        "limit": "ceiling",
        "alae": "money",
        "id": "text",
        "description": "text",
    },
    (("amount",), ("paid", "outstanding")),
)
EVENTS = Shape(
    "event curve",
    {"loss": "money", "frequency": "ratio", "return_period": "number"},
    (("loss", "frequency"), ("loss", "return_period")),
)
SCALE = Shape("first-loss scale", {"x": "ratio", "exposure": "ratio"}, (("x", "exposure"),), True)
C_TABLE = Shape("table of c", {"size": "money", "c": "number"}, (("size", "c"),), True)
FACTORS = Shape(
    "table of factors", {"limit": "money", "factor": "ratio"}, (("limit", "factor"),), True
)
RATES = Shape("list of losses", {"rate": "ratio", "weight": "ratio"}, (("rate",),), True)
AMOUNTS = Shape("list of claims", {"amount": "money"}, (("amount",),), True)
LOSSES = Shape(
    "list of losses",
    {"rate": "ratio", "loss": "money", "size": "money"},
    (("rate",), ("loss", "size")),
)


class Source(NamedTuple):
    """Where a table is, and what the user says about reading it."""

    place: str
    folder: Path
    files: Sequence[str]
    sheets: Sequence[str] = ()
    years: Sequence[int] = ()
    headers: Mapping[str, str | None] = {}
    scale: Mapping[str, float] = {}
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    header_row: int | None = None
    last_row: int | None = None
    start_month: int = 1


class Reading(NamedTuple):
    """How one sheet or text file was understood."""

    table: str
    path: Path
    name: str
    form: str
    header_row: int
    columns: list[tuple[str, str, str, float]]
    """Our name, their header, the column's letter, and the factor applied."""
    unused: list[str]
    used: int
    left_out: list[tuple[int, str]]
    empty_rows: int = 0


class Frame(NamedTuple):
    """Numbers are NaN and texts are empty where a cell is blank."""

    columns: dict[str, Array]
    rows: int
    where: Callable[[int, str], str]
    absent: Mapping[str, Array] = {}
    """The rows whose part of the table lacks the column altogether."""

    def given(self, name: str) -> Array:
        if name in self.absent:
            return ~self.absent[name]
        return np.full(self.rows, name in self.columns)

    def numbers(self, name: str) -> Array:
        return self.columns[name] if name in self.columns else np.broadcast_to(np.nan, self.rows)

    def blank(self, name: str) -> Array:
        if name not in self.columns:
            return np.zeros(self.rows, dtype=bool)
        return np.asarray(np.isnan(self.columns[name]) & self.given(name))

    def faults(self, rows: Array, name: str, found: str, mend: str = "") -> list[Problem]:
        """A problem for each of the first few marked rows; `{}` in `found` is the cell's value."""
        marked = np.flatnonzero(rows).tolist()
        problems = [
            Problem(self.where(row, name), found.replace("{}", self._shown(row, name)), mend)
            for row in marked[:5]
        ]
        if len(marked) > 5:
            more = f"the same fault, here and in {len(marked) - 6:,} more rows."
            problems.append(Problem(self.where(marked[5], name), more))
        return problems

    def _shown(self, row: int, name: str) -> str:
        value = self.columns[name][row] if name in self.columns else ""
        return (
            value if isinstance(value, str) else format(value, "g" if name == "year" else ",.12g")
        )

    def places(self, rows: Array, name: str) -> str:
        marked = np.flatnonzero(rows).tolist()
        more = f" and {len(marked) - 3:,} more rows" if len(marked) > 3 else ""
        return "; ".join(self.where(row, name) for row in marked[:3]) + more


def stack(frames: Sequence[Frame]) -> Frame:
    if len(frames) == 1:
        return frames[0]
    firsts = [0, *accumulate(frame.rows for frame in frames)]
    columns, absent = {}, {}
    for name, sample in {k: v for frame in frames for k, v in frame.columns.items()}.items():
        blank = "" if sample.dtype == object else np.nan
        columns[name] = np.concatenate(
            [frame.columns.get(name, np.full(frame.rows, blank, sample.dtype)) for frame in frames]
        )
        absent[name] = ~np.concatenate([frame.given(name) for frame in frames])

    def where(row: int, name: str) -> str:
        part = bisect_right(firsts, row) - 1
        return frames[part].where(row - firsts[part], name)

    return Frame(columns, firsts[-1], where, absent)
