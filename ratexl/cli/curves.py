"""The commands that work on a curve or a bare file."""

import math
from collections.abc import Sequence
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, NamedTuple

import typer

from ratexl.cli import options as o
from ratexl.cli.emit import Destination, start
from ratexl.errors import refusal
from ratexl.limits import MOST_RESAMPLES
from ratexl.notes import Notes

if TYPE_CHECKING:
    from ratexl.portfolio.profile import Profile
    from ratexl.portfolio.split import Split


class Method(StrEnum):
    mle = "mle"
    tlmme = "tlmme"


def curve(
    specs: Annotated[
        list[str], typer.Argument(metavar="SPEC...", help="Curves, spelt as in a case.")
    ],
    at: Annotated[
        list[str] | None,
        typer.Option(
            "--at", metavar="X", help="A share of the value, or a limit. Can be repeated."
        ),
    ] = None,
    base: Annotated[
        str | None, typer.Option("--base", metavar="LIMIT", help="The limit whose ILF is 1.")
    ] = None,
    form: o.Format = None,
    out: o.Out = None,
    plot: o.Plot = None,
    strict: o.Strict = False,
) -> None:
    """Show or draw exposure and ILF curves.

    Example: ratexl curve Y3 "{mbbefd: {b: 0.5, g: 10}}" --at 50%
    """
    from ratexl.case.standalone import read_curve
    from ratexl.curves.shown import at_points
    from ratexl.review import curves as review
    from ratexl.tables.curves import curve_tables

    destination = Destination(form, out, plot)
    notes = Notes()
    curves = []
    inputs: list[Path] = []
    for choice, paths in [read_curve(spec, notes) for spec in specs]:
        review.review_choice(choice, notes)
        curves += choice.named_curves()
        inputs += paths
    points = [o.figure("--at", each, ratio=True) for each in at or ()]
    base_limit = None if base is None else o.figure("--base", base, zero=False)
    shown = at_points(curves, points, base_limit)
    for each in shown:
        review.review_points(each, notes)
    review.review_consistency(curves, notes)
    tables = curve_tables(shown)
    if destination.plot:
        from ratexl.output import drawing

        destination.draw(lambda: drawing.draw_curves(curves), inputs)
    destination.send(tables, notes, inputs, strict=strict)


def fit(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A CSV file or workbook of losses.")],
    rate: Annotated[
        str | None, typer.Option("--rate", metavar="COLUMN", help="The column of loss over size.")
    ] = None,
    loss: Annotated[
        str | None,
        typer.Option("--loss", metavar="COLUMN", help="The column of losses, or [A, B] to add."),
    ] = None,
    size: Annotated[
        str | None, typer.Option("--size", metavar="COLUMN", help="The column of insured values.")
    ] = None,
    models: Annotated[
        list[str] | None,
        typer.Option(
            "--model",
            metavar="NAME",
            help="mbbefd, swissre, oibeta, oiunif, oigbeta or oistpareto. Can be repeated; "
            "all by default.",
        ),
    ] = None,
    method: Annotated[
        Method,
        typer.Option("--method", help="Maximum likelihood, or total-loss and moment matching."),
    ] = Method.mle,
    threshold: Annotated[
        str,
        typer.Option("--threshold", metavar="AMOUNT", help="Only losses above this are listed."),
    ] = "0",
    by_size: Annotated[
        bool, typer.Option("--by-size", help="Also fit c by size band, as a c_table.")
    ] = False,
    bootstrap: Annotated[
        int,
        typer.Option(
            "--bootstrap", min=0, max=MOST_RESAMPLES, metavar="N", help="Resamples for intervals."
        ),
    ] = 0,
    seed: o.Seed = 1,
    sheet: o.Sheet = None,
    headers: o.Headers = None,
    where: o.Where = None,
    where_not: o.WhereNot = None,
    hidden: o.Hidden = None,
    combine: o.Combine = None,
    blank_is_nil: o.BlankIsNil = False,
    exchange_rates: o.ExchangeRates = None,
    scale: o.Scale = None,
    decimal: o.Decimal = None,
    encoding: o.Encoding = None,
    separator: o.Separator = None,
    form: o.Format = None,
    out: o.Out = None,
    plot: o.Plot = None,
    strict: o.Strict = False,
) -> None:
    """Fit exposure curves to a list of losses, and rank them.

    Example: ratexl fit losses.csv --loss Loss --size TIV --threshold 250k
    """
    from ratexl.analysis.fit import model_names
    from ratexl.case.standalone import bare_tables, loss_headers, read_losses
    from ratexl.curves.families import FAMILIES
    from ratexl.tables.fitting import Choices, fit_and_tabulate

    destination = Destination(form, out, plot)
    notes = Notes()
    floor = o.figure("--threshold", threshold)
    names = model_names(models or list(FAMILIES), "--model")
    if floor and method is Method.tlmme:
        raise refusal("--threshold", "moment matching needs every loss.", "Use --method mle.")
    reader = bare_tables(str(file), notes)
    reading = {
        "headers": loss_headers(str(file), rate, loss, size, headers),
        "where": where,
        "where_not": where_not,
        "hidden": hidden,
        "combine": combine,
        "blank_is_nil": blank_is_nil,
        "exchange_rates": exchange_rates,
        "sheet": sheet,
        "scale": scale,
        "decimal": decimal,
        "encoding": encoding,
        "separator": separator,
    }
    sample, sizes = read_losses(reader, file, reading, floor, by_size)
    choices = Choices(names, method.value, by_size, bootstrap, seed)
    fits, tables = fit_and_tabulate(sample, sizes, choices, str(file), notes)
    if destination.plot:
        from ratexl.output import drawing

        destination.draw(lambda: drawing.draw_fits(fits, sample), reader.opened)
    destination.send(tables, notes, reader.opened, strict=strict)


class _Banded(NamedTuple):
    """Profiles to split, with the split that their source asks for."""

    profiles: "dict[Any, Profile]"
    split: "Split | None"
    notes: Notes
    inputs: Sequence[Path]


def _read_bands(file: Path, settings: list[str] | None, reading: dict[str, Any]) -> _Banded:
    from ratexl.case.standalone import bare_tables, read_bare_profiles
    from ratexl.portfolio.split import Split

    is_case = file.suffix.lower() in (".yaml", ".yml", ".json")
    misplaced = any(reading.values()) if is_case else settings
    if misplaced:
        raise refusal(
            str(file),
            "--set is for a case, and the options for reading are for a bare file.",
            "Drop the one that does not apply.",
        )
    if is_case:
        case = start(file, settings).case
        return _Banded(
            profiles=dict(case.profiles),
            split=case.split,
            notes=case.origin.notes,
            inputs=case.origin.files,
        )
    reader = bare_tables(str(file), Notes())
    profiles = read_bare_profiles(reader, file, reading)
    return _Banded(profiles=profiles, split=Split(), notes=reader.notes, inputs=reader.opened)


def _with_options(split: "Split | None", step: str | None, min_one_risk: bool) -> "Split | None":
    """The split, with what --step and --min-one-risk change in it."""
    from ratexl.portfolio.split import Split

    if not step and not min_one_risk:
        return split
    split = split or Split()
    if step:
        width = o.figure("--step", step, zero=False)
        split = split._replace(steps=((math.inf, width),))
    if min_one_risk:
        split = split._replace(min_one_risk=True)
    return split


def split_bands(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A case, or a profile in a CSV file or workbook.")
    ],
    step: Annotated[
        str | None,
        typer.Option(
            "--step",
            metavar="AMOUNT",
            help="The widest sub-band; else the case's split, or ever finer.",
        ),
    ] = None,
    min_one_risk: Annotated[
        bool, typer.Option("--min-one-risk", help="Leave at least one risk in each sub-band.")
    ] = False,
    settings: o.Settings = None,
    sheet: o.Sheet = None,
    headers: o.Headers = None,
    where: o.Where = None,
    where_not: o.WhereNot = None,
    hidden: o.Hidden = None,
    combine: o.Combine = None,
    premium_per: o.PremiumPer = None,
    blank_is_nil: o.BlankIsNil = False,
    exchange_rates: o.ExchangeRates = None,
    scale: o.Scale = None,
    decimal: o.Decimal = None,
    encoding: o.Encoding = None,
    separator: o.Separator = None,
    form: o.Format = None,
    out: o.Out = None,
    strict: o.Strict = False,
) -> None:
    """Split a profile's bands, keeping their totals (appendix B).

    Example: ratexl split-bands profile.csv --step 5k
    """
    from ratexl.portfolio import split as splitting
    from ratexl.tables.profiles import bands_table

    destination = Destination(form, out)
    reading = {
        "sheet": sheet,
        "headers": headers,
        "where": where,
        "where_not": where_not,
        "hidden": hidden,
        "combine": combine,
        "premium_per": premium_per,
        "blank_is_nil": blank_is_nil,
        "exchange_rates": exchange_rates,
        "scale": scale,
        "decimal": decimal,
        "encoding": encoding,
        "separator": separator,
    }
    source = _read_bands(file, settings, reading)
    if all(profile.lower is None for profile in source.profiles.values()):
        raise refusal(
            str(file),
            "there are no bands to split.",
            "A banded profile has `lower` and `upper`; single risks and policies are priced as "
            "they are.",
        )
    split = _with_options(source.split, step, min_one_risk)
    try:
        bands = splitting.split_years(source.profiles, split)
    except splitting.TooFineError as error:
        raise refusal(
            "--step" if step else f"{file}: split",
            str(error),
            "Use a larger step, written in full like 5k.",
        ) from None
    table = bands_table("bands", "Sub-bands, in each year's own money", bands)
    destination.send([table], source.notes, source.inputs, strict=strict)
