"""Equation 20, and how far experience counts where the actuary has not chosen."""

from enum import Enum, auto
from typing import NamedTuple

from ratexl.arrays import floats
from ratexl.portfolio.inverse import amount_at
from ratexl.portfolio.model import LossModel

DEFAULT_K = 8.0
"""The expected claims that earn 50% credibility."""
CLAIMS_ABOVE_LEVEL = 10.0
FEWEST_CLAIMS_ABOVE_LEVEL = 3.0
"""With so many expected, none come only one time in twenty."""


def credibility(expected_claims: float, k: float) -> float:
    """The weight Z of experience, from 0 to 1: n / (n + k), Bühlmann's form.

    n is the number of claims expected over the years of the experience. The number observed would
    give experience more weight only when it was bad.
    """
    return expected_claims / (expected_claims + k) if expected_claims else 0.0


def calibration_ratio(experience: float, exposure: float, weight: float) -> float:
    """Equation 20: the factor on the exposure rate outside the working layer.

    `experience` and `exposure` are the two costs of the working layer. With the credibility Z as
    `weight`, the factor is Z x experience / exposure + 1 - Z; the paper's Z is 1.
    """
    if not exposure:
        return 1.0
    return weight * experience / exposure + 1 - weight


class LevelRule(Enum):
    """What set the level L."""

    GIVEN = auto()
    TWICE_THE_THRESHOLD = auto()
    ENOUGH_CLAIMS = auto()
    LOWEST_TOP = auto()
    FEW_CLAIMS = auto()
    START_OF_MODEL = auto()


class Level(NamedTuple):
    """The amount L up to which experience counts (section 5.1.4), and the rule that gave it."""

    amount: float
    rule: LevelRule


def default_level(
    period: LossModel, threshold: float, lowest_top: float, is_trusted: bool
) -> Level:
    """The amount above which ten claims were expected, and at least twice the threshold.

    The paper leaves L to judgement, so the rule is our own. `period` has the claims that all the
    years of the experience should have brought. Where experience `is_trusted` in full, L comes down
    to where three claims were expected, so that cover is seldom free. It may not stop at the
    largest claim: the burning cost would then hold the claims that came, and the model more.
    """
    level = Level(2 * threshold, LevelRule.TWICE_THE_THRESHOLD)
    if period.frequency(level.amount) > CLAIMS_ABOVE_LEVEL:
        start = max(level.amount, period.lowest)
        (amount,) = amount_at(period, floats([CLAIMS_ABOVE_LEVEL]), start)
        level = Level(float(amount), LevelRule.ENOUGH_CLAIMS)
    if level.amount == 0:
        level = Level(min(lowest_top, period.largest), LevelRule.LOWEST_TOP)
    if is_trusted and period.frequency(level.amount) < FEWEST_CLAIMS_ABOVE_LEVEL:
        amount = max(threshold, period.lowest)
        if period.frequency(amount) > FEWEST_CLAIMS_ABOVE_LEVEL:
            (amount,) = amount_at(period, floats([FEWEST_CLAIMS_ABOVE_LEVEL]), amount)
        level = Level(float(amount), LevelRule.FEW_CLAIMS)
    if level.amount < period.lowest:
        level = Level(period.lowest, LevelRule.START_OF_MODEL)
    return level
