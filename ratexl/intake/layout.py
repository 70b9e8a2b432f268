"""From a sheet's header to the one column that is each of ours, for each year."""

import re
from typing import NamedTuple

from ratexl.errors import CaseError, Problem, listed, refusal
from ratexl.intake import words
from ratexl.intake.bands import split_label
from ratexl.intake.cells import text_of
from ratexl.intake.frame import KEYS, LABELS, Shape
from ratexl.intake.header_row import (
    Candidates,
    Column,
    HeaderRow,
    best_header,
    candidates,
    row_texts,
)
from ratexl.intake.headers import is_identifier, plain, read_header, title_unit, year_in
from ratexl.intake.sheet import HEAD, Sheet, letter
from ratexl.intake.source import Source
from ratexl.intake.tokens import is_figure


class ColumnGroup(NamedTuple):
    """Their column for each of our names, and the year that the headers give them."""

    year: int | None
    columns: dict[str, Column]


class Layout(NamedTuple):
    """Where a sheet's table is, and which of its columns are ours."""

    header: int
    first: int
    """The first row after the header."""
    groups: list[ColumnGroup]
    """One set of columns, or one for each year where the years run across."""
    unused: list[Column]
    title: str

    @property
    def first_columns(self) -> dict[str, Column]:
        """The only set of columns, or the first year's."""
        return self.groups[0].columns

    @property
    def places(self) -> list[tuple[str, int]]:
        """The name and place of each of our columns, in every group."""
        return [(name, each.place) for group in self.groups for name, each in group.columns.items()]

    @property
    def has_years(self) -> bool:
        """Whether years run across the table, or down one of its columns."""
        return len(self.groups) > 1 or "year" in self.first_columns or "date" in self.first_columns

    @property
    def currencies(self) -> list[Column]:
        """The columns that say which currency a row is in."""
        return [
            column
            for column in self.unused
            if re.fullmatch(words.CURRENCY_HEADERS, plain(column.header))
        ]


def find_layout(sheet: Sheet, shape: Shape, source: Source) -> Layout:
    """The layout of the sheet's table. Raises CaseError if a column is missing or in doubt."""
    header = _header_row(sheet, shape, source)
    row = header.row
    columns = candidates(sheet, row, shape, source)
    _check_chosen_headers(sheet, row, columns, source)
    if not header.suffices:
        columns = _by_order(sheet, row, columns, shape)
    first = row + 1
    units = _units_row(sheet, row)
    if units:
        _apply_units(columns, units)
        first += 1
    if "band" in shape.kinds:
        _settle_band(sheet, first, columns)
        _settle_risks(columns, source)
    _keep_first_labels(columns)
    above = [text_of(cell) for cells in sheet.rows[:row] for cell in cells]
    return Layout(
        header=row,
        first=first,
        groups=_groups(sheet, row, columns),
        unused=columns.unused,
        title="; ".join(text for text in above if text),
    )


def unit_in_title(layout: Layout) -> float | None:
    """The unit that the title states, which holds only where no header states one."""
    units = [column.unit for group in layout.groups for column in group.columns.values()]
    if any(unit and unit > 1 for unit in units):
        return None
    return title_unit(layout.title)


def _header_row(sheet: Sheet, shape: Shape, source: Source) -> HeaderRow:
    """The best header, or the fullest row if none names a column of ours."""
    header = best_header(sheet, shape, source)
    if not any(text_of(cell) for cells in sheet.rows[:HEAD] for cell in cells):
        raise refusal(sheet.name, "there is no table here.", f"It should hold a {shape.name}.")
    if source.header_row and sheet.lines[header.row] != source.header_row:
        raise refusal(
            sheet.name,
            f"row {source.header_row} names none of our columns.",
            f"Correct `header_row`, which is among the first {HEAD}, or add `headers:`.",
        )
    if header.score:
        return header
    filled = [sum(map(bool, cells)) for cells in sheet.rows[:20]]
    return HeaderRow(row=filled.index(max(filled)), score=0)


def _listed_headers(sheet: Sheet, row: int) -> str:
    texts = row_texts(sheet, row, len(sheet.rows[row]))
    return listed((f'"{text}"' for text in texts if text), 15)


def _check_chosen_headers(sheet: Sheet, row: int, columns: Candidates, source: Source) -> None:
    for name, theirs in source.headers.items():
        if theirs and name not in columns.found:
            raise refusal(
                sheet.place(sheet.lines[row]),
                f'no column is headed "{theirs}".',
                f"The headers are {_listed_headers(sheet, row)}.",
            )


def _by_order(sheet: Sheet, row: int, columns: Candidates, shape: Shape) -> Candidates:
    """Where the headers do not make a table, a table of points is read from left to right."""
    named = [column for each in columns.found.values() for column in each]
    in_order = sorted(columns.unused + named)
    has_headers = not any(is_figure(column.header) for column in in_order)
    if shape.points and has_headers and len(in_order) == len(shape.needs[0]):
        found = {name: [column] for name, column in zip(shape.kinds, in_order)}
        return Candidates(found, unused=[])
    lacking = [[name for name in need if name not in columns.found] for need in shape.needs]
    missing = min(lacking, key=len)
    raise refusal(
        sheet.place(sheet.lines[row]),
        f"this {shape.name} has no column for {' or '.join(missing)}; "
        f"its headers are {_listed_headers(sheet, row)}.",
        f"Name it with `headers: {{{missing[0]}: THEIR HEADER}}` beside `file:`.",
    )


def _units_row(sheet: Sheet, row: int) -> list[float | None]:
    """Each column's unit, if the row below the header holds only units; else nothing."""
    texts = row_texts(sheet, row + 1, len(sheet.rows[row]) + 1)
    headers = [read_header(text) for text in texts]
    has_figures = any(is_figure(text) and text.strip("'’(0)") for text in texts)  # Not '000.
    has_years = any(header.year for header in headers)
    has_units = any(
        header.unit and set(header.words) <= {"in", "en"} and not text.isdigit()
        for header, text in zip(headers, texts)
    )
    if has_figures or has_years or not has_units:
        return []
    return [header.unit for header in headers]


def _apply_units(columns: Candidates, units: list[float | None]) -> None:
    for each in columns.found.values():
        for i, column in enumerate(each):
            if column.place < len(units) and units[column.place]:
                each[i] = column._replace(unit=units[column.place])


def _settle_band(sheet: Sheet, first: int, columns: Candidates) -> None:
    """Labels are the bands only where no columns give both bounds."""
    found = columns.found
    if "band" not in found and "upper" not in found:
        _find_band_by_content(sheet, first, columns)
    if "upper" in found and "lower" in found:
        columns.unused.extend(found.pop("band", []))


def _find_band_by_content(sheet: Sheet, first: int, columns: Candidates) -> None:
    """A column of labels like `1m - 2m` is the band, whatever its header says."""
    body = sheet.rows[first : first + 12]
    sums_insured = columns.found.get("sum_insured", [])
    free = {column.place: column for column in columns.unused + sums_insured}
    taken = {column.place for each in columns.found.values() for column in each} - set(free)
    for place in range(max(map(len, body), default=0)):
        texts = [text_of(row[place]) for row in body if place < len(row) and text_of(row[place])]
        labels = [text for text in texts if split_label(text) and not year_in(text)]
        if place not in taken and len(labels) > len(texts) / 2:
            column = free.get(place, Column(place, ""))
            columns.found["band"] = [column]
            for others in (columns.unused, sums_insured):
                if column in others:
                    others.remove(column)
            return


def _settle_risks(columns: Candidates, source: Source) -> None:
    """A header such as "No." counts risks only in a table of groups that has no other count."""
    if "risks" in source.headers:
        return
    found = columns.found
    counts = found.get("risks", [])
    numbered = [column for column in counts if is_identifier(column.header)]
    rows_are_groups = bool({"band", "upper", "mean"} & set(found)) or "premium" not in found
    if rows_are_groups and numbered == counts:
        return
    columns.unused.extend(numbered)
    found["risks"] = [column for column in counts if column not in numbered]


def _keep_first_labels(columns: Candidates) -> None:
    """A second id or description changes no price, so it is no cause for doubt."""
    for name in LABELS:
        if name in columns.found:
            columns.unused.extend(columns.found[name][1:])
            del columns.found[name][1:]


def _groups(sheet: Sheet, row: int, candidates: Candidates) -> list[ColumnGroup]:
    found = {name: columns for name, columns in candidates.found.items() if columns}
    own_years = _years_in_headers(found)
    years = own_years or _years_above(sheet, row)
    place = sheet.place(sheet.lines[row])
    if len(years) > 1 and "year" not in found and "date" not in found:
        return _years_across(found, years, place)
    problems = [
        Problem(place, f"{_described(columns)} could each be {name}.", _how_to_pick(name, columns))
        for name, columns in found.items()
        if len(columns) > 1
    ]
    if problems:
        raise CaseError(*problems)
    year = own_years[0] if len(own_years) == 1 else None
    return [ColumnGroup(year, {name: columns[0] for name, columns in found.items()})]


def _years_in_headers(found: dict[str, list[Column]]) -> list[int]:
    years = [column.year for name, each in found.items() if name not in KEYS for column in each]
    return list(dict.fromkeys(year for year in years if year))


def _years_above(sheet: Sheet, row: int) -> list[int]:
    texts = row_texts(sheet, row - 1, len(sheet.rows[row - 1]))
    return list(dict.fromkeys(year for year in map(year_in, texts) if year is not None))


def _years_across(
    found: dict[str, list[Column]], years: list[int], place: str
) -> list[ColumnGroup]:
    problems = []
    for name, columns in found.items():
        shared = len(columns) == 1 and name not in ("premium", "risks", "sum_insured")
        if not shared and len(columns) != len(years):
            counts = f"{name} is in {len(columns)} columns for {len(years)} years"
            mend = _how_to_pick(name, columns)
            problems.append(Problem(place, f"{counts}: {_described(columns)}.", mend))
    if problems:
        raise CaseError(*problems)
    return [
        ColumnGroup(year, {name: _of_year(columns, year, i) for name, columns in found.items()})
        for i, year in enumerate(years)
    ]


def _of_year(columns: list[Column], year: int, position: int) -> Column:
    """The column whose header names the year, else the one in its position, or the only one."""
    for column in columns:
        if column.year == year:
            return column
    return columns[position % len(columns)]


def _described(columns: list[Column]) -> str:
    return " and ".join(f'"{each.header}" (column {letter(each.place)})' for each in columns[:4])


def _how_to_pick(name: str, columns: list[Column]) -> str:
    first = columns[0]
    headers_differ = len({plain(column.header) for column in columns}) == len(columns)
    pick = f'"{first.header}"' if headers_differ else f"column {letter(first.place)}"
    return f"Choose with `headers: {{{name}: {pick}}}` beside `file:`."
