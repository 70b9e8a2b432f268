"""An earlier batch summary, and how a new one differs from it."""

import csv
import io
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from ratexl.amounts import parse_number
from ratexl.errors import refusal
from ratexl.intake.files import decode, read_bytes
from ratexl.intake.sheet import MOST_MEGABYTES

FIGURES = ("selected", "priority", "top", "expected_loss", "quoted_premium")
Baseline = dict[tuple[str, str], dict[str, float | None]]


class Change(NamedTuple):
    case: str
    layer: str
    change: str
    figure: str = "selected"
    old: float | None = None
    new: float | None = None
    relative: float | None = None

    def __str__(self) -> str:
        how = f": {self.figure} from {self.old} to {self.new}" if self.change == "moved" else ""
        return f"{self.case}: {self.layer} {self.change}{how}."


def _key(case: str, layer: str) -> tuple[str, str]:
    return Path(case.replace("\\", "/")).as_posix(), " ".join(layer.split())


def read_baseline(path: Path) -> Baseline:
    """Also as a spreadsheet saves it again: with a mark, semicolons or decimal commas."""
    mend = "Write one with `ratexl batch PATH --out baseline.csv`."
    text = decode(read_bytes(path, str(path), MOST_MEGABYTES), str(path))[0].lstrip()
    text = text.partition("\n")[2] if text.startswith("sep=") else text
    separator = max(",;\t", key=text.partition("\n")[0].count)
    reader = csv.DictReader(
        io.StringIO(text, newline=""), delimiter=separator, restval="", skipinitialspace=True
    )
    baseline: Baseline = {}
    try:
        reader.fieldnames = [name.strip().lower() for name in reader.fieldnames or ()]
        if not {"case", "layer", "selected"} <= set(reader.fieldnames):
            raise ValueError("this is not a batch summary in CSV, with case, layer and selected.")
        for row in (row for row in reader if row["layer"].strip()):
            key = _key(*(row[name].strip().removeprefix("'") for name in ("case", "layer")))
            if key in baseline:
                raise ValueError(f'the layer "{key[1]}" is listed twice.')
            cells = {name: row[name].strip() for name in FIGURES if name in row}
            baseline[key] = {
                name: _figure(cell if separator == "," else cell.replace(",", "."))
                for name, cell in cells.items()
            }
    except (ValueError, csv.Error) as error:
        raise refusal(
            f"{path}:{max(reader.line_num, 1)}", str(error).partition("\n")[0], mend
        ) from None
    return baseline


def _figure(text: str) -> float | None:
    if "e-" in text.lower():  # A remote layer's rate may be smaller than any typed amount.
        return float(text)
    return parse_number(text) if text else None


def differences(
    baseline: Baseline, rows: Iterable[Mapping[str, Any]], tolerance: float
) -> Iterator[Change]:
    """The first figure of each layer that moved, relatively, by more than `tolerance`."""
    left = dict(baseline)
    for row in (row for row in rows if row["layer"] is not None):
        key = _key(row["case"], row["layer"])
        if key not in left:
            yield Change(*key, "appeared", new=row["selected"])
        for name, old in left.pop(key, {}).items():
            new = row[name]
            if (old is None) != (new is None) or (
                old is not None and abs(new - old) > tolerance * abs(old)
            ):
                yield Change(
                    *key,
                    "moved",
                    name,
                    old,
                    new,
                    new / old - 1 if old and new is not None else None,
                )
                break
    yield from (Change(*key, "vanished", old=figures["selected"]) for key, figures in left.items())
