"""Single values of Python, numpy, pandas and polars, as a case's texts or a sheet's cells."""

import datetime
import math
from decimal import Decimal
from numbers import Real
from os import PathLike, fsdecode
from typing import Any

import numpy as np

from ratexl.intake.cells import Cell
from ratexl.intake.quotients import LARGEST_EXACT

_BLANK_TYPES = frozenset({"NoneType", "NAType", "NaTType", "MaskedConstant"})


def is_single(value: Any) -> bool:
    """Whether it is a text, a number, a truth value, a date, a period, a path or a blank."""
    kinds = (str, int, float, Real, Decimal, np.bool_, datetime.date, np.datetime64, PathLike)
    return isinstance(value, kinds) or type(value).__name__ in {*_BLANK_TYPES, "Period"}


def as_text(value: Any) -> str | None:
    """A single value as it would be typed in a case, with every digit; None for a blank."""
    if isinstance(value, str):
        return str.__str__(value)
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, int | np.integer):
        return format(Decimal(int(value)))  # `str` raises for thousands of digits.
    if isinstance(value, float | Real | Decimal):
        return _figure_text(value)
    if type(value).__name__ in _BLANK_TYPES:
        return None
    if isinstance(value, datetime.date | np.datetime64):
        return _day_text(value)
    if isinstance(value, PathLike):
        return fsdecode(value)
    return _other_text(value)


def _other_text(value: Any) -> str:
    if type(value).__name__ == "Interval":  # A band, as `pandas.cut` makes it.
        return f"{as_text(value.left)} - {as_text(value.right)}"
    return str(value)


def _as_float(value: Any) -> float:
    """A 32-bit 0.6 is the 0.6 that it prints as, and not 0.60000002."""
    if isinstance(value, np.float32 | np.float16):
        return float(str(value))
    return float(value)


def _figure_text(value: Any) -> str | None:
    figure = _as_float(value)
    if math.isnan(figure):
        return None
    return repr(figure).removesuffix(".0")


def _day_text(value: datetime.date | np.datetime64) -> str | None:
    if isinstance(value, datetime.date):
        return f"{value.year:04}-{value.month:02}-{value.day:02}"
    if np.isnat(value):
        return None
    return str(value.astype("datetime64[D]"))


def _as_cell(value: Any) -> Cell:
    kind = type(value)
    if kind is str or (kind is float and math.isfinite(value)):
        return value
    if kind is not bool and isinstance(value, int | np.integer):
        # A longer one is a reference, whose last digits tell it from the next.
        return int(value) if abs(int(value)) < LARGEST_EXACT else as_text(value)
    if isinstance(value, float | np.floating | Decimal) and math.isfinite(value):
        return _as_float(value)
    return as_text(value) or ""


def items_of(column: Any) -> list[Any]:
    """A new list of the values of a sequence, an array or a series."""
    dtype = getattr(column, "dtype", None)
    if isinstance(dtype, np.dtype) and dtype.kind == "M":  # `tolist` would give nanoseconds.
        items = np.asarray(column).astype("datetime64[D]").tolist()
    elif hasattr(column, "tolist"):
        items = column.tolist()
    else:
        items = column
    if str(dtype).lower() == "float32":
        return [np.float32(each) if type(each) is float else each for each in items]
    return list(items)


def as_cells(column: Any) -> list[Cell]:
    """A column as a workbook would store it."""
    return list(map(_as_cell, items_of(column)))
