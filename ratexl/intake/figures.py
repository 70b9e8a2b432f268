"""A table's columns of figures: their decimal mark, and the faults that their cells can have."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ratexl.errors import CaseError, Problem
from ratexl.intake.books.worksheet import UNCALCULATED
from ratexl.intake.cells import text_of
from ratexl.intake.faults import Faults
from ratexl.intake.frame import Kind
from ratexl.intake.header_cells import Column
from ratexl.intake.numbers import Figures, Mark, Numbers
from ratexl.intake.typed import Place

_OTHER_MARK = {".": ",", ",": "."}


class FigureColumn(NamedTuple):
    """One of their columns, and the one of ours that it is, or is a part of."""

    name: str
    kind: Kind
    column: Column
    numbers: Numbers
    place: Place

    def text(self, row: int) -> str:
        """A cell as a message quotes it."""
        return text_of(self.numbers.cells[row])[:40]


class DecimalMarks:
    """A column's decimal mark is the given one, else its own, else the table's, else `hints`."""

    def __init__(
        self, columns: Sequence[FigureColumn], given: str | None, hints: Callable[[], set[str]]
    ) -> None:
        self.given = given
        self.hints = hints
        self.proven = _proven_marks(columns)

    def of(self, column: FigureColumn) -> str:
        """Raises CaseError if it is not clear."""
        first = column.numbers.first_mark()
        if self.given or first is None:
            return self.given or "."
        proofs = column.numbers.proofs()
        if len(proofs) > 1:
            raise CaseError(_mixed_marks(column, *sorted(proofs.values())))
        marks = set(proofs) or self.proven or self.hints()
        if len(marks) != 1:
            raise CaseError(_doubtful_mark(column, first))
        return next(iter(marks))


def _proven_marks(columns: Sequence[FigureColumn]) -> set[str]:
    """The decimal marks that any column of the table proves."""
    marks = {mark for column in columns for mark in column.numbers.proofs()}
    # A count is whole, so its mark groups thousands.
    in_counts = (column.numbers.first_mark() for column in columns if column.name == "risks")
    return marks or {_OTHER_MARK[mark.sign] for mark in in_counts if mark}


def _mixed_marks(column: FigureColumn, earlier: int, later: int) -> Problem:
    found = f'"{column.text(later)}" mixes decimal marks'
    if earlier != later:
        found += f' with "{column.text(earlier)}" above it'
    return Problem(column.place(later), f"{found}.", "Write every number of the column in one way.")


def _doubtful_mark(column: FigureColumn, first: Mark) -> Problem:
    return Problem(
        column.place(first.row),
        f'in "{column.text(first.row)}" the "{first.sign}" could mark decimals or thousands.',
        'Write `decimal: "."` or `decimal: ","` beside `file:` (`--decimal` for a bare file).',
    )


def read_figures(
    columns: Sequence[FigureColumn], marks: DecimalMarks, faults: Faults
) -> list[Figures]:
    """Each column's figures. Raises CaseError for those whose decimal mark is not clear."""
    read = []
    problems: list[Problem] = []
    for column in columns:
        try:
            figures = column.numbers.read(marks.of(column), ceiling=column.kind == "ceiling")
        except CaseError as error:
            problems += error.problems
        else:
            _note_faults(column, figures, faults)
            read.append(figures)
    if problems:
        raise CaseError(*problems)
    return read


def _note_faults(column: FigureColumn, figures: Figures, faults: Faults) -> None:
    name = column.name

    def unreadable(row: int) -> Problem:
        return Problem(
            column.place(row),
            f'{name} "{column.text(row)}" is not a number.',
            "Write a figure. If the table ends above this row, say so with `last_row:`.",
        )

    def uncalculated(row: int) -> Problem:
        return Problem(
            column.place(row),
            f"{name} is a formula that has not been calculated.",
            "Open the workbook in Excel, and save it.",
        )

    def error(row: int) -> Problem:
        found = f"{name} is blank or an Excel error."
        return Problem(column.place(row), found, "Write its figure.")

    faults.note(figures.unreadable, unreadable)
    if not figures.errors.any():
        return
    is_uncalculated = column.numbers.patterns.test(UNCALCULATED.__eq__)
    faults.note(is_uncalculated, uncalculated)
    # A blank can mean an empty band or no limit, so an error must not pass for one. But a ratio
    # or mean of an empty band is often #DIV/0!, and a fit skips what is missing.
    if column.kind != "ratio" and name not in ("mean", "loss", "size"):
        faults.note(figures.errors & ~is_uncalculated, error)
