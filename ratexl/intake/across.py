"""From the candidates for each of our columns to one set, or one for each year or valuation."""

from typing import NamedTuple

from ratexl.errors import CaseError, Problem
from ratexl.intake.candidates import VALUED
from ratexl.intake.frame import KEYS
from ratexl.intake.header_cells import Column, meant, row_texts
from ratexl.intake.headers import year_in
from ratexl.intake.proposals import Proposals, described, headers_line
from ratexl.intake.valuations import split_valuation

Found = dict[str, list[Column]]
LATEST_MEND = "If they are valuations of the same claims, write `combine: latest` beside `file:`."


class ColumnGroup(NamedTuple):
    """Their column for each of our names, and the year or valuation that the headers give them."""

    year: int | None
    columns: dict[str, Column]
    valuation: str | None = None


def column_groups(candidates: Found, proposals: Proposals) -> list[ColumnGroup]:
    """Raises CaseError if it is not clear which of several columns is ours."""
    found = {name: columns for name, columns in candidates.items() if columns}
    valuations = [column.valuation for columns in found.values() for column in columns]
    if len(set(valuations) - {None}) > 1:
        times = [each for each in dict.fromkeys(valuations) if each]
        return [_at_valuation(found, each, proposals) for each in times]
    own_years = _years_in_headers(found)
    years = own_years or _years_above(proposals)
    if len(years) > 1 and "year" not in found and "date" not in found:
        return _years_across(found, years, proposals)
    year = own_years[0] if len(own_years) == 1 else None
    return [ColumnGroup(year, _one_each(found, proposals))]


def look_like_valuations(columns: list[Column]) -> bool:
    """Whether several headers differ only in a year, a date or an age."""
    rests = [split[0] for each in columns if (split := split_valuation(each.header))]
    return len(set(rests)) < len(rests)


def _place(proposals: Proposals) -> str:
    return proposals.sheet.place(proposals.sheet.lines[proposals.row])


def _described(columns: list[Column]) -> str:
    return " and ".join(map(described, columns[:4]))


def _one_each(found: Found, proposals: Proposals) -> dict[str, Column]:
    problems = []
    for name, columns in found.items():
        if len(columns) > 1:
            mend = proposals.choice(name, columns)
            if name in VALUED and look_like_valuations(columns) and not proposals.source.combine:
                mend = f"{LATEST_MEND} Or else:\n  {mend}"
            doubt = f"{_described(columns)} could each be {name}."
            problems.append(Problem(_place(proposals), doubt, mend))
    if problems:
        raise CaseError(*problems)
    return {name: columns[0] for name, columns in found.items()}


def _at_valuation(found: Found, valuation: str, proposals: Proposals) -> ColumnGroup:
    """Its own columns, and those that hold for every valuation."""
    own = {}
    for name, columns in found.items():
        dated = [column for column in columns if column.valuation]
        own[name] = [each for each in dated if each.valuation == valuation] if dated else columns
    present = {name: columns for name, columns in own.items() if columns}
    return ColumnGroup(None, _one_each(present, proposals), valuation)


def _years_in_headers(found: Found) -> list[int]:
    years = [column.year for name, each in found.items() if name not in KEYS for column in each]
    return list(dict.fromkeys(year for year in years if year))


def _years_above(proposals: Proposals) -> list[int]:
    sheet = proposals.sheet
    texts = row_texts(sheet, proposals.row - 1, len(sheet.rows[proposals.row - 1]))
    return list(dict.fromkeys(year for year in map(year_in, filter(None, texts)) if year))


def _years_across(found: Found, years: list[int], proposals: Proposals) -> list[ColumnGroup]:
    problems = []
    for name, columns in found.items():
        shared = len(columns) == 1 and name not in ("premium", "risks", "sum_insured")
        if not shared and len(columns) != len(years):
            counts = f"{name} is in {len(columns)} columns for {len(years)} years"
            mend = _how_to_pick_by_year(name, columns, len(years), proposals)
            problems.append(Problem(_place(proposals), f"{counts}: {_described(columns)}.", mend))
    if problems:
        raise CaseError(*problems)
    return [
        ColumnGroup(year, {name: _of_year(columns, year, i) for name, columns in found.items()})
        for i, year in enumerate(years)
    ]


def _how_to_pick_by_year(name: str, columns: list[Column], years: int, proposals: Proposals) -> str:
    """Only a header that each year has once can be chosen."""
    places = {column.place for column in columns}
    firsts: dict[str, Column] = {}
    for cell in proposals.cells:
        header = cell.without_time if cell.year else cell.text
        if cell.place in places and len(meant(proposals.cells, header, by_year=True)) == years:
            firsts.setdefault(header, cell.column)
    if not firsts:
        return "Give each year one such column, under the same header."
    lines = [
        f"{proposals.shown(column)}:\n    {headers_line(proposals.source, {name: header})}"
        for header, column in firsts.items()
    ]
    return "\n  ".join(["Add the line of the right columns beside `file:`.", *lines])


def _of_year(columns: list[Column], year: int, position: int) -> Column:
    """The column whose header names the year, else the one in its position, or the only one."""
    for column in columns:
        if column.year == year:
            return column
    return columns[position % len(columns)]
