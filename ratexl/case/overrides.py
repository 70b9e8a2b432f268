"""`--set key=value`: change the document before it is validated."""

import re
from collections.abc import Sequence
from copy import copy
from typing import Any

from ratexl.case.document import Document, parse_yaml
from ratexl.case.fields import spell_out_layer
from ratexl.errors import refusal

_KEY = re.compile(r"[^.\[\]]+(?:\.[^.\[\]]+|\[\d{1,6}\]){0,9}")


def _changed(node: Any, key: list[str], value: Any, done: list[str | int], setting: str) -> Any:
    """A copy of `node` with `value` at `key`. Copies keep aliases of it as they were."""
    part = key[0]
    if isinstance(node, str) and done[:1] == ["layers"] and len(done) == 2:
        node = spell_out_layer(node, strict=False)
    if isinstance(node, str) and done in (["profiles"], ["claims"], ["event_curve"]):
        node = {"file": node}
    if isinstance(node, list):
        names = [each.get("name") if isinstance(each, dict) else each for each in node]
        at: Any = (
            names.index(part) if part in names else int(part) if part.isdecimal() else len(node)
        )
        if at >= len(node):
            found = f'"{part}" is not one of the {len(node)} items there.'
            raise refusal(f"--set {setting}", found, "Give an item's name, or count from 0.")
        child = node[at]
    else:
        node = node if isinstance(node, dict) else {}
        at, child = part, node.get(part)
    node = copy(node)
    done.append(at)
    if len(key) > 1:
        node[at] = _changed(child, key[1:], value, done, setting)
    elif value is not None or "headers" in done:
        node[at] = value
    elif child is None:
        raise refusal(f"--set {setting}", "the case has no such key to remove.")
    else:
        del node[at]
    return node


def apply_overrides(document: Document, settings: Sequence[str]) -> Document:
    for setting in settings:
        key, _, text = (part.strip() for part in setting.partition("="))
        if not _KEY.fullmatch(key) or not text:
            raise refusal(
                f"--set {setting}",
                "this is not key=value.",
                "Write it like `--set calibration.level=2m`; a value of `null` removes the key.",
            )
        done: list[str | int] = []
        value = parse_yaml(text, f"--set {key}").data
        data = _changed(document.data, re.findall(r"[^.\[\]]+", key), value, done, setting)
        document = Document(document.name, data, (*document.overridden, tuple(done)))
    return document
