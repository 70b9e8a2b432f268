"""Years of claims drawn from the model, with every layer's recovery on each."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ratexl.amounts import percent, short
from ratexl.arrays import Array, floats
from ratexl.boundary import falls_short
from ratexl.case.case import Layer
from ratexl.portfolio.inverse import Inverse
from ratexl.portfolio.model import in_layer
from ratexl.progress import tracked
from ratexl.steps.pipeline import Pipeline
from ratexl.treaty.quote import contagion, severity_model
from ratexl.treaty.terms import after_terms

MOST_YEARS = 10_000_000
MOST_CLAIMS = 200_000_000
BATCH = 200_000


class Batch(NamedTuple):
    first_year: int
    years: int
    year: Array
    """Each claim's year within the batch, from 0."""
    gross: Array


class Summary(NamedTuple):
    totals: Array
    """The programme's recoveries in each year."""
    before_terms: Array
    mean: Array
    sd: Array


class Simulation:
    def __init__(self, run: Pipeline, years: int, seed: int) -> None:
        case, self.years, self.seed = run.case, years, seed
        self.layers, self.alae = case.layers, case.alae.in_addition
        model, floor = severity_model(run, "a simulation"), case.lowest_priority
        self.contagion = contagion(run, model)
        priority, top = case.bounds
        modelled = model.layer_cost(priority, top) * self.alae
        claims = float(model.frequency(floor))
        selected = floats([price.expected_loss for price in run.prices])
        if falls_short(floor, model.lowest) or not (
            0 < claims < math.inf and 0 < modelled.sum() < math.inf
        ):
            raise case.refusal(
                "layers",
                f"the model gives no finite claims above {short(floor)} to draw from.\n"
                "Change the lowest priority, or the model.",
            )
        scale = selected.sum() / modelled.sum()
        self.claims, self.expected = claims * scale, modelled * scale
        if (
            self.claims * years > MOST_CLAIMS
            or self.claims * (1 + self.contagion * 50) > 10 * BATCH
        ):
            raise case.refusal(
                "layers",
                f"{years:,} years of {self.claims:,.0f} claims are over the limit of "
                f"{MOST_CLAIMS:,} claims.\nSimulate fewer years, or raise the lowest priority.",
            )
        nodes = min(8192, max(256, 50_000_000 // model.row_count))
        self._inverse, self._rarest = Inverse(model, floor, claims * 1e-14, nodes), claims
        run.notes.assume(
            "simulate",
            f"{self.claims:.4g} claims a year above {short(floor)}: {percent(scale)} of the "
            "model's, so that the programme's mean before terms is the selected one.",
        )

    def batches(self) -> Iterator[Batch]:
        """The same claims each time that it is called."""
        generator = np.random.default_rng(self.seed)
        size = max(1, int(BATCH / max(self.claims, 1)))
        firsts = range(0, self.years, size)
        for first in tracked(firsts, len(firsts), "Simulating"):
            years = min(size, self.years - first)
            factor = (
                generator.gamma(1 / self.contagion, self.contagion, years)
                if self.contagion
                else 1.0
            )
            year = np.repeat(np.arange(years), generator.poisson(self.claims * factor, years))
            yield Batch(
                first + 1,
                years,
                year,
                self._inverse(self._rarest * (1 - generator.random(len(year)))),
            )

    def recoveries(self, batch: Batch, layer: Layer) -> Array:
        """On each gross claim, in the order of the year, for the placed share."""
        part = in_layer(batch.gross, layer.priority, layer.top)
        if layer.aad or layer.aal < math.inf:
            part = np.minimum(part, layer.aad + layer.aal)
            running = np.cumsum(part, dtype=np.longdouble)
            before = running - part
            before = (before - before[np.searchsorted(batch.year, batch.year)]).astype(float)
            part = after_terms(layer, before + part) - after_terms(layer, before)
        return part * (layer.share * self.alae)

    def summarise(self) -> Summary:
        totals, sums = np.zeros(self.years), np.zeros((3, len(self.layers)))
        for batch in self.batches():
            for i, layer in enumerate(self.layers):
                loss = np.bincount(
                    batch.year, in_layer(batch.gross, layer.priority, layer.top), batch.years
                )
                paid = after_terms(layer, loss) * (layer.share * self.alae)
                totals[batch.first_year - 1 :][: batch.years] += paid
                sums[:, i] += loss.sum() * self.alae, paid.sum(), (paid * paid).sum()
        before, mean, square = sums / self.years
        return Summary(totals, before, mean, np.sqrt(np.maximum(square - mean**2, 0)))
