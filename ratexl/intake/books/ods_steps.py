"""Rows of an OpenDocument sheet as a series of steps, each the start of a row or a cell.

Without its value and its text, a cell's XML is a skeleton that thousands of cells share:

    <table:table-cell office:value="1500"><text:p>1,500</text:p></table:table-cell>
    <table:table-cell office:value="?"><text:p>?</text:p></table:table-cell>

So a long run of rows needs the XML parser only once for each skeleton.
"""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import numpy as np

from ratexl.arrays import Array
from ratexl.intake.books.gathering import objects
from ratexl.intake.books.markup import IrregularError, attributes, local
from ratexl.intake.books.ods_cells import CELL_TAGS, Content, content_of, text_of

ROW_END = "</table:table-row>"

_OF_CONTENT = ("value", "formula")
"""How the names of the attributes end that say nothing of a cell's place or format."""
_START = "<table:"
_MARK = "\x7f"
_ESCAPED_MARK = re.compile("&#(?:0*127|x0*7[fF]);")
_OWN_VALUE = f"{_MARK}value"
_OWN_TEXT = f"{_MARK}text"
# A value that the parser would change, as with `&amp;` or a line's end, stays in the skeleton.
_VALUE = re.compile(r'value="([^"<&\t\r\n]+)"')
_SOLE_PARAGRAPH = re.compile(r'">\s*<text:p>([^<]*(?:<text:s\b[^<>]*/>[^<]*)*)</text:p>\s*</table:')
_MARKUP = re.compile("[<&\r]")
_FORMULA = re.compile(r':formula="[^"<]*"')


class Step(NamedTuple):
    """A cell; or the start of a row, which has no content."""

    stated: dict[str, str]
    content: Content | None = None


class Steps(NamedTuple):
    """Whole rows."""

    kinds: Sequence[Step]
    used: Array
    """For each step in turn, its place among the `kinds`."""
    values: Array
    """For each step in turn; an empty text if it has none."""


def parsed_steps(rows: Iterable[Element]) -> Steps:
    """From rows that have been through the parser."""
    kinds: list[Step] = []
    known: dict[tuple[tuple[str, str], ...], int] = {}
    used = []
    values = []
    for row in rows:
        used.append(len(kinds))
        kinds.append(Step(attributes(row)))
        values.append("")
        for cell in row:
            if local(cell.tag) not in CELL_TAGS:
                continue
            content = content_of(cell)
            layout = tuple(each for each in cell.items() if not each[0].endswith(_OF_CONTENT))
            if layout not in known:
                known[layout] = len(kinds)
                kinds.append(Step(attributes(cell), content))
            used.append(known[layout])
            values.append(content.read(content.text))
    return Steps(kinds, np.array(used), objects(values))


def skeleton_steps(xml: str, prefixes: Iterable[str]) -> Steps:
    """From the XML of whole rows, in a document that has declared these prefixes."""
    if _MARK in xml or _ESCAPED_MARK.search(xml):
        raise IrregularError
    bare, texts = _lifted(xml, _SOLE_PARAGRAPH, f'"><text:p>{_OWN_TEXT}</text:p></table:')
    bare = _FORMULA.sub(f':formula="{_MARK}"', bare)
    bare, stored = _lifted(bare, _VALUE, f'value="{_OWN_VALUE}"')
    before, *pieces = bare.split(_START)
    if before.strip() or not pieces or not pieces[0].startswith("table-row"):
        raise IrregularError
    codes = {piece: code for code, piece in enumerate(dict.fromkeys(pieces))}
    used = np.fromiter(map(codes.__getitem__, pieces), np.intp, len(pieces))
    declared = "".join(f' xmlns:{each}="{each}"' for each in set(prefixes) if each)
    kinds = [_step(piece, declared) for piece in codes]
    lifted = {}
    for mark, found in ((_OWN_TEXT, texts), (_OWN_VALUE, stored)):
        counts = np.array([piece.count(mark) for piece in codes])[used]
        lifted[mark] = (found, np.cumsum(counts) - counts)
    return Steps(kinds, used, _values(kinds, used, lifted))


def _lifted(xml: str, pattern: re.Pattern[str], stand_in: str) -> tuple[str, Array]:
    """The XML with a stand-in for each match, and what the pattern's group has caught."""
    parts = pattern.split(xml)
    return stand_in.join(parts[::2]), objects(parts[1::2])


def _step(piece: str, declared: str) -> Step:
    """From one `_START` to the next. The marks are numbered, to tell which the cell takes."""
    first, *others = re.split(f"(?<={_OWN_VALUE})|(?<={_OWN_TEXT})", _START + piece)
    xml = first
    for other in others:
        mark = _OWN_VALUE if xml.endswith(_OWN_VALUE) else _OWN_TEXT
        xml += f" {xml.count(mark) - 1}{other}"
    xml = xml.rstrip().removesuffix(ROW_END).rstrip()
    if piece.startswith("table-row") and not xml.endswith("/>"):
        xml += ROW_END
    try:
        [element] = ElementTree.fromstring(f"<one{declared}>{xml}</one>")
    except (ElementTree.ParseError, ValueError) as error:
        raise IrregularError from error
    if local(element.tag) in CELL_TAGS:
        return Step(attributes(element), content_of(element))
    if local(element.tag) != "table-row":
        raise IrregularError
    return Step(attributes(element))


def _values(kinds: list[Step], used: Array, lifted: dict[str, tuple[Array, Array]]) -> Array:
    """`lifted` has for each mark what it replaced, and where each step's share of that starts."""
    values = np.full(len(used), "", object)
    order = np.argsort(used, kind="stable")
    users = np.split(order, np.cumsum(np.bincount(used))[:-1])
    for (_, content), at in zip(kinds, users):
        if content is None:
            continue
        mark, _, number = content.text.partition(" ")
        if mark in lifted and number.isdecimal():
            found, firsts = lifted[mark]
            texts = found[firsts[at] + int(number)].tolist()
            values[at] = objects(list(map(content.read, _without_markup(texts))))
        elif _MARK in content.text:
            raise IrregularError
        else:
            values[at] = content.read(content.text)
    return values


def _without_markup(texts: list[str]) -> list[str]:
    """From what paragraphs hold, such as `A &amp;<text:s/>B`."""
    if not _MARKUP.search("".join(texts)):
        return texts
    paragraphs = "</p><p>".join(texts)
    return list(map(text_of, ElementTree.fromstring(f'<a xmlns:text="t"><p>{paragraphs}</p></a>')))
