"""The two promises of docs/upgrading.md, against what the first release did."""

import inspect
import json
import re

import pytest
import typer.main
from pytest import approx

import ratexl
from ratexl.cli.main import build_app
from tests.helpers import invoke
from tests.release.pins import FIGURES, FORMAT_1, HERE, RUNS, result_of

NAMES = json.loads((HERE / "names.json").read_text(encoding="utf-8"))
OPTIMISED = {"fits", "parameters", "c_table"}
"""Tables from an optimiser, whose last digits depend on the machine."""


def determined(row):
    """A row of a fit, with the figures of its curve's text as cells.

    These losses fix the generalised beta's `a` times its `power`, but neither alone.
    """
    if row[0] == "oigbeta" and row[1] != "mle":  # So it may have no standard errors either.
        return row[:2] if row[1] in ("a", "power") else row[:3]
    if not str(row[-1]).startswith("{"):
        return row
    figures = {name: float(text) for name, text in re.findall(r"(\w+): ([\d.e-]+)", row[-1])}
    if "power" in figures:
        figures["a"] *= figures.pop("power")
    return [*row[:-1], re.sub(r"[\d.]+", "", row[-1]), *figures.values()]


def check_table(name, rows, pinned):
    """New columns may follow the pinned ones."""
    assert len(rows) == len(pinned), name
    if name == "sensitivity":  # Rounding decides the order of two effects that are as large.
        rows, pinned = (sorted(each, key=lambda row: row[:3]) for each in (rows, pinned))
    if name in OPTIMISED:
        rows, pinned = ([determined(row) for row in each] for each in (rows, pinned))
    tolerance = 1e-3 if name in OPTIMISED else 1e-7
    for row, pinned_row in zip(rows, pinned):
        expected = [
            approx(cell, rel=tolerance, abs=1e-10) if isinstance(cell, float) else cell
            for cell in pinned_row
        ]
        assert row[: len(expected)] == expected, name


@pytest.mark.parametrize("name", RUNS)
def test_each_command_gives_its_released_figures(name):
    pins = json.loads((FIGURES / f"{name}.json").read_text(encoding="utf-8"))
    assert list(pins) == list(RUNS[name])
    for command, pinned in pins.items():
        result = result_of(RUNS[name][command])
        assert result["status"] == pinned["status"], command
        assert result["warnings"] == pinned["warnings"], command
        assert list(result["tables"])[:1] == list(pinned["tables"])[:1], "the main table"
        for table, rows in pinned["tables"].items():
            check_table(table, result["tables"][table], rows)


def test_the_released_baseline_still_holds(tmp_path, monkeypatch):
    (tmp_path / "cases").mkdir()
    for path in FORMAT_1.iterdir():
        (tmp_path / "cases" / path.name).write_bytes(path.read_bytes())
    monkeypatch.chdir(tmp_path)
    options = ["--baseline", "cases/baseline.csv", "--tolerance", "0.00001%", "--format", "csv"]
    result = invoke("batch", "cases", "--strict", *options)
    assert result.exit_code == 0, result.stderr
    released = (FORMAT_1 / "baseline.csv").read_text(encoding="utf-8")
    assert result.stdout.startswith(released.partition("\n")[0])


@pytest.mark.parametrize("command", NAMES["commands"])
def test_released_arguments_and_flags(command):
    parameters = typer.main.get_command(build_app()).commands[command].params
    spellings = [spelling for parameter in parameters for spelling in parameter.opts]
    assert set(NAMES["commands"][command]) <= set(spellings)


@pytest.mark.parametrize("name", NAMES["python"])
def test_released_python_names(name):
    assert name in ratexl.__all__
    public = getattr(ratexl, name)
    pinned = NAMES["python"][name]
    parameters = list(inspect.signature(public).parameters)
    assert parameters[: len(pinned["parameters"])] == pinned["parameters"]
    assert set(pinned["attributes"]) <= set(dir(public))


def test_released_fields_of_results():
    case = ratexl.load_case(FORMAT_1 / "casualty.yaml")
    result = ratexl.price(case)
    layers, quotes, _, assumptions = result
    records = {
        "result": result,
        "layer": layers[0],
        "quote": quotes[0],
        "assumption": assumptions[0],
    }
    for name, record in records.items():
        pinned = NAMES["fields"][name]
        assert list(record._fields[: len(pinned)]) == pinned
    assert quotes[1].reinstatement_premium == approx(quotes[1].reinstatements * quotes[1].premium)
    assert set(NAMES["fields"]["case"]) <= set(dir(case))
    assert set(NAMES["fields"]["case.layers"]) <= set(dir(case.layers[0]))
