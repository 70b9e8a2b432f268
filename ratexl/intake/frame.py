"""The tables that a case can hold, and one of them as typed columns."""

from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import Literal, NamedTuple

import numpy as np

from ratexl.arrays import Array, as_slice
from ratexl.errors import Problem
from ratexl.text import counted

Kind = Literal[
    "money", "ceiling", "count", "ratio", "number", "year", "date", "valuation", "band", "text"
]
"""A `ceiling` is an amount that may be unlimited."""

KEYS = ("year", "date", "band", "lower", "upper")
"""The columns that say which row this is, rather than how much is in it."""
LABELS = ("id", "description")
ADDITIVE = ("premium", "risks", "sum_insured", "amount", "paid", "outstanding", "alae", "loss")
"""The columns whose rows add up."""
SIZES = frozenset({"sum_insured", "mean", "upper", "band", "limit"})
"""A profile needs one of these to tell how large its risks are."""
SHARES_OF_VALUE = ("attachment", "limit")
"""In a profile, a percentage in these is a share of the insured value."""


class Shape(NamedTuple):
    """One kind of table: the columns that it may have, and those that it must."""

    name: str
    kinds: Mapping[str, Kind]
    needs: tuple[tuple[str, ...], ...]
    """Sets of columns, any one of which makes a table."""
    points: bool = False
    """Whether its columns can be told by their order alone."""
    at_a_pinch: tuple[tuple[str, ...], ...] = ()
    """Sets that make a table only where no sheet and no row has one of `needs`."""
    extras: tuple[str, ...] = ()
    """Columns that serve only to convert or combine rows, and are looked for only then."""
    unsure: tuple[str, ...] = ()
    """Columns that only the looser reading of headers finds, since it checks their cells."""
    converted: tuple[str, ...] = ()
    """Columns of another kind than money that are in a currency all the same."""

    def with_extras(self, *names: str) -> "Shape":
        """With some of `id`, `valuation` and `currency`."""
        kinds: dict[str, Kind] = {"id": "text", "valuation": "valuation", "currency": "text"}
        added = {name: kinds[name] for name in names}
        return self._replace(kinds={**self.kinds, **added}, extras=names)

    def is_money(self, name: str) -> bool:
        """Whether a column's figures are in a currency."""
        return self.kinds[name] in ("money", "ceiling") or name in self.converted

    def holds_figures(self, name: str) -> bool:
        """Whether a column holds amounts, counts or ratios."""
        return self.kinds[name] not in ("text", "year", "date", "valuation")

    def enough(self, columns: Sequence[str] | set[str], *, at_a_pinch: bool = False) -> bool:
        """Whether these columns make a table."""
        needs = self.needs + self.at_a_pinch if at_a_pinch else self.needs
        return any(set(need) <= set(columns) for need in needs)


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
    needs=(("premium",), ("risks", "limit")),
    at_a_pinch=(("sum_insured",), ("risks", "upper"), ("risks", "band"), ("risks", "mean")),
).with_extras("id", "valuation", "currency")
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
        "attachment": "money",
        "segment": "text",
        "event": "text",
    },
    needs=(("amount",), ("paid", "outstanding")),
    unsure=("attachment", "segment", "event"),
).with_extras("valuation", "currency")
EVENTS = Shape(
    "event curve",
    {"loss": "money", "frequency": "ratio", "return_period": "number"},
    needs=(("loss", "frequency"), ("loss", "return_period")),
).with_extras("currency")
SCALE = Shape(
    "first-loss scale", {"x": "ratio", "exposure": "ratio"}, needs=(("x", "exposure"),), points=True
)
C_TABLE = Shape(
    "table of c", {"size": "money", "c": "number"}, needs=(("size", "c"),), points=True
).with_extras("currency")
FACTORS = Shape(
    "table of factors",
    {"limit": "money", "factor": "ratio"},
    needs=(("limit", "factor"),),
    points=True,
).with_extras("currency")
LIMITED_MEANS = FACTORS._replace(converted=("factor",))
RATES = Shape(
    "list of losses", {"rate": "ratio", "weight": "ratio"}, needs=(("rate",),), points=True
)
AMOUNTS = Shape(
    "list of claims", {"amount": "money"}, needs=(("amount",),), points=True
).with_extras("id", "valuation", "currency")
LOSSES = Shape(
    "list of losses",
    {"rate": "ratio", "loss": "money", "size": "money"},
    needs=(("rate",), ("loss", "size")),
).with_extras("id", "valuation", "currency")
PREMIUMS = Shape(
    "table of premiums",
    {"year": "year", "premium": "money"},
    needs=(("year", "premium"),),
    points=True,
).with_extras("valuation", "currency")
CLAIMS_INDEX = Shape(
    "claims index", {"year": "year", "index": "ratio"}, needs=(("year", "index"),), points=True
).with_extras("valuation")
TARIFF_INDEX = CLAIMS_INDEX._replace(name="tariff index")


@lru_cache(maxsize=16)
def _all_blank(rows: int) -> Array:
    """It takes no memory, and cannot be changed."""
    return np.broadcast_to(np.nan, rows)


class Frame(NamedTuple):
    """A table as typed columns. Numbers are NaN and texts are empty where a cell is blank."""

    columns: dict[str, Array]
    rows: int
    where: Callable[[int, str], str]
    absent: Mapping[str, Array] = {}
    """The rows whose part of the table lacks the column altogether."""
    percentages: Mapping[str, Array] = {}
    """The rows whose `attachment` or `limit` is a share of the insured value, such as 0.05."""
    history: "Frame | None" = None
    """Every valuation, if they are wanted. Its column `claim` is the row here that each is of."""

    def take(self, kept: Array) -> "Frame":
        """The marked rows."""
        if kept.all():
            return self
        rows = np.flatnonzero(kept)
        some = as_slice(rows)

        def of_rows(columns: Mapping[str, Array]) -> dict[str, Array]:
            return {name: column[some] for name, column in columns.items()}

        def where(row: int, name: str) -> str:
            return self.where(int(rows[row]), name)

        return Frame(
            of_rows(self.columns), len(rows), where, of_rows(self.absent), of_rows(self.percentages)
        )

    def given(self, name: str) -> Array:
        """True for each row whose part of the table has the column."""
        if name in self.absent:
            return ~self.absent[name]
        return np.full(self.rows, name in self.columns)

    def numbers(self, name: str) -> Array:
        """The column, or all NaN if there is none."""
        if name in self.columns:
            return self.columns[name]
        return _all_blank(self.rows)

    def blank(self, name: str) -> Array:
        """True for each row that has the column and no figure in it."""
        if name not in self.columns:
            return np.zeros(self.rows, dtype=bool)
        return np.asarray(np.isnan(self.columns[name]) & self.given(name))

    def faults(self, rows: Array, name: str, found: str, mend: str = "") -> list[Problem]:
        """A problem for each of the first few marked rows; `{}` in `found` is the cell's value."""
        marked = rows.nonzero()[0].tolist()
        problems = [
            Problem(self.where(row, name), found.replace("{}", self._shown(row, name)), mend)
            for row in marked[:5]
        ]
        if len(marked) > 5:
            further = len(marked) - 6
            more = f"the same fault, here and in {counted(further, 'more row')}."
            more = more if further else "the same fault."
            problems.append(Problem(self.where(marked[5], name), more))
        return problems

    def _shown(self, row: int, name: str) -> str:
        if name not in self.columns:
            return ""
        value = self.columns[name][row]
        if isinstance(value, str):
            return value
        return format(value, "g" if name == "year" else ",.12g")

    def places(self, rows: Array, name: str) -> str:
        """Where the first few marked rows are, and how many more there are."""
        marked = np.flatnonzero(rows).tolist()
        places = "; ".join(self.where(row, name) for row in marked[:3])
        if len(marked) > 3:
            places += f" and {counted(len(marked) - 3, 'more row')}"
        return places


def amounts_of(frame: Frame) -> Array:
    """Each row's `amount`, or else its `paid` and `outstanding`."""
    added = frame.numbers("paid") + frame.numbers("outstanding")
    return np.where(frame.given("amount"), frame.numbers("amount"), added)


def stack(frames: Sequence[Frame]) -> Frame:
    """The frames' rows one after the other, under all of their columns."""
    if len(frames) == 1:
        return frames[0]
    firsts = [0, *accumulate(frame.rows for frame in frames)]
    dtypes = {name: column.dtype for frame in frames for name, column in frame.columns.items()}
    columns = {}
    absent = {}
    for name, dtype in dtypes.items():
        blank = "" if dtype.kind == "O" else np.nan
        parts = [frame.columns.get(name, np.full(frame.rows, blank, dtype)) for frame in frames]
        columns[name] = np.concatenate(parts)
        absent[name] = ~np.concatenate([frame.given(name) for frame in frames])

    def where(row: int, name: str) -> str:
        part = bisect_right(firsts, row) - 1
        return frames[part].where(row - firsts[part], name)

    percentages = {
        name: np.concatenate(
            [frame.percentages.get(name, np.zeros(frame.rows, dtype=bool)) for frame in frames]
        )
        for name in {name for frame in frames for name in frame.percentages}
    }
    return Frame(columns, firsts[-1], where, absent, percentages)
