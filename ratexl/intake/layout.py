"""Find a sheet's header, and which of its columns are ours."""

import re
from collections import defaultdict
from typing import NamedTuple

from ratexl.errors import CaseError, Problem, listed, refusal
from ratexl.intake import words
from ratexl.intake.bands import split_label
from ratexl.intake.frame import Shape, Source
from ratexl.intake.headers import column_of, is_identifier, plain, read_header, title_unit, year_in
from ratexl.intake.numbers import is_figure
from ratexl.intake.sheet import HEAD, Row, Sheet, letter, text_of

KEYS = ("year", "date", "band", "lower", "upper")
"""The columns that say which row this is, rather than how much is in it."""
_YEAR = re.compile(r"(?:19|20)\d\d")
LABELS = ("id", "description")


class Column(NamedTuple):
    place: int
    header: str
    unit: float | None = None
    year: int | None = None


class Layout(NamedTuple):
    header: int
    first: int
    """The first row after the header."""
    groups: list[tuple[int | None, dict[str, Column]]]
    """One set of columns, or one for each year where the years run across."""
    unused: list[Column]
    title: str

    @property
    def currencies(self) -> list[Column]:
        return [c for c in self.unused if re.fullmatch(words.CURRENCY_HEADERS, plain(c.header))]


def _texts(sheet: Sheet, row: int, width: int) -> list[str]:
    cells: Row = sheet.rows[row] if 0 <= row < len(sheet.rows) else ()
    return [" ".join(text_of(cell).split()) for cell in cells[:width]] + [""] * (width - len(cells))


def _chosen(text: str, place: int, source: Source) -> str | None:
    """The column that `headers` gives this header, by its text or its letter."""
    for name, theirs in source.headers.items():
        if theirs and (plain(theirs) == plain(text) or theirs == f"column {letter(place)}"):
            return name
    return None


def _candidates(
    sheet: Sheet, row: int, shape: Shape, source: Source
) -> tuple[dict[str, list[Column]], list[Column]]:
    """Reading `row` as the header, with the row above it as a heading over its cells."""
    width = max(len(each) for each in sheet.rows[max(row - 1, 0) : row + 1])
    own, above = _texts(sheet, row, width), _texts(sheet, row - 1, width)
    if sum(map(bool, above)) < 2 and sum(year_in(text) is not None for text in own) < 2:
        above = [""] * width
    found: dict[str, list[Column]] = defaultdict(list)
    unused, spanning = [], ""
    for place, (text, over) in enumerate(zip(own, above)):
        spanning = over or spanning
        header = read_header(text)
        if header.year and not header.words:
            text, over = f"{spanning} {text}", ""
        name = _chosen(text, place, source) or _chosen(f"{over} {text}", place, source)
        if name is None and header.year:
            name = _chosen(text.replace(str(header.year), ""), place, source)
        if name is None:
            name = column_of(text, shape) or column_of(f"{over} {text}", shape)
            name = None if name in source.headers else name
        unit = read_header(text).unit or read_header(over).unit
        if unit is None and name in ("lower", "upper"):
            unit = read_header(spanning).unit
        column = Column(place, text or over, unit, header.year)
        if name:
            found[name].append(column)
        elif column.header:
            unused.append(column)
    return found, unused


def best_header(sheet: Sheet, shape: Shape, source: Source) -> tuple[int, int]:
    """How many of our columns the best row names (100 more if they suffice), and that row."""
    rows = range(min(len(sheet.rows), HEAD))
    best = (0, 0)
    for row in [r for r in rows if sheet.lines[r] == source.header_row] or rows:
        # Past a sufficient header come the data; only a second header row can improve on it.
        if best[0] > 101 and row > best[1] + 2:
            break
        # A row of figures is no header, unless they are years.
        if any(
            cell != "" and (not is_figure(cell) or _YEAR.fullmatch(text_of(cell)))
            for cell in sheet.rows[row]
        ):
            found, _ = _candidates(sheet, row, shape, source)
            score = len(found) + 100 * shape.enough(set(found))
            best = (score, row) if score > best[0] else best
    return best


def _by_content(
    sheet: Sheet, first: int, found: dict[str, list[Column]], unused: list[Column]
) -> None:
    """A column of labels like `1m - 2m` is the band, whatever its header says."""
    if "band" in found or "upper" in found:
        return
    body = sheet.rows[first : first + 12]
    named = {c.place: c for c in (*unused, *found.get("sum_insured", ()))}
    taken = {c.place for each in found.values() for c in each} - set(named)
    for place in range(max(map(len, body), default=0)):
        texts = [text_of(row[place]) for row in body if place < len(row) and text_of(row[place])]
        labels = [text for text in texts if split_label(text) and not year_in(text)]
        if place not in taken and len(labels) > len(texts) / 2:
            column = named.get(place, Column(place, ""))
            found["band"] = [column]
            for others in (unused, found.get("sum_insured", [])):
                if column in others:
                    others.remove(column)
            return


def _groups(
    sheet: Sheet, row: int, found: dict[str, list[Column]], unused: list[Column]
) -> list[tuple[int | None, dict[str, Column]]]:
    for name in (name for name in LABELS if name in found):
        unused += found[name][1:]
        del found[name][1:]
    found = {name: columns for name, columns in found.items() if columns}
    own = [column.year for name, each in found.items() for column in each if name not in KEYS]
    above = _texts(sheet, row - 1, len(sheet.rows[row - 1]))
    over = [year for year in map(year_in, above) if year is not None]
    years = list(dict.fromkeys(year for year in own if year)) or list(dict.fromkeys(over))
    across = len(years) > 1 and "year" not in found and "date" not in found
    problems = []
    for name, columns in found.items():
        shared = len(columns) == 1 and (
            not across or name not in ("premium", "risks", "sum_insured")
        )
        if not shared and not (across and len(columns) == len(years)):
            each = " and ".join(f'"{c.header}" (column {letter(c.place)})' for c in columns[:4])
            same = len({plain(column.header) for column in columns}) < len(columns)
            pick = f"column {letter(columns[0].place)}" if same else f'"{columns[0].header}"'
            problems.append(
                Problem(
                    sheet.place(sheet.lines[row]),
                    f"{name} is in {len(columns)} columns for {len(years)} years: {each}."
                    if across
                    else f"{each} could each be {name}.",
                    f"Choose with `headers: {{{name}: {pick}}}` beside `file:`.",
                )
            )
    if problems:
        raise CaseError(*problems)
    if not across:
        only = years[0] if len(years) == 1 and any(own) else None
        return [(only, {name: columns[0] for name, columns in found.items()})]
    return [
        (
            year,
            {
                name: next((c for c in columns if c.year == year), columns[i % len(columns)])
                for name, columns in found.items()
            },
        )
        for i, year in enumerate(years)
    ]


def _with_units_below(sheet: Sheet, row: int, found: dict[str, list[Column]]) -> bool:
    """Apply a second header row that holds only units."""
    below = _texts(sheet, row + 1, len(sheet.rows[row]) + 1)
    units = [read_header(text) for text in below]
    numeric = any(is_figure(text) and text.strip("'’(0)") for text in below)
    stated = any(
        h.unit and set(h.words) <= {"in", "en"} and not text.isdigit()
        for h, text in zip(units, below)
    )
    if numeric or not stated or any(header.year for header in units):
        return False
    for columns in found.values():
        columns[:] = [
            c._replace(unit=units[c.place].unit or c.unit) if c.place < len(units) else c
            for c in columns
        ]
    return True


def find_layout(sheet: Sheet, shape: Shape, source: Source) -> Layout:
    score, row = best_header(sheet, shape, source)
    if not any(any(text_of(cell) for cell in cells) for cells in sheet.rows[:HEAD]):
        raise refusal(sheet.name, "there is no table here.", f"It should hold a {shape.name}.")
    if source.header_row and sheet.lines[row] != source.header_row:
        raise refusal(
            sheet.name,
            f"row {source.header_row} names none of our columns.",
            f"Correct `header_row`, which is among the first {HEAD}, or add `headers:`.",
        )
    if not score:
        row = max(range(min(len(sheet.rows), 20)), key=lambda r: sum(map(bool, sheet.rows[r])))
    found, unused = _candidates(sheet, row, shape, source)
    headers = listed((f'"{t}"' for t in _texts(sheet, row, len(sheet.rows[row])) if t), 15)
    place = sheet.place(sheet.lines[row])
    for name, theirs in source.headers.items():
        if theirs and name not in found:
            raise refusal(place, f'no column is headed "{theirs}".', f"The headers are {headers}.")
    everything = sorted([*unused, *(column for each in found.values() for column in each)])
    in_order = shape.points and len(everything) == len(shape.needs[0])
    if score < 100 and in_order and not any(is_figure(column.header) for column in everything):
        found, unused = {name: [column] for name, column in zip(shape.kinds, everything)}, []
    elif score < 100:
        need = min(shape.needs, key=lambda names: len(set(names) - set(found)))
        missing = [name for name in need if name not in found]
        raise refusal(
            place,
            f"this {shape.name} has no column for {' or '.join(missing)}; "
            f"its headers are {headers}.",
            f"Name it with `headers: {{{missing[0]}: THEIR HEADER}}` beside `file:`.",
        )
    first = row + 1 + _with_units_below(sheet, row, found)
    if "band" in shape.kinds:
        _by_content(sheet, first, found, unused)
        if "upper" in found and "lower" in found:
            unused += found.pop("band", [])
        counted = bool({"band", "upper", "mean"} & set(found)) or "premium" not in found
        numbered = [c for c in found.get("risks", ()) if is_identifier(c.header)]
        if "risks" not in source.headers and not (counted and numbered == found.get("risks")):
            unused += numbered
            found["risks"] = [column for column in found.get("risks", ()) if column not in numbered]
    title = "; ".join(
        text_of(cell) for cells in sheet.rows[:row] for cell in cells if text_of(cell)
    )
    return Layout(row, first, _groups(sheet, row, found, unused), unused, title)


def unit_in_title(layout: Layout) -> float | None:
    """A title's unit holds only where no header states one."""
    stated = any(column.unit and column.unit > 1 for _, g in layout.groups for column in g.values())
    return None if stated else title_unit(layout.title)
