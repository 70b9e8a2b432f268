"""Small made-up submissions, and what is read from them."""

import json

import openpyxl
import yaml

import ratexl
from tests.helpers import refused

CLAIMS_CASE = {
    "year": 2026,
    "premium": 1e7,
    "layers": ["300k xs 400k"],
    "indices": {"claims": dict.fromkeys(range(2022, 2027), 100)},
    "experience": {
        "reporting_threshold": 1e5,
        "premiums": dict.fromkeys(range(2023, 2026), 1e7),
    },
}
PROFILE_CASE = {
    "year": 2026,
    "premium": 3e4,
    "loss_ratio": 0.6,
    "curve": "Y3",
    "layers": ["1m xs 500k"],
}


class Folder:
    """Writes files, and the cases that point at them."""

    def __init__(self, path):
        self.path = path

    def csv(self, *lines, name="table.csv"):
        (self.path / name).write_text("\n".join(lines) + "\n", encoding="utf-8")
        return name

    def xlsx(self, sheets, change=lambda book: None, name="book.xlsx"):
        """A cell that is a pair has a value and a number format."""
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in (sheets if isinstance(sheets, dict) else {"S": sheets}).items():
            sheet = book.create_sheet(title)
            for row, cells in enumerate(rows, 1):
                for column, cell in enumerate(cells, 1):
                    value, look = cell if isinstance(cell, tuple) else (cell, None)
                    written = sheet.cell(row, column, value)
                    written.number_format = look or written.number_format
        change(book)
        book.save(self.path / name)
        return name

    def case(self, base, **keys):
        path = self.path / "case.yaml"
        path.write_text(json.dumps(base | keys), encoding="utf-8")
        return path

    def claims_case(self, file, case=(), **keys):
        return self.case(CLAIMS_CASE, claims={"file": file, **keys}, **dict(case))

    def profile_case(self, file, case=(), **keys):
        table = {"file": file, "year": 2026, **keys}
        table = {key: value for key, value in table.items() if value is not None}
        return self.case(PROFILE_CASE, profiles=table, **dict(case))

    def claims(self, file, case=(), **keys):
        """Each claim's year and amount, and the warnings as one text."""
        loaded = ratexl.load_case(self.claims_case(file, case, **keys))
        found = list(zip(loaded.claims.year.tolist(), loaded.claims.amount.tolist()))
        return found, warnings_of(loaded)

    def profile(self, file, case=(), **keys):
        """That of 2026, and the warnings as one text."""
        loaded = ratexl.load_case(self.profile_case(file, case, **keys))
        return loaded.profiles[2026], warnings_of(loaded)

    def claims_refused(self, file, case=(), **keys):
        return refused("price", self.claims_case(file, case, **keys))

    def profile_refused(self, file, case=(), **keys):
        return refused("price", self.profile_case(file, case, **keys))


def warnings_of(case):
    return "\n".join(case.origin.notes.warnings)


def proposed(message):
    """Each `headers:` line of a message, as the mapping that pasting it gives."""
    lines = [part for part in message.split("`") if part.startswith("headers: {")]
    return [yaml.safe_load(line)["headers"] for line in lines]
