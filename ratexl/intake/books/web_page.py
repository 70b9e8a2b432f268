"""Web pages, which many systems export with the name .xls.

As in Excel, a page is one sheet: its tables lie beneath one another, and any text between them
has rows of its own.
"""

from html.parser import HTMLParser

from ratexl.errors import refusal
from ratexl.intake.books.decoding import decoded
from ratexl.intake.books.gathering import Gathering
from ratexl.intake.books.web_styles import StyleSheet
from ratexl.intake.books.web_tables import Cell, Row, Table
from ratexl.intake.books.worksheet import Worksheet

_TITLE = "Sheet1"
_SAVE_AGAIN = "Open it in Excel and save it as .xlsx."
_UNSEEN = ("script", "style", "title", "xml", "comment", "select")
_GROUPS = ("thead", "tbody", "tfoot")
_BREAKS = ("br", "p", "div", "li", "hr", "caption", "h1", "h2", "h3", "h4", "h5", "h6")
_MOST_NESTED_TABLES = 100


class WebPageReader:
    """From a page's text."""

    def __init__(self, file: str, text: str) -> None:
        gathering = Gathering(file, _TITLE)
        gathering.from_1904 = "<x:Date1904" in text
        page = _Page(gathering)
        page.feed(text)
        page.close()
        if not page.has_table:
            raise refusal(file, "this web page has no table in it.", _SAVE_AGAIN)
        self._sheet = gathering.worksheet("web page")
        self.titles = [_TITLE]
        self.hidden: set[str] = set()

    def sheet(self, title: str) -> Worksheet:
        """The only one."""
        return self._sheet


def unpacked(file: str, data: bytes, encoding: str | None) -> str:
    """The page with the table in a "single file web page" (MHTML), after its style sheets."""
    from email import message_from_bytes

    styles = []
    pages = []
    for part in message_from_bytes(data.lstrip(b"\xef\xbb\xbf \r\n")).walk():
        content = part.get_payload(decode=True)
        if part.get_content_type() not in ("text/html", "text/css") or type(content) is not bytes:
            continue
        text = decoded(file, content, encoding or _usable(part.get_content_charset(), content))
        lowered = text.lower()
        is_navigation = "<frameset" in lowered or "tabstrip" in part.get("Content-Location", "")
        if part.get_content_type() == "text/css":
            styles.append(f"<style>{text}</style>")
        elif "<table" in lowered and not is_navigation:
            pages.append(text)
    if len(pages) > 1:
        raise refusal(file, "this single file web page has several sheets.", _SAVE_AGAIN)
    return "".join(styles + pages)


def _usable(charset: str | None, content: bytes) -> str | None:
    try:
        content.decode(charset or "")
    except (ValueError, LookupError):
        return None
    return charset


class _Page(HTMLParser):
    """End tags may be left out, as in any HTML."""

    def __init__(self, gathering: Gathering) -> None:
        super().__init__()
        self.has_table = False
        self._gathering = gathering
        self._styles = StyleSheet()
        self._tables: list[Table] = []
        self._unseen: str | None = None
        self._loose: list[str] = []
        self._next_row = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        stated = {name: value or "" for name, value in attrs}
        if tag == "table":
            self._begin_table(stated)
        elif tag in _UNSEEN:
            self._unseen = tag
        elif self._tables and tag in ("td", "th"):
            self._begin_cell(stated)
        elif self._tables and tag == "tr":
            self._begin_row(stated)
        elif self._tables and tag in _GROUPS:
            self._end_row()
            self._tables[-1].group_is_hidden = self._styles.style_of(stated).is_hidden
        elif tag in _BREAKS:
            self._break_line()
        elif tag == "sup":
            self.handle_data(" ")  # A footnote's number is no digit of the figure before it.

    def handle_endtag(self, tag: str) -> None:
        if tag == self._unseen:
            self._unseen = None
        elif tag in _BREAKS:
            self._break_line()
        elif not self._tables:
            return
        elif tag in ("td", "th"):
            self._tables[-1].cell = None
        elif tag == "tr":
            self._end_row()
        elif tag in _GROUPS:
            self._tables[-1].group_is_hidden = False
        elif tag == "table":
            self._end_table()

    def handle_data(self, data: str) -> None:
        if self._unseen == "style":
            self._styles.learn(data)
        elif self._unseen:
            return
        elif cell := self._open_cell():
            cell.pieces.append(data)
        elif not data.isspace() or self._loose:
            self._loose.append(data)

    def close(self) -> None:
        super().close()
        while self._tables:
            self._end_table()
        self._break_line()

    def _open_cell(self) -> Cell | None:
        return self._tables[-1].cell if self._tables else None

    def _break_line(self) -> None:
        if cell := self._open_cell():
            cell.pieces.append(" ")
        elif self._loose:
            self._place_waiting_rows()

    def _place_text(self, pieces: list[str]) -> None:
        text = " ".join("".join(pieces).split())
        pieces.clear()
        if text:
            self._gathering.add(self._next_row, 0, text)
            self._next_row += 1

    def _begin_table(self, stated: dict[str, str]) -> None:
        if self._tables and not self._open_cell():
            self._end_table()
        if len(self._tables) == _MOST_NESTED_TABLES:
            raise ValueError("its tables are nested too deeply")
        self._unseen = None
        self._break_line()
        self.has_table = True
        outer_row = self._tables[-1].row if self._tables else None
        is_hidden = self._styles.style_of(stated).is_hidden
        is_in_hidden_row = outer_row is not None and outer_row.is_hidden
        self._tables.append(Table(self._gathering, is_hidden or is_in_hidden_row))

    def _begin_row(self, stated: dict[str, str]) -> Row:
        self._end_row()
        table = self._tables[-1]
        is_hidden = self._styles.style_of(stated).is_hidden or stated.get("height") == "0"
        table.row = Row(is_hidden or table.is_hidden or table.group_is_hidden)
        return table.row

    def _begin_cell(self, stated: dict[str, str]) -> None:
        table = self._tables[-1]
        row = table.row or self._begin_row({})
        table.cell = Cell(stated, self._styles.style_of(stated).shown)
        row.cells.append(table.cell)
        self._unseen = None

    def _end_row(self) -> None:
        """A table within a cell gets rows of its own, unless it only lays out that cell's text."""
        table = self._tables[-1]
        row = table.row
        table.row = None
        table.cell = None
        if row is None:
            return
        table.waiting.append(row)
        is_first_row = table.last_placed is None and len(table.waiting) == 1
        if len(self._tables) == 1 or not is_first_row or len(row.cells) > 2:
            self._place_waiting_rows()

    def _place_waiting_rows(self) -> None:
        for outer in self._tables[:-1]:
            self._place_rows(outer)
        self._place_text(self._loose)
        if self._tables:
            self._place_rows(self._tables[-1])

    def _place_rows(self, table: Table) -> None:
        for row in table.waiting:
            table.place(row, self._next_row)
            self._next_row += 1
        table.waiting.clear()
        if table.cell:
            self._place_text(table.cell.pieces)

    def _end_table(self) -> None:
        self._end_row()
        table = self._tables.pop()
        table.end()
        if outer := self._open_cell():
            outer.pieces += [f" {cell.text} " for row in table.waiting for cell in row.cells]
