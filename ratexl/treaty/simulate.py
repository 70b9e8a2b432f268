"""Years of claims drawn from the model, with every layer's recovery on each."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ratexl.amounts import short
from ratexl.arrays import Array, floats
from ratexl.boundary import falls_short
from ratexl.portfolio.inverse import Inverse
from ratexl.portfolio.model import in_layer
from ratexl.progress import tracked
from ratexl.steps.pipeline import Pipeline
from ratexl.treaty.claims import claim_process
from ratexl.treaty.terms import Terms

MOST_YEARS = 10_000_000
MOST_CLAIMS = 200_000_000
CLAIMS_IN_A_BATCH = 200_000
RETURN_PERIODS = (2, 5, 10, 20, 50, 100, 200, 500, 1000)


class Batch(NamedTuple):
    """Some consecutive years, and their claims in order."""

    first_year: int
    """From 1."""
    years: int
    year: Array
    """Each claim's year within the batch, from 0."""
    gross: Array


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
    """Claims above the lowest priority, scaled so that the programme has its selected mean."""

    def __init__(self, run: Pipeline, years: int, seed: int) -> None:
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
            if has_terms or np.allclose(spread, modelled, rtol=1e-3, atol=0):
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

        in_a_bad_year = self.claims * (1 + self.process.contagion * 50)
        if self.claims * years > MOST_CLAIMS or in_a_bad_year > 10 * CLAIMS_IN_A_BATCH:
            raise case.refusal(
                "layers",
                f"{years:,} years of {self.claims:,.0f} claims are over the limit of "
                f"{MOST_CLAIMS:,} claims.\nSimulate fewer years, or raise the lowest priority.",
            )
        nodes = min(8192, max(256, 50_000_000 // model.row_count))
        self._inverse = Inverse(model, self.floor, self._modelled_claims * 1e-14, nodes)

    def batches(self) -> Iterator[Batch]:
        """All the years; the same claims each time that it is called."""
        generator = np.random.default_rng(self.seed)
        contagion = self.process.contagion
        size = max(1, int(CLAIMS_IN_A_BATCH / max(self.claims, 1)))
        firsts = range(0, self.years, size)
        for first in tracked(firsts, len(firsts), "Simulating"):
            years = min(size, self.years - first)
            luck = generator.gamma(1 / contagion, contagion, years) if contagion else 1.0
            year = np.repeat(np.arange(years), generator.poisson(self.claims * luck, years))
            rarities = 1 - generator.random(len(year))
            gross = self._inverse(self._modelled_claims * rarities)
            yield Batch(first_year=first + 1, years=years, year=year, gross=gross)

    def recoveries(self, batch: Batch) -> Iterator[Array]:
        """For each layer, its recovery on each claim, in money for the placed share."""
        for terms in self.terms:
            losses = in_layer(batch.gross, terms.layer.priority, terms.layer.top)
            yield terms.recovery_by_claim(losses, batch.year) * terms.placed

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
