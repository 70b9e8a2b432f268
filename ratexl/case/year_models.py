"""`indices` and `experience`, as a case writes them: figures by year."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, GetPydanticSchema, WrapValidator, model_validator

from ratexl.case import fields as f
from ratexl.case.experience import AgeFactors
from ratexl.case.fields import FaultError, Model, Schema, also_accepting
from ratexl.rating.development import Chosen

ESTIMATE = "estimate"
OLDEST_AGE = 100

PositiveByYear = Annotated[dict[f.Year, f.Positive], f.ByYear]
FactorByYear = Annotated[dict[f.Year, f.Factor], f.ByYear]


def _by_year_or_file(value: Any, by_year: Any) -> Any:
    return f.InFile(value) if f.names_a_file(value) else by_year(value)


ByYearOrFile = Annotated[
    dict[int, float] | f.InFile,
    GetPydanticSchema(lambda _, handler: handler(PositiveByYear)),
    WrapValidator(_by_year_or_file),
    Schema(part="ByYear"),
]


def _trend_or_index(value: Any, index: Any) -> Any:
    if isinstance(value, str) and not f.names_a_file(value):
        return f.ratio(1, least=-0.5)(value)
    return _by_year_or_file(value, index)


TrendOrIndex = Annotated[
    float | dict[int, float] | f.InFile,
    GetPydanticSchema(lambda _, handler: handler(PositiveByYear)),
    WrapValidator(_trend_or_index),
    Schema(part="TrendOrByYear"),
]


def _one_or_by_year(value: Any, by_year: Any) -> Any:
    return by_year(value) if isinstance(value, dict) else f.amount()(value)


def _factors_or_estimate(value: Any, by_year: Any) -> Any:
    if not isinstance(value, str):
        return by_year(value)
    if value.lower() != ESTIMATE:
        raise ValueError(
            f'"{value[:40]}" is no development.\nWrite `estimate`, or `{{2024: 1.1, 2025: 1.3}}`.'
        )
    return ESTIMATE


FactorsOrEstimate = Annotated[
    dict[int, float] | str,
    GetPydanticSchema(lambda _, handler: handler(FactorByYear)),
    WrapValidator(_factors_or_estimate),
    Schema(part="FactorsOrEstimate"),
]


def _chosen(written: Any) -> Chosen:
    if not isinstance(written, dict):
        raise ValueError("this is not a mapping.\nWrite it like `{1: 1.25, 2: 1.1, tail: 1.05}`.")
    factors: dict[int | None, float] = {}
    for key, factor in written.items():
        try:
            age = None if key == "tail" else f.whole(1, OLDEST_AGE, "year of development")(key)
            factors[age] = f.number(0.1, 50)(factor)
        except ValueError as error:
            raise FaultError(key, str(error)) from None
    return Chosen({age: each for age, each in factors.items() if age}, tail=factors.get(None))


# Any, since pydantic would add a NamedTuple to the published schema.
ByAge = Annotated[
    Any,
    f.ReadBy(_chosen),
    Schema(type="object", additionalProperties={"type": ["number", "string"]}),
]


class AgeFactorsModel(Model):
    growth: ByAge = Field(None, description="On known claims, from each age to the next; `tail`.")
    number: ByAge = Field(None, description="On the number of large claims, likewise.")

    def factors(self) -> AgeFactors:
        """As plain values."""
        return AgeFactors(self.growth or Chosen(), self.number or Chosen())


class IndicesModel(Model):
    claims: TrendOrIndex | None = Field(
        None, description="Claims inflation: an index by year, or a steady trend such as 4%."
    )
    tariff: ByYearOrFile | None = Field(None, description="The premium rate, as an index by year.")


class ExperienceModel(Model):
    years: Annotated[list[f.Year], Field(min_length=1)] | None = Field(
        None, description="The years that the claims list covers."
    )
    premiums: ByYearOrFile = Field({}, description="Subject premium by year.")
    on_level_premiums: ByYearOrFile = Field(
        {}, description="In place of `premiums`: already at the pricing year's level."
    )
    reporting_threshold: (
        Annotated[dict[f.Year, f.Amount], f.ByYear, WrapValidator(_one_or_by_year)] | None
    ) = Field(
        None,
        description="The amount above which claims are listed: one, or by year.",
        json_schema_extra=also_accepting({"type": ["number", "string"]}),
    )
    observed: Annotated[dict[f.Year, f.Share], f.ByYear] = Field(
        {}, description="The part of a year that the list covers."
    )
    development: FactorsOrEstimate = Field(
        {}, description="The factor to ultimate on a year's amounts; or `estimate`."
    )
    age_factors: f.Rare[AgeFactorsModel] = Field(
        None, description="With `estimate`: your own factors, and a tail."
    )
    reported: Annotated[dict[f.Year, f.Share], f.ByYear] = Field(
        {}, description="The share of a year's final number of large claims that is known."
    )
    layer_development: FactorByYear = Field(
        {}, description="The factor to ultimate on a year's losses in the layer."
    )
    threshold: f.Amount | None = Field(
        None, description="The amount above which claims are brought as-if."
    )
    frequency: Literal["tariff", "on_level", "uniform", "given"] | None = Field(
        None, description="The source of each risk's claim frequency."
    )
    start_month: f.Month = Field(1, description="The month in which a treaty year starts.")

    @model_validator(mode="after")
    def _one_kind_of_premium(self) -> Self:
        if self.premiums and self.on_level_premiums:
            raise FaultError(
                "on_level_premiums", "this is in place of `premiums`.\nKeep one of them."
            )
        return self

    @model_validator(mode="after")
    def _age_factors_apply(self) -> Self:
        if self.age_factors and self.development != ESTIMATE:
            raise FaultError(
                "age_factors",
                "these take the place of estimated factors.\n"
                "Add `development: estimate`, or give `development` and `reported` by year.",
            )
        return self
