"""Plain rows are read apart from the rest of a case, and must read as the parser reads them."""

import random

import pytest

from ratexl.case import document
from ratexl.case.plain_rows import without_plain_rows
from ratexl.errors import CaseError
from tests.helpers import PAPER

ROWS = ["- [1, 2.5m]", "- [  010,  x_1, 60%]", "- {year: 1, amount: 1_000}", "- [7]"]
OTHERS = [
    *("- [1,000]", "- [1, null]", "- {a: 1, a: 2}", "- [1, -2]", "- [1, 2] # why", "- [1, 2]: 3"),
    *("a:", "b: &b", "c: *b", "d: |", "e: >", 'f: "', '"', "g: '", "'", "h: [", "]", "i: word"),
    *("word", "-", "- - 1", "- k:", "?", ": 1", "# why", "", "---", "<<:", "- !!str", "- &c"),
    *("\t", "j: \x85", "- \ue000", '- "\\ue000"', "- [1, 2]\r- [3]"),
]


def with_lines(value):
    if isinstance(value, dict):
        return [(key, value.lines[key], with_lines(each)) for key, each in value.items()]
    if isinstance(value, list):
        return [(line, with_lines(each)) for line, each in zip(value.lines, value, strict=True)]
    return value


def reading(text):
    try:
        return with_lines(document.parse_yaml(text, "case").data)
    except CaseError as error:
        return str(error)


def by_the_parser_alone(text):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(document, "without_plain_rows", lambda text: (text, []))
        return reading(text)


def jumble(generator):
    lines = ["top:"]
    indent = 2
    for _ in range(generator.randint(1, 7)):
        if generator.random() < 0.3:
            indent = generator.choice([0, 2, 4])
        lines.append(" " * indent + generator.choice(ROWS if generator.random() < 0.65 else OTHERS))
    return generator.choice(["\n", "\r\n"]).join([*lines, ""])


def test_the_papers_tables_are_plain_rows():
    text = PAPER.read_text()
    _, runs = without_plain_rows(text)
    assert sum(map(len, runs)) > 130
    assert with_lines(document._read_quickly(text, "case")) == by_the_parser_alone(text)


@pytest.mark.parametrize("seed", range(4))
def test_any_text_reads_as_the_parser_reads_it(seed):
    generator = random.Random(seed)
    for text in (jumble(generator) for _ in range(1000)):
        assert reading(text) == by_the_parser_alone(text), text


@pytest.mark.parametrize("limit", ["MOST_DEPTH", "MOST_VALUES", "MOST_ALIASED"])
def test_the_limits_count_plain_rows(monkeypatch, limit):
    text = "a: &a\n  - [1, 2]\n  - {b: 3}\nc: *a\nd:\n  e:\n    - [4, 5]\n"
    outcomes = set()
    for most in range(1, 40):
        monkeypatch.setattr(document, limit, most)
        assert reading(text) == by_the_parser_alone(text)
        outcomes.add(type(reading(text)))
    assert outcomes == {str, list}
