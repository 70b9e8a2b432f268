"""The parts of which a selected rate is made, and what follows from them: a cost and a sentence."""

from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from ratexl.amounts import percent, short
from ratexl.arrays import Array, floats
from ratexl.portfolio.model import LossModel
from ratexl.rating.methods import Method


class Weight(NamedTuple):
    """The factor on a part: a figure that the actuary may type over, or 1 less that figure."""

    name: str = ""
    """The figure's name, such as `credibility`; empty for a weight that is always 1."""
    figure: float = 1.0
    is_complement: bool = False
    row: int | None = None
    """Which one, from 0, where a selection has a column of such figures."""

    @property
    def value(self) -> float:
        """The factor itself."""
        return 1 - self.figure if self.is_complement else self.figure


class Part(NamedTuple):
    """Between `lower` and `upper`, a layer costs `weight` times what `model` says."""

    lower: float
    upper: float
    model: LossModel
    """With any ALAE that is paid in addition."""
    weight: Weight
    label: str
    """The model's name in a sentence."""
    column: str
    """The table column that shows the model's rate. Parts with one column have one weight."""
    heading: str = ""
    """What a reader sees above that column, if not its name."""
    experience: Method | None = None
    """The burning cost that the model is, if it is a list of past claims."""

    def bounds_within(self, priority: Array, top: Array) -> tuple[Array, Array]:
        """Where the part starts and ends in each layer; the same amount if it is outside."""
        start = np.minimum(np.maximum(self.lower, priority), top)
        end = np.minimum(np.maximum(self.upper, priority), top)
        return start, end


class Term(NamedTuple):
    """One term of the sum that is the selected cost: `weight` times each layer's `cost`."""

    weight: Weight
    cost: Array
    """Money a year."""


def terms_of(parts: Sequence[Part], priority: Array, top: Array) -> dict[str, Term]:
    """Each layer's cost in money a year, by the column of its parts, and not yet weighted."""
    costs: dict[int, Array] = {}
    # A long list of risks is run through once, however many parts use it.
    for model in {id(part.model): part.model for part in parts}.values():
        own = [i for i, part in enumerate(parts) if part.model is model]
        lower, upper = floats([parts[i].bounds_within(priority, top) for i in own]).swapaxes(0, 1)
        costs.update(zip(own, model.layer_cost(lower, upper)))
    terms: dict[str, Term] = {}
    for i, part in enumerate(parts):
        earlier = terms[part.column].cost if part.column in terms else 0.0
        terms[part.column] = Term(part.weight, earlier + costs[i])
    return terms


def parts_within(parts: Sequence[Part], priority: float, top: float) -> list[Part]:
    """The parts that one layer has, cut to its bounds, from the lowest up."""
    within = []
    for part in parts:
        lower = max(part.lower, priority)
        upper = min(part.upper, top)
        if lower < upper:
            within.append(part._replace(lower=lower, upper=upper))
    return sorted(within, key=lambda part: part.lower)


def _name(parts: Sequence[Part]) -> str:
    """Of parts with the same bounds: `HPE`, `PER x 87%`, `60% HPE + 40% PER`, `PER by size`."""
    first = parts[0]
    is_one_model = len(parts) > 1 and all(part.label == first.label for part in parts)
    if first.weight.value == 1 or is_one_model:
        return first.label
    if len(parts) == 1:
        return f"{first.label} x {percent(first.weight.value)}"
    return " + ".join(f"{percent(part.weight.value)} {part.label}" for part in parts)


class _Stretch(NamedTuple):
    lower: float
    upper: float
    name: str


def _stretches(parts: Sequence[Part], priority: float, top: float) -> list[_Stretch]:
    """The stretches of a layer that are each priced in one way."""
    stretches: list[_Stretch] = []
    within = parts_within(parts, priority, top)
    for (lower, upper), together in groupby(within, key=lambda part: (part.lower, part.upper)):
        name = _name(list(together))
        if stretches and stretches[-1].name == name:
            lower = stretches.pop().lower
        stretches.append(_Stretch(lower, upper, name))
    return stretches


def name_of_rest(parts: Sequence[Part]) -> str:
    """How whatever lies outside the experience is priced: as the last of the parts is."""
    last = parts[-1]
    return _name([part for part in parts if (part.lower, part.upper) == (last.lower, last.upper)])


def describe_all(parts: Sequence[Part]) -> str:
    """How any layer is priced, such as `HPE from 500k to 1.5m, PER x 87% elsewhere`."""
    rest = name_of_rest(parts)
    others = [
        f"{stretch.name} from {short(stretch.lower)} to {short(stretch.upper)}"
        for stretch in _stretches(parts, 0.0, np.inf)
        if stretch.name != rest
    ]
    return f"{', '.join(others)}, {rest} elsewhere" if others else rest


def describe_layer(parts: Sequence[Part], priority: float, top: float) -> str:
    """How one layer is priced, such as `HPE to 1.5m, then PER x 87%`."""
    *lower_ones, last = _stretches(parts, priority, top)
    phrases = [f"{stretch.name} to {short(stretch.upper)}" for stretch in lower_ones]
    return ", then ".join([*phrases, last.name])


def describe_sum(parts: Sequence[Part]) -> str:
    """The selected rate in terms of its columns, such as `ratio x model elsewhere`."""
    terms = []
    for part in parts:
        rate = part.column.replace("_rate", "").replace("_", " ")
        name = part.weight.name
        if part.weight.is_complement:
            name = f"(1 - {name})"
        if part.weight.row is not None:
            terms.append(f"the sum of each range's {name} x its rate")
        else:
            terms.append(f"{name} x {rate}" if name else rate)
    return " + ".join(dict.fromkeys(terms))
