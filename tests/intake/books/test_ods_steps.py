"""The fast way through an .ods file gives what the XML parser gives alone, and so does calamine."""

import random
import re

from ratexl.intake.books import ods
from ratexl.intake.books.book import open_book
from ratexl.intake.books.markup import IrregularError
from ratexl.intake.books.ods_steps import skeleton_steps
from tests.intake.books.made_up_books import looks, values, zipped
from tests.intake.books.test_against_calamine import assert_read_alike

SPACES = " ".join(
    f'xmlns:{each}="urn:{each}"' for each in ("office", "table", "text", "style", "c")
)
STYLES = """
<c:number-style style:name="k"><c:number c:display-factor="1000"/></c:number-style>
<style:style style:name="K" style:family="table-cell" style:data-style-name="k"/>
"""
NUMBER = 'office:value-type="float" office:value="{n}.5"'
TEXT = 'office:value-type="string"'
SHOWN = "<text:p>{n},50</text:p>"


def cell(stated, inside="", tag="table:table-cell"):
    return f"<{tag} {stated}>{inside}</{tag}>"


PLAIN_CELLS = [
    '<table:table-cell table:number-columns-repeated="3"/>',
    cell(NUMBER, SHOWN),
    cell(f'{NUMBER} table:style-name="K" table:number-columns-repeated="2"', SHOWN),
    cell(f'{NUMBER} table:number-rows-spanned="2"', SHOWN),
    cell(NUMBER, SHOWN, "table:covered-table-cell"),
    cell(f'table:formula="of:=[.A{{n}}]&amp;1" {NUMBER}', SHOWN),
    cell('office:value="{n}"', SHOWN),
    cell('office:value-type="percentage" office:value="0.{n}"'),
    cell('office:value-type="date" office:date-value="2024-03-01T06:30:00"', SHOWN),
    cell('office:value-type="time" office:time-value="PT06H30M00S"', SHOWN),
    cell('office:value-type="boolean" office:boolean-value="TRUE"', SHOWN),
    cell(TEXT, '<text:p>é {n} > value="7"</text:p>'),
    cell(TEXT, "<text:p>a &amp; {n}</text:p>"),
    cell(TEXT, SHOWN * 2),
    cell(TEXT, '<text:p>a<text:s text:c="3"/><text:tab/><text:span>{n}</text:span></text:p>'),
    cell(TEXT, f"<office:annotation><text:p>note</text:p></office:annotation>{SHOWN}"),
    cell(f'{TEXT} office:string-value="s{{n}}"', SHOWN),
]
OTHER_CELLS = [
    cell(f'table:formula="=1/0" {TEXT} c:value-type="error"', SHOWN),
    cell(f'table:formula="=1/0" {TEXT}', "<text:p>#DIV/0!</text:p>"),
    cell('table:formula="=A1"'),
    cell(f'{TEXT} office:value="1" office:string-value="s{{n}}"', f"\n {SHOWN}\n"),
    cell(f'{TEXT} office:string-value="a\n&lt;"'),
    cell("office:value-type='float' office:value='{n}'"),
    cell(TEXT, "<text:p>a\r\nb</text:p>"),
]
ODD_CELLS = [
    cell(TEXT, '<text:p>value="{n}"<text:s/></text:p>'),
    cell(TEXT, '<text:p>a:formula="{n}"</text:p>'),
    cell(TEXT, "<text:p>\x7fvalue 0</text:p>"),
    cell(f'{TEXT} office:value="1"', "<text:p>&#0127;value 0</text:p>"),
    cell(TEXT, "<text:p><![CDATA[</table:table-row><table:table-row>]]></text:p>"),
    cell("", f"<table:table><table:table-row>{cell(NUMBER)}</table:table-row></table:table>"),
    f"<!-- {f'</table:table-row><table:table-row>{cell(NUMBER)}' * 9} -->",
]
PLAIN_ROWS = ["", 'table:number-rows-repeated="3"', 'table:default-cell-style-name="K"']
ROWS = [*PLAIN_ROWS, 'table:visibility="collapse"']


def random_book(chance, usual, oddness=0):
    def table(name):
        rows = []
        for _ in range(40):
            pools = chance.choices([usual, ODD_CELLS], [1, oddness], k=chance.randrange(1, 6))
            cells = "".join(chance.choice(each).format(n=chance.randrange(9999)) for each in pools)
            rows.append(cell(chance.choice(ROWS), cells, "table:table-row"))
        rows[9] = cell("", rows[9], chance.choice(["table:table-header-rows", "table:table-rows"]))
        column = '<table:table-column table:default-cell-style-name="K"/>'
        return cell(f'table:name="{name}"', column + "".join(rows), "table:table")

    content = cell("", STYLES, "office:automatic-styles") + table("A") + table("B")
    if oddness:
        content = re.sub("(?=<table:table-row>)", "\n<table:table-row/>\n", content)
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": "<manifest/>",
            "content.xml": cell(SPACES, content, "office:document-content"),
        }
    )


def all_of(data):
    book = open_book("a", data)
    sheets = map(book.sheet, book.titles)
    return [(repr(values(each)), looks(each), each[3:]) for each in sheets]


def never(*_):
    raise IrregularError


def test_skeletons_give_what_the_parser_gives(monkeypatch):
    counts = []

    def counting(*given):
        steps = skeleton_steps(*given)
        counts.append(len(steps.used))
        return steps

    chance = random.Random(15)
    for _ in range(40):
        data = random_book(chance, PLAIN_CELLS + OTHER_CELLS, chance.choice([0, 0.02, 0.1]))
        monkeypatch.setattr(ods, "RUN_BYTES", chance.choice([900, 3000, 10**6]))
        monkeypatch.setattr(ods, "skeleton_steps", counting)
        fast = all_of(data)
        monkeypatch.setattr(ods, "skeleton_steps", never)
        assert fast == all_of(data)
    assert sum(counts) > 3000


def test_the_values_are_those_of_calamine():
    chance = random.Random(15)
    for _ in range(10):
        assert_read_alike(random_book(chance, PLAIN_CELLS))


def test_padded_and_escaped_texts_share_a_skeleton():
    padded = cell(TEXT, '<text:p><text:s/>{n} &amp;<text:s text:c="2"/></text:p>')
    rows = [cell("", padded.format(n=n), "table:table-row") for n in range(50)]
    steps = skeleton_steps("".join(rows), ["table", "text", "office"])
    assert len(steps.kinds) == 2
    assert steps.values[-1] == " 49 &  "
