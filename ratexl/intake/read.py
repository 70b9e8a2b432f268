"""Read a table from the files and sheets that a source names."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import TypeVar

from ratexl.errors import CaseError, Problem, refusal
from ratexl.intake import combine, names
from ratexl.intake.candidates import candidates
from ratexl.intake.exchange import Exchange
from ratexl.intake.frame import Frame, Shape
from ratexl.intake.layout import Layout, find_layout, header_row
from ratexl.intake.ledger import Ledger
from ratexl.intake.proposals import described
from ratexl.intake.reading import Reading
from ratexl.intake.selection import Selection
from ratexl.intake.sheet import Sheet
from ratexl.intake.sheets import open_all
from ratexl.intake.source import Source
from ratexl.intake.table import Dating, Part, SheetReader
from ratexl.notes import Notes

T = TypeVar("T")


def read_table(
    source: Source, shape: Shape, notes: Notes, paths: list[Path]
) -> tuple[Frame, list[Reading]]:
    """The table, and how each of its sheets was understood.

    Each file that is opened is added to `paths`, so that no output overwrites it.
    """
    combine.check_can_combine(shape, source)
    sheets = open_all(source, shape, paths, notes)
    layouts = _for_each(len(sheets), _Layouts(sheets, shape, source, notes).layout)
    valuations = _valuations(layouts, source, notes)
    selection = Selection(source, notes)
    exchange = source.exchange or Exchange()

    def read(i: int) -> tuple[list[Part], Reading]:
        layout, year = _with_year(layouts[i], i, notes, is_alone=len(layouts) == 1)
        dating = Dating(year, valuations[i])
        parts, reading = SheetReader(layout, dating, selection, exchange, notes).read()
        if {"year", "date"} & set(layout.first_columns) and source.combine != "latest":
            names.warn_if_belied(layout, parts[0].frame.numbers("year"), exchange.year, notes)
        return parts, reading

    read_sheets = _for_each(len(sheets), read)
    ledger = Ledger([parts for parts, _ in read_sheets], shape, source)
    frame = ledger.settle(notes)
    if ledger.frame.rows and not frame.rows:
        mend = " ".join(selection.unmet()) or "Check `where`, `where_not` and `hidden`."
        raise refusal(source.place, "every row is left out.", mend)
    for sentence in selection.unmet():
        notes.warn(f"{source.place}: {sentence}")
    return frame, ledger.accounted([reading for _, reading in read_sheets])


def _for_each(count: int, work: Callable[[int], T]) -> list[T]:
    """A fault in one sheet hides none in the others."""
    results = []
    problems: list[Problem] = []
    for i in range(count):
        try:
            results.append(work(i))
        except CaseError as error:
            problems += error.problems
    if problems:
        raise CaseError(*problems)
    return results


class _Layouts:
    """Those of a table's sheets, whose headers may differ from one to the next."""

    def __init__(self, sheets: Sequence[Sheet], shape: Shape, source: Source, notes: Notes) -> None:
        self.sheets = sheets
        self.shape = shape
        self.source = source
        self.notes = notes
        self.lacking = [self._lacking(sheet) for sheet in sheets]

    def _lacking(self, sheet: Sheet) -> set[str]:
        if len(self.sheets) == 1 or not self.source.chosen or not sheet.rows:
            return set()
        row = header_row(sheet, self.shape, self.source)
        return set(candidates(sheet, row, self.shape, self.source).lacking)

    def layout(self, i: int) -> Layout:
        """A sheet that lacks a chosen header which another has may use its own plain column."""
        sheet = self.sheets[i]
        elsewhere = self.lacking[i] - set.intersection(*self.lacking)
        if elsewhere:
            headers = {k: v for k, v in self.source.headers.items() if k not in elsewhere}
            layout = self._if_it_has(sheet, self.source._replace(headers=headers), elsewhere)
            if layout:
                return layout
        return find_layout(sheet, self.shape, self.source)

    def _if_it_has(self, sheet: Sheet, source: Source, names: set[str]) -> Layout | None:
        try:
            layout = find_layout(sheet, self.shape, source)
        except CaseError:
            return None
        columns = dict(layout.first_columns)
        if "date" in columns:
            columns.setdefault("year", columns["date"])
        if not names <= set(columns):
            return None
        for name in sorted(names):
            self.notes.warn(
                f"{sheet.name}: it lacks the header that is given for {name}, so "
                f"{described(columns[name])} is used."
            )
        return layout


def _valuations(layouts: list[Layout], source: Source, notes: Notes) -> list[float | None]:
    """That of each sheet that has none of its own. Raises CaseError if `combine` lacks a column."""
    if not source.combine:
        return [None] * len(layouts)
    is_across = [bool(layout.groups[0].valuation) for layout in layouts]
    key, *_ = combine.key_names(layouts[0].proposals.shape)
    for layout, across in zip(layouts, is_across):
        if key == "id" and not (across and len(layouts) == 1):
            _require(layout, "id")
    if source.combine == "sum" and not source.keeps_history:
        return [None] * len(layouts)
    has_own = [
        across or "valuation" in each.first_columns for each, across in zip(layouts, is_across)
    ]
    if all(has_own):
        return [None] * len(layouts)
    named = names.valuations_from_names(layouts, source, notes)
    for layout, own, time in zip(layouts, has_own, named):
        if not own and time is None:
            _require(layout, "valuation")
    return named


def _require(layout: Layout, name: str) -> None:
    if name in layout.first_columns:
        return
    proposals = layout.proposals
    sheet = proposals.sheet
    mend = proposals.choice(name, proposals.suited(name, layout.unused))
    source = proposals.source
    key = "development: estimate" if source.keeps_history else f"combine: {source.combine}"
    if name == "valuation":
        mend += "\n  Where each file or sheet is one valuation, put its date in its name."
    raise refusal(
        sheet.place(sheet.lines[layout.header]),
        f"`{key}` needs a column for {name}.",
        mend,
    )


def _with_year(
    layout: Layout, i: int, notes: Notes, *, is_alone: bool
) -> tuple[Layout, int | None]:
    """The year that `year:` gives sheet `i`, or else that of its names if it needs one."""
    source = layout.proposals.source
    kinds = layout.proposals.shape.kinds
    if source.years:
        if layout.has_years:
            raise refusal(
                layout.proposals.sheet.name,
                "the table has its own years, so `year:` would not apply.",
                "Remove it.",
            )
        year = source.years[i % len(source.years)]
        return layout._replace(groups=[each._replace(year=year) for each in layout.groups]), year
    is_named_for_a_valuation = source.combine == "latest" and "date" in kinds
    if "year" not in kinds or layout.has_years or layout.groups[0].year or is_named_for_a_valuation:
        return layout, None
    return layout, names.year_from_names(layout, notes, is_alone=is_alone)
