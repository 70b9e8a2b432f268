"""Exchange rates as a case writes them: by currency, by currency and year, or the reverse."""

import re
from collections.abc import Callable, Iterator
from typing import Annotated, Any, NamedTuple, TypeVar

from ratexl.case.fields import FaultError, ReadBy, Schema, amount, read_year

T = TypeVar("T")
Rates = dict[str, float | dict[int, float]]
"""Units of the case's currency for one of each other: one rate, or one for each year."""

_FORMS = "Write it like `{USD: 0.92}`, or by year like `{USD: {2023: 0.9, 2024: 0.92}}`."


class _Entry(NamedTuple):
    """One rate as it is written."""

    key: tuple[str, ...]
    currency: str
    year: str | None
    rate: Any


def _code(text: str) -> str:
    if not re.fullmatch("[A-Za-z]{3}", text):
        raise ValueError(
            f'"{text[:40]}" is not a currency\'s code.\nWrite its three letters, like `USD`.'
        )
    return text.upper()


def _read(read: Callable[[Any], T], text: Any, key: tuple[str, ...]) -> T:
    try:
        return read(text)
    except ValueError as error:
        raise FaultError(key, str(error)) from None


def _entries(outer: str, value: Any) -> Iterator[_Entry]:
    """The rates under one key, which is a currency or a year."""
    is_year = outer[:1].isdigit()
    if not isinstance(value, dict):
        if is_year:
            raise FaultError(outer, f"this names no currency.\n{_FORMS}")
        yield _Entry((outer,), currency=outer, year=None, rate=value)
        return
    if not value:
        raise FaultError(outer, f"no rate is given.\n{_FORMS}")
    for inner, rate in value.items():
        if is_year:
            yield _Entry((outer, inner), currency=inner, year=outer, rate=rate)
        else:
            yield _Entry((outer, inner), currency=outer, year=inner, rate=rate)


def _add(rates: Rates, entry: _Entry) -> None:
    code = _read(_code, entry.currency, entry.key)
    rate = _read(amount(zero=False), entry.rate, entry.key)
    twice = FaultError(entry.key, f"{code} is given twice.\nKeep one rate, or one for each year.")
    if entry.year is None:
        if code in rates:
            raise twice
        rates[code] = rate
        return
    year = _read(read_year, entry.year, entry.key)
    by_year = rates.setdefault(code, {})
    if not isinstance(by_year, dict) or year in by_year:
        raise twice
    by_year[year] = rate


def read_rates(written: Any) -> Rates:
    """Raises ValueError."""
    if not isinstance(written, dict):
        raise ValueError(f"this is not a mapping.\n{_FORMS}")
    rates: Rates = {}
    for outer, value in written.items():
        for entry in _entries(outer, value):
            _add(rates, entry)
    return rates


_FIGURE = {"type": ["number", "string"]}
_FIGURES = {"type": "object", "additionalProperties": _FIGURE}
ExchangeRates = Annotated[
    Rates,
    ReadBy(read_rates),
    Schema(type="object", additionalProperties={"anyOf": [_FIGURE, _FIGURES]}),
]
