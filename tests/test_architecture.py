import re

from tests.helpers import ROOT

ROOMS = ["cli", "output", "analysis", "treaty", "steps", "case", "intake", "portfolio", "curves"]


def test_imports_run_one_way():
    for i, room in enumerate(ROOMS):
        for path in (ROOT / "ratexl" / room).glob("*.py"):
            imported = set(re.findall(r"from ratexl\.(\w+)", path.read_text(encoding="utf-8")))
            assert not imported & set(ROOMS[:i]), path
