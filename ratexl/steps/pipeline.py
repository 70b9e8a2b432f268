"""The nine steps in order. Each runs once, when something first asks for its result."""

from functools import cached_property

from ratexl.case.case import Case
from ratexl.notes import Notes
from ratexl.steps import actual
from ratexl.steps.asif import AsIf, bring_as_if
from ratexl.steps.band_curves import Exposure, assign_curves, require_consistent
from ratexl.steps.calibration import Calibration, calibrate
from ratexl.steps.frequency import Frequency, measure_frequency
from ratexl.steps.indexation import Indexation, index_everything
from ratexl.steps.indices import Indices, build_indices
from ratexl.steps.pareto import ParetoFit, fit_pareto
from ratexl.steps.price import LayerPrice, price_layers
from ratexl.steps.working_layers import Methods, gather_methods


class Pipeline:
    """A step that the case gives nothing for has the result None."""

    def __init__(self, case: Case, c_shift: float = 0.0) -> None:
        self.case, self.c_shift = case, c_shift
        self.notes = Notes(case.origin.notes)

    @cached_property
    def indices(self) -> Indices:
        return build_indices(self.case, self.notes)

    @cached_property
    def indexation(self) -> Indexation:
        return index_everything(self.case, self.indices, self.notes)

    @cached_property
    def exposure(self) -> Exposure | None:
        if not self.case.profiles:
            return None
        return assign_curves(self.case, self.indices, self.indexation, self.notes, self.c_shift)

    @cached_property
    def frequency(self) -> Frequency | None:
        return self.exposure and measure_frequency(
            self.case, self.indices, self.indexation, self.exposure, self.notes
        )

    @cached_property
    def asif(self) -> AsIf | None:
        indexed = self.indexation.claims
        if indexed is None or self.frequency is None:
            return None
        require_consistent(self.case, self.exposure, "as-if claims")
        return bring_as_if(
            self.case, indexed, self.frequency, self.indexation.threshold, self.notes
        )

    @cached_property
    def pareto(self) -> ParetoFit | None:
        return self.case.pareto and fit_pareto(
            self.case, self.case.pareto, self.indexation, self.notes
        )

    @cached_property
    def methods(self) -> Methods:
        return gather_methods(
            self.case,
            self.indexation,
            self.exposure,
            self.frequency,
            self.asif,
            self.pareto,
            self.notes,
        )

    @cached_property
    def calibration(self) -> Calibration:
        return calibrate(
            self.case, self.indexation, self.exposure, self.frequency, self.methods, self.notes
        )

    @cached_property
    def counts(self) -> actual.Counts | None:
        indexed, counts = self.indexation.claims, None
        if indexed and self.frequency:
            counts = actual.count_claims(
                self.indexation, indexed, self.frequency, self.calibration.scale
            )
            actual.warn_beyond_chance(counts, self.notes)
        if indexed:
            actual.warn_of_empty_years(self.case, self.indexation, indexed, counts, self.notes)
        return counts

    @cached_property
    def prices(self) -> list[LayerPrice]:
        _ = self.counts  # Its warnings belong to every price.
        return price_layers(self.case, self.methods, self.calibration, self.notes)
