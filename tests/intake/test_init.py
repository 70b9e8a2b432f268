"""`init` always writes a case, and chooses no column on a guess."""

import pytest
import yaml

from tests.helpers import invoke, refused


def init(folder, *files):
    path = folder.path / "new.yaml"
    result = invoke("init", *(folder.path / file for file in files), "--out", path)
    assert result.exit_code == 0, result.stderr
    text = path.read_text(encoding="utf-8")
    return yaml.safe_load(text), text


def test_unknown_headers_are_listed_with_their_values(folder):
    rows = [f"{700101 + i},2024-03-0{i + 1},{9 - i}00000" for i in range(3)]
    case, text = init(folder, folder.csv("Nr szkody,Kiedy,Kwota", *rows))
    assert case["claims"]["headers"] == {"amount": "FILL IN", "year": "FILL IN"}
    assert '"Kwota" (column C) holds 900000; 800000; 700000' in text
    assert "700103, which look like reference numbers" in text


def test_two_candidates_are_left_to_the_user(folder):
    case, text = init(folder, folder.csv("Year,TIV,GWP,Net premium", "2026,5e6,300,200"))
    assert case["profiles"]["headers"] == {"premium": "FILL IN"}
    assert '"GWP" (column C) holds 300' in text and '"Net premium" (column D) holds 200' in text


def test_premiums_indices_and_currencies_are_found(folder):
    sheets = {
        "Cover": [["A made-up submission"]],
        "Losses": [["Year", "Ccy", "Incurred"], [2024, "EUR", 9e5], [2025, "USD", 5e5]],
        "Income": [["Year", "GNPI"], [2024, 1e7], [2025, 1e7]],
        "CPI": [["Year", "Index"], [2024, 100], [2025, 103], [2026, 106]],
    }
    case, text = init(folder, folder.xlsx(sheets))
    assert case["experience"]["premiums"] == {"file": "book.xlsx", "sheet": "Income"}
    assert case["indices"] == {"claims": {"file": "book.xlsx", "sheet": "CPI"}}
    assert "profiles" not in case and case["year"] == 2026
    assert "the files have EUR, USD" in text and "Not used: " in text


def test_valuations_get_a_hint(folder):
    file = folder.csv("Ref,Year,Incurred 2024,Incurred 2025", "A,2024,5e5,6e5")
    case, text = init(folder, file)
    assert "`combine: latest`" in text and "headers" not in case["claims"]


@pytest.mark.parametrize("content", [b"", b"Dear Sirs\n", b"PK\x03\x04 torn", bytes(range(256))])
def test_a_file_without_a_table_still_gives_a_case(folder, content):
    (folder.path / "odd.xlsx").write_bytes(content)
    case, text = init(folder, "odd.xlsx")
    assert case["version"] == 2 and "odd.xlsx" in text


def test_a_file_that_is_not_there_is_an_error(folder):
    assert "cannot be read" in refused(
        "init", folder.path / "a.csv", "--out", folder.path / "a.yaml"
    )


def test_losses_with_their_insured_values_are_claims(folder):
    case, _ = init(folder, folder.csv("Period,FGU,TIV", "2024,9e5,5e6", "2025,4e5,7e6"))
    assert "profiles" not in case and case["claims"]["headers"] == {"year": "FILL IN"}


def test_a_summary_by_year_is_not_added_to_the_claims(folder):
    sheets = {
        "Summary": [["Year", "Number of claims", "Incurred"], [2024, 2, 14e5]],
        "Losses": [["Year", "Incurred"], [2024, 9e5], [2024, 5e5]],
    }
    assert init(folder, folder.xlsx(sheets))[0]["claims"]["sheet"] == "Losses"
