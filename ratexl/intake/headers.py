"""What one header cell says: its column, its unit and its year."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from ratexl.intake import words
from ratexl.intake.frame import Shape

_PHRASES = {
    tuple(phrase.split()): idea for idea, text in words.IDEAS.items() for phrase in text.split(",")
}
_UNIT_WORDS = "|".join(words.UNITS.values())
_GLUED = re.compile(rf"(k|t|m|mio)?(?:{words.CURRENCIES})({_UNIT_WORDS})?")
_YEAR = re.compile(r"(?<![\d.,])((?:19|20)\d\d)(?:\s*[/-]\s*(?:(?:19|20)?\d\d))?(?![\d]|[.,]\d)")
_NUMBERED_YEAR = re.compile(r"\b(?:year|jahr|annee|ano|anno|jaar) (\d{1,2})\b")


class Header(NamedTuple):
    words: tuple[str, ...]
    unit: float | None
    """The factor that it states: 1,000 for '000, 0.01 for %, or 1 for a bare currency."""
    year: int | None


def plain(text: str) -> str:
    """In lower case, without accents or invisible characters, and with single spaces."""
    if not text.isascii():
        apart = unicodedata.normalize("NFKD", text)
        text = "".join(c for c in apart if unicodedata.category(c) not in ("Mn", "Cf"))
    return " ".join(text.casefold().split())


def year_in(text: str) -> int | None:
    """The one year that a sheet's name, a file's name or a title mentions."""
    text = plain(re.sub(r"\b\d\d?[./]\d\d?[./](?=\d{4})", "", text))
    years = set(_YEAR.findall(text)) or set(_NUMBERED_YEAR.findall(text))
    return int(years.pop()) if len(years) == 1 else None


def unit_of(word: str) -> float | None:
    glued = _GLUED.fullmatch(word)
    if glued:
        word = {"t": "k"}.get(glued[1], glued[1]) or glued[2]
        if not word:
            return 1.0
    scales = (unit for unit, spelt in words.UNITS.items() if re.fullmatch(spelt, word))
    return {"%": 0.01, "‰": 0.001}.get(word) or next(scales, None)


@lru_cache(maxsize=4096)
def read_header(text: str) -> Header:
    year = year_in(text)
    text = plain(re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|SI\b)", " ", text[:200])).replace("t/m", "tot")
    if year:
        text = _NUMBERED_YEAR.sub(" ", _YEAR.sub(" ", text))
    text = re.sub(r"(?:x ?)?\b1[ .,']?000[ .,']?000\b|000[ ,.']000", " mn ", text)
    text = re.sub(r"(?:x ?|\b)1[ .,']?000s?\b", " k ", text)
    kept, units = [], []
    for word in re.findall(r"[%‰#]|[\w€$£¥₹]+", text.replace("_", " ")):
        unit = unit_of(word)
        if unit is None:
            kept.append(word)
        else:
            units.append(unit)
    return Header(
        tuple(kept), next((unit for unit in units if unit != 1), min(units, default=None)), year
    )


def _ideas(header: tuple[str, ...]) -> set[str] | None:
    if len(header) == 1 and header[0] in words.ALONE:
        return {words.ALONE[header[0]]}
    ideas, at = set(), 0
    while at < len(header):
        length = next((n for n in (3, 2, 1) if header[at : at + n] in _PHRASES), 0)
        if length:
            ideas.add(_PHRASES[header[at : at + length]])
        elif header[at] not in words.FILLERS:
            return None
        at += length or 1
    return ideas


def column_of(text: str, shape: Shape) -> str | None:
    """The column of `shape` that a header names."""
    header = read_header(text)
    name = _named(header, shape)
    if name is None and "(" in text:
        # A remark in brackets is not part of the name.
        name = _named(read_header(re.sub(r"\(.*?\)", " ", text)), shape)
    if name is None and header.words in (("total",), ("gesamt",), ("totale",), ("totaal",)):
        name = "amount" if "paid" in shape.kinds else None
    # `Premium %` is a share of the premium, not the premium.
    percent = header.unit is not None and header.unit < 1
    return None if name and percent and shape.kinds[name] != "ratio" else name


def _named(header: Header, shape: Shape) -> str | None:
    if "_".join(header.words) in shape.kinds:
        return "_".join(header.words)
    ideas = _ideas(header.words)
    for name, (cores, extra) in words.COLUMNS.items():
        if ideas and name in shape.kinds:
            for core in (set(each.split()) for each in cores):
                if core <= ideas <= core | set(extra.split()):
                    return name
    return None


def is_identifier(text: str) -> bool:
    ideas = {_PHRASES.get((word,)) for word in read_header(text).words}
    return bool(ideas & {"id", "number", "risk"}) and not ideas & {"risks", "count"}


def likely_column(text: str, shape: Shape) -> str | None:
    """The price-changing column that an unrecognised header may be."""
    spelt = plain(text.replace("_", " ").replace("/", " "))
    for name, pattern in words.LIKELY.items():
        if name in shape.kinds and re.search(rf"\b(?:{pattern})(?!\w)", spelt):
            return name
    return None


def title_unit(text: str) -> float | None:
    """The unit of a title such as "Amounts in EUR '000"."""
    stated = re.findall(r"(?:\b(?:in|en)\b|\()([^;,()]*(?:,000[^;,()]*)?)", plain(text))
    units = set()
    for phrase in stated:
        header = read_header(phrase)
        if set(header.words) <= words.FILLERS and header.unit and header.unit > 1:
            units.add(header.unit)
    return units.pop() if len(units) == 1 else None
