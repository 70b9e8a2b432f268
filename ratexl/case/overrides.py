"""`--set key=value`: change the document before it is validated."""

import re
from collections.abc import Sequence
from copy import copy
from typing import Any

from ratexl.case.document import Document, parse_yaml
from ratexl.case.fields import MAY_BE_IN_A_FILE, names_a_file, spell_out_layer
from ratexl.errors import refusal

_KEY = re.compile(r"[^.\[\]]+(?:\.[^.\[\]]+|\[\d{1,6}\]){0,9}")


def _changed(node: Any, key: list[str], value: Any, done: list[str | int], setting: str) -> Any:
    """A copy of `node` with `value` at `key`. Copies keep aliases of it as they were.

    `done` is the way to `node`, and grows to be the way to the value.
    """
    node = _spelt_out(node, done)
    at: Any = key[0]
    if isinstance(node, list):
        at = _position(node, at, setting)
        child = node[at]
    else:
        if not isinstance(node, dict):
            node = {}
        child = node.get(at)
    node = copy(node)
    done.append(at)
    if len(key) > 1:
        node[at] = _changed(child, key[1:], value, done, setting)
    elif value is not None or "headers" in done:  # There, null leaves a column out.
        node[at] = value
    elif child is None:
        raise refusal(f"--set {setting}", "the case has no such key to remove.")
    else:
        del node[at]
    return node


def _spelt_out(node: Any, at: list[str | int]) -> Any:
    """A layer or a file's name that is written as a text, as the mapping that it stands for."""
    if not isinstance(node, str):
        return node
    if len(at) == 2 and at[0] == "layers":
        return spell_out_layer(node, strict=False)
    if at in (["profiles"], ["claims"], ["event_curve"]):
        return {"file": node}
    if tuple(at) in MAY_BE_IN_A_FILE and names_a_file(node):
        return {"file": node}
    return node


def _position(items: list[Any], part: str, setting: str) -> int:
    """Of the item that `part` names or numbers."""
    names = [each.get("name") if isinstance(each, dict) else each for each in items]
    if part in names:
        return names.index(part)
    if part.isdecimal() and int(part) < len(items):
        return int(part)
    found = f'"{part}" is not one of the {len(items)} items there.'
    raise refusal(f"--set {setting}", found, "Give an item's name, or count from 0.")


def apply_overrides(document: Document, settings: Sequence[str]) -> Document:
    """The document with each `key=value` applied in turn."""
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
        parts = re.findall(r"[^.\[\]]+", key)
        data = _changed(document.data, parts, value, done, setting)
        document = document._replace(data=data, overridden=(*document.overridden, tuple(done)))
    return document
