"""XML read by local names, so that prefixes and strict or transitional namespaces do not matter."""

import re
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from typing import IO, Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element
from xml.parsers import expat

BLOCK_BYTES = 2**16
OTHER_ENCODING = re.compile(rb"""[^>]*encoding\s*=\s*["'](?!utf-8)""", re.I)
"""At the start of a document that is not in UTF-8."""


class IrregularError(ValueError):
    """These rows must go through the XML parser one by one."""


class _RootReachedError(Exception):
    """Nothing more can be declared."""


def _refuse_declarations(*_: object) -> None:
    raise ValueError("its XML declares entities or attributes of its own")


def _stop(*_: object) -> None:
    raise _RootReachedError


def _prolog_parser() -> expat.XMLParserType:
    parser = expat.ParserCreate()
    parser.EntityDeclHandler = _refuse_declarations
    parser.AttlistDeclHandler = _refuse_declarations
    parser.StartElementHandler = _stop
    return parser


class Parser:
    """Parses block by block, and refuses the declarations that make small XML expand."""

    def __init__(self, *events: Any) -> None:
        self._parser: Any = ElementTree.XMLPullParser(events)
        self._prolog = _prolog_parser()
        self._in_prolog = True

    def feed(self, block: bytes | str) -> Iterator[tuple[str, Any]]:
        """The events that this block completes."""
        if self._in_prolog:
            try:
                self._prolog.Parse(block)
            except _RootReachedError:
                self._in_prolog = False
        self._parser.feed(block)
        return self._events()

    def close(self) -> Iterator[tuple[str, Any]]:
        """The last events. Fails if the document is cut short."""
        self._parser.close()
        return self._events()

    def _events(self) -> Iterator[tuple[str, Any]]:
        yield from self._parser.read_events()


def events_of(stream: IO[bytes] | IO[str], *events: str) -> Iterator[tuple[str, Element]]:
    """The "start" or "end" of each element of a document."""
    parser = Parser(*events)
    while block := stream.read(BLOCK_BYTES):
        yield from parser.feed(block)
    yield from parser.close()


def root_of(document: bytes) -> Element:
    """A whole document."""
    with suppress(_RootReachedError):
        _prolog_parser().Parse(document, True)
    return ElementTree.fromstring(document)


@lru_cache(maxsize=1024)
def local(name: str) -> str:
    """The name of an element or attribute, without its namespace."""
    return name.rpartition("}")[2]


def attributes(element: Element) -> dict[str, str]:
    """By their local names."""
    return {local(name): value for name, value in element.items()}


def is_true(value: str | None) -> bool:
    """XML Schema spells it in two ways."""
    return value in ("1", "true")
