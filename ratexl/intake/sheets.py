"""The files and the sheets that a source names, or that hold its kind of table."""

import glob
import os
import re
from collections.abc import Iterator
from fnmatch import fnmatchcase
from pathlib import Path

from ratexl.errors import BACKSLASHES, listed, refusal
from ratexl.intake.books.book import Book, is_book, open_book
from ratexl.intake.files import decode, read_bytes
from ratexl.intake.frame import Shape
from ratexl.intake.header_row import best_header
from ratexl.intake.headers import year_in
from ratexl.intake.sheet import MOST_MEGABYTES, Sheet, TextFile, stored_sheet
from ratexl.intake.source import Source
from ratexl.intake.valuations import valuation_in
from ratexl.notes import Notes
from ratexl.text import printable


def _could_be_a_path(name: str) -> bool:
    longest_part = max(map(len, name.encode(errors="replace").split(b"/")))
    return "\0" not in name and 0 < len(name) < 1000 and longest_part <= 250


def _has_escapes(name: str) -> bool:
    r"""As "data\new.csv" has once YAML has read it. A pasted table ends in a new line."""
    return printable(name) != name and not name.endswith("\n")


def _paths(source: Source) -> Iterator[tuple[Path, str]]:
    for given in source.files:
        name = given.replace("\\", "/")
        if _has_escapes(name) and not os.path.exists(source.folder / name):
            raise refusal(source.place, "this file's name holds a control character.", BACKSLASHES)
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


def open_sheets(path: Path, name: str, shape: Shape, source: Source, notes: Notes) -> list[Sheet]:
    """The named sheets of a file, or else those that hold a table of this shape."""
    data = read_bytes(
        path, name, MOST_MEGABYTES, "Keep only the columns and years that are needed."
    )
    if is_book(data):
        book = open_book(name, data, source.encoding)
        if not source.sheets:
            return _fitting_sheets(path, name, book, shape, source, notes)
        titles = [title for each in source.sheets for title in _matching(name, book, each, notes)]
        return [stored_sheet(path, name, book.sheet(title)) for title in dict.fromkeys(titles)]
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


def _matching(name: str, book: Book, pattern: str, notes: Notes) -> list[str]:
    """The sheet of that name, or the visible ones that the pattern fits, whatever their case."""
    wanted = pattern.strip().casefold()
    folded = [(title, title.strip().casefold()) for title in book.titles]
    titles = [title for title, each in folded if each == wanted]
    if not titles:
        fitting = [title for title, each in folded if fnmatchcase(each, wanted)]
        titles = _visible(name, book, fitting, notes)
    if not titles:
        every = [f"{each} (hidden)" if each in book.hidden else each for each in book.titles]
        raise refusal(name, f'no sheet is named "{pattern}".', f"It has: {listed(every, 20)}.")
    return titles


def _visible(name: str, book: Book, titles: list[str], notes: Notes) -> list[str]:
    hidden = [f'"{title}"' for title in titles if title in book.hidden]
    if hidden:
        text = f"{name}: a hidden sheet is read only by its exact name. Not read: {listed(hidden)}."
        notes.assume("sheet", text)
    return [title for title in titles if title not in book.hidden]


def _fitting_sheets(
    path: Path, name: str, book: Book, shape: Shape, source: Source, notes: Notes
) -> list[Sheet]:
    """Those with a convincing header; if none has one, the closest, whose error says why."""
    titles = _visible(name, book, list(book.titles), notes)
    sheets = [stored_sheet(path, name, book.sheet(title)) for title in titles]
    headers = [best_header(sheet, shape, source) for sheet in sheets]
    convincing = [(sheet, each) for sheet, each in zip(sheets, headers) if each.is_convincing]
    if not convincing and sheets:
        best = max(headers, key=lambda header: header.score)
        closest = [sheet for sheet, header in zip(sheets, headers) if header.score == best.score]
        return closest if best.suffices else closest[:1]
    plain = [sheet for sheet, header in convincing if not header.is_loose]
    series = {_series(sheet) for sheet in plain}
    taken = [sheet for sheet, _ in convincing if not plain or _series(sheet) in series]
    _warn_of_gaps(sheets, taken, shape, notes)
    return taken


def _series(sheet: Sheet) -> str:
    """The same for "Profile 2023" and "Profile 2024"."""
    return re.sub(r"(?:19|20)\d\d", "#", (sheet.title or "").casefold())


def _warn_of_gaps(sheets: list[Sheet], taken: list[Sheet], shape: Shape, notes: Notes) -> None:
    series = {_series(sheet) for sheet in taken}
    titles = {sheet.title for sheet in taken}
    for sheet in sheets:
        if sheet.title not in titles and _series(sheet) in series and sheet.rows:
            notes.warn(
                f"{sheet.name} is not read, since its headers are not those of a {shape.name}. "
                "Name the sheets with `sheet:` beside `file:`."
            )


def open_all(source: Source, shape: Shape, paths: list[Path], notes: Notes) -> list[Sheet]:
    """Every sheet of the table. Each file is added to `paths`, so that no output overwrites it."""
    opened: list[Sheet] = []
    if source.held:
        opened.append(source.held.sheet(source.place))
    names = {path.resolve(): name for path, name in _paths(source)}
    for path, name in names.items():
        paths.append(path)
        sheets = open_sheets(path, name, shape, source, notes)
        titles = [sheet.title or "" for sheet in sheets]
        dating = valuation_in if source.combine == "latest" else year_in
        is_a_series = 0 < len(sheets) == len({dating(title) for title in titles} - {None})
        if not source.sheets and len(sheets) != 1 and not is_a_series:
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
