import pytest

from ratexl.intake.books.number_formats import DATE, PLAIN, numbered_formats, read_format
from ratexl.intake.books.worksheet import Look


@pytest.mark.parametrize(
    ("code", "look"),
    [
        ("General", Look()),
        ("@", Look()),
        ("#,##0.00;[Red]-#,##0.00", Look()),
        ("0.00E+00", Look()),
        ("# ?/?", Look()),
        ('0 "days"', Look()),
        ('0 "m²"', Look()),
        ('"K"0000', Look()),
        ("0_%", Look()),
        ("0\\,", Look()),
        ('_(* #,##0_);_(* \\(#,##0\\);_(* "-"??_);_(@_)', Look()),
        ("0%", Look(0.01, 0.01)),
        ("[Blue]0.0 %;(0.0%)", Look(0.01, 0.01)),
        ('0.0"%"', Look(1, 0.01)),
        ("0\\ \\%", Look(1, 0.01)),
        ('0.00" ‰"', Look(1, 0.001)),
        ("#,##0,", Look(1e3)),
        ("#,##0,_);(#,##0,)", Look(1e3)),
        ("0,.0", Look(1e3)),
        ("#,##0.0,,", Look(1e6)),
        ('0.0,,"m"', Look(1e6, 1e6)),
        ("0.0,,\\M", Look(1e6, 1e6)),
        ('0.0,,,"B"', Look(1e9, 1e9)),
        ('0"k"', Look(1, 1e3)),
        ("#,##0, K", Look(1e3, 1e3)),
        ('General"k"', Look(1, 1e3)),
        ('0.0,," Mio. €"', Look(1e6, 1e6, "€")),
        ('#,##0 "TEUR"', Look(1, 1e3, "EUR")),
        ('#,##0, "k€"', Look(1e3, 1e3, "€")),
        ('"£m" 0.0', Look(1, 1e6, "£")),
        ('"$"0.0,,"MM"', Look(1e6, 1e6, "$")),
        ("#,##0.00\\ [$€-407]", Look(currency="€")),
        ("[$USD]\\ #,##0", Look(currency="USD")),
        ("[$Ft-40E] 0", Look(currency="Ft")),
        ("[$-409]#,##0", Look()),
        ("$#,##0", Look(currency="$")),
        ('"US$"#,##0', Look(currency="US$")),
        ("\\C\\H\\F\\ 0", Look(currency="CHF")),
        ('0 "MXN"', Look(currency="MXN")),
        ('#,##0 "kr."', Look(currency="kr")),
        ("#,##0\\ _€", Look()),
        ('_-* #,##0\\ "€"_-;\\-* #,##0\\ "€"_-', Look(currency="€")),
        ('0";"%', Look(0.01, 0.01)),
    ],
)
def test_a_format_gives_a_look(code, look):
    assert read_format(code) == PLAIN._replace(look=look)


@pytest.mark.parametrize(
    "code", ["dd/mm/yyyy", "[$-F800]dddd\\,\\ mmmm", "mmm-yy;@", "h:mm AM/PM", "mm:ss.00", "YYYY"]
)
def test_a_date_format_is_known(code):
    assert read_format(code) == DATE


def test_a_workbooks_own_code_comes_before_the_built_in_one():
    money, percentage, date, own = numbered_formats([5, 10, 14, 44], {44: '"£"0'})
    assert (money, date) == (PLAIN, DATE)
    assert (percentage.look, own.look) == (Look(0.01, 0.01), Look(currency="£"))
