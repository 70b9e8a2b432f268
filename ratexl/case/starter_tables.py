"""The tables that `ratexl init` finds in a cedent's files, and the lines that point at them."""

import os
import textwrap
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from ratexl.arrays import Array, Values
from ratexl.case.standalone import bare_tables
from ratexl.errors import CaseError, listed
from ratexl.intake import survey
from ratexl.intake.across import LATEST_MEND
from ratexl.intake.candidates import VALUED
from ratexl.intake.exchange import Exchange
from ratexl.intake.frame import CLAIMS, PROFILES, Frame, Shape
from ratexl.intake.proposals import MOST_OFFERED, quoted
from ratexl.intake.sheet import Sheet
from ratexl.intake.texts import Coded
from ratexl.notes import Notes
from ratexl.text import printable


def fill(key: str, what: str) -> str:
    """A line for the user to complete."""
    return f"{key + ':':<23} # FILL IN: {what}"


def _comment(text: str, indent: str = "") -> list[str]:
    return textwrap.wrap(
        printable(" ".join(text.split())),
        width=100,
        initial_indent=f"{indent}# ",
        subsequent_indent=f"{indent}#   ",
        break_on_hyphens=False,
    )


class FoundTable(NamedTuple):
    """One table, in one or more sheets."""

    keys: dict[str, list[str]]
    """Its `file`, from the case's folder, and perhaps its `sheet`."""
    frame: Frame | None
    doubts: dict[str, list[str]]
    """For each column that the user must choose, what each candidate holds."""
    remarks: list[str]

    def lines(self, key: str, indent: str = "") -> list[str]:
        """Those of the case."""
        lines = [f"{key}:"]
        for name, values in self.keys.items():
            lines.append(f"  {name}: {quoted(values[0] if len(values) == 1 else values)}")
        for remark in self.remarks:
            lines += _comment(remark, "  ")
        if self.doubts:
            lines.append("  headers:")
        for name, candidates in self.doubts.items():
            which = "one of these headers" if candidates else "no column seems to hold it"
            if name == "sum_insured" and len(candidates) > 1:
                which += ", or a list of its parts"
            lines.append(f"    {name}: FILL IN  # {which}")
            for candidate in candidates[: 2 * MOST_OFFERED]:
                lines += _comment(candidate, "    ")
        return [indent + line for line in lines]


class _NotingExchange(Exchange):
    """Converts nothing, and notes the currencies that it meets."""

    def factors(
        self,
        stated: Coded,
        years: Array,
        used: Array,
        place: Callable[[int], str],
        way_out: str,
        notes: Notes,
    ) -> Values:
        self.used.update(filter(None, stated.take(used).names))
        return 1.0


class Submission:
    """A cedent's files. One that cannot be read gets a warning, unless it is not there at all."""

    def __init__(self, files: Sequence[Path], folder: Path, notes: Notes) -> None:
        self.folder = folder
        self.notes = notes
        self.tables = bare_tables("init", notes)
        self.tables.is_bare = False
        self.tables.exchange = _NotingExchange()
        self.guesses: list[survey.Guess] = []
        self._unused: list[str] = []
        for path in dict.fromkeys(files):
            try:
                self.guesses += survey.guesses(path)
            except CaseError as error:
                if not path.is_file():
                    raise
                notes.warn(" ".join(str(error).split()))
                self._unused.append(str(path))
        self._taken: list[Sheet] = []

    def _sheets(self, shape: Shape) -> tuple[list[Sheet], bool]:
        """Those that surely hold the table; or else those that may, and look alike."""
        own = [guess for guess in self.guesses if guess.shape is shape]
        sure = [guess.sheet for guess in own if guess.is_sure]
        if sure or not own:
            return sure, True
        first = own[0].sheet
        return [each.sheet for each in own if each.sheet.rows[0] == first.rows[0]], False

    def table(self, shape: Shape) -> FoundTable | None:
        """The table of that shape, if any sheet may hold one."""
        sheets, is_sure = self._sheets(shape)
        if not sheets:
            return None
        self._taken += sheets
        keys = {"file": list(dict.fromkeys(sheet.file for sheet in sheets))}
        titles = [sheet.title for sheet in sheets if sheet.title]
        if len(titles) == len(sheets):
            keys["sheet"] = list(dict.fromkeys(titles))
        doubts: dict[str, list[str]] = {}
        with suppress(CaseError):
            doubts = survey.doubts(sheets[0], shape)
        frame, remarks = self._read(keys, shape, doubts)
        if _COMBINE_REMARK in remarks and not frame:
            doubts = {name: each for name, each in doubts.items() if name not in VALUED}
        if not is_sure:
            other = "`claims`" if shape is PROFILES else "`profiles`"
            remarks.insert(0, f"This may not be a {shape.name}. If not, call it {other}.")
        keys["file"] = [_from_folder(path, self.folder) for path in keys["file"]]
        return FoundTable(keys, frame, doubts, remarks)

    def _read(
        self, keys: dict[str, list[str]], shape: Shape, doubts: dict[str, list[str]]
    ) -> tuple[Frame | None, list[str]]:
        """The table if it can be read as it stands, and what the case should say of it."""
        if doubts:
            self.notes.warn(
                f"The {shape.name} needs your help with {listed(doubts)}: see the case."
            )
        try:
            frame = self.tables.frame(dict(keys), [], shape)
        except CaseError as error:
            on_one_line = " ".join(str(error.problems[0]).split())
            if LATEST_MEND in on_one_line:
                return None, [_COMBINE_REMARK]
            if doubts:
                return None, []
            self.notes.warn(f"The {shape.name} needs your help: {on_one_line}")
            return None, [f"FILL IN: {on_one_line}"]
        ids = [each for each in frame.columns.get("id", ()) if each]
        return frame, [_COMBINE_REMARK] * (shape is CLAIMS and len(set(ids)) < len(ids))

    def currency_lines(self) -> list[str]:
        """For the tables that have been read."""
        stated = sorted(self.tables.exchange.used)
        codes = [each for each in stated if len(each) == 3]
        if len(codes) < 2:
            return [f"currency: {quoted(codes[0])}"] if codes else []
        return [
            fill("currency", f"the treaty's; the files have {listed(codes)}"),
            fill("exchange_rates", "its units for one of each other, like {USD: 0.92}"),
        ]

    def remarks(self) -> list[str]:
        """A closing comment on the sheets that the case does not use."""
        taken = {sheet.name for sheet in self._taken}
        names = [guess.sheet.name for guess in self.guesses if guess.sheet.name not in taken]
        unused = list(dict.fromkeys([*self._unused, *names]))
        return ["", *_comment(f"Not used: {'; '.join(unused[:20])}.")] if unused else []


_COMBINE_REMARK = (
    "A claim has several rows or columns. For its valuations add `combine: latest`, and for its "
    "movements `combine: sum`."
)


def _from_folder(path: str, folder: Path) -> str:
    try:
        return Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # On another Windows drive.
        return Path(path).resolve().as_posix()
