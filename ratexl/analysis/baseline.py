"""An earlier batch summary, and how a new one differs from it."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ratexl.amounts import parse_number
from ratexl.errors import refusal
from ratexl.intake.dialect import Dialect, best_separator, without_declaration
from ratexl.intake.files import decode, read_bytes
from ratexl.intake.sheet import MOST_MEGABYTES
from ratexl.text import printable

FIGURES = ("selected", "priority", "top", "expected_loss", "quoted_premium", "loss_ratio")
NEEDED = frozenset({"case", "layer", "selected"})
Figures = dict[str, float | None]
Baseline = dict[tuple[str, str], Figures]
"""Each layer's figures, by its case and its name."""


class Change(NamedTuple):
    """A layer that appeared, vanished or moved since the baseline."""

    case: str
    layer: str
    change: str
    figure: str = "selected"
    old: float | None = None
    new: float | None = None
    relative: float | None = None

    def __str__(self) -> str:
        said = printable(f"{self.case}: {self.layer} {self.change}")
        if self.change == "moved":
            return f"{said}: {self.figure} from {self.old} to {self.new}."
        return f"{said}."


def _key(case: str, layer: str) -> tuple[str, str]:
    """As they are once they have been through a CSV file."""
    path = Path(printable(case).strip().replace("\\", "/"))
    return path.as_posix(), " ".join(printable(layer).split())


def read_baseline(path: Path) -> Baseline:
    """A batch summary, also as a spreadsheet saves it again: with semicolons or decimal commas."""
    text, _ = decode(read_bytes(path, str(path), MOST_MEGABYTES), str(path))
    text = without_declaration(text.lstrip())
    separator = best_separator(text, lambda each: _header_score(text, each))
    reader = csv.DictReader(
        io.StringIO(text, newline=""), dialect=Dialect, delimiter=separator, restval=""
    )
    try:
        reader.fieldnames = _column_names(reader.fieldnames or ())
        if not NEEDED.issubset(reader.fieldnames):
            raise ValueError("this is not a batch summary in CSV, with case, layer and selected.")
        return _layers(reader, decimal_commas=separator != ",")
    except (ValueError, csv.Error) as error:
        found, _, _ = str(error).partition("\n")
        raise refusal(
            f"{path}:{max(reader.line_num, 1)}",
            found,
            "Write one with `ratexl batch PATH --out baseline.csv`.",
        ) from None


def _column_names(header: Iterable[str]) -> list[str]:
    return [name.strip().lower() for name in header]


def _header_score(text: str, separator: str) -> tuple[int, int]:
    """How many of the needed columns this separator yields, and how many columns in all."""
    rows = csv.reader(io.StringIO(text, newline=""), Dialect, delimiter=separator)
    try:
        names = _column_names(next(rows, []))
    except csv.Error:
        return 0, 0
    return len(NEEDED.intersection(names)), len(names)


def _layers(rows: Iterable[Mapping[str, str]], *, decimal_commas: bool) -> Baseline:
    baseline: Baseline = {}
    for row in rows:
        if not row["layer"].strip():
            continue
        case, layer = _key(_label(row["case"]), _label(row["layer"]))
        if (case, layer) in baseline:
            raise ValueError(f'the layer "{layer}" is listed twice.')
        baseline[case, layer] = {
            name: _figure(row[name], decimal_commas) for name in FIGURES if name in row
        }
    return baseline


def _label(cell: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return cell.strip().removeprefix("'")


def _figure(cell: str, decimal_commas: bool) -> float | None:
    text = cell.strip()
    if not text:
        return None
    if decimal_commas:
        text = text.replace(",", ".")
    if "e-" in text.lower():  # A remote layer's rate may be smaller than any typed amount.
        return float(text)
    return parse_number(text)


def differences(
    baseline: Baseline, rows: Iterable[Mapping[str, Any]], tolerance: float
) -> Iterator[Change]:
    """The first figure of each layer that moved, relatively, by more than `tolerance`."""
    unseen = dict(baseline)
    for row in rows:
        if row["layer"] is None:
            continue
        case, layer = _key(row["case"], row["layer"])
        if (case, layer) not in unseen:
            yield Change(case, layer, "appeared", new=row["selected"])
            continue
        for name, old in unseen.pop((case, layer)).items():
            new = row.get(name)
            if _has_moved(old, new, tolerance):
                relative = _relative_change(old, new)
                yield Change(case, layer, "moved", figure=name, old=old, new=new, relative=relative)
                break
    for (case, layer), figures in unseen.items():
        yield Change(case, layer, "vanished", old=figures["selected"])


def _has_moved(old: float | None, new: float | None, tolerance: float) -> bool:
    if old is None or new is None:
        return old is not new
    return abs(new - old) > tolerance * abs(old)


def _relative_change(old: float | None, new: float | None) -> float | None:
    if not old or new is None:
        return None
    return new / old - 1
