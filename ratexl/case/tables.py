"""A table in any of its forms, typed in the case or in a file, as a frame."""

import json
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from ratexl.amounts import parse_amount, parse_number
from ratexl.arrays import Array
from ratexl.case import fields as f
from ratexl.case.document import Document, Key
from ratexl.case.table_models import FileTable, InlineTable
from ratexl.errors import MOST_SHOWN, UNSHOWN_MEND, CaseError, Problem, suggest
from ratexl.intake.exchange import Exchange, code_of
from ratexl.intake.frame import SHARES_OF_VALUE, Frame, Kind, Shape
from ratexl.intake.reading import Reading
from ratexl.intake.source import Source
from ratexl.intake.texts import Coded
from ratexl.notes import Notes

_ABSENT = object()
_ONLY_IN_FILES = {
    "band": "band labels are read from files only.\nWrite `lower` and `upper`.",
    "id": "here an id serves only to combine a file's rows.\nRemove it.",
    "valuation": "valuations are read from files only.\nKeep each row's latest, without it.",
}
_READERS: dict[Kind, Callable[[str], Any]] = {
    "money": parse_amount,
    "ceiling": lambda text: parse_amount(text, unlimited=True),
    "count": parse_amount,
    "number": parse_amount,
    "ratio": parse_number,
    "year": f.read_year,
    "text": str.strip,
}


class Tables:
    """Reads the tables of one case, and keeps how each file was understood."""

    def __init__(
        self, document: Document, folder: Path, notes: Notes, start_month: int = 1
    ) -> None:
        self.document = document
        self.folder = folder
        self.notes = notes
        self.start_month = start_month
        self.exchange = Exchange()
        self.is_bare = False
        """Whether the keys come from a command's options."""
        self.has_dates = False
        """Whether any year has come from a date."""
        self.readings: list[Reading] = []
        self.opened: list[Path] = []
        self.row_curves: dict[str, tuple[Any, Key]] = {}
        """Curves spelt out in a profile's rows, under the name that stands in the column."""

    def _note_dates(self) -> None:
        self.has_dates = True

    def _error(self, key: Key, message: str) -> CaseError:
        return CaseError(self.document.problem(key, message))

    def _model(self, model: type[f.M], raw: Any, key: Key) -> f.M:
        table, faults = f.validate(model, raw, self.document, key)
        if table is None:
            raise CaseError(*(problem for _, problem in faults))
        return table

    def _check_names(self, names: Mapping[str, Key], shape: Shape, *, scaled: bool = False) -> None:
        """Refuse each name that is no column of the shape, or none that can be scaled."""
        known = list(shape.kinds)
        if scaled:
            known = [name for name in known if shape.holds_figures(name)]
        problems = [
            self.document.problem(
                names[name],
                f'"{name[:40]}" is not a column of a {shape.name}.\n'
                + (suggest(name, known) if i < MOST_SHOWN else UNSHOWN_MEND),
            )
            for i, name in enumerate(name for name in names if name not in known)
        ]
        if problems:
            raise CaseError(*problems)

    def frame(self, raw: Any, key: Key, shape: Shape) -> Frame:
        """The table at `key`, in whichever form it is written. Raises CaseError."""
        if isinstance(raw, str):
            raw = {"file": raw}
        if isinstance(raw, dict):
            if "rows" in raw or "columns" in raw:
                return self._inline(self._model(InlineTable, raw, key), key, shape)
            if "file" in raw or not shape.points:
                return self._file(self._model(FileTable, raw, key), key, shape)
            return self._points(raw, key, shape)
        if shape.points and raw and not isinstance(raw[0], dict):
            rows = [f.as_list(row) for row in raw]
            columns = [name for name in shape.kinds if name not in shape.extras][: len(rows[0])]
            return self._rows(rows, columns, key, shape, scale={})
        return self._mappings(raw, key, shape)

    def _inline(self, table: InlineTable, key: Key, shape: Shape) -> Frame:
        columns: dict[str, Key] = {
            name: [*key, "columns", i] for i, name in enumerate(table.columns)
        }
        self._check_names(columns, shape)
        self._check_scale(table.scale, key, shape)
        for name in table.scale.keys() - set(table.columns):
            raise self._error([*key, "scale", name], "the table has no such column.\nRemove it.")
        if len(columns) < len(table.columns):
            raise self._error([*key, "columns"], "a column is named twice.\nKeep one of them.")
        return self._rows(table.rows, table.columns, [*key, "rows"], shape, table.scale)

    def _check_scale(self, scale: dict[str, float], key: Key, shape: Shape) -> None:
        self._check_names({name: [*key, "scale", name] for name in scale}, shape, scaled=True)

    def _points(self, points: dict[str, Any], key: Key, shape: Shape) -> Frame:
        """`{x: y, ...}`: the keys are the first column, and the values the second."""
        names = list(points)
        cells = dict(zip(shape.kinds, (names, list(points.values()))))
        return self._typed(cells, len(points), lambda row, _: [*key, names[row]], shape, scale={})

    def _check_lists(self, table: FileTable, key: Key, shape: Shape) -> None:
        for name, chosen in table.headers.items():
            adds_up = shape.kinds[name] in ("money", "ceiling", "count") or name == "id"
            if isinstance(chosen, list) and not adds_up:
                message = f"{name} cannot be added up from several columns.\nName one."
                raise self._error([*key, "headers", name], message)

    def _file(self, table: FileTable, key: Key, shape: Shape) -> Frame:
        from ratexl.intake.read import read_table

        self._check_names({name: [*key, "headers", name] for name in table.headers}, shape)
        self._check_scale(table.scale, key, shape)
        self._check_lists(table, key, shape)
        if not table.file or (table.year and "year" not in shape.kinds):
            raise self._error(key, "this needs a `file`, and takes no `year`.")
        source = Source(
            place=self.document.place(key),
            folder=self.folder,
            files=table.file,
            sheets=table.sheet,
            years=table.year,
            headers=table.headers,
            scale=table.scale,
            encoding=table.encoding,
            separator="\t" if table.separator == "tab" else table.separator,
            decimal=table.decimal,
            date_order=table.date_order,
            header_row=table.header_row,
            last_row=table.last_row,
            where=table.where,
            where_not=table.where_not,
            hidden=table.hidden,
            combine=table.combine,
            premium_per=table.premium_per,
            blank_is_nil=table.blank_is_nil,
            exchange=self.exchange,
            is_bare=self.is_bare,
            start_month=self.start_month,
            on_dates=self._note_dates,
        )
        frame, readings = read_table(source, shape, self.notes, self.opened)
        self.readings += readings
        return frame

    def _rows(
        self, rows: Any, columns: Sequence[str], key: Key, shape: Shape, scale: dict[str, float]
    ) -> Frame:
        if not isinstance(rows, list):
            raise self._error(key, "this is not a list of rows.\nWrite each like `- [2024, 1.5m]`.")
        problems = [
            self.document.problem(
                [*key, i],
                f"this row does not have {len(columns)} values, one for each of "
                f"{', '.join(columns)}.\n"
                "Put a space after each comma between values, and none within a number.",
            )
            for i, row in enumerate(rows)
            if not isinstance(row, list) or len(row) != len(columns)
        ]
        if problems:
            raise CaseError(*problems)
        cells = {name: [row[i] for row in rows] for i, name in enumerate(columns)}
        return self._typed(cells, len(rows), lambda row, name: [*key, row, name], shape, scale)

    def _mappings(self, rows: Any, key: Key, shape: Shape) -> Frame:
        if rows is None:
            raise self._error(key, "this is blank.\nGive a table, or remove the key.")
        for i, row in enumerate(rows):
            if not isinstance(row, dict):
                mend = (
                    "Write `{column: value, ...}`. For several files, write `{file: "
                    "[first, second]}`."
                )
                raise self._error([*key, i], f"this row is not a mapping.\n{mend}")
        names: dict[str, Key] = {}
        for i, row in enumerate(rows):
            names |= {name: [*key, i, name] for name in row if name not in names}
        self._check_names(names, shape)
        cells = {name: [row.get(name, _ABSENT) for row in rows] for name in names}
        return self._typed(cells, len(rows), lambda row, name: [*key, row, name], shape, scale={})

    def _typed(
        self,
        cells: dict[str, list[Any]],
        count: int,
        key: Callable[[int, str], Key],
        shape: Shape,
        scale: dict[str, float],
    ) -> Frame:
        def where(row: int, name: str) -> str:
            return self.document.place([part for part in key(row, name) if part != ""])

        for name in {"band", *shape.extras} & _ONLY_IN_FILES.keys() & cells.keys():
            raise self._error(key(0, name), _ONLY_IN_FILES[name])
        if "curve" in cells:
            cells["curve"] = self._name_curves(cells["curve"], key)
        columns = {}
        absent = {}
        percentages = {}
        problems: list[Problem] = []
        for name, column in cells.items():
            kind = shape.kinds[name]
            if name in SHARES_OF_VALUE and "sum_insured" in shape.kinds and name not in scale:
                column, percentages[name] = _shares_as_fractions(column)
            values, faults = self._read_cells(column, kind, scaled=name in scale)
            problems += [self.document.problem(key(row, name), said) for row, said in faults]
            columns[name] = np.array(values, dtype=object if kind == "text" else float)
            if _ABSENT in column:
                absent[name] = np.array([cell is _ABSENT for cell in column])
        if problems:
            raise CaseError(*problems)
        columns |= {name: columns[name] * factor for name, factor in scale.items()}
        frame = _dates_as_years(Frame(columns, count, where, absent, percentages))
        return self._converted(frame, shape) if "currency" in columns else frame

    def _converted(self, frame: Frame, shape: Shape) -> Frame:
        """A row without a currency is in the case's."""
        stated = Coded.of([code_of(text) or text for text in frame.columns["currency"].tolist()])
        factors = self.exchange.factors(
            stated,
            frame.numbers("year"),
            used=np.ones(frame.rows, dtype=bool),
            place=lambda row: frame.where(row, "currency"),
            way_out="",
            notes=self.notes,
        )
        converted = {
            name: column * np.where(frame.percentages.get(name, False), 1.0, factors)
            for name, column in frame.columns.items()
            if shape.is_money(name)
        }
        return frame._replace(columns=frame.columns | converted)

    def _name_curves(self, column: list[Any], key: Callable[[int, str], Key]) -> list[Any]:
        """The column with a name in place of each curve that is spelt out."""
        named = list(column)
        for row, cell in enumerate(column):
            if isinstance(cell, dict):
                named[row] = json.dumps(cell)
                self.row_curves.setdefault(named[row], (cell, key(row, "curve")))
        return named

    def _read_cells(
        self, column: list[Any], kind: Kind, *, scaled: bool
    ) -> tuple[list[Any], list[tuple[int, str]]]:
        """A column's values, and the row and message of each cell that cannot be read."""
        read = _READERS.get(kind) or self._treaty_year
        blank: Any = "" if kind == "text" else np.nan
        values = []
        faults = []
        for row, cell in enumerate(column):
            try:
                if cell is None or cell is _ABSENT:
                    values.append(blank)
                    continue
                values.append(read(f.scalar(cell)))
                if scaled and cell[-1] in "kKmMnN%":
                    raise ValueError(f"{cell} has a unit, and `scale` gives it another.\nKeep one.")
            except ValueError as error:
                faults.append((row, str(error)))
        return values, faults

    def _treaty_year(self, text: str) -> int:
        from ratexl.intake.dates import possible_treaty_years

        self._note_dates()
        [years] = possible_treaty_years([text], None, self.start_month)
        if len(years) != 1:
            raise ValueError(f'"{text[:40]}" is not a clear date.\nWrite it like 2024-03-31.')
        return years.pop()


def _shares_as_fractions(column: list[Any]) -> tuple[list[Any], Array]:
    """The cells with 0.05 for 5%, and which of them were percentages."""
    cells = list(column)
    is_share = np.zeros(len(column), dtype=bool)
    for row, cell in enumerate(column):
        if isinstance(cell, str) and cell.rstrip().endswith("%"):
            with suppress(ValueError):
                cells[row] = f"{parse_number(cell):.20f}"
                is_share[row] = True
    return cells, is_share


def _dates_as_years(frame: Frame) -> Frame:
    """A row's `year` stands; a row without one takes the treaty year of its `date`."""
    if "date" not in frame.columns:
        return frame
    years: Array = np.where(frame.given("year"), frame.numbers("year"), frame.columns["date"])
    absent = {**frame.absent, "year": ~(frame.given("year") | frame.given("date"))}
    return frame._replace(columns={**frame.columns, "year": years}, absent=absent)
