import random
import subprocess
import sys
import zipfile
from contextlib import suppress
from io import BytesIO

import pytest

from ratexl.errors import CaseError
from ratexl.intake.books import package
from ratexl.intake.books.book import is_book
from tests.helpers import ROOT
from tests.intake.books.made_up_books import first_sheet, values, zipped

KINDS = ["ods", "xls", "xlsb", "xlsm"]
OLE = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


def sample(kind):
    return (ROOT / "tests" / "intake" / f"made-up-profile.{kind}").read_bytes()


@pytest.mark.parametrize("kind", KINDS)
def test_every_kind_gives_the_same_cells(kind):
    assert values(first_sheet(sample(kind))) == values(first_sheet(sample("xlsm"))) != {}


@pytest.mark.parametrize(
    "text",
    [
        "",
        "PK,Premium\n1,2",
        "<1m,1m to 5m\n5,6",
        "<year>,<amount>\n2024,5",
        "Claim,Note\n1,<html><table><tr><td>a</table>",
        "Cedent: Acme\nYear,Amount",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_text_file_is_no_book(text, encoding):
    assert not is_book(text.encode(encoding))


def test_telling_a_text_file_imports_no_reader():
    script = (
        "import sys; from ratexl.intake.books.book import is_book; is_book(b'a,b');"
        "print({'xlrd', 'pyexpat', 'html.parser', 'python_calamine'} & set(sys.modules))"
    )
    run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True)
    assert run.stdout == "set()\n"


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        (b"PK\x03\x04 broken", "not a zip"),
        (OLE + bytes(600), ""),
        (OLE + "EncryptedPackage".encode("utf-16-le"), "it has a password"),
        (zipped({"content.xml": "?", "META-INF/manifest.xml": "<encryption-data/>"}), "a password"),
        (zipped({"claims.csv": "a,b"}), "other files"),
        (zipped({"content.xml": "<text/>"}), "no worksheet"),
    ],
    ids=["zip", "ole", "locked xlsx", "locked ods", "archive", "document"],
)
def test_what_cannot_be_opened_is_refused(data, reason):
    with pytest.raises(CaseError, match=rf"a\.xls: the workbook cannot be opened \(.*{reason}"):
        first_sheet(data)


def test_an_archive_that_unpacks_to_too_much_is_refused(monkeypatch):
    monkeypatch.setattr(package, "MOST_UNPACKED_MEGABYTES", 1)
    with pytest.raises(CaseError, match="unpacks to over 1 MB"):
        first_sheet(zipped({"content.xml": bytes(10**6 + 1)}))


def damaged(data, chance):
    changed = bytearray(data)
    for _ in range(3):
        changed[chance.randrange(4, len(data))] = chance.choice(b"\0\xff019A")
    return bytes(changed)


@pytest.mark.parametrize("kind", KINDS)
def test_damage_ends_in_a_sheet_or_a_refusal(kind, capfd):
    chance = random.Random(15)
    for _ in range(100):
        data = sample(kind)
        if kind == "xls":
            data = damaged(data, chance)
        else:
            archive = zipfile.ZipFile(BytesIO(data))
            parts = {name: archive.read(name) for name in archive.namelist()}
            name = chance.choice([name for name in parts if len(parts[name]) > 50])
            data = zipped(parts | {name: damaged(parts[name], chance)})
        with suppress(CaseError):
            first_sheet(data)
    assert capfd.readouterr() == ("", "")
