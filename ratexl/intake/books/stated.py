"""Values that a file states as text."""

import math
import re

from ratexl.intake.books.worksheet import ERROR

_ERROR = re.compile(r"#(?:REF!|DIV/0!|N/A|NAME\?|NULL!|NUM!|VALUE!|SPILL!|CALC!)|Err:\d{3}")


def is_error(text: str) -> bool:
    """Whether it is how a spreadsheet shows an error."""
    return bool(_ERROR.fullmatch(text))


def number_or_text(text: str) -> float | str:
    """What a cell that claims to be a number holds."""
    try:
        number = float(text)
    except ValueError:
        return text.strip()
    return number if math.isfinite(number) else ERROR
