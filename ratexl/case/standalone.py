"""A curve, a profile or losses given on the command line, read as a case would read them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ratexl.amounts import short
from ratexl.arrays import Array
from ratexl.boundary import NEAR, reaches
from ratexl.case.curves import Curves
from ratexl.case.document import Document, Key, parse_yaml
from ratexl.case.exchange_rates import read_rates
from ratexl.case.profiles import read_profiles
from ratexl.case.tables import Tables
from ratexl.curves.base import Choice
from ratexl.curves.fitting import Sample
from ratexl.errors import CaseError, refusal
from ratexl.intake.frame import LOSSES, PROFILES, Frame, Shape
from ratexl.notes import Notes
from ratexl.portfolio.profile import Profile
from ratexl.text import counted


class _Options(Document):
    """What was typed on the command line has no lines to point at."""

    def place(self, key: Key) -> str:
        path = ".".join(map(str, key))
        return f"{self.name}: {path}" if path else self.name


def bare_tables(name: str, notes: Notes) -> Tables:
    """A reader of tables that belong to no case; its errors begin with `name`."""
    tables = Tables(_Options(name, None), Path(), notes)
    tables.is_bare = True
    return tables


def read_curve(spec: str, notes: Notes) -> tuple[Choice, list[Path]]:
    """The curve that a text such as `Y3` or `{c: 3.5}` gives, and the files that it opened."""
    raw = parse_yaml(spec, "SPEC").data
    if isinstance(raw, dict) and list(raw) == ["curve"]:
        raw = raw["curve"]
    tables = bare_tables("SPEC", notes)
    tables.is_bare = False  # Its keys are written as in a case.
    return Curves(tables, {}).read(raw, []), tables.opened


def _parsed(text: str, key: str) -> Any:
    return parse_yaml(text, f"--{key.replace('_', '-')}").data


def _frame(tables: Tables, path: Path, shape: Shape, options: Mapping[str, Any]) -> Frame:
    given = {key: "true" if value is True else value for key, value in options.items() if value}
    for key in ("headers", "scale", "where", "where_not", "exchange_rates"):
        if isinstance(given.get(key), str):
            given[key] = _parsed(given[key], key)
    try:
        tables.exchange.rates = read_rates(given.pop("exchange_rates", {}))
    except ValueError as error:
        raise refusal("--exchange-rates", *str(error).split("\n")) from None
    frame = tables.frame({"file": str(path), **given}, [], shape)
    if tables.exchange.rates and not (tables.exchange.used or tables.exchange.only_ratios):
        tables.notes.warn(
            "--exchange-rates is not used: no amount is said to be in its currencies."
        )
    return frame


def loss_headers(
    place: str, rate: str | None, loss: str | None, size: str | None, others: str | None
) -> dict[str, Any]:
    """`headers` for a fit, from its options. A column written as `[A, B]` is their sum."""
    headers: dict[str, Any] = {"rate": rate, "loss": loss, "size": size}
    for name, theirs in headers.items():
        if theirs and theirs.startswith("[") and theirs.endswith("]") and "," in theirs:
            headers[name] = _parsed(theirs, name)
    given = _parsed(others, "headers") if others else {}
    if not isinstance(given, dict):
        raise refusal("--headers", "this is not a mapping.", "Write it like '{id: Claim no}'.")
    headers |= given
    if bool(headers["rate"]) == bool(headers["loss"]) or (headers["loss"] and not headers["size"]):
        raise refusal(
            place,
            "the columns to fit are not clear.",
            "Give --rate COLUMN, or --loss COLUMN and --size COLUMN.",
        )
    return headers


def read_bare_profiles(
    tables: Tables, path: Path, options: Mapping[str, Any]
) -> dict[int | None, Profile]:
    """A file's profiles by year, or under None if it names no year."""
    frame = _frame(tables, path, PROFILES, options)
    dated = "year" in frame.columns
    years = frame.columns["year"] if dated else np.zeros(frame.rows)
    profiles = read_profiles(frame, years, tables.notes) if frame.rows else {}
    if not profiles:
        raise refusal(str(path), "the table has no risks.")
    return {year if dated else None: profile for year, profile in profiles.items()}


def read_losses(
    tables: Tables, path: Path, options: Mapping[str, Any], threshold: float, need_sizes: bool
) -> tuple[Sample, Array]:
    """Destruction rates, each with the rate that it had to pass, and the sizes of their risks."""
    tables.exchange.only_ratios = not (threshold or need_sizes)
    frame = _frame(tables, path, LOSSES, options)
    return sample_of(tables, frame, str(path), threshold, need_sizes)


def sample_of(
    tables: Tables, frame: Frame, place: str, threshold: float, need_sizes: bool
) -> tuple[Sample, Array]:
    """The same, from the frame that `tables` has read at `place`."""
    uses_sizes = bool(threshold or need_sizes)
    name = "rate" if "rate" in frame.columns else "loss"
    if uses_sizes and "size" not in frame.columns:
        raise refusal(
            place, "--threshold and --by-size need the size of each risk.", "Add --size COLUMN."
        )
    _check_signs(frame, name)
    sizes = frame.numbers("size")
    rates = frame.columns["rate"] if name == "rate" else frame.numbers("loss") / sizes
    floors = threshold / sizes if threshold else np.zeros(frame.rows)
    blank = np.isnan(rates)
    if uses_sizes:
        blank |= np.isnan(sizes)
    above_size = rates > 1 + NEAR
    if above_size.sum() > np.sum(~blank) / 2:
        raise refusal(
            place,
            "most losses are above their size.",
            f"Check the columns and their units; for percentages add --scale '{{{name}: 0.01}}'.",
        )
    blanks = int(blank.sum()) + sum(reading.empty_rows for reading in tables.readings)
    if blanks:
        tables.notes.warn(
            f"{counted(blanks, 'row with a blank is', 'rows with a blank are')} skipped."
        )

    def warn(rows: Array, one: str, many: str) -> None:
        if rows.any():
            tables.notes.warn(f"{counted(rows.sum(), one, many)}: {frame.places(rows, name)}.")

    positive = ~blank & (rates > 0)
    unreported = positive & ((rates < floors * (1 - NEAR)) | (floors >= 1))
    warn(~blank & (rates == 0), "loss of 0 is skipped", "losses of 0 are skipped")
    below = f"below the threshold of {short(threshold)}"
    warn(unreported, f"loss or risk {below} is skipped", f"losses or risks {below} are skipped")
    warn(
        ~blank & above_size,
        "loss above its size counts as total",
        "losses above their size count as total",
    )
    kept = positive & ~unreported
    if kept.sum() < 3:
        raise refusal(
            place,
            f"the list has {counted(kept.sum(), 'loss', 'losses')} to fit.",
            "A fit needs 3 at the very least, and 30 or more to mean much.",
        )
    capped = np.where(reaches(rates, 1.0), 1.0, rates)
    return Sample(capped[kept], floors[kept]), sizes[kept]


def _check_signs(frame: Frame, name: str) -> None:
    problems = frame.faults(frame.numbers(name) < 0, name, f"{name} is {{}}.", "Write 0 or more.")
    problems += frame.faults(
        frame.numbers("size") <= 0,
        "size",
        "size is {}.",
        "Write it, or leave it blank to skip the row.",
    )
    if problems:
        raise CaseError(*problems)
