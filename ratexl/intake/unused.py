"""What the columns that we do not use may mean for those that we do."""

import re

import numpy as np

from ratexl.arrays import Array
from ratexl.errors import refusal
from ratexl.intake import more_words
from ratexl.intake.columns import Columns
from ratexl.intake.dates import possible_treaty_years, read_year
from ratexl.intake.frame import SIZES
from ratexl.intake.header_cells import Column
from ratexl.intake.headers import is_identifier, likely_column, read_header
from ratexl.intake.layout import Layout
from ratexl.intake.loose_headers import mentions
from ratexl.intake.numbers import Numbers
from ratexl.intake.oed import is_term
from ratexl.intake.proposals import headers_line
from ratexl.intake.sheet import HEAD
from ratexl.intake.tokens import is_figure
from ratexl.notes import Notes

NOTABLE_ATTACHMENT = 0.1
"""As a share of the claims."""


class UnusedColumns:
    """The columns of one sheet that are none of ours."""

    def __init__(self, cells: Columns, layout: Layout, notes: Notes) -> None:
        self.cells = cells
        self.layout = layout
        self.proposals = layout.proposals
        self.shape = layout.proposals.shape
        self.source = layout.proposals.source
        self.notes = notes

    def _warn(self, text: str) -> None:
        self.notes.warn(f"{self.cells.sheet.name}: {text}")

    def check_years(self, named_year: int | None, *, has_headings: bool) -> None:
        """Refuse claims that have no year, and warn of an unused column that may give it."""
        is_dated = self.layout.has_years or has_headings or self.source.years
        if is_dated or "year" not in self.shape.kinds or not len(self.cells):
            return
        dating = [
            column
            for column in self.proposals.suited("year", self.layout.unused)
            if not mentions(more_words.OTHER_DATES, column.header)
        ]
        year = self.layout.groups[0].year or named_year
        if year is None and "date" in self.shape.kinds:
            raise refusal(
                self.cells.sheet.place(self.cells.sheet.lines[self.layout.header]),
                f"this {self.shape.name} has no year or date.",
                self.proposals.choice("year", dating)
                if dating
                else "Add a column for it, or give the one `year:` beside `file:`.",
            )
        if not {"year", "date"} & set(self.source.headers):
            for column in dating:
                self._warn_of_dates(column, year)

    def _warn_of_dates(self, column: Column, year: int | None) -> None:
        """The policies of one year's profile may have begun in the year before."""
        texts = self.cells.dates(column.place).names[:2000]
        years = {each for found in possible_treaty_years(texts, None, 1) for each in found}
        years |= {each for each in map(read_year, texts) if each}
        leeway = 0 if "date" in self.shape.kinds else 1
        near = [each for each in years if year and abs(each - year) <= leeway]
        if near and len(near) == len(years):
            return
        doubt = f", none of them in {year}, the year that is taken" if year and not near else ""
        self._warn(
            f'column "{column.header}" is not used, but looks like years or dates{doubt}. Write '
            f"{self.proposals.line('year', column)} to apply it, or "
            f"{self.proposals.line('year', None)}."
        )

    def warn(self, used: Array, keyed: set[int]) -> None:
        """Of columns that may change the price. Those in `keyed` places are known to the user."""
        columns = [column for column in self.layout.unused if column.place not in keyed]
        taken = {name for name, _ in self.layout.places} | set(self.source.headers)
        if self._may_be_bands():
            for column in filter(self._has_unexplained_figures, columns):
                self._warn(
                    f'column "{column.header}" is not used, and each row is read as one risk. '
                    "If the rows are bands, name `lower`, `upper` and `risks` under `headers`."
                )
        for column in columns:
            name = likely_column(column.header, self.shape)
            if name and name not in taken and self._may_matter(name, column, used):
                self._warn(
                    f'column "{column.header}" is not used, but may be {name}. '
                    f"Write {self.proposals.line(name, column)} to apply it, or "
                    f"{self.proposals.line(name, None)} to leave it out."
                )
        if "sum_insured" in self.shape.kinds and not taken & SIZES:
            self._warn_of_values(columns)

    def _may_matter(self, name: str, column: Column, used: Array) -> bool:
        """Not if the column is empty, or has deductibles of 0 or shares of 100% throughout."""
        numbers = self.cells.numbers(column.place).take(used)
        figures = numbers.read(next(iter(numbers.proofs()), "."))
        if name == "attachment" and "amount" in self.shape.kinds:
            return self._is_large_beside_the_claims(figures.values, used)
        if figures.unreadable.any():
            return True
        neutral = 1.0 if name == "share" else 0.0
        if name == "limit" and not is_term(column.header):
            return bool(numbers.holds_figure().any())
        return bool((abs(figures.values - neutral) > 0).any())

    def _is_large_beside_the_claims(self, deductibles: Array, used: Array) -> bool:
        """A claim's attachment only adds its own inflation to the claim."""
        ours = self.layout.first_columns
        numbers = self.cells.numbers((ours.get("amount") or ours["paid"]).place).take(used)
        amounts = numbers.read(next(iter(numbers.proofs()), ".")).values
        return bool(np.nansum(deductibles) > NOTABLE_ATTACHMENT * np.nansum(amounts))

    def _warn_of_values(self, columns: list[Column]) -> None:
        values = [
            column
            for column in self.proposals.suited("sum_insured", columns)
            if not self.proposals.objection("sum_insured", column)
        ]
        if not values:
            return
        text = f"no column gives the insured value. {self.proposals.choice('sum_insured', values)}"
        parts = [each for each in values if mentions(more_words.MAY_BE_VALUE, each.header)]
        if len(parts) > 1:
            line = headers_line(
                self.source, {"sum_insured": list(map(self.proposals.naming, parts))}
            )
            text += f"\n  If these are its parts, a list adds them up:\n    {line}"
        self._warn(text)

    def _may_be_bands(self) -> bool:
        """Whether a short table is read as single risks, without the user having said so."""
        ours = self.layout.first_columns
        grouped = ours.keys() & {"band", "upper", "risks", "mean", "limit"}
        single_risks = "sum_insured" in ours and not grouped and not ours["sum_insured"].others
        has_ids = any(is_identifier(each.header) for each in self.layout.unused)
        is_short = len(self.cells) < HEAD / 2
        return single_risks and is_short and not self.source.headers and not has_ids

    def _has_unexplained_figures(self, column: Column) -> bool:
        texts = self.cells.first_texts(column.place, 10)
        if len(texts) < 2 or not all(map(is_figure, texts)):
            return False
        header = column.header
        is_ratio = read_header(header).unit in (0.01, 0.001)
        is_year = bool(self.proposals.suited("year", [column]))
        return not (is_ratio or is_year or likely_column(header, self.shape))


def decimal_marks(cells: Columns, layout: Layout) -> set[str]:
    """The decimal marks that the unused columns prove, or else that the separator implies."""
    marks: set[str] = set()
    for column in layout.unused:
        numbers = Numbers.of(cells.cells(column.place).take(slice(500)))
        proofs = numbers.proofs()
        if len(proofs) == 1 and not numbers.read(*proofs).unreadable.any():
            marks.update(proofs)
    if marks or not cells.sheet.form.endswith('","'):
        return marks
    # A spreadsheet that separates with commas does not write decimal commas.
    shape = layout.proposals.shape
    ours = [cells.numbers(place) for name, place in layout.places if shape.holds_figures(name)]
    patterns = (text for numbers in ours for text in numbers.patterns.names)
    points_may_group = any(re.search(r"\d\.\d{3}\b", text) for text in patterns)
    return set() if points_may_group else {"."}
