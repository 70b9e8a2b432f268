"""The tables of `curve`."""

from collections.abc import Iterator, Sequence

import numpy as np

from ratexl.amounts import percent, short
from ratexl.arrays import Array, floats
from ratexl.curves.base import Curve, ExposureCurve, SeverityCurve
from ratexl.curves.choice import Blend, Choice, CTable, Dated
from ratexl.curves.mbbefd import MBBEFD
from ratexl.curves.tabulated import ILFTable
from ratexl.errors import listed, refusal
from ratexl.notes import Notes
from ratexl.review.curves import STILL_PRICES
from ratexl.tables.table import Kind, Row, Table, across

SHARES = (0.0, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
LIMITS = (1e5, 2.5e5, 5e5, 1e6, 2e6, 5e6, 1e7)


def plain_curves(choice: Choice, notes: Notes) -> Iterator[tuple[str, Curve]]:
    """The curves that a choice is made of, with a name for each."""
    if isinstance(choice, CTable):
        yield from (
            (f"c={c:g} at {short(size)}", MBBEFD.from_c(c))
            for size, c in zip(choice.sizes, choice.c)
        )
    elif isinstance(choice, Blend):
        notes.assume(
            "curve",
            "A blend weights the exposure factors of its curves, which are shown one by one.",
        )
        for weight, part in choice.parts:
            yield from (
                (f"{percent(weight)} {name}", curve) for name, curve in plain_curves(part, notes)
            )
    elif isinstance(choice, Dated):
        notes.assume(
            "curve", f"The curve is shown in the money of {choice.year}; a case trends it."
        )
        yield from plain_curves(choice.curve, notes)
    else:
        yield from choice.named_curves()


def usual_points(curve: Curve) -> Array:
    if isinstance(curve, ExposureCurve):
        return floats([*SHARES, *[curve.reach] * (curve.reach > 1)])
    if isinstance(curve, ILFTable):
        return curve.knots[1:]
    if curve.reach == np.inf and not curve.survival(LIMITS[0]) < 1e-6:
        return floats(LIMITS)
    ladder = np.outer(10.0 ** np.arange(-9, 20), [1, 2, 5]).ravel()
    return ladder[: np.argmax(curve.survival(ladder) < 1e-6) + 1][-8:]


def _severity_rows(
    name: str, curve: SeverityCurve, x: Array, base: float | None, notes: Notes
) -> list[Row]:
    base = base or float(usual_points(curve)[0])
    lev, ilf, slope = curve.lev(x), curve.ilf(x, base), curve.survival(x)
    if np.isnan(ilf).any():
        raise refusal(
            "--at" if np.isnan(lev).any() else "--base",
            f"the {name} ends at {short(curve.covers[1])}.",
            "Stay within it; nothing is extrapolated.",
        )
    if ((x > 0) & (x < curve.covers[0])).any() or base < curve.covers[0]:
        notes.warn(
            f"The {name} starts at {short(curve.covers[0])}; below that it is drawn straight to 0."
        )
    if (x > curve.covers[1]).any():
        notes.warn(f"Above {short(curve.covers[1])}, the {name} are taken to decay exponentially.")
    notes.assume("base", f"The ILF is based on {short(base)}.")
    if not curve.absolute:
        notes.assume(
            "survival",
            f"The {name} gives only ratios, so survival is that of a claim above {short(base)}.",
        )
        with np.errstate(all="ignore"):
            slope = np.where(x >= base, slope / curve.survival(base), np.nan)
    total = float(curve.lev(np.inf))
    return across(
        x,
        lev / total if np.isfinite(total) else None,
        slope,
        None,
        lev if curve.absolute else None,
        ilf,
        name,
    )


def consistency(name: str, table: ILFTable) -> list[Row]:
    """Waite et al. (2008), section 3. Each difference looks up from its limit."""
    first = np.append(table.slopes[1:-1], np.nan)
    second = np.append(np.diff(first), np.nan)
    noise = 1e-9 * np.abs(first)
    verdicts = np.select(
        [first < 0, second > noise, np.abs(second) <= noise],
        ["fails: falls", "fails: steepens", "no claims end here"],
        "",
    )
    return across(name, table.knots[1:], table.values[1:], first, second, verdicts)


def consistency_tables(curves: Sequence[tuple[str, Curve]], notes: Notes) -> list[Table]:
    tables = [(name, curve) for name, curve in curves if isinstance(curve, ILFTable)]
    failures = [curve.inconsistency() for _, curve in tables if not curve.consistent]
    for failure in failures:
        notes.warn(f"{failure} {STILL_PRICES}")
    columns: dict[str, Kind] = {
        "curve": "text",
        "limit": "bound",
        "factor": "number",
        "first_difference": "number",
        "second_difference": "number",
        "test": "text",
    }
    rows = [row for name, curve in tables for row in consistency(name, curve)]
    return (
        [
            Table(
                "consistency",
                "Consistency of the factors",
                columns,
                rows,
                " ".join(failures) or "The factors rise, and ever more slowly.",
            )
        ]
        if tables
        else []
    )


def curve_tables(
    curves: Sequence[tuple[str, Curve]], at: Sequence[float], base: float | None, notes: Notes
) -> list[Table]:
    rows: list[Row] = []
    properties: list[Row] = []
    for name, curve in curves:
        x = floats(at) if at else usual_points(curve)
        if isinstance(curve, SeverityCurve):
            rows += _severity_rows(name, curve, x, base, notes)
            properties.append(
                (name, float(curve.lev(np.inf)) if curve.absolute else None, *[None] * 5)
            )
        elif isinstance(curve, ExposureCurve):
            if x.max() > 10 or base:
                raise refusal(
                    "--base" if base else "--at",
                    f"{name} is an exposure curve: it takes shares of the insured value, and no "
                    "base limit.",
                    "Write it like `--at 50%`.",
                )
            rows += across(
                x, curve.exposure(x), curve.survival(x), curve.density(x), None, None, name
            )
            properties.append(
                (
                    name,
                    curve.mean,
                    curve.total_loss_probability,
                    curve.quantile(0.5),
                    *(getattr(curve, key, None) for key in "cbg"),
                )
            )
    in_money = any(isinstance(curve, SeverityCurve) for _, curve in curves)
    columns: dict[str, Kind] = {
        "x": "bound" if in_money else "percent",
        "exposure": "number",
        "survival": "number",
        "density": "number",
        "lev": "money",
        "ilf": "number",
        "curve": "text",
    }
    table = Table("curve", listed(name for name, _ in curves), columns, rows)
    about: dict[str, Kind] = {
        "curve": "text",
        "mean": "number",
        "total_loss_probability": "number",
        "median": "number",
        "c": "number",
        "b": "number",
        "g": "number",
    }
    summary = Table("properties", "Properties", about, properties)
    shown = table.only(*["curve"] * (len(curves) > 1), *list(columns)[:-1])
    return [
        table._replace(brief=shown),
        summary._replace(brief=summary.only(where=lambda row: row["mean"] is not None)),
        *consistency_tables(curves, notes),
    ]
