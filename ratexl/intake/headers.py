"""What one header cell says: its column, its unit and its year."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from ratexl.intake import more_words, words
from ratexl.intake.frame import Shape

Phrases = dict[tuple[str, ...], str]
"""The concept that each run of words stands for."""


def phrases_of(concepts: dict[str, str]) -> Phrases:
    """From each concept's phrases, parted by commas."""
    return {
        tuple(phrase.split()): concept
        for concept, phrases in concepts.items()
        for phrase in phrases.split(",")
    }


_PHRASES = phrases_of(words.CONCEPTS)
_JOINTS = re.compile(
    r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})|(?<=[A-Za-z]{2})(?=[1-9])|(?<=\d)(?=[A-Z][a-z])"
)
_UNIT_WORDS = "|".join(words.UNITS.values())
_GLUED = re.compile(rf"(k|t|m|mio)?(?:{words.CURRENCIES})({_UNIT_WORDS})?")
_RATIO_UNITS = {"%": 0.01, "‰": 0.001}
_YEAR = re.compile(r"(?<![\d.,])((?:19|20)\d\d)(?:\s*[/-]\s*(?:(?:19|20)?\d\d))?(?![\d]|[.,]\d)")
_NUMBERED_YEAR = re.compile(r"\b(?:year|jahr|annee|ano|anno|jaar) (\d{1,2})\b")


class Header(NamedTuple):
    """A header's words, apart from its unit and its year."""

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


def spaced(text: str) -> str:
    """With the words of "LocDed6All" or "TIVTotal" apart."""
    return _JOINTS.sub(" ", text[:200])


def year_in(text: str) -> int | None:
    """The one year that a sheet's name, a file's name or a title mentions."""
    text = plain(re.sub(r"\b\d\d?[./]\d\d?[./](?=\d{4})", "", text))
    years = set(_YEAR.findall(text)) or set(_NUMBERED_YEAR.findall(text))
    return int(years.pop()) if len(years) == 1 else None


def unit_of(word: str) -> float | None:
    """The factor that a word such as `mio`, `TEUR` or `%` stands for; 1 for a currency alone."""
    with_currency = _GLUED.fullmatch(word)
    if with_currency:
        prefix, suffix = with_currency.groups()
        word = "k" if prefix == "t" else prefix or suffix
        if not word:
            return 1.0
    for unit, spelt in words.UNITS.items():
        if re.fullmatch(spelt, word):
            return unit
    return _RATIO_UNITS.get(word)


@lru_cache(maxsize=4096)
def read_header(text: str) -> Header:
    """The words, unit and year of a header such as "Premium 2024 (EUR '000)"."""
    year = year_in(text)
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|SI\b)", " ", text[:200])  # SumInsured, TotalSI
    text = plain(text).replace("t/m", "tot")
    if year:
        text = _NUMBERED_YEAR.sub(" ", _YEAR.sub(" ", text))
    text = re.sub(r"(?:x ?)?\b1[ .,']?000[ .,']?000\b|000[ ,.']000", " mn ", text)
    text = re.sub(r"(?:x ?|\b)1[ .,']?000s?\b", " k ", text)
    text = re.sub(r"(?<=\d) ?%", "pc", text)  # "Incurred 100%" is of the whole risk, in money.
    kept = []
    units = []
    for word in re.findall(r"[%‰#]|[\w€$£¥₹]+", text.replace("_", " ")):
        unit = unit_of(word)
        if unit is None:
            kept.append(word)
        else:
            units.append(unit)
    # In "EUR m" the currency's factor of 1 gives way to the million.
    scales = [unit for unit in units if unit != 1] or units
    return Header(tuple(kept), scales[0] if scales else None, year)


def concepts_of(
    header: tuple[str, ...], phrases: Phrases = _PHRASES, fillers: frozenset[str] = words.FILLERS
) -> set[str] | None:
    """None if the header has a word that we do not know."""
    if len(header) == 1 and header[0] in words.ALONE:
        return {words.ALONE[header[0]]}
    concepts = set()
    rest = header
    while rest:
        phrase = _leading_phrase(rest, phrases)
        if phrase:
            concepts.add(phrases[phrase])
            rest = rest[len(phrase) :]
        elif rest[0] in fillers:
            rest = rest[1:]
        else:
            return None
    return concepts


def _leading_phrase(header: tuple[str, ...], phrases: Phrases) -> tuple[str, ...] | None:
    for length in (3, 2, 1):
        if header[:length] in phrases:
            return header[:length]
    return None


def column_of(text: str, shape: Shape) -> str | None:
    """The column of `shape` that a header names."""
    header = read_header(text)
    name = _named(header, shape)
    if name is None and "(" in text:
        # A remark in brackets is not part of the name.
        name = _named(read_header(re.sub(r"\(.*?\)", " ", text)), shape)
    says_total = header.words in (("total",), ("gesamt",), ("totale",), ("totaal",))
    if name is None and says_total and "paid" in shape.kinds:
        name = "amount"
    # `Premium %` is a share of the premium, not the premium.
    if name and re.search("[%‰]", text) and shape.kinds[name] != "ratio":
        return None
    return name


def _named(header: Header, shape: Shape) -> str | None:
    own_name = "_".join(header.words)
    if re.fullmatch(more_words.CLAIM_COUNT, " ".join(header.words)) and "risks" not in shape.kinds:
        return None
    if own_name in shape.kinds and own_name not in shape.extras + shape.unsure:
        return own_name
    concepts = concepts_of(header.words)
    if not concepts:
        return None
    for name, naming in words.COLUMNS.items():
        if (
            name in shape.kinds
            and name not in shape.extras + shape.unsure
            and fits(concepts, naming)
        ):
            return name
    return None


def fits(concepts: set[str], naming: words.Naming) -> bool:
    """Whether a header with these concepts has that naming."""
    optional = set(naming.optional.split())
    choices = [set(each.split()) for each in naming.one_of]
    return any(needed <= concepts <= needed | optional for needed in choices)


def is_identifier(text: str) -> bool:
    """Whether a header such as "Policy No." heads references rather than counts."""
    concepts = {_PHRASES.get((word,)) for word in read_header(spaced(text)).words}
    return bool(concepts & {"id", "number", "risk"}) and not concepts & {"risks", "count"}


def likely_column(text: str, shape: Shape) -> str | None:
    """The price-changing column that an unrecognised header may be."""
    spelt = plain(spaced(text).replace("_", " ").replace("/", " "))
    if re.search(r"\b(?:type|code|basis|currency|ccy|flag|incl|including|excl|excluding)\b", spelt):
        return None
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
