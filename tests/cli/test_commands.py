import csv
import json
import os
import re
import subprocess
import sys

import numpy as np
import pytest
import yaml
from pytest import approx

import ratexl
from ratexl.cli.main import COMMANDS
from tests import made_up, references
from tests.helpers import CASES, PAPER, ROOT, column, invoke, output, refused, shipped, simple

# Released names. A column may be added after these; none may go or move.
MAIN = {
    "indices": ("indices", "year claims_index tariff_index premium_index"),
    "indexation": ("indexed_claims", "year amount indexed"),
    "evolution": ("evolution", "year threshold premium risks sum_insured"),
    "band-curves": ("band_curves", "year lower upper mean"),
    "frequency": ("frequency", "year threshold measure"),
    "asif": ("asif", "year amount indexed asif"),
    "working-layers": ("working_layers", "priority top trm hpe per"),
    "calibrate": ("calibration", "level ratio credibility"),
    "price": ("price", "layer priority top trm hpe per selected expected_loss rrol payback method"),
    "split-bands": ("bands", "year lower upper premium risks sum_insured"),
    "quote": ("quote", "layer expected_loss sd p_attach p_exhaust pure_premium premium rate rol"),
    "burn": ("burn", "layer year claims loss loss_after_terms"),
    "sensitivity": ("sensitivity", "layer factor change selected effect"),
    "check": ("totals", "year rows risks premium"),
}


@pytest.mark.parametrize("command", MAIN)
def test_the_main_table_and_its_columns(command):
    name, columns = MAIN[command]
    tables = output(command, PAPER)
    assert next(iter(tables)) == name
    rows = list(csv.reader(invoke(command, PAPER, "--format", "csv").stdout.splitlines()))
    assert rows[0][: len(columns.split())] == columns.split()
    assert len(rows) == 1 + len(tables[name])


@pytest.mark.parametrize(
    "kind", [*(path.stem for path in sorted(CASES.glob("*.yaml"))), "risk list"]
)
def test_every_command_on_every_kind_of_case_fits_80_columns_or_says_why_not(kind, tmp_path):
    path = (
        made_up.risk_list_case(tmp_path, 6000, 10)[0]
        if kind == "risk list"
        else CASES / f"{kind}.yaml"
    )
    extra = [
        ("price", "--steps", "--interval", "90%"),
        ("simulate", "--years", "500"),
        ("compare", path),
    ]
    for command, *options in [(name,) for name in MAIN] + extra:
        result = invoke(command, path, *options)
        if result.exit_code:
            assert re.search("the case has no|no bands to split", result.stderr), command
        else:
            assert max(map(len, result.stdout.splitlines())) <= 80, command
            assert not re.search(r"\b(nan|inf|None(?!:))\b", result.stdout), command


@pytest.mark.parametrize("command", COMMANDS)
def test_help_shows_an_example(command):
    assert f"Example: ratexl {command}" in invoke(command, "--help").stdout


def test_the_terminal_shows_table_12():
    lines = invoke("price", PAPER).stdout.splitlines()
    assert "XL1 1m xs 500k    1.956%  2.307%  2.741%    2.307%  1,961,280  196.1%     0.51" in lines
    assert "Selected: HPE from 500k to 1.5m, PER x 87% elsewhere." in lines


def test_out_takes_a_file_or_a_folder(tmp_path):
    for name in ("p.csv", "p.json", "p.xlsx", "all"):
        assert invoke("price", PAPER, "--steps", "--out", tmp_path / name).stdout == ""
    assert (tmp_path / "p.csv").read_text() == (tmp_path / "all" / "price.csv").read_text()
    assert set(json.loads((tmp_path / "p.json").read_text())["tables"]) == {
        path.stem for path in (tmp_path / "all").iterdir()
    }
    assert "does not suit" in refused(
        "price", PAPER, "--out", tmp_path / "p.csv", "--format", "json"
    )
    assert "cannot be written" in refused("price", PAPER, "--out", tmp_path / "p.csv" / "q.csv")


def test_an_input_is_never_overwritten(write, tmp_path):
    risks = write("year,sum insured,premium\n2026,10000000,1000000\n", "exposure.csv")
    case, before = write(simple(profiles=risks.name)), risks.read_bytes()
    for arguments in (
        ("price", case, "--out", risks),
        ("price", case, "--out", tmp_path),
        ("batch", case, "--out", risks),
        ("batch", case, "--set", "year=x", "--out", risks, "--force"),
    ):
        assert "one of the inputs" in refused(*arguments)
    assert risks.read_bytes() == before
    assert not (tmp_path / "price.csv").exists()


@pytest.mark.parametrize(
    ("command", "suffix", "start"),
    [
        ("price", "png", b"\x89PNG"),
        ("asif", "svg", b"<?xml"),
        ("quote", "pdf", b"%PDF"),
        ("sensitivity", "svg", b"<?xml"),
    ],
)
def test_a_command_draws_its_chart(tmp_path, command, suffix, start):
    assert invoke(command, PAPER, "--plot", tmp_path / f"chart.{suffix}").exit_code == 0
    assert (tmp_path / f"chart.{suffix}").read_bytes().startswith(start)


def test_init_writes_a_case_that_prices_without_a_warning(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert invoke("init").exit_code == 0
    assert invoke("price", "case.yaml", "--strict").exit_code == 0


def python(*arguments, **options):
    return subprocess.run(
        [sys.executable, *map(str, arguments)], cwd=ROOT, capture_output=True, text=True, **options
    )


@pytest.mark.parametrize(
    ("arguments", "slow"),
    [
        (["price", PAPER], "scipy matplotlib jinja2 xlsxwriter python_calamine xlrd"),
        (["--version"], "numpy yaml"),
    ],
)
def test_slow_imports_stay_off_the_path(arguments, slow):
    imported = set(
        re.findall(
            r"\| +(\w+)$", python("-X", "importtime", "-m", "ratexl", *arguments).stderr, re.M
        )
    )
    assert "typer" in imported
    assert not imported & set(slow.split())


def test_version_completion_and_a_narrow_code_page(write):
    assert python("-m", "ratexl", "--version").stdout == f"ratexl {ratexl.__version__}\n"
    completing = {
        "_RATEXL_COMPLETE": "complete_bash",
        "COMP_WORDS": "ratexl wor",
        "COMP_CWORD": "1",
    }
    assert python("-m", "ratexl", env=os.environ | completing).stdout.split() == ["working-layers"]
    narrow = python(
        "-m",
        "ratexl",
        "price",
        write(simple(name="Zürich")),
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert narrow.stdout.startswith("Z?rich")


@pytest.mark.skipif(os.name == "nt", reason="needs a POSIX pipe and terminal")
def test_a_closed_pipe_and_no_color():
    import pty

    command = [sys.executable, "-m", "ratexl", "price", PAPER]
    reader, writer = os.pipe()
    os.close(reader)
    closed = subprocess.run(command, cwd=ROOT, stdout=writer, stderr=subprocess.PIPE)
    assert (closed.returncode, closed.stderr) == (0, b"")
    for no_color in ("", "1"):
        screen, terminal = pty.openpty()
        subprocess.run(
            command,
            cwd=ROOT,
            stdout=terminal,
            env=os.environ | {"NO_COLOR": no_color, "TERM": "xterm"},
            check=True,
        )
        assert (b"\x1b" in os.read(screen, 4096)) == (not no_color)


def test_curve_shows_exposure_and_severity_curves(write, tmp_path):
    rows = output(
        "curve", "Y5", "{mbbefd: {b: 0.5, g: 10}}", "--at", "50%", "--plot", tmp_path / "c.png"
    )["curve"]
    assert list(rows[0].items())[:3] == [
        ("x", 0.5),
        ("exposure", approx(0.9270620591)),
        ("survival", approx(references.survival(5, 0.5))),
    ]
    scale = write("% of value;% of loss\n10%;50%\n50%;85%\n120%;100%\n", "scale.csv")
    assert output("curve", json.dumps({"table": str(scale)}), "--at", "0.3")["curve"][0][
        "exposure"
    ] == approx(0.675)
    waite = output(
        "curve",
        "{ilf_table: {1m: 1, 2m: 1.2, 3m: 1.4, 4m: 1.45, 5m: 1.527, 6m: 1.602}}",
        "--base",
        "2m",
    )
    assert column(waite["curve"], "ilf")[:2] == approx([1 / 1.2, 1])
    assert column(waite["curve"], "survival")[1:4] == approx([1, 0.25, 0.385])
    assert column(waite["consistency"], "second_difference")[:4] == approx(
        [0, -1.5e-7, 2.7e-8, -2e-9], abs=1e-15
    )
    assert "between 3m and 5m" in waite["warnings"]


@pytest.fixture
def losses(write):
    generator = np.random.default_rng(1)
    sizes = generator.choice([1e6, 1e7], 600)
    amounts = sizes * references.exceeded_with(
        np.where(sizes > 1e6, 4.0, 2.0), 1 - generator.random(600)
    )
    return write(
        "Ref,Gross,TIV\n"
        + "".join(f"{i},{a:.2f},{s}\n" for i, (a, s) in enumerate(zip(amounts, sizes)))
        + "x,,5\ny,NA,5\nz,7,5\n",
        "losses.csv",
    )


def test_fit_ranks_and_its_lines_paste_into_a_case(losses, write, tmp_path):
    tables = output(
        "fit",
        losses,
        "--loss",
        "Gross",
        "--size",
        "TIV",
        "--bootstrap",
        20,
        "--plot",
        tmp_path / "fit.png",
    )
    assert list(tables["fits"][0])[:6] == [
        "model",
        "method",
        "loglik",
        "aic",
        "fitted_mean",
        "observed_mean",
    ]
    assert column(tables["fits"], "aic") == sorted(column(tables["fits"], "aic"))
    assert "2 rows with a blank" in tables["warnings"]
    assert "1 loss above its size counts as total" in tables["warnings"]
    assert "fitted mean is far" in tables["warnings"]
    for row in tables["fits"]:
        assert output("curve", row["curve"])["properties"][0]["mean"] == approx(
            row["fitted_mean"], rel=1e-4
        )
        assert (
            output(
                "price", write(shipped("desmedt", split="none", curve=yaml.safe_load(row["curve"])))
            )["price"][0]["hpe"]
            > 0
        )


def test_fit_by_size_prints_a_c_table(losses):
    text = invoke(
        "fit", losses, "--loss", "Gross", "--size", "TIV", "--model", "swissre", "--by-size"
    ).stdout
    assert yaml.safe_load(re.search(r"  curve:\n(    .*\n)+", text)[0])["curve"][
        "c_table"
    ] == approx({1e6: 2, 1e7: 4}, abs=0.25)
