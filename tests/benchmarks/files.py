"""Files as cedents send them, against plain ones and against calamine."""

import sys

import xlsxwriter

from tests import made_up
from tests.benchmarks.measure import IMPORTS, against, race, ratexl, show


def _risks(folder, count):
    """A case, and its risks' header and rows as texts."""
    case, _, _ = made_up.risk_list_case(folder, risks=count, claims=200)
    header, *rows = (line.split(",") for line in (folder / "risks.csv").read_text().splitlines())
    return case, header, rows


def _pointing_at(case, name):
    other = case.with_name(f"{name}.yaml")
    other.write_text(case.read_text().replace("risks.csv", name))
    return other


def _totals(rows):
    _, *figures = zip(*rows)
    return [sum(map(float, column)) for column in figures]


def as_sent(folder):
    case, header, rows = _risks(folder, 1_000_000)
    with (folder / "sent.csv").open("w", newline="\r\n") as file:
        print("Made-up schedule of risks\n", ",".join(header), sep="\n", file=file)
        for year, *figures in [*rows, ["Total", *_totals(rows)]]:
            print(year, *(f'"{float(each):,.2f}"' for each in figures), sep=",", file=file)
    plain, sent = race(
        ratexl("price", case), ratexl("price", _pointing_at(case, "sent.csv")), runs=5
    )
    against("1,000,000 risks as sent / plain", sent.seconds, plain.seconds, 2)
    show("1,000,000 risks as sent, memory", sent.megabytes, 400, unit=" MB")


def workbook(folder):
    case, header, rows = _risks(folder, 300_000)
    path = folder / "risks.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        money = book.add_format({"num_format": "#,##0"})
        sheet.write(0, 0, "Made-up schedule of risks")
        sheet.write_row(2, 0, header)
        for row, (year, *figures) in enumerate(rows, 3):
            sheet.write(row, 0, int(year))
            sheet.write_row(row, 1, map(float, figures), money)
        sheet.write_row(len(rows) + 3, 0, ["Total", *_totals(rows)], money)
    reading = (
        f"{IMPORTS}from python_calamine import CalamineWorkbook\n"
        f"CalamineWorkbook.from_path({str(path)!r}).get_sheet_by_index(0).to_python()"
    )
    theirs, ours = race(
        [sys.executable, "-c", reading], ratexl("price", _pointing_at(case, "risks.xlsx")), runs=5
    )
    against("300,000 risks in a workbook / calamine", ours.seconds, theirs.seconds, 1.5)
    show("300,000 risks in a workbook, memory", ours.megabytes, 400, unit=" MB")
