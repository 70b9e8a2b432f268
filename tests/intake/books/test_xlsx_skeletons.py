"""The fast ways through an .xlsx file give what the XML parser gives alone."""

import random
import re

import pytest

from ratexl.intake.books import xlsx_sheet, xlsx_skeletons
from ratexl.intake.books.markup import root_of
from ratexl.intake.books.xlsx_rows import rich_text
from ratexl.intake.books.xlsx_skeletons import Skeletons
from ratexl.intake.books.xlsx_values import shared_texts
from ratexl.intake.sheet import letter
from tests.intake.books.made_up_books import MAIN, first_sheet, looks, values, written, xlsx

CELLS = [
    '<c r="{at}"><v>{number}</v></c>',
    '<c r="{at}" s="1"><v>0.{number}</v></c>',
    '<c s="2" r="{at}"><v>{number}</v></c>',
    '<c r="{at}" t="s"><v>0</v></c>',
    '<c r="{at}" t="s"><v>1</v></c>',
    '<c r="{at}" s="1"/>',
    '<c r="{at}" t="e"><v>#N/A</v></c>',
    '<c r="{at}"><f>IF({at}&gt;1,"a",2)</f><v>0</v></c>',
    '<c r="{at}"><f t="shared" si="0"/><v/></c>',
    '<c r="{at}" t="str"><f>{at}</f><v></v></c>',
    '<c r="{at}" t="inlineStr"><is><t>é &amp; r="{number}"\r\n&#60;</t></is></c>',
    '<c r="{at}" t="inlineStr"><is><t> r="B7" </t></is></c>',
    '\n <c r="{at}">\n  <v>{number}</v>\n </c>\n',
    "<c><v>{number}</v></c>",
    '<c r="{at}"><v> </v></c>',
]
ODD_CELLS = [
    "<c r='{at}'><v>1</v></c>",
    '<c r="B{number}1"><v>1</v></c>',
    '<c r="{at}" t="str"><v>a > b</v></c>',
    '<c r="{at}" t="str"><v><![CDATA[</row><row r="9">]]></v></c>',
    '<c r="{at}" t="inlineStr"><is><r><t>1</t></r><r><t>2</t></r></is></c>',
    '<!-- </row><row r="1"><c><v>1</v></c></row><row r="2"><c><v>2</v></c></row> -->',
    "<?note </row> ?>",
    '<c note="/row>" r="{at}"><v>1</v></c>',
    '<c note=\' r="5"\' r="{at}"><v>1</v></c>',
    '<c xmlns:y="y" y:r="3" r="{at}"><v>1</v></c>',
]
ROWS = ['r="{row}"', 'r="{row}" hidden="1"', 'ht="0" r="{row}"', 'r="{row}" e:dy="0.25"']
ODD_ROWS = ["", "r='{row}'", 'r = "{row}"', '\nr="{row}"', 'r="000000{row}"']


def random_sheet(chance):
    oddness = chance.choice([0, 0.01, 0.1])

    def pick(usual, odd):
        return chance.choice(odd if chance.random() < oddness else usual)

    rows = []
    row = 0
    for _ in range(60):
        row += chance.choice([1, 1, 1, 2, 997])
        places = sorted(chance.sample([0, 2, 4, 30, 800], chance.randrange(5)))
        cells = "".join(
            pick(CELLS, ODD_CELLS).format(at=f"{letter(at)}{row}", number=chance.randrange(99999))
            for at in places
        )
        start = pick(ROWS, ODD_ROWS).format(row=row)
        rows.append(f"<row {start}>{cells}</row>" if cells else f"<row {start}/>")
    body = chance.choice(["", "\n"]).join(rows)
    merges = '<mergeCells><mergeCell ref="A1:B2"/></mergeCells>'
    xml = f'<worksheet xmlns="{MAIN}" xmlns:e="e"><sheetData>{body}</sheetData>{merges}</worksheet>'
    if chance.random() < 0.3:
        xml = re.sub(r"<(/?)(?=\w)", r"<\1x:", xml).replace("xmlns=", "xmlns:x=")
    return xlsx(xml, settings='<calcPr fullCalcOnLoad="1"/>')


def all_of(sheet):
    return repr(values(sheet)), looks(sheet), sheet.merges, sheet.hidden_rows


@pytest.fixture
def cells_by_skeleton(monkeypatch):
    counts = []
    read = Skeletons.read

    def counting(self, xml):
        rows = read(self, xml)
        counts.append(len(rows.cells.rows))
        return rows

    monkeypatch.setattr(Skeletons, "read", counting)
    return counts


def test_skeletons_give_what_the_parser_gives(monkeypatch, cells_by_skeleton):
    chance = random.Random(15)
    for _ in range(200):
        data = random_sheet(chance)
        monkeypatch.setattr(xlsx_sheet, "RUN_BYTES", chance.choice([400, 700, 2000, 10**6]))
        monkeypatch.setattr(xlsx_skeletons, "_FEW_SKELETONS", chance.choice([0, 1000]))
        fast = first_sheet(data)
        with monkeypatch.context() as patch:
            patch.setattr(xlsx_sheet, "_ROW_END", re.compile(b"never"))
            assert all_of(fast) == all_of(first_sheet(data))
    assert sum(cells_by_skeleton) > 5000


@pytest.mark.parametrize("inline", [False, True])
def test_an_ordinary_sheet_goes_by_skeletons_after_its_first_row(cells_by_skeleton, inline):
    def fill(book, sheet):
        for row in range(100):
            sheet.write_row(row, 0, [f"A & B {row}", row / 7, f"=B{row + 1}"], book.add_format())

    first_sheet(written(fill, constant_memory=inline))
    assert sum(cells_by_skeleton) == 99 * 3


def test_joined_strings_are_those_that_the_parser_gives():
    items = ["<si><t>a&amp;</t></si>"] * 8 + [
        "<si><t></t></si>",
        "<si/>",
        '<si><t xml:space="preserve"> b</t></si>',
        "<si><r><t>c</t></r><r><t>d</t></r></si>",
        "<si><t>e</t><rPh><t>f</t></rPh></si>",
        "<si><t>\x7f</t></si>",
        "<si><t>&#127;</t></si>",
        "<si><t><![CDATA[</t></si><si><t>]]></t></si>",
    ]
    chance = random.Random(15)
    for _ in range(300):
        xml = f"<sst>{''.join(chance.choices(items, k=chance.randrange(8)))}</sst>".encode()
        assert shared_texts(xml) == list(map(rich_text, root_of(xml)))


def test_scattered_blanks_do_not_make_each_row_a_skeleton_of_its_own(monkeypatch):
    chance = random.Random(15)
    cells = {(row, column): row for row in range(500) for column in chance.sample(range(20), 12)}
    parsed = []
    parse = Skeletons._parse
    monkeypatch.setattr(Skeletons, "_parse", lambda *given: parsed.append(1) or parse(*given))
    data = written(lambda book, sheet: [sheet.write(*at, value) for at, value in cells.items()])
    assert values(first_sheet(data)) == {f"{letter(at)}{row + 1}": row for row, at in cells}
    assert len(parsed) < 50


def test_rows_within_a_long_comment_are_not_read(monkeypatch):
    monkeypatch.setattr(xlsx_sheet, "RUN_BYTES", 200)
    first, unread = (f'<row r="{row}"><c r="A{row}"><v>5</v></c></row>' for row in (1, 2))
    assert values(first_sheet(xlsx(f"{first}<!--{unread * 50}-->"))) == {"A1": 5}
