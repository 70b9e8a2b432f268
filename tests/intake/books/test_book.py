from pathlib import Path

import pytest

from ratexl.errors import CaseError
from ratexl.intake.books.book import is_book, open_book

SAMPLES = Path(__file__).parent.parent


@pytest.mark.parametrize("kind", ["ods", "xls", "xlsb", "xlsm"])
def test_every_kind_gives_the_same_cells(kind):
    def columns(ending):
        data = (SAMPLES / f"made-up-profile.{ending}").read_bytes()
        assert is_book(data)
        book = open_book("a", data)
        sheet = book.sheet(book.titles[0])
        return {at: (list(each.rows), list(each.values)) for at, each in sheet.columns.items()}

    assert columns(kind) == columns("xlsm") != {}


def test_a_damaged_file_is_refused():
    with pytest.raises(CaseError, match="cannot be opened"):
        open_book("a.xlsx", b"PK\x03\x04 broken")
