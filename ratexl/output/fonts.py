"""Fonts for names in scripts that the charts' own font lacks."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from matplotlib import font_manager
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties, fontManager
from matplotlib.text import Text


@contextmanager
def any_weight() -> Iterator[None]:
    """A font without a bold face is used as it is, which matplotlib would log."""

    def is_not_of_weight(record: logging.LogRecord) -> bool:
        return "font weight" not in record.getMessage()

    log = logging.getLogger(font_manager.__name__)
    log.addFilter(is_not_of_weight)
    try:
        yield
    finally:
        log.removeFilter(is_not_of_weight)


def _lacking(font: FontProperties, characters: set[str]) -> set[str]:
    face = font_manager.get_font(font_manager.findfont(font))
    return {each for each in characters if not face.get_char_index(ord(each))}


def _installed_families() -> list[str]:
    """In a fixed order. matplotlib's own list is of the day when it first ran."""
    listed = {font.fname for font in fontManager.ttflist}
    for path in sorted(set(font_manager.findSystemFonts()) - listed):
        with suppress(OSError, RuntimeError, ValueError):  # Not a font that it can draw with.
            fontManager.addfont(path)
    families = {font.name for font in fontManager.ttflist}
    # A font of last resort has a box for every character.
    return sorted(name for name in families if "lastresort" not in name.replace(" ", "").lower())


def _add_families(text: Text, missing: set[str], families: list[str]) -> set[str]:
    """Give the text the fonts that have most of what it misses. Returns what none has."""
    font = text.get_fontproperties().copy()
    lacks = {}
    for family in families:
        font.set_family(family)
        with suppress(OSError, RuntimeError):
            lacks[family] = _lacking(font, missing)
    for family in sorted(lacks, key=lambda family: len(lacks[family])):
        if missing - lacks[family]:
            text.set_fontfamily([*text.get_fontfamily(), family])
            missing = missing & lacks[family]
    return missing


def find_fonts(figure: Figure) -> list[str]:
    """Give each text the installed fonts that it needs. Returns the lines that still lack one."""
    families: list[str] = []
    unshown = []
    for text in figure.findobj(Text):
        if text.get_text().isascii():
            continue
        missing = _lacking(text.get_fontproperties(), set(text.get_text()) - {"\n"})
        if missing:
            families = families or _installed_families()
            missing = _add_families(text, missing, families)
        unshown += [line for line in text.get_text().splitlines() if missing & set(line)]
    return list(dict.fromkeys(unshown))
