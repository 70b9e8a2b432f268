"""The files that a case names, found without reading them and whatever faults the case has."""

import glob
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ratexl.case.document import parse_yaml
from ratexl.case.load import MOST_MEGABYTES
from ratexl.errors import CaseError
from ratexl.intake.files import decode, read_bytes
from ratexl.text import printable

LONGEST_PATH = 250


def _texts(node: Any) -> Iterator[str]:
    if isinstance(node, str):
        yield node
    elif isinstance(node, dict | list):
        for child in node.values() if isinstance(node, dict) else node:
            yield from _texts(child)


def named_files(case: Path, suffixes: tuple[str, ...]) -> Iterator[Path]:
    """Those that exist and have one of the suffixes. A text that only looks like a path counts."""
    try:
        text, _ = decode(read_bytes(case, case.name, MOST_MEGABYTES), case.name)
        data = parse_yaml(text, case.name, problems=[]).data
    except CaseError:
        return
    for written in _texts(data):
        name = printable(written).replace("\\", "/")
        if name.lower().endswith((*suffixes, "*")) and len(name) < LONGEST_PATH:
            for pattern in {name, glob.escape(name)}:
                yield from (case.parent / each for each in glob.glob(pattern, root_dir=case.parent))
