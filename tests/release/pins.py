"""What a release gave, as files that every later one is compared with.

`python -m tests.release.pins NAME...` writes the figures of those runs again. Do that only to
add a run, or to correct a wrong result; say in the commit which figures moved, and why.
"""

import json
import sys
from pathlib import Path

from tests.helpers import invoke

HERE = Path(__file__).parent
FORMAT_1 = HERE / "format-1"
FIGURES = HERE / "figures"

WORDING = {"assumptions", "inputs"}
"""Tables that hold sentences, which a release may reword."""

EVERY_COMMAND = [
    "price --steps --interval 90%",
    "quote",
    "burn",
    "simulate --years 500",
    "sensitivity",
    "check",
]
THE_PRICE = ["price --interval 90%", "calibrate", "quote"]

NO_PROFILE = [
    "profiles=null",
    "curve=null",
    "loss_ratio=null",
    "experience.premiums={2022: 15m, 2023: 16m, 2024: 17m, 2025: 18m, 2026: 19m}",
]
WHAT_IFS = {
    "defaults": ("desmedt", ["calibration=null", "experience.threshold=null", "split=null"]),
    "no-loss-ratio": ("workbook", ["loss_ratio=null"]),
    "no-claims": ("workbook", ["claims=null", "experience=null", "calibration.ratio=90%"]),
    "on-level": ("workbook", ["experience.frequency=on_level", "calibration.k=3"]),
    "uniform": ("workbook", ["experience.frequency=uniform", "claim_count.variance_to_mean=2"]),
    "surplus": ("workbook", ["surplus.retention=6m", "layers.0.selected=9%"]),
    "alae-included": ("casualty", ["alae.treatment=included"]),
    "burning-cost": ("workbook", NO_PROFILE),
    "pareto-fitted": ("workbook", [*NO_PROFILE, "pareto.threshold=600k"]),
    "pareto-given": (
        "workbook",
        [*NO_PROFILE, "pareto={threshold: 400k, alpha: 1.4, frequency: 5}"],
    ),
}


def _on_case(name, commands, settings=()):
    case = FORMAT_1 / f"{name}.yaml"
    options = [f"--set={setting}" for setting in settings]
    return {command: [*command.split(), case, *options] for command in commands}


def _runs():
    """For each file of figures, its commands by name."""
    runs = {path.stem: _on_case(path.stem, EVERY_COMMAND) for path in FORMAT_1.glob("*.yaml")}
    for name, (case, settings) in WHAT_IFS.items():
        runs[name] = _on_case(case, THE_PRICE, settings)
    workbook = FORMAT_1 / "workbook.yaml"
    runs["other-commands"] = {
        "compare": ["compare", workbook, workbook, "--set=loss_ratio=60%", "--set=curve=Y4"],
        "curve": ["curve", "Y3", "{beta: {a: 0.5, b: 4, total_loss: 2%}}"],
        "curve in money": ["curve", "{ilf_table: {100k: 1, 200k: 1.3, 500k: 1.7}}"],
        "fit": ["fit", HERE / "made-up-losses.csv", "--loss=loss", "--size=size", "--by-size"],
        "split-bands of a sheet": [
            "split-bands",
            FORMAT_1 / "submission.xlsx",
            "--sheet=Profile 2026",
            "--step=2m",
        ],
    }
    return dict(sorted(runs.items()))


RUNS = _runs()


def result_of(arguments):
    """The exit status, the number of warnings, and each table as its header and rows."""
    ran = invoke(*arguments, "--format", "json")
    parsed = json.loads(ran.stdout) if ran.stdout else {"tables": {}, "warnings": []}
    tables = {
        name: [list(rows[0]), *(list(row.values()) for row in rows)] if rows else []
        for name, rows in parsed["tables"].items()
        if name not in WORDING
    }
    return {"status": ran.exit_code, "warnings": len(parsed["warnings"]), "tables": tables}


def _as_text(node, indent=""):
    """JSON with a line for each row, and ten digits to a figure, so that a change reads well."""
    inner = indent + " "
    if isinstance(node, dict):
        lines = [f"{inner}{json.dumps(key)}: {_as_text(each, inner)}" for key, each in node.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(node, list) and node and isinstance(node[0], list):
        return "[\n" + ",\n".join(inner + _as_text(row) for row in node) + f"\n{indent}]"
    if isinstance(node, list):
        node = [float(f"{cell:.10g}") if isinstance(cell, float) else cell for cell in node]
    return json.dumps(node)


if __name__ == "__main__":
    for pinned in sys.argv[1:]:
        results = {command: result_of(arguments) for command, arguments in RUNS[pinned].items()}
        (FIGURES / f"{pinned}.json").write_text(_as_text(results) + "\n", encoding="utf-8")
