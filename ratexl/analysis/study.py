"""A case with everything that is worked out from it, beyond the nine steps."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

from ratexl.arrays import Array
from ratexl.case.case import CalibrationChoices, Case
from ratexl.case.defaults import VERSIONS
from ratexl.steps.calibration import select_by_size
from ratexl.steps.on_level import reprice_on_level
from ratexl.steps.pipeline import Pipeline

if TYPE_CHECKING:
    from ratexl.analysis.interval import Intervals
    from ratexl.treaty.burn import Burns
    from ratexl.treaty.offer import Offer
    from ratexl.treaty.quote import Programme


class Study(Pipeline):
    """Each result is worked out once, and its module loaded, when it is first asked for.

    `level` is the probability that an interval holds, or None if none is wanted.
    """

    def __init__(self, case: Case, level: float | None = None) -> None:
        super().__init__(case)
        self.level = level

    @cached_property
    def intervals(self) -> "Intervals | None":
        """An interval for each layer's expected rate."""
        if self.level is None:
            return None
        from ratexl.analysis.interval import find_intervals

        return find_intervals(self, self.level)

    @cached_property
    def programme(self) -> "Programme":
        """Each layer's quote."""
        from ratexl.treaty.quote import quote_programme

        return quote_programme(self, self.parameter_risk)

    @cached_property
    def parameter_risk(self) -> list[float]:
        """The variance that the doubt of each layer's rate adds to the factor on its claims."""
        if not (self.case.loadings and self.case.loadings.parameter_risk):
            return [0.0 for _ in self.case.layers]
        from ratexl.analysis.interval import variances_of_the_rates

        return variances_of_the_rates(self)

    @cached_property
    def offers(self) -> "list[Offer]":
        """What to expect of each layer that has a named price."""
        if not self.case.has_offer:
            return []
        from ratexl.treaty.offer import judge_offers

        ends = self.intervals.ends if self.intervals else None
        return judge_offers(self.case, self.prices, self.programme.quotes, ends)

    @cached_property
    def burns(self) -> "Burns":
        """The past years through each layer and its terms."""
        from ratexl.treaty.burn import burn_years

        return burn_years(self)

    @cached_property
    def rates_on_level(self) -> Array | None:
        """Each layer's rate with version 2's treatment of rate changes; None if much the same."""
        return reprice_on_level(self)

    @cached_property
    def rates_by_size(self) -> Array:
        """Each layer's rate if the case were of version 2, and left its calibration to that."""
        case = replace(self.case, defaults=VERSIONS[2], calibration=CalibrationChoices())
        run = Pipeline(case)
        run.exposure = self.exposure  # No default bears on it, and a long list takes time.
        assert run.basis is not None
        priority, top = case.bounds
        return select_by_size(run, run.basis).rates(priority, top, case.premium)

    @cached_property
    def rates_from_the_floor(self) -> Array | None:
        """Each layer's rate if all the listed claims counted; None if the layers leave none out."""
        case = self.case
        floor = self.indexation.claims.floor if self.indexation.claims else 0.0
        follows_the_layers = case.experience.threshold is None and not case.calibration.any_given
        if not (follows_the_layers and self.exposure and 0 < floor < self.indexation.threshold):
            return None
        run = Pipeline(replace(case, experience=case.experience._replace(threshold=floor)))
        run.exposure = self.exposure
        return run.rates
