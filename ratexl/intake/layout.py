"""From a sheet's header to the one column that is each of ours, for each year."""

from collections.abc import Sequence
from typing import NamedTuple

from ratexl.errors import CaseError, listed, refusal
from ratexl.intake import more_words
from ratexl.intake.across import LATEST_MEND, ColumnGroup, column_groups, look_like_valuations
from ratexl.intake.bands import split_label
from ratexl.intake.candidates import VALUED, Candidates, candidates
from ratexl.intake.cells import text_of
from ratexl.intake.currency_names import currency_in, currency_of
from ratexl.intake.frame import LABELS, Shape
from ratexl.intake.header_cells import Column, HeaderCell, meant, place_of, row_texts
from ratexl.intake.header_row import best_header, fullest_row
from ratexl.intake.headers import is_identifier, read_header, title_unit, year_in
from ratexl.intake.loose_headers import mentions
from ratexl.intake.proposals import Proposals
from ratexl.intake.sheet import HEAD, Sheet
from ratexl.intake.source import Source
from ratexl.intake.tokens import is_figure


class Layout(NamedTuple):
    """Where a sheet's table is, and which of its columns are ours."""

    header: int
    first: int
    """The first row after the header."""
    groups: list[ColumnGroup]
    """One set of columns, or one for each year or valuation where they run across."""
    unused: list[Column]
    title: str
    proposals: Proposals

    @property
    def first_columns(self) -> dict[str, Column]:
        """The only set of columns, or the first year's."""
        return self.groups[0].columns

    @property
    def places(self) -> list[tuple[str, int]]:
        """The name and place of each of our columns, in every group."""
        return [
            (name, part.place)
            for group in self.groups
            for name, column in group.columns.items()
            for part in column.parts
        ]

    @property
    def has_years(self) -> bool:
        """Whether years run across the table, or down one of its columns."""
        runs_across = len(self.groups) > 1 and not self.groups[0].valuation
        return runs_across or "year" in self.first_columns or "date" in self.first_columns

    def headed(self, theirs: str, key: str) -> list[Column]:
        """The columns that a user means by a header or a letter. Raises CaseError for none."""
        columns = [cell.column for cell in meant(self.proposals.cells, theirs)]
        place = place_of(theirs)
        if not columns and place is not None and self.proposals.sample(Column(place, "")):
            return [Column(place, theirs)]
        if not columns:
            raise _not_headed(self.proposals, theirs, f", which `{key}` names")
        return columns


def find_layout(sheet: Sheet, shape: Shape, source: Source) -> Layout:
    """The layout of the sheet's table. Raises CaseError if a column is missing or in doubt."""
    row = header_row(sheet, shape, source)
    columns = candidates(sheet, row, shape, source)
    proposals = Proposals(sheet, row, columns.cells, shape, source)
    for theirs in columns.lacking.values():
        raise _not_headed(proposals, theirs)
    if not shape.enough(set(columns.found)):
        columns = _made_to_do(columns, proposals)
    first = row + 1
    if _apply_units_row(sheet, row, columns):
        first += 1
    if "band" in shape.kinds:
        _settle_band(sheet, first, columns)
        _settle_risks(columns, source)
    _keep_first_labels(columns, shape.unsure, source)
    above = [text_of(cell) for cells in sheet.rows[:row] for cell in cells if cell != ""]
    return Layout(
        header=row,
        first=first,
        groups=column_groups(columns.found, proposals),
        unused=columns.unused,
        title="; ".join(text for text in above if text),
        proposals=proposals,
    )


def unit_in_title(layout: Layout) -> float | None:
    """The unit that the title states, which holds only where no header states one."""
    units = [column.unit for group in layout.groups for column in group.columns.values()]
    if any(unit and unit > 1 for unit in units):
        return None
    return title_unit(layout.title)


def header_row(sheet: Sheet, shape: Shape, source: Source) -> int:
    """The best header, or the fullest row if none names a column of ours."""
    if sheet.held_headers:
        return 0
    if not any(text_of(cell) for cells in sheet.rows[:HEAD] for cell in cells):
        raise refusal(sheet.name, "there is no table here.", f"It should hold a {shape.name}.")
    if source.header_row and source.header_row not in sheet.lines[:HEAD]:
        raise refusal(
            sheet.name,
            f"row {source.header_row} names none of our columns.",
            f"Correct `header_row`, which is among the first {HEAD}.",
        )
    if source.header_row:
        return sheet.lines.index(source.header_row)
    header = best_header(sheet, shape, source)
    fullest = fullest_row(sheet)
    # A title may mention one of our words, and so may a row of data.
    is_alone = sum(cell != "" for cell in sheet.rows[header.row]) == 1
    is_title = is_alone and fullest > header.row and not any(map(is_figure, sheet.rows[fullest]))
    is_data = fullest < header.row and sum(map(is_figure, sheet.rows[header.row])) > 1
    if header.is_convincing or (header.score and not is_title and not is_data):
        return header.row
    return fullest


def _listed_headers(cells: Sequence[HeaderCell]) -> str:
    return listed((f'"{cell.column.header[:60]}"' for cell in cells), 15)


def _place(proposals: Proposals) -> str:
    return proposals.sheet.place(proposals.sheet.lines[proposals.row])


def _not_headed(proposals: Proposals, theirs: str, why: str = "") -> CaseError:
    return refusal(
        _place(proposals),
        f'no column is headed "{theirs}"{why}.',
        f"The headers are {_listed_headers(proposals.cells)}.",
    )


def _made_to_do(columns: Candidates, proposals: Proposals) -> Candidates:
    """Where the headers do not make a table, one of points is read from left to right, and a
    schedule may do without its premium.
    """
    shape = proposals.shape
    ours = {name: each for name, each in columns.found.items() if name not in shape.extras}
    extras = {name: each for name, each in columns.found.items() if name in shape.extras}
    in_order = sorted(
        _without_keyed(columns.unused, proposals)
        + [each for all_ in ours.values() for each in all_],
        key=lambda column: column.place,
    )
    yearly = [column for column in in_order if column.year]
    if shape.points and shape.needs[0][0] == "year" and len(yearly) > 1:
        _, name = shape.needs[0]
        unused = [column for column in columns.unused if column not in yearly]
        return columns._replace(
            found={name: [each for each in ours.get(name, []) if each.year] or yearly},
            unused=unused,
        )
    has_headers = not any(is_figure(column.header) for column in in_order)
    if shape.points and has_headers and len(in_order) == len(shape.needs[0]):
        found = {name: [column] for name, column in zip(shape.kinds, in_order)}
        if all(found[name] == ours.get(name) for name in proposals.source.chosen if name in found):
            unused = [column for column in columns.unused if column not in in_order]
            return columns._replace(found=found | extras, unused=unused)
    if shape.enough(set(ours), at_a_pinch=True) and not _may_have_premium(columns, proposals):
        return columns
    raise _missing_column(columns, proposals)


def _without_keyed(columns: list[Column], proposals: Proposals) -> list[Column]:
    """Those that `where` and `where_not` do not name, unless they hold figures."""
    keys = [*proposals.source.where, *proposals.source.where_not]
    keyed = {cell.place for key in keys for cell in meant(proposals.cells, key)}
    return [
        column
        for column in columns
        if column.place not in keyed or all(map(is_figure, proposals.sample(column)))
    ]


def _may_have_premium(columns: Candidates, proposals: Proposals) -> bool:
    if "premium" in proposals.source.headers:
        return False
    figures = proposals.suited("premium", columns.unused)
    return any(mentions(more_words.MAY_BE_PREMIUM, column.header) for column in figures)


def _missing_column(columns: Candidates, proposals: Proposals) -> CaseError:
    shape = proposals.shape
    lacking = [[name for name in need if name not in columns.found] for need in shape.needs]
    missing = min(lacking, key=len)
    can_do_without = shape.enough(set(columns.found), at_a_pinch=True)
    name = "premium" if can_do_without else missing[0]
    # The amount may be the one column that looked like its paid part, or like a reference.
    in_doubt = [each for part in (*VALUED, "id") for each in columns.found.get(part, [])]
    suited = proposals.suited(name, sorted(columns.unused + in_doubt, key=lambda each: each.place))
    mend = proposals.choice(name, suited)
    if can_do_without:
        mend += (
            f"\n  If it has none, it is spread by insured value:\n    {proposals.line(name, None)}"
        )
    if name in VALUED and look_like_valuations(suited) and not proposals.source.combine:
        mend = f"{LATEST_MEND} Or else:\n  {mend}"
    return refusal(
        _place(proposals),
        f"this {shape.name} has no column for {' or '.join(missing)}; "
        f"its headers are {_listed_headers(proposals.cells)}.",
        mend,
    )


def _apply_units_row(sheet: Sheet, row: int, columns: Candidates) -> bool:
    """Give each column its unit and currency, if the row below the header holds only those."""
    texts = row_texts(sheet, row + 1, len(sheet.rows[row]) + 1)
    headers = [read_header(text) for text in texts]
    has_figures = any(is_figure(text) and text.strip("'’(0)") for text in texts)  # Not '000.
    has_years = any(header.year for header in headers)
    has_units = any(
        (header.unit and set(header.words) <= {"in", "en"} and not text.isdigit())
        or currency_of(text)
        for header, text in zip(headers, texts)
    )
    if has_figures or has_years or not has_units:
        return False

    def with_unit(column: Column) -> Column:
        if column.place >= len(texts):
            return column
        return column._replace(
            unit=headers[column.place].unit or column.unit,
            currency=currency_in(texts[column.place]) or column.currency,
            others=tuple(map(with_unit, column.others)),
        )

    for each in columns.found.values():
        each[:] = map(with_unit, each)
    return True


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


def _keep_first_labels(columns: Candidates, unsure: Sequence[str], source: Source) -> None:
    """A second label is no cause for doubt, unless rows are combined by it."""
    for name in (*LABELS, *(name for name in unsure if name != "attachment")):
        if name in columns.found and not (name == "id" and source.combine):
            columns.unused.extend(columns.found[name][1:])
            del columns.found[name][1:]
