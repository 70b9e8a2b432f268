"""The parts of a zipped workbook, and the links between them."""

import io
import posixpath
import zipfile
from typing import IO, NamedTuple
from urllib.parse import unquote
from xml.etree.ElementTree import ParseError
from xml.parsers.expat import ExpatError

from ratexl.intake.books.markup import root_of
from ratexl.intake.sheet import too_large

MOST_UNPACKED_MEGABYTES = 500

_USUAL_MAIN_PART = "xl/workbook.xml"


class Link(NamedTuple):
    """From one part to another."""

    kind: str
    """Such as `worksheet` or `styles`."""
    part: str


class Package:
    """A zip archive. As in Excel, neither case nor the kind of slash matters in a part's name."""

    def __init__(self, file: str, data: bytes) -> None:
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        parts = self._archive.infolist()
        if sum(part.file_size for part in parts) > MOST_UNPACKED_MEGABYTES * 10**6:
            raise too_large(file, f"it unpacks to over {MOST_UNPACKED_MEGABYTES} MB")
        self._parts = {_folded(part.filename): part for part in parts}

    def __contains__(self, part: str) -> bool:
        return _folded(part) in self._parts

    def open(self, part: str) -> IO[bytes]:
        """A part, to be unpacked as it is read."""
        if part not in self:
            raise ValueError(f"it has no part {part}")
        return self._archive.open(self._parts[_folded(part)])

    def read(self, part: str) -> bytes:
        """A whole part."""
        with self.open(part) as stream:
            return stream.read(MOST_UNPACKED_MEGABYTES * 10**6)

    def links(self, part: str) -> dict[str, Link]:
        """A part's links by their ids; "" stands for the package itself."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        if listing not in self:
            return {}
        links = {}
        for each in root_of(self.read(listing)):
            kind = each.get("Type", "").rpartition("/")[2]
            target = posixpath.normpath(posixpath.join(folder, each.get("Target", "")))
            links[each.get("Id", "")] = Link(kind, target.lstrip("/"))
        return links

    def linked(self, part: str, kind: str, usual_name: str) -> str | None:
        """The part of that kind to which this one links, or else the one with the usual name."""
        targets = [link.part for link in self.links(part).values() if link.kind == kind]
        return next((each for each in (*targets, usual_name) if each in self), None)

    def main_part(self) -> str | None:
        """That of an Excel workbook."""
        try:
            return self.linked("", "officeDocument", _USUAL_MAIN_PART)
        except (ParseError, ExpatError):
            return _USUAL_MAIN_PART


def _folded(part: str) -> str:
    return unquote(part).replace("\\", "/").lstrip("/").casefold()
