import datetime as dt

import pytest

from ratexl.errors import CaseError
from ratexl.intake.books.book import open_book
from ratexl.intake.books.worksheet import ERROR, UNCALCULATED, Look, Merge
from tests.intake.books.made_up_books import first_sheet, hidden_rows, looks, values

BOOK = """<?xml version="1.0" encoding="{encoding}"?>
<?mso-application progid="Excel.Sheet"?>{doctype}
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
 xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<ExcelWorkbook xmlns="urn:schemas-microsoft-com:office:excel"><Date1904/></ExcelWorkbook>
<Styles>
 <Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style>
 <Style ss:ID="k"><NumberFormat ss:Format="#,##0,"/></Style>
 <Style ss:ID="heir" ss:Parent="k"/>
 <Style ss:ID="d"><NumberFormat ss:Format="Short Date"/></Style>
 <Style ss:ID="s"><NumberFormat ss:Format="Standard"/></Style>
</Styles>
<Worksheet ss:Name="Main"><Table>
 <Column ss:Index="3" ss:StyleID="heir"/>
 <Row>
  <Cell ss:MergeAcross="1" ss:MergeDown="1">
   <ss:Data ss:Type="String" xmlns="http://www.w3.org/TR/REC-html40"><B>Zü</B>rich</ss:Data>
   <Comment><Data>note</Data></Comment>
  </Cell>
  <Cell><Data ss:Type="Number">1500</Data></Cell>
 </Row>
 <Row ss:Hidden="1" ss:Span="1"/>
 <Row ss:StyleID="p">
  <Cell ss:Index="2"><Data ss:Type="Number">0.55</Data></Cell>
  <Cell ss:StyleID="s"><Data ss:Type="Number">7</Data></Cell>
 </Row>
 <Row ss:Index="9">
  <Cell ss:StyleID="d"><Data ss:Type="DateTime">2024-03-01T00:00:00.000</Data></Cell>
  <Cell><Data ss:Type="DateTime">1899-12-31T06:30:00.000</Data></Cell>
  <Cell ss:Formula="=1/0"><Data ss:Type="Error">#DIV/0!</Data></Cell>
  <Cell ss:Formula="=RC[-1]"/>
  <Cell ss:Formula="=T(1)"><Data ss:Type="String"></Data></Cell>
 </Row>
</Table></Worksheet>
<Worksheet ss:Name="Old"><Table/>
 <WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel">
  <Visible>SheetHidden</Visible>
 </WorksheetOptions>
</Worksheet>
</Workbook>"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "windows-1252"])
def test_excel_2003_xml_tells_how_it_looked(encoding):
    data = BOOK.format(encoding=encoding, doctype="").encode(encoding)
    book = open_book("a", data)
    sheet = first_sheet(data)
    assert (book.titles, book.hidden) == (["Main", "Old"], {"Old"})
    assert values(sheet) == {
        "A1": "Zürich",
        "C1": 1500,
        "B4": 0.55,
        "C4": 7,
        "A9": dt.date(2024, 3, 1),
        "B9": dt.time(6, 30),
        "C9": ERROR,
        "D9": UNCALCULATED,
    }
    assert looks(sheet) == {"C1": Look(1e3), "B4": Look(0.01, 0.01)}
    assert (sheet.merges, hidden_rows(sheet)) == ([Merge(0, 0, 1, 1)], [2, 3])
    assert sheet.counts_days_from_1904


@pytest.mark.parametrize("entity", ['"aaaa"', 'SYSTEM "made-up.txt"'])
def test_entities_are_refused(entity):
    text = BOOK.format(encoding="utf-8", doctype=f"<!DOCTYPE Workbook [<!ENTITY a {entity}>]>")
    with pytest.raises(CaseError, match="declares entities"):
        first_sheet(text.replace("note", "&a;").encode())
