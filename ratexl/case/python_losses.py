"""Losses to fit that are given in Python: as arrays, or as columns of a table."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from ratexl.arrays import Array
from ratexl.case.document import Document
from ratexl.case.mapping import LOSSES_KEY, NAME, losses_table
from ratexl.case.python_tables import has_rows, is_sequence
from ratexl.case.standalone import sample_of
from ratexl.case.tables import Tables
from ratexl.curves.fitting import Sample
from ratexl.errors import refusal
from ratexl.intake.frame import LOSSES
from ratexl.notes import Notes


def _check_choice(given: Mapping[str, Any]) -> None:
    if set(given) - {"size"} == {"rate"} or set(given) == {"loss", "size"}:
        return
    raise refusal(
        LOSSES_KEY,
        "the columns to fit are not clear.",
        "Give `loss=` and `size=`, or `rate=`: arrays, or the headers of columns of `data`.",
    )


def _of_arrays(given: Mapping[str, Any]) -> dict[str, Any]:
    for name, values in given.items():
        if not is_sequence(values):
            mend = "Give a figure for each loss; or `data`, if this is the header of a column."
            raise refusal(name, "this is not an array.", mend)
    return {**losses_table(given), "headers": {name: name for name in given}}


def _of_table(data: Any, given: Mapping[str, Any]) -> dict[str, Any]:
    for name, header in given.items():
        parts = header if isinstance(header, list | tuple) else [header]
        if not all(isinstance(part, str) for part in parts):
            mend = "Name one of its columns, or leave `data` out and give arrays."
            raise refusal(name, "this is not a header of `data`.", mend)
    if is_sequence(data) and not has_rows(data):
        mend = "Give a data frame or a path; or leave it out, and give arrays as `loss=` and so on."
        raise refusal(LOSSES_KEY, "this is not a table.", mend)
    has_keys = isinstance(data, Mapping) and "file" in data
    table = losses_table(data if has_keys else {"file": data})
    others = table.get("headers", {})
    if not isinstance(others, dict):
        mend = 'Write it like {"id": "Claim no"}.'
        raise refusal(f"{LOSSES_KEY}.headers", "this is not a mapping.", mend)
    headers = {name: each if isinstance(each, str) else list(each) for name, each in given.items()}
    return {**table, "headers": others | headers}


def read_python_losses(
    data: Any, columns: Mapping[str, Any], threshold: float, need_sizes: bool, notes: Notes
) -> tuple[Sample, Array]:
    """As `read_losses`. `columns` has `rate`, `loss` and `size`, with None for those not given."""
    given = {name: each for name, each in columns.items() if each is not None}
    _check_choice(given)
    table = _of_arrays(given) if data is None else _of_table(data, given)
    table["headers"] = dict.fromkeys(columns) | table["headers"]
    tables = Tables(Document(NAME, None, has_lines=False), Path(), notes)
    tables.exchange.only_ratios = not (threshold or need_sizes)
    frame = tables.frame(table, [LOSSES_KEY], LOSSES)
    return sample_of(tables, frame, LOSSES_KEY, threshold, need_sizes)
