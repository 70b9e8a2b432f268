"""`payments`, and a layer's `index_clause`, as a case writes them."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from ratexl.case import fields as f
from ratexl.case.fields import FaultError, Model, Schema
from ratexl.rating.payments import ClauseKind, IndexClause, Payments

LATEST_PAYMENT = 100
"""In years. It is also the most payments that a pattern may have."""
ROUNDED_PATTERN = 0.005
"""Shares that add up to within this of 100% are taken to be rounded."""


def _pattern(written: Any) -> dict[float, float]:
    if not isinstance(written, dict) or not 0 < len(written) <= LATEST_PAYMENT:
        raise ValueError(
            f"this is not a pattern of up to {LATEST_PAYMENT} payments.\n"
            "Write the share paid at each time, in years after inception: `{1: 25%, 2: 75%}`."
        )
    pattern = {}
    for time, share in written.items():
        try:
            pattern[f.number(0, LATEST_PAYMENT)(time)] = f.ratio(1)(share)
        except ValueError as error:
            raise FaultError(time, str(error)) from None
    if len(pattern) < len(written):
        raise ValueError("a time is given twice.\nKeep one of them.")
    total = sum(pattern.values())
    if abs(total - 1) > ROUNDED_PATTERN:
        raise ValueError(
            f"the shares add up to {total:.1%}, not 100%.\n"
            "Write what is paid at each time, not what has been paid so far."
        )
    return {time: share / total for time, share in sorted(pattern.items()) if share}


Pattern = Annotated[
    dict[float, float],
    f.ReadBy(_pattern),
    Schema(type="object", additionalProperties={"type": ["number", "string"]}),
]


class PaymentsModel(Model):
    pattern: Pattern = Field(
        description="Years after inception: the share of each claim paid then."
    )
    inflation: f.Trend | None = Field(None, description="Of the index clause's index, a year.")
    discount: f.Trend | None = Field(None, description="The interest rate, a year.")

    def payments(self) -> Payments:
        """As plain values."""
        years, shares = zip(*self.pattern.items())
        return Payments(years, shares, self.inflation, self.discount)


class IndexClauseModel(Model):
    kind: ClauseKind = Field(description="The whole rise; all, from a margin on; or that above it.")
    margin: f.Rate | None = Field(None, description="The rise of the index at which it starts.")

    @model_validator(mode="after")
    def _has_its_margin(self) -> Self:
        if self.kind != "full" and self.margin is None:
            raise ValueError(f"a {self.kind} clause has a margin.\nAdd it, like `margin: 10%`.")
        return self

    def clause(self) -> IndexClause:
        """As plain values."""
        return IndexClause(self.kind, self.margin or 0.0)


def _spelt_out(value: Any) -> Any:
    return {"kind": value} if isinstance(value, str) else value


IndexClauseOrKind = Annotated[IndexClauseModel, BeforeValidator(_spelt_out)]
