"""The paper's step 8: a level, a credibility and a ratio, each the case's or a default."""

from enum import Enum, auto
from typing import NamedTuple

from ratexl.amounts import short
from ratexl.case.case import Case
from ratexl.portfolio.model import LossModel
from ratexl.rating.credibility import (
    DEFAULT_K,
    Level,
    LevelRule,
    calibration_ratio,
    credibility,
    default_level,
)
from ratexl.rating.methods import Method
from ratexl.rating.selection import ByRatio


class CredibilityRule(Enum):
    """What set the credibility Z. Under all but the first two, it is 100%."""

    GIVEN = auto()
    BY_EXPECTED_CLAIMS = auto()
    LEVEL_OR_RATIO_GIVEN = auto()
    NO_LOSS_RATIO = auto()
    MODEL_IS_FITTED = auto()
    MODEL_STARTS_ABOVE = auto()


class Rules(NamedTuple):
    """How the figures of a `ByRatio` came about."""

    level: LevelRule
    credibility: CredibilityRule
    k: float
    """The expected claims that earn 50% credibility."""
    derives_ratio: bool
    """Whether the ratio follows from the working layer, by equation 20."""


class Evidence(NamedTuple):
    """A model, and the experience that is set against it."""

    model: LossModel
    """Of the pricing year, with any ALAE in addition."""
    label: str
    experience: LossModel
    method: Method
    threshold: float
    period: LossModel
    """The claims that the model gives the years of the experience."""
    expected_claims: float
    """Those above the threshold."""
    full_credibility: CredibilityRule | None
    """The reason, if there is one, why the model cannot stand against the experience."""


def _level(case: Case, evidence: Evidence) -> Level:
    given = case.calibration.level
    if given is None:
        is_trusted = evidence.method is Method.TRM and evidence.full_credibility is not None
        return default_level(evidence.period, evidence.threshold, case.lowest_top, is_trusted)
    if given <= evidence.threshold:
        raise case.refusal(
            "calibration.level",
            f"the level is not above the threshold of {short(evidence.threshold)}.\n"
            "Raise it, or lower `experience.threshold`.",
        )
    return Level(given, LevelRule.GIVEN)


def _credibility(case: Case, evidence: Evidence, k: float) -> tuple[float, CredibilityRule]:
    chosen = case.calibration
    if chosen.credibility is not None:
        return chosen.credibility, CredibilityRule.GIVEN
    if chosen.fixes_credibility:
        return 1.0, CredibilityRule.LEVEL_OR_RATIO_GIVEN
    if evidence.full_credibility and chosen.k is None:
        return 1.0, evidence.full_credibility
    return credibility(evidence.expected_claims, k), CredibilityRule.BY_EXPECTED_CLAIMS


def select_by_ratio(case: Case, evidence: Evidence) -> tuple[ByRatio, Rules]:
    """The selection of section 5.2. Only an exposure model takes a ratio from the experience."""
    chosen = case.calibration
    level = _level(case, evidence)
    k = DEFAULT_K if chosen.k is None else chosen.k
    weight, credibility_rule = _credibility(case, evidence, k)
    derives_ratio = chosen.ratio is None and evidence.method is Method.HPE
    ratio = chosen.ratio or 1.0
    if derives_ratio:
        burnt = float(evidence.experience.layer_cost(evidence.threshold, level.amount))
        exposed = float(evidence.model.layer_cost(evidence.threshold, level.amount))
        ratio = calibration_ratio(burnt, exposed, weight)
    selection = ByRatio(
        model=evidence.model,
        label=evidence.label,
        ratio=ratio,
        experience=evidence.experience,
        method=evidence.method,
        threshold=evidence.threshold,
        level=level.amount,
        credibility=weight,
    )
    return selection, Rules(level.rule, credibility_rule, k, derives_ratio)
