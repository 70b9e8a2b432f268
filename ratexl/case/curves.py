"""A curve as a case spells it.

A new curve needs a field in `CurveModel`, and an entry in `_PARAMETRIC` or `TABULATED`.
"""

from collections import Counter
from collections.abc import Callable
from itertools import islice
from typing import Any

import numpy as np
from pydantic import Field

from ratexl.amounts import parse_amount
from ratexl.arrays import Array
from ratexl.case import fields as f
from ratexl.case.document import Key
from ratexl.case.tables import Tables
from ratexl.curves import destruction, severity, tabulated
from ratexl.curves.base import Choice, Curve, ExposureCurve, require
from ratexl.curves.choice import Blend, CTable, Dated
from ratexl.curves.mbbefd import MBBEFD, NAMED
from ratexl.errors import CaseError, suggest
from ratexl.intake import frame as shapes

MOST_BLENDED = 200
MOST_NESTED = 10
MOST_NAMED = 20
"""A message lists so many of the case's own curves."""
_DATING = ("year", "trend")
"""The keys that may stand beside the one that names the curve."""


class MbbefdModel(f.Model):
    a: f.Number | None = None
    b: f.Amount
    g: f.Positive | None = None


class UniformModel(f.Model):
    total_loss: f.Fraction = Field(0.0, description="The probability that a loss is total.")


class TruncatedParetoModel(UniformModel):
    a: f.Positive


class BetaModel(TruncatedParetoModel):
    b: f.Positive


class GeneralisedBetaModel(BetaModel):
    power: f.Positive


class MixedExponentialModel(f.Model):
    means: list[f.Positive]
    weights: list[f.Fraction]


class FiveParameterModel(f.Model):
    b: f.Amount
    q: f.Positive
    p: f.Fraction
    s: f.Amount
    t: f.Positive


class RiebesellModel(f.Model):
    z: f.Share = Field(description="What doubling the limit adds to the premium.")


class ParetoIlfModel(f.Model):
    beta: f.Share = Field(description="The ILF grows as the limit to the power 1 - beta.")


class LognormalModel(f.Model):
    mu: f.Number | None = None
    sigma: f.Positive | None = None
    mean: f.Positive | None = None
    cv: f.Multiple | None = None


class PartModel(f.Model):
    weight: f.Fraction
    curve: f.RawCurve


class CurveModel(f.Model):
    c: f.Amount | None = Field(None, description="The Swiss Re parameter.")
    c_table: f.RawPoints = Field(None, description="Insured value in the pricing year's money: c.")
    mbbefd: f.Rare[MbbefdModel] = Field(None, description="By b and g, or by a and b.")
    uniform: f.Rare[UniformModel] = None
    beta: f.Rare[BetaModel] = None
    generalised_beta: f.Rare[GeneralisedBetaModel] = None
    shifted_truncated_pareto: f.Rare[TruncatedParetoModel] = None
    table: f.RawPoints = Field(
        None, description="A first-loss scale. Share of the value: share of the loss."
    )
    empirical: f.RawPoints = Field(
        None, description="A list of destruction rates, or rate: weight."
    )
    mixed_exponential: f.Rare[MixedExponentialModel] = None
    five_parameter_pareto: f.Rare[FiveParameterModel] = None
    riebesell: f.Rare[RiebesellModel] = None
    pareto_ilf: f.Rare[ParetoIlfModel] = None
    lognormal: f.Rare[LognormalModel] = Field(
        None, description="By mu and sigma, or by mean and cv."
    )
    ilf_table: f.RawPoints = Field(None, description="Limit: increased limit factor, on any base.")
    lev_table: f.RawPoints = Field(None, description="Limit: limited expected value.")
    elf_table: f.RawPoints = Field(None, description="Limit: the share of the loss above it.")
    empirical_lev: f.RawPoints = Field(None, description="A list of ground-up claims.")
    blend: list[PartModel] | None = Field(
        None, description="Curves whose exposure factors are weighted."
    )
    year: f.Year | None = Field(None, description="The year in whose money a severity curve is.")
    trend: f.Trend | None = Field(
        None, description="Its yearly trend; the claims index if left out."
    )


def _inflated(partial: ExposureCurve, model: UniformModel) -> ExposureCurve:
    if model.total_loss:
        return destruction.OneInflated(partial, model.total_loss)
    return partial


def _mbbefd(model: MbbefdModel) -> Curve:
    if model.a is None and model.g is not None:
        return MBBEFD(model.b, model.g)
    if model.a is not None and model.g is None:
        return MBBEFD.from_ab(model.a, model.b)
    raise ValueError("MBBEFD has two parameters.\nGive b and g, or a and b.")


def _lognormal(model: LognormalModel) -> Curve:
    given = model.model_dump(exclude_unset=True)
    for name, value in given.items():
        require(value is not None, f"`{name}` is blank.\nWrite a value, or remove the key.")
    if given.keys() == {"mu", "sigma"}:
        return severity.Lognormal(**given)
    if given.keys() == {"mean", "cv"}:
        return severity.Lognormal.from_mean(**given)
    raise ValueError("a lognormal has two parameters.\nGive mu and sigma, or mean and cv.")


_PARAMETRIC: dict[str, Callable[[Any], Curve]] = {
    "c": MBBEFD.from_c,
    "mbbefd": _mbbefd,
    "uniform": lambda model: _inflated(destruction.Uniform(), model),
    "beta": lambda model: _inflated(destruction.Beta(model.a, model.b), model),
    "generalised_beta": lambda model: _inflated(
        destruction.GeneralisedBeta(model.a, model.b, model.power), model
    ),
    "shifted_truncated_pareto": lambda model: _inflated(
        destruction.ShiftedTruncatedPareto(model.a), model
    ),
    "mixed_exponential": lambda model: severity.MixedExponential(model.means, model.weights),
    "five_parameter_pareto": lambda model: severity.FiveParameterPareto(**dict(model)),
    "riebesell": lambda model: severity.Riebesell(model.z),
    "pareto_ilf": lambda model: severity.Riebesell.from_pareto(model.beta),
    "lognormal": _lognormal,
}


def _c_table(sizes: Array, c: Array) -> CTable:
    order = np.argsort(sizes)
    require(np.diff(sizes[order]) > 0, "an insured value is given twice.\nKeep one of them.")
    MBBEFD.from_c(c)  # Refuses a c that is out of range.
    return CTable(sizes[order], c[order])


TABULATED: dict[str, tuple[shapes.Shape, Any]] = {
    "c_table": (shapes.C_TABLE, _c_table),
    "table": (shapes.SCALE, tabulated.FirstLossScale),
    "empirical": (shapes.RATES, tabulated.Empirical),
    "ilf_table": (shapes.FACTORS, tabulated.ILFTable),
    "lev_table": (shapes.LIMITED_MEANS, lambda *points: tabulated.ILFTable(*points, absolute=True)),
    "elf_table": (shapes.FACTORS, tabulated.ExcessLossFactors),
    "empirical_lev": (shapes.AMOUNTS, tabulated.EmpiricalSeverity),
}


def _kinds(keys: Any) -> list[str]:
    """The keys of a mapping that name a curve."""
    if not isinstance(keys, dict):
        return []
    return [key for key in keys if key not in _DATING]


def _ready_made(curve: Curve) -> Curve:
    """A curve that a case in Python holds as an object."""
    is_one = np.ndim(curve.lev(1.0)) == 0
    require(is_one, "this is several curves at once.\nGive each parameter one figure.")
    require(curve.has_losses, "these parameters leave no loss to price.")
    return curve


def _dated(curve: Choice, model: CurveModel) -> Choice:
    if model.year is None:
        require(model.trend is None, "a trend needs the curve's `year`.\nAdd it.")
        return curve
    require(not curve.needs_size, "an exposure curve has no money in it to trend.\nRemove `year`.")
    require(
        all(part.year is None for part in curve.walk()),
        "a part of this curve is dated already.\nKeep one `year`.",
    )
    return Dated(curve, model.year, model.trend)


class Curves:
    """Reads the curves of one case. `named` is its `curves` section, still raw."""

    def __init__(self, tables: Tables, named: dict[str, Any]) -> None:
        self.tables = tables
        self.named = named
        self._read: dict[str, Choice] = {}
        self._reading: list[str] = []
        self.mentions = Counter[str]()
        """How often each name of the `curves` section has been asked for."""

    def by_name(self, name: str) -> Choice:
        """Raises ValueError for a name that means nothing."""
        if name in self.named:
            return self._own_curve(name)
        if name.lower() == "uniform":
            return destruction.Uniform()
        try:
            return MBBEFD.named(name)
        except ValueError:
            known = [*islice(self.named, MOST_NAMED), *NAMED]
            mend = f"Use one of {', '.join(known)}, or a mapping such as `{{c: 3}}`."
            raise ValueError(f'no curve is named "{name[:40]}".\n{mend}') from None

    def _own_curve(self, name: str) -> Choice:
        """A curve of the `curves` section, which is read once."""
        require(
            name not in self._reading and len(self._reading) < MOST_NESTED,
            f'the curve "{name}" is made of itself.\nSpell it out.',
        )
        self.mentions[name] += 1
        if name not in self._read:
            self._reading.append(name)
            try:
                self._read[name] = self.read(self.named[name], ["curves", name])
            finally:
                self._reading.pop()
        return self._read[name]

    def in_row(self, text: str) -> Choice:
        """A profile's `curve` cell: a name, a mapping, or a bare c."""
        if text in self.tables.row_curves:
            return self.read(*self.tables.row_curves[text])
        figure = text.lower().removeprefix("c").lstrip(" =:").replace(",", ".")
        is_number = figure.replace(".", "", 1).isdecimal()
        if is_number and text not in self.named:
            return MBBEFD.from_c(parse_amount(figure))
        return self.by_name(text)

    def read(self, raw: Any, key: Key) -> Choice:
        """The curve that is named or spelt out at `key`."""
        try:
            if isinstance(raw, Curve):
                return _ready_made(raw)
            if not isinstance(raw, dict):
                return self.by_name(f.scalar(raw))
            with np.errstate(all="ignore"):
                return self._spelt_out(raw, key)
        except CaseError:
            raise
        except ValueError as error:
            message = str(error)
            if "\n" not in message:
                message += "\nSee docs/curves.md for each curve's terms."
            kinds = _kinds(raw)
            if len(kinds) == 1:
                key = [*key, *kinds]
            raise CaseError(self.tables.document.problem(key, message)) from None

    def _spelt_out(self, raw: dict[str, Any], key: Key) -> Choice:
        model, faults = f.validate(CurveModel, raw, self.tables.document, key)
        if model is None:
            raise CaseError(*(problem for _, problem in faults))
        kinds = _kinds(raw)
        if not kinds:
            raise ValueError(
                f"this names no curve.\n{suggest('', _kinds(CurveModel.model_fields))}"
            )
        require(
            len(kinds) == 1,
            f"this is {' and '.join(kinds)} at once.\nKeep one, or weight them with `blend`.",
        )
        [kind] = kinds
        value = getattr(model, kind)
        require(None not in raw.values(), "a value is blank.\nWrite it, or remove its key.")
        if kind == "blend":
            curve = self._blend(value, [*key, kind])
        elif kind in TABULATED:
            curve = self._tabulated(kind, value, [*key, kind])
        else:
            curve = _PARAMETRIC[kind](value)
        require(curve.has_losses, "these parameters leave no loss to price.")
        return _dated(curve, model)

    def _blend(self, parts: list[PartModel], key: Key) -> Choice:
        total = sum(part.weight for part in parts)
        require(
            abs(total - 1) < 1e-3, f"the weights add up to {total:.1%}.\nMake them add up to 100%."
        )
        curves = [self.read(part.curve, [*key, i, "curve"]) for i, part in enumerate(parts)]
        count = 0
        for curve in curves:
            count += sum(1 for _ in curve.walk())
            require(count <= MOST_BLENDED, f"a blend may hold {MOST_BLENDED} curves.\nUse fewer.")
        require(
            len({curve.needs_size for curve in curves}) == 1,
            "this blends exposure and severity curves.\nKeep to one kind.",
        )
        return Blend(tuple((part.weight / total, curve) for part, curve in zip(parts, curves)))

    def _tabulated(self, kind: str, raw: Any, key: Key) -> Choice:
        shape, make = TABULATED[kind]
        frame = self.tables.frame(raw, key, shape)
        names = [name for name in shape.kinds if name in frame.columns and name not in shape.extras]
        require(
            frame.rows and shape.enough(names),
            f"this {shape.name} needs {' and '.join(shape.needs[0])}.\nGive them.",
        )
        for name in names:
            blank = np.isnan(frame.columns[name])
            if problems := frame.faults(blank, name, f"{name} is blank.", "Write its figure."):
                raise CaseError(*problems)
        curve: Choice = make(*(frame.columns[name] for name in names))
        if curve.rounding > tabulated.TABLE_NOISE:
            self.tables.notes.warn(
                f"{self.tables.document.place(key)}: the scale misses being concave by "
                f"{curve.rounding:.2g}, which is taken for rounding and smoothed away."
            )
        return curve
