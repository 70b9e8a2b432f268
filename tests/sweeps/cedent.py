"""A made-up cedent, from first principles: its risks, their losses, and what a layer costs.

Nothing here or in `submission.py` may come from ratexl. Every loss starts from the ground up on one
risk, and goes through that risk's policy, the surplus treaty and the layer, in that order.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from tests import references

PAST_YEARS = (2021, 2022, 2023, 2024, 2025)
YEAR = 2026
CLAIMS_A_YEAR = 500
"""The book is as large as it takes to bring so many claims above LARGE in the pricing year.

If some are reported late, it is larger still, so that no year's list is the shorter for it.
"""
LARGE = 200e3

BANDS = (200e3, 500e3, 1e6, 2e6, 4e6, 7e6, 12e6)
SIZES_IN_A_BAND = 6
CASUALTY_LIMITS = (500e3, 1e6, 2e6, 5e6)
PARETO_START = 50e3
PARETO_ALPHA = 1.2

_EDGES = np.append(np.geomspace(1, 1e-5, 800), 0)
RARITIES = (_EDGES[:-1] + _EDGES[1:]) / 2
"""A risk's possible losses, each by the chance that a loss is greater. Rare ones lie closest."""
CHANCES = -np.diff(_EDGES)
"""The share of the risk's losses that each of those stands for."""
_SCATTER = np.arange(len(CHANCES)) * (np.sqrt(5) - 1) / 2 % 1
"""For each of those, a figure between 0 and 1. They are evenly spread at every size of loss."""
EARLY = 0.2
"""Dated past losses happen to fall in this first part of their year, so that the dates matter."""

PAYMENTS = {1: 0.1, 2: 0.3, 4: 0.35, 8: 0.25}
"""The share of every claim that is paid so many years after inception."""
CLAUSE_INFLATION = 0.15
"""High, since moving both bounds changes a property layer's cost only a little."""
CLAUSE_MARGIN = 0.35


def deflator(kind, index):
    """What an index clause divides a payment by, when its index has gone from 1 to that."""
    if kind == "full":
        return index
    if index < 1 + CLAUSE_MARGIN:
        return 1.0
    return index if kind == "franchise" else index / (1 + CLAUSE_MARGIN)


def recoveries(claims, priority, top, clause=None):
    """What the layer pays of each claim, whose bounds move by its payments over their worth."""
    if clause:
        worth = sum(
            share * claims / deflator(clause, (1 + CLAUSE_INFLATION) ** time)
            for time, share in PAYMENTS.items()
        )
        moved = np.divide(claims, worth, out=np.ones_like(claims), where=claims > 0)
        priority, top = priority * moved, top * moved
    return np.clip(claims, priority, top) - priority


class Segment(NamedTuple):
    name: str
    c: float
    """Of its MBBEFD destruction rates, in a property book."""
    mu: float
    sigma: float
    """Of its lognormal losses in the pricing year's money, in a casualty book."""
    frequency: float
    loss_ratio: float
    growth: float
    """The yearly growth in its number of risks, if the mix drifts."""


SEGMENTS = (
    Segment("Shops", c=3.0, mu=11.0, sigma=1.7, frequency=0.02, loss_ratio=0.6, growth=0.0),
    Segment("Works", c=4.0, mu=10.0, sigma=2.1, frequency=0.03, loss_ratio=0.8, growth=0.2),
)


class Risk(NamedTuple):
    """One kind of risk, of which the book has several."""

    segment: Segment
    band: int
    """The rank of its band, or in a casualty book of its limit."""
    value: float
    """In the pricing year's money; infinite in a casualty book."""
    deductible: float
    limit: float
    """Like the deductible, the same figure in every year."""
    share: float

    @property
    def frequency(self):
        """Ground-up losses a year. Larger risks have more, so the premium rate varies by size."""
        return self.segment.frequency * 1.15**self.band

    def pays(self, loss):
        """The cedent's part of a ground-up loss, before any treaty."""
        return np.minimum(self.pays_without_limit(loss), self.share * self.limit)

    def pays_without_limit(self, loss):
        return self.share * np.maximum(loss - self.deductible, 0)


class Losses(NamedTuple):
    """Losses to the cedent, net of the surplus treaty and in their own year's money."""

    before_limit: np.ndarray
    limit: np.ndarray
    """The net amount at which the policy's limit is reached."""
    attachment: np.ndarray
    """The policy's deductible, for the same net share of the risk."""
    time: np.ndarray
    """The part of the year that has gone when it happens."""
    frequency: np.ndarray
    """How many such losses a year."""

    def amounts(self, development=1.0):
        """The amounts that are known while the losses have still to grow by that factor."""
        return np.minimum(self.before_limit / development, self.limit)


@dataclass(frozen=True)
class Cedent:
    """The defaults give a plain property book that never changes, and a full submission."""

    # What happens.
    severity: str = "property"
    """Or `lognormal` or `pareto`, for a casualty book."""
    has_segments: bool = False
    has_deductibles: bool = False
    lowest_deductible: float = 5e3
    """That of the first band. Each further band has as much again."""
    has_limits: bool = False
    has_shares: bool = False
    retention: float | None = None
    """In the pricing year's money; earlier years kept the same in real terms."""
    retentions: dict[int, float] | None = None
    """Each in its year's money, and holding until the next."""
    lines: float | None = None
    inflation: float = 0.0
    is_dated: bool = False
    """Whether prices rise from day to day, and the list has each claim's date."""
    rate_change: float = 0.0
    growth: float = 0.0
    drifts: bool = False
    alae: str | None = None
    alae_ratio: float = 0.2
    index_clauses: tuple[str | None, ...] = (None, None, None)
    """The kind of each layer's."""

    # What the claims list shows of it.
    reporting_thresholds: tuple[float, ...] = (LARGE,) * len(PAST_YEARS)
    development: tuple[float, ...] = (1.0,) * len(PAST_YEARS)
    observed: tuple[float, ...] = (1.0,) * len(PAST_YEARS)
    reported: tuple[float, ...] = (1.0,) * len(PAST_YEARS)
    """The chance that a loss is known by now, whatever its size."""
    lists_attachments: bool = False

    # What else the submission gives.
    profile_years: tuple[int, ...] = (*PAST_YEARS, YEAR)
    in_bands: bool = False
    gives_tariff: bool = False
    gives_on_level_premiums: bool = False
    gives_excess_factors: bool = False
    """In place of the factors on each claim and the shares reported."""
    loss_ratio_error: float | None = 1.0
    """The stated loss ratio over the true one; None if it states none."""

    @property
    def is_casualty(self):
        return self.severity != "property"

    @property
    def is_stable(self):
        """Whether every year has the same mix of net risks, so that burning cost is right."""
        if self.retention and self.inflation and (self.has_limits or self.is_casualty):
            return False  # The retention has risen and the limits have not, so less is ceded.
        return not self.drifts and self.retentions is None

    @property
    def whole_above(self):
        """The amount, as it would meet today's layers, above which no year's list lacks a claim."""
        prices = [self.prices_at(year, 0.0) for year in PAST_YEARS]
        beneath = max(risk.deductible for risk in self.risks) if self.lists_attachments else 0.0
        developed = np.multiply(self.reporting_thresholds, self.development)
        highest = max((developed + beneath) / prices) - beneath
        if self.alae == "included":
            return highest * (1 + self.alae_ratio)
        return highest

    @property
    def segments(self):
        return SEGMENTS if self.has_segments else SEGMENTS[:1]

    def prices(self, year):
        """The level of values and losses, over the pricing year's."""
        return (1 + self.inflation) ** (year - YEAR)

    def prices_at(self, year, time):
        """The same when that part of the year has gone. A year's own level is its middle's."""
        return self.prices(year + time - 0.5 if self.is_dated else year)

    def rates(self, year):
        """The level of premium rates, over the pricing year's."""
        if self.gives_tariff:
            return (1 + self.rate_change) ** (year - YEAR)
        return (1 + self.rate_change) ** -self._age(year)

    def _age(self, year):
        """Years before the last profile. After that nothing changes, since no one could tell."""
        return max(max(self.profile_years, default=YEAR) - year, 0)

    def _values_and_limits(self):
        if self.is_casualty:
            for band, limit in enumerate(CASUALTY_LIMITS):
                yield band, np.inf, limit
            return
        for band, (lower, upper) in enumerate(pairwise(BANDS)):
            limit = np.inf
            if self.has_limits and band >= 3:
                limit = (2e6, 2e6, 5e6)[band - 3]
            for step in range(SIZES_IN_A_BAND):
                yield band, lower + (upper - lower) * (step + 0.5) / SIZES_IN_A_BAND, limit

    @cached_property
    def risks(self):
        risks = []
        for segment, (band, value, limit) in product(self.segments, self._values_and_limits()):
            deductible = self.lowest_deductible * (1 + band) if self.has_deductibles else 0.0
            share = (1.0, 0.8, 0.6)[band % 3] if self.has_shares else 1.0
            risks.append(Risk(segment, band, value, deductible, limit, share))
        return risks

    def _ground_up(self, risk):
        if self.severity == "pareto":
            return PARETO_START * RARITIES ** (-1 / PARETO_ALPHA)
        if self.severity == "lognormal":
            return np.exp(risk.segment.mu - risk.segment.sigma * ndtri(RARITIES))
        return risk.value * references.exceeded_with(risk.segment.c, RARITIES)

    @cached_property
    def ground_up(self):
        """Each risk's possible losses, in the pricing year's money."""
        return {risk: self._ground_up(risk) for risk in self.risks}

    def loss_ratio(self, segment):
        """In the pricing year. If none is stated, no one could tell that the segments differ."""
        if self.loss_ratio_error is None:
            return SEGMENTS[0].loss_ratio
        return segment.loss_ratio

    def _relative_count(self, risk, year):
        count = (1 + self.growth) ** (year - YEAR)
        if not self.is_casualty:
            count *= 0.55**risk.band
        if self.drifts:
            yearly = (1 + 0.06 * risk.band) * (1 + risk.segment.growth)
            count *= yearly ** -self._age(year)
        return count

    @cached_property
    def _scale(self):
        large = 0.0
        for risk in self.risks:
            net = self.retained(risk, YEAR) * risk.pays(self.ground_up[risk])
            chance = CHANCES[net > LARGE].sum()
            large += self._relative_count(risk, YEAR) * risk.frequency * chance
        return CLAIMS_A_YEAR / (large * min(self.reported))

    def count(self, risk, year):
        """How many such risks the book has."""
        return round(self._scale * self._relative_count(risk, year))

    @cached_property
    def _todays_premiums(self):
        premiums = {}
        for risk in self.risks:
            expected_loss = risk.frequency * (CHANCES @ risk.pays(self.ground_up[risk]))
            premiums[risk] = expected_loss / self.loss_ratio(risk.segment)
        return premiums

    def gross_premium(self, risk, year):
        """Of all such risks. A policy's premium follows prices and premium rates."""
        each = self._todays_premiums[risk] * self.prices(year) * self.rates(year)
        return self.count(risk, year) * each

    def _retention_in(self, year):
        if self.retentions:
            return self.retentions[max(start for start in self.retentions if start <= year)]
        if self.retention:
            return self.retention * self.prices(year)
        return np.inf

    def retained(self, risk, year):
        """The share of the risk that the year's surplus treaty leaves with the cedent."""
        liability = risk.share * min(risk.value * self.prices(year) - risk.deductible, risk.limit)
        retention = self._retention_in(year)
        ceded = max(liability - retention, 0.0)
        if self.lines:
            ceded = min(ceded, self.lines * retention)
        return 1 - ceded / liability

    def premium(self, year):
        """The subject premium: net of the surplus treaty."""
        return sum(
            self.gross_premium(risk, year) * self.retained(risk, year) for risk in self.risks
        )

    def on_level_premium(self, year):
        """What the year's risks would pay at the pricing year's prices and premium rates."""
        return self.premium(year) / (self.prices(year) * self.rates(year))

    def possible_losses(self, year):
        """Every loss that the year can bring, with its frequency."""
        time = _SCATTER if year == YEAR else _SCATTER * EARLY
        prices = self.prices_at(year, time)
        amounts = []
        limits = []
        attachments = []
        frequencies = []
        for risk in self.risks:
            retained = self.retained(risk, year)
            ground_up = self.ground_up[risk] * prices
            amounts.append(retained * risk.pays_without_limit(ground_up))
            limits.append(retained * risk.share * risk.limit)
            attachments.append(retained * risk.share * risk.deductible)
            frequencies.append(self.count(risk, year) * risk.frequency * CHANCES)
        return Losses(
            before_limit=np.concatenate(amounts),
            limit=np.repeat(limits, len(CHANCES)),
            attachment=np.repeat(attachments, len(CHANCES)),
            time=np.tile(time, len(self.risks)),
            frequency=np.concatenate(frequencies),
        )

    def listed_claims(self, year, start):
        """The amounts, limits, attachments and times on the year's claims list.

        The draw is stratified: the possible losses are lined up by limit and size, and one is taken
        each time their frequencies add up to another claim, first at `start`, between 0 and 1. So
        a few thousand claims leave little to chance.
        """
        position = PAST_YEARS.index(year)
        losses = self.possible_losses(year)
        to_date = losses.amounts(self.development[position])
        large = np.flatnonzero(to_date > self.reporting_thresholds[position])
        lined_up = large[np.lexsort((-to_date[large], -losses.limit[large]))]
        known = self.observed[position] * self.reported[position]
        so_far = np.cumsum(losses.frequency[lined_up]) * known
        marks = np.arange(start, so_far[-1])
        drawn = lined_up[np.searchsorted(so_far, marks)]
        return to_date[drawn], losses.limit[drawn], losses.attachment[drawn], losses.time[drawn]

    def excess_factor(self, year, priority, top):
        """The year's final losses in that layer, over those that are known by now."""
        position = PAST_YEARS.index(year)
        losses = self.possible_losses(year)
        final = recoveries(losses.amounts(), priority, top)
        to_date = recoveries(losses.amounts(self.development[position]), priority, top)
        return final @ losses.frequency / (to_date @ losses.frequency * self.reported[position])

    def true_rates(self, layers):
        """Each layer's expected loss in the pricing year, over the subject premium."""
        losses = self.possible_losses(YEAR)
        claims = losses.amounts()
        if self.alae == "included":
            claims = claims * (1 + self.alae_ratio)
        terms = zip(layers, self.index_clauses, strict=True)
        paid = np.array([recoveries(claims, *bounds, clause) for bounds, clause in terms])
        if self.alae == "pro_rata":
            paid = paid * (1 + self.alae_ratio)
        return paid @ losses.frequency / self.premium(YEAR)
