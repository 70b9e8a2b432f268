"""One sheet or text file, from its grid of cells to frames."""

import re
from collections.abc import Sequence

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.errors import CaseError, listed, refusal
from ratexl.intake.bands import close_gaps
from ratexl.intake.cells import Where, bounds_of, mixed_currencies, read_numbers, read_years
from ratexl.intake.frame import Frame, Reading, Shape, Source
from ratexl.intake.headers import is_identifier, likely_column, plain, read_header, year_in
from ratexl.intake.layout import KEYS, LABELS, Column, Layout, unit_in_title
from ratexl.intake.numbers import Numbers, is_figure
from ratexl.intake.rows import PLAINLY_TOTAL, Body, is_key, sort_rows
from ratexl.intake.sheet import HEAD, Row, Sheet, letter, text_of
from ratexl.intake.totals import ROUGHLY, Totals
from ratexl.notes import Notes


class SheetReader:
    def __init__(
        self,
        sheet: Sheet,
        layout: Layout,
        shape: Shape,
        source: Source,
        year: int | None,
        notes: Notes,
    ) -> None:
        self.sheet, self.layout, self.shape, self.source = sheet, layout, shape, source
        self.year, self.notes = year, notes
        self._factors: dict[tuple[str, int], tuple[str, float]] = {}
        self._totals: set[int] = set()

    def read(self) -> tuple[list[Frame], Reading]:
        body = sort_rows(self.sheet, self.layout, self.shape, self.source, self.notes)
        self._check_currency(body)
        self._doubt_unused(body.rows)
        frames = [self._group(body, year, group) for year, group in self.layout.groups]
        return frames, self._reading(frames, body.left_out, body.empty_rows)

    def read_columns(self, columns: dict[str, Array]) -> tuple[list[Frame], Reading]:
        """Finish columns that were read in bulk."""
        (year, group), count = self.layout.groups[0], len(next(iter(columns.values())))
        lines = np.arange(count) + self.sheet.lines[self.layout.first]
        where = self._where(lines, group)
        self._doubt_unused(self.sheet.rows[self.layout.first :])
        kept = Totals(columns, count, self.notes).settle(
            [], {}, lambda r: where(r, ""), lambda _: False
        )
        frames = [self._finish(columns, {}, kept, lines, group, [year or self.year])]
        return frames, self._reading(frames, [], 0)

    def _where(self, lines: Sequence[int] | Array, group: dict[str, Column]) -> Where:
        def where(row: int, name: str) -> str:
            column = group.get(name) or group.get(
                {"lower": "band", "upper": "band", "year": "date"}.get(name, "")
            )
            return self.sheet.place(int(lines[row]), column.place if column else None)

        return where

    def _check_currency(self, body: Body) -> None:
        for column in self.layout.currencies:
            found = {plain(text_of(row[column.place])) for row in body.rows} - {""}
            if len(found) > 1:
                problem = mixed_currencies(self.sheet.name, found)
                if not self.source.headers:
                    mend = "If the amounts are already in one currency, name them in `headers:`."
                    raise CaseError(problem._replace(mend=f"{problem.mend} {mend}"))
                self.notes.warn(f"{problem.place}: {problem.found} Nothing is converted.")

    def _hints(self, body: Body) -> set[str]:
        """The decimal mark that the columns we do not use prove, or that the separator implies."""
        others = [[row[c.place] for row in body.rows[:500]] for c in self.layout.unused]
        columns = [Numbers(cells) for cells in others]
        marks = {
            mark
            for c in columns
            if not c.unreadable and len(c.proofs()) == 1
            for mark in c.proofs()
        }
        ours = [c.place for _, group in self.layout.groups for c in group.values()]
        points = any(
            re.search(r"\d\.\d{3}\b", str(row[place])) for row in body.rows for place in ours
        )
        # A spreadsheet that separates with commas does not write decimal commas.
        return marks or ({"."} if self.sheet.form.endswith('","') and not points else set())

    def _group(self, body: Body, year: int | None, group: dict[str, Column]) -> Frame:
        where, kinds = self._where(body.lines, group), dict(self.shape.kinds)
        cells = {name: [row[column.place] for row in body.rows] for name, column in group.items()}
        certain, possible = self._likely_totals(body, group)
        for row in certain:
            for name in cells:
                if group[name].place == body.labelled[row] or (
                    name in KEYS and not is_key(name, cells[name][row])
                ):
                    cells[name][row] = ""
        if "band" in cells:
            cells = bounds_of(cells.pop("band"), lambda row: where(row, "band")) | cells
        if "year" in cells:
            cells.pop("date", None)
        columns = {
            name: np.array([text_of(cell) for cell in each], dtype=object)
            for name, each in cells.items()
            if kinds[name] == "text"
        }
        for name in {"year", "date"} & set(cells):
            columns["year"] = read_years(
                cells[name], kinds[name], self.source, lambda row: where(row, "year")
            )
        numeric = {k: v for k, v in cells.items() if kinds[k] not in ("text", "year", "date")}
        numbers = read_numbers(numeric, kinds, self.source, lambda: self._hints(body), where)
        columns |= {name: column.values for name, column in numbers.items()}
        years = [year or heading or self.year for heading in body.headings]
        if "year" not in columns and any(body.headings):
            columns["year"] = floats([each or np.nan for each in years])

        def bare(row: int) -> bool:
            filled = [
                sum(bool(text_of(cell)) for cell in body.rows[r])
                for r in (row, len(body.rows) // 2)
            ]
            return filled[0] < filled[1]

        totals = Totals(columns, len(body.rows), self.notes)
        kept = totals.settle(certain, possible, lambda row: where(row, ""), bare)
        units = {name: column.has_unit for name, column in numbers.items()}
        return self._finish(columns, units, kept, np.array(body.lines, dtype=int), group, years[:1])

    def _likely_totals(
        self, body: Body, group: dict[str, Column]
    ) -> tuple[list[int], dict[int, float]]:
        """Rows that are surely totals; and possible ones, with how closely they must agree."""
        bounds = [group[name].place for name in ("band", "lower", "upper") if name in group]
        places = bounds or [group[name].place for name in ("date", "year") if name in group]
        keyless = {
            i
            for i, row in enumerate(body.rows)
            if places and not any(text_of(row[p]) for p in places)
        }
        ours = {column.place for name, column in group.items() if self.shape.kinds[name] != "text"}
        certain = [row for row, place in body.labelled.items() if place in ours or row in keyless]
        named = [group[name].place for name in LABELS if name in group]
        possible = {
            row: ROUGHLY if bounds else 0.02
            for row in keyless
            if not any(text_of(body.rows[row][p]) for p in named)
        }
        # "Total" in a text column may be the name of an insured, and is if the row has a date.
        for row, place in body.labelled.items():
            if not ("date" in group and is_key("date", body.rows[row][group["date"].place])):
                possible[row] = (
                    ROUGHLY if PLAINLY_TOTAL.fullmatch(plain(body.rows[row][place])) else 0.0
                )
        return certain, {row: possible[row] for row in sorted(possible.keys() - set(certain))[:200]}

    def _doubt_unused(self, rows: Sequence[Row]) -> None:
        """An unrecognised column of years, bounds or counts would change what the rows are."""
        group, dated = self.layout.groups[0][1], len(self.layout.groups) > 1
        dated |= bool({"year", "date"} & {*group, *self.source.headers}) or bool(self.source.years)
        single = (
            "sum_insured" in group
            and len(rows) < HEAD / 2
            and not {"band", "upper", "risks", "mean", "limit"} & set(group)
        )
        for column in self.layout.unused:
            texts = [text_of(row[column.place]) for row in rows[:10] if column.place < len(row)]
            unused = f'{self.sheet.name}: column "{column.header}" is not used'
            if (
                not dated
                and "year" in self.shape.kinds
                and texts
                and all(len(text) < 20 and year_in(text) for text in texts)
            ):
                self.notes.warn(
                    f"{unused}, but looks like years or dates. Write `headers: {{year: "
                    f'"{column.header}"}}` to apply it, or `headers: {{year: null}}`.'
                )
            elif (
                single
                and not self.source.headers
                and len(texts) > 1
                and all(map(is_figure, texts))
                and not (
                    is_identifier(column.header)
                    or likely_column(column.header, self.shape)
                    or read_header(column.header).unit in (0.01, 0.001)
                )
            ):
                self.notes.warn(
                    f"{unused}, and each row is read as one risk. "
                    "If the rows are bands, name `lower`, `upper` and `risks` in `headers:`."
                )

    def _factor(self, name: str, group: dict[str, Column], values: Array) -> float:
        column = group.get(name) or group["band"]
        bound = name in ("lower", "upper")
        if name in self.source.scale or (bound and "band" in self.source.scale):
            return self.source.scale.get(name) or self.source.scale["band"]
        unit = column.unit
        if bound and unit is None:
            unit = next(
                (group[n].unit for n in ("lower", "upper") if n in group and group[n].unit), None
            )
        if (
            self.shape.kinds[name] in ("money", "ceiling")
            and (unit or 1) == 1
            and (stated := unit_in_title(self.layout))
        ):
            self.notes.warn(
                f"{self.sheet.name}: amounts are multiplied by {stated:,.0f}, as the title says. "
                "`scale:` overrides that."
            )
            return stated
        if unit == 0.01 and not (values > 1).any() and name != "claim_rate":
            if self.sheet.title is None:
                self.notes.warn(
                    f'{self.sheet.name}: no figure under "{column.header}" is above 1, so they '
                    f"are read as fractions. `scale: {{{name}: 0.01}}` reads them as percentages."
                )
            return 1.0
        return unit or 1.0

    def _finish(
        self,
        columns: dict[str, Array],
        has_unit: dict[str, Array],
        kept: Array,
        lines: Array,
        group: dict[str, Column],
        years: list[int | None],
    ) -> Frame:
        if not kept.all():
            self._totals.update(lines[~kept].tolist())
            columns = {name: column[kept] for name, column in columns.items()}
            has_unit, lines = {name: each[kept] for name, each in has_unit.items()}, lines[kept]
        if "lower" in columns and "upper" in columns:
            columns["lower"] = close_gaps(columns["lower"], columns["upper"])
        for name in self.source.scale.keys() - columns.keys() - group.keys():
            raise refusal(
                self.sheet.name,
                f"`scale` names {name}, and no such column was found.",
                "Remove it, or name the column in `headers:`.",
            )
        for name in [n for n in columns if self.shape.kinds[n] not in ("text", "year")]:
            bare = ~has_unit[name] if name in has_unit else True
            factor = self._factor(name, group, columns[name]) if np.any(bare) else 1.0
            column = group.get(name) or group["band"]
            self._factors[name, column.place] = (column.header, factor)
            if factor != 1:
                columns[name] = columns[name] * np.where(bare, factor, 1.0)
        if "year" not in columns and "year" in self.shape.kinds and years and years[0] is not None:
            columns["year"] = np.full(len(lines), float(years[0]))
        return Frame(columns, len(lines), self._where(lines, group))

    def _reading(
        self, frames: list[Frame], left_out: list[tuple[int, str]], empty_rows: int
    ) -> Reading:
        taken = {name for _, group in self.layout.groups for name in group} | set(
            self.source.headers
        )
        for column in self.layout.unused:
            name = likely_column(column.header, self.shape)
            if name and name not in taken:
                self.notes.warn(
                    f'{self.sheet.name}: column "{column.header}" is not used, but may be {name}. '
                    f'Write `headers: {{{name}: "{column.header}"}}` to apply it, or '
                    f"`headers: {{{name}: null}}` to leave it out."
                )
        unused = list(dict.fromkeys(column.header for column in self.layout.unused))
        if unused:
            self.notes.assume("columns", f"{self.sheet.name}: not used: {listed(unused)}.")
        read = {
            (name, column.place): (column.header, 1.0)
            for _, group in self.layout.groups
            for name, column in group.items()
            if name != "band" and not (name == "date" and "year" in group)
        } | self._factors
        return Reading(
            self.shape.name,
            self.sheet.path,
            self.sheet.name,
            self.sheet.form,
            self.sheet.lines[self.layout.header],
            [
                (name, header, letter(place), factor)
                for (name, place), (header, factor) in read.items()
            ],
            unused,
            sum(frame.rows for frame in frames),
            sorted(left_out + [(line, "total") for line in self._totals]),
            empty_rows,
        )
