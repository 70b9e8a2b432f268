"""The case format. The descriptions feed the JSON schema."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, WrapValidator, model_validator

from ratexl.amounts import short
from ratexl.boundary import reaches
from ratexl.case import fields as f
from ratexl.case.defaults import VERSIONS, CalibrationMethod
from ratexl.case.exchange_rates import ExchangeRates
from ratexl.case.fields import FaultError, Model, Schema, also_accepting
from ratexl.case.layer_models import Layers
from ratexl.case.payment_models import PaymentsModel
from ratexl.case.year_models import ExperienceModel, FactorByYear, IndicesModel, PositiveByYear


def _version(value: Any) -> int:
    known = {str(version): version for version in VERSIONS}
    written = f.scalar(value).removesuffix(".0")
    if written not in known:
        raise ValueError(
            f"this ratexl reads formats {' and '.join(known)}, not {value[:20]}.\n"
            f"Write `version: {max(VERSIONS)}`, or upgrade ratexl."
        )
    return known[written]


def _line_or_by_year(value: Any, by_year: Any) -> Any:
    if value == {}:
        raise ValueError("no year is given.\nWrite one amount, or `{2019: 2m, 2027: 5m}`.")
    return by_year(value) if isinstance(value, dict) else f.amount(zero=False)(value)


def _or_one_amount(schema: dict[str, Any]) -> None:
    by_year = {key: schema.pop(key) for key in list(schema) if key not in ("title", "description")}
    schema["anyOf"] = [{"type": ["number", "string"]}, by_year]


def _split(value: Any, split: Any) -> Any:
    if not isinstance(value, str):
        return split(value)
    if value.lower() != "none":
        raise ValueError(
            f'"{value[:40]}" is not a split.\nWrite `none`, or `{{steps: [{{step: 5k}}]}}`.'
        )
    return None


class SegmentModel(Model):
    curve: f.RawCurve = Field(None, description="The curve of rows that name none.")
    loss_ratio: f.LossRatio | None = Field(
        None, description="The loss ratio of rows that give none."
    )
    trend: f.Trend | None = Field(None, description="On its claims, in place of `indices.claims`.")
    development: FactorByYear = Field({}, description="On its claims, in place of the case's.")
    layer_development: FactorByYear = Field({}, description="Likewise.")


class StepModel(Model):
    up_to: f.Ceiling | None = Field(None, description="The insured value up to which it holds.")
    step: f.Positive = Field(description="The widest sub-band, in the profile's own money.")


class SplitModel(Model):
    steps: list[StepModel] = Field([], description="Rising; the last has no `up_to`.")
    min_one_risk: f.Flag = Field(False, description="Leave at least one risk in each sub-band.")

    @model_validator(mode="after")
    def _rising(self) -> Self:
        ends = [step.up_to or float("inf") for step in self.steps]
        if ends and (ends != sorted(set(ends)) or ends[-1] != float("inf")):
            raise FaultError(
                "steps",
                "the steps do not cover every size once.\n"
                "Let `up_to` rise, and leave it out of the last.",
            )
        return self


class SurplusModel(Model):
    retention: Annotated[PositiveByYear, WrapValidator(_line_or_by_year)] = Field(
        description="The line kept on each risk: one, in the pricing year's money; or by year, "
        "each in its year's money and holding until the next.",
        json_schema_extra=_or_one_amount,
    )
    lines: f.Lines | None = Field(
        None, description="The most that is ceded of a risk, in lines; no most if left out."
    )


class WorkingLayersModel(Model):
    priorities: list[f.Amount] = Field(min_length=1, max_length=100)
    tops: list[f.Positive] = Field(min_length=1, max_length=100)


class CalibrationModel(Model):
    method: CalibrationMethod | None = Field(
        None, description="A factor for each size range, or the paper's one ratio."
    )
    working_layers: WorkingLayersModel | None = Field(
        None, description="Step 7 prices each priority with each top."
    )
    level: f.Positive | None = Field(None, description="The amount up to which experience is used.")
    ratio: f.Multiple | None = Field(None, description="The factor on the exposure rate elsewhere.")
    credibility: f.Fraction | None = Field(
        None, description="The weight of experience below the level."
    )
    k: f.Amount | None = Field(None, description="The expected claims that earn 50% credibility.")

    @model_validator(mode="after")
    def _suits_the_method(self) -> Self:
        for key in ("level", "ratio", "credibility", "k"):
            if self.method == "by_size" and getattr(self, key) is not None:
                raise FaultError(
                    key,
                    f"`{key}` belongs to the paper's step 8, and `by_size` has no use for it.\n"
                    "Remove it, or write `method: ratio`.",
                )
        return self

    @model_validator(mode="after")
    def _k_applies(self) -> Self:
        fixed = any(each is not None for each in (self.credibility, self.level, self.ratio))
        if self.k is not None and fixed:
            raise FaultError(
                "k",
                "k would have no effect: `credibility`, `level` and `ratio` each fix the "
                "credibility.\nRemove `k`, or those.",
            )
        return self


class ParetoModel(Model):
    threshold: f.Positive = Field(description="The amount from which claims are Pareto.")
    alpha: f.Alpha | None = Field(None, description="Fitted to the claims if left out.")
    frequency: f.Expected | None = Field(
        None, description="Claims a year above the threshold; fitted if left out."
    )
    truncation: f.Positive | None = Field(
        None, description="The largest claim: claims are Pareto given that they do not exceed it."
    )

    @model_validator(mode="after")
    def _truncation_is_above_the_threshold(self) -> Self:
        if self.truncation is not None and reaches(self.threshold, self.truncation):
            raise FaultError(
                "truncation",
                f"{short(self.truncation)} is not above the threshold, {short(self.threshold)}.\n"
                "Write the largest claim that can happen, or remove the key.",
            )
        return self


class AlaeModel(Model):
    treatment: Literal["pro_rata", "included"] = Field(
        description="In addition to the layer's loss, or part of the claim."
    )
    ratio: f.Rate = Field(description="ALAE over loss.")


class ClaimCountModel(Model):
    variance_to_mean: f.Dispersion = Field(description="1 is Poisson; above 1, negative binomial.")
    threshold: f.Amount | None = Field(
        None, description="The ratio is that of the claims above this."
    )


class LoadingsModel(Model):
    brokerage: f.Fraction = Field(0.0, description="A share of the premium.")
    commission: f.Fraction = Field(0.0, description="A share of the premium.")
    expenses: f.Fraction = Field(0.0, description="A share of the premium.")
    profit: f.Fraction = Field(0.0, description="A share of the premium.")
    sd: f.Rate = Field(0.0, description="A share of the annual loss's standard deviation.")
    cost_of_capital: f.Fraction = Field(
        0.0, description="A share of the TVaR less the expected loss."
    )
    confidence: f.Share = Field(0.99, description="The level of VaR and TVaR.")
    fixed_expense: f.Amount = Field(0.0, description="Money for each layer, whatever its share.")
    parameter_risk: f.Flag = Field(
        False, description="Carry the uncertainty of the expected loss into the annual loss."
    )

    @model_validator(mode="after")
    def _leave_something(self) -> Self:
        if self.brokerage + self.commission + self.expenses + self.profit >= 1 - 1e-9:
            raise ValueError(
                "the loadings take all of the premium.\n"
                "Each is a share of the premium; keep their sum below 100%."
            )
        if self.sd and self.cost_of_capital:
            raise FaultError(
                "cost_of_capital",
                "this would load for risk twice.\nKeep `sd` or `cost_of_capital`.",
            )
        if not 0.5 <= self.confidence <= 0.9999:
            raise FaultError(
                "confidence", "this is out of range.\nWrite a level from 50% to 99.99%."
            )
        return self


class UncertaintyModel(Model):
    loss_ratio: f.Fraction | None = Field(
        None, description="The standard deviation of the log of the true loss ratio."
    )
    c: f.Spread | None = Field(None, description="The standard deviation of the true c.")
    tail: f.Fraction | None = Field(
        None, description="For other curves, that of the tail's Pareto alpha."
    )


class CaseModel(Model):
    """A ratexl case. Amounts may be 1500000, 1,500,000 or 1.5m; ratios 0.6 or 60%."""

    version: Annotated[int, f.ReadBy(_version), Schema(enum=list(VERSIONS))] = Field(
        1, description="The format's version, which sets the defaults."
    )
    name: f.Text | None = Field(None, description="A label; the file's name if left out.")
    currency: f.Text | None = Field(None, description="The currency of the case's amounts.")
    exchange_rates: ExchangeRates = Field(
        {}, description="Units of `currency` for one of each other: one rate, or by year."
    )
    year: f.Year = Field(description="The year to price.")
    premium: f.Positive = Field(description="That year's expected subject premium.")
    loss_ratio: f.LossRatio | None = Field(None, description="That year's expected loss ratio.")
    layers: Layers = Field(description="The programme.")
    indices: IndicesModel | None = None
    profiles: f.RawTable = Field(None, description="Bands, single risks or policies, by year.")
    claims: f.RawTable = Field(None, description="The large losses; `[]` if there were none.")
    curve: f.RawCurve = Field(None, description="The curve of rows and segments that name none.")
    curves: dict[str, f.RawCurve] = Field({}, description="Curves that rows and segments can name.")
    segments: dict[str, SegmentModel] = Field({}, description="A curve and loss ratio by segment.")
    split: Annotated[SplitModel, WrapValidator(_split)] | None = Field(
        None,
        description="How bands are split; ever finer if left out.",
        json_schema_extra=also_accepting({"const": "none"}),
    )
    surplus: f.Rare[SurplusModel] = Field(
        None, description="A surplus treaty that inures to the programme."
    )
    experience: ExperienceModel | None = None
    calibration: CalibrationModel | None = None
    pareto: f.Rare[ParetoModel] = Field(None, description="A Poisson-Pareto model.")
    event_curve: f.RawTable = Field(None, description="Loss, and frequency or return_period.")
    alae: f.Rare[AlaeModel] = Field(None, description="Allocated loss adjustment expenses.")
    payments: f.Rare[PaymentsModel] = Field(
        None, description="How claims are paid over time, for an index clause or a discount."
    )
    claim_count: f.Rare[ClaimCountModel] = Field(None, description="Poisson if left out.")
    loadings: f.Rare[LoadingsModel] = Field(None, description="From pure premium to quote.")
    uncertainty: f.Rare[UncertaintyModel] = Field(
        None, description="How far the model may be off, for `by_size` and `--interval`."
    )
