"""Pricing a case from Python."""

from typing import NamedTuple

from ratexl.analysis.study import Study
from ratexl.case.case import Case
from ratexl.notes import Assumption
from ratexl.review.study import review
from ratexl.steps.price import LayerPrice
from ratexl.treaty.quote import Quote


class Pricing(NamedTuple):
    """A case's prices, and what there is to say of them."""

    layers: list[LayerPrice]
    """The rows of the `price` table."""
    quotes: list[Quote]
    """The rows of the `quote` table, if a layer has annual terms or the case has loadings."""
    warnings: list[str]
    assumptions: list[Assumption]


def price(case: Case) -> Pricing:
    """Run the nine steps. Raises CaseError if the case cannot be priced."""
    run = Study(case)
    layers = run.prices
    quotes = run.programme.quotes if case.wants_quote else []
    notes = review(run)
    return Pricing(layers, quotes, notes.warnings, notes.assumptions)
