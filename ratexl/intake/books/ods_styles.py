"""What the styles of an OpenDocument spreadsheet say of figures, rows and sheets."""

import re
from xml.etree.ElementTree import Element

from ratexl.intake.books.markup import attributes, local
from ratexl.intake.books.number_formats import PLAIN, Case, NumberFormat, read_format
from ratexl.intake.books.worksheet import Look

_NUMBER_STYLES = ("number-style", "currency-style", "percentage-style", "text-style")
_DIGITS = ("number", "scientific-number", "fraction")
_CONDITION = re.compile(r"value\(\) *(<=|>=|!=|<|>|=) *(-?\d+(?:\.\d*)?(?:[eE][+-]?\d+)?)")
_NO_HEIGHT = re.compile(r"0(\.0*)?[a-z]*")
_SCALING_COMMAS = {1e3: ",", 1e6: ",,", 1e9: ",,,"}
_MOST_ANCESTORS = 20


class Styles:
    """The styles met so far, by their names."""

    def __init__(self) -> None:
        self.hidden_sheets: set[str] = set()
        self.flat_rows: set[str] = set()
        self._numbers: dict[str, Element] = {}
        self._cells: dict[str, dict[str, str]] = {}
        self._formats: dict[str, NumberFormat] = {}

    def learn(self, parent: Element) -> None:
        """All the styles within an element."""
        for style in parent.iter():
            stated = attributes(style)
            name = stated.get("name", "")
            if local(style.tag) in _NUMBER_STYLES:
                self._numbers[name] = style
            elif stated.get("family") == "table-cell" and name:
                self._cells[name] = stated
            elif stated.get("family") in ("table", "table-row") and name:
                for properties in map(attributes, style):
                    if properties.get("display") == "false":
                        self.hidden_sheets.add(name)
                    if _NO_HEIGHT.fullmatch(properties.get("row-height", "")):
                        self.flat_rows.add(name)

    def format_of(self, cell_style: str) -> NumberFormat:
        """A cell style's own number format, or that which it inherits."""
        if cell_style not in self._formats:
            number_style = self._number_style(cell_style)
            self._formats[cell_style] = PLAIN if number_style is None else self._read(number_style)
        return self._formats[cell_style]

    def _number_style(self, name: str) -> Element | None:
        for _ in range(_MOST_ANCESTORS):
            stated = self._cells.get(name, {})
            if "data-style-name" in stated:
                return self._numbers.get(stated["data-style-name"])
            name = stated.get("parent-style-name", "")
        return None

    def _read(self, style: Element) -> NumberFormat:
        """A style is for the figures that meet none of its maps' conditions."""
        cases = []
        for mapping in map(attributes, style.iterfind("{*}map")):
            condition = _CONDITION.match(mapping.get("condition", ""))
            mapped = self._numbers.get(mapping.get("apply-style-name", ""))
            if condition and mapped is not None:
                comparison = condition[1].replace("!=", "<>")
                cases.append(Case(comparison, float(condition[2]), _look(mapped)))
        if cases and cases[0].comparison in (">", ">=") and all(each.bound == 0 for each in cases):
            return NumberFormat(cases[0].look)  # The others only dress negative figures and 0.
        return NumberFormat(_look(style), tuple(cases))


def _look(style: Element) -> Look:
    """By way of the code that Excel would write."""
    code = ""
    factor = 1.0
    for part in style:
        name = local(part.tag)
        if name in _DIGITS:
            factor = float(attributes(part).get("display-factor", 1)) or 1.0
            code += "0" + _SCALING_COMMAS.get(factor, "")
        elif name == "currency-symbol":
            code += f"[${part.text or ''}]"
        elif name == "text":
            code += "".join(f"\\{character}" for character in part.text or "")
    look = read_format(code).look._replace(divisor=factor)
    if local(style.tag) == "percentage-style":
        return look._replace(divisor=factor * 0.01, unit=0.01)
    return look
