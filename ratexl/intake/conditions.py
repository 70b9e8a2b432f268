"""The values of `where` and `where_not`, and the rows of a column that meet them."""

import datetime
import operator
import re
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ratexl.amounts import parse_amount, parse_number
from ratexl.arrays import Array
from ratexl.boundary import NEAR
from ratexl.intake.dates import end_of_day, readings
from ratexl.intake.headers import plain
from ratexl.intake.texts import Coded
from ratexl.intake.valuations import times_by_order

_COMPARISON = re.compile(r"(>=|<=|!=|<>|==|[<>=≥≤≠])\s*(.+)", re.DOTALL)
_SPELLINGS = {"≥": ">=", "≤": "<=", "==": "=", "<>": "!=", "≠": "!="}
_OPERATORS: dict[str, Callable[[Array, int], Array]] = {
    ">": operator.gt,
    ">=": operator.ge,
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "!=": operator.ne,
}


class Condition(NamedTuple):
    """A value such as `Fire`, or a comparison such as `>= 2020-01-01`."""

    text: str
    sign: str
    operand: str
    number: float | None
    time: float | None
    """The operand as a date, in years."""

    @classmethod
    def of(cls, text: str) -> "Condition":
        """From the text in a case."""
        comparison = _COMPARISON.fullmatch(text.strip())
        sign, operand = comparison.groups() if comparison else ("=", text.strip())
        return cls(text, _SPELLINGS.get(sign, sign), operand, _number(operand), _time(operand))


def _number(text: str) -> float | None:
    for parse in (parse_amount, parse_number):
        try:
            return parse(text)
        except ValueError:
            continue
    return None


def _time(text: str) -> float | None:
    try:
        return end_of_day(datetime.date.fromisoformat(text)) if "-" in text else None
    except ValueError:
        return None


class Met(NamedTuple):
    """For each row, whether it meets a condition, and whether that cannot be told."""

    rows: Array
    unknown: Array


class Values:
    """A column as a condition sees it: as texts, figures in whole units, or dates."""

    def __init__(
        self,
        labels: Callable[[], Coded] | None,
        numbers: Callable[[], Array],
        holds_times: bool = False,
        date_order: str | None = None,
    ) -> None:
        self._labels = labels
        self._numbers = numbers
        self.holds_times = holds_times
        self.date_order = date_order

    @cached_property
    def labels(self) -> Coded | None:
        """None for a column that only we have, such as a year from a sheet's name."""
        return self._labels() if self._labels else None

    @cached_property
    def numbers(self) -> Array:
        """NaN where a cell holds none."""
        return self._numbers()

    def _times(self) -> list[Array]:
        if self.labels is None:
            return [self.numbers]
        by_order = times_by_order(self.labels.names, self.date_order)
        return [times[self.labels.codes] for times in by_order]

    def meeting(self, condition: Condition) -> Met:
        """Raises ValueError if it cannot be applied."""
        is_literal = condition.text != condition.operand and self._having(condition.text).any()
        if is_literal:  # Such as the band "> 15m".
            return Met(self._having(condition.text), self._having(""))
        if condition.sign in ("=", "!="):
            return self._equal(condition)
        if condition.number is None and condition.time is None:
            raise ValueError(
                f'"{condition.text[:40]}" compares with neither a figure nor a date.\n'
                'Write it like "> 0", ">= 1.5m" or "< 2024-01-01".'
            )
        return self._compared(condition)

    def _having(self, text: str) -> Array:
        if self.labels is None:
            return np.zeros(len(self.numbers), dtype=bool)
        wanted = plain(text)
        return self.labels.test(lambda name: plain(name) == wanted)

    def _equal(self, condition: Condition) -> Met:
        equal = self._having(condition.operand)
        if condition.number is not None or condition.time is not None:
            equal = equal | self._compared(condition._replace(sign="=")).rows
        if condition.sign == "!=":
            return Met(~equal, np.zeros(len(equal), dtype=bool))
        return Met(equal, self._having("") & ~equal)

    def _compared(self, condition: Condition) -> Met:
        if condition.time is not None:
            bound = condition.time
            versions = self._times()
        else:
            bound = condition.number or 0.0
            versions = self._times() if self.holds_times else [self.numbers]
            if self.holds_times and 1900 <= bound <= 2200:
                versions = [np.ceil(times) - 1 for times in versions]
        compare = _OPERATORS[condition.sign]
        first, *others = (compare(_side(each, bound), 0) & ~np.isnan(each) for each in versions)
        if any((first != other).any() for other in others):
            raise ValueError(
                f'which rows are "{condition.text}" depends on the order of day, month and year.\n'
                "Write `date_order: dmy`, `mdy` or `ymd` beside `file:`."
            )
        return Met(first, np.isnan(versions[0]))


def _side(values: Array, bound: float) -> Array:
    """-1 below the bound, 1 above it, and 0 at it, but for the rounding of a change of unit."""
    return np.where(np.abs(values - bound) <= NEAR * 1e-3 * abs(bound), 0, np.sign(values - bound))


def any_of(conditions: Sequence[Condition], met: Sequence[Met]) -> Met:
    """One of a list must hold. But a floor with a ceiling above it is a range, and every `!=`
    must hold.
    """
    floors = [each for each in conditions if each.sign in (">", ">=")]
    ceilings = [each for each in conditions if each.sign in ("<", "<=")]
    rows = {condition: each.rows for condition, each in zip(conditions, met)}
    if len(floors) == len(ceilings) == 1 and _bound(floors[0]) <= _bound(ceilings[0]):
        rows[floors[0]] = rows[floors[0]] & rows.pop(ceilings[0])
    required = [each for condition, each in rows.items() if condition.sign == "!="]
    choices = [each for condition, each in rows.items() if condition.sign != "!="]
    if choices:
        required.append(np.any(choices, axis=0))
    meets = np.all(required, axis=0)
    return Met(meets, np.any([each.unknown for each in met], axis=0) & ~meets)


def _bound(condition: Condition) -> float:
    return condition.time or condition.number or 0.0


def are_dates(sample: Sequence[str]) -> bool:
    """Whether most of the texts are dates, and not figures."""
    return sum(not text.isdigit() and bool(readings(text)) for text in sample) > len(sample) / 2
