"""The nine steps in order. Each runs once, when something first asks for its result."""

from functools import cached_property
from typing import TYPE_CHECKING

from ratexl.arrays import Array
from ratexl.case.case import Case
from ratexl.rating.selection import Selection
from ratexl.steps.actual import Counts, count_claims
from ratexl.steps.asif import AsIf, bring_as_if
from ratexl.steps.band_curves import Exposure, assign_curves, require_consistent
from ratexl.steps.basis import Basis, find_basis
from ratexl.steps.calibration import Calibration, calibrate
from ratexl.steps.development import Development, find_development
from ratexl.steps.frequency import Frequency, measure_frequency
from ratexl.steps.indexation import Indexation, index_everything
from ratexl.steps.indices import Indices, build_indices
from ratexl.steps.pareto import ParetoFit, fit_pareto, imply_pareto
from ratexl.steps.price import LayerPrice, price_layers
from ratexl.steps.working_layers import Methods, gather_methods

if TYPE_CHECKING:
    from ratexl.steps.by_size import SizeFit


class Pipeline:
    """A case's results, with every c moved by `c_shift`.

    A step that the case gives nothing for has the result None.
    """

    def __init__(self, case: Case, c_shift: float = 0.0) -> None:
        self.case = case
        self.c_shift = c_shift

    def has_run(self, step: str) -> bool:
        """Whether the result of that name has been worked out. Asking runs nothing."""
        assert hasattr(type(self), step)
        return step in vars(self)

    @cached_property
    def indices(self) -> Indices:
        """Step 1."""
        return build_indices(self.case)

    @cached_property
    def development(self) -> Development:
        """The first part of step 2."""
        return find_development(self.case)

    @cached_property
    def indexation(self) -> Indexation:
        """Step 2. Step 3 only describes its result, in `evolution.py`."""
        return index_everything(self.case, self.indices, self.development)

    @cached_property
    def exposure(self) -> Exposure | None:
        """Step 4."""
        if not self.case.profiles:
            return None
        return assign_curves(self.case, self.indices, self.indexation, self.c_shift)

    @cached_property
    def frequency(self) -> Frequency | None:
        """Step 5."""
        if self.exposure is None:
            return None
        return measure_frequency(self.case, self.indices, self.indexation, self.exposure)

    @cached_property
    def asif(self) -> AsIf | None:
        """Step 6."""
        indexed = self.indexation.claims
        if indexed is None or self.frequency is None:
            return None
        require_consistent(self.case, self.exposure, "as-if claims")
        return bring_as_if(self.case, indexed, self.frequency, self.indexation.threshold)

    @cached_property
    def pareto(self) -> ParetoFit | None:
        """The Pareto model, which step 7 shows beside the others."""
        if self.case.implies_pareto:
            return imply_pareto(self.case, self.indexation)
        if self.case.pareto is None:
            return None
        return fit_pareto(self.case, self.case.pareto, self.indexation)

    @cached_property
    def methods(self) -> Methods:
        """Step 7."""
        return gather_methods(
            self.case, self.indexation, self.exposure, self.frequency, self.asif, self.pareto
        )

    @cached_property
    def basis(self) -> Basis | None:
        """The model that step 8 calibrates."""
        return find_basis(self.case, self.indexation, self.exposure, self.frequency, self.pareto)

    @cached_property
    def size_fit(self) -> "SizeFit":
        """What the claims say of that model, size by size; for `by_size` and for any interval."""
        from ratexl.steps.by_size import fit_by_size

        return fit_by_size(self)

    @cached_property
    def calibration(self) -> Calibration:
        """Step 8."""
        return calibrate(self)

    @cached_property
    def counts(self) -> Counts | None:
        """The claims against those that the profiles should have brought. No rate rests on it."""
        indexed = self.indexation.claims
        if indexed is None or self.frequency is None:
            return None
        return count_claims(self.indexation, indexed, self.frequency, self.case.has_loss_ratio)

    @property
    def selection(self) -> Selection:
        """The way of selecting a rate that step 8 chose."""
        return self.calibration.selection

    @cached_property
    def rates(self) -> Array:
        """Each layer's rate by that selection, whether or not the actuary gives another."""
        priority, top = self.case.bounds
        return self.selection.rates(priority, top, self.case.premium)

    @cached_property
    def prices(self) -> list[LayerPrice]:
        """Step 9."""
        return price_layers(self.case, self.methods, self.selection, self.rates)
