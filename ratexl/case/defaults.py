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

    def with_rates_on_level(self) -> "Defaults":
        """The same, but treating changes of premium rates as version 2 does."""
        return self._replace(frequency="on_level", tariff_is_like_for_like=True)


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


def defaults_for(version: int, premiums_are_on_level: bool) -> Defaults:
    """Premiums on level measure the exposure, so no version takes a rate change off them again."""
    defaults = VERSIONS[version]
    return defaults.with_rates_on_level() if premiums_are_on_level else defaults
