"""Whether a file is one that ratexl wrote, told from its content. Only such a file is replaced."""

import re
from collections.abc import Sequence
from pathlib import Path

SAMPLE = 65_536
"""The bytes that are read from each end of a file."""
ROWS_TRIED = 3
OUR_HEADERS = (
    "case,status,layer,priority,top,trm",
    "file,table,read_as",
    "layer,expected_loss,sd,p_attach",
    "layer,factor,change,selected",
    "layer,loss_before_terms",
    "layer,priority,top,trm,hpe,per",
    "layer,range_1",
    "layer,status,old,structure",
    "layer,working_from",
    "layer,year,claims,loss,loss_after_terms",
    "level,ratio,credibility,threshold",
    "model,method,loglik",
    "priority,top,trm,hpe,per",
    "x,exposure,survival,density,lev",
    "year,lower,upper,mean,limit,segment,curve,c,mean_damage",
    "year,premium,indexed,observed",
    "year,rows,risks,premium,sum_insured,claims,claims_amount",
    "year,threshold,measure",
    "year,threshold,premium,risks,sum_insured,premium_growth",
)
"""How each command's main table starts, and each table whose columns depend on the case."""
YEAR_LOSSES = ("year", "claim", "gross")
"""The start of our one table that has users' words for headings: the layers' names."""
LIKE_A_CEDENTS = {
    ("year", "lower", "upper", "premium", "risks", "sum_insured"): slice(1, 6),
    YEAR_LOSSES: slice(2, None),
    ("year", "age", "amount"): slice(2, 3),
}
"""Our tables that a cedent might head in the same way, and their columns of money and weights."""
INDICES = ["year", "claims_index", "tariff_index", "premium_index"]
INDEXED_CLAIMS = ["year", "amount", "indexed"]
"""A person's own table may start like these two, so they are ours only with no other column."""
WITH_A_NOTE = ["layer", "factor", "change"]
"""The start of our one table that has a column of notes."""
SHARED_COLUMNS = 5
"""A table whose last columns depend on the case is known by its first so many."""

_OUR_TEXTS = re.compile(
    rb'\A\s*\{\s*"tables"\s*:\s*\{'  # JSON
    rb'|"description": "A ratexl case\.'  # The schema
    rb'|<header id="answer">'  # A report
    rb"|\A<\?xml[^>]*>\s*<testsuites"  # JUnit
    rb"|Matplotlib (v|version)\d"  # A chart
)
_OUR_KIND_OF_NAME = re.compile(r"[a-z][a-z0-9_]*")
_FOR_REMARKS = re.compile(r"(note|comment|remark)s?|check(ed)?")
_RULE_UNDER_HEADINGS = re.compile(rb"\A([^\t\n]*\n){2,8}-+( {1,2}-+)+\n")
_WORKBOOK_DATE = b">2000-01-01T00:00:00Z</dcterms:modified>"


def _is_our_workbook(path: Path) -> bool:
    """Ours have a fixed date. One that a person has saved since has their work in it."""
    import zipfile

    try:
        with zipfile.ZipFile(path) as book, book.open("docProps/core.xml") as properties:
            return _WORKBOOK_DATE in properties.read(SAMPLE)
    except Exception:  # Whatever is wrong with it, we did not write it so.
        return False


def _is_our_figure(cell: str) -> bool:
    """We write 500000.0 where a spreadsheet or a person writes 500000 or 500000.00."""
    try:
        return not cell or repr(float(cell)) == cell
    except ValueError:
        return False


def _has_a_persons_column(names: list[str]) -> bool:
    """One with no heading, one headed as we head none ("Signed line"), or one for remarks."""
    if tuple(names[: len(YEAR_LOSSES)]) == YEAR_LOSSES:
        return False
    if names[: len(WITH_A_NOTE)] == WITH_A_NOTE:
        names = [name for name in names if name != "note"]
    return any(
        _FOR_REMARKS.fullmatch(name) or not _OUR_KIND_OF_NAME.fullmatch(name) for name in names
    )


def _is_our_table(text: str, columns: Sequence[str]) -> bool:
    """A spreadsheet may have saved it again, with quotes or semicolons."""
    header, *rows = text.replace('"', "").replace(";", ",").splitlines()
    names = header.split(",")
    if _has_a_persons_column(names):
        return False
    if header.startswith(OUR_HEADERS) or names == INDICES:
        return True
    if names[: len(INDEXED_CLAIMS)] == INDEXED_CLAIMS:
        from ratexl.tables.steps import CLAIM_COLUMNS

        return set(names) <= CLAIM_COLUMNS.keys()
    for start, figures in LIKE_A_CEDENTS.items():
        if tuple(columns[: len(start)]) == start:
            cells = (cell for row in rows[:ROWS_TRIED] for cell in row.split(",")[figures])
            return tuple(names[: len(start)]) == start and all(map(_is_our_figure, cells))
    return names[:SHARED_COLUMNS] == list(columns[:SHARED_COLUMNS])


def is_ours(path: Path, columns: Sequence[str] = ()) -> bool:
    """Whether the file is empty, or our own output. `columns` are those of its next table."""
    with path.open("rb") as file:
        start = file.read(SAMPLE)
        file.seek(max(path.stat().st_size - SAMPLE, len(start)))
        end = file.read(SAMPLE)
    if start.startswith(b"PK\x03\x04"):
        return _is_our_workbook(path)
    text = start.decode("utf-8-sig", errors="replace")
    if not text.strip():
        return not end
    if _OUR_TEXTS.search(start + end) or _RULE_UNDER_HEADINGS.match(start):
        return True
    return _is_our_table(text, columns)
