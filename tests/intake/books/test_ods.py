import datetime as dt

import pytest

from ratexl.errors import CaseError
from ratexl.intake.books.book import open_book
from ratexl.intake.books.worksheet import ERROR, UNCALCULATED, Look, Merge
from tests.intake.books.made_up_books import first_sheet, hidden_rows, looks, values, zipped

SPACES = " ".join(f'xmlns:{each}="urn:{each}"' for each in "otnsxc")
COMMON_STYLES = """
<n:number-style s:name="thousands"><n:number n:display-factor="1000"/></n:number-style>
<n:currency-style s:name="gain">
  <n:number n:display-factor="1000000"/><n:text> Mio. </n:text>
  <n:currency-symbol>€</n:currency-symbol>
</n:currency-style>
<n:number-style s:name="signed">
  <n:text>-</n:text><s:map s:condition="value()&gt;=0" s:apply-style-name="gain"/>
</n:number-style>
<n:percentage-style s:name="share"><n:number/><n:text>%</n:text></n:percentage-style>
<n:number-style s:name="either">
  <n:number/><s:map s:condition="value()&lt;1" s:apply-style-name="share"/>
</n:number-style>
<s:style s:name="K" s:family="table-cell" s:data-style-name="thousands"/>
"""
OWN_STYLES = """
<s:style s:name="heir" s:family="table-cell" s:parent-style-name="K"/>
<s:style s:name="M" s:family="table-cell" s:data-style-name="signed"/>
<s:style s:name="E" s:family="table-cell" s:data-style-name="either"/>
<s:style s:name="gone" s:family="table"><s:table-properties t:display="false"/></s:style>
<s:style s:name="flat" s:family="table-row"><s:table-row-properties s:row-height="0cm"/></s:style>
"""
NUMBER = 'o:value-type="float" o:value="5"'


def ods(rows, before="", after=""):
    body = f'{before}<t:table t:name="Main">{rows}</t:table>{after}'
    content = f"<o:automatic-styles>{OWN_STYLES}</o:automatic-styles><o:body>{body}</o:body>"
    return zipped(
        {
            "content.xml": f"<o:document-content {SPACES}>{content}</o:document-content>",
            "styles.xml": f"<o:all {SPACES}><o:styles>{COMMON_STYLES}</o:styles></o:all>",
        }
    )


def row(*cells, stated=""):
    return f"<t:table-row {stated}>{''.join(cells)}</t:table-row>"


def cell(stated="", inside=""):
    return f"<t:table-cell {stated}>{inside}</t:table-cell>"


@pytest.mark.parametrize(
    ("stated", "inside", "value"),
    [
        ('o:value-type="date" o:date-value="2024-03-01"', "", dt.date(2024, 3, 1)),
        ('o:value-type="time" o:time-value="PT06H30M00S"', "", dt.time(6, 30)),
        ('o:value-type="time" o:time-value="PT36H"', "", dt.timedelta(hours=36)),
        ('o:value-type="boolean" o:boolean-value="true"', "", True),
        ('c:value-type="error" o:value-type="string"', "<x:p>#WERT!</x:p>", ERROR),
        ('t:formula="=1/0" o:value-type="string"', "<x:p>Err:502</x:p>", ERROR),
        ('t:formula="=A2"', "", UNCALCULATED),
        ('t:formula="=A2"', "<x:p/>", None),
        ("", "<o:annotation><x:p>note</x:p></o:annotation>", None),
        ("", "<x:p>a<x:s/><x:span>b</x:span>c</x:p><x:p>d</x:p>", "a bc\nd"),
        ("", f"<c:frame><t:table>{row(cell(NUMBER))}</t:table></c:frame>", None),
    ],
)
def test_a_cell_is_read(stated, inside, value):
    sheet = first_sheet(ods(row(cell(stated, inside))))
    assert values(sheet) == ({} if value is None else {"A1": value})


@pytest.mark.parametrize(
    ("stated", "look"),
    [
        (f'{NUMBER} t:style-name="heir"', Look(1e3)),
        (f'{NUMBER} t:style-name="M"', Look(1e6, 1e6, "€")),
        (f'{NUMBER} t:style-name="E"', None),
        ('o:value-type="float" o:value="0.5" t:style-name="E"', Look(0.01, 0.01)),
        ('o:value-type="percentage" o:value="0.5"', Look(0.01, 0.01)),
        ('o:value-type="currency" o:value="5" o:currency="JPY"', Look(currency="JPY")),
    ],
)
def test_a_figure_has_its_look(stated, look):
    assert looks(first_sheet(ods(row(cell(stated))))).get("A1") == look


def test_a_cell_without_a_style_takes_that_of_its_column():
    columns = (
        '<t:table-column t:number-columns-repeated="2"/>'
        '<t:table-column t:default-cell-style-name="K"/>'
    )
    assert looks(first_sheet(ods(columns + row(*[cell(NUMBER)] * 4)))) == {"C1": Look(1e3)}


def test_what_is_hidden_or_merged_is_told():
    covered = f"<t:covered-table-cell {NUMBER}/>"
    rows = (
        row(cell(f'{NUMBER} t:number-rows-spanned="2"'))
        + row(covered, cell(NUMBER), stated='t:visibility="collapse"')
        + row(stated='t:visibility="filter" t:number-rows-repeated="2"')
        + row()
        + row(stated='t:style-name="flat"')
    )
    settings = '<t:null-date t:date-value="1904-01-01"/>'
    book = open_book("a", ods(rows, settings, '<t:table t:name="Old" t:style-name="gone"/>'))
    sheet = book.sheet("Main")
    assert (book.titles, book.hidden) == (["Main", "Old"], {"Old"})
    assert (values(sheet), sheet.merges) == ({"A1": 5, "A2": 5, "B2": 5}, [Merge(0, 0, 1, 0)])
    assert hidden_rows(sheet) == [2, 3, 4, 6]
    assert sheet.counts_days_from_1904


def test_only_filled_repeats_are_expanded():
    twice = cell(f'{NUMBER} t:number-columns-repeated="2"')
    rows = (
        row(cell(), twice, stated='t:number-rows-repeated="2"')
        + row(cell('t:number-columns-repeated="16384"'), stated='t:number-rows-repeated="999997"')
        + row(cell(), cell(NUMBER))
    )
    assert list(values(first_sheet(ods(rows)))) == ["B1", "B2", "B1000000", "C1", "C2"]


def test_too_many_repeats_are_refused_before_they_are_expanded():
    wide = cell(f'{NUMBER} t:number-columns-repeated="7000"')
    with pytest.raises(CaseError, match="repeated over 5,000,000 times"):
        first_sheet(ods(row(wide, stated='t:number-rows-repeated="7000"')))


def test_the_long_repeats_of_all_the_sheets_that_are_read_count_together(monkeypatch):
    monkeypatch.setattr("ratexl.intake.books.ods.MOST_COPIES", 100)
    rows = row(cell(f'{NUMBER} t:number-columns-repeated="100"'))
    rows += row(cell(f'{NUMBER} t:number-columns-repeated="10"')) * 50
    book = open_book("a", ods(rows, after=f'<t:table t:name="Next">{rows}</t:table>'))
    assert len(values(book.sheet("Main"))) == 600
    with pytest.raises(CaseError, match='sheet "Next": filled cells are repeated'):
        book.sheet("Next")
