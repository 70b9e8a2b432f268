"""made-up-formats.xls was written with xlsxwriter, in the 1904 system, and saved by LibreOffice."""

import datetime as dt
from pathlib import Path
from struct import pack_into, unpack_from

import pytest

from ratexl.errors import CaseError
from ratexl.intake.books.book import open_book
from ratexl.intake.books.worksheet import ERROR, Look, Merge
from tests.intake.books.made_up_books import hidden_rows, looks, values
from tests.intake.books.test_book import sample


def test_an_old_workbook_tells_how_it_looked():
    book = open_book("a", Path(__file__).with_name("made-up-formats.xls").read_bytes())
    sheet = book.sheet("Main")
    assert (book.titles, book.hidden) == (["Main", "Old"], {"Old"})
    assert (sheet.merges, hidden_rows(sheet)) == ([Merge(1, 2, 3, 3)], [5])
    assert sheet.counts_days_from_1904
    assert values(sheet)["B5"] is True
    assert sheet.columns[1].values[:3] == [dt.date(2024, 3, 1), dt.time(6, 30), ERROR]
    assert [looks(sheet)[at] for at in ("A1", "A2", "A3", "A6")] == [
        Look(0.01, 0.01),
        Look(1e3),
        Look(1e6, 1e6),
        Look(currency="€"),
    ]


def test_sectors_that_form_a_ring_are_refused():
    data = bytearray(sample("xls"))
    [table_of_short_sectors] = unpack_from("<i", data, 60)
    pack_into("<i", data, 512 * (table_of_short_sectors + 1), 0)
    with pytest.raises(CaseError, match="its sectors form a ring"):
        open_book("a", bytes(data))
