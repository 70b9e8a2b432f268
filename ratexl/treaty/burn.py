"""Each past year's as-if claims through each layer and its annual terms."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ratexl.boundary import reaches
from ratexl.case.layer import Layer
from ratexl.portfolio.model import in_layer
from ratexl.rating.exposure import frequency_measure
from ratexl.rating.methods import Method
from ratexl.steps.asif import Pieces, whole_claims
from ratexl.steps.indexed_claims import IndexedClaims
from ratexl.steps.pipeline import Pipeline
from ratexl.treaty.quote import Quote
from ratexl.treaty.terms import Terms


class Burn(NamedTuple):
    """One year in one layer, for the whole layer, in today's money and with ALAE in addition."""

    layer: str
    year: int
    claims: int
    loss: float
    loss_after_terms: float
    reinstatements: float
    """Reinstatement premiums, as a multiple of the premium."""
    volume: float
    """The exposure that the year's claims came from, as far as reported, over today's."""


class BurnRate(NamedTuple):
    """One layer over all the years, as shares of the premium; None if they had no exposure."""

    layer: str
    rate: float | None
    rate_after_terms: float | None


class Burns(NamedTuple):
    """The past years through the programme."""

    years: list[Burn]
    rates: list[BurnRate]
    left_out: list[Layer]
    """Those that start below the amount above which the claims are known."""


def _volumes(run: Pipeline) -> dict[int, float]:
    """By the frequency measure where there is one, or else by the indexed premium."""
    indexation = run.indexation
    size = indexation.on_level
    if run.frequency and run.methods.weights.get(Method.HPE):
        size = {
            year: frequency_measure(model, indexation.threshold)
            for year, model in run.frequency.models.items()
        }
    today = size[run.case.year]
    return {year: part * size[year] / today for year, part in indexation.counted.items()}


def _burn(layer: Layer, year: int, volume: float, pieces: Pieces, indexed: IndexedClaims) -> Burn:
    terms = Terms(layer)
    losses = in_layer(pieces.amount, layer.priority, layer.top) * pieces.share
    losses *= indexed.times[pieces.claim]
    annual_loss = losses.sum()
    with_alae = float(losses @ indexed.load[pieces.claim])
    alae_factor = with_alae / annual_loss if annual_loss else 0.0
    return Burn(
        layer=layer.name,
        year=year,
        claims=round(float(pieces.share[losses > 0].sum())),
        loss=with_alae,
        loss_after_terms=float(terms.recovery(annual_loss)) * alae_factor,
        reinstatements=float(terms.reinstatement_premiums(terms.recovery(annual_loss))),
        volume=volume,
    )


def _rate(layer: Layer, years: list[Burn], premium: float) -> BurnRate:
    past_premium = premium * sum(each.volume for each in years)
    if not past_premium:
        return BurnRate(layer.name, None, None)
    loss = sum(each.loss for each in years)
    after_terms = sum(each.loss_after_terms for each in years)
    return BurnRate(layer.name, loss / past_premium, after_terms / past_premium)


def burn_years(run: Pipeline) -> Burns:
    """Each year's losses to each layer: as-if where there is a profile, or else indexed."""
    indexed = run.indexation.claims
    if indexed is None:
        raise run.case.refusal(
            "claims", "the case has no claims to run through the layers.\nAdd `claims`."
        )
    pieces = run.asif.pieces if run.asif else whole_claims(indexed.amount)
    volumes = _volumes(run)
    burns = Burns(years=[], rates=[], left_out=[])
    for layer in run.case.layers:
        if not reaches(layer.priority, indexed.floor):
            burns.left_out.append(layer)
            continue
        years = []
        for year, volume in volumes.items():
            is_of_year = indexed.claims.year[pieces.claim] == year
            of_year = Pieces(*(column[is_of_year] for column in pieces))
            years.append(_burn(layer, year, volume, of_year, indexed))
        burns.years.extend(years)
        burns.rates.append(_rate(layer, years, run.case.premium))
    return burns


def reinstatement_premiums(
    years: list[Burn], layers: Sequence[Layer], quotes: list[Quote]
) -> list[float]:
    """What each of those years would pay at the quoted premium, in money for the whole layer."""
    premiums = {layer.name: quote.premium / layer.share for layer, quote in zip(layers, quotes)}
    return [year.reinstatements * premiums[year.layer] for year in years]
