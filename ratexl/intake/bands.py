"""Band labels such as "100,001 – 250,000", "1m-2m", "up to 50k" and "> 15m"."""

import re

import numpy as np

from ratexl.arrays import Array
from ratexl.intake.tokens import tidy, tokenise

_BELOW = (
    r"<=?|≤|up ?to|to|under|below|less than|bis zu|bis|unter|jusqu'?a|moins de|hasta|menos de|"
    r"fino a|tot en met|tot|t/m"
)
_ABOVE = (
    r">=?|≥|over|above|more than|greater than|from|uber|ueber|ab|mehr als|plus de|au-dela de|mas "
    r"de|desde|oltre|piu di|boven|meer dan|vanaf"
)
_AND_ABOVE = (
    r"\+|-|(?:and|&|or) (?:above|over|more|up)|und mehr|et plus|y mas|e oltre|en meer|en hoger"
)
_UP_TO = re.compile(rf"(?:{_BELOW}) ?(.+)")
_OVER = re.compile(rf"(?:{_ABOVE}) ?(.+)|(.+?) ?(?:{_AND_ABOVE})")
_BETWEEN = re.compile(
    rf"(?:(?:{_ABOVE}|von|de|da|van) ?|[\[\]])?(.*?\d.*?) ?(?:-|\.\.+|<=?|≤| (?:{_BELOW}|a) )"
    rf" ?(?:(?:{_BELOW}) ?)?(.*\d.*?)[\[\]]?"
)


def split_label(label: str) -> tuple[str, str] | None:
    """The texts of a label's lower and upper bound."""
    text = tidy(label[:100])
    return _between(text) or _up_to(text) or _over(text)


def _between(text: str) -> tuple[str, str] | None:
    match = _BETWEEN.fullmatch(text)
    if not match:
        return None
    lower, upper = match.groups()
    low = tokenise(lower)
    high = tokenise(upper)
    if not low or not high:
        return None
    # In "1-2m" the unit is written once; in "500,000-1m" it is not shared.
    if high.has_unit and not low.has_unit and _rough(low.digits) < _rough(high.digits):
        _, _, after_digits = upper.rpartition(high.digits[-1])
        unit = re.search(r"[a-z]+", after_digits)
        if unit:
            lower = f"{low.digits} {unit[0]}"
    return lower, upper


def _up_to(text: str) -> tuple[str, str] | None:
    match = _UP_TO.fullmatch(text)
    if match and tokenise(match[1]):
        return "0", match[1]
    return None


def _over(text: str) -> tuple[str, str] | None:
    match = _OVER.fullmatch(text)
    if not match:
        return None
    lower = match[1] or match[2]
    return (lower, "unlimited") if tokenise(lower) else None


def _rough(digits: str) -> float:
    """Enough of a value to order two bounds before the decimal mark is known."""
    ungrouped = re.sub(r"[., ](?=\d{3}(?!\d))|[., ](?=.*[.,])| ", "", digits)
    return float(ungrouped.replace(",", "."))


def close_gaps(lower: Array, upper: Array) -> Array:
    """100,001 after a band that ends at 100,000 means "above 100,000"."""
    ends = set(upper.tolist())
    return np.array([_joined(low, ends) for low in lower.tolist()])


def _joined(lower: float, ends: set[float]) -> float:
    """The end of a band that is a unit or a cent below `lower`, else `lower` itself."""
    if lower > 50:  # A smaller bound may be in millions, where a gap of 1 is a real one.
        for gap in (1, 0.01):
            end = round(lower - gap, 2)
            if end in ends:
                return end
    return lower
