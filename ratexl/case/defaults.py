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
    frequency: str
    """The source of each risk's claim frequency."""
    tariff_is_like_for_like: bool
    """Whether a tariff that is not given goes by segment and size, or is the whole book's."""


VERSIONS = {
    1: Defaults(
        1,
        method="ratio",
        thresholds_follow_the_layers=True,
        fits_pareto=False,
        frequency="tariff",
        tariff_is_like_for_like=False,
    ),
    2: Defaults(
        2,
        method="by_size",
        thresholds_follow_the_layers=False,
        fits_pareto=True,
        frequency="on_level",
        tariff_is_like_for_like=True,
    ),
}
"""A case that states no version has the first."""
