"""Cases and commands, as the tests use them."""

import json
from pathlib import Path

import yaml
from typer.testing import CliRunner

from ratexl.cli.main import build_app

ROOT = Path(__file__).parents[1]
CASES = ROOT / "cases"
PAPER = CASES / "desmedt.yaml"


class _DatesAsText(yaml.SafeLoader):
    pass


_DatesAsText.add_constructor("tag:yaml.org,2002:timestamp", yaml.SafeLoader.construct_scalar)


def shipped(name, /, **changes):
    """A shipped case as a dict. A change to None removes the key."""
    case = yaml.load((CASES / f"{name}.yaml").read_text(), _DatesAsText) | changes
    return {key: value for key, value in case.items() if value is not None}


def simple(**changes):
    """One risk of 10m on the curve Y3."""
    case = {
        "year": 2026,
        "premium": 1e6,
        "loss_ratio": 0.5,
        "layers": ["4m xs 1m"],
        "curve": "Y3",
        "profiles": [{"year": 2026, "sum_insured": 1e7, "premium": 1e6}],
    }
    return {key: value for key, value in (case | changes).items() if value is not None}


def invoke(*arguments):
    arguments = [str(each) for each in arguments]
    return CliRunner().invoke(
        build_app(arguments[0]), arguments, catch_exceptions=False, env={"COLUMNS": "80"}
    )


def output(*arguments):
    """A command's tables by name, and its warnings as one text."""
    result = invoke(*arguments, "--format", "json")
    assert result.exit_code == 0, result.stderr
    parsed = json.loads(result.stdout)
    return {**parsed["tables"], "warnings": "\n".join(parsed["warnings"])}


def refused(*arguments):
    """The message of a command that must end with status 2 and no result."""
    result = invoke(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    return result.stderr


def column(rows, name):
    return [row[name] for row in rows]
