"""Premiums and indices from a file."""

import json

import jsonschema
import pytest
import xlsxwriter

import ratexl
from tests.helpers import invoke, output, refused

PREMIUMS = "Year,Premium\n2023,4000000\n2024,5000000\n2025,6000000\n"
CLAIMS = [(2023, 1.2e6), (2024, 1.5e6), (2025, 1.8e6)]
LEVELS = {2023: 100, 2024: 110, 2025: 115, 2026: 120}
RATES = {2023: 100, 2024: 95, 2025: 90, 2026: 80}


def as_csv(levels):
    return "Year,Index\n" + "".join(f"{year},{level}\n" for year, level in levels.items())


@pytest.fixture
def case(write):
    def written(premiums=PREMIUMS, claims_index=LEVELS, tariff=RATES, claims=CLAIMS, **experience):
        write(premiums, "premiums.csv")
        write(as_csv(claims_index), "costs.csv")
        write(as_csv(tariff), "rates.csv")
        return write(
            {
                "year": 2026,
                "premium": 7e6,
                "layers": ["2m xs 1m"],
                "indices": {"claims": "costs.csv", "tariff": {"file": "rates.csv"}},
                "experience": {"premiums": "premiums.csv", "reporting_threshold": 5e5} | experience,
                "claims": [{"year": year, "amount": amount} for year, amount in claims],
            }
        )

    return written


def priced(path, *settings):
    pricing = ratexl.price(ratexl.load_case(path, settings))
    return pricing.layers[0].selected, list(pricing.warnings)


def burning_cost():
    losses = sum(amount * 120 / LEVELS[year] - 1e6 for year, amount in CLAIMS)
    premiums = {2023: 4e6, 2024: 5e6, 2025: 6e6}
    on_level = sum(each * 120 / LEVELS[year] * 80 / RATES[year] for year, each in premiums.items())
    return pytest.approx(losses / on_level)


def of_the_files(warnings):
    return [each for each in warnings if "premium" in each or "index" in each]


def test_all_three_come_from_files(case):
    rate, warnings = priced(case())
    assert (rate, of_the_files(warnings)) == (burning_cost(), [])


def test_a_sheet_is_chosen_with_set(case, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        for name, unit in (("Gross", 2e6), ("Net", 1e6)):
            sheet = book.add_worksheet(name)
            sheet.write_column(0, 0, ["Year", 2023, 2024, 2025])
            sheet.write_column(0, 1, ["Premium", 4 * unit, 5 * unit, 6 * unit])
    rate, _ = priced(case(), "experience.premiums=book.xlsx", "experience.premiums.sheet=Net")
    assert rate == burning_cost()


def test_a_header_may_be_null(case, write):
    write(PREMIUMS.replace("\n", ",1\n").replace("Premium,1", "Net,Premium"), "two.csv")
    table = "{file: two.csv, headers: {premium: null}}"
    result = invoke("price", case(), "--set", f"experience.premiums={table}")
    assert "this is blank" not in result.stderr


def test_rows_from_the_pricing_year_on_are_passed_over(case):
    rate, warnings = priced(case(PREMIUMS + "2026,7000000\n2027,8000000\n"))
    assert (rate, of_the_files(warnings)) == (burning_cost(), [])
    rate, warnings = priced(case(PREMIUMS + "2026,9000000\n"))
    assert rate == burning_cost()
    assert "the premium of 2026 is 9m here, and `premium` is 7m" in "".join(warnings)


def test_older_premiums_than_the_claims(case):
    older = PREMIUMS + "".join(f"{year},4000000\n" for year in range(2017, 2023))
    rate, warnings = priced(case(older, years=[2023, 2024, 2025]))
    assert (rate, of_the_files(warnings)) == (burning_cost(), [])
    levels = dict.fromkeys(range(2017, 2023), 100) | LEVELS
    _, warnings = priced(case(older, levels))
    assert "`years: [2023, 2024, 2025]`" in "".join(warnings)
    _, warnings = priced(case(PREMIUMS + "2022,4000000\n", levels))
    assert of_the_files(warnings) == []  # One quiet year is no surprise.


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("2022,", "premium is blank"),
        ("2022,0", "premium is 0"),
        ("2022,-5", "premium is -5"),
        ("2024,1000", "year 2024 is repeated"),
    ],
)
def test_a_bad_row_is_one_error_at_its_cell(case, row, said):
    with pytest.raises(ratexl.CaseError) as error:
        ratexl.load_case(case(f"{PREMIUMS}{row}\n"))
    [problem] = error.value.problems
    assert said in problem.found
    assert "premiums.csv" in problem.place
    assert "5" in problem.place


@pytest.mark.parametrize(
    "figures",
    [("4%", "3.5%", "-2%", "3%"), ("4%", "4%", "4%", "4%"), (4, 3.5, 3.2, 3), (1.5, 3, 8, 0)],
)
@pytest.mark.parametrize("index", ["claims_index", "tariff"])
def test_yearly_changes_are_not_taken_for_levels(case, index, figures):
    assert "yearly changes" in refused("price", case(**{index: dict(zip(LEVELS, figures))}))


@pytest.mark.parametrize("spelling", ["{}%", "{}0", "{}e-2"])
def test_levels_on_other_bases(case, spelling):
    levels = {year: spelling.format(level) for year, level in LEVELS.items()}
    rate, warnings = priced(case(claims_index=levels))
    assert (rate, of_the_files(warnings)) == (burning_cost(), [])


def test_a_claims_index_that_mostly_falls_is_doubted(case):
    _, warnings = priced(case(claims_index=dict(zip(LEVELS, (1.12, 1.08, 1.04, 1)))))
    assert "the claims index falls" in "".join(warnings)


@pytest.mark.parametrize(
    ("setting", "said"),
    [
        ("indices.tariff=4%", "not a mapping"),
        ("indices.tariff=3,5 %", "not a mapping"),
        ("experience.premiums=10m", "not a mapping"),
        ("indices.claims.2024=105", "--set indices.claims.2024: a year cannot be set beside"),
        ("indices.tariff.2024=105", "a year cannot be set beside"),
        ("indices.tariff.shet=A", "Did you mean `sheet`?"),
        ("indices.claims=nowhere.csv", 'no file "nowhere.csv"'),
    ],
)
def test_what_is_no_table_is_refused(case, setting, said):
    message = refused("price", case(), "--set", setting)
    assert said in message
    assert "no inflation" not in message


def test_other_commands_and_the_schema_take_files(case, tmp_path):
    path = case()
    jsonschema.validate(json.loads(path.read_text()), json.loads(invoke("schema").stdout))
    assert len(output("check", path)["files"]) == 3
    output("sensitivity", path)
    output("compare", path, path, "--set", "indices.tariff=null")
    assert invoke("report", path, "--out", tmp_path / "report.xlsx").exit_code == 0
