"""A table in any of its forms, typed in the case or in a file, as a frame."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ratexl.case import fields as f
from ratexl.case.document import Document, Key
from ratexl.case.table_models import FileTable, InlineTable
from ratexl.case.typed_table import ABSENT, TypedTable
from ratexl.errors import MOST_SHOWN, UNSHOWN_MEND, CaseError, suggest
from ratexl.intake.exchange import Exchange
from ratexl.intake.frame import CLAIMS, Frame, Shape
from ratexl.intake.reading import Reading
from ratexl.intake.source import Source
from ratexl.notes import Notes

if TYPE_CHECKING:
    from ratexl.intake.held import HeldTable

_ONLY_FOR_FILES = ("sheet", "encoding", "separator", "header_row", "hidden")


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
        self.needs_days = False
        """Whether a claim's own day matters, and not only its year."""
        self.keeps_history = False
        """Whether the claims' earlier valuations are needed."""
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
            if not isinstance(raw.get("file"), str | list | dict | None):
                return self._held(raw, key, shape)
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

    def _source(self, place: str, shape: Shape) -> Source:
        """What the case says of reading any of its tables."""
        keeps_history = self.keeps_history and shape is CLAIMS
        return Source(
            place=place,
            folder=self.folder,
            files=(),
            exchange=self.exchange,
            is_bare=self.is_bare,
            start_month=self.start_month,
            combine="latest" if keeps_history else None,
            keeps_history=keeps_history,
            needs_days=self.needs_days,
            on_dates=self._note_dates,
        )

    def _check_lists(self, table: FileTable, key: Key, shape: Shape) -> None:
        for name, chosen in table.headers.items():
            adds_up = shape.kinds[name] in ("money", "ceiling", "count") or name == "id"
            if isinstance(chosen, list) and not adds_up:
                message = f"{name} cannot be added up from several columns.\nName one."
                raise self._error([*key, "headers", name], message)

    def _held(self, raw: dict[str, Any], key: Key, shape: Shape) -> Frame:
        """A table in memory stands where a file's name would."""
        for name in _ONLY_FOR_FILES:
            if name in raw:
                message = "this is for a file, and the table is in memory.\nRemove it."
                raise self._error([*key, name], message)
        table = self._model(FileTable, raw | {"file": []}, key)
        return self._file(table, key, shape, held=raw["file"])

    def _file(
        self, table: FileTable, key: Key, shape: Shape, held: "HeldTable | None" = None
    ) -> Frame:
        from ratexl.intake.read import read_table

        self._check_names({name: [*key, "headers", name] for name in table.headers}, shape)
        self._check_scale(table.scale, key, shape)
        self._check_lists(table, key, shape)
        if not (table.file or held) or (table.year and "year" not in shape.kinds):
            raise self._error(key, "this needs a `file`, and takes no `year`.")
        source = self._source(self.document.place(key), shape)
        source = source._replace(
            files=table.file,
            held=held,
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
            combine=table.combine or source.combine,
            premium_per=table.premium_per,
            blank_is_nil=table.blank_is_nil,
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
        cells = {name: [row.get(name, ABSENT) for row in rows] for name in names}
        return self._typed(cells, len(rows), lambda row, name: [*key, row, name], shape, scale={})

    def _typed(
        self,
        cells: dict[str, list[Any]],
        count: int,
        key: Callable[[int, str], Key],
        shape: Shape,
        scale: dict[str, float],
    ) -> Frame:
        if "curve" in cells:
            cells["curve"] = self._name_curves(cells["curve"], key)
        source = self._source(self.document.name, shape)
        frame = TypedTable(self.document, key, shape, source, self.notes).frame(cells, count, scale)
        if "valuation" not in cells:
            return frame
        from ratexl.intake.ledger import latest_of

        return latest_of(frame, shape, source, self.notes)

    def _name_curves(self, column: list[Any], key: Callable[[int, str], Key]) -> list[Any]:
        """The column with a name in place of each curve that is spelt out."""
        named = list(column)
        for row, cell in enumerate(column):
            if isinstance(cell, dict):
                import json

                named[row] = json.dumps(cell)
                self.row_curves.setdefault(named[row], (cell, key(row, "curve")))
        return named
