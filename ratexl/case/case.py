"""A case once it is read and checked: plain, frozen values."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ratexl.arrays import Array, Values, distinct, floats
from ratexl.case.defaults import CalibrationMethod, Defaults
from ratexl.case.document import Document
from ratexl.case.experience import Claims, Experience, History, Segment
from ratexl.case.layer import Layer
from ratexl.curves.base import Choice
from ratexl.errors import CaseError
from ratexl.intake.reading import Reading
from ratexl.notes import Notes
from ratexl.portfolio.events import EventCurve
from ratexl.portfolio.profile import Profile, Surplus
from ratexl.portfolio.split import Split
from ratexl.rating.adjustments import Alae
from ratexl.rating.exposure import nearest_profile
from ratexl.rating.indexation import index_factor
from ratexl.rating.payments import Payments


class CalibrationChoices(NamedTuple):
    """What the case fixes of step 8; the rest is left to the defaults."""

    working_layers: tuple[tuple[float, float], ...] = ()
    level: float | None = None
    ratio: float | None = None
    credibility: float | None = None
    k: float | None = None
    method: CalibrationMethod | None = None

    @property
    def fixes_credibility(self) -> bool:
        """A level or a ratio means full credibility, as in the paper."""
        return any(each is not None for each in (self.credibility, self.level, self.ratio))

    @property
    def any_given(self) -> bool:
        """Whether the case chooses any figure of the paper's step 8."""
        return self.fixes_credibility or self.k is not None


class ParetoTerms(NamedTuple):
    """A Poisson-Pareto model; what is None is fitted to the claims."""

    threshold: float
    alpha: float | None = None
    frequency: float | None = None
    truncation: float | None = None
    """The largest claim; None if there is none. It is never fitted."""

    @property
    def fitted(self) -> list[str]:
        """The names of the figures that are left to the claims."""
        return [name for name in ("alpha", "frequency") if getattr(self, name) is None]


class ClaimCount(NamedTuple):
    """How far the number of claims above a threshold varies from year to year."""

    variance_to_mean: float = 1.0
    threshold: float | None = None


class Loadings(NamedTuple):
    """What takes a pure premium to a quote."""

    brokerage: float = 0.0
    commission: float = 0.0
    expenses: float = 0.0
    profit: float = 0.0
    sd: float = 0.0
    cost_of_capital: float = 0.0
    confidence: float = 0.99
    fixed_expense: float = 0.0
    """Money for each layer, whatever share is placed."""
    parameter_risk: bool = False
    """Whether the annual loss carries the uncertainty of its own mean."""

    @property
    def cost_share(self) -> float:
        """The share of the premium that is spent."""
        return self.brokerage + self.commission + self.expenses

    @property
    def shares(self) -> dict[str, float]:
        """The loadings that are shares of the premium."""
        return {
            name: getattr(self, name) for name in ("brokerage", "commission", "expenses", "profit")
        }


class Uncertainty(NamedTuple):
    """The standard deviations that the case gives for the interval."""

    loss_ratio: float | None = None
    c: float | None = None
    tail: float | None = None


class Origin(NamedTuple):
    """Where a case was read from, and what reading it had to say."""

    path: Path | None
    """None for a case that was given in Python."""
    document: Document
    readings: list[Reading]
    notes: Notes
    settings: tuple[str, ...] = ()

    @property
    def files(self) -> list[Path]:
        paths = [self.path, *(reading.path for reading in self.readings)]
        return [path for path in dict.fromkeys(paths) if path is not None]


class Group(NamedTuple):
    """Rows of a profile with one curve and one segment."""

    rows: Array | slice
    curve: Choice | None
    loss_ratio: Values
    """NaN where neither the row, its segment nor the case gives one."""


def line_of(year: int, retentions: Mapping[int, float]) -> float:
    """The latest retention given up to that year; before the first, the first."""
    earlier = [each for each in retentions if each <= year]
    return retentions[max(earlier, default=min(retentions))]


@dataclass(frozen=True, eq=False, repr=False)
class Case:
    """Everything that a price is worked out from. docs/case.md describes the keys."""

    origin: Origin
    name: str
    currency: str
    year: int
    premium: float
    loss_ratio: float | None
    layers: tuple[Layer, ...]
    claims_index: Mapping[int, float] | None
    trend: float | None
    """The yearly rise of `claims_index`, if the case gives that as a steady trend."""
    tariff_index: Mapping[int, float]
    profiles: Mapping[int, Profile]
    claims: Claims | None
    history: History | None
    """The claims' valuations, if the development is estimated from them."""
    curve: Choice | None
    curves: Mapping[str, Choice]
    segments: Mapping[str, Segment]
    split: Split | None
    retention: float | None
    """The surplus treaty's line in the pricing year."""
    retentions: Mapping[int, float]
    """The line from each of these years on, in money of the day; empty if the case gives one."""
    lines: float | None
    experience: Experience
    calibration: CalibrationChoices
    pareto: ParetoTerms | None
    event_curve: EventCurve | None
    alae: Alae
    payments: Payments | None
    claim_count: ClaimCount
    loadings: Loadings | None
    uncertainty: Uncertainty
    defaults: Defaults

    def __repr__(self) -> str:
        return f"<Case {self.name!r}, year {self.year}>"

    def refusal(self, key: str, message: str) -> CaseError:
        """An error at a key such as `layers.0`; the second line of `message` is the mend."""
        parts = [int(part) if part.isdigit() else part for part in key.split(".")]
        error = CaseError(self.origin.document.problem(parts, message))
        error.warnings = self.origin.notes.warnings
        return error

    def gives(self, section: str, key: str | None = None) -> bool:
        """Whether the case's file writes that section, or that key in it."""
        data = self.origin.document.data
        return section in data and (key is None or key in data[section])

    @property
    def years(self) -> list[int]:
        """Every year that has a profile or experience, and the pricing year."""
        return sorted({*self.profiles, *self.experience.years, self.year})

    @property
    def years_of_curves(self) -> set[int]:
        """Those in whose money the dated curves are, where they follow the claims index."""
        of_segments = (segment.curve for segment in self.segments.values())
        chosen = [self.curve, *self.curves.values(), *of_segments]
        return {year for curve in chosen if curve for year in curve.years_to_index()}

    @property
    def lowest_priority(self) -> float:
        """With or without any index clause, so that a clause moves no threshold."""
        return min(min(layer.priority, layer.as_written.priority) for layer in self.layers)

    @property
    def lowest_top(self) -> float:
        """Likewise, as it is written."""
        return min(layer.as_written.top for layer in self.layers)

    @property
    def has_index_clause(self) -> bool:
        return any(layer.index_clause for layer in self.layers)

    @property
    def bounds(self) -> Array:
        """Two rows: each layer's priority, and its top."""
        return floats([(layer.priority, layer.top) for layer in self.layers]).T

    @property
    def has_model(self) -> bool:
        """Whether there is anything to price from besides the claims."""
        return bool(self.profiles or self.pareto or self.event_curve) or self.implies_pareto

    @property
    def implies_pareto(self) -> bool:
        """Whether the case has claims and no model, and so gets a Pareto fitted to them."""
        if self.claims is None or self.profiles or self.pareto or self.event_curve:
            return False
        return self.defaults.fits_pareto or self.method == "by_size"

    @property
    def fits_frequency(self) -> bool:
        """Whether only the claims say how many claims the model has."""
        if self.profiles:
            return not self.has_loss_ratio
        return self.implies_pareto or (self.pareto is not None and self.pareto.frequency is None)

    @property
    def fits_alpha(self) -> bool:
        """Whether the model is a Pareto whose alpha comes from the claims."""
        if self.profiles:
            return False
        return self.implies_pareto or (self.pareto is not None and self.pareto.alpha is None)

    @property
    def method(self) -> CalibrationMethod:
        """How the model is calibrated on the claims."""
        if self.calibration.method:
            return self.calibration.method
        return "ratio" if self.calibration.any_given else self.defaults.method

    @property
    def frequency_source(self) -> str:
        """What each risk's claim frequency follows."""
        return self.experience.frequency or self.defaults.frequency

    @property
    def is_discounted(self) -> bool:
        return self.payments is not None and self.payments.discount is not None

    @property
    def has_offer(self) -> bool:
        return any(layer.has_offer for layer in self.layers)

    @property
    def wants_quote(self) -> bool:
        has_terms = any(layer.has_terms for layer in self.layers)
        return self.loadings is not None or has_terms or self.is_discounted

    def inflation(self, year: int) -> float:
        """The factor from that year's money to the pricing year's; 1 where the index lacks one."""
        index = self.claims_index or {}
        if year not in index or self.year not in index:
            return 1.0
        return index_factor(index[year], index[self.year])

    @property
    def has_policy_terms(self) -> bool:
        """Whether any profile has limits or attachments."""
        profiles = self.profiles.values()
        return any(np.ndim(each.limit) or np.ndim(each.attachment) for each in profiles)

    @property
    def has_money_terms(self) -> bool:
        """Whether any of those is a fixed amount, rather than a share of the insured value."""
        return any(profile.has_money_terms for profile in self.profiles.values())

    def surplus(self, year: int) -> Surplus | None:
        """That year's surplus treaty, in the pricing year's money."""
        if self.retention is None:
            return None
        line = self.retention
        if self.retentions and year != self.year:
            line = line_of(year, self.retentions) * self.inflation(year)
        return Surplus(line, self.lines, self.inflation(year) if self.has_money_terms else 1.0)

    def subject_premium(self, year: int) -> float | None:
        """The premium that the case states for that year, in its money, net of any surplus."""
        if year == self.year:
            return self.premium
        stated = self.experience.premiums.get(year)
        if stated and self.experience.premiums_are_on_level:
            return stated / self.inflation(year)
        return stated

    def net_share(self, year: int) -> float:
        """Roughly, the share of that year's premium that its surplus treaty leaves; else 1."""
        if self.retention is None or not self.profiles:
            return 1.0
        source = nearest_profile(year, self.profiles)
        profile = self.profiles[source].indexed(self.inflation(source))
        weights = profile.weights
        if weights is None or not weights.sum() > 0:
            return 1.0
        net = np.sum(weights * profile.retained(self.surplus(year)))
        return float(net / weights.sum()) or 1.0

    def _group(self, profile: Profile, rows: Array | slice, first: int) -> Group:
        """The curve and loss ratio of rows that are all like the row `first`."""
        segment = Segment()
        if profile.segment is not None:
            name = profile.segment.names[profile.segment.codes[first]]
            segment = self.segments.get(name, segment)
        own_curve = None
        if profile.curve is not None:
            own_curve = self.curves.get(profile.curve.names[profile.curve.codes[first]])
        loss_ratio: Values = segment.loss_ratio or self.loss_ratio or math.nan
        if profile.loss_ratio is not None:
            own_ratio = profile.loss_ratio[rows]
            loss_ratio = np.where(np.isnan(own_ratio), loss_ratio, own_ratio)
        return Group(rows, own_curve or segment.curve or self.curve, loss_ratio)

    def groups(self, profile: Profile) -> Iterator[Group]:
        """A row's own curve and loss ratio come first, then its segment's, then the case's."""
        kinds: Values = 0
        if profile.segment is not None and self.segments:
            kinds = profile.segment.codes
        if profile.curve is not None:
            kinds = kinds * len(profile.curve.names) + profile.curve.codes
        found = distinct(kinds).tolist()
        if len(found) == 1:
            yield self._group(profile, slice(None), first=0)
            return
        for kind in found:
            rows = np.flatnonzero(kinds == kind)
            yield self._group(profile, rows, first=rows[0])

    def all_groups(self) -> Iterator[Group]:
        for profile in self.profiles.values():
            yield from self.groups(profile)

    @property
    def has_loss_ratio(self) -> bool:
        return self.loss_ratio is not None or any(
            not np.isnan(group.loss_ratio).all() for group in self.all_groups()
        )
