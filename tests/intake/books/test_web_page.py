import datetime as dt
from email.message import EmailMessage

import pytest

from ratexl.errors import CaseError
from ratexl.intake.books.worksheet import ERROR, Look, Merge
from tests.intake.books.made_up_books import first_sheet, hidden_rows, looks, values

STYLES = r"""<style><!--
td {mso-number-format:General;}
.p, td.q {color:red; mso-number-format:"0\.0%";}
.k {mso-number-format:"\#\,\#\#0\,\0022k\0022\;\\-0";}
.d {mso-number-format:"Short Date"}
.gone {display: none}
--></style>"""


def page(html):
    return first_sheet(f"<html><head><title>No</title>{STYLES}</head>{html}".encode())


@pytest.mark.parametrize(
    ("cell", "value", "look"),
    [
        ("<td>\n 1&nbsp;500,00 &euro; ", "1 500,00 €", None),
        ("<th><b>Sum</b><br>in<i>sured</i><script>no</script>", "Sum insured", None),
        ("<td>100<sup>1</sup>", "100 1", None),
        ("<td>&nbsp;", None, None),
        ("<td>#REF!", ERROR, None),
        ('<td x:err="#VALUE!">#WERT!', ERROR, None),
        ('<td x:num="1234.56">1,235', 1234.56, None),
        ("<td x:num>1.234", 1.234, None),
        ('<td x:num="0.55">55%', "55%", None),
        ('<td class=q x:num="0.5512">55.1%', 0.5512, Look(0.01, 0.01)),
        ('<td class=k x:num="1500">2k', 1500, Look(1e3, 1e3)),
        ('<td class=d x:num="45352">1/3/24', dt.date(2024, 3, 1), None),
        ("<td style='mso-number-format:Percent'>0.55", 0.55, Look(0.01, 0.01)),
        (r"<td style='mso-number-format:\@'>007", "007", None),
        ('<td sdval="1500" sdnum="1033;0;#,##0,">2', 1500, Look(1e3)),
        ('<td sdval="43890" sdnum="1033;0;DD.MM.YYYY">01.03.2024', "01.03.2024", None),
        ("<td><table><tr><td>$<td>500</table>", "$ 500", None),
    ],
)
def test_a_cell_is_read(cell, value, look):
    sheet = page(f"<table><tr>{cell}<td>next</table>")
    assert (values(sheet).get("A1"), looks(sheet).get("A1")) == (value, look)
    assert values(sheet)["B1"] == "next"


def test_cells_go_around_those_that_span():
    sheet = page(
        "<table><tr><td rowspan=2 colspan='2'>a<td>b<tr><td rowspan=9>c<td colspan=x>d"
        "<tr><td>e<td>f<td>g</table><table><tr><td>h<td>i<td>j</table>"
    )
    places = ["A1", "C1", "C2", "D2", "A3", "B3", "D3", "A4", "B4", "C4"]
    assert values(sheet) == dict(zip(places, "abcdefghij"))
    assert sheet.merges == [Merge(0, 0, 1, 1), Merge(1, 2, 2, 2)]


def test_titles_and_tables_lie_beneath_one_another():
    inner = "<table><caption>EUR 000</caption><tr><td>Year<td>Paid<tr><td>2024<td>5</table>"
    sheet = page(f"<h1>Loss <b>run</b></h1><table><tr><td>Acme<tr><td>Fire{inner}</table>End")
    assert sheet.columns[0].values == ["Loss run", "Acme", "Fire", "EUR 000", "Year", "2024", "End"]
    assert list(sheet.columns[1].rows) == [4, 5]


def test_hidden_rows_are_told():
    rows = ["", "style='DISPLAY:none'", "class='p gone'", "", "hidden"]
    body = "".join(f"<tr {each}><td>1</td></tr>" for each in rows)
    sheet = page(f"<table>{body}<tbody class=gone><tr><td>1</tbody><tr><td>1</table>")
    assert hidden_rows(sheet) == [2, 3, 5, 6]


@pytest.mark.parametrize(
    ("declared", "actual", "given", "text"),
    [
        ("", "utf-8-sig", None, "Plzeň"),
        ("unicode", "utf-16", None, "Plzeň"),
        ("", "utf-16-le", None, "Plzeň"),
        ("windows-1250", "cp1250", None, "Plzeň"),
        ("koi8-r", "cp1250", "cp1250", "Plzeň"),
        ("iso-8859-1", "cp1252", None, "5 €"),
        ("utf-8", "cp1252", None, "5 €"),
        ("nonsense", "utf-8", None, "5 €"),
    ],
)
def test_the_encoding_is_found(declared, actual, given, text):
    html = f'\r\n<meta content="text/html; charset={declared}"><TABLE><TR><TD>{text}</TABLE>'
    assert values(first_sheet(html.encode(actual), given)) == {"A1": text}


def web_archive(*pages):
    message = EmailMessage()
    message["MIME-Version"] = "1.0"
    message.add_related(".p {mso-number-format:Percent}", subtype="css")
    for html in pages:
        message.add_related(html, subtype="html", charset="cp1250", cte="quoted-printable")
    return message.as_bytes()


def test_a_single_file_web_page_is_read_if_it_has_one_sheet():
    html = '<table><tr><td>Plzeň<td class=p x:num="0.5">50%</table>'
    sheet = first_sheet(web_archive("<frameset><script>'<table>'</script>", html))
    assert (values(sheet), looks(sheet)) == ({"A1": "Plzeň", "B1": 0.5}, {"B1": Look(0.01, 0.01)})
    with pytest.raises(CaseError, match="several sheets"):
        first_sheet(web_archive(html, html))


def test_a_page_without_a_table_is_refused():
    with pytest.raises(CaseError, match="no table"):
        page("<frameset><frame src='sheet001.htm'></frameset>")
