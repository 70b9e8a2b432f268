"""A first look at a cedent's files: which table each sheet may be, and what is in doubt."""

from pathlib import Path
from typing import NamedTuple

from ratexl.errors import CaseError
from ratexl.intake.books.book import is_book, open_book
from ratexl.intake.candidates import candidates
from ratexl.intake.files import read_bytes
from ratexl.intake.frame import CLAIMS, CLAIMS_INDEX, PREMIUMS, PROFILES, SIZES, TARIFF_INDEX, Shape
from ratexl.intake.header_cells import Column, header_cells
from ratexl.intake.header_row import best_header, fullest_row
from ratexl.intake.headers import year_in
from ratexl.intake.layout import find_layout, header_row
from ratexl.intake.loose_headers import mentions, says
from ratexl.intake.more_words import CLAIM_COUNT
from ratexl.intake.proposals import Proposals
from ratexl.intake.sample import sample_of, suits
from ratexl.intake.sheet import MOST_MEGABYTES, Sheet, stored_sheet
from ratexl.intake.sheets import open_sheets
from ratexl.intake.source import Source
from ratexl.notes import Notes

_NOTHING_GIVEN = Source("", Path(), [])


class Guess(NamedTuple):
    """The kind of table that a sheet holds; None if it holds none that we could use."""

    sheet: Sheet
    shape: Shape | None
    is_sure: bool


def guesses(path: Path) -> list[Guess]:
    """One for each visible sheet, and two for one with both indices. Raises CaseError."""
    name = str(path)
    data = read_bytes(path, name, MOST_MEGABYTES)
    if is_book(data):
        book = open_book(name, data)
        titles = [title for title in book.titles if title not in book.hidden]
        sheets = [stored_sheet(path, name, book.sheet(title)) for title in titles]
    else:
        shapes = (PROFILES, CLAIMS)
        split = [open_sheets(path, name, each, _NOTHING_GIVEN, Notes())[0] for each in shapes]
        sheets = [max(zip(split, shapes), key=lambda pair: _score(*pair))[0]]
    return [guess for sheet in sheets for guess in _guesses(sheet)]


def _score(sheet: Sheet, shape: Shape) -> tuple[int, bool]:
    """A claims list may give insured values too, which alone make a profile only at a pinch."""
    header = best_header(sheet, shape, _NOTHING_GIVEN)
    return header.score, not header.is_loose


def _named(sheet: Sheet, shape: Shape) -> set[str]:
    row = best_header(sheet, shape, _NOTHING_GIVEN).row
    return set(candidates(sheet, row, shape, _NOTHING_GIVEN).found)


def _guesses(sheet: Sheet) -> list[Guess]:
    if not any(sheet.rows):
        return [Guess(sheet, None, is_sure=False)]
    shape = max((PROFILES, CLAIMS), key=lambda each: _score(sheet, each))
    is_convincing = best_header(sheet, shape, _NOTHING_GIVEN).is_convincing
    named = _named(sheet, shape)
    if shape is CLAIMS and _counts_claims(sheet):
        return [Guess(sheet, shape, is_sure=False)]
    if is_convincing and named != {"year", "premium"}:
        return [Guess(sheet, shape, is_sure=True)]
    by_year = [
        Guess(sheet, each, is_sure=True)
        for each in (PREMIUMS, CLAIMS_INDEX, TARIFF_INDEX)
        if each.enough(_named(sheet, each)) and _has_a_row_a_year(sheet, each)
    ]
    if TARIFF_INDEX in [each.shape for each in by_year] and not _names_a_tariff(sheet):
        by_year = [each for each in by_year if each.shape is not TARIFF_INDEX]
    return by_year or [Guess(sheet, _likelier(sheet, shape, named), is_convincing)]


def _counts_claims(sheet: Sheet) -> bool:
    """As a summary by year does."""
    cells = header_cells(sheet, best_header(sheet, CLAIMS, _NOTHING_GIVEN).row)
    return any(says(CLAIM_COUNT, cell.text) for cell in cells)


def _has_a_row_a_year(sheet: Sheet, shape: Shape) -> bool:
    row = best_header(sheet, shape, _NOTHING_GIVEN).row
    years = candidates(sheet, row, shape, _NOTHING_GIVEN).found["year"][0]
    sample = sample_of(sheet, row, years.place)
    return len(set(sample)) == len(sample)


def _names_a_tariff(sheet: Sheet) -> bool:
    """A bare "Index" is taken for that of claims."""
    row = best_header(sheet, TARIFF_INDEX, _NOTHING_GIVEN).row
    columns = candidates(sheet, row, TARIFF_INDEX, _NOTHING_GIVEN).found["index"]
    return any(mentions("tari|rate|prem", column.header) for column in columns)


def _likelier(sheet: Sheet, shape: Shape, named: set[str]) -> Shape | None:
    """Where the headers do not tell, a table with dates is more likely claims."""
    row = fullest_row(sheet)
    samples = [sample_of(sheet, row, place) for place in range(len(sheet.rows[row]))]
    if not any(len(sample) > 1 and suits(sample, "money", "") for sample in samples):
        return shape if sheet.title is None and named else None
    if named - {"year", "id"}:
        return shape
    return CLAIMS if any(suits(sample, "date", "") for sample in samples) else PROFILES


def doubts(sheet: Sheet, shape: Shape) -> dict[str, list[str]]:
    """For each column that is needed and not clear, what each of its candidates holds."""
    row = header_row(sheet, shape, _NOTHING_GIVEN)
    columns = candidates(sheet, row, shape, _NOTHING_GIVEN)
    proposals = Proposals(sheet, row, columns.cells, shape, _NOTHING_GIVEN)
    found = columns.found
    doubtful: dict[str, list[Column]] = {}
    try:
        layout = find_layout(sheet, shape, _NOTHING_GIVEN)
        found = {name: [column] for name, column in layout.first_columns.items()}
    except CaseError:
        doubtful = {name: each for name, each in found.items() if len(each) > 1}
        if not shape.enough(set(found)):
            lacking = [name for name in shape.needs[0] if name not in found]
            others = columns.unused + found.get("paid", [])
            doubtful |= {name: proposals.suited(name, others) for name in lacking}
    is_dated = {"year", "date"} & set(found) or year_in(f"{sheet.title} {Path(sheet.file).stem}")
    if shape is CLAIMS and not is_dated and (dating := proposals.suited("year", columns.unused)):
        doubtful["year"] = dating
    if shape is PROFILES and not SIZES & set(found):
        doubtful["sum_insured"] = proposals.suited("sum_insured", columns.unused)
    return {
        name: [_shown(proposals, name, column) for column in each]
        for name, each in doubtful.items()
    }


def _shown(proposals: Proposals, name: str, column: Column) -> str:
    objection = proposals.objection(name, column)
    return proposals.shown(column) + (f", {objection}" if objection else "")
