"""Amounts, ratios and layers as people type them in a case, and back again."""

import math
import re

LARGEST = 1e30
SMALLEST = 1e-30
SUFFIXES = {"k": 3, "m": 6, "mn": 6, "bn": 9, "%": -2, "‰": -3}
UNLIMITED = frozenset({"unlimited", "inf", ".inf", "infinity", "∞"})

_NUMBER = re.compile(
    r"([-+]?(?:[1-9]\d{0,2}(?:,\d{3})+|[1-9]\d{0,2}(?:['’ \xa0]\d{3})+|\d+(?:_\d+)*|(?=\.\d))"
    r"(?:\.\d*)?)(?:e([-+]?\d{1,3}))?\s*(k|mn?|bn|%|‰)?",
    re.ASCII,
)
_MARKS = str.maketrans("", "", ",_'’ \xa0")
_LAYER = re.compile(r"(.+?)\s*(?:xs|x/s|excess of)\s*(.+)", re.IGNORECASE)


def parse_number(text: str) -> float:
    """`1_500_000`, `1,500,000`, `1.5e6`, `1.5m` or `60%`. The decimal mark is a point."""
    if text.isascii() and text.isdigit() and len(text) < 30:
        return float(text)
    match = len(text) < 100 and _NUMBER.fullmatch(text.strip().lower())
    if not match:
        raise ValueError(
            f'"{text[:40]}" is not a number.\n'
            "Write it like 1500000, 1,500,000, 1.5m or 60%, with a point for decimals."
        )
    digits, exponent, suffix = match.groups()
    # Shifting the exponent keeps 1.1m and 1100000 the same float.
    power = int(exponent or 0) + SUFFIXES.get(suffix, 0)
    value = float(f"{digits.translate(_MARKS)}e{power}")
    if abs(value) > LARGEST or 0 < abs(value) < SMALLEST:
        raise ValueError(f"{text} is out of range.\nUse 0, or a size from 1e-30 to 1e30.")
    return value


def parse_amount(text: str, *, unlimited: bool = False) -> float:
    """A number that is no percentage; infinity for `unlimited`, where that is allowed."""
    if unlimited and text.strip().lower() in UNLIMITED:
        return math.inf
    if text.rstrip().endswith(("%", "‰")):
        raise ValueError(f"{text} is a percentage.\nWrite a plain figure here, like 1.5m or 104.")
    return parse_number(text)


def parse_layer(text: str) -> tuple[float, float]:
    """The priority and cover of `3.5m xs 1.5m`."""
    match = len(text) < 200 and _LAYER.fullmatch(text.strip())
    if not match:
        raise ValueError(f'"{text[:40]}" is not a layer.\nWrite it like `3.5m xs 1.5m`.')
    cover, priority = match.groups()
    return parse_amount(priority), parse_amount(cover, unlimited=True)


def short(amount: float) -> str:
    """`1.5m` where that is exact, else every digit of a large amount."""
    if math.isinf(amount):
        return "unlimited"
    unit, suffix, decimals = _unit_for(amount)
    count = round(amount / unit, decimals)
    if count >= 1 and math.isclose(count * unit, amount):
        return f"{count:.12g}{suffix}"
    if abs(amount) >= 1000:
        return f"{amount:,.0f}"
    return f"{amount:.6g}"


def _unit_for(amount: float) -> tuple[float, str, int]:
    """The unit, its suffix, and the most decimals to write before the suffix."""
    if amount >= 1e9:
        return 1e9, "bn", 3
    if amount >= 1e6:
        return 1e6, "m", 3
    return 1e3, "k", 1


def percent(ratio: float) -> str:
    """`12.35%` for 0.12345678: four significant digits."""
    return f"{ratio * 100:.4g}%"


def layer_label(priority: float, top: float) -> str:
    """`3.5m xs 1.5m` for a priority of 1.5m and a top of 5m."""
    return f"{short(top - priority)} xs {short(priority)}"
