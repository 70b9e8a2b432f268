"""Numbers as cedents write them. The decimal mark is decided for a whole column or file."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array
from ratexl.intake import words
from ratexl.intake.headers import plain, unit_of
from ratexl.intake.sheet import Cell

_CURRENCY = rf"(?:{words.CURRENCIES}|s?fr\.?|kr\.?)"
_UNIT = "|".join(words.UNITS.values()).replace("000s?|", "")
_NUMBER = re.compile(
    rf"'?([-+(]?) ?({_CURRENCY})? ?([-+(]?) ?([.,]?\d(?:[\d.,' _]*\d)?[.,]?)(?:(?<=[.,])--?)?"
    rf"(e[-+]?\d{{1,3}})? ?(?:({_UNIT}|%|‰)\.?)? ?({_CURRENCY})? ?([-)]?) ?({_CURRENCY})?"
)
_NIL = re.compile(rf"{_CURRENCY}? ?(?:--?|nil) ?{_CURRENCY}?")
_MISSING = re.compile(r"#[a-z/0]+[!?]?|#+|n[/.]?a\.?|nan|null|err:\d+")
_UNLIMITED = re.compile(
    r"unlimited|no limit|none|inf|infinity|∞|open|max|\+|>.*|.*\+|(?:and |& )?(?:above|over|more)"
    r"|unbegrenzt|offen|und mehr|illimite|et plus|ilimitado|y mas|illimitato|oltre|onbeperkt|en "
    r"meer"
)
_SIGNS = str.maketrans("−–—‒’‘´`", "----''''")
_SAME_CURRENCY = {"€": "eur", "euro": "eur", "euros": "eur", "£": "gbp", "fr": "chf", "sfr": "chf"}


class _Patterns(NamedTuple):
    proof: re.Pattern[str]
    """What can be read only with this decimal mark."""
    unreadable: re.Pattern[str]
    """A line that cannot be read with it."""


def _patterns(decimal: str, thousands: str) -> _Patterns:
    d = re.escape(decimal)
    t = re.escape(thousands)
    proof = rf"{d}(?!\d{{3}}(?!\d))|(?:^0?|\d{{4}}|[ {t}]\d{{3}}){d}|{t}\d{{2,3}}{t}"
    whole = rf"\d*|[1-9]\d{{0,2}}(?:{t}\d\d)*(?:{t}\d{{3}})+|\d{{1,3}}(?: \d{{3}})+"
    unreadable = rf"^(?!(?:{whole})(?:{d}\d*)?$)|^{d}$"
    return _Patterns(re.compile(proof, re.M), re.compile(unreadable, re.M))


_MARKS = {".": _patterns(".", ","), ",": _patterns(",", ".")}


class Token(NamedTuple):
    """A number whose value is its digits, once the decimal mark is known, times `factor`."""

    digits: str
    factor: float = 1.0
    has_unit: bool = False
    currency: str = ""


class Mark(NamedTuple):
    """A point or a comma, and the row that has it."""

    sign: str
    row: int


def tidy(text: str) -> str:
    """Plain text, with every dash a hyphen and every prime an apostrophe."""
    return plain(text.translate(_SIGNS))


@lru_cache(maxsize=4096)
def tokenise(text: str) -> Token | None:
    """A number's digits and marks, apart from its sign, unit and currency."""
    text = tidy(text[:100])
    if _NIL.fullmatch(text):
        return Token("0")
    match = _NUMBER.fullmatch(text)
    if not match:
        return None
    before, first, inner, digits, exponent, unit, second, after, third = match.groups()
    signs = before + inner + after
    if signs not in ("", "+", "-", "()") or not digits.isascii():
        return None
    factor = float(f"1{exponent or ''}")
    if signs in ("-", "()"):
        factor = -factor
    if unit:
        factor *= unit_of(unit) or 1
    currency = (first or second or third or "").rstrip(".")
    return Token(
        digits=re.sub("['_]", " ", digits),
        factor=factor,
        has_unit=bool(unit),
        currency=_SAME_CURRENCY.get(currency, currency),
    )


def is_missing(text: str) -> bool:
    """An Excel error, or a word for "not known"."""
    return bool(_MISSING.fullmatch(text.strip().lower()))


def is_figure(cell: Cell) -> bool:
    """Whether a cell holds a number, or an error in a number's place."""
    if isinstance(cell, str):
        return cell.isdigit() or (bool(cell) and (tokenise(cell) is not None or is_missing(cell)))
    return isinstance(cell, int | float)


class Numbers:
    """One column, read as far as it can be without knowing the decimal mark."""

    def __init__(self, cells: Sequence[Cell], *, ceiling: bool = False) -> None:
        self.values = np.full(len(cells), np.nan)
        self.has_unit = np.zeros(len(cells), dtype=bool)
        self.unreadable: list[int] = []
        self.errors: list[int] = []
        self.currencies: set[str] = set()
        # The text cells' rows, and their digits with a line to each, so that one search covers all.
        self._rows: Sequence[int] = ()
        self._digits = ""
        types = set(map(type, cells))
        if types <= {int, float}:
            self.values[:] = cells
            return
        joined = "\n".join(cells) if types == {str} else ""
        line_each = "" not in cells and joined.count("\n") == len(cells) - 1
        if line_each and re.fullmatch(r"[0-9.,\n]+", joined):
            self._rows = range(len(cells))
            self._digits = joined
            self.values[:] = 1.0
        else:
            self._tokenise(cells, ceiling)

    def _tokenise(self, cells: Sequence[Cell], ceiling: bool) -> None:
        rows = []
        digits = []
        for row, cell in enumerate(cells):
            if type(cell) in (int, float):
                self.values[row] = cell
            elif not isinstance(cell, str):
                self.unreadable.append(row)
            elif token := tokenise(cell):
                rows.append(row)
                digits.append(token.digits)
                self.values[row] = token.factor
                self.has_unit[row] = token.has_unit
                self.currencies.add(token.currency)
            elif ceiling and _UNLIMITED.fullmatch(tidy(cell)):
                self.values[row] = np.inf
            elif is_missing(cell):
                self.errors.append(row)
            elif tidy(cell):
                self.unreadable.append(row)
        self._rows = rows
        self._digits = "\n".join(digits)

    def _row_at(self, offset: int) -> int:
        return self._rows[self._digits.count("\n", 0, offset)]

    def proofs(self) -> dict[str, int]:
        """For each mark, a row that can be read only with it as the decimal mark."""
        if self.first_mark() is None:
            return {}
        found = {mark: each.proof.search(self._digits) for mark, each in _MARKS.items()}
        return {mark: self._row_at(match.start()) for mark, match in found.items() if match}

    def first_mark(self) -> Mark | None:
        """The column's first point or comma."""
        match = re.search("[.,]", self._digits)
        return Mark(match[0], self._row_at(match.start())) if match else None

    def read(self, decimal: str) -> Array:
        """The values; rows that make no sense with this mark join `unreadable`."""
        if not self._rows:
            return self.values
        digits = self._digits
        wrong = _MARKS[decimal].unreadable
        if wrong.search(digits):
            lines = digits.split("\n")
            self.unreadable += [row for row, line in zip(self._rows, lines) if wrong.search(line)]
            digits = "\n".join("nan" if wrong.search(line) else line for line in lines)
        thousands = "," if decimal == "." else "."
        digits = digits.replace(thousands, "").replace(" ", "").replace(",", ".")
        self.values[self._rows] *= np.array(digits.split("\n"), dtype=float)
        return self.values
