"""What the columns that we do not use may mean for those that we do."""

import re

from ratexl.errors import CaseError, Problem
from ratexl.intake.columns import Columns
from ratexl.intake.frame import Shape
from ratexl.intake.headers import is_identifier, likely_column, plain, read_header, year_in
from ratexl.intake.layout import Layout
from ratexl.intake.numbers import Numbers
from ratexl.intake.sheet import HEAD, Sheet
from ratexl.intake.source import Source
from ratexl.intake.tokens import is_figure
from ratexl.notes import Notes


class UnusedColumns:
    """The columns of one sheet that are none of ours."""

    def __init__(
        self, sheet: Sheet, layout: Layout, shape: Shape, source: Source, notes: Notes
    ) -> None:
        self.sheet = sheet
        self.layout = layout
        self.shape = shape
        self.source = source
        self.notes = notes

    @property
    def headers(self) -> list[str]:
        """Their headers, each once."""
        return list(dict.fromkeys(column.header for column in self.layout.unused))

    def check_currency(self, columns: Columns) -> None:
        """Refuse rows in several currencies, or warn if the user has chosen the columns."""
        for column in self.layout.currencies:
            found = {plain(text) for text in columns.labels(column.place).names} - {""}
            if len(found) > 1:
                problem = mixed_currencies(self.sheet.name, found)
                if not self.source.headers:
                    mend = "If the amounts are already in one currency, name them in `headers:`."
                    raise CaseError(problem._replace(mend=f"{problem.mend} {mend}"))
                self.notes.warn(f"{problem.place}: {problem.found} Nothing is converted.")

    def warn_by_content(self, columns: Columns) -> None:
        """An unrecognised column of years, bounds or counts would change what the rows are."""
        lacks_years = self._lacks_years()
        may_be_bands = self._may_be_bands(len(columns))
        for column in self.layout.unused:
            texts = columns.first_texts(column.place, 10)
            unused = f'{self.sheet.name}: column "{column.header}" is not used'
            if lacks_years and texts and all(len(text) < 20 and year_in(text) for text in texts):
                self.notes.warn(
                    f"{unused}, but looks like years or dates. Write `headers: {{year: "
                    f'"{column.header}"}}` to apply it, or `headers: {{year: null}}`.'
                )
            elif may_be_bands and self._are_unexplained_figures(column.header, texts):
                self.notes.warn(
                    f"{unused}, and each row is read as one risk. "
                    "If the rows are bands, name `lower`, `upper` and `risks` in `headers:`."
                )

    def warn_by_header(self) -> None:
        """A header may be another word for a column that changes the price."""
        taken = {name for name, _ in self.layout.places} | set(self.source.headers)
        for column in self.layout.unused:
            name = likely_column(column.header, self.shape)
            if name and name not in taken:
                self.notes.warn(
                    f'{self.sheet.name}: column "{column.header}" is not used, but may be {name}. '
                    f'Write `headers: {{{name}: "{column.header}"}}` to apply it, or '
                    f"`headers: {{{name}: null}}` to leave it out."
                )

    def _lacks_years(self) -> bool:
        chosen = "year" in self.source.headers or "date" in self.source.headers
        settled = self.layout.has_years or chosen or self.source.years
        return "year" in self.shape.kinds and not settled

    def _may_be_bands(self, rows: int) -> bool:
        """Whether a short table is read as single risks, without the user having said so."""
        ours = self.layout.first_columns.keys()
        grouped = ours & {"band", "upper", "risks", "mean", "limit"}
        single_risks = "sum_insured" in ours and not grouped
        return single_risks and rows < HEAD / 2 and not self.source.headers

    def _are_unexplained_figures(self, header: str, texts: list[str]) -> bool:
        if len(texts) < 2 or not all(map(is_figure, texts)):
            return False
        is_ratio = read_header(header).unit in (0.01, 0.001)
        return not (is_ratio or is_identifier(header) or likely_column(header, self.shape))


def mixed_currencies(place: str, currencies: set[str]) -> Problem:
    """The problem of a table with amounts in several currencies."""
    names = ", ".join(sorted(currency.upper() for currency in currencies))
    return Problem(place, f"the table mixes currencies: {names}.", "Convert all to the treaty's.")


def decimal_marks(columns: Columns, layout: Layout, shape: Shape) -> set[str]:
    """The decimal marks that the unused columns prove, or else that the separator implies."""
    marks: set[str] = set()
    for column in layout.unused:
        numbers = Numbers.of(columns.cells(column.place).take(slice(500)))
        proofs = numbers.proofs()
        if len(proofs) == 1 and not numbers.read(*proofs).unreadable.any():
            marks.update(proofs)
    if marks or not columns.sheet.form.endswith('","'):
        return marks
    # A spreadsheet that separates with commas does not write decimal commas.
    ours = [columns.numbers(place) for name, place in layout.places if shape.holds_figures(name)]
    patterns = (text for numbers in ours for text in numbers.patterns.names)
    points_may_group = any(re.search(r"\d\.\d{3}\b", text) for text in patterns)
    return set() if points_may_group else {"."}
