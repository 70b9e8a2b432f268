"""A layer and its annual terms, as a case writes them."""

import math
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from ratexl.amounts import UNLIMITED, layer_label, parse_amount, short
from ratexl.boundary import falls_short, reaches
from ratexl.case.fields import (
    Amount,
    Ceiling,
    FaultError,
    Fraction,
    Model,
    Rare,
    ReadBy,
    Schema,
    Share,
    Text,
    ratio,
    read_flag,
    scalar,
    spell_out_layer,
    whole,
)
from ratexl.case.layer import Layer
from ratexl.case.payment_models import IndexClauseOrKind
from ratexl.case.slip_models import CorridorModel, OfferedModel, ProfitCommissionModel, SwingModel

MOST_REINSTATEMENTS = 1_000


# Not a NamedTuple, which pydantic would add to the published schema.
class _Rates:
    """The rate of `each` reinstatement; or None, and the rate of all, if they are `endless`."""

    def __init__(self, each: tuple[float, ...] | None = None, endless: float = 0.0) -> None:
        self.each = each
        self.endless = endless
        self.pro_rata_time = False

    @property
    def covers(self) -> float:
        """How many times the cover can be paid in a year."""
        return math.inf if self.each is None else len(self.each) + 1


def _reinstatements(value: Any) -> _Rates:
    if not isinstance(value, dict):
        return _rates({"rates": value})
    rates = _rates({key: each for key, each in value.items() if key != "pro_rata_time"})
    try:
        rates.pro_rata_time = read_flag(value.get("pro_rata_time", "false"))
    except ValueError as error:
        raise FaultError("pro_rata_time", str(error)) from None
    return rates


def _rates(value: dict[str, Any]) -> _Rates:
    listed = value.get("rates")
    if len(value) == 1 and isinstance(listed, list) and len(listed) <= MOST_REINSTATEMENTS:
        return _Rates(each=tuple(map(ratio(3), listed)))
    if set(value) != {"count", "rate"}:
        raise ValueError(
            "this does not say how many reinstatements there are and what each costs.\n"
            "Write `[100%, 50%]`, `[]` for none, `{count: 2, rate: 100%}`, or "
            "`{rates: [100%, 50%], pro_rata_time: true}`; 0% is free."
        )
    rate = ratio(3)(value["rate"])
    if scalar(value["count"]).lower() in UNLIMITED:
        return _Rates(endless=rate)
    count = whole(0, MOST_REINSTATEMENTS, "count")(value["count"])
    return _Rates(each=(rate,) * count)


def _instead_of_limit(layer: dict[str, Any]) -> str:
    """The mend for a layer that has `limit`, in its own figures if they can be read."""
    try:
        limit = parse_amount(scalar(layer["limit"]))
        priority = parse_amount(scalar(layer["priority"]))
    except (ValueError, KeyError):
        return "Write `cover:` for the width, or `top:` for the priority plus the width."
    as_cover = f"Write `cover: {layer['limit']}` for {layer_label(priority, priority + limit)}"
    if limit > priority:
        return f"{as_cover}, or `top: {layer['limit']}` for {layer_label(priority, limit)}."
    return f"{as_cover}, which is `top: {short(priority + limit)}`."


_RATE = {"type": ["number", "string"]}
Reinstatements = Annotated[
    _Rates,
    ReadBy(_reinstatements),
    Schema(
        type=["array", "object"],
        items=_RATE,
        properties={
            "count": {"type": ["integer", "string"]},
            "rate": _RATE,
            "rates": {"type": "array", "items": _RATE},
            "pro_rata_time": {"type": "boolean"},
        },
        anyOf=[{"required": ["count", "rate"]}, {"required": ["rates"]}],
        additionalProperties=False,
    ),
]


class LayerModel(Model):
    name: Text | None = Field(None, description="A label; the layer's bounds if left out.")
    priority: Amount = Field(description="The amount above which the layer pays.")
    cover: Ceiling | None = Field(None, description="The layer's width, or `unlimited`.")
    top: Ceiling | None = Field(None, description="The priority plus the cover.")
    aad: Amount = Field(0.0, description="Annual aggregate deductible.")
    aal: Ceiling | None = Field(None, description="Annual aggregate limit, after the AAD.")
    reinstatements: Reinstatements | None = Field(
        None, description="`[100%, 50%]`, `[]` for none, or `{count, rate, pro_rata_time}`."
    )
    share: Share = Field(1.0, description="The placed share, which scales the quote.")
    selected: Fraction | None = Field(None, description="Your own rate, before annual terms.")
    index_clause: IndexClauseOrKind | None = Field(
        None, description="A stability clause; it needs `payments`."
    )
    corridor: Rare[CorridorModel] = Field(
        None, description="A part of the annual loss that the cedent keeps."
    )
    event_limit: Ceiling | None = Field(
        None, description="The most paid for all risks in one event; only `burn` applies it."
    )
    offered: Rare[OfferedModel] = Field(None, description="The price to judge, for 100%.")
    swing: Rare[SwingModel] = Field(None, description="A premium that follows the year's losses.")
    profit_commission: Rare[ProfitCommissionModel] = Field(
        None, description="A share of each year's profit, given back."
    )
    no_claims_bonus: Fraction = Field(
        0.0, description="The share of the premium given back if the layer pays nothing."
    )

    @model_validator(mode="before")
    @classmethod
    def _no_limit(cls, data: Any) -> Any:
        if isinstance(data, dict) and "limit" in data:
            mend = _instead_of_limit(data)
            raise FaultError("limit", f'"limit" can mean the width or the top of a layer.\n{mend}')
        return data

    @property
    def _top(self) -> float:
        return self.top or self.priority + (self.cover or 0.0)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.cover is None and self.top is None:
            raise ValueError("the layer has no width.\nAdd `cover:` or `top:`.")
        if self.cover and self.top and not math.isclose(self.priority + self.cover, self.top):
            raise FaultError(
                "top", "this is not the priority plus the cover.\nKeep `cover` or `top`."
            )
        cover = self._top - self.priority
        if cover <= 0:
            raise FaultError(
                "top", "the top is not above the priority.\nFor the width, write `cover:`."
            )
        if self.reinstatements:
            self._check_reinstatements(cover, self.reinstatements)
        self._check_the_slip(self.layer())
        return self

    def _check_the_slip(self, layer: Layer) -> None:
        if falls_short(layer.event_limit, layer.cover):
            raise FaultError(
                "event_limit",
                f"the event limit, {short(layer.event_limit)}, is below the cover for one risk, "
                f"{short(layer.cover)}, which could then never be paid.\n"
                "Raise it, or write it as the `cover`.",
            )
        if layer.corridor and reaches(layer.corridor.start, layer.aal):
            raise FaultError(
                "corridor",
                f"the annual limit, {short(layer.aal)}, is used up before the corridor starts.\n"
                "Count `from` in the layer's own annual loss, after any AAD, not from the ground.",
            )
        if self.offered and self.offered.rol and math.isinf(layer.cover):
            raise FaultError(
                ("offered", "rol"),
                "an unlimited layer has no rate on line.\nGive `rate` or `premium`.",
            )

    def _check_reinstatements(self, cover: float, rates: _Rates) -> None:
        if math.isinf(cover):
            raise FaultError(
                "reinstatements",
                "an unlimited layer has no cover to reinstate.\nRemove them, or give a `cover`.",
            )
        yearly = rates.covers * cover
        if self.aal and not math.isclose(self.aal, yearly):
            count = "unlimited" if rates.each is None else len(rates.each)
            raise FaultError(
                "aal",
                f"with {count} reinstatements of {short(cover)} the annual aggregate limit is "
                f"{short(yearly)}, not {short(self.aal)}.\n"
                "Keep `aal` or `reinstatements`, or make them agree.",
            )

    def layer(self) -> Layer:
        """The layer, with the annual limit that its AAL or its reinstatements set."""
        rates = self.reinstatements or _Rates()
        cover = self._top - self.priority
        commission = self.profit_commission
        return Layer(
            name=self.name or layer_label(self.priority, self._top),
            priority=self.priority,
            top=self._top,
            aad=self.aad,
            aal=min(self.aal or math.inf, rates.covers * cover),
            reinstatements=rates.each or (),
            endless_rate=rates.endless,
            share=self.share,
            selected=self.selected,
            index_clause=self.index_clause.clause() if self.index_clause else None,
            corridor=self.corridor.corridor() if self.corridor else None,
            event_limit=self.event_limit or math.inf,
            pro_rata_time=rates.pro_rata_time,
            offered=self.offered.offered() if self.offered else None,
            swing=self.swing.swing() if self.swing else None,
            profit_commission=commission.commission() if commission else None,
            no_claims_bonus=self.no_claims_bonus,
        )


def _schema_or_text(schema: dict[str, Any]) -> None:
    schema["items"] = {
        "anyOf": [{"type": "string", "description": "Like `3.5m xs 1.5m`."}, schema["items"]]
    }


Layers = Annotated[
    list[Annotated[LayerModel, BeforeValidator(spell_out_layer)]],
    Field(min_length=1, max_length=1000, json_schema_extra=_schema_or_text),
]
