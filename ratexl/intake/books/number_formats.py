"""What an Excel number format says about a figure (ECMA-376, part 1, 18.8.30 and 18.8.31)."""

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from ratexl.intake.books.worksheet import Look


class Case(NamedTuple):
    """The look of the figures that meet a condition, as in `[<1]0%;#,##0`."""

    comparison: str
    bound: float
    look: Look


class NumberFormat(NamedTuple):
    """The first of the `cases` that a figure meets gives its look; `look` is for the others."""

    look: Look = Look()
    cases: tuple[Case, ...] = ()
    is_date: bool = False
    """Also for a time of day."""
    is_duration: bool = False


PLAIN = NumberFormat()
DATE = NumberFormat(is_date=True)
PERCENTAGE = NumberFormat(Look(0.01, 0.01))
_DURATION = NumberFormat(is_duration=True)

# Those from 27 to 36 and from 50 are East Asian or Thai. The built-in money formats show the
# currency of whoever opens the file, so they state none.
_DATE_IDS = (*range(14, 23), *range(27, 37), 45, 47, *range(50, 59), *range(71, 79), 80, 81)
_BUILT_IN = {
    **dict.fromkeys(_DATE_IDS, DATE),
    **dict.fromkeys((9, 10, 67, 68), PERCENTAGE),
    **dict.fromkeys((46, 79), _DURATION),
}
_NAMED = {
    **dict.fromkeys(("general date", "long date", "medium date", "short date"), DATE),
    **dict.fromkeys(("long time", "medium time", "short time"), DATE),
    **dict.fromkeys(("general number", "fixed", "standard", "scientific", "currency"), PLAIN),
    **dict.fromkeys(("yes/no", "true/false", "on/off"), PLAIN),
    "percent": PERCENTAGE,
    "euro currency": NumberFormat(Look(currency="€")),
}
_LONGEST_CODE = 1_000

_TOKEN = re.compile(r'"[^"]*"?|\[[^\[\]]*\]|[\\_*].|general|e[+-][0#]+|s\.0+|.', re.I | re.S)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d*)?(?:e[+-]?\d+)?)\]", re.I)
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]", re.I)
_DATE_PARTS = re.compile(r"yy|[dm][-/.][dmy]|h:m|m:s")
_SCALING_COMMAS = re.compile(r"0(,+)(?![,0])")

_UNIT_WORDS = {
    0.01: "%",
    0.001: "‰",
    1e3: "k|'000|tsd|tausend|thousand|thousands|千",
    1e6: "m|mn|mm|mio|mln|mill|million|millions|millionen|百万",
    1e9: "bn|mrd|mld|md|billion|billions|milliarden",
}
_UNITS = {word: unit for unit, words in _UNIT_WORDS.items() for word in words.split("|")}
_SIGN = "[€£¥￥₹₩₪₺₽฿₫₱₦₴]"
_CURRENCY = (
    rf"(?:US|AU?|CA?|NZ|HK|NT|S|R)?\$(?:US)?|(?:JP|CN)?{_SIGN}|[A-Z]{{3}}"
    "|(?i:euros?|eur|usd|gbp|chf|kr|s?fr|zł|kč)"
)
_MONEY = re.compile(rf"((?i:k|t|m|mio|mrd|md))??({_CURRENCY})((?i:k|m|mn|mm|mio|bn|'000))?")
_WORD = re.compile(rf"[%‰]|(?:'000|[\w$]|{_SIGN})+")


class _Section(NamedTuple):
    """One of the parts between a format's semicolons."""

    tokens: list[str]

    @property
    def shape(self) -> str:
        """A character for each token: 0 for any that stands for digits, a space for literals."""
        return "".join(map(_shape_of, self.tokens))

    @property
    def condition(self) -> re.Match[str] | None:
        return next(filter(None, map(_CONDITION.fullmatch, self.tokens)), None)

    def look(self) -> Look:
        shape = self.shape
        commas = sum(map(len, _SCALING_COMMAS.findall(shape)))
        divisor = 1000.0 ** min(commas, 10)
        before = _words(self.tokens[: shape.index("0")])
        after = _words(self.tokens[shape.rindex("0") + 1 :])
        currency, unit = _money(before + after)
        stated = [token[2:-1].partition("-")[0] for token in self.tokens if token.startswith("[$")]
        currency = currency or "".join(stated).strip()
        if "%" in shape:
            return Look(divisor * 0.01 ** shape.count("%"), 0.01, currency)
        # A letter before the digits, as in "K"0000, is part of a reference unless money is meant.
        beside = after + before if currency else after
        units = [_UNITS[word.lower()] for word in beside if word.lower() in _UNITS]
        if "%" in before:
            units.append(0.01)
        if divisor == 1e9 and "b" in map(str.lower, after):
            units.append(1e9)
        return Look(divisor, unit or next(iter(units), None), currency)


def _shape_of(token: str) -> str:
    lowered = token.lower()
    if lowered in ("0", "#", "?", "general"):
        return "0"
    if lowered.startswith("s.0"):
        return "s"
    return lowered if len(lowered) == 1 else " "


def _literal(token: str) -> str:
    """The text that a token shows."""
    if token.startswith('"'):
        return token.strip('"')
    if token.startswith("\\"):
        return token[1:]
    if token.startswith("[$"):
        return f" {token[2:-1].partition('-')[0]} "
    return token if len(token) == 1 else " "


def _words(tokens: list[str]) -> list[str]:
    return _WORD.findall("".join(map(_literal, tokens)))


def _money(words: list[str]) -> tuple[str, float | None]:
    """The first currency, and any unit that is joined to it, as in `TEUR` or `€m`."""
    for word in words:
        found = _MONEY.fullmatch(word)
        if found and word.lower() not in _UNITS:
            prefix, currency, suffix = found.groups("")
            joined = (prefix or suffix).lower()
            return currency, 1e3 if joined == "t" else _UNITS.get(joined)
    return "", None


def _sections(code: str) -> list[_Section]:
    sections = [_Section([])]
    for token in _TOKEN.findall(code[:_LONGEST_CODE]):
        if token == ";":
            sections.append(_Section([]))
        else:
            sections[-1].tokens.append(token)
    return sections


@lru_cache(maxsize=1024)
def read_format(code: str) -> NumberFormat:
    """From a code such as `#,##0,"k"`."""
    sections = _sections(code)
    first = sections[0]
    if any(map(_ELAPSED.fullmatch, first.tokens)):
        return _DURATION
    if "0" not in first.shape and set(first.shape) & set("ymdhs"):
        return DATE
    if _DATE_PARTS.search(first.shape.partition("0")[0]):  # As in `dd/mm/yyyy 00:00`.
        return DATE
    with_digits = [section for section in sections[:3] if "0" in section.shape]
    if not with_digits:
        return PLAIN
    cases = []
    otherwise = Look()
    for section in with_digits:
        if condition := section.condition:
            cases.append(Case(condition[1], float(condition[2]), section.look()))
        else:
            otherwise = section.look()
    if not cases:
        return NumberFormat(with_digits[0].look())
    return NumberFormat(otherwise, tuple(cases))


def named_format(name: str) -> NumberFormat:
    """Excel's XML and HTML give some formats a name, such as `Percent`, and others their code."""
    return _NAMED.get(name.lower()) or read_format(name)


def numbered_formats(ids: list[int], codes: Mapping[int, str]) -> list[NumberFormat]:
    """The format for each id: the workbook's own code if it has one, else the built-in one."""
    known = _BUILT_IN | {each: read_format(codes[each]) for each in codes.keys() & ids}
    return [known.get(each, PLAIN) for each in ids]
