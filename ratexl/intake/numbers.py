"""A column of numbers. Each pattern is understood once, and its cells are then worked out together.

The decimal mark is decided for a whole column or table.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ratexl.amounts import LARGEST, SMALLEST
from ratexl.arrays import Array, Values
from ratexl.intake.books.worksheet import Look
from ratexl.intake.cells import Cells
from ratexl.intake.currency_names import currency_of
from ratexl.intake.quotients import quotients
from ratexl.intake.texts import MOST_DIGITS, WIDEST, Coded
from ratexl.intake.tokens import MARKS, UNLIMITED, Token, is_figure, is_missing, tidy, tokenise

_NO_TOKEN = Token("")
_AS_PYTHON_WRITES = re.compile(r"-?1+(?:\.1*)?(?:[eE][-+]?1+)?")


class Mark(NamedTuple):
    """A point or a comma, and the row that has it."""

    sign: str
    row: int


class Figures(NamedTuple):
    """A column's values, and for each row, or for all at once, what its cell says besides."""

    values: Array
    """With the cell's own unit applied; NaN where there is no figure."""
    unreadable: Values
    errors: Values
    has_unit: Values
    is_percentage: Values
    divisor: Values
    """1,000 where a number format shows a stored figure in thousands, without saying so."""


class Numbers:
    """One column, read as far as it can be without knowing the decimal mark."""

    def __init__(self, cells: Cells, patterns: Coded, wholes: Array) -> None:
        self.cells = cells
        self.patterns = patterns
        self._wholes = wholes
        self._tokens = [tokenise(name) or _NO_TOKEN for name in patterns.names]

    @classmethod
    def of(cls, cells: Cells) -> "Numbers":
        """From a column's cells."""
        patterns, wholes = cells.texts.patterns()
        return cls(cells, _with_leading_zeros(patterns, wholes), wholes)

    def take(self, rows: Array | slice) -> "Numbers":
        """Those rows."""
        return Numbers(self.cells.take(rows), self.patterns.take(rows), self._wholes[rows])

    def holds_figure(self) -> Array:
        """True for each cell with a number, or with an error in a number's place."""
        return np.asarray(self.patterns.test(is_figure) | self.cells.is_stored)

    def _first_row(self, question: Callable[[str], object]) -> int | None:
        """The first row of whose digits and marks the question holds."""
        answers = [bool(question(token.digits)) for token in self._tokens]
        return int(np.argmax(self._by_row(answers))) if any(answers) else None

    def proofs(self) -> dict[str, int]:
        """For each mark, a row that can be read only with it as the decimal mark."""
        found = {mark: self._first_row(each.proof.search) for mark, each in MARKS.items()}
        return {mark: row for mark, row in found.items() if row is not None}

    def first_mark(self) -> Mark | None:
        """The column's first point or comma."""
        row = self._first_row(lambda digits: "." in digits or "," in digits)
        if row is None:
            return None
        digits = self._tokens[self.patterns.codes[row]].digits
        return Mark(digits.lstrip("01 ")[0], row)

    def written_currencies(self) -> Coded | None:
        """The currency that each cell's text states; None if none does."""
        names = [token.currency for token in self._tokens]
        return Coded(self.patterns.codes, names).renamed(str) if any(names) else None

    def shown_currencies(self) -> Coded | None:
        """The currency that each cell's number format shows; None if none does."""
        if self.cells.look_codes is None:
            return None
        names = [currency_of(look.currency) for look in self.cells.looks] + [""]
        codes = np.where(self.cells.is_stored, self.cells.look_codes, len(names) - 1)
        shown = Coded(codes, names).renamed(str).take(slice(None))
        return shown if any(shown.names) else None

    def _by_row(self, answers: Sequence[float]) -> Values:
        """From an answer for each pattern. One value stands for all if they agree."""
        if len(set(answers)) <= 1:
            return np.array(answers[0] if answers else False)[()]
        return np.array(answers).take(self.patterns.codes)

    def _by_look(self, answer: Callable[[Look], float]) -> Values:
        """For each stored number, the answer for its format; for a text, that for a plain one."""
        plain = answer(Look())
        answers = [answer(look) for look in self.cells.looks]
        if self.cells.look_codes is None or set(answers) <= {plain}:
            return np.array(plain)[()]
        return np.where(self.cells.is_stored, np.array(answers)[self.cells.look_codes], plain)

    def read(self, decimal: str, *, ceiling: bool = False) -> Figures:
        """With that decimal mark. In a `ceiling`, words such as "unlimited" are infinity."""
        names = self.patterns.names
        wrong = MARKS[decimal].unreadable
        readable = [bool(each.digits) and not wrong.search(each.digits) for each in self._tokens]
        unlimited = [
            ceiling and not token.digits and bool(UNLIMITED.fullmatch(tidy(name)))
            for name, token in zip(names, self._tokens)
        ]
        errors = [is_missing(name) for name in names]
        unreadable = [
            bool(tidy(name)) and not any(known)
            for name, *known in zip(names, readable, unlimited, errors)
        ]
        values = self._written_values(decimal, readable)
        if self.cells.stored is not None:
            units = self._by_look(lambda look: look.unit / look.divisor if look.unit else 1.0)
            values = np.where(self.cells.is_stored, self.cells.stored * units, values)
        beyond = out_of_range(values)
        values[beyond] = np.nan
        values[self._by_row(unlimited)] = np.inf
        percentages = [token.has_unit and abs(token.factor) < 1 for token in self._tokens]
        return Figures(
            values=values,
            unreadable=self._by_row(unreadable) | beyond,
            errors=self._by_row(errors),
            has_unit=self._by_row([token.has_unit for token in self._tokens])
            | self._by_look(lambda look: look.unit is not None),
            is_percentage=self._by_row(percentages)
            | self._by_look(lambda look: (look.unit or 1) < 1),
            divisor=self._by_look(lambda look: 1.0 if look.unit else look.divisor),
        )

    def _written_values(self, decimal: str, readable: list[bool]) -> Array:
        """A text's digits as a whole number, over ten for each decimal, times its sign and unit."""
        tokens = self._tokens
        divisors = [10.0 ** len(token.digits.partition(decimal)[2]) for token in tokens]
        factors = [token.factor if ok else np.nan for token, ok in zip(tokens, readable)]
        values = quotients(self._wholes, self._by_row(divisors))
        values *= self._by_row(factors)
        for code, (name, token) in enumerate(zip(self.patterns.names, tokens)):
            if readable[code] and token.factor and not _fits_a_whole_number(name, token):
                rows = np.flatnonzero(self.patterns.codes == code)
                values[rows] = _one_by_one(self.cells.texts.take(rows).tolist(), name, decimal)
        return values


def out_of_range(values: Array) -> Array:
    """True for each figure that is neither 0 nor of a size from 1e-30 to 1e30."""
    sizes = np.abs(values)
    return np.asarray((sizes > LARGEST) | ((sizes < SMALLEST) & (sizes > 0)))


def _count_digits(pattern: str) -> int:
    return pattern.count("1") + pattern.count("0")


def _fits_a_whole_number(pattern: str, token: Token) -> bool:
    """Not with an exponent, very many digits, or the wide digits of East Asian text."""
    digits = _count_digits(pattern)
    are_all_seen = digits == sum(map(str.isdigit, token.digits))
    is_whole = len(pattern.encode()) <= WIDEST
    return are_all_seen and is_whole and digits <= MOST_DIGITS and not token.exponent


def _one_by_one(texts: list[str], pattern: str, decimal: str) -> list[float]:
    if _AS_PYTHON_WRITES.fullmatch(pattern) and (decimal == "." or "." not in pattern):
        return list(map(float, texts))
    return [(tokenise(text) or _NO_TOKEN).value(decimal) for text in texts]


def _with_leading_zeros(patterns: Coded, wholes: Array) -> Coded:
    """1.250 may be thousands, and 0.250 cannot be, so the two are given different patterns."""
    may_group = [re.search(r"[.,]111(?!1)", name) is not None for name in patterns.names]
    if not any(may_group):
        return patterns
    # The least whole number with that many digits; nothing is below 0.
    least = [
        10 ** (_count_digits(name) - 1) if grouped and _count_digits(name) <= MOST_DIGITS else 0
        for name, grouped in zip(patterns.names, may_group)
    ]
    starts_with_zero = wholes < np.array(least, np.uint64).take(patterns.codes)
    if not starts_with_zero.any():
        return patterns
    names = [*patterns.names, *(name.replace("1", "0", 1) for name in patterns.names)]
    return Coded(patterns.codes + len(patterns.names) * starts_with_zero, names).take(slice(None))
