"""What each version of the case format means by a key that is left out. Every key works in all."""

from typing import Literal, NamedTuple

CalibrationMethod = Literal["ratio", "by_size"]


class Defaults(NamedTuple):
    """One version's defaults."""

    version: int
    method: CalibrationMethod
    """Of the calibration, where the case gives no level, ratio, credibility or k."""
    thresholds_follow_the_layers: bool
    """Whether the experience's threshold, and the claim count's, are the lowest priority."""
    fits_pareto: bool
    """Whether a case with claims and no model gets a Pareto fitted to them."""


VERSIONS = {
    1: Defaults(1, method="ratio", thresholds_follow_the_layers=True, fits_pareto=False),
    2: Defaults(2, method="by_size", thresholds_follow_the_layers=False, fits_pareto=True),
}
"""A case that states no version has the first."""
