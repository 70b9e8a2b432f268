"""A curve as a case spells it."""

import math
from typing import Any

import numpy as np
from pydantic import Field

from ratexl.amounts import parse_amount
from ratexl.arrays import Array
from ratexl.case import fields as f
from ratexl.case.document import Key
from ratexl.case.tables import Tables
from ratexl.curves import destruction, severity, tabulated
from ratexl.curves.base import ExposureCurve, require
from ratexl.curves.choice import Blend, Choice, CTable, Dated, needs_size, walk
from ratexl.curves.mbbefd import MBBEFD, NAMED
from ratexl.errors import CaseError, suggest
from ratexl.intake import frame as shapes

MOST_BLENDED = 200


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
    mbbefd: MbbefdModel | None = Field(None, description="By b and g, or by a and b.")
    uniform: UniformModel | None = None
    beta: BetaModel | None = None
    generalised_beta: GeneralisedBetaModel | None = None
    shifted_truncated_pareto: TruncatedParetoModel | None = None
    table: f.RawPoints = Field(
        None, description="A first-loss scale. Share of the value: share of the loss."
    )
    empirical: f.RawPoints = Field(
        None, description="A list of destruction rates, or rate: weight."
    )
    mixed_exponential: MixedExponentialModel | None = None
    five_parameter_pareto: FiveParameterModel | None = None
    riebesell: RiebesellModel | None = None
    pareto_ilf: ParetoIlfModel | None = None
    lognormal: LognormalModel | None = Field(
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
    return destruction.OneInflated(partial, model.total_loss) if model.total_loss else partial


def _parametric(kind: str, model: Any) -> Choice:
    match kind:
        case "c":
            return MBBEFD.from_c(model)
        case "mbbefd":
            require(
                (model.a is None) != (model.g is None),
                "MBBEFD has two parameters.\nGive b and g, or a and b.",
            )
            return MBBEFD(model.b, model.g) if model.a is None else MBBEFD.from_ab(model.a, model.b)
        case "uniform":
            return _inflated(destruction.Uniform(), model)
        case "beta":
            return _inflated(destruction.Beta(model.a, model.b), model)
        case "generalised_beta":
            return _inflated(destruction.GeneralisedBeta(model.a, model.b, model.power), model)
        case "shifted_truncated_pareto":
            return _inflated(destruction.ShiftedTruncatedPareto(model.a), model)
        case "mixed_exponential":
            return severity.MixedExponential(model.means, model.weights)
        case "five_parameter_pareto":
            return severity.FiveParameterPareto(**dict(model))
        case "riebesell":
            return severity.Riebesell(model.z)
        case "pareto_ilf":
            return severity.Riebesell.from_pareto(model.beta)
    given = model.model_fields_set
    require(
        given in ({"mu", "sigma"}, {"mean", "cv"}),
        "a lognormal has two parameters.\nGive mu and sigma, or mean and cv.",
    )
    return (
        severity.Lognormal(model.mu, model.sigma)
        if "mu" in given
        else severity.Lognormal.from_mean(model.mean, model.cv)
    )


def _c_table(sizes: Array, c: Array) -> CTable:
    order = np.argsort(sizes)
    require(np.diff(sizes[order]) > 0, "an insured value is given twice.\nKeep one of them.")
    MBBEFD.from_c(c)
    return CTable(sizes[order], c[order])


_TABULATED: dict[str, tuple[shapes.Shape, Any]] = {
    "c_table": (shapes.C_TABLE, _c_table),
    "table": (shapes.SCALE, tabulated.FirstLossScale),
    "empirical": (shapes.RATES, tabulated.Empirical),
    "ilf_table": (shapes.FACTORS, tabulated.ILFTable),
    "lev_table": (shapes.FACTORS, lambda *points: tabulated.ILFTable(*points, absolute=True)),
    "elf_table": (shapes.FACTORS, tabulated.ExcessLossFactors),
    "empirical_lev": (shapes.AMOUNTS, tabulated.EmpiricalSeverity),
}


class Curves:
    """Reads the curves of one case. `named` is its `curves` section, still raw."""

    def __init__(self, tables: Tables, named: dict[str, Any]) -> None:
        self.tables, self.named = tables, named
        self._read: dict[str, Choice] = {}
        self._reading: list[str] = []

    def by_name(self, name: str) -> Choice:
        """Raises ValueError for a name that means nothing."""
        if name in self.named:
            require(
                name not in self._reading and len(self._reading) < 10,
                f'the curve "{name}" is made of itself.\nSpell it out.',
            )
            if name not in self._read:
                self._reading.append(name)
                try:
                    self._read[name] = self.read(self.named[name], ["curves", name])
                finally:
                    self._reading.pop()
            return self._read[name]
        if name.lower() == "uniform":
            return destruction.Uniform()
        try:
            return MBBEFD.named(name)
        except ValueError:
            known = [*self.named, *NAMED]
            mend = f"Use one of {', '.join(known)}, or a mapping such as `{{c: 3}}`."
            raise ValueError(f'no curve is named "{name[:40]}".\n{mend}') from None

    def in_row(self, text: str) -> Choice:
        """A profile's `curve` cell: a name, a mapping, or a bare c."""
        if text in self.tables.row_curves:
            return self.read(*self.tables.row_curves[text])
        bare = text.lower().removeprefix("c").lstrip(" =:").replace(",", ".")
        if text not in self.named and bare.replace(".", "", 1).isdecimal():
            return MBBEFD.from_c(parse_amount(bare))
        return self.by_name(text)

    def read(self, raw: Any, key: Key) -> Choice:
        try:
            if not isinstance(raw, dict):
                return self.by_name(f.scalar(raw))
            with np.errstate(all="ignore"):
                return self._spelt_out(raw, key)
        except CaseError:
            raise
        except ValueError as error:
            kinds = (
                [kind for kind in raw if kind not in ("year", "trend")]
                if isinstance(raw, dict)
                else []
            )
            message = (
                str(error)
                if "\n" in str(error)
                else f"{error}\nSee docs/curves.md for each curve's terms."
            )
            raise CaseError(
                self.tables.document.problem([*key, *kinds[: len(kinds) == 1]], message)
            ) from None

    def _spelt_out(self, raw: dict[str, Any], key: Key) -> Choice:
        model, faults = f.validate(CurveModel, raw, self.tables.document, key)
        if model is None:
            raise CaseError(*(problem for _, problem in faults))
        kinds = [kind for kind in raw if kind not in ("year", "trend")]
        require(kinds, f"this names no curve.\n{suggest('', list(CurveModel.model_fields)[:-2])}")
        require(
            len(kinds) == 1,
            f"this is {' and '.join(kinds)} at once.\nKeep one, or weight them with `blend`.",
        )
        kind, value = kinds[0], getattr(model, kinds[0])
        require(None not in raw.values(), "a value is blank.\nWrite it, or remove its key.")
        if kind == "blend":
            curve = self._blend(value, [*key, kind])
        elif kind in _TABULATED:
            curve = self._tabulated(kind, value, [*key, kind])
        else:
            curve = _parametric(kind, value)
        if isinstance(curve, ExposureCurve):
            require(0 < curve.mean < math.inf, "these parameters leave no loss to price.")
        if model.year is None:
            require(model.trend is None, "a trend needs the curve's `year`.\nAdd it.")
            return curve
        require(
            not needs_size(curve), "an exposure curve has no money in it to trend.\nRemove `year`."
        )
        require(
            not any(isinstance(part, Dated) for part in walk(curve)),
            "a part of this curve is dated already.\nKeep one `year`.",
        )
        return Dated(curve, model.year, model.trend)

    def _blend(self, parts: list[PartModel], key: Key) -> Choice:
        total = sum(part.weight for part in parts)
        require(
            abs(total - 1) < 1e-3, f"the weights add up to {total:.1%}.\nMake them add up to 100%."
        )
        curves = [self.read(part.curve, [*key, i, "curve"]) for i, part in enumerate(parts)]
        count = 0
        for curve in curves:
            count += sum(1 for _ in walk(curve))
            require(count <= MOST_BLENDED, f"a blend may hold {MOST_BLENDED} curves.\nUse fewer.")
        require(
            len(set(map(needs_size, curves))) == 1,
            "this blends exposure and severity curves.\nKeep to one kind.",
        )
        return Blend(tuple((part.weight / total, curve) for part, curve in zip(parts, curves)))

    def _tabulated(self, kind: str, raw: Any, key: Key) -> Choice:
        shape, make = _TABULATED[kind]
        frame = self.tables.frame(raw, key, shape)
        names = [name for name in shape.kinds if name in frame.columns]
        require(
            frame.rows and shape.enough(names),
            f"this {shape.name} needs {' and '.join(shape.needs[0])}.\nGive them.",
        )
        for name in names:
            if problems := frame.faults(
                np.isnan(frame.columns[name]), name, f"{name} is blank.", "Write its figure."
            ):
                raise CaseError(*problems)
        curve: Choice = make(*(frame.columns[name] for name in names))
        if isinstance(curve, tabulated.FirstLossScale) and curve.rounding > 1e-9:
            self.tables.notes.warn(
                f"{self.tables.document.place(key)}: the scale misses being concave by "
                f"{curve.rounding:.2g}, which is taken for rounding and smoothed away."
            )
        return curve
