import hashlib
import html
import json
import os
import re
import shutil
import subprocess

import openpyxl
import pytest
from pytest import approx

from tests.helpers import CASES, PAPER, invoke, output, refused, shipped, simple

HOSTILE = '=1+1 <script>alert("x")</script> [bold] $a_1$ \x1b[31m'


def hostile():
    case = shipped("desmedt", name=HOSTILE, currency="<b>")
    case["layers"][0] |= {"name": HOSTILE, "aad": "1m"}
    case["claims"][0] |= {"id": "@cmd", "description": "<r><t>x</r>"}
    return case


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    path = tmp_path_factory.mktemp("report") / "report.html"
    assert invoke("report", PAPER, "--out", path).exit_code == 0
    return path


def test_the_page_has_every_step_chart_and_its_audit(page):
    text = page.read_text(encoding="utf-8")
    assert re.findall(r"<h2>Step (\d)", text) == list("123456789")
    assert text.count("<svg") == 11
    assert "SHA-256 " + hashlib.sha256(PAPER.read_bytes()).hexdigest() in text
    assert not re.search(r"https?:|<script|<link|src=", text)
    ids = re.findall(r' id="([^"]+)"', text)
    assert len(ids) == len(set(ids))


@pytest.mark.parametrize(
    ("name", "settings", "absent"),
    [
        ("morrill", [], {"Indices", "As-if claims", "Calibration"}),
        ("casualty", [], set()),
        (
            "casualty",
            [
                "profiles=null",
                "segments=null",
                "experience.premiums={2022: 18m, 2023: 19m, 2024: 20m, 2025: 21m, 2026: 23m}",
            ],
            {"Curves", "As-if claims"},
        ),
    ],
)
def test_no_section_is_empty(tmp_path, name, settings, absent):
    assert (
        invoke(
            "report",
            CASES / f"{name}.yaml",
            "--out",
            tmp_path / "r.html",
            *(f"--set={each}" for each in settings),
        ).exit_code
        == 0
    )
    sections = re.findall(
        r"<h2>(?:Step \d. )?(.*?)</h2>(.*?)</section>",
        (tmp_path / "r.html").read_text(encoding="utf-8"),
        re.S,
    )
    assert all("<td" in body for _, body in sections)
    assert {"Price", "Quote", "Audit"} <= dict(sections).keys()
    assert not absent & dict(sections).keys()


def test_the_answer_is_on_the_first_screen_in_chromium(page, tmp_path):
    browser = (
        shutil.which("chromium")
        or shutil.which("chromium-browser")
        or shutil.which("google-chrome")
    )
    if not browser:
        pytest.skip("Chromium is not installed")
    probe = """<script>
    const box = each => each.getBoundingClientRect();
    document.title = JSON.stringify([
        box(document.querySelector('#answer svg')).bottom < 800,
        document.documentElement.scrollWidth <= innerWidth,
        [...document.querySelectorAll('svg')].every(each => box(each).height > 100),
        document.querySelector('#answer td:nth-child(2)').innerText])</script>"""
    # The page's own policy forbids scripts, so the measuring copy drops it.
    copy = tmp_path / "copy.html"
    copy.write_text(
        re.sub(r"<meta http-equiv.*", "", page.read_text(encoding="utf-8")) + probe,
        encoding="utf-8",
    )
    flags = [
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        f"--user-data-dir={tmp_path / 'profile'}",
        "--window-size=1280,800",
    ]
    flags += ["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []
    shown = subprocess.run(
        [browser, *flags, "--dump-dom", copy.as_uri()],
        capture_output=True,
        text=True,
        timeout=120,
        check=True,
    ).stdout
    assert '<title>[true,true,true,"2.307%"]</title>' in shown
    subprocess.run(
        [browser, *flags, f"--print-to-pdf={tmp_path / 'r.pdf'}", page.as_uri()],
        capture_output=True,
        timeout=120,
        check=True,
    )
    assert 5 < len(re.findall(rb"/Type /Page\b", (tmp_path / "r.pdf").read_bytes())) < 20


def test_users_text_stays_text_everywhere(write, tmp_path):
    path = write(hostile())
    shown = invoke("price", path, "--steps").stdout
    assert "[bold] $a_1$" in shown
    assert "\x1b" not in shown
    assert "\n\"'=1+1 <script>" in invoke("price", path, "--format", "csv").stdout
    assert output("price", path)["price"][0]["layer"] == HOSTILE
    for name in ("r.html", "r.xlsx"):
        assert invoke("report", path, "--out", tmp_path / name).exit_code == 0
    text = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert not re.search("<script|<b>|<r>", text)
    assert HOSTILE[:40] in html.unescape(text)
    cells = [
        cell
        for sheet in openpyxl.load_workbook(tmp_path / "r.xlsx")
        for row in sheet.rows
        for cell in row
    ]
    assert {cell.data_type for cell in cells if re.search("alert|@cmd|<r>", str(cell.value))} == {
        "s"
    }


def figures(path):
    return {
        (sheet.title, cell.coordinate): cell.value
        for sheet in openpyxl.load_workbook(path, data_only=True)
        for row in sheet.rows
        for cell in row
        if cell.data_type == "n" and cell.value is not None
    }


def test_the_workbook_has_live_formulas_with_their_values(tmp_path):
    assert invoke("report", PAPER, "--out", tmp_path / "r.xlsx").exit_code == 0
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert [name[0] for name in book.sheetnames[:10]] == list("S123456789")
    assert {sheet.freeze_panes for sheet in book} == {"A4"}
    trm, selected = book["9 Price"]["D4"], book["9 Price"]["G4"]
    assert (trm.value[:11], selected.data_type, selected.number_format) == (
        "=SUMPRODUCT",
        "f",
        "0.000%",
    )
    assert len(book["Summary"]._charts) == 1
    assert figures(tmp_path / "r.xlsx")["9 Price", "G4"] == approx(
        output("price", PAPER)["price"][0]["selected"]
    )


def long_tail():
    case = shipped("casualty", version=1)
    case["experience"] |= {"reported": {2026: 0.5}, "layer_development": {2023: 1.2}}
    case["payments"] = {"pattern": {1: 0.4, 5: 0.6}, "inflation": 0.04, "discount": 0.03}
    case["layers"][1] |= {"index_clause": "full", "offered": {"rate": 0.02}, "share": 0.5}
    case["layers"][0] |= {"profit_commission": {"share": 0.2}, "no_claims_bonus": 0.1}
    case["loadings"] = {"brokerage": 0.1, "fixed_expense": "20k"}
    return case


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_recalculates_to_the_same_figures(tmp_path):
    names = ("desmedt", "casualty", "event-curve", "motor", "slip", "long-tail")
    (tmp_path / "long-tail.yaml").write_text(json.dumps(long_tail()))
    for name in names:
        folder = tmp_path if name == "long-tail" else CASES
        assert (
            invoke("report", folder / f"{name}.yaml", "--out", tmp_path / f"{name}.xlsx").exit_code
            == 0
        )
        book = openpyxl.load_workbook(
            tmp_path / f"{name}.xlsx"
        )  # Saving it drops the stored values.
        book.save(tmp_path / f"bare-{name}.xlsx")
    by_ratio = [CASES / "casualty.yaml", "--set", "version=1"]
    assert invoke("report", *by_ratio, "--out", tmp_path / "ratio.xlsx").exit_code == 0
    book = openpyxl.load_workbook(tmp_path / "ratio.xlsx")
    book["Summary"]["B10"] = 0.2
    book.save(tmp_path / "bare-changed.xlsx")
    book = openpyxl.load_workbook(tmp_path / "casualty.xlsx")
    factors = [cell for cell in book["8 Calibration"]["E"] if cell.fill.fgColor.rgb == "FFFFF6E5"]
    for cell in factors:
        cell.value = 2
    book.save(tmp_path / "bare-doubled.xlsx")
    command = [
        "soffice",
        f"-env:UserInstallation={(tmp_path / 'office').as_uri()}",
        "--headless",
        "--convert-to",
        "xlsx",
        "--outdir",
        tmp_path / "again",
    ]
    subprocess.run(
        [*command, *tmp_path.glob("bare-*")], capture_output=True, timeout=300, check=True
    )
    for name in names:
        assert figures(tmp_path / "again" / f"bare-{name}.xlsx") == approx(
            figures(tmp_path / f"{name}.xlsx"), rel=1e-9, abs=1e-6
        )
    _, second = output("price", *by_ratio, "--set", "calibration.credibility=20%")["price"]
    changed = figures(tmp_path / "again" / "bare-changed.xlsx")
    assert changed["Summary", "B5"] == approx(second["selected"])
    doubled = figures(tmp_path / "again" / "bare-doubled.xlsx")
    assert doubled["Summary", "B5"] == approx(2 * second["per"])


@pytest.mark.parametrize("name", ["workbook", "casualty"])
def test_the_page_shows_the_calibration_by_size(tmp_path, name):
    assert invoke("report", CASES / f"{name}.yaml", "--out", tmp_path / "r.html").exit_code == 0
    text = (tmp_path / "r.html").read_text(encoding="utf-8")
    for words in ("The factor on each size", "bear the curve out", ">observed<", "90% band"):
        assert words in text


def test_a_report_needs_a_reports_name():
    assert "End it in .html or .xlsx" in refused("report", PAPER, "--out", "report.pdf")


@pytest.mark.parametrize(
    ("rows", "notes"), [(4, []), (3, ["And 1 more row,"]), (2, ["And 2 more rows,"])]
)
def test_the_page_counts_the_rows_that_it_leaves_out(monkeypatch, tmp_path, write, rows, notes):
    monkeypatch.setattr("ratexl.output.page.ROWS_PER_TABLE", rows)
    case = write(simple(layers=[f"1m xs {priority}m" for priority in range(1, 5)]))
    assert invoke("report", case, "--out", tmp_path / "r.html").exit_code == 0
    answer, _ = (tmp_path / "r.html").read_text(encoding="utf-8").split("</header>")
    assert re.findall(r"And \d+ more \w+,", answer) == notes


def test_the_first_screen_explains_no_column_that_it_lacks(tmp_path):
    assert invoke("report", PAPER, "--out", tmp_path / "r.html").exit_code == 0
    first_screen, _, steps = (
        (tmp_path / "r.html").read_text(encoding="utf-8").partition("</header>")
    )
    assert "TRM: burning cost" in steps
    assert "TRM: burning cost" not in first_screen
