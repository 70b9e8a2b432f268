"""Pricing a case from Python."""

from typing import NamedTuple

from ratexl.case.case import Case
from ratexl.notes import Assumption
from ratexl.steps.pipeline import Pipeline
from ratexl.steps.price import LayerPrice
from ratexl.treaty.quote import Quote, quote_programme


class Pricing(NamedTuple):
    layers: list[LayerPrice]
    """The rows of the `price` table."""
    quotes: list[Quote]
    """The rows of the `quote` table, if a layer has annual terms or the case has loadings."""
    warnings: list[str]
    assumptions: list[Assumption]


def price(case: Case) -> Pricing:
    """Run the nine steps. Raises CaseError if the case cannot be priced."""
    run = Pipeline(case)
    layers, quotes = run.prices, quote_programme(run) if case.wants_quote else []
    return Pricing(layers, quotes, run.notes.warnings, run.notes.assumptions)
