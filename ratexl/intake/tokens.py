"""One number as cedents write it: its signs, marks, unit and currency."""

import re
from functools import lru_cache
from typing import NamedTuple

from ratexl.intake import words
from ratexl.intake.cells import Cell
from ratexl.intake.currency_names import SIGNS, currency_of
from ratexl.intake.headers import plain, unit_of

_CURRENCY = rf"(?:{SIGNS}|euros?|s?fr\.?|kr\.?|[a-z]{{3}})"
_UNIT = "|".join(words.UNITS.values()).replace("000s?|", "")
_NUMBER = re.compile(
    rf"'?([-+(]?) ?({_CURRENCY})? ?([-+(]?) ?([.,]?\d(?:[\d.,' _]*\d)?[.,]?)(?:(?<=[.,])--?)?"
    rf"(e[-+]?\d{{1,3}})? ?(?:({_UNIT}|%|‰)\.?)? ?({_CURRENCY})? ?([-)]?) ?({_CURRENCY})?"
)
_NIL = re.compile(rf"({_CURRENCY})? ?(?:--?|nil) ?({_CURRENCY})?")
_MISSING = re.compile(r"#[a-z/01]+[!?]?|#+|n[/.]?a\.?|nan|null|err:\d+")
UNLIMITED = re.compile(
    r"unlimited|no limit|none|inf|infinity|∞|open|max|\+|>.*|.*\+|(?:and |& )?(?:above|over|more)"
    r"|unbegrenzt|offen|und mehr|illimite|et plus|ilimitado|y mas|illimitato|oltre|onbeperkt|en "
    r"meer"
)
_SIGNS = str.maketrans("−–—‒’‘´`", "----''''")
_FOOTNOTE_MARK = re.compile("[¹²³⁰⁴-⁹]")


class _Patterns(NamedTuple):
    proof: re.Pattern[str]
    """What can be read only with this decimal mark."""
    unreadable: re.Pattern[str]
    """What cannot be read with it."""


def _patterns(decimal: str, thousands: str) -> _Patterns:
    d = re.escape(decimal)
    t = re.escape(thousands)
    proof = rf"{d}(?!\d{{3}}(?!\d))|(?:^0?|\d{{4}}|[ {t}]\d{{3}}){d}|{t}\d{{2,3}}{t}"
    whole = rf"\d*|[1-9]\d{{0,2}}(?:{t}\d\d)*(?:{t}\d{{3}})+|\d{{1,3}}(?: \d{{3}})+"
    unreadable = rf"^(?!(?:{whole})(?:{d}\d*)?$)|^{d}$"
    return _Patterns(re.compile(proof), re.compile(unreadable))


MARKS = {".": _patterns(".", ","), ",": _patterns(",", ".")}


class Token(NamedTuple):
    """A number whose value is its digits, once the decimal mark is known, times `factor`."""

    digits: str
    factor: float = 1.0
    """Its sign and its unit."""
    has_unit: bool = False
    currency: str = ""
    exponent: str = ""

    def value(self, decimal: str) -> float:
        """The number, if it can be read with that decimal mark."""
        thousands = "," if decimal == "." else "."
        digits = self.digits.replace(thousands, "").replace(" ", "").replace(",", ".")
        return float(digits + self.exponent) * self.factor


def tidy(text: str) -> str:
    """Plain text, with every dash a hyphen and every prime an apostrophe."""
    return plain(text.translate(_SIGNS))


@lru_cache(maxsize=4096)
def tokenise(text: str) -> Token | None:
    """A number's digits and marks, apart from its sign, unit and currency."""
    if _FOOTNOTE_MARK.search(text):  # Tidying would make it one more digit.
        return None
    text = tidy(text)
    nil = _NIL.fullmatch(text)
    if nil and all(map(currency_of, filter(None, nil.groups()))):
        return Token("0", factor=0.0)
    match = len(text) <= 100 and _NUMBER.fullmatch(text)
    if not match:
        return None
    before, first, inner, digits, exponent, unit, second, after, third = match.groups()
    signs = before + inner + after
    currencies = [currency_of(each) for each in (first, second, third) if each]
    if signs not in ("", "+", "-", "()") or not digits.isascii() or not all(currencies):
        return None
    factor = -1.0 if signs in ("-", "()") else 1.0
    if unit:
        factor *= unit_of(unit) or 1
    return Token(
        digits=re.sub("['_]", " ", digits),
        factor=factor,
        has_unit=bool(unit),
        currency=max(currencies, key=len, default=""),
        exponent=exponent or "",
    )


def is_missing(text: str) -> bool:
    """An Excel error, or a word for "not known"."""
    return bool(_MISSING.fullmatch(text.strip().lower()))


def is_figure(cell: Cell) -> bool:
    """Whether a cell holds a number, or an error in a number's place."""
    if isinstance(cell, str):
        return cell.isdigit() or (bool(cell) and (tokenise(cell) is not None or is_missing(cell)))
    return isinstance(cell, int | float)
