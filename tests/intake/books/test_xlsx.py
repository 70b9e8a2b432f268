import datetime as dt
import tracemalloc

import pytest

from ratexl.errors import CaseError
from ratexl.intake.books import gathering
from ratexl.intake.books.book import open_book
from ratexl.intake.books.worksheet import ERROR, UNCALCULATED, Look, Merge
from tests.intake.books.made_up_books import (
    MAIN,
    first_sheet,
    hidden_rows,
    looks,
    values,
    written,
    xlsx,
)


def test_each_number_has_the_look_of_its_format():
    def fill(book, sheet):
        sheet.write_column("A1", ["Rate", 0.55], book.add_format({"num_format": 9}))
        sheet.write("A3", 7)
        sheet.write_column("B1", [0.05, 5000], book.add_format({"num_format": "[<1]0%;#,##0,"}))

    sheet = first_sheet(written(fill))
    assert values(sheet) == {"A1": "Rate", "A2": 0.55, "A3": 7, "B1": 0.05, "B2": 5000}
    assert looks(sheet) == {"A2": Look(0.01, 0.01), "B1": Look(0.01, 0.01), "B2": Look(1e3)}


@pytest.mark.parametrize("from_1904", [False, True])
def test_dates_are_right_in_both_systems(from_1904):
    moments = [dt.date(2024, 2, 29), dt.datetime(2023, 12, 31, 23, 59, 59), dt.time(6, 30)]

    def fill(book, sheet):
        sheet.write_column("A1", [*moments, -5, 1e9], book.add_format({"num_format": "d.m.yy"}))
        sheet.write("A6", 1.5, book.add_format({"num_format": "[h]:mm"}))

    sheet = first_sheet(written(fill, date_1904=from_1904))
    assert sheet.columns[0].values == [*moments, -5, 1e9, dt.timedelta(hours=36)]
    assert sheet.counts_days_from_1904 == from_1904


def test_what_is_hidden_or_merged_is_told():
    def fill(book, sheet):
        sheet.write_column("A1", range(6))
        sheet.merge_range("B2:C4", "Limit")
        sheet.set_row(1, options={"hidden": True})
        sheet.set_row(2, options={"hidden": True})
        book.add_worksheet("Old").hide()
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=First!A1:A6"})
        book.add_chartsheet("Chart").set_chart(chart)
        book.add_worksheet("Older").very_hidden()

    book = open_book("a", written(fill))
    assert (book.titles, book.hidden) == (["First", "Old", "Older"], {"Old", "Older"})
    assert book.sheet("First").hidden_rows == [range(1, 3)]
    assert book.sheet("First").merges == [Merge(1, 1, 3, 2)]
    assert book.sheet("Old").columns == {}
    assert hidden_rows(first_sheet(xlsx('<row r="4" ht="0"/><row ht="9" hidden="false"/>'))) == [4]


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ('<c t="e"><v>#REF!</v></c>', ERROR),
        ('<c t="e"><f>1/0</f><v>#DIV/0!</v></c>', ERROR),
        ("<c><v>NaN</v></c>", ERROR),
        ("<c><f>B1</f></c>", UNCALCULATED),
        ('<c s="2"><f>B1</f><v/></c>', UNCALCULATED),
        ('<c t="str"><f>B1</f></c>', UNCALCULATED),
        ('<c t="str"><f>""</f><v></v></c>', None),
        ("<c><f>B1</f><v>0</v></c>", 0.0),
        ('<c s="1"/>', None),
        ('<c t="s"><v>1</v></c>', None),
        ('<c t="b"><v>1</v></c>', True),
        ('<c t="d" s="2"><v>2024-03-01T00:00:00Z</v></c>', dt.date(2024, 3, 1)),
        ('<c s="2"><v>59</v></c>', dt.date(1900, 2, 28)),
        ('<c s="77"><v>1E3</v></c>', 1000.0),
        ('<c t="inlineStr"><is><r><t>A &amp;</t></r><r><t>B_x000D_</t></r></is></c>', "A &B\r"),
        ('<c t="inlineStr"><is><t>東</t><rPh><t>ヒガシ</t></rPh></is></c>', "東"),
    ],
)
def test_a_cell_is_read(cell, value):
    found = values(first_sheet(xlsx(f'<row r="1">{cell}</row><row r="2">{cell}</row>')))
    assert found == ({} if value is None else {"A1": value, "A2": value})
    assert {type(each) for each in found.values()} <= {type(value)}


def test_a_stored_zero_is_no_result_unless_its_column_was_calculated():
    def fill(book, sheet):
        sheet.write_column("A1", [0, 5, "=A2", "=A2"], book.add_format({"num_format": 9}))
        sheet.write_formula("B1", "=A1", None, 0)
        sheet.write_formula("B2", "=A2", None, 5)

    sheet = first_sheet(written(fill))
    assert sheet.columns[0].values == [0, 5, UNCALCULATED, UNCALCULATED]
    assert sheet.columns[1].values == [0, 5]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-1"])
@pytest.mark.parametrize("namespace", [MAIN, "http://purl.oclc.org/ooxml/spreadsheetml/main"])
def test_the_spelling_of_the_xml_does_not_matter(namespace, encoding):
    sheet = f"""<?xml version="1.0" encoding="{encoding}"?>
    <x:worksheet xmlns:x="{namespace}"><x:sheetData>
      <x:row><x:c t='s'><x:v>0</x:v></x:c> <x:c/> <x:c s = '1'><x:v> 2 </x:v></x:c></x:row>
      <x:row r="2"><x:c t="str"><x:v>Zürich</x:v></x:c></x:row>
      <x:row hidden='true'><x:c t="e" r="B5"><x:v>#N/A</x:v></x:c><x:c><x:v>3</x:v></x:c></x:row >
      <x:row r="3"><x:c r="B3"><x:v>4</x:v></x:c></x:row >
    </x:sheetData></x:worksheet>"""
    read = first_sheet(xlsx(sheet.encode(encoding), namespace=namespace))
    assert values(read) == {"A1": "a", "A2": "Zürich", "B3": 4, "B5": ERROR, "C1": 2, "C5": 3}
    assert list(read.columns[1].rows) == [2, 4]
    assert (looks(read), hidden_rows(read)) == ({"C1": Look(0.01, 0.01)}, [5])


def test_a_far_stray_cell_costs_no_memory():
    data = written(lambda book, sheet: (sheet.write("A1", 1), sheet.write("XFD1048576", "x")))
    first_sheet(data)
    tracemalloc.start()
    sheet = first_sheet(data)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert values(sheet) == {"A1": 1, "XFD1048576": "x"}
    assert peak < 3e6


@pytest.mark.parametrize(
    ("sheet", "said"),
    [
        ('<row r="99999999999"><c><v>1</v></c></row>', "spans over"),
        ('<row><c r="ZZZ1"><v>1</v></c></row>', "spans over"),
        ('<row r="1"><c><v>1</v></c></row>' * 11, 'sheet "S": it has over 10 cells'),
        ('<row r="0"><c><v>1</v></c></row>', "cannot be opened"),
        ('<row><c t="s"><v>9</v></c></row>', "cannot be opened"),
        ('<worksheet><sheetData><row r="1"></row><row r="2"></row>', "cannot be opened"),
        ('<!DOCTYPE worksheet [<!ENTITY a "b">]><worksheet>&a;</worksheet>', "declares entities"),
    ],
)
def test_a_sheet_is_refused(monkeypatch, sheet, said):
    monkeypatch.setattr(gathering, "MOST_CELLS", 10)
    with pytest.raises(CaseError, match=said):
        first_sheet(xlsx(sheet))
