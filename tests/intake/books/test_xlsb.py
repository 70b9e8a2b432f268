import datetime as dt
from struct import pack

import pytest

from ratexl.errors import CaseError
from ratexl.intake.books.book import open_book
from ratexl.intake.books.worksheet import ERROR, UNCALCULATED, Look, Merge
from tests.intake.books.made_up_books import hidden_rows, links, looks, values, zipped


def record(kind, content=b""):
    def short(number):
        return bytes([number] if number < 128 else [number % 128 + 128, number // 128])

    return short(kind) + short(len(content)) + content


def text(string):
    return pack("<I", len(string)) + string.encode("utf-16-le")


def row(number, flags=0):
    return record(0, pack("<IIHBBBI", number, 0, 300, 0, flags, 0, 0))


def cell(kind, column, style, content):
    return record(kind, pack("<II", column, style) + content)


def style(format_id):
    return record(47, pack("<HH12x", 0, format_id))


CELLS = [
    row(0),
    cell(7, 0, 0, pack("<I", 0)),
    cell(6, 1, 0, text("é" * 100)),
    cell(1, 2, 1, b""),
    row(1, flags=0x10),
    cell(2, 0, 1, pack("<i", 55 << 2 | 3)),
    cell(2, 1, 2, pack("<d", -1500.0)[4:]),
    cell(5, 2, 3, pack("<d", 43890)),
    row(2),
    cell(3, 0, 0, b"\x17"),
    cell(4, 1, 0, b"\x01"),
    cell(9, 2, 0, pack("<dHIBHI", 0, 0, 3, 0x1E, 7, 0)),
    record(13, pack("<Ii", 0, -7 << 2 | 2)),
    row(1_048_575),
    cell(5, 16_383, 0, pack("<d", 1)),
]


def xlsb(cells=CELLS, end=130):
    book = [
        record(131),
        record(153, pack("<II", 1, 0) + text("")),
        record(143),
        record(156, pack("<II", 0, 1) + text("r0") + text("Main")),
        record(156, pack("<II", 2, 2) + text("r1") + text("Old")),
        record(144),
        record(157, pack("<IIIdiH", 0, 1, 100, 0.001, 1, 1)),
        record(132),
    ]
    styles = [
        *(record(278), record(615, pack("<I", 1))),
        *(record(44, pack("<H", 164) + text("#,##0,")), record(616)),
        *(record(626, pack("<I", 1)), style(0), record(627)),
        *(record(617, pack("<I", 4)), *map(style, (0, 9, 164, 14)), record(618), record(279)),
    ]
    strings = [record(159, pack("<II", 1, 1)), record(19, b"\0" + text("Rate")), record(160)]
    start = [record(129), record(148, bytes(16)), record(145)]
    merges = [record(177, pack("<I", 1)), record(176, pack("<4I", 4, 6, 0, 1)), record(178)]
    return zipped(
        {
            "_rels/.rels": links(("officeDocument", "xl/workbook.bin")),
            "xl/workbook.bin": b"".join(book),
            "xl/_rels/workbook.bin.rels": links(
                ("worksheet", "worksheets/sheet1.bin"),
                ("worksheet", "worksheets/sheet2.bin"),
                ("styles", "styles.bin"),
                ("sharedStrings", "sharedStrings.bin"),
            ),
            "xl/styles.bin": b"".join(styles),
            "xl/sharedStrings.bin": b"".join(strings),
            "xl/worksheets/sheet1.bin": b"".join(
                [*start, *cells, record(146), *merges, record(end)]
            ),
            "xl/worksheets/sheet2.bin": b"".join([*start, record(146), record(130)]),
        }
    )


def test_a_binary_workbook_tells_how_it_looked():
    book = open_book("a", xlsb())
    sheet = book.sheet("Main")
    assert (book.titles, book.hidden) == (["Main", "Old"], {"Old"})
    assert values(sheet) == {
        "A1": "Rate",
        "B1": "é" * 100,
        "A2": 0.55,
        "B2": -1500,
        "C2": dt.date(2024, 3, 1),
        "A3": ERROR,
        "B3": True,
        "C3": UNCALCULATED,
        "D3": -7,
        "XFD1048576": 1,
    }
    assert looks(sheet) == {"A2": Look(0.01, 0.01), "B2": Look(1e3)}
    assert (sheet.merges, hidden_rows(sheet)) == ([Merge(4, 0, 6, 1)], [2])
    assert sheet.counts_days_from_1904


def test_a_sheet_without_its_end_is_refused():
    with pytest.raises(CaseError, match="cut short"):
        open_book("a", xlsb(end=146)).sheet("Main")
