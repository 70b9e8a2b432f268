"""What the columns that we do not use may mean for those that we do."""

import re
from collections.abc import Sequence

from ratexl.errors import CaseError
from ratexl.intake.cells import mixed_currencies
from ratexl.intake.frame import Shape, Source
from ratexl.intake.headers import is_identifier, likely_column, plain, read_header, year_in
from ratexl.intake.layout import Layout
from ratexl.intake.numbers import Numbers, is_figure
from ratexl.intake.sheet import HEAD, Row, Sheet, text_of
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

    def check_currency(self, rows: Sequence[Row]) -> None:
        """Refuse rows in several currencies, or warn if the user has chosen the columns."""
        for column in self.layout.currencies:
            found = {plain(text_of(row[column.place])) for row in rows} - {""}
            if len(found) > 1:
                problem = mixed_currencies(self.sheet.name, found)
                if not self.source.headers:
                    mend = "If the amounts are already in one currency, name them in `headers:`."
                    raise CaseError(problem._replace(mend=f"{problem.mend} {mend}"))
                self.notes.warn(f"{problem.place}: {problem.found} Nothing is converted.")

    def decimal_marks(self, rows: Sequence[Row]) -> set[str]:
        """The decimal marks that these columns prove, or else that the separator implies."""
        marks: set[str] = set()
        for column in self.layout.unused:
            numbers = Numbers([row[column.place] for row in rows[:500]])
            proofs = numbers.proofs()
            if not numbers.unreadable and len(proofs) == 1:
                marks.update(proofs)
        if marks or not self.sheet.form.endswith('","'):
            return marks
        # A spreadsheet that separates with commas does not write decimal commas.
        ours = [place for _, place in self.layout.places]
        texts = (str(row[place]) for row in rows for place in ours)
        points_may_group = any(re.search(r"\d\.\d{3}\b", text) for text in texts)
        return set() if points_may_group else {"."}

    def warn_by_content(self, rows: Sequence[Row]) -> None:
        """An unrecognised column of years, bounds or counts would change what the rows are."""
        lacks_years = self._lacks_years()
        may_be_bands = self._may_be_bands(rows)
        for column in self.layout.unused:
            texts = [text_of(row[column.place]) for row in rows[:10] if column.place < len(row)]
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

    def _may_be_bands(self, rows: Sequence[Row]) -> bool:
        """Whether a short table is read as single risks, without the user having said so."""
        ours = self.layout.first_columns.keys()
        grouped = ours & {"band", "upper", "risks", "mean", "limit"}
        single_risks = "sum_insured" in ours and not grouped
        return single_risks and len(rows) < HEAD / 2 and not self.source.headers

    def _are_unexplained_figures(self, header: str, texts: list[str]) -> bool:
        if len(texts) < 2 or not all(map(is_figure, texts)):
            return False
        is_ratio = read_header(header).unit in (0.01, 0.001)
        return not (is_ratio or is_identifier(header) or likely_column(header, self.shape))
