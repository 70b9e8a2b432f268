"""Read a table from the files and sheets that a source names."""

import glob
from collections.abc import Iterator
from pathlib import Path

from ratexl.errors import CaseError, Problem, listed, refusal
from ratexl.intake.bulk import read_bulk
from ratexl.intake.files import decode, read_bytes
from ratexl.intake.frame import Frame, Reading, Shape, Source, stack
from ratexl.intake.headers import year_in
from ratexl.intake.layout import best_header, find_layout
from ratexl.intake.sheet import HEAD, MOST_MEGABYTES, Sheet, TextFile
from ratexl.intake.table import SheetReader
from ratexl.notes import Notes

WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")

Opened = tuple[Sheet, tuple[TextFile, bytes] | None]
"""A worksheet, or the head of a text file with the file."""


def _paths(source: Source) -> Iterator[tuple[Path, str]]:
    for given in source.files:
        name = given.replace("\\", "/")
        if (
            "\0" in name
            or not 0 < len(name) < 1000
            or max(map(len, name.encode(errors="replace").split(b"/"))) > 250
        ):
            raise refusal(
                source.place,
                "this is not the name of a file.",
                "Write a path, or the table itself.",
            )
        names = (
            [name]
            if (source.folder / name).exists()
            else sorted(glob.glob(name, root_dir=source.folder))
        )
        # Excel keeps a lock file beside a workbook that is open.
        names = [each for each in names if not Path(each).name.startswith("~$")]
        if not names:
            raise refusal(
                source.place,
                f'there is no file "{given}" in {source.folder.resolve()}.',
                "Check its name. In a case, a path starts from the case file's folder.",
            )
        yield from ((source.folder / each, each) for each in names)


def open_sheets(path: Path, name: str, shape: Shape, source: Source) -> list[Opened]:
    """The named sheets of a file, or else those that hold a table of this shape."""
    data = read_bytes(
        path, name, MOST_MEGABYTES, "Keep only the columns and years that are needed."
    )
    if not data.startswith(WORKBOOK_MARKS):
        if source.sheets:
            raise refusal(name, "a text file has no sheets.", "Remove `sheet:`.")

        def score(sheet: Sheet) -> tuple[int, int]:
            found = best_header(sheet, shape, source)[0]
            return found, 0 if found else max(map(len, sheet.rows[:3]), default=0)

        file = TextFile(path, name, *decode(data, name, source.encoding)).separated(
            source.separator, score
        )
        return [(file.sheet(HEAD), (file, data))]
    from ratexl.intake.workbook import Workbook

    book = Workbook(path, name, data)
    titles = [title for pattern in source.sheets for title in book.matching(pattern)]
    sheets = [book.sheet(title) for title in dict.fromkeys(titles or book.titles)]
    if not titles:
        scores = [best_header(sheet, shape, source)[0] for sheet in sheets]
        # A cover sheet may mention one of our words; a table has several.
        least = 102 if max(scores, default=0) > 101 else max(scores, default=0)
        sheets = [sheet for sheet, score in zip(sheets, scores) if score >= least][
            : None if least > 99 else 1
        ]
    return [(sheet, None) for sheet in sheets]


def _open_all(source: Source, shape: Shape, paths: list[Path]) -> list[Opened]:
    opened: list[Opened] = []
    for path, name in {path.resolve(): name for path, name in _paths(source)}.items():
        paths.append(path)
        sheets = open_sheets(path, name, shape, source)
        titles = [sheet.title or "" for sheet, _ in sheets]
        years = {year_in(title) for title in titles} - {None}
        if not source.sheets and len(sheets) != 1 and (len(years) < len(sheets) or not sheets):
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


def _read_one(
    opened: Opened, shape: Shape, source: Source, year: int | None, notes: Notes
) -> tuple[list[Frame], Reading]:
    sheet, text = opened
    layout = find_layout(sheet, shape, source)
    dated = len(layout.groups) > 1 or {"year", "date"} & set(layout.groups[0][1])
    if year is not None and dated:
        raise refusal(
            sheet.name, "the table has its own years, so `year:` would not apply.", "Remove it."
        )
    if year is not None:
        layout = layout._replace(groups=[(year, layout.groups[0][1])])
    elif not dated and "year" in shape.kinds:
        places = {
            "sheet's name": sheet.title or "",
            "file's name": Path(sheet.file).stem,
            "title": layout.title,
        }
        named = {where: year_in(text) for where, text in places.items() if year_in(text)}
        if named and not layout.groups[0][0]:
            where, year = next(iter(named.items()))
            if len(set(named.values())) > 1 and where != "sheet's name":
                each = " and ".join(f"the {place} says {found}" for place, found in named.items())
                raise refusal(
                    sheet.name, f"{each}.", "Give the right one as `year:` beside `file:`."
                )
            notes.assume("year", f"{sheet.file}: the year is taken from the {where}.")
    if text:
        columns = read_bulk(*text, sheet, layout, shape, source)
        if columns is not None:
            return SheetReader(sheet, layout, shape, source, year, notes).read_columns(columns)
        sheet = text[0].sheet()
    return SheetReader(sheet, layout, shape, source, year, notes).read()


def read_table(
    source: Source, shape: Shape, notes: Notes, paths: list[Path]
) -> tuple[Frame, list[Reading]]:
    """Each file that is opened is added to `paths`, so that no output overwrites it."""
    frames: list[Frame] = []
    readings = []
    problems: list[Problem] = []
    for i, opened in enumerate(_open_all(source, shape, paths)):
        year = source.years[i % len(source.years)] if source.years else None
        try:
            found, reading = _read_one(opened, shape, source, year, notes)
        except CaseError as error:
            problems += error.problems
        else:
            frames += found
            readings.append(reading)
    if problems:
        raise CaseError(*problems)
    return stack(frames), readings
