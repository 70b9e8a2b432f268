"""No command destroys a file that it did not write, or leaves a part of one."""

import errno
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import openpyxl
import pytest

from tests.helpers import CASES, PAPER, ROOT, invoke, refused, simple

PROFILE = "year,lower,upper,premium,risks,sum_insured\n2026,0,10000000,1000000,100,500000000\n"
RATEXL = [sys.executable, "-m", "ratexl"]
ON_POSIX = pytest.mark.skipif(os.name != "posix", reason="It needs signals and /dev/full")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, write):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    write(PROFILE, "profile.csv")
    write(PROFILE, "new.csv")
    write(simple(profiles="profile.csv"), "case.yaml")
    write(simple(profiles="profile.csv", premium="lots", layers=7), "broken.yaml")
    return tmp_path


def contents(folder):
    return {path: path.read_bytes() for path in Path(folder).rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "command",
    [
        "batch broken.yaml --out profile.csv",
        "batch case.yaml --junit new.csv",
        "price case.yaml --set profiles=new.csv --out profile.csv",
        "price case.yaml --out nope/../profile.csv",
        "price case.yaml --out nope/../profile.csv --force",
        "split-bands new.csv --out profile.csv",
        "report case.yaml --out submission.xlsx",
        "price case.yaml --out submission.xlsx",
        "price case.yaml --out other.json",
        "price case.yaml --out losses.txt",
        "price case.yaml --plot slip.pdf",
        "report case.yaml --out losses.html",
        "schema --out other.json",
        "price case.yaml --out new.csv --plot new.png",
    ],
)
def test_a_file_of_someone_elses_is_kept(folder, write, command):
    shutil.copy(CASES / "submission.xlsx", folder)
    write(simple(), "other.json")
    write("year\tamount\n2025\t100\n", "losses.txt")
    write("<table><tr><td>year</td></tr></table>", "losses.html")
    write("%PDF-1.4 a slip", "slip.pdf")
    before = contents(folder)
    assert "is not overwritten" in refused(*command.split())
    assert contents(folder) == before


@pytest.mark.parametrize("name", ["price.csv", "indexed_profiles.csv"])
def test_one_cases_table_does_not_land_on_anothers_input(write, name):
    write(simple(), "cases/a.yaml")
    write(simple(profiles=f"a/{name}"), "cases/b.yaml")
    theirs = write(PROFILE, f"cases/a/{name}")
    result = invoke("batch", "cases", "--tables", "cases")
    assert result.exit_code == 1
    assert contents("cases/a") == {Path("cases/a", name): PROFILE.encode()}
    assert invoke("batch", "cases", "--tables", "cases", "--force").exit_code == 1
    assert theirs.read_text() == PROFILE
    assert invoke("batch", "cases/a.yaml", "--tables", "cases", "--force").exit_code == 0
    assert theirs.read_text() != PROFILE


STEPS = ["indices", "indexation", "evolution", "band-curves", "frequency", "asif", "working-layers"]
OTHERS = ["calibrate", "price", "quote", "burn", "sensitivity", "check", "batch"]


@pytest.mark.parametrize("suffix", ["csv", "json", "txt", "xlsx"])
def test_each_command_replaces_the_output_of_any_other(suffix):
    commands = [[command, PAPER] for command in STEPS + OTHERS]
    commands += [["compare", PAPER, PAPER], ["curve", "Y3"], ["price", PAPER]]
    Path(f"out.{suffix}").touch()
    for command in commands:
        result = invoke(*command, "--out", f"out.{suffix}")
        assert result.exit_code == 0, (command, result.stderr)


@pytest.mark.parametrize(
    "command",
    [
        "split-bands new.csv --out out.csv",
        "simulate case.yaml --years 50 --bom --out out.csv",
        "report case.yaml --out out.html",
        "report case.yaml --out out.xlsx",
        "batch case.yaml --junit out.xml --reports out --tables out --out out",
        "schema --out out.json",
        *(f"curve Y3 --plot out.{kind}" for kind in ("png", "svg", "pdf")),
    ],
)
def test_a_command_can_be_run_again(command):
    assert [invoke(*command.split()).exit_code for _ in range(2)] == [0, 0]


def test_one_folder_takes_case_after_case():
    cases = sorted(CASES.glob("*.yaml"))
    for case in [*cases, cases[0]]:
        for command in (["price", "--steps", "--interval", "90%"], ["price"], ["check"]):
            result = invoke(*command, case, "--out", "tables/")
            assert result.exit_code == 0, result.stderr


def test_a_report_that_a_person_has_saved_is_theirs():
    invoke("report", "case.yaml", "--out", "r.xlsx")
    openpyxl.load_workbook("r.xlsx").save("r.xlsx")
    assert "--force" in refused("report", "case.yaml", "--out", "r.xlsx")
    assert invoke("report", "case.yaml", "--out", "r.xlsx", "--force").exit_code == 0


@pytest.mark.parametrize(
    "command",
    [
        "batch case.yaml --out a.csv --junit ./b/../a.csv",
        "batch case.yaml --out t/ --junit t/summary.csv",
        "batch case.yaml --tables t --out t/case/price.csv",
        "batch case.yaml --reports r --junit r/case.html",
        "price case.yaml --out a.png/ --plot a.png",
    ],
)
def test_two_outputs_on_one_path(folder, command):
    before = contents(folder)
    refused(*command.split())
    assert contents(folder) == before


@pytest.mark.parametrize("has_links", [True, False])
def test_a_folder_with_one_file_open_elsewhere_stays_as_it_was(monkeypatch, has_links):
    invoke("price", "case.yaml", "--out", "t/")
    before = contents("t")
    replace = os.replace

    def as_on_windows(source, target):
        if "assumptions.csv" in (Path(source).name, Path(target).name):
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    def unsupported(*_):
        raise OSError(errno.EPERM, "No hard links")

    monkeypatch.setattr(os, "replace", as_on_windows)
    if not has_links:
        monkeypatch.setattr(os, "link", unsupported)
    assert "assumptions.csv: cannot be written" in refused("price", PAPER, "--steps", "--out", "t/")
    assert contents("t") == before


def test_a_file_is_on_the_disk_before_it_replaces_another(monkeypatch):
    seen = []
    monkeypatch.setattr(
        os, "fsync", lambda file: seen.append((os.fstat(file), Path("p.csv").exists()))
    )
    invoke("price", "case.yaml", "--out", "p.csv")
    assert [(each.st_size, exists) for each, exists in seen] == [
        (Path("p.csv").stat().st_size, False)
    ]


@ON_POSIX
@pytest.mark.parametrize(
    "command",
    ["simulate case.yaml --years 5000000 --out out/y.csv", "batch many --jobs 2 --tables out"],
)
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_signal_leaves_no_worker_and_no_part(write, command, name):
    ending = getattr(signal, name)
    for number in range(400):
        write(PAPER.read_text(), f"many/{number}.yaml")
    with subprocess.Popen(
        [*RATEXL, *command.split()],
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(ending, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and not any(Path("out").rglob("*.part")):
            time.sleep(0.002)
        process.send_signal(ending)
        _, messages = process.communicate(timeout=60)
    assert (process.returncode, messages) == (128 + ending, b"")
    assert list(Path("out").rglob("*.part")) == []
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


@ON_POSIX
@pytest.mark.parametrize(
    "command",
    [
        "price case.yaml --steps --out t/",
        "report case.yaml --out r.xlsx",
        "batch case.yaml",
        "curve Y3 --plot a.pdf",
    ],
)
def test_a_full_disk(folder, command):
    import resource

    def with_no_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (64, 64))

    before = contents(folder)
    ran = subprocess.run([*RATEXL, *command.split()], capture_output=True, preexec_fn=with_no_room)
    assert (ran.returncode, b"Traceback" in ran.stderr) == (2, False), ran.stderr
    assert contents(folder) == before


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="It needs /dev/full")
@pytest.mark.parametrize("command", ["price case.yaml", "--help", "--version"])
def test_a_full_standard_output(command, monkeypatch):
    monkeypatch.delenv("PYTHONUNBUFFERED", raising=False)
    with open("/dev/full", "w") as full:
        ran = subprocess.run([*RATEXL, *command.split()], stdout=full, stderr=subprocess.PIPE)
    assert (ran.returncode, b"Error" in ran.stderr) == (2, False), ran.stderr


@pytest.mark.parametrize(
    "text",
    [
        "year,lower,upper,premium,risks,sum_insured\n2026,0.00,1000000.00,4000.00,,2000000.00\n",
        "year,lower,upper,premium,risks,sum_insured\n\n2026,0,1000000,4000,20,2000000\n",
        "year,amount,indexed,insured\n2025,100,110,A\n",
        "year;claims_index;tariff_index;premium_index;source\n2025;1;1;1;A\n",
        '{"tables": [1, 2]}',
    ],
)
def test_a_file_that_only_resembles_ours_is_kept(write, text):
    write(text, "theirs.csv")
    assert "--force" in refused("split-bands", "new.csv", "--out", "theirs.csv")


def test_tables_of_an_earlier_run_are_named():
    invoke("quote", "case.yaml", "--out", "t/")
    assert "also holds quote.csv, " in invoke("price", "case.yaml", "--out", "t/").stderr
    assert "also holds" not in invoke("price", "case.yaml", "--out", "u/").stderr


@pytest.mark.parametrize("command", ["price", "evolution", "indices", "check"])
@pytest.mark.parametrize("heading", ["Signed line", "Budget", "comments", "note", ""])
def test_our_table_with_a_column_that_a_person_added_is_theirs(command, heading):
    invoke(command, PAPER, "--out", "t.csv")
    header, *rows = Path("t.csv").read_text().splitlines()
    with_column = "\n".join([f"{header},{heading}", *(f"{row},ask the broker" for row in rows)])
    Path("t.csv").write_text(with_column)
    assert "--force" in refused(command, PAPER, "--out", "t.csv")
    assert Path("t.csv").read_text() == with_column


def test_simulated_claims_with_a_remark_beside_them_are_kept():
    command = ["simulate", PAPER, "--years", 5, "--out", "t.csv"]
    invoke(*command)
    header, first, *rows = Path("t.csv").read_text().splitlines()
    Path("t.csv").write_text("\n".join([f"{header},Remark", f"{first},ask the broker", *rows]))
    assert invoke(*command).exit_code == 2
    assert "ask the broker" in Path("t.csv").read_text()
