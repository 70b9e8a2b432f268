"""The currency of each amount in a sheet: by its cell, its header, a column, or its format."""

import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ratexl.arrays import Array, Values
from ratexl.errors import listed, refusal
from ratexl.intake import words
from ratexl.intake.columns import Columns
from ratexl.intake.currency_names import USUAL, WORDLIKE, currency_in, currency_of, may_be
from ratexl.intake.exchange import Exchange, code_of
from ratexl.intake.figures import FigureColumn
from ratexl.intake.header_cells import Column
from ratexl.intake.headers import plain, spaced
from ratexl.intake.layout import Layout
from ratexl.intake.loose_headers import loose_name
from ratexl.intake.proposals import described
from ratexl.intake.texts import Coded
from ratexl.intake.tokens import is_figure
from ratexl.notes import Notes

_HEADER = re.compile(rf"\b(?:{words.CURRENCY_HEADERS})\b")
_IN_TITLE = re.compile(
    r"(?:\b(?:in|en|amounts?|figures|values|currency|ccy|w[aä]hrung|devise)\b|\(|^(?=\S{1,4}$))"
    r"(?=[ :]*((?:[^\s\d(),;]+ ?){1,3})([1-9])?)",
    re.IGNORECASE,
)
"""A few words that may state the currency, and any figure after them."""
_OF_PLACES = "country|land|pays|branch|office|state|city|region|nation|\\bport"
_ORIGINAL = r"orig|source|local|transaction|\boc\b"
_CONVERTED = "convert|equiv|reporting|treaty|booked|base|umgerechnet|converti"
_MOST_COMBINATIONS = 100_000


def _words(header: str) -> str:
    return plain(spaced(header).replace("_", " "))


def _is_only_a_currency(text: str) -> bool:
    """Not "FR" or "KR", which are countries too."""
    is_two_letters = len(text) == 2 and text.isalpha() and text.isascii()
    is_word = is_two_letters or (text.upper() in WORDLIKE and not text.isupper())
    return bool(currency_of(text)) and not is_word


def currency_columns(cells: Columns, layout: Layout) -> list[Column]:
    """The one that `headers` names; else the unused ones that say so, or that hold currencies."""
    if "currency" in layout.proposals.source.headers:
        return [each for each in [layout.first_columns.get("currency")] if each]
    headed = {cell.place for cell in layout.proposals.cells}
    width = max(map(len, cells.sheet.rows[layout.first :]), default=0)
    ours = {place for _, place in layout.places}
    headless = [Column(place, "") for place in range(width) if place not in headed | ours]
    return [each for each in layout.unused + headless if _holds_currencies(cells, layout, each)]


def _holds_currencies(cells: Columns, layout: Layout, column: Column) -> bool:
    sample = layout.proposals.sample(column)
    if sum(map(is_figure, sample)) > len(sample) / 2 or not (sample or column.header):
        return False
    says_so = _HEADER.search(_words(column.header)) is not None
    seems_to = sum(map(_is_only_a_currency, sample)) >= len(sample) / 2
    if not says_so and (not seems_to or re.search(_OF_PLACES, _words(column.header))):
        return False
    labels = cells.labels(column.place)
    filled = labels.test(bool).sum()
    if says_so and re.fullmatch(words.CURRENCY_HEADERS, plain(column.header)):
        return bool(filled)
    is_sure = any(currency_of(name) not in {"", *WORDLIKE} for name in labels.names)
    known = labels.test(code_of if says_so else _is_only_a_currency).sum()
    return bool(known > 0.8 * filled and (is_sure or says_so))


def _is_original(column: Column) -> bool:
    return re.search(_ORIGINAL, _words(column.header)) is not None


def _more_exact(first: str, second: str) -> str:
    return second if not first or may_be(first, second) else first


def _paired(first: Coded, second: Coded) -> tuple[Array, list[tuple[str, str]]]:
    """For each row, the place of its two names among all pairs."""
    pairs = [(one, other) for one in first.names for other in second.names]
    return first.codes * len(second.names) + second.codes, pairs


def _overlaid(statements: Sequence[Coded | None]) -> Coded | None:
    """For each row the first that states a currency; a later one may say which dollar it is."""
    result = None
    for stated in filter(None, statements):
        if result is None:
            result = stated
        else:
            codes, pairs = _paired(result, stated)
            result = Coded(codes, [_more_exact(*pair) for pair in pairs]).renamed(str)
    return result


def _disagree(first: Coded, second: Coded) -> Array:
    codes, pairs = _paired(first, second)
    clash = [bool(a and b) and not may_be(a, b) and not may_be(b, a) for a, b in pairs]
    return np.asarray(np.array(clash)[codes])


class Currencies:
    """Those of one sheet's amounts, in the `used` rows."""

    def __init__(
        self, cells: Columns, layout: Layout, used: Array, exchange: Exchange, notes: Notes
    ) -> None:
        self.cells = cells
        self.layout = layout
        self.proposals = layout.proposals
        self.used = used
        self.exchange = exchange
        self.notes = notes
        self.is_ignored = self.proposals.source.headers.get("currency", "") is None
        self.columns = [] if self.is_ignored else currency_columns(cells, layout)
        self.applied: list[Column] = []
        self.of_rows: Coded | None = None
        """That of the table's first column of money."""

    def factors(self, columns: Sequence[FigureColumn], years: Array) -> list[Values]:
        """For each column of money, what its rows are multiplied by. Raises CaseError."""
        if self.is_ignored or self._are_vouched_for(columns):
            return [1.0] * len(columns)
        own = [self._stated(column) for column in columns]
        title = self._for_all(self._of_title())
        stated = [_overlaid([each, *own, title]) for each in own]
        if not columns or stated[0] is None:
            return [1.0] * len(columns)
        known = [each for each in stated if each]
        used = self.used
        if self.exchange.only_ratios:
            used = used & np.any([_disagree(known[0], each) for each in known], axis=0)
        self.of_rows = known[0]
        way_out = "If the amounts are all in one currency already, add beside `file:`\n    "
        way_out += self.proposals.line("currency", None)
        factors = []
        for column, each, is_own in zip(columns, known, own):
            rows = used & column.numbers.holds_figure()
            if is_own is None:
                self._refuse_doubt(column, known, rows)
            each = self._without_gaps(column, each, rows)
            factors.append(
                self.exchange.factors(each, years, rows, column.place, way_out, self.notes)
            )
        return factors

    def _for_all(self, currency: str) -> Coded | None:
        return Coded(np.zeros(len(self.cells), np.intp), [currency]) if currency else None

    def _of_title(self) -> str:
        """After a word such as "in", since a title may name an insurer or a threshold; else a
        code in the name of the sheet or of the file.
        """
        texts = self.layout.title.split("; ")
        phrases = [
            words for text in texts for words, figure in _IN_TITLE.findall(text) if not figure
        ]
        sheet = self.cells.sheet
        names = re.findall(
            r"(?<![A-Za-z])[A-Z]{3}(?![A-Za-z])", f"{sheet.title} {Path(sheet.file).stem}"
        )
        for found in (set(map(currency_in, phrases)) - {""}, set(names) & USUAL):
            if found:
                return found.pop() if len(found) == 1 else ""
        return ""

    def _codes(self, column: Column) -> Coded:
        labels = self.cells.labels(column.place)
        coded = labels.renamed(lambda text: code_of(text) or text.upper()[:20])
        if len(coded.names) ** 2 > _MOST_COMBINATIONS:
            raise refusal(
                self.cells.sheet.name,
                f"{described(column)} does not hold currencies.",
                f"Add beside `file:`\n    {self.proposals.line('currency', None)}",
            )
        return coded

    def _are_vouched_for(self, columns: Sequence[FigureColumn]) -> bool:
        """In format 1, naming the amounts in `headers` says that a column of currencies is not
        theirs.
        """
        named = self.proposals.source.headers
        if not self.exchange.trusts_named_columns or self.exchange.rates or "currency" in named:
            return False
        if not all(column.name in named and not column.column.currency for column in columns):
            return False
        for column in self.columns:
            codes = self._codes(column)
            names = sorted(filter(None, codes.take(self.used).names))
            is_plain = re.fullmatch(words.CURRENCY_HEADERS, plain(column.header))
            if (is_plain or _is_original(column)) and (
                len(names) > 1 or self._has_foreign(codes, self.used)
            ):
                self.notes.warn(
                    f'{self.cells.sheet.name}: "{column.header}" has {listed(names)}. Nothing is '
                    "converted; `exchange_rates` would convert them."
                )
                return True
        return False

    def _is_converted(self, figures: FigureColumn, column: Column) -> bool:
        """Whether the amounts' own header, or the title, shows that a column of currencies is only
        that of the originals.
        """
        header = figures.column
        if self._is_chosen() or re.search(_ORIGINAL, _words(header.header)):
            return False
        if re.search(_CONVERTED, _words(header.header)):
            return True
        names = [name for name in self._codes(column).take(self.used).names if name]
        if header.currency:  # A sign such as $, which the column may only make exact.
            return _is_original(column) or not all(may_be(header.currency, each) for each in names)
        return _is_original(column) and bool(self._of_title())

    def _stated(self, figures: FigureColumn) -> Coded | None:
        header = figures.column.currency
        has_own = len(header) == 3 and not self._is_chosen()
        column = None if has_own else self._column_for(figures)
        if column and self._is_converted(figures, column):
            text = (
                f'"{figures.column.header}" is converted already, so "{column.header}" is not used.'
            )
            self.notes.assume("currency", f"{self.cells.sheet.name}: {text}")
            column = None
        by_column = self._codes(column) if column else None
        if column and by_column:
            self._refuse_blanks(figures, column, by_column)
            self.applied.append(column)
        written = figures.numbers.written_currencies()
        said = _overlaid([written, by_column, self._for_all(header)])
        shown = figures.numbers.shown_currencies()
        if said and shown and (clash := _disagree(said, shown) & self.used).any():
            row = int(np.argmax(clash))
            self.notes.warn(
                f"{figures.place(row)}: the cell's format shows {shown.text(row)}, but it is read "
                f"as {said.text(row)}, as the table says."
            )
        return _overlaid([said, shown])

    def _is_chosen(self) -> bool:
        return "currency" in self.proposals.source.headers

    def _column_for(self, figures: FigureColumn) -> Column | None:
        """Of several, the one whose header names these figures; else they must agree."""
        if len(self.columns) < 2:
            return next(iter(self.columns), None)
        shape = self.proposals.shape
        owners = [loose_name(_HEADER.sub(" ", _words(each.header)), shape) for each in self.columns]
        own = [each for each, owner in zip(self.columns, owners) if owner == figures.name]
        general = [each for each, owner in zip(self.columns, owners) if owner is None]
        first, *others = own or general or self.columns
        codes = self._codes(first)
        if any((_disagree(codes, self._codes(other)) & self.used).any() for other in others):
            raise refusal(
                self.cells.sheet.name,
                f"several columns could give the currency of {figures.name}, and they differ.",
                self.proposals.choice("currency", [first, *others]),
            )
        return first

    def _has_foreign(self, stated: Coded, rows: Array) -> bool:
        names = {name for name in stated.take(rows).names if name}
        return any(map(self.exchange.is_foreign, names))

    def _refuse_blanks(self, figures: FigureColumn, column: Column, codes: Coded) -> None:
        blank = codes.test(lambda name: not name) & self.used & figures.numbers.holds_figure()
        if blank.any() and self.exchange.rates and self._has_foreign(codes, self.used):
            place = self.cells.place(int(np.argmax(blank)), column.place)
            raise refusal(place, "the currency is blank.", "Write it.")

    def _refuse_doubt(self, column: FigureColumn, stated: list[Coded], rows: Array) -> None:
        """A column that states no currency takes that of the others, if they agree."""
        clash = np.any([_disagree(stated[0], each) for each in stated], axis=0) & rows
        if clash.any() and self.exchange.rates:
            raise refusal(
                column.place(int(np.argmax(clash))),
                f"{column.name} states no currency, and the other amounts of its row differ.",
                'Add it to the header, like "Limit (USD)".',
            )

    def _without_gaps(self, column: FigureColumn, stated: Coded, rows: Array) -> Coded:
        """A few cells that state none take the column's one currency; else it is the case's."""
        unstated = stated.test(lambda name: not name) & rows
        if not unstated.any() or not self._has_foreign(stated, rows):
            return stated
        names = [name for name in stated.take(rows).names if name]
        are_few = unstated.sum() < rows.sum() / 2
        taken = names[0] if len(names) == 1 and are_few else ""
        self.notes.warn(
            f"{column.place(int(np.argmax(unstated)))}: this cell states no currency, though "
            f"others do. Such cells are read as {taken or self.exchange.home or 'unconverted'}."
        )
        return stated.renamed(lambda name: name or taken)
