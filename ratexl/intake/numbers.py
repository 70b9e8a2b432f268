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


def _patterns(decimal: str, thousands: str) -> tuple[re.Pattern[str], re.Pattern[str]]:
    """What proves `decimal` to be the decimal mark, and a line that it cannot read."""
    d, t = re.escape(decimal), re.escape(thousands)
    proof = rf"{d}(?!\d{{3}}(?!\d))|(?:^0?|\d{{4}}|[ {t}]\d{{3}}){d}|{t}\d{{2,3}}{t}"
    whole = rf"\d*|[1-9]\d{{0,2}}(?:{t}\d\d)*(?:{t}\d{{3}})+|\d{{1,3}}(?: \d{{3}})+"
    return re.compile(proof, re.M), re.compile(rf"^(?!(?:{whole})(?:{d}\d*)?$)|^{d}$", re.M)


_MARKS = {".": _patterns(".", ","), ",": _patterns(",", ".")}


class Token(NamedTuple):
    digits: str
    factor: float = 1.0
    has_unit: bool = False
    currency: str = ""


def tidy(text: str) -> str:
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
    factor = (-1 if signs in ("-", "()") else 1) * float(f"1{exponent or ''}")
    currency = (first or second or third or "").rstrip(".")
    return Token(
        re.sub("['_]", " ", digits),
        factor * (unit_of(unit) or 1 if unit else 1),
        bool(unit),
        _SAME_CURRENCY.get(currency, currency),
    )


def is_missing(text: str) -> bool:
    """An Excel error, or a word for "not known"."""
    return bool(_MISSING.fullmatch(text.strip().lower()))


def is_figure(cell: Cell) -> bool:
    if isinstance(cell, str):
        return cell.isdigit() or (bool(cell) and (tokenise(cell) is not None or is_missing(cell)))
    return isinstance(cell, int | float)


class Numbers:
    """One column, read as far as it can be without knowing the decimal mark."""

    def __init__(self, cells: Sequence[Cell], *, ceiling: bool = False) -> None:
        self.values, self.has_unit = np.full(len(cells), np.nan), np.zeros(len(cells), dtype=bool)
        self.unreadable: list[int] = []
        self.errors: list[int] = []
        self.currencies: set[str] = set()
        types = set(map(type, cells))
        joined = "\n".join(cells) if types == {str} else ""
        self._rows: Sequence[int] = ()
        self._digits = ""
        if types <= {int, float}:
            self.values[:] = cells
        elif (
            "" not in cells
            and joined.count("\n") == len(cells) - 1
            and re.fullmatch(r"[0-9.,\n]+", joined)
        ):
            self._rows, self._digits, self.values[:] = range(len(cells)), joined, 1.0
        else:
            self._tokenise(cells, ceiling)

    def _tokenise(self, cells: Sequence[Cell], ceiling: bool) -> None:
        rows, digits = [], []
        for row, cell in enumerate(cells):
            if type(cell) in (int, float):
                self.values[row] = cell
            elif not isinstance(cell, str):
                self.unreadable.append(row)
            elif token := tokenise(cell):
                rows.append(row)
                digits.append(token.digits)
                self.values[row], self.has_unit[row] = token.factor, token.has_unit
                self.currencies.add(token.currency)
            elif ceiling and _UNLIMITED.fullmatch(tidy(cell)):
                self.values[row] = np.inf
            elif tidy(cell):
                (self.errors if is_missing(cell) else self.unreadable).append(row)
        self._rows, self._digits = rows, "\n".join(digits)

    def _row_at(self, offset: int) -> int:
        return self._rows[self._digits.count("\n", 0, offset)]

    def proofs(self) -> dict[str, int]:
        """For each mark, a row that can be read only with it as the decimal mark."""
        if self.first_mark() is None:
            return {}
        found = {mark: proof.search(self._digits) for mark, (proof, _) in _MARKS.items()}
        return {mark: self._row_at(match.start()) for mark, match in found.items() if match}

    def first_mark(self) -> tuple[str, int] | None:
        match = re.search("[.,]", self._digits)
        return (match[0], self._row_at(match.start())) if match else None

    def read(self, decimal: str) -> Array:
        """The values; rows that make no sense with this mark join `unreadable`."""
        if self._rows:
            digits, wrong = self._digits, _MARKS[decimal][1]
            if wrong.search(digits):
                lines = digits.split("\n")
                self.unreadable += [
                    row for row, line in zip(self._rows, lines) if wrong.search(line)
                ]
                digits = "\n".join("nan" if wrong.search(line) else line for line in lines)
            digits = digits.replace("," if decimal == "." else ".", "").replace(" ", "")
            self.values[self._rows] *= np.array(digits.replace(",", ".").split("\n"), dtype=float)
        return self.values
