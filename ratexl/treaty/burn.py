"""Each past year's as-if claims through each layer and its annual terms."""

import math
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, floats
from ratexl.boundary import reaches
from ratexl.case.layer import Layer
from ratexl.portfolio.model import in_layer
from ratexl.rating.exposure import frequency_measure
from ratexl.rating.indexation import first_day
from ratexl.rating.methods import Method
from ratexl.steps.asif import Pieces, whole_claims
from ratexl.steps.pipeline import Pipeline
from ratexl.treaty.account import Account, Slip, Years
from ratexl.treaty.offer import charged
from ratexl.treaty.quote import Quote
from ratexl.treaty.terms import Terms

NO_EVENT = {"", "n/a", "n.a", "na", "#n/a", "n", "no", "nil", "none", "null", "false", "unknown"}
"""What cedents write where a claim has no event, besides dashes and zeros."""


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


def event_names(events: Array) -> list[str]:
    """Each claim's event, however it is spaced or capitalised; empty if it names none."""
    names = (" ".join(name.casefold().split()) for name in events.tolist())
    return ["" if name.strip("-–—./?0 ") in NO_EVENT else name for name in names]


def _within_the_event_limit(losses: Array, events: Array, limit: float) -> Array:
    """The claims of an event share its limit in proportion. One without an event is its own."""
    if math.isinf(limit) or not len(losses):
        return losses
    names = event_names(events)
    _, event = np.unique(names, return_inverse=True)
    totals = np.where([bool(name) for name in names], np.bincount(event, losses)[event], losses)
    return floats(losses * limit / np.maximum(totals, limit))


def _time_left(days: Array, year: int, start_month: int) -> Array:
    """The share of the treaty year from each day on. A claim without a date is in its middle."""
    start, end = first_day(year, start_month), first_day(year + 1, start_month)
    return floats(np.nan_to_num(np.clip((end - days) / (end - start), 0.0, 1.0), nan=0.5))


def _reinstatements(terms: Terms, losses: Array, time_left: Array) -> float:
    if not terms.layer.pro_rata_time:
        return float(terms.reinstatement_premiums(terms.recovery(losses.sum())))
    by_date = np.argsort(-time_left, kind="stable")
    one_year = np.zeros(len(losses))
    return float(terms.reinstatements_by_claim(losses[by_date], one_year, time_left[by_date]).sum())


def _burn(run: Pipeline, layer: Layer, year: int, volume: float, pieces: Pieces) -> Burn:
    indexed = run.indexation.claims
    assert indexed is not None
    terms = Terms(layer)
    by_piece = in_layer(pieces.amount, layer.priority, layer.top) * pieces.share
    claim, of_piece = np.unique(pieces.claim, return_inverse=True)
    losses = floats(np.bincount(of_piece, by_piece))
    times, load = indexed.times[claim], indexed.load[claim]
    limited = times * _within_the_event_limit(
        losses, indexed.claims.event[claim], layer.event_limit
    )
    annual_loss = limited.sum()
    alae_factor = float(limited @ load) / annual_loss if annual_loss else 0.0
    time_left = _time_left(indexed.claims.day[claim], year, run.case.experience.start_month)
    return Burn(
        layer=layer.name,
        year=year,
        claims=round(float(pieces.share[by_piece > 0].sum())),
        loss=float(losses * times @ load),
        loss_after_terms=float(terms.recovery(annual_loss)) * alae_factor,
        reinstatements=_reinstatements(terms, limited, time_left),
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
            years.append(_burn(run, layer, year, volume, of_year))
        burns.years.extend(years)
        burns.rates.append(_rate(layer, years, run.case.premium))
    return burns


def settle_years(years: list[Burn], slip: Slip, quote: Quote | None) -> Account:
    """One layer's past accounts, at its named price or else at the quoted one.

    Each year pays that price as a rate on its own volume, since its claims came from that.
    """
    loss = floats([year.loss_after_terms for year in years])
    volumes = floats([year.volume for year in years])
    premiums = charged(slip, quote, loss, volumes)
    reinstatements = floats([year.reinstatements for year in years])
    return slip.settle(premiums, Years(loss, reinstatements, is_clean=loss == 0))
