"""A layer's offered price and its loss-sensitive terms, as a case writes them."""

import re
from typing import Annotated, Any, Self

from pydantic import Field, model_validator

from ratexl.amounts import parse_number, percent, short
from ratexl.case import fields as f
from ratexl.case.fields import FaultError, Model, Schema
from ratexl.case.slip import Corridor, Offered, ProfitCommission, Swing


class OfferedModel(Model):
    rate: f.Share | None = Field(None, description="A share of the subject premium.")
    rol: f.LossRatio | None = Field(None, description="The rate on line: a share of the cover.")
    premium: f.Positive | None = Field(None, description="In money, for 100% of the layer.")

    @model_validator(mode="after")
    def _one_price(self) -> Self:
        if len(self.model_fields_set) != 1:
            raise ValueError("an offer has one price.\nGive one of `rate`, `rol` and `premium`.")
        return self

    def offered(self) -> Offered:
        """As plain values."""
        if self.rate:
            return Offered("rate", self.rate)
        if self.rol:
            return Offered("rol", self.rol)
        return Offered("premium", self.premium or 0.0)


def _load(value: Any) -> float:
    """Slips write 125% as 100/80ths."""
    as_fraction = re.fullmatch(r"100\s*/\s*([1-9]\d(?:\.\d+)?|100)(?:ths)?", f.scalar(value))
    if as_fraction:
        return 100 / float(as_fraction[1])
    if "/" in value:
        raise ValueError("this is not a load on the losses.\nWrite it like `100/80` or `125%`.")
    return f.ratio(3, zero=False)(value)


def _swing_rate(value: Any) -> float:
    if parse_number(f.scalar(value)) > 100:
        raise ValueError(
            "a swing's bounds are rates, not amounts.\nDivide it by the subject premium."
        )
    return f.ratio(1)(value)


_SwingRate = Annotated[float, f.ReadBy(_swing_rate), Schema(type=["number", "string"])]


class SwingModel(Model):
    load: Annotated[float, f.ReadBy(_load), Schema(type=["number", "string"])] = Field(
        description="The factor on the year's losses, like `125%` or `100/80`."
    )
    minimum: _SwingRate = Field(description="The lowest rate, on the subject premium.")
    maximum: _SwingRate = Field(description="The highest rate.")

    @model_validator(mode="after")
    def _can_swing(self) -> Self:
        if not self.maximum:
            raise FaultError("maximum", "no premium would ever be paid.\nWrite a rate above 0.")
        if self.minimum > self.maximum:
            raise FaultError(
                "minimum",
                f"the minimum rate, {percent(self.minimum)}, is above the maximum, "
                f"{percent(self.maximum)}.\nExchange them, or correct one.",
            )
        return self

    def swing(self) -> Swing:
        """As plain values."""
        return Swing(self.load, self.minimum, self.maximum)


class ProfitCommissionModel(Model):
    share: f.Fraction = Field(description="The cedent's share of a year's profit.")
    expenses: f.Fraction = Field(
        0.0, description="The reinsurer's allowance, a share of the premium; it comes off first."
    )

    def commission(self) -> ProfitCommission:
        """As plain values."""
        return ProfitCommission(self.share, self.expenses)


def _in_money(value: Any) -> float:
    if f.scalar(value).endswith("%"):
        raise ValueError(
            "a corridor's ends are amounts of the annual loss, not ratios.\n"
            "Multiply the ratio by the premium or the cover that the slip means."
        )
    return f.amount(unlimited=True)(value)


_End = Annotated[float, f.ReadBy(_in_money), Schema(type=["number", "string"])]


class CorridorModel(Model):
    start: _End = Field(
        alias="from", description="The annual loss, after any AAD, where it starts."
    )
    to: _End = Field(description="Where it ends, or `unlimited`.")
    share: f.Fraction = Field(1.0, description="The part of it that the cedent keeps.")

    @model_validator(mode="after")
    def _has_width(self) -> Self:
        if self.to <= self.start:
            raise FaultError(
                "to",
                f"the corridor ends at {short(self.to)}, which is not above its start, "
                f"{short(self.start)}.\nWrite where it ends, not its width.",
            )
        if self.start == 0 and self.to == float("inf") and self.share == 1:
            raise ValueError("the cedent would keep every loss.\nGive it an end, or a `share`.")
        return self

    def corridor(self) -> Corridor:
        """As plain values."""
        return Corridor(self.start, self.to, self.share)
