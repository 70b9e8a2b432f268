import datetime as dt
import io
import zipfile
from pathlib import Path

import pytest
import xlrd

from ratexl.errors import CaseError
from ratexl.intake.books.book import open_book
from ratexl.intake.books.worksheet import ERROR, Merge
from tests.intake.books.made_up_books import first_sheet, values, written, zipped
from tests.intake.books.test_against_calamine import by_calamine
from tests.intake.books.test_book import sample
from tests.intake.books.test_xlsb import xlsb

SHEET = "xl/worksheets/sheet1.xml"


def changed(data, part, old, new):
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts[part]
    return zipped(parts | {part: parts[part].replace(old, new, 1)})


def fill(book, sheet):
    sheet.write_row("B2", ["Fire", 5, True])
    sheet.write("B3", dt.date(2024, 3, 1), book.add_format({"num_format": 14}))
    sheet.write_formula("C3", "=1/0", None, "#DIV/0!")
    sheet.write_formula("D3", "=C2", None, "")
    sheet.merge_range("B4:B5", 7)
    book.add_worksheet("Old").hide()


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        (SHEET, b"<?xml", b"\n<?xml"),
        (SHEET, b"</worksheet>", b"</worksheet>\0"),
        (SHEET, b'<row r="2"', b'<row r="2" undeclared:height="1"'),
        (SHEET, b'<row r="2"', b'<row r="2" ht="12,75"'),
        (SHEET, b"<v>5</v></c>", b'<v>5</v></c></row><c r="D2" t="b"><v>1</v></c><row r="2">'),
        ("xl/sharedStrings.xml", b'"UTF-8"', b'"UTF-16"'),
        ("xl/sharedStrings.xml", b"</sst>", b"<si><t>\x02</t></si></sst>"),
        ("xl/styles.xml", b"</cellXfs>", b'<xf numFmtId=""/></cellXfs>'),
    ],
)
def test_an_xlsx_file_that_breaks_the_rules_gives_its_values_and_errors(part, old, new):
    book = open_book("a", changed(written(fill, date_1904=True), part, old, new))
    sheet = book.sheet("First")
    assert sheet.form == "workbook, values only"
    expected = {"B2": "Fire", "C2": 5, "D2": True, "B3": dt.date(2024, 3, 1), "B4": 7}
    assert values(sheet) == expected | {"C3": ERROR, "D3": ERROR}
    assert (sheet.merges, book.hidden) == ([Merge(3, 1, 4, 1)], {"Old"})
    assert sheet.counts_days_from_1904


def test_a_faulty_link_to_the_main_part_does_not_matter():
    sheet = first_sheet(changed(written(fill), "_rels/.rels", b"<?xml", b"\n<?xml"))
    assert (sheet.form, values(sheet)["C2"]) == ("workbook", 5)


def test_an_ods_file_with_a_control_character_gives_its_values():
    sheet = first_sheet(changed(sample("ods"), "content.xml", b">Year<", b">Year&#1;<"))
    assert sheet.form == "workbook, values only"
    assert values(sheet) == by_calamine(sample("ods")) | {"A1": "Year\x01"}


def test_an_xls_file_that_xlrd_refuses_gives_its_values(monkeypatch):
    monkeypatch.setattr(xlrd, "open_workbook", lambda **_: [][0])
    assert values(first_sheet(sample("xls"))) == by_calamine(sample("xls"))
    book = open_book("a", Path(__file__).with_name("made-up-formats.xls").read_bytes())
    assert (book.titles, book.hidden) == (["Main", "Old"], {"Old"})


def test_a_far_stray_cell_is_refused_before_calamine_fills_its_span(monkeypatch):
    monkeypatch.setattr("ratexl.intake.books.fallback.MOST_CELLS", 1000)
    monkeypatch.setattr("ratexl.intake.books.fallback.CalamineWorkbook", Unread)
    far = written(lambda book, sheet: (sheet.write("A1", 1), sheet.write("Z99", 1)))
    with pytest.raises(CaseError, match='"First": it spans over 1,000 cells'):
        first_sheet(changed(far, SHEET, b"<?xml", b"\n<?xml"))
    row = b'<table:table-row table:number-rows-repeated="999" a="&#1;"></table:table-row>'
    end = b"</table:table-row>"
    with pytest.raises(CaseError, match="it spans over 1,000 cells"):
        first_sheet(changed(sample("ods"), "content.xml", end, end + row))


class Unread:
    """Stands for calamine, but gives no sheet."""

    sheets_metadata = ()

    @classmethod
    def from_filelike(cls, _):
        return cls()


def test_calamine_itself_refuses_a_far_stray_cell_in_an_xlsb_file():
    with pytest.raises(CaseError, match="cut short"):
        first_sheet(xlsb(end=146))
