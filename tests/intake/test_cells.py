import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ratexl.intake.bands import split_label
from ratexl.intake.cells import Cells
from ratexl.intake.dates import possible_treaty_years, read_year
from ratexl.intake.frame import CLAIMS, PROFILES
from ratexl.intake.headers import column_of, read_header
from ratexl.intake.numbers import Numbers


def numbers(cells):
    return Numbers.of(Cells.of(cells))


def treaty_years(cells, order, month):
    return [year for [year] in possible_treaty_years(cells, order, month)]


MARKS = [
    (",", "."),
    (".", ","),
    (" ", ","),
    ("\xa0", ","),
    ("\u202f", "."),
    ("'", "."),
    ("’", "."),
    ("", ","),
    ("", "."),
]


@given(
    st.lists(st.integers(-(10**13), 10**13), min_size=1, max_size=8),
    st.sampled_from([1, 50]),  # Long columns take another path.
    st.sampled_from(MARKS),
    st.sampled_from(["{}", "€ {}", "{} €", "${}", "CHF {}", " {} "]),
    st.sampled_from(["-{}", "({})", "{}-", "−{}"]),
)
def test_numbers_read_back(cents, times, marks, money, negative):
    cents = cents * times

    def written(value):
        text = money.format(
            f"{abs(value) / 100:,.2f}".translate(str.maketrans({",": marks[0], ".": marks[1]}))
        )
        return negative.format(text) if value < 0 else text if value else money.format("-")

    column = numbers([written(each) for each in cents])
    assert set(column.proofs()) == ({marks[1]} if any(cents) else set())
    assert column.read(marks[1]).values.tolist() == [each / 100 for each in cents]


@pytest.mark.parametrize(
    ("cells", "marks"),
    [
        (["1.250"], ""),
        (["1.250", "0.125"], "."),
        (["1.250", "1.250.000"], ","),
        (["1,250", "1250,500"], ","),
        (["1.5", "1,5"], ".,"),
    ],
)
def test_what_proves_a_decimal_mark(cells, marks):
    assert set(numbers(cells).proofs()) == set(marks)


@pytest.mark.parametrize(
    "cell", ["12,34.5,6", "1 23", "12 apples", "(5", "--5", True, datetime.date(2024, 1, 1)]
)
def test_what_is_no_number(cell):
    assert numbers([cell, "1.5"]).read(".").unreadable.tolist() == [True, False]


@given(
    st.lists(st.dates(datetime.date(1975, 1, 1), datetime.date(2060, 1, 1)), max_size=6),
    st.sampled_from(
        [
            "%Y-%m-%d",
            "%d.%m.%Y",
            "%d/%m/%Y",
            "%m/%d/%y",
            "%d-%b-%y",
            "%B %d, %Y",
            "%Y%m%d",
            "%Y-%m-%dT00:00:00",
        ]
    ),
    st.integers(1, 12),
)
def test_dates_read_back(dates, form, month):
    dates = [*dates, datetime.date(1999, 3, 25)]
    assert treaty_years([date.strftime(form) for date in dates], None, month) == [
        date.year - (date.month < month) for date in dates
    ]


def test_the_order_of_a_date_is_asked_for_only_where_it_matters():
    assert treaty_years(["03/09/2024", "5 März 2023", "14 juillet 2022", 45_000.0], None, 1) == [
        2024,
        2023,
        2022,
        2023,
    ]
    assert possible_treaty_years(["03/09/2024"], None, 7) == [{2023, 2024}]
    assert [treaty_years(["03/09/2024"], order, 7) for order in ("dmy", "mdy")] == [[2024], [2023]]
    assert [read_year(each) for each in ("2021/22", "UY2021", 2021.0, "Year 5", "soon")] == [
        2021,
        2021,
        2021,
        5,
        None,
    ]


@pytest.mark.parametrize(
    ("label", "bounds"),
    [
        ("0 - 100,000", (0, 1e5)),
        ("100,001 – 250,000", (100_001, 2.5e5)),
        ("1m-2m", (1e6, 2e6)),
        ("0.5-1m", (5e5, 1e6)),
        ("500,000-1m", (5e5, 1e6)),
        ("€1m to €2.5m", (1e6, 2.5e6)),
        ("von 1 bis 2 Mio.", (1e6, 2e6)),
        ("de 250k à 500k", (2.5e5, 5e5)),
        ("> 1m <= 2m", (1e6, 2e6)),
        ("up to 50k", (0, 5e4)),
        ("≤ 50k", (0, 5e4)),
        ("> 15m", (1.5e7, float("inf"))),
        ("15m+", (1.5e7, float("inf"))),
        ("über 15 Mio", (1.5e7, float("inf"))),
    ],
)
def test_band_labels(label, bounds):
    assert tuple(numbers(split_label(label)).read(".", ceiling=True).values) == bounds


@pytest.mark.parametrize(
    ("shape", "name", "headers"),
    [
        (
            PROFILES,
            "premium",
            "GWP| Gross  Written Premium|Prämie (Tsd. €)|Primes brutes|Prima|Premi|Premie|"
            "GrossPremium",
        ),
        (
            PROFILES,
            "risks",
            "No. of risks|# Policies|Anzahl Risiken|Nombre de risques|Nº de riesgos|Numero rischi|"
            "Aantal risico's",
        ),
        (
            PROFILES,
            "sum_insured",
            "TSI|sum_insured|Total MPL|Vers.-Summe|Capitaux assurés|Suma asegurada|Somma "
            "assicurata|Verzekerde som",
        ),
        (PROFILES, "lower", "From|Lower bound|SI from|von|De|Desde|Da|Van"),
        (PROFILES, "upper", "To|Upper limit|Max. MPL|bis|À|Hasta|Fino a|t/m"),
        (PROFILES, "mean", "Mean MPL|Avg SI|ASI|Somme assurée moyenne"),
        (PROFILES, None, "Premium rate|Premium %|Rate ‰|Deductible|Policy limit|Our share"),
        (
            CLAIMS,
            "year",
            "UW Year|Accident year|Schadenjahr|Année de survenance|Año|Anno|Schadejaar",
        ),
        (
            CLAIMS,
            "amount",
            "Total Incurred|Loss (FGU)|Schadenhöhe|Montant du sinistre|Importe|Importo|"
            "Schadebedrag",
        ),
        (
            CLAIMS,
            "date",
            "Date of Loss|DOL|Schadentag|Date du sinistre|Fecha de ocurrencia|Data sinistro|"
            "Schadedatum",
        ),
        (CLAIMS, None, "Date reported|Sum insured|Recoveries"),
    ],
)
def test_headers_in_six_languages(shape, name, headers):
    assert {header: column_of(header, shape) for header in headers.split("|")} == dict.fromkeys(
        headers.split("|"), name
    )


@pytest.mark.parametrize(
    ("unit", "headers"),
    [
        (
            1e3,
            "Premium ('000)|Premium in TEUR|Premium k€|Premium (000s)|Premium x 1.000|Premium €000",
        ),
        (1e6, "SI (EUR m)|VS Mio.|SI €m|SI (USD millions)|SI EURm"),
    ],
)
def test_units_in_headers(unit, headers):
    assert {read_header(header).unit for header in headers.split("|")} == {unit}
