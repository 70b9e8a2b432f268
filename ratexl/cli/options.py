"""The arguments and options that commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from ratexl.amounts import parse_amount, parse_number
from ratexl.errors import refusal
from ratexl.limits import HIGHEST_LEVEL, LOWEST_LEVEL

REPORT_LEVEL = 0.9
"""The level of a report's intervals, where `--interval` gives none."""


class FormatName(StrEnum):
    """The values of `--format`."""

    table = "table"
    csv = "csv"
    json = "json"


CaseFile = Annotated[
    Path, typer.Argument(metavar="CASE", help="The case's YAML file.", readable=False)
]
Format = Annotated[
    FormatName | None, typer.Option("--format", help="csv is the main table; json has them all.")
]
Out = Annotated[
    str | None,
    typer.Option(
        "--out",
        metavar="PATH",
        help="FILE.csv, FILE.json, FILE.xlsx, or a folder for a CSV file of each table.",
    ),
]
Settings = Annotated[
    list[str] | None,
    typer.Option(
        "--set", metavar="KEY=VALUE", help="Try a what-if, like loss_ratio=65%. Can be repeated."
    ),
]
Plot = Annotated[
    Path | None, typer.Option("--plot", metavar="FILE", help="Draw a chart: .png, .svg or .pdf.")
]
Strict = Annotated[bool, typer.Option("--strict", help="Exit with status 1 if there is a warning.")]
Force = Annotated[
    bool, typer.Option("--force", help="Replace a file even if ratexl did not write it.")
]
Bom = Annotated[
    bool, typer.Option("--bom", help="Mark CSV as UTF-8, so that Excel shows accents rightly.")
]
Interval = Annotated[
    str | None,
    typer.Option(
        "--interval", metavar="LEVEL", help="An interval for each expected rate, like 90%."
    ),
]
Seed = Annotated[
    int, typer.Option("--seed", min=0, metavar="N", help="The same seed gives the same draws.")
]

_READING = "Reading the file"
Sheet = Annotated[
    str | None,
    typer.Option(
        "--sheet", metavar="NAME", help="A sheet's name or a pattern.", rich_help_panel=_READING
    ),
]
Headers = Annotated[
    str | None,
    typer.Option(
        "--headers",
        metavar="MAPPING",
        help="Ours: theirs, like '{premium: GWP}'.",
        rich_help_panel=_READING,
    ),
]
Where = Annotated[
    str | None,
    typer.Option(
        "--where",
        metavar="MAPPING",
        help="Keep only these rows, like '{Class: Fire}'.",
        rich_help_panel=_READING,
    ),
]
WhereNot = Annotated[
    str | None,
    typer.Option(
        "--where-not", metavar="MAPPING", help="Leave these rows out.", rich_help_panel=_READING
    ),
]
Hidden = Annotated[
    str | None,
    typer.Option(
        "--hidden", metavar="CHOICE", help="include or skip hidden rows.", rich_help_panel=_READING
    ),
]
Combine = Annotated[
    str | None,
    typer.Option(
        "--combine",
        metavar="CHOICE",
        help="Rows with one id: latest or sum.",
        rich_help_panel=_READING,
    ),
]
PremiumPer = Annotated[
    str | None,
    typer.Option(
        "--premium-per",
        metavar="COLUMN",
        help="The policy whose premium is repeated.",
        rich_help_panel=_READING,
    ),
]
BlankIsNil = Annotated[
    bool,
    typer.Option(
        "--blank-is-nil", help="A blank is 0 in what is added up.", rich_help_panel=_READING
    ),
]
ExchangeRates = Annotated[
    str | None,
    typer.Option(
        "--exchange-rates", metavar="MAPPING", help="Like '{USD: 0.92}'.", rich_help_panel=_READING
    ),
]
Scale = Annotated[
    str | None,
    typer.Option(
        "--scale",
        metavar="MAPPING",
        help="A factor by column, like '{premium: 1k}'.",
        rich_help_panel=_READING,
    ),
]
Decimal = Annotated[
    str | None,
    typer.Option("--decimal", metavar="MARK", help="A point or a comma.", rich_help_panel=_READING),
]
Encoding = Annotated[
    str | None,
    typer.Option("--encoding", metavar="NAME", help="Like cp1250.", rich_help_panel=_READING),
]
Separator = Annotated[
    str | None,
    typer.Option(
        "--separator",
        metavar="MARK",
        help="A comma, a semicolon, | or tab.",
        rich_help_panel=_READING,
    ),
]


def figure(flag: str, text: str, *, ratio: bool = False, zero: bool = True) -> float:
    """An option's amount, or its ratio. It may not be negative, nor 0 unless `zero` allows."""
    parse = parse_number if ratio else parse_amount
    try:
        value = parse(text)
    except ValueError as error:
        found, _, mend = str(error).partition("\n")
        raise refusal(flag, found, mend) from None
    if value < 0 or (value == 0 and not zero):
        raise refusal(flag, f"{text} is too low.", "Write a figure above 0.")
    return value


def interval_level(text: str | None) -> float | None:
    """The level of `--interval` as a share, or None if no interval is asked for."""
    if text is None:
        return None
    level = figure("--interval", text, ratio=True)
    if not LOWEST_LEVEL <= level <= HIGHEST_LEVEL:
        raise refusal(
            "--interval", f"{text} is out of range.", "Write a level from 10% to 99.9%, like 90%."
        )
    return level
