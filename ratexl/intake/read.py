"""Read a table from the files and sheets that a source names."""

import glob
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path

from ratexl.errors import CaseError, Problem, listed, refusal
from ratexl.intake.books.book import Book, is_book, open_book
from ratexl.intake.files import decode, read_bytes
from ratexl.intake.frame import Frame, Shape, stack
from ratexl.intake.header_row import best_header
from ratexl.intake.headers import year_in
from ratexl.intake.layout import ColumnGroup, Layout, find_layout
from ratexl.intake.reading import Reading
from ratexl.intake.sheet import MOST_MEGABYTES, Sheet, TextFile, stored_sheet
from ratexl.intake.source import Source
from ratexl.intake.table import read_sheet
from ratexl.notes import Notes


def _could_be_a_path(name: str) -> bool:
    longest_part = max(map(len, name.encode(errors="replace").split(b"/")))
    return "\0" not in name and 0 < len(name) < 1000 and longest_part <= 250


def _paths(source: Source) -> Iterator[tuple[Path, str]]:
    for given in source.files:
        name = given.replace("\\", "/")
        if not _could_be_a_path(name):
            raise refusal(
                source.place,
                "this is not the name of a file.",
                "Write a path, or the table itself.",
            )
        if (source.folder / name).exists():
            names = [name]
        else:
            names = sorted(glob.glob(name, root_dir=source.folder))
        # Excel keeps a lock file beside a workbook that is open.
        names = [each for each in names if not Path(each).name.startswith("~$")]
        if not names:
            raise refusal(
                source.place,
                f'there is no file "{given}" in {source.folder.resolve()}.',
                "Check its name. In a case, a path starts from the case file's folder.",
            )
        yield from ((source.folder / each, each) for each in names)


def open_sheets(path: Path, name: str, shape: Shape, source: Source) -> list[Sheet]:
    """The named sheets of a file, or else those that hold a table of this shape."""
    data = read_bytes(
        path, name, MOST_MEGABYTES, "Keep only the columns and years that are needed."
    )
    if is_book(data):
        return _worksheets(path, name, data, shape, source)
    if source.sheets:
        raise refusal(name, "a text file has no sheets.", "Remove `sheet:`.")
    file = TextFile(path, name, *decode(data, name, source.encoding))
    return [file.sheet(source.separator, lambda head: _separator_score(head, shape, source))]


def _separator_score(head: Sheet, shape: Shape, source: Source) -> tuple[int, int]:
    """The header's score; where none of our columns is named, the most cells in a row decide."""
    score = best_header(head, shape, source).score
    if score:
        return score, 0
    return 0, max(map(len, head.rows[:3]), default=0)


def _matching(name: str, book: Book, pattern: str) -> list[str]:
    """The sheet of that name, or those that the pattern fits, whatever their case."""
    wanted = pattern.strip().casefold()
    folded = [(title, title.strip().casefold()) for title in book.titles]
    titles = [title for title, each in folded if each == wanted]
    if not titles:
        titles = [title for title, each in folded if fnmatchcase(each, wanted)]
    if not titles:
        raise refusal(
            name, f'no sheet is named "{pattern}".', f"It has: {listed(book.titles, 20)}."
        )
    return titles


def _worksheets(path: Path, name: str, data: bytes, shape: Shape, source: Source) -> list[Sheet]:
    book = open_book(name, data, source.encoding)
    titles = [title for pattern in source.sheets for title in _matching(name, book, pattern)]
    sheets = [
        stored_sheet(path, name, book.sheet(title))
        for title in dict.fromkeys(titles or book.titles)
    ]
    if titles or not sheets:
        return sheets
    headers = [best_header(sheet, shape, source) for sheet in sheets]
    tables = [sheet for sheet, header in zip(sheets, headers) if header.is_convincing]
    if tables:
        return tables
    best = max(headers, key=lambda header: header.score)
    closest = [sheet for sheet, header in zip(sheets, headers) if header.score == best.score]
    # If none will do, the closest one's error says what it lacks.
    return closest if best.suffices else closest[:1]


def _open_all(source: Source, shape: Shape, paths: list[Path]) -> list[Sheet]:
    opened: list[Sheet] = []
    names = {path.resolve(): name for path, name in _paths(source)}
    for path, name in names.items():
        paths.append(path)
        sheets = open_sheets(path, name, shape, source)
        titles = [each.title or "" for each in sheets]
        years = {year_in(title) for title in titles} - {None}
        one_for_each_year = 0 < len(sheets) == len(years)
        if not source.sheets and len(sheets) != 1 and not one_for_each_year:
            raise refusal(
                name,
                f"{len(sheets)} sheets could hold the {shape.name}: {listed(titles, 20)}.",
                "Name one, or several, with `sheet:` beside `file:` (`--sheet` for a bare file).",
            )
        opened += sheets
    if len(source.years) not in (0, 1, len(opened)):
        raise refusal(
            source.place,
            f"`year` lists {len(source.years)} years for {len(opened)} files or sheets.",
            "Give one year for each, in order.",
        )
    return opened


def _year_from_names(sheet: Sheet, layout: Layout, notes: Notes) -> int | None:
    """The year in the sheet's name, else that on which the file's name and the title agree."""
    texts = {
        "sheet's name": sheet.title or "",
        "file's name": Path(sheet.file).stem,
        "title": layout.title,
    }
    named = {where: year_in(text) for where, text in texts.items() if year_in(text)}
    if not named:
        return None
    where, year = next(iter(named.items()))
    if len(set(named.values())) > 1 and where != "sheet's name":
        each = " and ".join(f"the {place} says {found}" for place, found in named.items())
        raise refusal(sheet.name, f"{each}.", "Give the right one as `year:` beside `file:`.")
    notes.assume("year", f"{sheet.file}: the year is taken from the {where}.")
    return year


def _read_one(
    sheet: Sheet, shape: Shape, source: Source, year: int | None, notes: Notes
) -> tuple[list[Frame], Reading]:
    layout = find_layout(sheet, shape, source)
    if year is not None:
        if layout.has_years:
            raise refusal(
                sheet.name, "the table has its own years, so `year:` would not apply.", "Remove it."
            )
        layout = layout._replace(groups=[ColumnGroup(year, layout.first_columns)])
    elif "year" in shape.kinds and not layout.has_years and not layout.groups[0].year:
        year = _year_from_names(sheet, layout, notes)
    return read_sheet(sheet, layout, shape, source, year, notes)


def read_table(
    source: Source, shape: Shape, notes: Notes, paths: list[Path]
) -> tuple[Frame, list[Reading]]:
    """The table, and how each of its sheets was understood.

    Each file that is opened is added to `paths`, so that no output overwrites it.
    """
    frames: list[Frame] = []
    readings = []
    problems: list[Problem] = []
    for i, sheet in enumerate(_open_all(source, shape, paths)):
        year = source.years[i % len(source.years)] if source.years else None
        try:
            found, reading = _read_one(sheet, shape, source, year, notes)
        except CaseError as error:
            problems += error.problems
        else:
            frames += found
            readings.append(reading)
    if problems:
        raise CaseError(*problems)
    return stack(frames), readings
