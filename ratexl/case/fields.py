"""The kinds of value in a case, each read from its raw text, and the base of its models."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Annotated, Any, TypeVar, get_args

from pydantic import BaseModel, BeforeValidator, ConfigDict, TypeAdapter, ValidationError
from pydantic_core import core_schema

from ratexl.amounts import parse_amount, parse_layer, parse_number
from ratexl.case.document import Document, Key
from ratexl.errors import MOST_SHOWN, UNSHOWN_MEND, Problem, suggest

M = TypeVar("M", bound="Model")


# A model's docstring becomes its description in the published schema, so most have none.
class Model(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


class FaultError(ValueError):
    """A fault that a model finds in one of its keys, or at a path of keys below it."""

    def __init__(self, key: str | tuple[str, ...], message: str) -> None:
        super().__init__(message)
        self.path = (key,) if isinstance(key, str) else key


class ReadBy:
    """A field that this function reads from raw YAML, raising ValueError for a fault.

    Pydantic's PlainValidator also works out how to write the field, which slows every start.
    """

    def __init__(self, read: Callable[[Any], Any]) -> None:
        self.read = read

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        return core_schema.no_info_plain_validator_function(self.read)


class _BuiltWhenGiven:
    """Puts off building a field's validator until a case gives that field."""

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        adapter = cache(lambda: TypeAdapter(source))
        return core_schema.no_info_plain_validator_function(
            lambda value: adapter().validate_python(value), metadata={"adapter": adapter}
        )

    def __get_pydantic_json_schema__(self, core: Any, handler: Any) -> Any:
        return handler(core["metadata"]["adapter"]().core_schema)


Rare = Annotated[M | None, _BuiltWhenGiven()]
"""An optional section that most cases leave out, so that they start sooner without it."""


class Schema:
    """The JSON schema of a field whose validator takes raw YAML."""

    def __init__(self, **schema: Any) -> None:
        self.schema = schema

    def __get_pydantic_json_schema__(self, core: Any, handler: Any) -> dict[str, Any]:
        return dict(self.schema)


def also_accepting(extra: dict[str, Any]) -> Any:
    """Adds one more form to a field's schema."""
    return lambda schema: schema["anyOf"].append(extra)


def scalar(value: Any) -> str:
    """The text of a single value. Raises ValueError for a blank, a list or a mapping."""
    if value is None:
        raise ValueError("this is blank.\nWrite a value, or remove it.")
    if not isinstance(value, str):
        raise ValueError("this is a list or a mapping.\nWrite a single value.")
    return value


def amount(*, zero: bool = True, unlimited: bool = False) -> Callable[[Any], float]:
    """A reader of amounts that are not negative."""

    def read(value: Any) -> float:
        number = parse_amount(scalar(value), unlimited=unlimited)
        if number < 0 or (number == 0 and not zero):
            allowed = "of 0 or more" if zero else "above 0"
            raise ValueError(f"{value} is too low.\nWrite a figure {allowed}.")
        return number

    return read


def ratio(most: float, *, zero: bool = True, least: float = 0.0) -> Callable[[Any], float]:
    """A reader of ratios. Where `most` is above 100%, a `%` sign allows up to 1,000%."""

    def read(value: Any) -> float:
        number = parse_number(scalar(value))
        if number > most and not value.endswith("%"):
            raise ValueError(
                f"{value} would be {number:,.0%}.\nWrite `{value}%` or `{number / 100:g}`."
            )
        highest = most if most <= 1 else 10
        if not least <= number <= highest or (number == 0 and not zero):
            low = f"from {least:.0%}" if zero else "above 0% and"
            raise ValueError(f"{value} is out of range.\nWrite a ratio {low} up to {most:.0%}.")
        return number

    return read


def number(least: float, most: float) -> Callable[[Any], float]:
    """A reader of figures from `least` to `most`."""

    def read(value: Any) -> float:
        figure = parse_number(scalar(value))
        if not least <= figure <= most:
            raise ValueError(
                f"{value} is out of range.\nWrite a figure from {least:g} to {most:g}."
            )
        return figure

    return read


def whole(least: int, most: int, what: str = "whole number") -> Callable[[Any], int]:
    """A reader of whole numbers from `least` to `most`, which errors call `what`."""

    def read(value: Any) -> int:
        is_whole = re.fullmatch(r"[0-9]{1,9}(\.0+)?", scalar(value))
        if not is_whole or not least <= float(value) <= most:
            raise ValueError(f'"{value[:40]}" is not a {what}.\nWrite one from {least} to {most}.')
        return int(float(value))

    return read


read_year = whole(0, 9999, "year")


def read_flag(value: Any) -> bool:
    """True or false, or yes or no."""
    word = scalar(value).lower()
    if word not in ("true", "false", "yes", "no"):
        raise ValueError(f'"{value[:40]}" is neither true nor false.\nWrite `true` or `false`.')
    return word in ("true", "yes")


def _each_year_once(value: Any) -> Any:
    if isinstance(value, dict):
        years = [float(key) for key in value if re.fullmatch(r"[0-9]+(\.0+)?", key)]
        if len(set(years)) < len(years):
            raise ValueError("a year is given twice.\nKeep one of them.")
    return value


MAY_BE_IN_A_FILE = (
    ("experience", "premiums"),
    ("experience", "on_level_premiums"),
    ("indices", "claims"),
    ("indices", "tariff"),
)
"""The keys that hold figures by year, or a file's table of them."""


@dataclass(frozen=True)
class InFile:
    """A path, or a mapping with `file`, that stands for figures by year and is not read yet."""

    raw: Any


def names_a_file(value: Any) -> bool:
    """Whether it is a mapping with `file`, or a text other than a figure such as 4% or 10m."""
    if isinstance(value, dict):
        return "file" in value
    if not isinstance(value, str):
        return False
    return not re.fullmatch(r"[-+\d.,_'’\s]*(e[-+]?\d+)?\s?(k|mn?|bn|%|‰)?", value.strip().lower())


def as_list(value: Any) -> Any:
    """A list as it is, and anything else as a list of one."""
    return value if isinstance(value, list) else [value]


def spell_out_layer(value: Any, strict: bool = True) -> Any:
    """`3.5m xs 1.5m` as a mapping."""
    if not isinstance(value, str):
        return value
    try:
        priority, cover = parse_layer(value)
    except ValueError:
        if strict:
            raise
        return value
    return {"priority": repr(priority), "cover": repr(cover)}


_FIGURE = Schema(type=["number", "string"])
Text = Annotated[str, ReadBy(scalar), Schema(type=["string", "number"])]
Flag = Annotated[bool, ReadBy(read_flag), Schema(type="boolean")]
Year = Annotated[int, ReadBy(read_year), Schema(type="integer")]
Row = Annotated[int, ReadBy(whole(1, 10**8)), Schema(type="integer")]
Month = Annotated[int, ReadBy(whole(1, 12, "month")), Schema(type="integer")]
Number = Annotated[float, ReadBy(number(-1e30, 1e30)), _FIGURE]
Amount = Annotated[float, ReadBy(amount()), _FIGURE]
Positive = Annotated[float, ReadBy(amount(zero=False)), _FIGURE]
Ceiling = Annotated[float, ReadBy(amount(zero=False, unlimited=True)), _FIGURE]
Fraction = Annotated[float, ReadBy(ratio(1)), _FIGURE]
Share = Annotated[float, ReadBy(ratio(1, zero=False)), _FIGURE]
Rate = Annotated[float, ReadBy(ratio(3)), _FIGURE]
LossRatio = Annotated[float, ReadBy(ratio(3, zero=False)), _FIGURE]
Multiple = Annotated[float, ReadBy(ratio(10, zero=False)), _FIGURE]
Trend = Annotated[float, ReadBy(ratio(1, least=-0.5)), _FIGURE]
Factor = Annotated[float, ReadBy(number(0.1, 50)), _FIGURE]
Lines = Annotated[float, ReadBy(number(0, 1000)), _FIGURE]
Spread = Annotated[float, ReadBy(number(0, 2)), _FIGURE]
Alpha = Annotated[float, ReadBy(number(0.05, 50)), _FIGURE]
Dispersion = Annotated[float, ReadBy(number(1, 1000)), _FIGURE]
Expected = Annotated[float, ReadBy(number(1e-12, 1e6)), _FIGURE]
ByYear = BeforeValidator(_each_year_once)
# Read by their own modules, which also write their schemas.
RawTable = Annotated[Any, Schema(part="Table")]
RawPoints = Annotated[Any, Schema(part="Points")]
RawCurve = Annotated[Any, Schema(part="Curve")]


def _keys_at(annotation: Any, key: Key) -> list[str]:
    """The keys of the model that holds `key`."""
    if isinstance(annotation, type) and issubclass(annotation, Model):
        fields = annotation.model_fields
        for depth, part in enumerate(key[:-1]):
            if part in fields:
                return _keys_at(fields[str(part)].annotation, key[depth + 1 :])
        return [field.alias or name for name, field in fields.items()]
    for argument in get_args(annotation):
        keys = _keys_at(argument, key)
        if keys:
            return keys
    return []


_UNKNOWN = "this key is not known."
_FIXED_MESSAGES = {
    "list_type": "this is not a list.\nWrite it like `[first, second]`.",
    "too_short": "this is empty.\nGive at least one item.",
}


def _message(error: Any, model: type[Model], key: Key) -> str:
    """One of pydantic's errors in our words: what was found, then the mend."""
    match error["type"]:
        case "missing":
            return f"this key is missing.\nAdd `{key[-1]}:` with its value."
        case "extra_forbidden":
            return f"{_UNKNOWN}\n{suggest(str(key[-1]), _keys_at(model, key))}"
        case "value_error":
            return str(error["ctx"]["error"])
        case "model_type" | "dict_type":
            return _not_a_mapping(_keys_at(model, [*key, ""]))
        case "too_long":
            return f"this has too many items.\nThe limit is {error['ctx']['max_length']:,}."
        case "literal_error":
            return (
                f'"{str(error["input"])[:40]}" is not a choice here.\n'
                f"Write {error['ctx']['expected']}."
            )
    return _FIXED_MESSAGES.get(error["type"], str(error["msg"]))


def _not_a_mapping(keys: list[str]) -> str:
    if keys:
        return f"this is not a mapping.\nWrite one with keys from: {', '.join(keys)}."
    return "this is not a mapping.\nWrite it like `{2024: ..., 2025: ...}`."


def validate(
    model: type[M], data: Any, document: Document, at: Key = ()
) -> tuple[M | None, list[tuple[Key, Problem]]]:
    """The model, or every fault in `data` with its key."""
    try:
        return model.model_validate(data), []
    except ValidationError as errors:
        found = errors.errors(include_url=False)
    keys = [[part for part in error["loc"] if part != "[key]"] for error in found]
    unknown = [i for i, error in enumerate(found) if error["type"] == "extra_forbidden"]
    unknown.sort(key=lambda i: document.line([*at, *keys[i]]))
    unshown = set(unknown[MOST_SHOWN:])
    faults: list[tuple[Key, Problem]] = []
    for i, (error, key) in enumerate(zip(found, keys)):
        message = f"{_UNKNOWN}\n{UNSHOWN_MEND}" if i in unshown else _message(error, model, key)
        cause = error.get("ctx", {}).get("error")
        if isinstance(cause, FaultError):
            key += cause.path
        faults.append((key, document.problem([*at, *key], message)))
    return None, faults
