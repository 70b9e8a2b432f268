"""Step 4: a curve and a loss ratio for every band, which make each year's exposure model."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from ratexl.amounts import short
from ratexl.arrays import Array, Values, floats
from ratexl.case.case import Case, Group
from ratexl.curves.base import Curve
from ratexl.curves.choice import Dated
from ratexl.portfolio.exposure import Rows, largest_claim, make_rows
from ratexl.portfolio.model import LossModel
from ratexl.portfolio.profile import Profile, Surplus
from ratexl.progress import tracked
from ratexl.rating.exposure import at_premium, exposure_rating, ground_up_claims, nearest_profile
from ratexl.steps.by_value import value_covered
from ratexl.steps.indexation import Indexation
from ratexl.steps.indices import Indices

ROWS_FOR_PROGRESS = 200_000


class Block(NamedTuple):
    """The rows of one year that share a curve; a blend has a block for each of its curves."""

    members: Array | slice
    """Which rows of the year's profile they are."""
    weight: float
    """The curve's weight in a blend."""
    rows: Rows
    claim_size: Values
    """The expected loss of one ground-up claim."""
    premium: Array
    """Indexed, after any surplus treaty, and times `weight`."""
    loss_ratio: Values
    """With any ALAE that is included; 100% if the case gives none."""
    limit_follows_value: Array | None
    """The rows whose limit is a share of the insured value, and so is indexed."""

    def claims(self) -> Array:
        """Each row's claims a year from the ground up, as its premium implies."""
        return ground_up_claims(self.premium, self.loss_ratio, self.claim_size)


class YearExposure(NamedTuple):
    """One year's profile, rated."""

    blocks: list[Block]
    premium: float
    """The blocks' total, in the pricing year's money."""
    model: LossModel
    """The profile as it stands, indexed, with loss ratio times premium as its expected loss."""
    source: int
    """The profile's year."""
    surplus: Surplus | None
    """The treaty that it is net of."""


class Exposure(NamedTuple):
    """Every profile, rated."""

    years: dict[int, YearExposure]
    """Each under its own year's surplus treaty."""
    standing_for: dict[int, YearExposure]
    """For every year of the case, its own or the nearest profile, under that year's treaty."""
    latest: int
    today: LossModel
    """The latest profile at the pricing year's premium (equations 10 and 21)."""

    @property
    def loss_ratio(self) -> float:
        """The latest profile's expected loss over its premium, with any ALAE that is included."""
        rated = self.standing_for[max(self.standing_for)]
        losses = (float(np.sum(block.premium * block.loss_ratio)) for block in rated.blocks)
        return sum(losses) / rated.premium

    @property
    def curves(self) -> list[Curve]:
        """The curve of every block of every year."""
        return [block.rows.curve for year in self.years.values() for block in year.blocks]


def _spread(case: Case, part: Profile, curve: Curve, surplus: Surplus | None) -> Array | None:
    """Half the range of the largest claim within each sub-band, where bands are split ever finer.

    The sub-band from 100 to 110 has total losses from 100 to 110, and not all at 105.
    """
    is_continuous = case.split is not None and case.split.continuous
    if curve.in_money or not is_continuous or part.origin is None or part.size is None:
        return None

    def largest_at(size: Array | None) -> Values:
        risk = part.at_size(size)
        share = risk.share * risk.retained(surplus)
        return largest_claim(curve, size, risk.attachment, risk.limit, share)

    middle = largest_at(part.size)
    spread = np.minimum(middle - largest_at(part.lower), largest_at(part.upper) - middle)
    spread = spread * case.alae.included
    off_centre = np.abs(floats(part.lower) + floats(part.upper) - 2 * part.size)
    is_sub_band = off_centre < 1e-9 * part.size
    return np.where(is_sub_band & (spread > 1e-9 * middle), spread, 0.0)


def _refuse_beyond_the_curve(case: Case, rows: Rows, claim_size: Values, year: int) -> None:
    curve = rows.curve
    if not curve.in_money:
        return
    if np.isfinite(claim_size).all() and not np.isnan(rows.at_top()).any():
        return
    _, last = curve.covers
    found = f"ends at {short(last)}" if last < np.inf else "has no finite mean"
    raise case.refusal(
        "curve",
        f"the {curve.name} {found}, and a policy of year {year} reaches "
        f"{short(float(np.max(rows.end)))}.\n"
        "Extend the curve, or give every row its `limit`; nothing is extrapolated.",
    )


def require_consistent(case: Case, exposure: Exposure | None, what: str) -> None:
    """Refuse to make `what` from a curve that implies negative probabilities."""
    if exposure is None:
        return
    for curve in exposure.curves:
        if not curve.consistent:
            raise case.refusal(
                "curve",
                f"{curve.inconsistency()} That implies negative probabilities, so it cannot give "
                f"{what}.\n"
                "Smooth the table until it rises ever more slowly; "
                "`ratexl curve` shows its differences.",
            )


def _premium_of(blocks: list[Block]) -> float:
    return sum(float(block.premium.sum()) for block in blocks)


class _Rater:
    """Rates one year's profile after another, with every c moved by `c_shift`."""

    def __init__(
        self, case: Case, indices: Indices, indexation: Indexation, c_shift: float
    ) -> None:
        self.case = case
        self.indices = indices
        self.indexation = indexation
        self.c_shift = c_shift

    def _trend(self, dated: Dated) -> float:
        """The factor from a dated curve's money to the pricing year's."""
        if dated.trend is None:
            return self.indices.claims_factor(dated.year)
        growth = np.log1p(dated.trend) * (self.case.year - dated.year)
        return float(np.exp(np.clip(growth, -30, 30)))

    def _rows(
        self, part: Profile, kept: Values, curve: Curve, year: int, surplus: Surplus | None
    ) -> tuple[Rows, Values]:
        case = self.case
        share = part.share * kept * case.alae.included
        if not floats(share).all() or (surplus and np.isinf(part.liability()).any()):
            raise case.refusal(
                "surplus",
                "a surplus treaty cannot share an unlimited policy.\nGive every row its `limit`.",
            )
        rows, claim_size = make_rows(
            curve,
            count=part.rows,
            size=part.size,
            attachment=part.attachment,
            limit=part.limit,
            share=share,
            spread=_spread(case, part, curve, surplus),
        )
        _refuse_beyond_the_curve(case, rows, claim_size, year)
        return rows, claim_size

    def _blocks(self, group: Group, year: int, surplus: Surplus | None) -> list[Block]:
        assert group.curve is not None
        part = self.indexation.profiles[year].take(group.rows)
        kept = part.retained(surplus)
        stated_ratio = np.where(np.isnan(group.loss_ratio), 1.0, group.loss_ratio)[()]
        loss_ratio = stated_ratio * self.case.alae.included
        rated = [
            (weight, *self._rows(part, kept, curve, year, surplus))
            for weight, curve in group.curve.resolve(part.size, self._trend, self.c_shift)
        ]
        if part.is_by_value:
            premium = value_covered(part, group.curve) * kept
        elif (
            part.premium is None
        ):  # By count times limited expected value: Morrill (2011), slide 36.
            mean_claim = sum(weight * claim_size for weight, _, claim_size in rated)
            premium = floats(part.risks) * mean_claim / loss_ratio
        else:
            premium = part.premium * kept
        return [
            Block(
                members=group.rows,
                weight=weight,
                rows=rows,
                claim_size=claim_size,
                premium=premium * weight,
                loss_ratio=loss_ratio,
                limit_follows_value=part.limit_follows_value,
            )
            for weight, rows, claim_size in rated
        ]

    def _premium_to_spread(self, blocks: list[Block], weights: float, year: int) -> float:
        """The indexed premium of a profile that has only counts of policies."""
        all_absolute = all(block.rows.curve.absolute for block in blocks)
        if not weights or (len(blocks) > 1 and not all_absolute):
            raise self.case.refusal(
                "profiles",
                f"the policy counts of year {year} cannot be weighed with each other on curves "
                "that are not in money.\nGive `premium`, or curves in money such as `lev_table`.",
            )
        premium = self.indexation.premiums.get(year, self.case.premium)
        return premium * self.indices.claims_factor(year)

    def _premium_of_schedule(self, weights: float, year: int) -> float:
        """The indexed premium of a profile that has only insured values."""
        if not weights:
            raise self.case.refusal(
                "profiles",
                f"every policy of year {year} attaches above its curve's largest loss.\n"
                "Check `attachment` and the curve.",
            )
        stated = self.case.subject_premium(year)
        if stated is None:  # Then the book is taken to have been as large as today's.
            return self.case.premium / self.indices.tariff_factor(year)
        return stated * self.indices.claims_factor(year)

    def _all_blocks(self, year: int, surplus: Surplus | None) -> list[Block]:
        groups = self.case.groups(self.indexation.profiles[year])
        return [block for group in groups for block in self._blocks(group, year, surplus)]

    def rate(self, year: int, surplus: Surplus | None) -> YearExposure:
        """That year's blocks and loss model, net of a treaty that may be another year's."""
        blocks = self._all_blocks(year, surplus)
        premium = _premium_of(blocks)
        if self.indexation.profiles[year].premium is None:
            # The premium that the case states for the year is net of the year's own treaty.
            own_surplus = self.case.surplus(year)
            own = blocks if surplus == own_surplus else self._all_blocks(year, own_surplus)
            weights = _premium_of(own)
            if self.indexation.profiles[year].is_by_value:
                stated = self._premium_of_schedule(weights, year)
            else:
                stated = self._premium_to_spread(own, weights, year)
            blocks = [block._replace(premium=block.premium * stated / weights) for block in blocks]
            premium = stated * (premium / weights)
        model = exposure_rating((block.rows, block.claims()) for block in blocks)
        return YearExposure(blocks, premium, model, source=year, surplus=surplus)

    def stand_ins(self, years: dict[int, YearExposure]) -> dict[int, YearExposure]:
        """Each year's nearest profile, rated again only where its treaty differs."""
        rated = {(each.source, each.surplus): each for each in years.values()}
        standing_for = {}
        for year in self.case.years:
            terms = (nearest_profile(year, years), self.case.surplus(year))
            if terms not in rated:
                rated[terms] = self.rate(*terms)
            standing_for[year] = rated[terms]
        return standing_for


def assign_curves(
    case: Case, indices: Indices, indexation: Indexation, c_shift: float = 0.0
) -> Exposure:
    """Each year's exposure model, with every c moved by `c_shift`."""
    rater = _Rater(case, indices, indexation, c_shift)
    to_rate: Iterable[int] = indexation.profiles
    if sum(profile.rows for profile in indexation.profiles.values()) > ROWS_FOR_PROGRESS:
        to_rate = tracked(to_rate, len(indexation.profiles), "Rating each year's risks")
    years = {year: rater.rate(year, case.surplus(year)) for year in to_rate}
    standing_for = rater.stand_ins(years)
    carried = standing_for[case.year]
    today = at_premium(carried.model, carried.premium, case.premium)
    return Exposure(years, standing_for, latest=max(years), today=today)
