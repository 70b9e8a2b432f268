"""Band labels such as "100,001 – 250,000", "1m-2m", "up to 50k" and "> 15m"."""

import re

import numpy as np

from ratexl.arrays import Array
from ratexl.intake.numbers import tidy, tokenise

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
    if (
        (match := _BETWEEN.fullmatch(text))
        and (low := tokenise(match[1]))
        and (high := tokenise(match[2]))
    ):
        unit = re.search(r"[a-z]+", match[2].rsplit(high.digits[-1], 1)[-1])
        # In "1-2m" the unit is written once; in "500,000-1m" it is not shared.
        shared = high.has_unit and not low.has_unit and _rough(low.digits) < _rough(high.digits)
        return (f"{low.digits} {unit[0]}" if shared and unit else match[1]), match[2]
    if (match := _UP_TO.fullmatch(text)) and tokenise(match[1]):
        return "0", match[1]
    if (match := _OVER.fullmatch(text)) and tokenise(match[1] or match[2]):
        return match[1] or match[2], "unlimited"
    return None


def _rough(digits: str) -> float:
    """Enough of a value to order two bounds before the decimal mark is known."""
    return float(re.sub(r"[., ](?=\d{3}(?!\d))|[., ](?=.*[.,])| ", "", digits).replace(",", "."))


def close_gaps(lower: Array, upper: Array) -> Array:
    """100,001 after a band that ends at 100,000 means "above 100,000"."""
    ends = set(upper.tolist())
    joined = [
        next(
            (round(low - gap, 2) for gap in (1, 0.01) if low > 50 and round(low - gap, 2) in ends),
            low,
        )
        for low in lower.tolist()
    ]
    return np.array(joined)
