"""The keys of a table: beside `file:`, or beside `rows:`."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from ratexl.case import fields as f

MOST_FILTERS = 1_000
"""Of headers in `where` or `where_not`, and of values for one of them."""


def _chosen(value: Any) -> str | list[str] | None:
    if not isinstance(value, list):
        return None if value is None else f.scalar(value)
    headers = [f.scalar(each) for each in value]
    if not headers or len(set(headers)) < len(headers):
        raise ValueError("this list is empty, or has a header twice.\nName each part once.")
    return headers[0] if len(headers) == 1 else headers


def _values(value: Any) -> list[str]:
    if value is None or not 0 < len(f.as_list(value)) <= MOST_FILTERS:
        raise ValueError(f'give from 1 to {MOST_FILTERS:,} values.\nFor a blank cell, write "".')
    return [f.scalar(each) for each in f.as_list(value)]


_TEXTS = f.Schema(type=["string", "number", "array"], items={"type": ["string", "number"]})
Names = Annotated[list[f.Text], BeforeValidator(f.as_list), _TEXTS]
Scale = Annotated[
    dict[str, f.Positive], Field(default_factory=dict, description="A factor on each named column.")
]
Chosen = Annotated[
    str | list[str] | None,
    f.ReadBy(_chosen),
    f.Schema(type=["string", "number", "array", "null"], items={"type": ["string", "number"]}),
]
Filters = dict[
    str,
    Annotated[
        list[str], f.ReadBy(_values), f.Schema(type=["string", "number", "boolean", "array"])
    ],
]


class FileTable(f.Model):
    file: Names = Field(description="A path from the case's folder, a pattern, or a list of them.")
    sheet: Names = Field([], description="A sheet's name, a pattern, or a list of them.")
    year: Annotated[list[f.Year], BeforeValidator(f.as_list), _TEXTS] = Field(
        [], description="The year of a table that has none; or one for each."
    )
    headers: dict[str, Chosen] = Field(
        {},
        description="Our column's name: their header, a list to add up, or null to leave it out.",
    )
    scale: Scale
    encoding: f.Text | None = Field(None, description="Such as cp1250.")
    separator: Literal[",", ";", "|", "\t", "tab"] | None = None
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark.")
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    header_row: f.Row | None = Field(None, description="The row that holds the headers.")
    last_row: f.Row | None = Field(None, description="The last row to read.")
    where: Filters = Field(
        {},
        max_length=MOST_FILTERS,
        description='Keep only these rows, by header: a value, a list, or like "> 0".',
    )
    where_not: Filters = Field({}, max_length=MOST_FILTERS, description="Leave these rows out.")
    hidden: Literal["include", "skip"] | None = Field(
        None, description="Hidden rows. Left out: included, with a warning."
    )
    combine: Literal["latest", "sum"] | None = Field(
        None, description="Rows with one id: the latest valuation, or the sum of movements."
    )
    premium_per: f.Text | None = Field(
        None, description="Their header for a policy whose premium is repeated on each site."
    )
    blank_is_nil: f.Flag = Field(
        False, description="Whether a blank is 0 among the columns or rows that are added up."
    )


class InlineTable(f.Model):
    columns: list[f.Text]
    rows: Annotated[Any, f.Schema(type="array", items={"type": "array"})]
    scale: Scale
