"""What the discount does to the quotes. It moves no selected rate, so it has tables of its own."""

from copy import copy
from dataclasses import replace
from typing import NamedTuple

from ratexl.analysis.stages import pair_layers
from ratexl.analysis.study import Study
from ratexl.case.case import Case
from ratexl.case.layer import Layer
from ratexl.errors import CaseError
from ratexl.treaty.quote import quote_programme

A_POINT = 0.01


class DiscountEffect(NamedTuple):
    """One layer's quote at another interest rate."""

    layer: str
    discount: float
    rate: float
    """The premium over the subject premium."""
    effect: float | None


class QuoteWalk(NamedTuple):
    """From one case's quoted rate to another's, in shares of the subject premium."""

    layer: str
    old: float
    other_changes: float
    discount: float
    new: float


def _discount_of(run: Study) -> float:
    return (run.case.payments and run.case.payments.discount) or 0.0


def _quoted_rates(run: Study, discount: float) -> list[float]:
    """With only the interest rate changed."""
    other = copy(run)
    if run.case.payments:
        other.case = replace(run.case, payments=run.case.payments._replace(discount=discount))
    return [quote.rate for quote in quote_programme(other, run.parameter_risk).quotes]


def discount_effects(run: Study) -> list[DiscountEffect]:
    """With no discount, and with a point less and more; nothing if the case has none."""
    if not run.case.is_discounted:
        return []
    own = _discount_of(run)
    others = dict.fromkeys([0.0, own - A_POINT, own + A_POINT])
    rates = {discount: _quoted_rates(run, discount) for discount in others if discount != own}
    return [
        DiscountEffect(
            quote.layer, discount, each[i], each[i] / quote.rate - 1 if quote.rate else None
        )
        for i, quote in enumerate(run.programme.quotes)
        for discount, each in rates.items()
    ]


def quote_walks(old: Study, new: Study) -> list[QuoteWalk]:
    """For each renewed layer; nothing unless a discount or a change of terms moves the quotes."""
    is_discounted = old.case.is_discounted or new.case.is_discounted
    if not (is_discounted or _terms_differ(old.case, new.case)):
        return []
    try:
        return _walks(old, new)
    except CaseError:
        if is_discounted:
            raise
        return []  # The rates can be compared all the same.


def _terms_differ(old: Case, new: Case) -> bool:
    """Whether a quote would move even if no selected rate did."""
    if (old.loadings, old.claim_count) != (new.loadings, new.claim_count):
        return True

    def terms(layer: Layer) -> Layer:
        return layer.as_written._replace(
            name="", priority=0, top=0, selected=None, index_clause=None
        )

    pairs = pair_layers(old, new)
    return any(terms(each) != terms(pairs[each.name]) for each in new.layers if each.name in pairs)


def _walks(old: Study, new: Study) -> list[QuoteWalk]:
    before = {quote.layer: quote.rate for quote in old.programme.quotes}
    pairs = pair_layers(old.case, new.case)
    after = new.programme.quotes
    if new.case.payments:
        half_way = _quoted_rates(new, _discount_of(old))
    else:  # Without a pattern, the new case cannot be discounted; the old one can do without.
        bare = dict(zip(before, _quoted_rates(old, 0.0)))
        gains = {name: before[pair.name] - bare[pair.name] for name, pair in pairs.items()}
        half_way = [quote.rate + gains.get(quote.layer, 0.0) for quote in after]
    walks = []
    for quote, rate in zip(after, half_way):
        if quote.layer in pairs:
            start = before[pairs[quote.layer].name]
            walks.append(QuoteWalk(quote.layer, start, rate - start, quote.rate - rate, quote.rate))
    return walks
