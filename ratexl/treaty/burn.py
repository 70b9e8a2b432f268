"""Each past year's as-if claims through each layer and its annual terms."""

from functools import partial
from typing import NamedTuple

import numpy as np

from ratexl.amounts import short
from ratexl.boundary import falls_short
from ratexl.portfolio.model import in_layer
from ratexl.steps.pipeline import Pipeline
from ratexl.treaty.terms import after_terms, reinstatement_premiums


class Burn(NamedTuple):
    """For the whole layer."""

    layer: str
    year: int
    claims: int
    loss: float
    loss_after_terms: float
    reinstatements: float
    """Reinstatement premiums, as a multiple of the premium."""
    volume: float
    """The exposure that the year's claims came from, over the pricing year's."""


def _volumes(run: Pipeline) -> dict[int, float]:
    indexation = run.indexation
    size = indexation.on_level
    if run.frequency and run.methods.weights.get("hpe"):
        size = {
            year: float(model.frequency(indexation.threshold))
            for year, model in run.frequency.models.items()
        }
    return {
        year: part * size[year] / size[run.case.year] for year, part in indexation.observed.items()
    }


def burn_years(run: Pipeline) -> list[Burn]:
    indexed = run.indexation.claims
    if indexed is None:
        raise run.case.refusal(
            "claims", "the case has no claims to run through the layers.\nAdd `claims`."
        )
    amounts, volumes, burns = run.asif.amount if run.asif else indexed.amount, _volumes(run), []
    for layer in run.case.layers:
        if falls_short(layer.priority, indexed.floor):
            run.notes.warn(
                f"{layer.label} is left out: claims are known only above {short(indexed.floor)}."
            )
            continue
        parts = in_layer(amounts, layer.priority, layer.top)
        for year, volume in volumes.items():
            rows = indexed.claims.year == year
            loss, loaded = parts[rows].sum(), float(parts[rows] @ indexed.load[rows])
            paid = float(after_terms(layer, loss)) * (loaded / loss if loss else 0.0)
            reinstatements = reinstatement_premiums(layer, partial(np.minimum, loss))
            burns.append(
                Burn(
                    layer.name,
                    year,
                    int(np.count_nonzero(parts[rows])),
                    loaded,
                    paid,
                    float(reinstatements),
                    volume,
                )
            )
    return burns
