"""Turn the cells under each of our headers into a typed column."""

from collections.abc import Callable, Sequence

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.errors import CaseError, Problem, refusal
from ratexl.intake.bands import split_label
from ratexl.intake.dates import AmbiguousDateError, read_year, readings, treaty_years
from ratexl.intake.frame import Kind, Source
from ratexl.intake.numbers import Numbers, is_figure, is_missing
from ratexl.intake.sheet import Cell, text_of

Where = Callable[[int, str], str]
OTHER = {".": ",", ",": "."}


def read_years(
    cells: Sequence[Cell], kind: Kind, source: Source, place: Callable[[int], str]
) -> Array:
    """Years, or the treaty years of dates. Raises CaseError for what is neither."""
    known = {cell: read_year(cell) for cell in set(cells)} if kind == "year" else {}
    years = [known.get(cell) for cell in cells]
    rest = [row for row, year in enumerate(years) if year is None and text_of(cells[row])]
    try:
        dated = treaty_years([cells[row] for row in rest], source.date_order, source.start_month)
    except AmbiguousDateError as error:
        raise refusal(
            place(rest[error.row]),
            f'the treaty year of "{cells[rest[error.row]]}" depends on the order of day, month '
            "and year.",
            "Write `date_order: dmy`, `mdy` or `ymd` beside `file:`.",
        ) from None
    problems = []
    for row, year in zip(rest, dated):
        years[row] = year
        if year is None and not is_missing(text_of(cells[row])):
            clash = " in the order of the other rows" if readings(cells[row]) else ""
            found = f'"{text_of(cells[row])[:40]}" is not a {kind}{clash}.'
            mend = "Write it like 2024-03-31." if kind == "date" else "Write it like 2024."
            problems.append(Problem(place(row), found, mend))
    if problems:
        raise CaseError(*problems[:5])
    return floats([np.nan if year is None else year for year in years])


def bounds_of(labels: Sequence[Cell], place: Callable[[int], str]) -> dict[str, list[Cell]]:
    """A column of band labels as columns of bounds; bare numbers are upper bounds."""
    known = {cell: split_label(text_of(cell)) for cell in set(labels)}
    numbers = sum(is_figure(cell) for cell in known)
    if numbers > sum(map(bool, known.values())):
        bare = [cell for cell in labels if is_figure(cell)]
        if [text_of(cell) for cell in bare[:3]] == ["1", "2", "3"]:
            return {}
        return {"upper": [(known[cell] or (cell, cell))[1] for cell in labels]}
    wrong = [row for row, cell in enumerate(labels) if text_of(cell) and not known[cell]]
    if wrong:
        mend = "Write it like `1m - 2m`, `up to 50k` or `> 15m`. `last_row:` ends a table early."
        raise CaseError(
            *(
                Problem(place(r), f'"{text_of(labels[r])[:40]}" is not a band.', mend)
                for r in wrong[:5]
            )
        )
    pairs = [known[cell] or ("", "") for cell in labels]
    return {"lower": [pair[0] for pair in pairs], "upper": [pair[1] for pair in pairs]}


def read_numbers(
    cells: dict[str, list[Cell]],
    kinds: dict[str, Kind],
    source: Source,
    hints: Callable[[], set[str]],
    where: Where,
) -> dict[str, Numbers]:
    """Each column by its own decimal mark, else by the other columns', else by `hints`."""
    columns = {
        name: Numbers(each, ceiling=kinds[name] == "ceiling") for name, each in cells.items()
    }
    proofs = {name: column.proofs() for name, column in columns.items()}
    marks = {mark for each in proofs.values() for mark in each}
    counts = columns["risks"].first_mark() if "risks" in columns else None
    if not marks and counts:
        marks = {OTHER[counts[0]]}  # A count is whole, so its mark groups thousands.
    problems = []
    for name, column in columns.items():
        first = column.first_mark()
        own = {source.decimal} if source.decimal else set(proofs[name]) or marks
        own = (own or hints()) if first else {"."}
        if len(proofs[name]) > 1 and not source.decimal:
            rows = sorted(proofs[name].values())
            problems.append(
                Problem(
                    where(rows[1], name),
                    f'"{cells[name][rows[1]]}" mixes decimal marks'
                    + (f' with "{cells[name][rows[0]]}" above it.' if rows[0] != rows[1] else "."),
                    "Write every number of the column in one way.",
                )
            )
        elif first and len(own) != 1:
            problems.append(
                Problem(
                    where(first[1], name),
                    f'in "{cells[name][first[1]]}" the "{first[0]}" could mark decimals or '
                    "thousands.",
                    'Write `decimal: "."` or `decimal: ","` beside `file:` (`--decimal` for a '
                    "bare file).",
                )
            )
        else:
            values = column.read(next(iter(own)))
            sizes = np.abs(values[np.isfinite(values)])
            wild = np.flatnonzero(np.isfinite(values))[
                (sizes > 1e30) | ((sizes > 0) & (sizes < 1e-30))
            ]
            endless = np.flatnonzero(np.isinf(values) & (kinds[name] != "ceiling"))
            mend = "Write a figure. If the table ends above this row, say so with `last_row:`."
            problems += [
                Problem(
                    where(row, name),
                    f'{name} "{text_of(cells[name][row])[:40]}" is not a number.',
                    mend,
                )
                for row in sorted([*column.unreadable, *wild.tolist(), *endless.tolist()])[:5]
            ]
        # A blank can mean an empty band or no limit, so an error must not pass for one. A ratio
        # or mean of an empty band is often #DIV/0!, and a fit skips what is missing.
        if kinds[name] != "ratio" and name not in ("mean", "loss", "size"):
            problems += [
                Problem(
                    where(row, name), f"{name} is blank or an Excel error.", "Write its figure."
                )
                for row in column.errors[:5]
            ]
    currencies = {each for column in columns.values() for each in column.currencies} - {"", "kr"}
    if len(currencies - ({"$"} if any(c.endswith("d") for c in currencies) else set())) > 1:
        problems.append(mixed_currencies(where(0, ""), currencies))
    if problems:
        raise CaseError(*problems)
    return columns


def mixed_currencies(place: str, currencies: set[str]) -> Problem:
    names = ", ".join(sorted(currency.upper() for currency in currencies))
    return Problem(place, f"the table mixes currencies: {names}.", "Convert all to the treaty's.")
