"""Small workbooks for the readers' tests, and plain views of what is read from them."""

import io
import zipfile

import xlsxwriter

from ratexl.intake.books.book import is_book, open_book
from ratexl.intake.books.worksheet import Look
from ratexl.intake.sheet import letter

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
LINKS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


def first_sheet(data, encoding=None):
    assert is_book(data)
    book = open_book("a.xls", data, encoding)
    return book.sheet(book.titles[0])


def values(sheet):
    """By references such as B2."""
    return {
        f"{letter(place)}{row + 1}": value
        for place, column in sheet.columns.items()
        for row, value in zip(column.rows, column.values, strict=True)
    }


def looks(sheet):
    """Those that are not plain, by references such as B2."""
    assert sheet.looks[0] == Look()
    return {
        f"{letter(place)}{row + 1}": sheet.looks[code]
        for place, column in sheet.columns.items()
        if column.looks is not None
        for row, code in zip(column.rows, column.looks, strict=True)
        if code
    }


def hidden_rows(sheet):
    """As the spreadsheet numbers them."""
    return [row + 1 for run in sheet.hidden_rows for row in run]


def zipped(parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return data.getvalue()


def written(fill, **options):
    """An .xlsx file, from a function of xlsxwriter's workbook and its first sheet."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, options) as book:
        fill(book, book.add_worksheet("First"))
    return data.getvalue()


def links(*targets):
    """From pairs of a kind and a part; the ids are r0, r1 and so on."""
    each = "".join(
        f'<Relationship Id="r{at}" Type="{LINKS}/{kind}" Target="{part}"/>'
        for at, (kind, part) in enumerate(targets)
    )
    namespace = "http://schemas.openxmlformats.org/package/2006/relationships"
    return f'<Relationships xmlns="{namespace}">{each}</Relationships>'


def xlsx(sheet, strings="<si><t>a</t></si><si><t/></si>", settings="", namespace=MAIN):
    """From a sheet's XML or its rows. Style 1 is a percentage, and style 2 a date."""
    if isinstance(sheet, str) and "worksheet" not in sheet:
        sheet = f'<worksheet xmlns="{namespace}"><sheetData>{sheet}</sheetData></worksheet>'
    styles = "".join(f'<xf numFmtId="{each}"/>' for each in (0, 9, 14))
    book = f'<sheets><sheet q:id="r0" name="S"/></sheets>{settings}'
    return zipped(
        {
            "_rels/.rels": links(("officeDocument", "/w/book.xml")),
            "w/book.xml": f'<workbook xmlns="{namespace}" xmlns:q="{LINKS}">{book}</workbook>',
            "w/_rels/book.xml.rels": links(
                ("worksheet", "../One.xml"), ("styles", "f.xml"), ("sharedStrings", "/t.xml")
            ),
            "one.xml": sheet,
            "w/f.xml": f'<styleSheet xmlns="{namespace}"><cellXfs>{styles}</cellXfs></styleSheet>',
            "t.xml": f'<sst xmlns="{namespace}">{strings}</sst>',
        }
    )
