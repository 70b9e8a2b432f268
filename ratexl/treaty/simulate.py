"""Years of claims drawn from the model, with every layer's recovery on each."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ratexl.amounts import short
from ratexl.arrays import Array, floats
from ratexl.boundary import NEAR, ROUNDING, falls_short
from ratexl.case.case import Case
from ratexl.portfolio.inverse import Inverse
from ratexl.portfolio.model import in_layer
from ratexl.progress import tracked
from ratexl.rating.tower import conflict
from ratexl.steps.pipeline import Pipeline
from ratexl.steps.price import costs_of
from ratexl.treaty.account import Outturn, Slip, Years
from ratexl.treaty.claims import claim_process, with_doubt
from ratexl.treaty.matching import Matched, match_tower
from ratexl.treaty.offer import charged, is_a_loss
from ratexl.treaty.quote import Quote
from ratexl.treaty.terms import Terms

MOST_YEARS = 10_000_000
MOST_CLAIMS = 200_000_000
CLAIMS_IN_A_BATCH = 200_000
SPREAD_BETWEEN_POINTS = 1e-3
"""A rate that spreading a table's claims moves by less than this share has not moved."""
RETURN_PERIODS = (2, 5, 10, 20, 50, 100, 200, 500, 1000)


class Batch(NamedTuple):
    """Some consecutive years, and their claims in order."""

    first_year: int
    """From 1."""
    years: int
    year: Array
    """Each claim's year within the batch, from 0."""
    gross: Array
    date: Array | None = None
    """The share of its year that has passed at each claim, if any layer depends on that."""


class SimulatedLayer(NamedTuple):
    """A layer's recoveries a year, in money after terms; and its rates, before terms."""

    layer: str
    mean: float
    standard_error: float
    sd: float
    simulated_rate: float
    model_rate: float
    selected: float | None


class WholeProgramme(NamedTuple):
    """All the layers' recoveries in a year, in money."""

    years: int
    mean: float
    sd: float
    p_attach: float
    largest: float


class Tail(NamedTuple):
    """The programme's recoveries that are passed once in so many years, and the mean beyond."""

    return_period: int
    var: float
    tvar: float


class Summary(NamedTuple):
    """What the simulated years come to."""

    layers: list[SimulatedLayer]
    programme: WholeProgramme
    tails: list[Tail]
    """Of the return periods that ten years or more lie beyond."""


class Simulation:
    """Claims above the lowest priority, in such numbers that each layer has its selected mean.

    `doubts` are the relative variances of those means, where they are to be carried.
    """

    def __init__(self, run: Pipeline, years: int, seed: int, doubts: list[float]) -> None:
        case = run.case
        self.years = years
        self.seed = seed
        self.premium = case.premium
        self.process = claim_process(run, "a simulation")
        self.prices = run.prices
        self.terms = [Terms(layer, case.alae) for layer in case.layers]
        self.floor = min(layer.priority for layer in case.layers)

        modelled = run.selection.model.layer_cost(*case.bounds)
        if self.process.has_false_steps:
            # Between its points, a table's rate is not that of claims spread between them. They
            # are spread where that leaves the rates alone, or where annual terms need it.
            spread = run.selection.model.interpolated().layer_cost(*case.bounds)
            has_terms = not all(terms.pays_in_full for terms in self.terms)
            if has_terms or np.allclose(spread, modelled, rtol=SPREAD_BETWEEN_POINTS, atol=0):
                self.process = self.process.interpolated()
                modelled = spread
        model = self.process.model
        self._modelled_claims = float(model.frequency(self.floor))
        is_finite = 0 < self._modelled_claims < math.inf and 0 < modelled.sum() < math.inf
        if falls_short(self.floor, model.lowest) or not is_finite:
            raise case.refusal(
                "layers",
                f"the model gives no finite claims above {short(self.floor)} to draw from.\n"
                "Change the lowest priority, or the model.",
            )
        self.scale = floats([price.expected_loss for price in self.prices]).sum() / modelled.sum()
        """The factor on the model's frequency."""
        self.claims = self._modelled_claims * self.scale
        """Claims a year above the lowest priority."""
        self.expected = modelled * self.scale
        """Each layer's mean loss a year, before terms."""
        self.tower = costs_of(case, self.prices)
        self.matched: Matched | None = None
        """None if one scale serves every layer, or if no claims can."""
        self.is_unmatched = False
        self._match(case)
        self.doubt = float(np.average(np.sqrt(doubts), weights=self.expected + 1e-300)) ** 2
        """All layers share their claims, so one doubt has to serve them all."""
        self.contagion = with_doubt(self.process.contagion, self.doubt)
        self.has_dates = any(layer.pro_rata_time for layer in case.layers)

        in_a_bad_year = self.claims * (1 + self.contagion * 50)
        if self.claims * years > MOST_CLAIMS or in_a_bad_year > 10 * CLAIMS_IN_A_BATCH:
            raise case.refusal(
                "layers",
                f"{years:,} years of {self.claims:,.0f} claims are over the limit of "
                f"{MOST_CLAIMS:,} claims.\nSimulate fewer years, or raise the lowest priority.",
            )
        nodes = min(8192, max(256, 50_000_000 // model.row_count))
        drawn_from = self.matched.model if self.matched else model
        self._inverse = Inverse(drawn_from, self.floor, self._modelled_claims * 1e-14, nodes)
        if self.matched:
            self._inverse.refine(self.matched.cuts)

    def _match(self, case: Case) -> None:
        """Change the numbers of claims size by size, if one scale leaves a layer off its mean."""
        selected = [layer.loss for layer in self.tower]
        leeway = SPREAD_BETWEEN_POINTS if self.process.is_interpolated else NEAR
        if np.allclose(self.expected, selected, rtol=leeway, atol=ROUNDING * case.premium):
            return
        if conflict(self.tower) is None:
            without_alae = [each._replace(loss=case.alae.without(each.loss)) for each in self.tower]
            self.matched = match_tower(self.process.model, without_alae)
        if self.matched is None:
            self.is_unmatched = True
            return
        self.claims = float(self.matched.matched[0])
        self.expected = self.matched.losses * case.alae.in_addition

    def _sizes(self, rarities: Array) -> Array:
        """The claims that those shares of all claims exceed."""
        if self.matched:
            return self._inverse(self.matched.in_the_model(self.claims * rarities))
        return self._inverse(self._modelled_claims * rarities)

    def batches(self) -> Iterator[Batch]:
        """All the years; the same claims each time that it is called."""
        generator = np.random.default_rng(self.seed)
        calendar = np.random.default_rng([self.seed, 1])  # Dates change no claim.
        contagion = self.contagion
        size = max(1, int(CLAIMS_IN_A_BATCH / max(self.claims, 1)))
        firsts = range(0, self.years, size)
        for first in tracked(firsts, len(firsts), "Simulating"):
            years = min(size, self.years - first)
            luck = generator.gamma(1 / contagion, contagion, years) if contagion else 1.0
            year = np.repeat(np.arange(years), generator.poisson(self.claims * luck, years))
            gross = self._sizes(1 - generator.random(len(year)))
            date = np.sort(year + calendar.random(len(year))) - year if self.has_dates else None
            yield Batch(first_year=first + 1, years=years, year=year, gross=gross, date=date)

    def recoveries(self, batch: Batch) -> Iterator[Array]:
        """For each layer, its recovery on each claim, in money for the placed share."""
        for terms in self.terms:
            losses = in_layer(batch.gross, terms.layer.priority, terms.layer.top)
            yield terms.recovery_by_claim(losses, batch.year) * terms.placed

    def outturn(self, slip: Slip, quote: Quote | None) -> tuple[Outturn, float]:
        """A layer's mean account for the placed share, and the share of years with a loss.

        The price is the named one, or else the quoted one.
        """
        layer = slip.layer
        terms = next(each for each in self.terms if each.layer.name == layer.name)
        sums = np.zeros(len(Outturn._fields))
        losing_years = 0
        for batch in self.batches():
            years = _years(batch, terms)
            account = slip.settle(charged(slip, quote, years.loss), years)
            sums += Outturn.of(account, np.full(batch.years, layer.share / self.years))
            losing_years += int(is_a_loss(account.result, account.premium).sum())
        return Outturn(*sums.tolist()), losing_years / self.years

    def summarise(self) -> Summary:
        """Each layer's mean and spread, and the distribution of the whole programme."""
        totals = np.zeros(self.years)
        loss, paid, paid_squared = np.zeros((3, len(self.terms)))
        for batch in self.batches():
            start = batch.first_year - 1
            for i, terms in enumerate(self.terms):
                losses = in_layer(batch.gross, terms.layer.priority, terms.layer.top)
                annual_loss = np.bincount(batch.year, losses, batch.years)
                recovery = terms.recovery(annual_loss) * terms.placed
                totals[start : start + batch.years] += recovery
                loss[i] += annual_loss.sum() * terms.alae.in_addition
                paid[i] += recovery.sum()
                paid_squared[i] += (recovery * recovery).sum()
        mean = paid / self.years
        sd = np.sqrt(np.maximum(paid_squared / self.years - mean**2, 0))
        layers = [
            SimulatedLayer(
                layer=price.layer,
                mean=mean[i],
                standard_error=sd[i] / self.years**0.5,
                sd=sd[i],
                simulated_rate=loss[i] / self.years / self.premium,
                model_rate=self.expected[i] / self.premium,
                selected=price.selected,
            )
            for i, price in enumerate(self.prices)
        ]
        totals.sort()
        return Summary(layers, _whole_programme(totals), _tails(totals))


def _years(batch: Batch, terms: Terms) -> Years:
    losses = in_layer(batch.gross, terms.layer.priority, terms.layer.top)
    recovery = terms.recovery(np.bincount(batch.year, losses, batch.years))
    reinstatements = terms.reinstatement_premiums(recovery)
    if terms.layer.pro_rata_time and batch.date is not None:
        by_claim = terms.reinstatements_by_claim(losses, batch.year, 1 - batch.date)
        reinstatements = np.bincount(batch.year, by_claim, batch.years)
    return Years(recovery * terms.alae.in_addition, reinstatements, is_clean=recovery == 0)


def _whole_programme(rising_totals: Array) -> WholeProgramme:
    return WholeProgramme(
        years=len(rising_totals),
        mean=rising_totals.mean(),
        sd=rising_totals.std(),
        p_attach=float(np.mean(rising_totals > 0)),
        largest=rising_totals[-1],
    )


def _tails(rising_totals: Array) -> list[Tail]:
    tails = []
    for period in RETURN_PERIODS:
        beyond = len(rising_totals) // period
        if beyond >= 10:
            tails.append(Tail(period, rising_totals[-beyond - 1], rising_totals[-beyond:].mean()))
    return tails
