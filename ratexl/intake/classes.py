"""The values of a column of classes, which `check` lists as a prompt for `where`."""

import numpy as np

from ratexl.arrays import Array
from ratexl.intake.columns import Columns
from ratexl.intake.conditions import are_dates
from ratexl.intake.header_cells import Column
from ratexl.intake.layout import Layout
from ratexl.intake.loose_headers import mentions
from ratexl.intake.reading import ClassValue
from ratexl.intake.tokens import is_figure

MOST_CLASSES = 20
_CLASS_WORDS = (
    r"class|cover|peril|line|\blob\b|type|status|branch|sparte|ramo|segment|cause|occupan|product"
)


def classes_of(cells: Columns, layout: Layout, data: Array, used: Array) -> list[ClassValue]:
    """For each column with a few values that repeat: how many rows have each, and are used."""
    ours = layout.first_columns
    columns = layout.unused + [ours[name] for name in ("segment", "description") if name in ours]
    found = []
    for column in sorted(columns, key=lambda each: each.place):
        if not _may_hold_classes(column, layout.proposals.sample(column)):
            continue
        labels = cells.labels(column.place)
        counts = np.bincount(labels.codes[data], minlength=len(labels.names))
        if 1 < np.count_nonzero(counts) <= MOST_CLASSES:
            kept = np.bincount(labels.codes[used], minlength=len(labels.names))
            found += [
                ClassValue(column.header, labels.names[code], int(counts[code]), int(kept[code]))
                for code in np.argsort(-counts, kind="stable").tolist()
                if counts[code]
            ]
    return found


def _may_hold_classes(column: Column, sample: list[str]) -> bool:
    if mentions(_CLASS_WORDS, column.header):
        return all(len(text) < 5 for text in sample if is_figure(text))
    repeats = len(set(sample)) <= 0.8 * len(sample)
    return bool(sample) and repeats and not any(map(is_figure, sample)) and not are_dates(sample)
