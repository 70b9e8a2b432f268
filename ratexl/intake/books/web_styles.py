"""What a web page's style rules say of a cell's number format, and of hidden rows."""

import re
from typing import NamedTuple

from ratexl.intake.books.number_formats import NumberFormat, named_format

_SELECTED_CLASS = re.compile(r"(?:t[dhr]|tbody|table)?\.([\w-]+)", re.I)
_COMMENT = re.compile(r"/\*.*?(?:\*/|\Z)|<!--|-->", re.S)
_FORMAT = re.compile(r"""mso-number-format\s*:\s*("(?:\\.|[^"\\])*"|'[^']*'|(?:\\.|[^;\\])*)""")
_ESCAPE = re.compile(r"\\([0-9A-Fa-f]{4}|.)")
_HIDDEN = re.compile(r"display\s*:\s*none|visibility\s*:\s*(?:hidden|collapse)", re.I)


class Style(NamedTuple):
    """Of one element."""

    shown: NumberFormat | None = None
    is_hidden: bool = False

    def over(self, other: "Style") -> "Style":
        """This one where it says something, else the other."""
        return Style(self.shown or other.shown, self.is_hidden or other.is_hidden)


def _unescaped(escape: re.Match[str]) -> str:
    """Excel writes four hexadecimal digits, and may follow them with a digit of the format."""
    return chr(int(escape[1], 16)) if len(escape[1]) == 4 else escape[1]


def _read(declarations: str) -> Style:
    shown = None
    if found := _FORMAT.search(declarations):
        code = found[1].strip()
        if code.startswith(("'", '"')):
            code = code[1:-1]
        shown = named_format(_ESCAPE.sub(_unescaped, code))
    return Style(shown, bool(_HIDDEN.search(declarations)))


class StyleSheet:
    """Only rules for a single class are followed, which are all that Excel writes and reads."""

    def __init__(self) -> None:
        self._classes: dict[str, Style] = {}
        self._known: dict[tuple[str, str], Style] = {}

    def learn(self, rules: str) -> None:
        """From the text of a <style> element."""
        self._known.clear()
        for rule in _COMMENT.sub("", rules).split("}"):
            selectors, _, declarations = rule.partition("{")
            for selector in selectors.split(","):
                if found := _SELECTED_CLASS.fullmatch(selector.strip()):
                    earlier = self._classes.get(found[1], Style())
                    self._classes[found[1]] = _read(declarations).over(earlier)

    def style_of(self, stated: dict[str, str]) -> Style:
        """From an element's attributes."""
        key = (stated.get("style", ""), stated.get("class", ""))
        if key not in self._known:
            style = _read(key[0])
            for name in key[1].split():
                style = style.over(self._classes.get(name, Style()))
            self._known[key] = style
        return self._known[key]._replace(is_hidden=True) if "hidden" in stated else self._known[key]
