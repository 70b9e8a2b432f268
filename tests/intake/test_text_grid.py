import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ratexl.errors import CaseError
from ratexl.intake.dialect import Dialect
from ratexl.intake.text_grid import TextGrid


def by_the_csv_module(text):
    """Each row's line and trimmed cells; an empty line has one empty cell."""
    reader = csv.reader(io.StringIO(text, newline=""), Dialect, strict=True)
    rows = []
    line = 1
    for row in reader:
        rows.append((line, [cell.strip() for cell in row] or [""]))
        line = reader.line_num + 1
    return rows


@settings(max_examples=1000, deadline=None)
@given(st.text('a1é,,"" \n', min_size=1, max_size=25))
def test_cells_and_lines_are_those_of_the_csv_module(text):
    try:
        expected = by_the_csv_module(text)
    except csv.Error:
        with pytest.raises(CaseError, match="cannot be split"):
            TextGrid("a.csv", text.encode(), ",")
        return
    grid = TextGrid("a.csv", text.encode(), ",")
    rows = [[cell.strip() for cell in grid.row(row)] for row in range(len(grid.lines))]
    assert list(zip(grid.lines.tolist(), rows)) == expected
    second = [cells[1] if len(cells) > 1 else "" for _, cells in expected]
    assert grid.column(1).labels.texts().tolist() == second


def test_quotes_that_span_two_blocks():
    rows = [[f"{i},000", 'say "a"\nb'] for i in range(30_000)]
    file = io.StringIO()
    csv.writer(file).writerows(rows)
    grid = TextGrid("a.csv", file.getvalue().encode(), ",")
    assert grid.column(0).texts.tolist() == [first for first, _ in rows]
    assert grid.row(29_999) == rows[-1]
    assert grid.lines[-1] == 59_999
