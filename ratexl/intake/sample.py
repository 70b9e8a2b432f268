"""What a column holds, judged by its first cells."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ratexl.intake.bands import split_label
from ratexl.intake.cells import text_of
from ratexl.intake.dates import read_year, readings
from ratexl.intake.frame import Kind
from ratexl.intake.sheet import SAMPLE, Sheet
from ratexl.intake.tokens import is_figure
from ratexl.intake.valuations import times_by_order

_DATE_WORDS = re.compile("dat|dt|day|tag|fecha|dol|time", re.IGNORECASE)


def sample_of(sheet: Sheet, header_row: int, place: int) -> list[str]:
    """The texts in a column's first rows under the header, without the blanks."""
    rows = sheet.rows[header_row + 1 : header_row + 1 + SAMPLE]
    texts = (text_of(row[place]) for row in rows if place < len(row))
    return [text for text in texts if text]


def _is_dating(text: str, header: str) -> bool:
    """Five digits are a count of days only under a header that speaks of a date."""
    if 1900 <= (read_year(text) or 0) <= 2100:
        return True
    may_be_amount = is_figure(text) and bool(re.fullmatch(r"\d{5}(?:[.,]\d+)?", text))
    return bool(readings(text)) and (not may_be_amount or bool(_DATE_WORDS.search(header)))


def _is_of_kind(text: str, kind: Kind, header: str) -> bool:
    if kind in ("year", "date"):
        return _is_dating(text, header)
    if kind == "band":
        return split_label(text) is not None
    if kind == "valuation":
        return _is_dating(text, "date") or not np.isnan(times_by_order([text], None)[0][0])
    return kind == "text" or is_figure(text)


def suits(sample: Sequence[str], kind: Kind, header: str) -> bool:
    """Whether most of the cells can be read as that kind."""
    return sum(_is_of_kind(text, kind, header) for text in sample) > len(sample) / 2


def are_serial_numbers(sample: Sequence[str]) -> bool:
    """Whether the cells are whole numbers that mostly go up by one, as references do."""
    if len(sample) < 3 or not all(re.fullmatch("[0-9]{1,18}", text) for text in sample):
        return False
    steps = [after - before for before, after in pairwise(sorted(map(int, sample)))]
    return sum(1 <= step <= 2 for step in steps) >= 0.75 * len(steps)


def may_be_references(sample: Sequence[str]) -> bool:
    """Also if they are unlike amounts: all different, of one length, and seldom round."""
    are_alike = all(text.isdigit() and len(text) == len(sample[0]) > 3 for text in sample)
    are_round = sum(text.endswith("0") for text in sample) > len(sample) / 3
    are_many = len(set(sample)) == len(sample) > 5
    return are_serial_numbers(sample) or (are_alike and are_many and not are_round)


def is_numbered_by_policy(header: str, sample: Sequence[str]) -> bool:
    """Whether a column of locations may start again from 1 for each policy, as OED's may."""
    return header.lower() == "locnumber" or all(text.isdigit() and len(text) < 4 for text in sample)
