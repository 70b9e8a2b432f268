"""The ways in which a currency is written, in a cell, a header or a title."""

import re

# ISO 4217, without funds and metals.
_CODES = frozenset(
    "AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP "  # noqa: SIM905
    "BYN BZD CAD CDF CHF CLP CNY COP CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP "
    "GEL GHS GIP GMD GNF GTQ GYD HKD HNL HRK HTG HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS "
    "KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL LYD MAD MDL MGA MKD MMK MNT MOP MRU MUR MVR "
    "MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR PLN PYG QAR RON RSD RUB RWF "
    "SAR SBD SCR SDG SEK SGD SHP SLE SOS SRD SSP STN SYP SZL THB TJS TMT TND TOP TRY TTD TWD TZS "
    "UAH UGX USD UYU UZS VES VND VUV WST XAF XCD XOF XPF YER ZAR ZMW ZWG".split()
)
WORDLIKE = frozenset("ALL BOB CUP DOP IRR MOP PEN SCR SOS TMT TOP".split())  # noqa: SIM905
"""Codes that are more often a word, or one of the trade's abbreviations."""

_SPELLINGS = {
    "EUR": "€|EURO|EUROS",
    "GBP": "£|STG|STERLING|POUNDS",
    "USD": "US$|$US|US DOLLAR|US DOLLARS",
    "CHF": "FR|SFR|SWISS FRANCS",
    "JPY": "YEN|JP¥",
    "CNY": "RMB|CN¥",
    "INR": "₹",
    "KRW": "₩",
    "ILS": "₪",
    "TRY": "₺",
    "RUB": "₽",
    "THB": "฿",
    "PLN": "ZŁ",
    "CZK": "KČ|KC",
    "AUD": "A$|AU$|AUSTRALIAN DOLLARS",
    "CAD": "C$|CA$|CANADIAN DOLLARS",
    "NZD": "NZ$",
    "HKD": "HK$",
    "SGD": "S$",
    "BRL": "R$",
    "$": "$|DOLLAR|DOLLARS",
    "¥": "¥|￥",
    "kr": "KR",
}
_NAMES = {each: code for code, spelt in _SPELLINGS.items() for each in spelt.split("|")}
_SHARED_SIGNS = {
    "$": "USD CAD AUD NZD SGD HKD TWD MXN ARS CLP COP BRL UYU DOP BMD BBD BSD JMD TTD KYD XCD FJD",
    "¥": "JPY CNY",
    "kr": "SEK NOK DKK ISK",
}
SIGNS = r"(?:us|au?|ca?|nz|hk|s|r)?\$|[€£¥₹₩₪₺₽฿]|zł|kc"
"""A pattern for the signs beside a figure, in lower case."""

_WORD = re.compile(r"(?:\b[A-Z]{1,2})?\$|[€£¥₹₩₪₺₽฿]|[^\W\d_]+")
_IN_WORDS = re.compile(
    r"\b(?:(?:us|australian|canadian) dollars|us dollar|dollars|sterling|pounds|swiss francs)\b",
    re.IGNORECASE | re.ASCII,
)
_WITH_UNIT = re.compile(r"(?i:k|t|m|mio)?([A-Za-z]{3})(?i:k|m|mn|mio|bn)?")
USUAL = frozenset("EUR USD GBP CHF JPY CAD AUD NZD SEK NOK DKK PLN CZK".split())  # noqa: SIM905
"""The codes that can be nothing else, in whichever case they are written."""


def currency_of(text: str) -> str:
    """The code for a text that is only a currency; `$`, `¥` or `kr` for such a sign; else ""."""
    spelt = text.strip().rstrip(".").upper()
    return spelt if spelt in _CODES else _NAMES.get(spelt, "")


def currency_in(text: str) -> str:
    """The one currency that a header such as "Premium (TEUR)" or "IncurredUSD" states, or ""."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z]{3})", " ", text[:200])
    spaced = _IN_WORDS.sub(lambda found: f" {_NAMES[found[0].upper()]} ", spaced)
    found = {_currency_of_word(word) for word in _WORD.findall(spaced)} - WORDLIKE - {""}
    if "risk" in spaced.lower():
        found.discard("SAR")  # Sum at risk.
    found = {each for each in found if not any(may_be(each, other) for other in found - {each})}
    return found.pop() if len(found) == 1 else ""


def _currency_of_word(word: str) -> str:
    if not word.isalpha() or word.upper() in ("EURO", "EUROS", "YEN", "RMB"):
        return currency_of(word)
    with_unit = _WITH_UNIT.fullmatch(word)
    for code in (word, word[:3], with_unit[1]) if with_unit else ():
        is_glued = code != word
        if code.upper() in USUAL or (code in _CODES and not (is_glued and word.isupper())):
            return code.upper()
    return ""


def may_be(sign: str, currency: str) -> bool:
    """Whether the first is the second, or a sign such as `$` that it shares with others."""
    return sign == currency or currency in _SHARED_SIGNS.get(sign, "").split()
