"""A second, looser reading of a header, for the columns that the plain one does not find."""

import re
from collections.abc import Sequence
from functools import lru_cache

from ratexl.intake import more_words, words
from ratexl.intake.currency_names import currency_in
from ratexl.intake.frame import Shape
from ratexl.intake.headers import concepts_of, fits, phrases_of, read_header, spaced
from ratexl.intake.sample import may_be_references, suits

_PHRASES = phrases_of(words.CONCEPTS) | phrases_of(more_words.CONCEPTS)
_FILLERS = words.FILLERS | more_words.FILLERS
_NAMINGS = [*words.COLUMNS.items(), *more_words.COLUMNS.items()]


@lru_cache(maxsize=4096)
def bare_words(text: str) -> str:
    """A header's words in lower case, apart, and without its unit, year and currency."""
    currency = currency_in(text).lower()
    return " ".join(word for word in read_header(spaced(text)).words if word != currency)


def says(pattern: str, header: str) -> bool:
    """Whether a header's words are just those of a pattern."""
    return re.fullmatch(pattern, bare_words(header)) is not None


def mentions(pattern: str, header: str) -> bool:
    """Whether a header has the words of a pattern in it."""
    return re.search(pattern, bare_words(header)) is not None


def _concepts(text: str) -> set[str] | None:
    return concepts_of(tuple(bare_words(text).split()), _PHRASES, _FILLERS)


def loose_name(text: str, shape: Shape) -> str | None:
    """The column of `shape` that a header may name."""
    if says(more_words.CLAIM_COUNT, text) and "risks" not in shape.kinds:
        return None
    namings = _NAMINGS
    if shape.name in more_words.INDICES:
        namings = [*namings, ("index", more_words.INDICES[shape.name])]
    for spelling in (text, re.sub(r"\(.*?\)", " ", text)):
        concepts = _concepts(spelling)
        for name, naming in namings:
            if concepts and name in shape.kinds and fits(concepts, naming):
                is_share = re.search("[%‰]", text) and not (name == "sum_insured" and "100" in text)
                return None if is_share and shape.kinds[name] != "ratio" else name
    return None


def loose_column_of(text: str, sample: Sequence[str], shape: Shape) -> str | None:
    """The same, if the column's first cells bear it out."""
    name = loose_name(text, shape)
    if name in shape.extras and not sample:
        return name
    if name is None or not suits(sample, shape.kinds[name], text):
        return None
    # "Reported" is as often a date, "Case" a reference, and "Incident" is no amount at all.
    is_other = suits(sample, "date", text) or may_be_references(sample)
    if shape.is_money(name) and (is_other or _concepts(text) == {"claim"}):
        return None
    return name
