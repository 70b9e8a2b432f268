"""The same made-up profile in every form that cedents send must read the same."""

import datetime
import shutil
import zipfile
from pathlib import Path

import openpyxl
import pytest
import yaml
from pytest import approx

import ratexl
from tests.helpers import CASES, column, invoke, output, refused, simple

HEAD = ["From", "To", "Premium", "Risks", "Sum insured"]
BANDS = {
    2025: [
        [0, 1_000_000, 500_000, 1200, 480_000_000],
        [1_000_000, 4_000_000, 300_000, 150, 300_000_000],
        [4_000_000, 9_000_000, 100_000, 20, 120_000_000],
    ],
    2026: [
        [0, 1_000_000, 520_000, 1250, 500_000_000],
        [1_000_000, 4_000_000, 330_000, 160, 336_000_000],
        [4_000_000, 9_000_000, 150_000, 30, 180_000_000],
    ],
}
LONG = [["Year", *HEAD], *([year, *band] for year, bands in BANDS.items() for band in bands)]
LABELS = ["up to 1m", "1,000,001 – 4,000,000", "4m-9m"]


def total(year):
    return [sum(band[i] for band in BANDS[year]) for i in (2, 3, 4)]


def text(rows, separator=",", number=str):
    return "".join(
        separator.join(number(c) if isinstance(c, int) and c > 2100 else str(c) for c in row)
        + "\r\n"
        for row in rows
    )


def german(value):
    return f"{value:,}".replace(",", ".") + ",00 €"


@pytest.fixture
def workbook(tmp_path):
    def save(sheets, name="book.xlsx", merge=()):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
            for cells in merge:
                sheet.merge_cells(cells)
        book.save(tmp_path / name)
        return name

    return save


@pytest.fixture
def case(write):
    return lambda profiles, **changes: write(
        simple(**{"profiles": profiles, "indices": {"claims": {2025: 100, 2026: 100}}} | changes)
    )


@pytest.fixture
def same(case):
    def check(profiles, warned=""):
        found = ratexl.load_case(case(profiles))
        for year, bands in BANDS.items():
            profile = found.profiles[year]
            rows = sorted(
                zip(
                    profile.lower,
                    profile.upper,
                    profile.premium,
                    profile.risks,
                    profile.sum_insured,
                )
            )
            assert [list(row) for row in rows] == [approx(band) for band in bands]
        warnings = " ".join(found.origin.notes.warnings)
        assert warned in warnings if warned else not warnings

    return check


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("separator", [";", "\t"])
def test_a_german_file_with_titles_totals_and_a_footnote(write, same, encoding, separator):
    rows = [
        ["Risikoprofil Feuer"],
        [],
        ["Jahr", "von", "bis", "Prämie", "Anzahl", "Versicherungssumme"],
        *LONG[1:4],
        ["Summe 2025", "", "", *total(2025)],
        [],
        *LONG[4:],
        ["", "", "", *total(2026)],
        ["* ohne Fakultativ"],
    ]
    same(write(text(rows, separator, german).encode(encoding), "profile.csv").name)


def test_quoted_thousands_and_excels_sep_line(write, same):
    same(write(text(LONG, ",", lambda value: f'"{value:,}"'), "a.csv").name)
    same(write(text(LONG) + "Source: the cedent, 31, 12, 2026\n", "c.csv").name)
    same(write("sep=;\n" + text(LONG, ";"), "b.csv").name)


def test_a_file_for_each_year_with_upper_bounds_only(write, same):
    for year, bands in BANDS.items():
        write(text([HEAD[1:], *(band[1:] for band in reversed(bands))]), f"profile_{year}.csv")
    same("profile_*.csv")


def test_a_sheet_for_each_year_with_labels_and_units(workbook, same):
    sheets = {
        f"Profile {year}": [
            [],
            [None, "Size", "Premium ('000)", "No. of risks", "TSI (EUR m)"],
            *(
                [None, label, band[2] / 1e3, band[3], band[4] / 1e6]
                for label, band in zip(LABELS, bands)
            ),
        ]
        for year, bands in BANDS.items()
    }
    name = workbook({"Cover": [["Premium"], ["see the other sheets"]], **sheets})
    same({"file": name, "sheet": "profile *"})
    same(name)


@pytest.mark.parametrize(
    "years",
    [
        [None, None, 2026, None, None, 2025],
        [None, None, None, "Year 2026", None, None, "Year 2025"],
    ],
)
def test_years_across_under_an_unlabelled_total(workbook, same, years):
    rows = [
        years,
        HEAD + HEAD[2:],
        [0, 9_000_000, *total(2026), *total(2025)],
        *(new + old[2:] for old, new in zip(*BANDS.values())),
    ]
    same(workbook({"Sheet1": rows}))


def test_years_in_the_headers_or_under_the_measures(workbook, same):
    body = [
        [*old[:2], *(each for pair in zip(old[2:], new[2:]) for each in pair)]
        for old, new in zip(*BANDS.values())
    ]
    same(
        workbook(
            {"S": [HEAD[:2] + [f"{name} {year}" for name in HEAD[2:] for year in BANDS], *body]}
        )
    )
    same(
        workbook(
            {
                "S": [
                    [None, None, "Premium", None, "Risks", None, "SI"],
                    [*HEAD[:2], *list(BANDS) * 3],
                    *body,
                ]
            }
        )
    )


def test_years_as_headings_or_merged_cells(workbook, same):
    same(
        workbook(
            {"S": [["Profile 2025"], HEAD, *BANDS[2025], [], ["Profile 2026"], HEAD, *BANDS[2026]]}
        )
    )
    same(workbook({"S": LONG}, merge=["A2:A4", "A5:A7"]))


def test_a_unit_in_the_title_or_under_the_header_and_scale_overrides_it(write, same):
    small = [
        [row[0], *(each / 1000 for each in row[1:4]), row[4], row[5] / 1000] for row in LONG[1:]
    ]
    same(
        write(text([["All amounts in EUR '000"], LONG[0], *small]), "a.csv").name,
        warned="as the title says",
    )
    same(write(text([LONG[0], ["", "TEUR", "TEUR", "TEUR", "", "TEUR"], *small]), "b.csv").name)
    write(text([[*LONG[0][:3], "Premium (m)", *HEAD[3:]], *LONG[1:]]), "c.csv")
    same({"file": "c.csv", "scale": {"premium": 1}})


def test_a_total_that_differs_is_left_out_with_a_warning(write, same):
    same(
        write(text([*LONG, [2026, "Total", "", 1_100_000, *total(2026)[1:]]]), "a.csv").name,
        warned="a.csv:8: this total is left out, but its premium is 1,100,000",
    )


def test_an_empty_band_is_fine(write, same):
    same(
        write(
            text(
                [*LONG, [2026, 9_000_000, 10**7, "-", "-", "-"], [2026, 10**7, 10**8, "", "", ""]]
            ),
            "a.csv",
        ).name
    )


@pytest.mark.parametrize("suffix", ["xls", "xlsb", "ods", "xlsm"])
def test_other_kinds_of_workbook(same, suffix):
    same(str(Path(__file__).with_name(f"made-up-profile.{suffix}")))


@pytest.mark.parametrize("cell", [None, "#N/A", "#DIV/0!", "=C4*2"])
def test_a_blank_an_error_or_an_uncalculated_formula_names_its_cell(workbook, case, cell):
    rows = [[], [], *([None, *row] for row in LONG)]
    rows[4][4] = cell
    found = "a formula that has not been" if cell == "=C4*2" else "blank or an Excel error"
    assert f'book.xlsx, sheet "2024", cell E5: premium is {found}' in refused(
        "price", case(workbook({"2024": rows}))
    )


def test_a_row_of_errors_is_not_an_empty_row(workbook, case):
    assert "cell D8" in refused(
        "price", case(workbook({"S": [*LONG, [2026, 9e6, 1e7, *["#REF!"] * 3]]}))
    )


def test_two_candidates_show_the_line_to_write(write, case, same):
    write(text([[*LONG[0], "Net premium"], *([*row, 1] for row in LONG[1:])]), "a.csv")
    assert 'headers: {premium: "Premium"}' in refused("price", case("a.csv"))
    same({"file": "a.csv", "headers": {"premium": "Premium"}})


def test_an_ambiguous_mark_names_the_override(write, case):
    write("year;sum insured;premium\n2026;2.500;1.250\n", "a.csv")
    assert 'decimal: ","' in refused("price", case("a.csv"))
    for mark, premium in ((",", 1250), (".", 1.25)):
        assert ratexl.load_case(
            case({"file": "a.csv", "decimal": mark}, premium=premium, layers=["1 xs 1"])
        ).profiles[2026].premium == [premium]


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("year,sum insured,premium\n2026,2,500,000,1000\n", "this row has 5 cells"),
        ('year,sum insured,premium\n2026,"2500000,1000\n2026,5,5\n', "Close the quotation mark"),
        ("year;sum insured;premium\n2026;2500000,5;1\n2026;2500000.5;1\n", "mixes decimal marks"),
        ("year,sum insured,premium\n2026,€ 2500000,1\n2026,£ 2500000,1\n", "mixes currencies"),
        (
            "year,sum insured,premium,ccy\n2026,2500000,1,EUR\n2026,2500000,1,USD\n",
            "mixes currencies",
        ),
        (
            "year,sum insured,premium\n2026,2500000,tbc\n",
            'a.csv:2, column C: premium "tbc" is not a number',
        ),
        ("year,sum insured,premium,attachment\n2026,2500000,1,\n", "attachment is blank"),
        ("year,sum insured,income\n2026,1,1\n", "no column for premium"),
        (
            "Ref,sum insured,premium\nR1,2500000,1000000\nR2,,\n",
            "a.csv:3, column C: premium is blank",
        ),
        ("", "no table"),
        (b"PK\x03\x04 broken", "cannot be opened"),
        (bytes(range(256)), "not text"),
    ],
)
def test_what_cannot_be_read_says_why(write, case, content, said):
    assert said in refused("price", case(write(content, "a.csv").name))


def test_a_likely_term_is_warned_of_and_never_guessed(write, case):
    write("year,sum insured,premium,Deductible\n2026,10000000,1000000,500000\n", "a.csv")
    unused, used = (
        output("price", case(profiles))
        for profiles in ("a.csv", {"file": "a.csv", "headers": {"attachment": "Deductible"}})
    )
    assert 'headers: {attachment: "Deductible"}' in unused["warnings"]
    assert used["price"][0]["per"] > unused["price"][0]["per"]


@pytest.mark.parametrize("header", ["Policy No.", "Risk", "No.", "#", "Risk ID"])
def test_an_identifier_is_not_a_count_of_risks(write, case, header):
    write(
        f"{header},year,sum insured,premium\n7,2026,10000000,600000\n12,2026,5000000,400000\n",
        "a.csv",
    )
    found = ratexl.load_case(case("a.csv"))
    assert (found.profiles[2026].size.tolist(), found.origin.notes.warnings) == ([1e7, 5e6], [])


def test_unrecognised_years_and_bounds_are_warned_of(write, case):
    write(
        "Period,Floor,Ceiling,Premium,Sum insured\n2025,0,100,600000,9000000\n"
        "2026,0,100,400000,9000000\n",
        "a.csv",
    )
    warnings = output("price", case("a.csv"))["warnings"]
    assert '"Period" is not used, but looks like years' in warnings
    assert '"Ceiling" is not used, and each row is read as one risk' in warnings


@pytest.mark.parametrize(
    ("last", "count", "warned"),
    [
        ("Total 2025,2025,3000000", 2, ""),
        ("Total,2025,3300000", 2, "left out"),
        ("Total,2025,900000", 3, "kept"),
        ("Total Oil,2025,2900000", 3, ""),
    ],
)
def test_a_claim_named_total(write, case, last, count, warned):
    write(f"Insured,Year,Amount\nA,2025,1000000\nB,2025,2000000\n{last}\n", "c.csv")
    found = ratexl.load_case(case([{"year": 2025, "mean": 1e7, "premium": 1e6}], claims="c.csv"))
    assert len(found.claims.amount) == count
    assert [warned in each for each in found.origin.notes.warnings] == [True] * bool(warned)


def test_an_unused_column_is_named_beside_the_error_that_it_causes(write, case):
    write("Year,Policy limit,Premium\n2026,3000000,1000000\n", "a.csv")
    message = refused("price", case("a.csv", curve={"riebesell": {"z": 0.2}}))
    assert 'headers: {limit: "Policy limit"}' in message


def test_a_claims_list(workbook, case):
    rows = [
        ["Claim No.", "Date of loss", "Insured", "Paid", "O/S"],
        [1, datetime.date(2025, 7, 1), "Total Oil", 1e6, 5e5],
        [2, datetime.date(2026, 6, 30), "Total", 2e6, "-"],
        [2, "15.08.2025", "Mill", 4e5, 0],
        [None, None, None, 3.4e6, 5e5],
    ]
    profiles = {
        "columns": ["year", "lower", "upper", "premium", "risks", "sum_insured"],
        "rows": LONG[1:],
    }
    found = ratexl.load_case(
        case(profiles, claims=workbook({"Losses": rows}), experience={"start_month": 7})
    )
    assert (found.claims.year.tolist(), found.claims.amount.tolist()) == (
        [2025] * 3,
        [1.5e6, 2e6, 4e5],
    )
    assert found.origin.notes.warnings == [
        "Claim ids are repeated: 2. Each row is priced as a claim of its own. If they are "
        "valuations or movements, write `combine: latest` or `combine: sum` beside `file:`."
    ]


@pytest.mark.parametrize(
    "ending",
    [
        "",
        "\n\n",
        "Total,2026,a,{},{}\n",
        ",2026,,{},{}\n",
        '"Mill, Old",2026,a,0,0\n',
        "* a footnote\n",
    ],
)
def test_a_long_list_reads_the_same_in_bulk_and_row_by_row(write, case, ending):
    sizes = [1000 * (i % 977 + 1) for i in range(12_000)]
    rows = "".join(
        f"R{i},2026,{'ab'[i % 2]},{size},{size / 1000:.2f}\n" for i, size in enumerate(sizes)
    )
    write(
        "Ref,Year,Segment,Sum insured,Premium\n"
        + rows
        + ending.format(sum(sizes), sum(sizes) / 1000),
        "a.csv",
    )
    profile = ratexl.load_case(case("a.csv", premium=6e6)).profiles[2026]
    assert (profile.size.tolist(), profile.segment.texts()[:3].tolist()) == (sizes, ["a", "b", "a"])


def test_a_long_list_with_decimal_commas(write, case):
    write(
        "Jahr;Sparte;VS;Prämie\n" + "".join(f"2026;a,b;{1000 + i};{i},5\n" for i in range(12_000)),
        "a.csv",
    )
    profile = ratexl.load_case(case("a.csv", premium=7e7, layers=["5k xs 5k"])).profiles[2026]
    assert (profile.premium[-1], profile.segment.names) == (11_999.5, ("a,b",))


def test_a_long_list_in_two_currencies(write, case):
    rows = "year,ccy,sum insured,premium\n" + "2026,EUR,5000000,100\n" * 12_000
    assert ratexl.load_case(case(write(rows, "a.csv").name)).profiles[2026].rows == 12_000
    assert "mixes currencies" in refused(
        "price", case(write(rows + "2026,USD,5,1\n", "a.csv").name)
    )


def test_limits_on_size(write, workbook, case, tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(201 * 10**6)
    assert "200 MB" in refused("price", case("big.csv"))
    assert "5,000,000 rows" in refused(
        "price", case(write("premium\n" + "1\n" * 5_000_001, "long.csv").name)
    )
    with (
        zipfile.ZipFile(
            tmp_path / "packed.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1
        ) as archive,
        archive.open("xl/sheet.xml", "w") as part,
    ):
        for _ in range(51):
            part.write(bytes(10**7))
    assert "unpacks to over" in refused("price", case("packed.xlsx"))
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1048576"] = "Premium", "stray"
    book.save(tmp_path / "far.xlsx")
    assert "has no risks" in refused("price", case("far.xlsx"))


def test_check_shows_how_each_sheet_was_read():
    tables = output("check", CASES / "workbook.yaml", "--strict")
    assert column(tables["files"], "rows_used")[:5] == [8] * 5
    assert {
        "file": 'submission.xlsx, sheet "Profile 2022"',
        "column": "D",
        "header": "Total SI (EUR m)",
        "read_as": "sum_insured",
        "factor": 1e6,
    } in tables["columns"]
    assert column(tables["left_out"], "row")[:2] == [13, 15]
    assert (
        invoke("check", CASES / "workbook.yaml", "--strict", "--set", "premium=40m").exit_code == 1
    )


def test_init_points_at_the_files_and_marks_what_is_missing(tmp_path):
    path = tmp_path / "cases" / "acme.yaml"
    assert (
        invoke("init", shutil.copy(CASES / "submission.xlsx", tmp_path), "--out", path).exit_code
        == 0
    )
    written = yaml.safe_load(path.read_text())
    assert (written["year"], written["claims"]) == (
        2027,
        {"file": "../submission.xlsx", "sheet": "Large losses"},
    )
    assert refused("price", path).count("this is blank") == path.read_text().count("# FILL IN")
    assert "not overwritten" in refused("init", "--out", path)


def test_split_bands_on_a_bare_profile(write):
    rows = output("split-bands", write(text([HEAD, *BANDS[2026]]), "profile.csv"), "--step", "5k")[
        "bands"
    ]
    assert [sum(column(rows, name)) for name in ("premium", "risks", "sum_insured")] == approx(
        total(2026)
    )
    assert {row["upper"] - row["lower"] for row in rows} == {5000}
