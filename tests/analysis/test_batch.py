import csv
import multiprocessing
import os
import signal
import subprocess
import sys
import time
from xml.etree import ElementTree

import pytest

from ratexl.analysis.batch import run_all
from tests.helpers import PAPER, ROOT, column, invoke, output, refused, simple


@pytest.fixture
def book(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(simple(), "book/b.yaml")
    write(
        simple(layers=["1m xs 1m", {"name": "=top", "priority": "2m", "cover": "3m", "aad": "1m"}]),
        "book/a/c.yml",
    )
    return "book"


def test_the_same_bytes_whatever_the_number_of_jobs(book):
    one, two = (
        invoke("batch", book, "book/*.yaml", "--jobs", jobs, "--format", "csv") for jobs in (1, 2)
    )
    assert (one.exit_code, one.stdout) == (0, two.stdout)
    rows = list(csv.DictReader(one.stdout.splitlines()))
    assert column(rows, "case") == ["book/a/c.yml", "book/a/c.yml", "book/b.yaml"]
    assert float(rows[2]["selected"]) == output("price", "book/b.yaml")["price"][0]["selected"]


def test_a_broken_case_is_a_row_and_a_junit_error(book, write):
    write("year: <soon>", "book/0.yaml")
    result = invoke("batch", book, "--out", "summary.csv", "--junit", "junit.xml")
    with open("summary.csv") as file:
        rows = list(csv.DictReader(file))
    assert (result.exit_code, column(rows, "status")) == (1, ["error", "ok", "ok", "ok"])
    assert "book/0.yaml:1: year" in rows[0]["message"]
    suite = ElementTree.parse("junit.xml").getroot()[0]
    assert (suite.get("tests"), suite.get("errors"), [len(case) for case in suite]) == (
        "3",
        "1",
        [1, 0, 0],
    )


def test_a_baseline_finds_what_moved_appeared_and_vanished(book, write):
    assert invoke("batch", book, "--out", "old.csv").exit_code == 0
    assert (
        invoke("batch", book, "--baseline", "old.csv", "--set", "loss_ratio=50.01%").exit_code == 0
    )
    assert (
        invoke("batch", book, "--baseline", "old.csv", "--set", "loss_ratio=50.1%").stdout.count(
            "moved"
        )
        == 3
    )
    assert (
        invoke(
            "batch", book, "--baseline", "old.csv", "--set", "loss_ratio=50.1%", "--tolerance", "1%"
        ).exit_code
        == 0
    )
    write(simple(layers=["5m xs 1m"]), "book/b.yaml")
    result = invoke("batch", book, "--baseline", "old.csv", "--format", "csv")
    assert result.exit_code == 1
    assert "5m xs 1m appeared" in result.stderr
    assert "4m xs 1m vanished" in result.stderr
    assert "one of the inputs" in refused(
        "batch", book, "--baseline", "old.csv", "--out", "old.csv"
    )


def test_a_baseline_that_a_german_excel_saved_again(book, write):
    text = (
        invoke("batch", book, "--format", "csv")
        .stdout.replace(",", ";")
        .replace("0.", "0,")
        .replace("\n", "\r\n")
    )
    assert (
        invoke("batch", book, "--baseline", write(text.encode("utf-8-sig"), "old.csv")).exit_code
        == 0
    )


def test_strict_intervals_and_each_cases_own_files(book, tmp_path):
    assert (
        output("batch", book, "--interval", "90%", "--tables", "tables", "--reports", "pages")[
            "summary"
        ][0]["low"]
        > 0
    )
    assert {"tables/a/c/quote.csv", "tables/b/price.csv", "pages/a/c.html"} <= {
        path.relative_to(tmp_path).as_posix() for path in tmp_path.rglob("*")
    }
    assert invoke("batch", book, "--set", "layers=[1m xs 20m]", "--strict").exit_code == 1


def test_a_worker_that_dies_loses_only_its_own_job():
    # Where processes are spawned, the work must be importable; `eval` is.
    jobs = ["1", "2", "__import__('os')._exit(1)", "4", "5"]
    assert list(
        run_all(eval, jobs, 2, lambda job: "died", 2, multiprocessing.get_context("spawn"))
    ) == [1, 2, "died", 4, 5]


@pytest.mark.skipif(os.name == "nt", reason="sends a signal to a process group")
def test_an_interrupt_leaves_no_half_written_file(write, tmp_path):
    for i in range(300):
        write(PAPER.read_text(), f"book/{i}.yaml")
    command = [
        sys.executable,
        "-m",
        "ratexl",
        "batch",
        tmp_path / "book",
        "--tables",
        tmp_path / "tables",
        "--out",
        tmp_path / "summary.csv",
    ]
    with subprocess.Popen(
        command,
        cwd=ROOT,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and not (tmp_path / "tables").exists():
            time.sleep(0.01)
        os.killpg(process.pid, signal.SIGINT)
        assert b"Traceback" not in process.stderr.read()
    assert process.returncode == 130
    assert not [*tmp_path.rglob("*.part"), *tmp_path.glob("summary.csv")]


def test_junit_counts_each_moved_warned_or_vanished_case_once(book, write, tmp_path):
    write(simple(), "book/gone.yaml")
    write(simple(), "book/broken.yaml")
    invoke("batch", book, "--out", "old.csv")
    (tmp_path / "book/gone.yaml").unlink()
    write("year: <soon>", "book/broken.yaml")
    write(simple(layers=["1m xs 20m"]), "book/b.yaml")
    invoke("batch", book, "--baseline", "old.csv", "--strict", "--junit", "junit.xml")
    suite = ElementTree.parse("junit.xml").getroot()[0]
    assert {case.get("name"): [fault.tag for fault in case] for case in suite} == {
        "book/a/c.yml": [],
        "book/b.yaml": ["failure"],
        "book/broken.yaml": ["error"],
        "book/gone.yaml": ["failure"],
    }
    assert [suite.get(count) for count in ("tests", "failures", "errors")] == ["4", "2", "1"]
