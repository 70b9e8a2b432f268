"""Our readers give the values that calamine gives, which read every workbook in version 1.0."""

import datetime as dt
import io
import random
import re
import zipfile
from struct import pack

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from ratexl.intake.books import xlsx_sheet
from ratexl.intake.sheet import letter
from tests.intake.books import test_xlsb
from tests.intake.books.made_up_books import first_sheet, values, written, zipped

TEXTS = ["Fire", " a  b ", "x\ny", "é東😀", "a&b<c>\"'", "1,000", "007", "_x20AC_", ' r="B7"']
MOMENTS = [dt.date(2024, 2, 29), dt.datetime(2023, 12, 31, 6, 30), dt.time(6, 30), dt.date.max]
CODES = ["0%", "#,##0,", '0 "days"', "d-mmm-yy;@", "dd/mm/yyyy 00:00", "hh:mm:ss,000", "[h]:mm"]


def by_calamine(data):
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0)
    return {
        f"{letter(column)}{row + 1}": value
        for row, cells in enumerate(sheet.to_python(skip_empty_area=False))
        for column, value in enumerate(cells)
        if value != ""
    }


def assert_read_alike(data):
    sheet = first_sheet(data)
    assert sheet.form == "workbook"
    assert values(sheet) == by_calamine(data) != {}


def random_rows(chance):
    def value():
        numbers = [chance.randrange(-99, 10**7), chance.random() * 10 ** chance.randrange(-9, 20)]
        return chance.choice(chance.choice([TEXTS, MOMENTS, numbers, [True, False, None, None]]))

    return [[value() for _ in range(chance.randrange(8))] for _ in range(60)]


def by_xlsxwriter(chance, **options):
    def fill(book, sheet):
        for row, cells in enumerate(random_rows(chance)):
            sheet.write_row(row, 0, cells)
            shown = book.add_format({"num_format": chance.choice(CODES)})
            sheet.write(row, 27, chance.randrange(4, 200_000) / 4, shown)
            sheet.write_formula(row, 28, f'=IF(A{row + 1}>1,"a",2)', None, row + 1)
        sheet.write_rich_string(60, 0, "a ", book.add_format({"bold": True}), "b", " c")
        sheet.write(61, 0, "a\x01\r\ufffe")
        sheet.write_array_formula(62, 0, 62, 0, "{=SUM(A1:A2*2)}", None, 5)

    return written(fill, default_date_format="yyyy-mm-dd hh:mm", **options)


def by_openpyxl(chance, **options):
    book = openpyxl.Workbook(**options)
    sheet = book.active or book.create_sheet()
    for cells in random_rows(chance):
        sheet.append(cells)
    data = io.BytesIO()
    book.save(data)
    return data.getvalue()


def with_sheet_changed(data, change):
    archive = zipfile.ZipFile(io.BytesIO(data))
    parts = {name: archive.read(name) for name in archive.namelist()}
    sheet = "xl/worksheets/sheet1.xml"
    return zipped(parts | {sheet: change(parts[sheet].decode())})


def reversed_rows(xml):
    start, *rows, end = re.split("(<row.*?</row>)", xml, flags=re.S)
    return "".join([start, *reversed(rows), end])


DIALECTS = {
    "as written": lambda xml: xml,
    "indented": lambda xml: re.sub(r"(?=<(?:row|c|v|f|is)[ >])", "\r\n  ", xml),
    "prefixed": lambda xml: re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x="),
    "no cell references": lambda xml: re.sub(r'<c r="\w+"', "<c", xml),
    "no row numbers": lambda xml: re.sub(r'<row r="\d+"', "<row", xml),
    "rows reversed": reversed_rows,
    "rows misnumbered": lambda xml: re.sub(r'<row r="(\d)\d"', r'<row r="\1"', xml),
    "rows run together": lambda xml: re.sub(r'</row><row r="\d*[05]"[^>/]*>', "", xml),
    "single quotes": lambda xml: re.sub(r'<c r="(\w+)"', r"<c r='\1'", xml),
}


@pytest.mark.parametrize("dialect", DIALECTS)
@pytest.mark.parametrize(
    ("write", "options"),
    [
        (by_xlsxwriter, {}),
        (by_xlsxwriter, {"constant_memory": True, "date_1904": True}),
        (by_openpyxl, {}),
        (by_openpyxl, {"write_only": True, "iso_dates": True}),
    ],
)
def test_an_xlsx_file(monkeypatch, write, options, dialect):
    chance = random.Random(15)
    for run_bytes in (2000, 10**6):
        monkeypatch.setattr(xlsx_sheet, "RUN_BYTES", run_bytes)
        assert_read_alike(with_sheet_changed(write(chance, **options), DIALECTS[dialect]))


def test_an_xlsb_file():
    chance = random.Random(15)
    cells = []
    for number in sorted(chance.sample(range(2000), 300)):
        cells.append(test_xlsb.row(number))
        for column in sorted(chance.sample(range(30), chance.randrange(6))):
            words = test_xlsb.text(chance.choice(TEXTS[:4]) * chance.choice([1, 99]))
            kind, style, content = chance.choice(
                [
                    (1, 1, b""),
                    (2, 1, pack("<i", chance.randrange(-(10**6), 10**6) << 2 | 2)),
                    (2, 2, pack("<i", chance.randrange(-(10**6), 10**6) << 2 | 3)),
                    (2, 0, pack("<d", chance.uniform(-1e9, 1e9))[4:]),
                    (4, 0, bytes([chance.randrange(2)])),
                    (5, 3, pack("<d", chance.randrange(4, 200_000) / 4)),
                    (6, 3, words),
                    (7, 1, pack("<I", 0)),
                    (8, 0, words + bytes(10)),
                    (9, 0, pack("<d10x", chance.random())),
                ]
            )
            cells.append(test_xlsb.cell(kind, column, style, content))
    assert_read_alike(test_xlsb.xlsb(cells))
