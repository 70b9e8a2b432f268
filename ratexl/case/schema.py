"""The JSON schema of a case, from its models."""

import json
from typing import Any

from pydantic.json_schema import models_json_schema

from ratexl.case.curves import CurveModel
from ratexl.case.fields import Model
from ratexl.case.models import CaseModel
from ratexl.case.table_models import FileTable, InlineTable
from ratexl.case.typed_table import only_in_files
from ratexl.curves.mbbefd import NAMED
from ratexl.intake.frame import CLAIMS, EVENTS, PROFILES, Shape


def _ref(name: str) -> dict[str, str]:
    return {"$ref": f"#/$defs/{name}"}


def _says_something(key: str, value: Any) -> bool:
    is_empty_default = key == "default" and value in (None, [], {})
    return key != "title" and not is_empty_default


def _tidy(node: Any) -> Any:
    """Link the raw parts, and drop the nulls: a key may be left out, but not left blank."""
    if isinstance(node, list):
        return [_tidy(each) for each in node]
    if not isinstance(node, dict):
        return node
    node = {key: _tidy(value) for key, value in node.items() if _says_something(key, value)}
    if "part" in node:
        node |= _ref(node.pop("part"))
    if {"type": "null"} in node.get("anyOf", ()):
        node["anyOf"].remove({"type": "null"})
        if len(node["anyOf"]) == 1:
            node = node.pop("anyOf")[0] | node
    return node


def _table(shape: Shape) -> dict[str, Any]:
    columns: dict[str, Any] = {name: {} for name in shape.kinds if name not in only_in_files(shape)}
    rows = {
        "type": "array",
        "items": {"type": "object", "properties": columns, "additionalProperties": False},
    }
    return {"anyOf": [{"type": "string"}, rows, _ref("InlineTable"), _ref("FileTable")]}


def case_schema() -> str:
    """The schema as the text of a JSON file."""
    models: list[type[Model]] = [CaseModel, CurveModel, FileTable, InlineTable]
    _, generated = models_json_schema([(model, "validation") for model in models])
    parts = _tidy(generated["$defs"])
    clause = parts["LayerModel"]["properties"]["index_clause"]
    clause["anyOf"] = [{"const": "full"}, {"$ref": clause.pop("$ref")}]
    parts["Curve"] = {"anyOf": [{"type": "string", "examples": list(NAMED)}, _ref("CurveModel")]}
    points = {"type": "object", "additionalProperties": {"type": ["number", "string"]}}
    parts["Points"] = {
        "anyOf": [{"type": ["string", "array"]}, points, _ref("InlineTable"), _ref("FileTable")]
    }
    parts["ByYear"] = {"anyOf": [points, {"type": "string"}, _ref("FileTable")]}
    parts["TrendOrByYear"] = {"anyOf": [{"type": "number"}, _ref("ByYear")]}
    parts["FactorsOrEstimate"] = {"anyOf": [{"const": "estimate"}, points]}
    case = parts.pop("CaseModel")
    for key, shape in (("profiles", PROFILES), ("claims", CLAIMS), ("event_curve", EVENTS)):
        case["properties"][key] = {
            "description": case["properties"][key]["description"],
            **_table(shape),
        }
    dialect = "https://json-schema.org/draft/2020-12/schema"
    schema = {"$schema": dialect, "title": "ratexl case", **case, "$defs": parts}
    return json.dumps(schema, indent=2) + "\n"
