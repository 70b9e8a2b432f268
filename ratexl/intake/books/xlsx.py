"""Excel's usual workbooks: .xlsx and .xlsm."""

from functools import cached_property

import numpy as np

from ratexl.arrays import Array
from ratexl.intake.books.gathering import Gathering, objects
from ratexl.intake.books.markup import attributes, is_true, local, root_of
from ratexl.intake.books.number_formats import NumberFormat, numbered_formats
from ratexl.intake.books.package import Package
from ratexl.intake.books.worksheet import Worksheet
from ratexl.intake.books.xlsx_sheet import SheetParser
from ratexl.intake.books.xlsx_values import shared_texts, unescaped


class XlsxReader:
    """The workbook whose main part is `main`."""

    def __init__(self, file: str, package: Package, main: str) -> None:
        self._file = file
        self._package = package
        self._main = main
        self._root = root_of(package.read(main))
        if local(self._root.tag) != "workbook":
            raise ValueError("it is another kind of document")
        self._parts: dict[str, str] = {}
        self.hidden: set[str] = set()
        links = package.links(main)
        for sheet in map(attributes, self._root.iterfind("{*}sheets/{*}sheet")):
            link = links.get(sheet.get("id", ""))
            if link and link.kind == "worksheet":
                [title] = unescaped([sheet["name"]])
                self._parts[title] = link.part
                if sheet.get("state", "visible") != "visible":
                    self.hidden.add(title)
        self.titles = list(self._parts)
        self.from_1904 = self._is_set("workbookPr", "date1904")

    def _is_set(self, element: str, flag: str) -> bool:
        return any(is_true(each.get(flag)) for each in self._root.iterfind(f"{{*}}{element}"))

    @cached_property
    def _shared(self) -> Array:
        part = self._package.linked(self._main, "sharedStrings", "xl/sharedStrings.xml")
        return objects(shared_texts(self._package.read(part)) if part else [])

    @cached_property
    def _formats(self) -> list[NumberFormat]:
        """For each of the cells' styles."""
        part = self._package.linked(self._main, "styles", "xl/styles.xml")
        if part is None:
            return []
        root = root_of(self._package.read(part))
        own = root.iterfind("{*}numFmts/{*}numFmt")
        codes = {int(each.get("numFmtId", 0)): each.get("formatCode", "") for each in own}
        ids = [int(style.get("numFmtId", 0)) for style in root.iterfind("{*}cellXfs/{*}xf")]
        return numbered_formats(ids, codes)

    def xml_of(self, title: str) -> bytes:
        """One of the `titles`, unparsed."""
        return self._package.read(self._parts[title])

    def sheet(self, title: str) -> Worksheet:
        """One of the `titles`."""
        gathering = Gathering(self._file, title)
        gathering.from_1904 = self.from_1904
        gathering.awaits_calculation = self._is_set("calcPr", "fullCalcOnLoad")
        style_codes = np.array([*map(gathering.code_of, self._formats), 0])
        with self._package.open(self._parts[title]) as stream:
            SheetParser(gathering, self._shared, style_codes).read(stream)
        return gathering.worksheet()
