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
    match = _NUMBER.fullmatch(text.strip().lower()) if len(text) < 100 else None
    if not match:
        raise ValueError(
            f'"{text[:40]}" is not a number.\n'
            "Write it like 1500000, 1,500,000, 1.5m or 60%, with a point for decimals."
        )
    digits, exponent, suffix = match.groups()
    # Shifting the exponent keeps 1.1m and 1100000 the same float.
    value = float(f"{digits.translate(_MARKS)}e{int(exponent or 0) + SUFFIXES.get(suffix, 0)}")
    if abs(value) > LARGEST or 0 < abs(value) < SMALLEST:
        raise ValueError(f"{text} is out of range.\nUse 0, or a size from 1e-30 to 1e30.")
    return value


def parse_amount(text: str, *, unlimited: bool = False) -> float:
    if unlimited and text.strip().lower() in UNLIMITED:
        return math.inf
    if text.rstrip().endswith(("%", "‰")):
        raise ValueError(f"{text} is a percentage.\nWrite a plain figure here, like 1.5m or 104.")
    return parse_number(text)


def parse_layer(text: str) -> tuple[float, float]:
    """The priority and cover of `3.5m xs 1.5m`."""
    match = _LAYER.fullmatch(text.strip()) if len(text) < 200 else None
    if not match:
        raise ValueError(f'"{text[:40]}" is not a layer.\nWrite it like `3.5m xs 1.5m`.')
    return parse_amount(match[2]), parse_amount(match[1], unlimited=True)


def short(amount: float) -> str:
    """`1.5m` where that is exact, else every digit of a large amount."""
    if math.isinf(amount):
        return "unlimited"
    unit, suffix = (1e9, "bn") if amount >= 1e9 else (1e6, "m") if amount >= 1e6 else (1e3, "k")
    count = round(amount / unit, 3 if unit > 1e3 else 1)
    if count >= 1 and math.isclose(count * unit, amount):
        return f"{count:.12g}{suffix}"
    return f"{amount:,.0f}" if abs(amount) >= 1000 else f"{amount:.6g}"


def percent(ratio: float) -> str:
    return f"{ratio * 100:.4g}%"


def layer_label(priority: float, top: float) -> str:
    return f"{short(top - priority)} xs {short(priority)}"
