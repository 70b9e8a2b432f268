"""Users' text, made safe to show."""

import re

_UNPRINTABLE = "[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]"


def printable(text: str) -> str:
    """Without the characters that would steer a terminal or break a file."""
    return text if text.isprintable() else re.sub(_UNPRINTABLE, " ", text)


def one_message(text: str) -> str:
    """Printable, and on one line but for our own further lines, which are indented."""
    return "\n  ".join(map(printable, text.split("\n  ")))


def counted(count: int, one: str, many: str = "") -> str:
    """`1 loss` or `1,200 losses`. Without `many`, the plural adds an s."""
    return f"{count:,} {one if count == 1 else many or one + 's'}"
