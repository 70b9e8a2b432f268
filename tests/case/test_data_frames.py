"""Tables given as data frames and as mappings of columns. All figures are made up."""

import csv
import datetime
import re

import numpy as np
import pytest

import ratexl
from tests.helpers import CASES, shipped, simple


class StandIn:
    """The least that passes for a data frame."""

    def __init__(self, columns):
        self._columns = columns
        self.columns = list(columns)

    def __len__(self):
        return len(self[self.columns[0]])

    def __getitem__(self, name):
        return self._columns[name]


@pytest.fixture(params=["dict", "stand-in", "pandas", "polars"])
def table(request):
    makers = {"dict": dict, "stand-in": StandIn}
    return makers.get(request.param) or pytest.importorskip(request.param).DataFrame


def claims(count=60):
    random = np.random.default_rng(1)
    days = random.integers(0, 5 * 365, count).tolist()
    return {
        "Date of loss": [datetime.datetime(2021, 1, 1, 23) + datetime.timedelta(n) for n in days],
        "Incurred": (5e5 * (1 + random.pareto(1.5, count))).tolist(),
        "Class": ["Fire", "Marine"] * (count // 2),
    }


def case_with(claims, **experience):
    premiums = dict.fromkeys(range(2021, 2026), 5e7)
    return {
        "version": 2,
        "year": 2026,
        "premium": "60m",
        "layers": ["1m xs 1m"],
        "indices": {"claims": "3%"},
        "experience": {"premiums": premiums, "reporting_threshold": "500k", **experience},
        "claims": claims,
    }


def priced(case):
    return ratexl.price(ratexl.load_case(case))


def written(columns, folder):
    path = folder / "table.csv"
    with path.open("w", newline="") as file:
        csv.writer(file).writerows([list(columns), *zip(*columns.values())])
    return path


def test_the_prices_are_those_of_the_same_file(table, tmp_path):
    result = priced(case_with(table(claims())))
    assert result.layers == priced(case_with(written(claims(), tmp_path))).layers
    assert "claims: not used: Class." in [each.text for each in result.assumptions]


def test_the_keys_beside_a_file_apply(table, tmp_path):
    columns = claims()
    columns["Betrag X"] = columns.pop("Incurred")
    keys = {"headers": {"amount": "Betrag X"}, "where": {"Class": "Fire"}}
    result = priced(case_with({"file": table(columns), **keys}))
    assert result.layers == priced(case_with({"file": written(columns, tmp_path), **keys})).layers
    assert result.layers != priced(case_with(table(claims()))).layers


def test_development_is_estimated_from_valuations(table, tmp_path):
    rows = [
        (2**60 + year * 100 + claim, year, datetime.date(at, 12, 31), size * 1.1 ** (at - year))
        for year in range(2021, 2026)
        for claim, size in enumerate([6e5, 8e5, 11e5, 19e5, 3e6])
        for at in range(year, 2026)
    ]
    columns = dict(zip(["id", "year", "valuation", "amount"], map(list, zip(*rows))))
    in_memory = priced(case_with(table(columns), development="estimate"))
    in_file = priced(case_with(written(columns, tmp_path), development="estimate"))
    assert in_memory.layers == in_file.layers


def test_premiums_and_points(table):
    premiums = {"year": [2021.0, 2022.0, 2023.0, 2024.0, 2025.0], "premium": [5e7] * 5}
    rows = [{"year": year, "premium": 5e7} for year in range(2021, 2026)]
    expected = priced(case_with(claims())).layers
    assert priced(case_with(claims(), premiums=table(premiums))).layers == expected
    assert priced(case_with(claims(), premiums=rows)).layers == expected
    points = table({"size": [1e6, 2e7], "c": [2, 4]})
    expected = priced(simple(curve={"c_table": {1e6: 2, 2e7: 4}})).layers
    assert priced(simple(curve={"c_table": points})).layers == expected


def test_an_infinite_limit_is_unlimited(table):
    profile = {"year": [2026], "sum_insured": [1e7], "premium": [1e6], "limit": [np.inf]}
    assert priced(simple(profiles=table(profile))).layers == priced(simple()).layers


@pytest.mark.parametrize("blank", [None, np.nan])
@pytest.mark.parametrize("row", [0, 59])
def test_a_blank_is_not_zero(table, blank, row):
    columns = claims()
    columns["Incurred"][row] = blank
    with pytest.raises(ratexl.CaseError, match=f'^claims, row {row}, column "Incurred": .*blank'):
        priced(case_with(table(columns)))


@pytest.mark.parametrize(
    ("claims", "message"),
    [
        ({"year": [2021, 2022], "amount": [1e6]}, 'claims: "amount" has 1 values'),
        ({"year": 2021, "amount": [1e6]}, 'claims: "year" is not a column'),
        ({"year": [2021], "x": ["y"]}, "claims: this claims list has no column for amount"),
        ({"file": claims(), "sheet": "A"}, "claims.sheet: this is for a file"),
        ({"amount": range(10**9)}, "claims: the table has over 5,000,000 rows"),
    ],
)
def test_refusals(claims, message):
    with pytest.raises(ratexl.CaseError, match=f"^{re.escape(message)}"):
        priced(case_with(claims))


def test_the_index_and_the_blanks_of_pandas():
    pd = pytest.importorskip("pandas")
    case = shipped("desmedt")
    frame = pd.DataFrame(case["claims"]).convert_dtypes().set_index("year")
    before = frame.copy()
    case["claims"] = frame
    case["indices"]["claims"] = pd.Series(case["indices"]["claims"])
    assert priced(case).layers == priced(CASES / "desmedt.yaml").layers
    assert frame.equals(before)
    frame.iloc[3, 0] = pd.NA
    with pytest.raises(ratexl.CaseError, match=r'claims, row 3, column "amount": .*blank'):
        priced(case)
    dated = pd.DataFrame(claims())
    dated.iloc[2, 0] = pd.NaT
    with pytest.raises(ratexl.CaseError, match=r'claims, row 2, column "Date of loss"'):
        priced(case_with(dated))


def test_series_in_different_orders_are_refused():
    pd = pytest.importorskip("pandas")
    columns = dict(pd.DataFrame(claims()).items())
    columns["Incurred"] = columns["Incurred"].sort_values()
    with pytest.raises(ratexl.CaseError, match="different indices"):
        priced(case_with(columns))


def test_a_mend_says_where_its_keys_go_and_they_work():
    columns = claims()
    columns["Incurred"][59] = "see note"
    with pytest.raises(ratexl.CaseError, match=re.escape('{"file": frame,')) as caught:
        priced(case_with(columns))
    assert "`last_row:`" in caught.value.problems[0].mend
    shorter = {header: column[:59] for header, column in columns.items()}
    expected = priced(case_with(shorter)).layers
    assert priced(case_with({"file": columns, "last_row": 58})).layers == expected


def test_what_pandas_makes_by_grouping():
    pd = pytest.importorskip("pandas")
    series = pd.DataFrame(claims()).set_index("Date of loss")["Incurred"]
    assert priced(case_with(series)).layers == priced(case_with(claims())).layers
    figures = {"year": [2026] * 2, "premium": [4e5, 6e5], "risks": [90, 10]}
    bands = pd.IntervalIndex.from_breaks([0, 1.5e6, 1e7], name="band")
    bounds = {"lower": [0, 1.5e6], "upper": [1.5e6, 1e7]}
    expected = priced(simple(profiles=figures | bounds)).layers
    assert priced(simple(profiles=pd.DataFrame(figures, bands))).layers == expected


def test_a_total_that_only_the_index_labels_is_left_out():
    pandas = pytest.importorskip("pandas")
    frame = pandas.DataFrame({"Year": [2024, 2025, 2025], "Incurred": [1.2e6, 3e6, 2.4e6]})
    plain = ratexl.price(case_with(frame))
    frame.loc["Total"] = [2025, 6.6e6]
    with_total = ratexl.price(case_with(frame))
    assert (with_total.layers, with_total.warnings) == (plain.layers, plain.warnings)


def test_one_setting_years_as_periods_and_plain_keys():
    pandas = pytest.importorskip("pandas")
    years = pandas.period_range("2021", "2025", freq="Y")
    case = case_with(claims())
    by_period = case | {"experience": case["experience"] | {"premiums": pandas.Series(5e7, years)}}
    result = ratexl.price(ratexl.load_case(by_period, "premium=70m"))
    assert result.layers == ratexl.price(case | {"premium": 7e7}).layers
    assert {type(name) for name in result.tables["price"][0]} == {str}
