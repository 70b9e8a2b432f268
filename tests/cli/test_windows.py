"""What differs on Windows and in Excel, as far as it can be shown elsewhere."""

import errno
import shutil
import sys
from pathlib import Path

import pytest
import typer

from ratexl.cli import main
from ratexl.cli.emit import to_standard_output
from tests.helpers import CASES, invoke, refused, simple


def test_typer_is_told_not_to_expand_stars(monkeypatch):
    asked = {}
    monkeypatch.setattr(typer.Typer, "__call__", lambda _, **options: asked.update(options))
    for name in ("signal.signal", "gc.freeze", "gc.set_threshold"):
        monkeypatch.setattr(name, lambda *_: None)
    main.main()
    assert asked["windows_expand_args"] is False


def test_init_expands_them_itself_and_passes_over_lock_files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(CASES / "submission.xlsx", tmp_path)
    Path("~$submission.xlsx").write_bytes(b"\x05Excel")
    invoke("init", "submission.xlsx", "--out", "plain.yaml")
    expected = Path("plain.yaml").read_text().splitlines()[1:]
    for i, files in enumerate((["*.xlsx"], ["submission.xlsx", "~$submission.xlsx"])):
        assert invoke("init", *files, "--out", f"{i}.yaml").exit_code == 0
        assert Path(f"{i}.yaml").read_text().splitlines()[1:] == expected


def test_a_closed_pipe_is_an_invalid_argument_there(tmp_path, monkeypatch):
    def closed(_):
        raise OSError(errno.EINVAL, "Invalid argument")

    with (tmp_path / "out").open("w") as file:
        monkeypatch.setattr(sys, "stdout", file)
        to_standard_output(closed)
        file.write("what Python flushes at exit")
    assert (tmp_path / "out").read_text() == ""


@pytest.mark.parametrize(
    "path", [r"C:\Users\a.csv", r"in\data.csv", r"in\new.csv", "in\\", r"a\2026.csv"]
)
def test_backslashes_in_double_quotes(write, path):
    case = write(f'year: 2026\npremium: 1m\nlayers: [1m xs 1m]\ncurve: Y3\nprofiles: "{path}"\n')
    assert "forward slashes" in refused("price", case)


def test_a_byte_order_mark_is_an_option(write, tmp_path):
    case = write(simple(layers=[{"name": "Zürich", "priority": "1m", "cover": "4m"}]))
    plain = invoke("price", case, "--format", "csv").stdout_bytes
    assert plain.startswith(b"layer")
    assert invoke("price", case, "--format", "csv", "--bom").stdout_bytes == b"\xef\xbb\xbf" + plain
    invoke("batch", case, "--bom", "--tables", tmp_path / "t", "--out", tmp_path / "base.csv")
    assert (tmp_path / "t" / case.stem / "price.csv").read_bytes() == b"\xef\xbb\xbf" + plain
    assert invoke("batch", case, "--baseline", tmp_path / "base.csv").exit_code == 0
