"""The rules of docs/architecture.md, read from the source's syntax."""

import ast
import importlib
import re

import pytest

from tests.helpers import ROOT

PACKAGES = [
    "cli",
    "output",
    "tables",
    "review",
    "analysis",
    "treaty",
    "steps",
    "case",
    "intake",
    "rating",
    "portfolio",
    "curves",
]
"""From the top. Each imports only from those after it."""
ENTRIES = ["__init__", "__main__", "api", "api_fit"]
"""Modules above every package. All other modules of `ratexl` itself are below every package."""
SOURCES = sorted((ROOT / "ratexl").rglob("*.py"))


def parts_of(path):
    return path.relative_to(ROOT).with_suffix("").parts


def imported(source, package):
    """The names under `ratexl` that a source imports, anywhere in it and however spelt."""
    modules = []
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            modules += [alias.name.split(".") for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            start = list(package[: len(package) + 1 - node.level]) if node.level else []
            start += node.module.split(".") if node.module else []
            modules += [[*start, alias.name] for alias in node.names]
    return {module[1] for module in modules if module[0] == "ratexl" and len(module) > 1}


def imports_of(path):
    return imported(path.read_text(encoding="utf-8"), parts_of(path)[:-1])


def height(name):
    if name in PACKAGES:
        return -PACKAGES.index(name)
    return 1 if name in ENTRIES else -len(PACKAGES)


@pytest.mark.parametrize(
    "source",
    [
        "import ratexl.steps.price",
        "import os, ratexl.steps as steps",
        "from ratexl import steps",
        "from ratexl.steps.price import LayerPrice",
        "def late():\n    from ratexl.steps import price",
        "from ...steps import price",
        "from ... import steps",
    ],
)
def test_every_spelling_of_an_import_is_seen(source):
    assert imported(source, ("ratexl", "case", "checks")) == {"steps"}


def test_every_package_has_its_place():
    assert {parts_of(path)[1] for path in SOURCES if len(parts_of(path)) > 2} <= set(PACKAGES)


def test_imports_run_one_way():
    upward = [
        (".".join(parts_of(path)), name)
        for path in SOURCES
        for name in imports_of(path)
        if height(name) > height(parts_of(path)[1])
    ]
    assert upward == []


def sources_of(*packages):
    return [path for path in SOURCES if parts_of(path)[1] in packages]


def test_only_review_words_what_the_pricing_finds():
    pricing = sources_of("tables", "analysis", "treaty", "steps", "rating", "portfolio", "curves")
    calls = re.compile(r"\.(warn|assume)\(")
    assert [path.name for path in pricing if calls.search(path.read_text(encoding="utf-8"))] == []
    assert [path.name for path in sources_of("rating") if "notes" in imports_of(path)] == []


def public_definitions(node):
    for child in node.body:
        if isinstance(child, ast.FunctionDef | ast.ClassDef) and not child.name.startswith("_"):
            yield child
            if isinstance(child, ast.ClassDef):
                yield from public_definitions(child)


def test_the_numerical_packages_explain_what_is_public():
    """An override may leave that to the method that it overrides."""
    definitions = [
        (path, each)
        for path in sources_of("analysis", "treaty", "steps", "rating", "portfolio", "curves")
        for each in public_definitions(ast.parse(path.read_text(encoding="utf-8")))
    ]
    of_base_classes = {
        each.name
        for path, each in definitions
        if path.name in ("base.py", "model.py") and ast.get_docstring(each)
    }
    unexplained = [
        f"{path.name}: {each.name}"
        for path, each in definitions
        if not ast.get_docstring(each) and each.name not in of_base_classes
    ]
    assert unexplained == []


def test_the_manual_leads_from_each_equation_to_its_function():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| ([\d, ]+) \|.*\| `([\w.]+)\.(\w+)` \|$", page, re.M)
    numbers = set()
    for equations, module, name in rows:
        docstring = getattr(importlib.import_module(f"ratexl.{module}"), name).__doc__
        for number in equations.split(", "):
            assert re.search(rf"quations? (\d+ and )?{number}\b", docstring), name
            numbers.add(int(number))
    assert numbers >= {7, 10, *range(15, 23)}
