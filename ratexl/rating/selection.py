"""The ways of selecting a rate: one type for each, which says what parts a layer is made of."""

import math
from abc import ABC, abstractmethod

import numpy as np

from ratexl.amounts import short
from ratexl.arrays import Array, floats
from ratexl.boundary import reaches
from ratexl.portfolio.model import LossModel, WeightedSum
from ratexl.portfolio.reweighted import Reweighted, SizeRanges
from ratexl.rating.adjustments import Alae
from ratexl.rating.methods import Method
from ratexl.rating.parts import Part, Term, Weight, describe_all, terms_of


class Selection(ABC):
    """A way of selecting a rate. The rate, its sentence and its formula all come from `parts`."""

    model: LossModel
    """What gives claims their sizes in a quote or a simulation, with any ALAE in addition."""
    label: str
    """That model's name in a sentence."""
    is_modelled = True
    """False if nothing but past claims stands behind the rate."""
    lowest = 0.0
    """A layer that starts below this amount has no rate."""

    @abstractmethod
    def parts(self) -> list[Part]:
        """The parts of any layer. The last prices whatever lies outside the experience."""

    @abstractmethod
    def figures(self) -> dict[str, float]:
        """What was chosen, by its column in the `calibration` table."""

    def terms(self, priority: Array, top: Array) -> dict[str, Term]:
        """Each layer's cost in money a year, by the column of its parts, with their weight."""
        return terms_of(self.parts(), priority, top)

    def rates(self, priority: Array, top: Array, premium: float) -> Array:
        """Each layer's selected rate, as a share of the premium; NaN where it has none."""
        with np.errstate(invalid="ignore"):  # A weight of 0 on an endless cost.
            cost = sum(term.weight.value * term.cost for term in self.terms(priority, top).values())
        return np.where(reaches(priority, self.lowest), floats(cost) / premium, np.nan)

    def describe(self) -> str:
        """How the selected rate is reached, in a few words."""
        return describe_all(self.parts())


class BurningCostAlone(Selection):
    """TRM, equation 7, for a case with claims and nothing else."""

    is_modelled = False

    def __init__(self, claims: LossModel) -> None:
        self.model = claims
        self.label = Method.TRM.label
        self.lowest = claims.lowest

    def parts(self) -> list[Part]:
        """One part: the indexed claims."""
        whole = Part(
            lower=0.0,
            upper=math.inf,
            model=self.model,
            weight=Weight(),
            label=self.label,
            column=Method.TRM,
            experience=Method.TRM,
        )
        return [whole]

    def figures(self) -> dict[str, float]:
        """Full credibility, from the amount above which the list is whole."""
        return {"threshold": self.lowest, "credibility": 1.0}

    def describe(self) -> str:
        """The method's name, spelt out."""
        return f"{super().describe()}, the indexed burning cost"


class ModelAlone(Selection):
    """A model times a ratio, for a case without experience: PER is equation 10."""

    def __init__(self, model: LossModel, label: str, ratio: float) -> None:
        self.model = model
        self.label = label
        self.ratio = ratio

    def _calibrated(self, lower: float, upper: float) -> Part:
        return Part(
            lower=lower,
            upper=upper,
            model=self.model,
            weight=Weight("ratio", self.ratio),
            label=self.label,
            column="model_rate_elsewhere",
        )

    def parts(self) -> list[Part]:
        """One part: the ratio times the model."""
        return [self._calibrated(0.0, math.inf)]

    def figures(self) -> dict[str, float]:
        """The ratio."""
        return {"ratio": self.ratio}


class ByRatio(ModelAlone):
    """Section 5.2: experience in the working layer, and the model times a ratio elsewhere.

    The working layer runs from the threshold D to the level L. In it, experience has the weight
    `credibility` against the model; the paper's is 1.
    """

    def __init__(
        self,
        *,
        model: LossModel,
        label: str,
        ratio: float,
        experience: LossModel,
        method: Method,
        threshold: float,
        level: float,
        credibility: float,
    ) -> None:
        super().__init__(model, label, ratio)
        self.experience = experience
        self.method = method
        self.threshold = threshold
        self.level = level
        self.credibility = credibility

    def parts(self) -> list[Part]:
        """Z x experience and (1 - Z) x the model from D to L; equation 20 on either side."""
        burnt = Part(
            lower=self.threshold,
            upper=self.level,
            model=self.experience,
            weight=Weight("credibility", self.credibility),
            label=self.method.label,
            column="experience_rate",
            experience=self.method,
        )
        modelled = Part(
            lower=self.threshold,
            upper=self.level,
            model=self.model,
            weight=Weight("credibility", self.credibility, is_complement=True),
            label=self.label,
            column="model_rate",
        )
        below = self._calibrated(0.0, self.threshold)
        above = self._calibrated(self.level, math.inf)
        return [burnt, modelled, below, above]

    def figures(self) -> dict[str, float]:
        """The threshold and the level in today's money, the credibility and the ratio."""
        return {
            "threshold": self.threshold,
            "level": self.level,
            "credibility": self.credibility,
            "ratio": self.ratio,
        }


class BySize(Selection):
    """The model with the claims of each size range scaled by a factor: one loss model for all.

    The ranges start at `edges`, and the first factor also holds below the first. `small_claims` are
    the past claims below the amount at which the model starts, if it has one.
    """

    def __init__(
        self,
        *,
        ranges: SizeRanges,
        factors: Array,
        edges: Array,
        label: str,
        alae: Alae,
        small_claims: LossModel | None = None,
    ) -> None:
        self.ranges = ranges
        self.factors = factors
        self.edges = edges
        self.label = label
        self.alae = alae
        self.small_claims = small_claims
        self.model = alae.added_to(Reweighted(ranges, factors))
        if small_claims:
            self.model = WeightedSum([(1.0, self.model), (1.0, small_claims)])
            self.model.lowest = small_claims.lowest

    def parts(self) -> list[Part]:
        """For each size range, its factor times what its claims cost; and any small claims."""
        parts = []
        if self.small_claims:
            burnt = Part(
                lower=0.0,
                upper=self.ranges.model.lowest,
                model=self.small_claims,
                weight=Weight(),
                label=Method.TRM.label,
                column="small_claims",
            )
            parts.append(burnt)
        for row, alone in enumerate(np.eye(len(self.factors))):
            of_range = Part(
                lower=0.0,
                upper=math.inf,
                model=self.alae.added_to(Reweighted(self.ranges, alone)),
                weight=Weight("factor", self.factors[row], row=row),
                label=f"{self.label} by size",
                column=f"range_{row + 1}",
                heading=f"from {short(self.edges[row])}",
            )
            parts.append(of_range)
        return parts

    def terms(self, priority: Array, top: Array) -> dict[str, Term]:
        """As for any selection, but in one pass over the model for all the ranges."""
        parts = self.parts()
        count = len(self.factors)
        terms = terms_of(parts[:-count], priority, top)
        costs = self.alae.in_addition * self.ranges.costs(priority, top)
        return terms | {p.column: Term(p.weight, cost) for p, cost in zip(parts[-count:], costs)}

    def figures(self) -> dict[str, float]:
        """The threshold, in today's money."""
        return {"threshold": float(self.edges[0])}
